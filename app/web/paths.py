"""Ids are the chair's own text, so a path must carry any of them, slashes included."""

from typing import Annotated
from urllib.parse import quote, unquote

from fastapi import Path
from starlette.convertors import StringConvertor, register_url_convertor
from starlette.types import ASGIApp, Receive, Scope, Send

# The number of a row. A larger one than the database's integers hold would be an error there.
RowId = Annotated[int, Path(ge=1, lt=2**31)]


class IdConvertor(StringConvertor):
    """`{paper:id}` in a route: one percent-encoded segment."""

    def convert(self, value: str) -> str:
        return unquote(value)

    def to_string(self, value: str) -> str:
        return quote(value, safe="")


register_url_convertor("id", IdConvertor())


class EncodedPaths:
    """Route on the path as it was sent. Decoded first, `a%2Fb` would be two segments."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            scope["path"] = scope["raw_path"].decode("latin-1")
        await self.app(scope, receive, send)
