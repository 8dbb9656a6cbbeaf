"""A kind of table: the headings that give it away, and the function that reads it."""

import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from app.formats.tables.table import Table

# For each field, the headings that it may have, the likeliest first, with "|" between them.
Headings = Mapping[str, str]


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str:
    folded = unicodedata.normalize("NFKC", heading).casefold()
    return "".join(letter for letter in folded if letter.isalnum() or letter == "#")


class Header:
    """A row taken as a header. `chosen` are the headings that the chair gave for fields."""

    def __init__(self, cells: Sequence[str], chosen: Mapping[str, str]) -> None:
        keys = [heading_key(cell[:200]) for cell in cells]
        wanted = {name: heading_key(heading) for name, heading in chosen.items()}
        self.chosen = {name: keys.index(key) for name, key in wanted.items() if key in keys}
        self.positions: dict[str, int] = {}
        for at, key in enumerate(keys):
            if at not in self.chosen.values():
                self.positions.setdefault(key, at)
                # Some exports mark their header as a comment.
                self.positions.setdefault(key.removeprefix("#") or key, at)

    def find(self, headings: str) -> int | None:
        keys = map(heading_key, headings.split("|"))
        return next((self.positions[key] for key in keys if key in self.positions), None)

    def columns(self, fields: Headings) -> dict[str, int]:
        found = {name: self.chosen.get(name, self.find(usual)) for name, usual in fields.items()}
        return {name: at for name, at in found.items() if at is not None}


@dataclass(frozen=True)
class Layout:
    """Fits a header that has what it `needs`, and none of the headings in `unless`.

    Where headings are not enough, the sheet's name must hold a word that starts with `named`.
    A `headerless` layout has the fields of `needs` in that order. An `unsure` one is a last resort.
    """

    kind: str
    title: str
    read: Callable[[Table], None]
    needs: Headings
    may: Headings = field(default_factory=dict)
    unless: str = ""
    named: str = ""
    headerless: bool = False
    unsure: bool = False

    @property
    def is_export(self) -> bool:
        """Whether a conference system writes it, rather than a person."""
        return self.kind.startswith(("cmt-", "easychair-", "hotcrp-", "openreview-"))

    def columns(self, header: Header) -> dict[str, int] | None:
        needed = header.columns(self.needs)
        return header.columns(self.may) | needed if len(needed) == len(self.needs) else None


def headerless(kind: str, title: str, read: Callable[[Table], None], *fields: str) -> Layout:
    return Layout(kind, title, read, {name: name for name in fields}, headerless=True)


IGNORED = Layout("ignored", "Not needed for an assignment", lambda table: None, {})
