"""Gives each request an id, a log line and a place in the metrics."""

import re
import secrets
import time
from http import HTTPMethod, HTTPStatus

import structlog
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.monitoring.metrics import Metrics

log = structlog.get_logger()

REQUEST_ID = "X-Request-ID"

_USABLE_ID = re.compile(r"[A-Za-z0-9._-]{8,64}")
_PROBES = ("/healthz", "/readyz", "/metrics")


class RequestRecorder:
    """Records the route's template, not the address: that may say who reviews which paper."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        offered = Headers(scope=scope).get(REQUEST_ID, "")
        request_id = offered if _USABLE_ID.fullmatch(offered) else secrets.token_hex(8)
        # Left bound, since the server logs a traceback only after we have returned.
        structlog.contextvars.bind_contextvars(request_id=request_id)
        status: int = HTTPStatus.INTERNAL_SERVER_ERROR

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                MutableHeaders(scope=message)[REQUEST_ID] = request_id
            await send(message)

        start = time.perf_counter()
        try:
            return await self.app(scope, receive, send_with_id)
        finally:
            _record(scope, int(status), time.perf_counter() - start)


def _record(scope: Scope, status: int, seconds: float) -> None:
    method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
    route = getattr(scope.get("route"), "path_format", "other")
    metrics: Metrics = scope["app"].state.metrics
    metrics.count_request(method, route, status, seconds)

    line = {"method": method, "route": route, "status": status, "ms": round(seconds * 1000, 1)}
    named = scope.get("path_params", {})
    if status < HTTPStatus.BAD_REQUEST:  # Until then, these are any text that a stranger sent.
        if "slug" in named:
            line["conference"] = named["slug"]
        if named.get("run_id", "").isdecimal():
            line["run_id"] = int(named["run_id"])
    is_routine = route in _PROBES and status == HTTPStatus.OK
    (log.debug if is_routine else log.info)("request", **line)
