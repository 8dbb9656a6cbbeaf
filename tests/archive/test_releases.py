"""What each release stored must open in every later one. Add a folder; never change one."""

import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from app.api import configure
from app.db import Base
from app.settings import Settings
from tests.archive.helpers import (
    SAMPLES,
    everything,
    exported,
    restore,
    sample_members,
    unzipped,
    zipped,
)
from tests.publishing.helpers import PAIRS
from tests.runs.helpers import pairs_in
from tests.support import databases
from tests.support.clients import ADMIN_KEY, ok

RELEASES = sorted(folder.name for folder in SAMPLES.iterdir() if folder.is_dir())


def count_lines(members):
    return {name: text.count(b"\n") for name, text in members.items() if name.endswith(".jsonl")}


@pytest.mark.parametrize("release", RELEASES)
def test_the_archive_and_the_database_of_a_release_open_whole(release, app, client, tmp_path):
    members = sample_members(release)
    ok(restore(client, zipped(members), keys=True))
    from_archive = everything(client)
    assert count_lines(members).items() <= count_lines(unzipped(exported(client))).items()

    file = tmp_path / "old.db"
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript((SAMPLES / release / "database.sql").read_text("utf-8"))
    databases.migrate(f"sqlite:///{file}")
    app.state.context.database.close()
    configure(app, Settings(database_url=f"sqlite:///{file}", admin_key=ADMIN_KEY))
    assert everything(client) == from_archive
    # This fails if a released migration is edited, where a new one was needed.
    with app.state.context.database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []

    statuses = [run["status"] for run in from_archive["runs"]]
    assert statuses == ["succeeded", "succeeded", "infeasible", "cancelled", "queued", "queued"]
    assert pairs_in(from_archive["runs"][0]["assignments"]) == PAIRS
    assert [version["source"] for version in from_archive["history"]] == ["run", "edit", "run"]
    assert from_archive["conference"]["counts"] == {
        "papers": 6,
        "reviewers": 5,
        "bids": 30,
        "scores": 1,
        "conflicts": 1,
        "pins": 1,
    }
