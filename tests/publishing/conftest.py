import pytest

from tests.publishing.helpers import fill, publish_pairs


@pytest.fixture
def filled(client_as):
    """Grace, the chair of a conference that has published nothing."""
    client = client_as("chair", name="Grace")
    fill(client)
    return client


@pytest.fixture
def chair(filled):
    """Grace, once she has published `PAIRS` as version 1."""
    publish_pairs(filled)
    return filled
