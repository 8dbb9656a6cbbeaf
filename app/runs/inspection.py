"""Questions that need a whole run in memory: diagnostics, reasons, comparisons and files."""

from collections.abc import Hashable
from dataclasses import replace

from sqlalchemy.orm import Session

from app.cache import Cache
from app.conferences.tables import Conference
from app.formats import Written
from app.matching.explanations.inspector import Inspector
from app.matching.explanations.views import OwnView
from app.matching.reports.result import compare
from app.matching.reports.schemas import Comparison
from app.publishing.exports import checked, with_seats
from app.publishing.inspection import input_today, without_conflicts
from app.publishing.seats import UNKNOWN, Held, Seat, seated
from app.publishing.state import held_now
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


def own_view(session: Session, run: RunRow, reviewer: str) -> OwnView:
    """What a reviewer may see of the run."""
    conference = session.get_one(Conference, run.conference_id)
    return without_conflicts(session, conference, inspect(session, run).own_view(reviewer))


def export_run(session: Session, run: RunRow, options: ExportOptions) -> Written:
    """The run as a file, under today's names, so that an email imported later needs no new run."""
    conference = session.get_one(Conference, run.conference_id)
    changes = changes_of(session, run) if options.changes else None
    frozen = inspect(session, run).export(options.alternates, changes)
    today, held = input_today(session, conference), held_now(session, conference)
    export = replace(
        frozen,
        papers={**frozen.papers, **{paper.id: paper for paper in today.papers}},
        reviewers={**frozen.reviewers, **{each.id: each for each in today.reviewers}},
    )
    pairs = frozenset(pairs_of(session, run))
    seats = seated(today, held, pairs, UNKNOWN)
    # The run may be published by now. Its changes are still those from where it began.
    earlier = held if changes is None else _seats_before(session, run, held)
    return checked(with_seats(export, seats, earlier), today, pairs, options).written(options)


def _seats_before(session: Session, run: RunRow, held: Held) -> Held:
    then = frozen_snapshot(session, run)
    states = then.review_states
    return {p: held.get(p) or Seat(state=states.get(p, UNKNOWN)) for p in then.published or ()}


def _result_key(run: RunRow) -> Hashable:
    require_result(run)
    # With the time, the key stays true even if the database is replaced by a backup.
    return run.id, run.finished_at
