"""Long lists are served a bounded window at a time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Generic, TypeVar

from fastapi import Depends, Query, Request
from pydantic import BaseModel, Field
from sqlalchemy import ColumnElement, Select, SQLColumnExpression, func, or_, select
from sqlalchemy.orm import Session
from starlette.datastructures import URL

from app.web.context import context_of

DEFAULT_LIMIT = 100
MAX_LIMIT = 1000
_MAX_WORDS = 10

Item = TypeVar("Item")


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    next: str | None = Field(description="The address of the next page, or null on the last.")
    total: int = Field(description="How many items the whole list has.")


@dataclass(frozen=True)
class Window:
    """The part of a list that is wanted. Without the list's `url`, a page has no `next`."""

    offset: int = 0
    limit: int = DEFAULT_LIMIT
    url: URL | None = None

    @property
    def span(self) -> slice:
        return slice(self.offset, self.offset + self.limit)

    def page(self, items: Iterable[Item], total: int) -> Page[Item]:
        """Wrap the items that lie in this window."""
        following = None
        if self.url is not None and self.span.stop < total:
            following = str(self.url.include_query_params(offset=self.span.stop))
        return Page(items=list(items), next=following, total=total)

    def cut(self, everything: Sequence[Item]) -> Page[Item]:
        return self.page(everything[self.span], len(everything))

    def fetch(
        self, session: Session, query: Select[*tuple[Any, ...]], total: int | None = None
    ) -> Page[Any]:
        """Page an ordered query. Items are objects if it selects one thing, else rows."""
        found = session.execute(query.offset(self.offset).limit(self.limit))
        items = found.scalars().all() if len(found.keys()) == 1 else found.all()
        if 0 < len(items) < self.limit:
            total = self.offset + len(items)
        elif total is None:
            counted = select(func.count()).select_from(query.order_by(None).subquery())
            total = session.execute(counted).scalar_one()
        return self.page(items, total)


EVERYTHING = Window(0, 2**31 - 1)


def mentions(search: str, *columns: SQLColumnExpression[Any]) -> list[ColumnElement[bool]]:
    """Conditions that each word of `search` is in one of the columns, in any letter case."""
    return [
        or_(*(column.icontains(word, autoescape=True) for column in columns))
        for word in search.split()[:_MAX_WORDS]
    ]


def public_url(request: Request) -> URL:
    """The request's address as its sender knows it, which a proxy may have changed."""
    origin = context_of(request).settings.public_url
    if origin is None:
        return request.url
    return URL(origin).replace(path=request.url.path, query=request.url.query)


def public_origin(request: Request) -> str:
    return str(public_url(request).replace(path="", query=""))


async def _window(
    request: Request,
    limit: Annotated[int, Query(ge=1, le=MAX_LIMIT, description="Items a page.")] = DEFAULT_LIMIT,
    offset: Annotated[int, Query(ge=0, le=10**9, description="Items to skip.")] = 0,
) -> Window:
    return Window(offset, limit, public_url(request))


Paging = Annotated[Window, Depends(_window)]
SearchText = Annotated[str, Query(max_length=200, description="Words that each item must mention.")]
