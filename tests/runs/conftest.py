import pytest

from tests.runs.helpers import fill


@pytest.fixture
def chair(client, conference):
    """A client whose conference holds the worked example."""
    fill(client)
    return client
