"""Keeping a claim alive, and noticing when it has been lost."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread
from typing import Self

import structlog
from sqlalchemy import exc, func, select
from sqlalchemy.orm import Session

from app.db import Database, is_postgres
from app.runs import states
from app.runs.states import Claim
from app.settings import Settings

log = structlog.get_logger()

# Also how long a cancelled run may go on solving.
HEARTBEAT_SECONDS = 0.25
_LEAST_IDLE_SECONDS = 5


def is_outage(error: Exception) -> bool:
    """Whether the database was busy or away, so that the same work may succeed later."""
    lost = isinstance(error, exc.DBAPIError) and error.connection_invalidated
    return lost or isinstance(error, exc.OperationalError | exc.TimeoutError)


@contextmanager
def brief_write(database: Database, settings: Settings) -> Iterator[Session]:
    """A transaction whose locks do not outlast a lease if this process freezes or is cut off."""
    with database.write() as session:
        if is_postgres(session):
            limit = f"{max(settings.lease_seconds, _LEAST_IDLE_SECONDS):.0f}s"
            name = "idle_in_transaction_session_timeout"
            session.execute(select(func.set_config(name, limit, True)))
        yield session


class Heartbeat:
    """Renews the lease and stores the progress, on a thread that a slow database may hold up."""

    def __init__(self, database: Database, settings: Settings, claim: Claim) -> None:
        self.progress = ("starting", 0.0)
        self.lost = False
        self._database = database
        self._settings = settings
        self._claim = claim
        self._done = Event()
        self._thread = Thread(target=self._beat, name=f"heartbeat-{claim.run_id}", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()

    def _beat(self) -> None:
        while not self.lost:
            try:
                with brief_write(self._database, self._settings) as session:
                    held = states.renew(session, self._claim, self._settings, *self.progress)
                self.lost = not held
            except exc.SQLAlchemyError as error:
                # Solving on is safe: the claim is checked again when the result is stored.
                reason = str(getattr(error, "orig", error))
                log.warning("heartbeat missed", run_id=self._claim.run_id, reason=reason)
            if self._done.wait(min(HEARTBEAT_SECONDS, self._settings.lease_seconds / 4)):
                return
