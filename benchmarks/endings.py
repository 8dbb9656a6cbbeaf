"""Postgres's own record of each time that a run was given a final state."""

from sqlalchemy import text

from app.db import Database

_TRIGGER = """
CREATE TABLE endings (run_id integer, status text);
CREATE FUNCTION record_ending() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN INSERT INTO endings VALUES (NEW.id, NEW.status); RETURN NULL; END';
CREATE TRIGGER record_ending AFTER UPDATE ON runs FOR EACH ROW
    WHEN (NEW.status NOT IN ('queued', 'running') OR OLD.status NOT IN ('queued', 'running'))
    EXECUTE FUNCTION record_ending();
"""


def record_endings(database: Database) -> None:
    """From now on. Any later write to a run that has ended counts as one more ending."""
    with database.engine.begin() as connection:
        connection.exec_driver_sql(_TRIGGER)


def endings_of(database: Database, run_id: int) -> list[str]:
    with database.read() as session:
        recorded = text("SELECT status FROM endings WHERE run_id = :run_id")
        return list(session.scalars(recorded, {"run_id": run_id}))
