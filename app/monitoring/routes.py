"""Where Prometheus reads the metrics."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request
from fastapi.responses import PlainTextResponse
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from app.access.guards import authenticate
from app.access.principal import ForbiddenError, Need, UnauthorizedError
from app.monitoring.metrics import Metrics
from app.web.context import AppSettings
from app.web.problems import RetryLaterError, UnavailableError, declared

router = APIRouter(tags=["Health"])

_bearer = HTTPBearer(auto_error=False, scheme_name="key", description="A FairChair API key.")


@router.get(
    "/metrics",
    response_class=PlainTextResponse,
    responses=declared(UnauthorizedError, ForbiddenError, RetryLaterError, UnavailableError),
)
def get_metrics(
    request: Request,
    settings: AppSettings,
    key: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
) -> PlainTextResponse:
    """Figures for Prometheus. They need an admin key, unless FAIRCHAIR_PUBLIC_METRICS is true."""
    if not settings.public_metrics:
        if key is None:
            raise UnauthorizedError("Send an admin key, or set FAIRCHAIR_PUBLIC_METRICS=true.")
        authenticate(request, key.credentials).require(Need.ADMIN)
    metrics: Metrics = request.app.state.metrics
    return PlainTextResponse(metrics.render(), media_type=CONTENT_TYPE_PLAIN_0_0_4)
