FROM python:3.13-slim AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
COPY requirements.txt ./
RUN python -m venv /opt/fairchair && /opt/fairchair/bin/pip install --requirement requirements.txt
COPY pyproject.toml README.md ./
COPY app app
COPY fairchair fairchair
COPY migrations migrations
COPY workers workers
RUN /opt/fairchair/bin/pip install --no-deps .

FROM python:3.13-slim
RUN useradd --uid 10001 --user-group --no-create-home fairchair \
    && install --directory --owner fairchair --group fairchair /data /var/cache/fairchair
COPY --from=build /opt/fairchair /opt/fairchair
ENV PATH=/opt/fairchair/bin:$PATH \
    FAIRCHAIR_DATA_DIR=/data \
    FAIRCHAIR_LOG_FORMAT=json \
    NUMBA_CACHE_DIR=/var/cache/fairchair
USER 10001
WORKDIR /data
RUN fairchair compile
EXPOSE 8000
ENTRYPOINT ["fairchair"]
CMD ["serve", "--host", "0.0.0.0"]
