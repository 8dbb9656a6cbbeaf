"""Every change of a transfer's status. Each is one conditional UPDATE, so only one party wins."""

import secrets
from datetime import timedelta
from typing import Any

import structlog
from sqlalchemy import ColumnElement, select, update
from sqlalchemy.orm import Session

from app.conferences.tables import Conference
from app.connections.reports import TransferResult
from app.connections.schemas import UNFINISHED, Direction, TransferStatus
from app.connections.tables import TransferRow
from app.db import after_commit, now
from app.runs.broker import TRANSFER_TASK, wake
from app.settings import Settings
from app.webhooks.outbox import Event, announce

log = structlog.get_logger()

_UNCLAIMED = {"claim": None, "lease_ends_at": None, "stage": None}
_EVENTS = {Direction.PULL: Event.PULL_FINISHED, Direction.PUSH: Event.PUSH_FINISHED}


def queued_ids(session: Session) -> list[int]:
    queued = select(TransferRow.id).filter_by(status=TransferStatus.QUEUED)
    return list(session.scalars(queued.order_by(TransferRow.id)))


def wake_after_commit(session: Session, settings: Settings, transfer_id: int) -> None:
    after_commit(session, lambda: wake(settings, [transfer_id], task=TRANSFER_TASK))


def take(session: Session, settings: Settings, transfer_id: int) -> TransferRow | None:
    """The transfer with its new `claim`, which the other changes here ask for."""
    return _change(
        session,
        (TransferRow.id == transfer_id) & (TransferRow.status == TransferStatus.QUEUED),
        status=TransferStatus.RUNNING,
        claim=secrets.token_hex(16),
        attempts=TransferRow.attempts + 1,
        **_lease(settings),
    )


def renew(session: Session, settings: Settings, claim: str, stage: str, progress: float) -> bool:
    """False once the transfer is cancelled, deleted or somebody else's."""
    values = {"stage": stage, "progress": progress, **_lease(settings)}
    return _change(session, _held_by(claim), **values) is not None


def finish(session: Session, claim: str, result: TransferResult) -> bool:
    return _end(session, _held_by(claim), result)


def cancel(session: Session, transfer: TransferRow) -> bool:
    """A worker learns of it before its next request to the site."""
    detail = "It was cancelled."
    if transfer.direction == Direction.PUSH and transfer.attempts and not transfer.dry_run:
        detail += " Some changes may have been sent: push again to finish, or pull to see."
    unfinished = (TransferRow.id == transfer.id) & TransferRow.status.in_(UNFINISHED)
    return _end(session, unfinished, TransferResult(TransferStatus.CANCELLED, detail))


def hand_back(session: Session, settings: Settings, claim: str) -> None:
    """An orderly shutdown is not the transfer's fault, so the attempt does not count."""
    _requeue(session, settings, claim, attempts=TransferRow.attempts - 1)


def recover_expired(session: Session, settings: Settings) -> None:
    """Both a pull and a push are safe to repeat."""
    expired = select(TransferRow.claim, TransferRow.attempts).where(
        TransferRow.status == TransferStatus.RUNNING, TransferRow.lease_ends_at < now()
    )
    for claim, attempts in session.execute(expired.with_for_update(skip_locked=True)).all():
        if attempts < settings.max_run_attempts:
            _requeue(session, settings, claim or "")
        else:
            detail = f"The worker stopped answering, in each of {attempts} attempts. Try again."
            finish(session, claim or "", TransferResult(TransferStatus.FAILED, detail))


def _held_by(claim: str) -> ColumnElement[bool]:
    return (TransferRow.status == TransferStatus.RUNNING) & (TransferRow.claim == claim)


def _lease(settings: Settings) -> dict[str, Any]:
    return {"lease_ends_at": now() + timedelta(seconds=settings.lease_seconds)}


def _requeue(session: Session, settings: Settings, claim: str, **values: Any) -> None:
    values |= {"status": TransferStatus.QUEUED, "progress": 0, **_UNCLAIMED}
    if transfer := _change(session, _held_by(claim), **values):
        wake_after_commit(session, settings, transfer.id)


def _end(session: Session, which: ColumnElement[bool], result: TransferResult) -> bool:
    status, report = result.status, result.report
    ended = {"status": status, "detail": result.detail, "report": report.model_dump(mode="json")}
    transfer = _change(session, which, finished_at=now(), progress=1, **ended, **_UNCLAIMED)
    if transfer is None:
        return False
    told: dict[str, Any] = {
        "transfer_id": transfer.id,
        "status": status.value,
        "dry_run": transfer.dry_run,
    }
    counts = {"added": report.num_added, "removed": report.num_removed}
    if transfer.direction == Direction.PULL:
        counts["dropped"] = len(report.dropped)
    conference = session.get_one(Conference, transfer.conference_id)
    announce(session, conference, _EVENTS[Direction(transfer.direction)], told | counts)
    after_commit(session, lambda: log.info(f"{transfer.direction} ended", **told))
    return True


def _change(session: Session, which: ColumnElement[bool], **values: Any) -> TransferRow | None:
    statement = update(TransferRow).where(which).values(**values).returning(TransferRow)
    fresh = statement.execution_options(synchronize_session=False, populate_existing=True)
    return session.scalar(fresh)
