"""The API reference, drawn from the OpenAPI description."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fastapi import APIRouter, Request, Response

from app.console.guards import AnyVisitor
from app.console.responses import html

router = APIRouter()

Json = Mapping[str, Any]


@dataclass(frozen=True)
class Operation:
    method: str
    path: str
    spec: Json

    @property
    def bodies(self) -> Json:
        """The request body's description for each media type."""
        content: Json = self.spec.get("requestBody", {}).get("content", {})
        return content


@router.get("/docs")
def api_reference(request: Request, visitor: AnyVisitor) -> Response:
    api = request.app.openapi()
    context = {"visitor": visitor, "api": api, "groups": _operations_by_tag(api)}
    return html(request, "reference.html", context)


def _operations_by_tag(description: Json) -> dict[str, list[Operation]]:
    groups = defaultdict(list)
    for path, methods in description["paths"].items():
        for method, spec in methods.items():
            tag = spec.get("tags", ["other"])[0]
            groups[tag].append(Operation(method.upper(), path, spec))
    return dict(groups)
