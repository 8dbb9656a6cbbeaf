from urllib.parse import quote

import pytest

from tests.support.clients import C, every, ok, refused

AWKWARD_IDS = ["10.1/abc", "a b", "Zoë", "50%", "a%2Fb", "x?y#z", "007", "7", "a+b", "<b>", "'--"]


@pytest.fixture
def filled(client, conference):
    papers = [
        {"paper": "9", "title": "Émile on 100% fairness", "track": "main"},
        {"paper": "10", "title": "auctions and fairness"},
        {"paper": "2"},
        {"paper": "1", "title": "Voting", "track": "main"},
    ]
    reviewers = [
        {"reviewer": "zed", "name": "Ann", "email": "ann@example.org", "role": "senior"},
        {"reviewer": "amy", "name": "Bob"},
    ]
    bids = [
        {"reviewer": "amy", "paper": "1", "bid": "no"},
        {"reviewer": "zed", "paper": "1", "bid": "YES"},
        {"reviewer": "zed", "paper": "10", "bid": "maybe"},
        {"reviewer": "amy", "paper": "9", "bid": "conflict"},
    ]
    for kind, items in (("papers", papers), ("reviewers", reviewers), ("bids", bids)):
        ok(client.post(f"{C}/{kind}", json=items))


@pytest.mark.usefixtures("filled")
@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({}, ["9", "10", "2", "1"]),
        ({"sort": "-paper"}, ["1", "2", "10", "9"]),
        ({"sort": "title", "search": "a"}, ["10", "9"]),
        ({"sort": "-track"}, ["9", "1", "10", "2"]),
        ({"sort": "-bids"}, ["1", "10", "9", "2"]),
        ({"search": "FAIRNESS émile"}, ["9"]),
        ({"search": "%"}, ["9"]),
        ({"search": "_"}, []),
        ({"track": "main"}, ["9", "1"]),
    ],
)
def test_search_and_sort_hold_from_page_to_page(client, query, expected):
    assert [each["paper"] for each in every(client, f"{C}/papers", limit=1, **query)] == expected


@pytest.mark.usefixtures("filled")
def test_a_reviewer_comes_with_their_counts(client):
    [found] = every(client, f"{C}/reviewers", search="example.org", role="senior")
    assert found == ok(client.get(f"{C}/reviewers/zed"))
    assert (found["reviewer"], found["bids"], found["conflicts"]) == ("zed", 2, 0)


@pytest.mark.usefixtures("filled")
def test_bids_by_reviewer_and_by_paper(client):
    def bids(**query):
        return [tuple(bid.values()) for bid in every(client, f"{C}/bids", limit=2, **query)]

    assert bids() == [("zed", "10", "maybe"), ("zed", "1", "yes"), ("amy", "1", "no")]
    assert bids(paper="1") == [("zed", "1", "yes"), ("amy", "1", "no")]
    assert bids(reviewer="amy", paper="10") == []
    assert every(client, f"{C}/conflicts") == [
        {"reviewer": "amy", "paper": "9", "source": "declared"}
    ]
    refused(client.get(f"{C}/bids?reviewer=nobody"), 404)


@pytest.mark.usefixtures("filled")
@pytest.mark.settings(public_url="https://chair.example.org")
def test_a_page_knows_the_total_and_the_public_address(client):
    assert ok(client.get(f"{C}/papers?limit=3"))["next"] == (
        f"https://chair.example.org{C}/papers?limit=3&offset=3"
    )
    assert ok(client.get(f"{C}/papers?limit=4"))["next"] is None
    assert ok(client.get(f"{C}/papers?offset=9")) == {"items": [], "next": None, "total": 4}
    refused(client.get(f"{C}/papers?limit=1001"), 422)


def test_any_id_can_be_reached(client, conference):
    ok(client.post(f"{C}/papers", json=[{"paper": id_} for id_ in AWKWARD_IDS]))
    for id_ in AWKWARD_IDS:
        assert ok(client.get(f"{C}/papers/{quote(id_, safe='')}"))["paper"] == id_


@pytest.mark.usefixtures("filled")
def test_readiness_follows_the_input(client):
    def unbid(**query):
        report = ok(client.get(f"{C}/readiness", params=query))
        return [each["paper"] for each in report["unbid_papers"]]

    assert unbid() == ["9", "2"]
    ok(client.post(f"{C}/bids", json=[{"reviewer": "amy", "paper": "2", "bid": "yes"}]))
    assert unbid() == ["9"]
    assert unbid(role="senior") == ["9", "2"]
