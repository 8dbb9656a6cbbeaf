"""How a route says who may call it: by the type of the conference it asks for."""

from collections.abc import Callable, Coroutine, Iterator
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Path, Request, Response, params
from fastapi.concurrency import run_in_threadpool
from fastapi.dependencies.models import Dependant
from fastapi.routing import APIRoute
from fastapi.security import HTTPBearer

from app.access.principal import ForbiddenError, Need, Principal, UnauthorizedError, authorize
from app.access.sign_in import SignIn
from app.conferences.tables import Conference
from app.errors import InputError, NotFoundError, TooLargeError
from app.web import paths  # noqa: F401  Every router may then write {paper:id}.
from app.web.context import RequestSession
from app.web.limits import JsonRequest, MediaTypeError
from app.web.problems import RetryLaterError, UnavailableError, declared

_bearer = HTTPBearer(auto_error=False, scheme_name="key", description="A FairChair API key.")
_CONFIDENTIAL = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}


def authenticate(request: Request, key: str) -> Principal:
    """Whose key this is. A wrong one counts against the sender's address."""
    sign_in: SignIn = request.app.state.sign_in
    return sign_in.authenticate(key, request.client.host if request.client else "")


async def _principal(request: Request) -> Principal:
    principal: Principal = request.state.principal
    return principal


CurrentPrincipal = Annotated[Principal, Depends(_principal)]


@dataclass(frozen=True)
class _ConferenceGuard:
    need: Need

    def __call__(
        self,
        slug: Annotated[str, Path(description="The conference.", examples=["demo"])],
        principal: CurrentPrincipal,
        session: RequestSession,
    ) -> Conference:
        return authorize(session, principal, slug, self.need)


@dataclass(frozen=True)
class _RoleGuard:
    need: Need

    async def __call__(self, principal: CurrentPrincipal) -> None:
        principal.require(self.need)


ADMIN_ONLY = Depends(_RoleGuard(Need.ADMIN))
ANY_READER = Depends(_RoleGuard(Need.READ))
ChairConference = Annotated[Conference, Depends(_ConferenceGuard(Need.CHAIR))]
ReadConference = Annotated[Conference, Depends(_ConferenceGuard(Need.READ))]
# Reviewers' keys pass too, so the route itself must keep each to their own papers.
OwnConference = Annotated[Conference, Depends(_ConferenceGuard(Need.OWN))]


class GuardedRoute(APIRoute):
    """Checks the key and its role first. FastAPI would read the body before any dependency."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()
        needs = set(_needs(self.dependant)) or {Need.OWN}
        takes_json = self.body_field and not isinstance(self.body_field.field_info, params.Form)

        async def guarded(request: Request) -> Response:
            credentials = await _bearer(request)
            if credentials is None:
                raise UnauthorizedError("Send a key in the header Authorization: Bearer KEY.")
            principal = await run_in_threadpool(authenticate, request, credentials.credentials)
            for need in needs:
                principal.require(need, request.path_params.get("slug"))
            request.state.principal = principal
            if takes_json:
                request = JsonRequest(request.scope, request.receive)
            response = await handle(request)
            response.headers.update(_CONFIDENTIAL)
            return response

        return guarded


def api_router(tag: str, prefix: str = "") -> APIRouter:
    """Routes under /v1, all of which need a key."""
    return APIRouter(
        prefix=f"/v1{prefix}",
        tags=[tag],
        route_class=GuardedRoute,
        dependencies=[Depends(_bearer)],
        responses=declared(
            UnauthorizedError,
            ForbiddenError,
            NotFoundError,
            TooLargeError,
            MediaTypeError,
            InputError,
            RetryLaterError,
            UnavailableError,
        ),
    )


def conference_router(tag: str, prefix: str = "") -> APIRouter:
    return api_router(tag, f"/conferences/{{slug}}{prefix}")


def _needs(dependant: Dependant) -> Iterator[Need]:
    if isinstance(dependant.call, _ConferenceGuard | _RoleGuard):
        yield dependant.call.need
    for inner in dependant.dependencies:
        yield from _needs(inner)
