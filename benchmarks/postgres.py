"""What the soak and the fault tests ask of Postgres: to count endings, and to hang up."""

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
    """Record each final state. A later write to a run that has ended counts as another."""
    with database.engine.begin() as connection:
        connection.exec_driver_sql(_TRIGGER)


def endings_of(database: Database, run_id: int) -> list[str]:
    with database.read() as session:
        recorded = text("SELECT status FROM endings WHERE run_id = :run_id")
        return list(session.scalars(recorded, {"run_id": run_id}))


def cut_connections(database: Database, spare: str | None = None) -> int:
    """End the connections to this one database, except those of the application `spare`."""
    cut = text(
        "SELECT count(pg_terminate_backend(pid, 5000)) FROM pg_stat_activity "
        "WHERE datname = current_database() AND pid <> pg_backend_pid() "
        "AND backend_type = 'client backend' AND application_name IS DISTINCT FROM :spare"
    )
    with database.engine.connect() as connection:
        return int(connection.execute(cut, {"spare": spare}).scalar_one())
