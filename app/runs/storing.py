"""Turning a result into the rows that `results` reads."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from app.matching.reports.result import RunResult
from app.matching.reports.schemas import Report
from app.runs.tables import AssignmentResult, ChangeResult, PaperResult, ResultRow, ReviewerResult

Item = TypeVar("Item")
Rows = list[dict[str, Any]]

_SEARCHED = ("paper", "title", "track", "reviewer", "name", "role")


def result_rows(run_id: int, result: RunResult) -> dict[type[ResultRow], Rows]:
    """Everything to insert. Built beforehand, it keeps the transaction short."""
    position = {
        id_: number
        for number, row in enumerate(result.reviewers)
        for id_ in (row.reviewer, *row.other_ids)
    }
    by_reviewer = _places(result.assignments, lambda row: position[row.reviewer])
    by_envy = _places(result.reviewers, lambda r: (-r.ef, -r.ef1, -r.worst_envy, -r.nef1, -r.nef))

    def rows(table: type[ResultRow], items: Sequence[Report], **own: Sequence[object]) -> Rows:
        return list(_rows(run_id, table, items, own))

    return {
        AssignmentResult: rows(
            AssignmentResult, result.assignments, number_by_reviewer=by_reviewer
        ),
        ReviewerResult: rows(
            ReviewerResult,
            result.reviewers,
            number_by_envy=[len(by_envy) - 1 - place for place in by_envy],
            name=[(row.name or row.reviewer).casefold() for row in result.reviewers],
        ),
        PaperResult: rows(
            PaperResult,
            result.papers,
            title=[(row.title or row.paper).casefold() for row in result.papers],
        ),
        ChangeResult: rows(ChangeResult, result.changes or []),
    }


def _places(items: Sequence[Item], key: Callable[[Item], Any]) -> list[int]:
    """Where each item would stand if they were sorted."""
    order = sorted(range(len(items)), key=lambda number: key(items[number]))
    return sorted(range(len(items)), key=order.__getitem__)


def _rows(
    run_id: int, table: type[ResultRow], items: Sequence[Report], own: dict[str, Sequence[object]]
) -> Iterator[dict[str, Any]]:
    """A column takes the report's field of the same name, unless `own` has its values."""
    columns = set(table.__table__.columns.keys())
    for number, item in enumerate(items):
        fields = vars(item)
        yield {
            "run_id": run_id,
            "number": number,
            "words": "\n".join(filter(None, map(fields.get, _SEARCHED))).casefold(),
            "report": item.model_dump_json(exclude_none=True),
            **{name: value for name, value in fields.items() if name in columns},
            **{name: values[number] for name, values in own.items()},
        }
