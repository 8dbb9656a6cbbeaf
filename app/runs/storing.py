"""A result as the columns of the tables that `results` reads.

The solver's child builds them, so the worker neither parses a result nor holds its reports.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from app.formats.writing.output import csv_bytes, inert
from app.matching.reports.result import RunResult
from app.matching.reports.schemas import Chance, Report

Item = TypeVar("Item")
Columns = dict[str, list[Any]]

_SEARCHED = ("paper", "title", "track", "reviewer", "name", "role")
_BY_BIDS = ("utility", "bids", "bid_for", "against_bid")
# With the longest ids, so many still make a row that an archive can hold.
_CHANCES_A_ROW = 2_000


def result_columns(result: RunResult) -> dict[str, Columns]:
    """By the name of the table. Each lacks only `run_id` and `number`."""
    position = {
        id_: number
        for number, row in enumerate(result.reviewers)
        for id_ in (row.reviewer, *row.other_ids)
    }
    by_envy = _places(result.reviewers, lambda r: (-r.ef, -r.ef1, -r.worst_envy, -r.nef1, -r.nef))
    assignments = _columns(result.assignments, "paper", "reviewer")
    assignments["number_by_reviewer"] = _places(assignments["reviewer"], position.__getitem__)
    reviewers = _columns(result.reviewers, "ef1", "nef1", "worst_envy", "load", *_BY_BIDS)
    reviewers["number_by_envy"] = [len(by_envy) - 1 - place for place in by_envy]
    reviewers["name"] = [(row.name or row.reviewer).casefold() for row in result.reviewers]
    papers = _columns(result.papers, "reviews", *_BY_BIDS)
    papers["title"] = [(row.title or row.paper).casefold() for row in result.papers]
    return {
        "run_assignments": assignments,
        "run_reviewers": reviewers,
        "run_papers": papers,
        "run_changes": _columns(result.changes or []),
        "run_chances": {"rows": list(_chance_lines(result.chances or []))},
    }


def rows_of(run_id: int, columns: Columns) -> list[dict[str, Any]]:
    return [
        dict(zip(columns, values, strict=True), run_id=run_id, number=number)
        for number, values in enumerate(zip(*columns.values(), strict=True))
    ]


def _columns(items: Sequence[Report], *sorted_by: str) -> Columns:
    fields = [vars(item) for item in items]
    return {
        "words": ["\n".join(filter(None, map(it.get, _SEARCHED))).casefold() for it in fields],
        "report": [item.model_dump_json(exclude_none=True) for item in items],
        **{name: [it[name] for it in fields] for name in sorted_by},
    }


def _places(items: Sequence[Item], key: Callable[[Item], Any]) -> list[int]:
    """Where each item would stand if they were sorted."""
    order = sorted(range(len(items)), key=lambda number: key(items[number]))
    return sorted(range(len(items)), key=order.__getitem__)


def _chance_lines(chances: Sequence[Chance]) -> Iterator[str]:
    for start in range(0, len(chances), _CHANCES_A_ROW):
        some = chances[start : start + _CHANCES_A_ROW]
        yield csv_bytes((inert(c.paper), inert(c.reviewer), c.probability) for c in some).decode()
