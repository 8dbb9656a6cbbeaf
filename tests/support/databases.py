"""Databases that belong to one test process."""

import os
import secrets
from contextlib import closing, contextmanager

from sqlalchemy import create_engine, make_url

import migrations
from app.db import Base, Database
from app.settings import Settings

POSTGRES_URL = os.environ.get("FAIRCHAIR_TEST_DATABASE_URL")
BACKENDS = ["sqlite", "postgres"] if POSTGRES_URL else ["sqlite"]


@contextmanager
def scratch_postgres(server_url=POSTGRES_URL):
    """The URL of a new, empty database on that server."""
    name = f"fairchair_test_{secrets.token_hex(6)}"
    server = create_engine(Settings(database_url=server_url).database, isolation_level="AUTOCOMMIT")
    with server.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        connection.exec_driver_sql(f"ALTER DATABASE {name} SET synchronous_commit = off")
    try:
        yield make_url(server_url).set(database=name).render_as_string(hide_password=False)
    finally:
        with server.connect() as connection:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
        server.dispose()


def opened(url):
    return closing(Database(Settings(database_url=url).database))


def migrate(url):
    with opened(url) as database:
        migrations.upgrade(database.engine)


def empty(database):
    with database.write() as session:
        for table in reversed(Base.metadata.sorted_tables):
            session.execute(table.delete())
