"""Routes that answer in place of their namesakes, for keys that may see or do less.

A key that is tied to a person gets a route's substitute, or the route itself if it is declared
safe. Every other route refuses it, so a new route tells such a key nothing until it is vetted.
"""

from collections.abc import Collection, Iterable

from fastapi import APIRouter
from fastapi.routing import APIRoute

from app.access.principal import Principal, Role, TiedKeyError


class Substitutes:
    """Routes are known by their names, which are their operation ids."""

    def __init__(
        self,
        *,
        for_reviewers: Iterable[APIRouter],
        for_tied_keys: Iterable[APIRouter],
        safe_for_tied_keys: Collection[str],
    ) -> None:
        self.for_reviewers = _by_name(for_reviewers)
        self.for_tied_keys = _by_name(for_tied_keys)
        self.safe_for_tied_keys = safe_for_tied_keys

    def find(self, name: str, principal: Principal) -> APIRoute | None:
        """The route that answers this key in place of the one named, if there is one."""
        if principal.role is Role.REVIEWER:
            return self.for_reviewers.get(name)
        return self.for_tied_keys.get(name) if principal.person else None

    def require_safe(self, name: str, principal: Principal) -> None:
        if principal.person and name not in self.safe_for_tied_keys:
            raise TiedKeyError


def _by_name(routers: Iterable[APIRouter]) -> dict[str, APIRoute]:
    routes = (route for router in routers for route in router.routes)
    return {route.name: route for route in routes if isinstance(route, APIRoute)}
