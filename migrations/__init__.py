"""The database schema's history, and the way to apply it without an alembic.ini."""

from functools import cache

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, Engine, func, select

from app.errors import StateError

_ADVISORY_LOCK = int.from_bytes(b"fairchai")


def upgrade(engine: Engine) -> None:
    """Bring the schema up to date, all or nothing. Of several callers, one works and all wait."""
    with engine.connect() as connection:
        if engine.dialect.name == "sqlite":
            # Rebuilding a table with foreign keys on would delete the rows that refer to it.
            connection.connection.cursor().execute("PRAGMA foreign_keys = OFF")
            connection.detach()
        else:
            connection.execute(select(func.pg_advisory_xact_lock(_ADVISORY_LOCK)))
        revision = current_revision(connection)
        if revision is not None and revision not in known_revisions():
            raise StateError(
                f"The database has schema {revision}, from a later FairChair. Install that one."
            )
        config = _config()
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
        connection.commit()


def current_revision(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def is_current(connection: Connection) -> bool:
    return current_revision(connection) == known_revisions()[0]


@cache
def known_revisions() -> list[str]:
    """Newest first."""
    return [script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()]


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", "migrations:")
    return config
