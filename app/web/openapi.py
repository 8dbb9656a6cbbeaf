"""The API's description."""

from typing import Any

from fastapi import FastAPI
from fastapi.routing import APIRoute

from app.web.problems import ProblemDocument


def operation_id(route: APIRoute) -> str:
    """The function's name, which becomes a method's name in a generated client."""
    return route.name


class DescribedApp(FastAPI):
    def openapi(self) -> dict[str, Any]:
        """Adds the problem document, which every declared error refers to."""
        description = super().openapi()
        problem = ProblemDocument.model_json_schema(ref_template="#/components/schemas/{model}")
        description["components"]["schemas"] |= problem.pop("$defs") | {"Problem": problem}
        return description
