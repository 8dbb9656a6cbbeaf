"""From a chair's files and options to a result, with no server and no database."""

import io
import os
import warnings
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import TypeGuard, Unpack

from app.engine.solution import Progress
from app.errors import InputError
from app.formats import Source, read
from app.formats.options import ReadOptions
from app.matching.data.deciding import SuspicionOptions
from app.matching.data.import_report import ImportReport
from app.matching.merge import merge, reviews_in
from app.matching.options import RunOptions
from app.matching.snapshot import Snapshot
from fairchair.caps import caps_in
from fairchair.conflict_list import ConflictList
from fairchair.options import Options, refuse_unknown, validated
from fairchair.result import FairChairWarning, Result
from fairchair.tables import Path, Table, source_of


def assign(
    files: Table | Sequence[Table] = (),
    *,
    papers: Table | None = None,
    reviewers: Table | None = None,
    bids: Table | None = None,
    scores: Table | None = None,
    conflicts: Table | None = None,
    pins: Table | None = None,
    assignments: Table | None = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> Result:
    """Assign reviewers to papers, as `fairchair assign` does.

    `files` are recognised by their content. Any of them, and each named table, may be a path, a
    list of rows or a data frame; a table of pairs may also be a `Matrix` or a NumPy array.
    `progress` is called with a stage's name and the share of the run that is done.

    Raises InputError for input or options that cannot be used, and NoAssignmentError if no
    assignment meets the limits. What the command would warn of is a FairChairWarning.
    """
    named = {
        "papers": papers,
        "reviewers": reviewers,
        "bids": bids,
        "scores": scores,
        "conflicts": conflicts,
        "pins": pins,
        "assignments": assignments,
    }
    tables = {name: table for name, table in named.items() if table is not None}
    job = Job.read(_listed(files), options, tables)
    for warning in job.warnings:
        warnings.warn(warning, FairChairWarning, stacklevel=2)
    result = job.solve(progress)
    for alert in result.summary.alerts:
        warnings.warn(f"{alert.message} {alert.remedy}", FairChairWarning, stacklevel=2)
    return result


def conflicts(
    files: Table | Sequence[Table] = (),
    *,
    papers: Table | None = None,
    reviewers: Table | None = None,
    bids: Table | None = None,
    conflicts: Table | None = None,
    **options: Unpack[Options],
) -> ConflictList:
    """List the conflicts and the suspected conflicts, as `fairchair conflicts` does."""
    named = {"papers": papers, "reviewers": reviewers, "bids": bids, "conflicts": conflicts}
    job = Job.read(_listed(files), options, {k: it for k, it in named.items() if it is not None})
    for warning in job.warnings:
        warnings.warn(warning, FairChairWarning, stacklevel=2)
    return ConflictList(job.snapshot)


@dataclass(frozen=True)
class Job:
    """A conference that has been read, and the options of a run on it: `assign` in two steps."""

    snapshot: Snapshot
    imported: ImportReport
    options: RunOptions
    warnings: Sequence[str]

    @staticmethod
    def read(
        files: Sequence[object],
        options: Mapping[str, object],
        tables: Mapping[str, object] | None = None,
    ) -> "Job":
        """Read and check everything. `tables` are the named tables of `assign`."""
        refuse_unknown(options, RunOptions, ReadOptions, SuspicionOptions)
        verdicts = validated(SuspicionOptions, options)
        reading = validated(ReadOptions, options)
        with ExitStack() as opened:
            if (caps := options.get("probability_caps")) is not None:
                source = _opened(caps, opened) if _is_path(caps) else source_of("caps", caps)
                options = {**options, "probability_caps": caps_in(source, reading)}
            run = validated(RunOptions, options)
            paths = dict.fromkeys(file for file in files if _is_path(file))
            others = [file for file in files if not _is_path(file)]
            sources = [_opened(path, opened) for path in paths]
            sources += [source_of(f"table {n}", table) for n, table in enumerate(others, 1)]
            sources += [_named(name, table, opened) for name, table in (tables or {}).items()]
            records = read(sources, reading)
        snapshot, imported = merge(Snapshot(), records, verdicts=verdicts)
        published, notes = reviews_in(records), list(imported.warnings)
        if run.reassign and published is None:
            raise InputError("--reassign needs the current assignment as one of the files.")
        if published and not run.reassign:
            notes.append(
                "The files hold an assignment. This is a new one; --reassign would amend it."
            )
        if published is not None:
            snapshot = replace(snapshot, published=frozenset(published), review_states=published)
        return Job(snapshot, imported, run, notes)

    def solve(self, progress: Progress | None = None) -> Result:
        """Run the algorithm. Raises NoAssignmentError if no assignment meets the limits."""
        # Imported late, so that help and bad input do not wait for the solver to load.
        from app.matching.match import solve_run

        run = solve_run(self.snapshot, self.options, progress)
        return Result(self.snapshot, self.options, self.imported, run)


def _is_path(table: object) -> TypeGuard[Path]:
    return isinstance(table, str | os.PathLike)


def _listed(files: object) -> Sequence[object]:
    """One path or table as a list of one. A list of dictionaries is one table."""
    if _is_path(files) or hasattr(files, "shape"):
        return [files]
    items = list(files) if hasattr(files, "__iter__") else [files]
    return [items] if items and isinstance(items[0], Mapping) else items


def _named(name: str, table: object, opened: ExitStack) -> Source:
    """The name tells the reader what the table holds, as a file's name does."""
    if not _is_path(table):
        return source_of(name, table)
    return Source(name, _opened(table, opened).stream)


def _opened(path: Path, opened: ExitStack) -> Source:
    name = os.fsencode(path).decode(errors="replace")
    try:
        stream = opened.enter_context(open(path, "rb"))  # noqa: PTH123, SIM115
        return Source(name, stream if stream.seekable() else io.BytesIO(stream.read()))
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror}.") from None
