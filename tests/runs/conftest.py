import os
import secrets
from contextlib import closing

import pytest
import redis

from app.settings import Settings
from benchmarks.deployment import Deployment
from tests.runs.helpers import fill

BROKER_URL = os.environ.get("FAIRCHAIR_TEST_BROKER_URL")


@pytest.fixture
def chair(client, conference):
    """A client whose conference holds the worked example. Its runs stay queued."""
    fill(client)
    return client


@pytest.fixture(scope="session")
def _worker_queue(postgres_url, tmp_path_factory):
    """The queue of a real `fairchair worker` on the tests' Postgres database."""
    queue = f"fairchair-test-{secrets.token_hex(6)}"
    settings = Settings(database_url=postgres_url, broker_url=BROKER_URL, broker_queue=queue)
    with closing(Deployment(settings, tmp_path_factory.mktemp("worker"))) as deployment:
        deployment.worker()
        yield queue
    with redis.from_url(BROKER_URL) as broker:
        for key in broker.scan_iter(f"{queue}:*", count=1000):
            broker.delete(key)


@pytest.fixture
def service(client, conference, settings, backend, request):
    """A client whose runs get solved: by a worker on Postgres with a broker, else embedded."""
    if backend == "postgres" and BROKER_URL:
        broker = {
            "broker_url": BROKER_URL,
            "broker_queue": request.getfixturevalue("_worker_queue"),
        }
        client.app.state.context.settings = settings.model_copy(update=broker)
    with client:
        yield client
