"""An assignment, the questions that it answers and the files that it becomes."""

import os
import warnings
from functools import cached_property
from pathlib import Path
from typing import Any

from app.errors import InputError
from app.formats import WRITERS, Written, format_for, write
from app.formats.options import WriteOptions
from app.matching.data.import_report import ImportReport
from app.matching.explanations.inspector import Inspector
from app.matching.explanations.views import PaperView, ReviewerView, WhyNot
from app.matching.options import RunOptions
from app.matching.reports.result import RunResult
from app.matching.reports.schemas import Assignment, Change, PaperRow, ReviewerRow, Summary
from app.matching.snapshot import Snapshot
from fairchair.options import refuse_unknown, validated

Id = str | int


class FairChairWarning(UserWarning):
    """Something in the input or in an exported file that a chair should look at."""


class Result:
    """What `assign` returns. Its rows have the fields of the API's answers, and ids are text."""

    def __init__(
        self, snapshot: Snapshot, options: RunOptions, imported: ImportReport, run: RunResult
    ) -> None:
        self._snapshot, self._run = snapshot, run
        self.options = options
        self.imported = imported
        self.summary: Summary = run.summary
        self.assignments: list[Assignment] = run.assignments
        self.reviewers: list[ReviewerRow] = run.reviewers
        self.papers: list[PaperRow] = run.papers
        self.changes: list[Change] | None = run.changes

    def __repr__(self) -> str:
        summary = self.summary
        return (
            f"<Result: {summary.assignments:,} reviews of {summary.papers:,} papers by "
            f"{summary.reviewers:,} reviewers, welfare {summary.welfare:,} of "
            f"{summary.max_welfare:,}>"
        )

    def reviewer(self, reviewer: Id) -> ReviewerView:
        """Their papers, the bids that they missed, and whom they envy."""
        return self._inspector.reviewer(str(reviewer))

    def paper(self, paper: Id, alternates: int = 10) -> PaperView:
        """Its reviewers, and who else could take it."""
        return self._inspector.paper(str(paper), alternates)

    def why_not(self, reviewer: Id, paper: Id) -> WhyNot:
        """What it would cost to give the reviewer this paper, and through which swaps."""
        return self._inspector.why_not(str(reviewer), str(paper))

    def rows(self, table: str = "assignments") -> list[dict[str, Any]]:
        """The assignments, reviewers, papers or changes as dictionaries, for a data frame."""
        if table not in ("assignments", "reviewers", "papers", "changes"):
            raise InputError('Ask for "assignments", "reviewers", "papers" or "changes".')
        return [row.model_dump(mode="json") for row in getattr(self, table) or ()]

    def to_json(self) -> str:
        """What `fairchair assign --json` prints."""
        pair = {"paper", "reviewer", "bid", "utility"}
        fields: Any = {"assignments": {"__all__": pair}, "summary": True, "changes": True}
        return self._run.model_dump_json(include=fields)

    def export(
        self,
        format: str = "csv",
        *,
        changes_only: bool = False,
        alternates: int = 3,
        **options: Any,
    ) -> Written:
        """A file's `content` and `warnings`. `options` are the format's, such as `round`."""
        refuse_unknown(options, WriteOptions)
        if changes_only and self.changes is None:
            raise InputError("Only a re-assignment has changes to export.")
        is_wanted = format in WRITERS and WRITERS[format].needs_alternates
        export = self._inspector.export(
            alternates if is_wanted else 0, self.changes if changes_only else None
        )
        return write(format, export, validated(WriteOptions, options))

    def save(self, path: str | os.PathLike[str], format: str | None = None, **options: Any) -> None:
        """Write `export` to a file, in the format that its name suggests unless one is given."""
        written = self.export(format or format_for(os.fspath(path)), **options)
        write_file(Path(path), written.content)
        for warning in written.warnings:
            warnings.warn(warning, FairChairWarning, stacklevel=2)

    @cached_property
    def _inspector(self) -> Inspector:
        return Inspector(self._snapshot, self.options, self._run.pairs, self.summary.load)


def write_file(path: Path, content: bytes) -> None:
    """Write the file, or raise InputError."""
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
