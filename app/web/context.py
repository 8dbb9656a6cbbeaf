"""Dependencies that hand a route the settings, the database and its transaction."""

from collections.abc import AsyncIterator
from typing import Annotated

from anyio import Semaphore
from fastapi import Depends, Request
from fastapi.concurrency import contextmanager_in_threadpool
from sqlalchemy.orm import Session

from app.db import Database
from app.settings import Settings


class Context:
    """What the requests of one process share."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings.database)
        # Requests queue here, holding no thread and no connection. Writers that wait for a long
        # import therefore cannot crowd out the readers.
        self.readers = Semaphore(12)
        self.writers = Semaphore(8)


def context_of(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


async def _settings(request: Request) -> Settings:
    return context_of(request).settings


async def _database(request: Request) -> Database:
    return context_of(request).database


async def only_read(request: Request) -> None:
    """Give this request a read session whatever its method. It must come before the session."""
    request.state.reads_only = True


async def _session(request: Request) -> AsyncIterator[Session]:
    context = context_of(request)
    if request.method in ("GET", "HEAD") or hasattr(request.state, "reads_only"):
        turn, transaction = context.readers, context.database.read()
    else:
        turn, transaction = context.writers, context.database.write()
    async with turn, contextmanager_in_threadpool(transaction) as session:
        yield session


READS_ONLY = Depends(only_read)
AppSettings = Annotated[Settings, Depends(_settings)]
AppDatabase = Annotated[Database, Depends(_database)]
# The function scope commits before the response is sent, so no answer promises what was lost.
RequestSession = Annotated[Session, Depends(_session, scope="function")]
