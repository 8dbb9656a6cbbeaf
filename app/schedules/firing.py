"""The scheduler's step: start the runs that are due, and act on those that have ended."""

from collections.abc import Callable
from functools import partial

import structlog
from sqlalchemy import ColumnElement, and_, exists, select
from sqlalchemy.orm import Session

from app.conferences.service import lock_conference
from app.conferences.tables import Conference
from app.db import Database, now
from app.errors import FairChairError, StateError
from app.matching.options import RunOptions
from app.matching.wording import counted
from app.publishing.schemas import UNFORCED
from app.publishing.service import publish
from app.publishing.state import current_snapshot, latest
from app.runs.lease import is_outage
from app.runs.publish import is_overtaken, offer_of
from app.runs.schemas import ACTIVE, Run, Status
from app.runs.service import create_run
from app.runs.tables import RunRow
from app.schedules.schemas import Outcome
from app.schedules.service import plan_next
from app.schedules.tables import ScheduleRow
from app.settings import Settings

log = structlog.get_logger()

Action = Callable[[Session, Conference, ScheduleRow], None]
Condition = ColumnElement[bool]

_HAS_ENDED = and_(
    ScheduleRow.outcome == Outcome.RUNNING,
    ~exists().where(RunRow.id == ScheduleRow.run_id, RunRow.status.in_(ACTIVE)),
)


def fire_due_schedules(database: Database, settings: Settings) -> None:
    """A schedule that falls due while its last run is at work waits for that run to end."""
    _for_each(database, _HAS_ENDED, _settle)
    is_idle = ScheduleRow.outcome.is_distinct_from(Outcome.RUNNING)
    _for_each(database, and_(is_idle, ScheduleRow.next_due_at <= now()), partial(_fire, settings))


def _for_each(database: Database, condition: Condition, action: Action) -> None:
    """Each in a transaction of its own, so that a broken schedule stops no other."""
    with database.read() as session:
        found = session.scalars(select(ScheduleRow.id).where(condition).order_by(ScheduleRow.id))
        schedule_ids = found.all()
    for schedule_id in schedule_ids:
        try:
            _claim_for(action, database, schedule_id, condition)
        except Exception as error:
            if is_outage(error):
                raise
            if not isinstance(error, FairChairError):
                log.exception("schedule failed", schedule=schedule_id)
            _claim_for(partial(_fail, error), database, schedule_id, condition)


def _claim_for(action: Action, database: Database, schedule_id: int, condition: Condition) -> None:
    """Every action ends its condition, so of two schedulers only the first finds it true."""
    with database.write() as session:
        it = ScheduleRow.id == schedule_id
        conference = session.scalar(select(Conference).join(ScheduleRow).where(it))
        if conference is None:
            return
        lock_conference(session, conference)
        if schedule := session.scalar(select(ScheduleRow).where(it, condition)):
            action(session, conference, schedule)


def _fire(
    settings: Settings, session: Session, conference: Conference, schedule: ScheduleRow
) -> None:
    plan_next(schedule)
    schedule.last_fired_at = now()
    present = latest(session, conference)
    seen = (conference.revision, present.version if present else 0)
    schedule.skipped = not _has_work(session, conference, schedule, seen)
    schedule.seen_revision, schedule.seen_version = seen
    if not schedule.skipped:
        options = RunOptions.model_validate(schedule.options)
        run = create_run(session, settings, conference, options, created_by=_signature(schedule))
        schedule.run_id = run.id
        schedule.outcome, schedule.detail = Outcome.RUNNING, f"Run {run.id} has not ended yet."


def _has_work(
    session: Session, conference: Conference, schedule: ScheduleRow, seen: tuple[int, int]
) -> bool:
    run = _last_run(session, schedule)
    if run is None or schedule.seen_revision is None:
        return True
    if schedule.outcome in (Outcome.FAILED, Outcome.CANCELLED):
        return True
    # The counters spare comparing two whole snapshots at most firings.
    has_moved = seen != (schedule.seen_revision, schedule.seen_version)
    return has_moved and is_overtaken(session, conference, run)


def _settle(session: Session, conference: Conference, schedule: ScheduleRow) -> None:
    run = _last_run(session, schedule)
    if run is None:
        schedule.outcome, schedule.detail = Outcome.CANCELLED, "Its run was deleted."
    elif run.status == Status.SUCCEEDED:
        schedule.outcome, schedule.detail = _use_result(session, conference, schedule, run)
    else:
        ended = Run.model_validate(run)
        why = ended.cause or ended.failure
        schedule.outcome = Outcome(run.status)
        schedule.detail = why.message if why else f"Run {run.id} was cancelled."


def _use_result(
    session: Session, conference: Conference, schedule: ScheduleRow, run: RunRow
) -> tuple[Outcome, str]:
    snapshot = current_snapshot(session, conference)
    offer = offer_of(session, conference, run, snapshot)
    num_changes = len(offer.pairs ^ offer.replaces)
    if not num_changes:
        return Outcome.UNCHANGED, f"Run {run.id} gives the assignment that is published."
    changes = counted(num_changes, "change")
    proposal = f"Run {run.id} proposes {changes}"
    if not (schedule.publish and schedule.enabled):
        return Outcome.PROPOSED, f"{proposal}."
    if schedule.max_changes is not None and num_changes > schedule.max_changes:
        return Outcome.PROPOSED, f"{proposal}, above the cap of {schedule.max_changes:,}."
    try:
        made = publish(session, conference, snapshot, offer, UNFORCED, by=_signature(schedule))
    except StateError as refusal:
        return Outcome.PROPOSED, f"{proposal}, but is out of date. {refusal.faults[0]}"
    return Outcome.PUBLISHED, f"Run {run.id} made {changes}, published as version {made.version}."


def _fail(error: Exception, _: Session, __: Conference, schedule: ScheduleRow) -> None:
    if schedule.outcome != Outcome.RUNNING:
        schedule.last_fired_at, schedule.skipped, schedule.run_id = now(), False, None
        _plan_or_disable(schedule)
    schedule.outcome = Outcome.FAILED
    is_known = isinstance(error, FairChairError)
    schedule.detail = str(error) if is_known else "FairChair failed. Its log has the cause."


def _plan_or_disable(schedule: ScheduleRow) -> None:
    try:
        plan_next(schedule)
    except Exception:  # Its time zone may be gone from this machine. That is logged already.
        schedule.enabled, schedule.next_due_at = False, None


def _last_run(session: Session, schedule: ScheduleRow) -> RunRow | None:
    return None if schedule.run_id is None else session.get(RunRow, schedule.run_id)


def _signature(schedule: ScheduleRow) -> str:
    return f"schedule {schedule.name or schedule.id}"
