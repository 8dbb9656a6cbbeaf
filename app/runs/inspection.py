"""Questions that need a whole run in memory: diagnostics, reasons, comparisons and files."""

from collections.abc import Hashable
from dataclasses import replace

from sqlalchemy.orm import Session

from app.cache import Cache
from app.conferences.snapshots import load
from app.conferences.tables import Conference
from app.formats import Written, write
from app.matching.explanations.inspector import Inspector
from app.matching.reports.result import compare
from app.matching.reports.schemas import Comparison
from app.runs.inputs import frozen_snapshot
from app.runs.results import changes_of, pairs_of, require_result, result_of, summary_of
from app.runs.schemas import RunComparison
from app.runs.tables import RunRow
from app.web.downloads import ExportOptions
from app.web.paging import Window

# At 25,000 x 25,000 an inspector holds some hundreds of megabytes.
_inspectors: Cache[Inspector] = Cache(size=3)
_comparisons: Cache[Comparison] = Cache(size=2)


def inspect(session: Session, run: RunRow) -> Inspector:
    def build() -> Inspector:
        snapshot, pairs = frozen_snapshot(session, run), pairs_of(session, run)
        return Inspector(snapshot, run.options, pairs, summary_of(run).load)

    return _inspectors.get(_result_key(run), build)


def compare_runs(session: Session, first: RunRow, second: RunRow, window: Window) -> RunComparison:
    whole = _comparisons.get(
        (_result_key(first), _result_key(second)),
        lambda: compare(result_of(session, first), result_of(session, second)),
    )
    return RunComparison(
        first=whole.first,
        second=whole.second,
        shared=whole.shared,
        differences=window.cut(whole.differences),
    )


def export_run(session: Session, run: RunRow, options: ExportOptions) -> Written:
    """The run's pairs under today's names, so that an email imported later needs no new run."""
    changes = changes_of(session, run) if options.changes else None
    frozen = inspect(session, run).export(options.alternates, changes)
    today = load(session, session.get_one(Conference, run.conference_id), pairs=False).snapshot
    export = replace(
        frozen,
        papers={**frozen.papers, **{paper.id: paper for paper in today.papers}},
        reviewers={**frozen.reviewers, **{each.id: each for each in today.reviewers}},
    )
    return write(options.format, export, options)


def _result_key(run: RunRow) -> Hashable:
    require_result(run)
    # With the time, the key stays true even if the database is replaced by a backup.
    return run.id, run.finished_at
