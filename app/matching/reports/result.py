"""The whole result of a run."""

import zlib
from typing import Literal

from app.matching.reports.schemas import (
    Assignment,
    Change,
    Comparison,
    PairChange,
    PaperRow,
    Report,
    ReviewerRow,
    Summary,
)
from app.matching.snapshot import IdPair


class RunResult(Report):
    """Rows are in import order, assignments by paper. Only a re-assignment has `changes`."""

    version: Literal[1] = 1
    summary: Summary
    assignments: list[Assignment]
    reviewers: list[ReviewerRow]
    papers: list[PaperRow]
    changes: list[Change] | None = None

    @property
    def pairs(self) -> list[IdPair]:
        return [IdPair(row.reviewer, row.paper) for row in self.assignments]

    def to_bytes(self) -> bytes:
        return zlib.compress(self.model_dump_json(exclude_none=True).encode(), level=1)

    @staticmethod
    def from_bytes(data: bytes) -> "RunResult":
        return RunResult.model_validate_json(zlib.decompress(data))


def compare(first: RunResult, second: RunResult) -> Comparison:
    removed, added = _only_in(first, second, "remove"), _only_in(second, first, "add")
    papers = dict.fromkeys(row.paper for row in (*first.papers, *second.papers))
    order = {paper: position for position, paper in enumerate(papers)}
    return Comparison(
        first=first.summary,
        second=second.summary,
        shared=len(first.assignments) - len(removed),
        differences=sorted(removed + added, key=lambda change: order[change.paper]),
    )


def _only_in(
    one: RunResult, other: RunResult, action: Literal["add", "remove"]
) -> list[PairChange]:
    shared = set(other.pairs)
    return [
        PairChange(
            paper=row.paper, title=row.title, reviewer=row.reviewer, name=row.name, action=action
        )
        for row in one.assignments
        if (row.reviewer, row.paper) not in shared
    ]
