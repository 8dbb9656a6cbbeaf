"""How a table is searched, sorted and paged. All of it lives in the page's address."""

from collections.abc import Callable, Sequence
from typing import Annotated, Any, TypeVar, get_args

from fastapi import Depends, Query
from pydantic import BaseModel, Field

from app.web.paging import Page, Window

ROWS = 25

Row = TypeVar("Row")


class Browse(BaseModel):
    search: str = Field("", max_length=200)
    sort: str = ""
    page: int = Field(1, ge=1, le=10**7)

    @property
    def window(self) -> Window:
        return Window((self.page - 1) * ROWS, ROWS)

    def pick(self, rows: Sequence[Row], words: Callable[[Row], str]) -> Page[Row]:
        """Search and page a list that a service gave whole."""
        wanted = self.search.strip().casefold()
        return self.window.cut([row for row in rows if wanted in words(row).casefold()])

    def table(self, list_rows: Callable[..., Page[Any]], orders: Any, usual: str) -> dict[str, Any]:
        """What a template needs, from a service that takes a window, `search` and `sort`."""
        sort = self.order(orders, usual)
        rows = list_rows(self.window, search=self.search, sort=sort)
        return {"browse": self, "sort": sort, "rows": rows}

    def order(self, choices: Any, default: str) -> Any:
        """The order asked for, if it is among a service's `Literal` of choices."""
        return self.sort if self.sort in get_args(choices) else default


async def _browse(browse: Annotated[Browse, Query()]) -> Browse:
    return browse


Browsing = Annotated[Browse, Depends(_browse)]
# A run or a version, named in the query.
Number = Annotated[int, Field(ge=1, lt=2**31)]
