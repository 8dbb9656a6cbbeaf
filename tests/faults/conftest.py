"""Real processes, on a Postgres database and a Redis of their own.

Starting a process takes seconds, so the tests share them and replace those they have killed.
"""

import shutil
from contextlib import closing

import pytest

from app.settings import Settings
from benchmarks.deployment import HOST, free_port, until
from benchmarks.postgres import record_endings
from tests.support import databases
from tests.support.clients import ADMIN_KEY

pytest.register_assert_rewrite("tests.faults.stack")

from tests.faults.stack import Stack  # noqa: E402


@pytest.fixture(scope="module")
def _processes(tmp_path_factory):
    if not databases.POSTGRES_URL:
        pytest.skip("set FAIRCHAIR_TEST_DATABASE_URL to a Postgres server")
    if not shutil.which("redis-server"):
        pytest.skip("the fault tests start a redis-server, which is not installed")
    with databases.scratch_postgres() as url, databases.opened(url) as database:
        databases.migrate(url)
        record_endings(database)
        settings = Settings(
            database_url=url,
            broker_url=f"redis://{HOST}:{free_port()}",
            admin_key=ADMIN_KEY,
            lease_seconds=3,
            tick_seconds=0.3,
            concurrent_runs=1,
        )
        with closing(Stack(settings, tmp_path_factory.mktemp("faults"), database)) as stack:
            yield stack


@pytest.fixture
def stack(_processes):
    """The API, a scheduler and Redis. No test may leave a solver or its guard behind."""
    _processes.mend()
    yield _processes
    until(lambda: not _processes.offspring(), seconds=30)
