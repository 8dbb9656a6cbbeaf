"""A workshop with bidding open. Ada wrote paper 1, and has a second membership."""

import pytest

from tests.support.clients import C, ok

PAPERS = [
    {"paper": "1", "title": "Own work", "topics": ["Secret topic"], "authors": ["ada@example.org"]},
    {"paper": "2", "title": "Ballots", "topics": ["Voting"], "abstract": "On ranked ballots."},
    {"paper": "3", "title": "Quorums", "topics": ["Voting"], "authors": ["zed@example.org"]},
    {"paper": "4", "title": "Bidding", "topics": ["Auctions"], "track": "Demo"},
    {"paper": "5", "title": "Cakes", "topics": ["Division"], "track": "Main"},
]
REVIEWERS = [
    {"reviewer": "ada", "name": "Ada Alder", "email": "ada@example.org"},
    {"reviewer": "ada2", "name": "Ada Alder", "email": "ADA@example.org"},
    {
        "reviewer": "bo",
        "name": "=Bo Birch",
        "email": "bo@example.org",
        "min_load": 3,
        "max_load": 5,
    },
    {"reviewer": "cy", "name": "Çy Cedar", "tracks": ["main"]},
    {"reviewer": "di"},
]


@pytest.fixture
def workshop(client, conference):
    ok(client.post(f"{C}/papers", json=PAPERS))
    ok(client.post(f"{C}/reviewers", json=REVIEWERS))
    ok(client.put(f"{C}/bidding", json={"open": True}))


@pytest.fixture
def reviewer(workshop, client_as):
    """`reviewer("ada")` is a client with her private link's key."""
    return lambda id_: client_as("reviewer", reviewer=id_, published_only=True)
