"""The scheduler's part in the life of runs: nothing stays running or queued by accident."""

from app.db import Database
from app.runs import states
from app.runs.broker import wake
from app.runs.lease import brief_write
from app.settings import Settings


def recover_runs(database: Database, settings: Settings) -> None:
    with brief_write(database, settings) as session:
        for claim in states.expired_claims(session):
            states.retry(session, claim, settings, "The worker stopped answering.")
        queued = states.queued_ids(session)
    # Fewer messages than runs: some never reached the broker, or it lost them.
    wake(settings, queued, unless_waiting=True)
