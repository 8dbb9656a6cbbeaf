"""Conflicts through the JSON routes, which load only a part of the conference."""

from itertools import permutations

import pytest

from app.conferences.pairs import PairSelection
from app.conferences.schemas import PairGroup
from app.conferences.service import get_conference
from app.formats.records import ConflictSource
from app.imports.service import lift_conflicts, upsert_pairs
from tests.archive.helpers import exported, restore
from tests.support.clients import SLUG, C, every, ok, refused

pytestmark = pytest.mark.usefixtures("conference")

ADA = "ada@gmail.com"
SUSPECTED = f"{C}/suspected-conflicts"


def conflicts(client, at=C):
    return {
        row["reviewer"] + row["paper"]: row["source"] for row in every(client, f"{at}/conflicts")
    }


def add(client, kind, *rows):
    return ok(client.post(f"{C}/{kind}", json=list(rows)))


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_conflicts_reach_the_person_in_any_order(client, order):
    add(client, "reviewers", {"reviewer": "a", "email": ADA}, {"reviewer": "b", "name": "Ada Vik"})
    add(client, "papers", {"paper": "1"}, {"paper": "2"})
    steps = [
        lambda: ok(client.patch(f"{C}/reviewers/b", json={"other_emails": [ADA]})),
        lambda: add(client, "bids", {"reviewer": "a", "paper": "1", "bid": "conflict"}),
        lambda: ok(client.patch(f"{C}/papers/2", json={"author_details": [{"name": "Vik, Ada"}]})),
    ]
    for step in order:
        steps[step]()
    assert conflicts(client) == {
        "a1": "declared",
        "b1": "same_person",
        "a2": "same_person",
        "b2": "author_by_name",
    }


def test_somebody_who_first_appears_in_a_bid_is_kept_from_their_own_paper(client):
    add(client, "papers", {"paper": "1", "authors": [ADA, "r7"]}, {"paper": "2"})
    for reviewer in (ADA, "r7"):
        add(client, "bids", {"reviewer": reviewer, "paper": "2", "bid": "yes"})
    assert conflicts(client) == {f"{ADA}1": "author_by_address", "r71": "author_by_id"}


@pytest.fixture
def committee(client):
    """Reviewers a and b are one person, at the same university as the authors of both papers."""
    people = [{"reviewer": id_, "email": ADA, "affiliation": "Aalto University"} for id_ in "ab"]
    add(client, "reviewers", *people, {"reviewer": "c"})
    author = {"name": "Max Born", "affiliation": "Aalto Univ."}
    add(client, "papers", *({"paper": id_, "author_details": [author]} for id_ in "12"))


def test_lifting_covers_the_person_and_what_is_listed_can_be_sent_back(client, committee):
    add(client, "conflicts", {"reviewer": "a", "paper": "1"}, {"reviewer": "c", "paper": "1"})
    listed = every(client, f"{C}/conflicts")
    assert every(client, f"{C}/conflicts", source="same_person") == [listed[1]]
    assert ok(client.delete(f"{C}/conflicts?reviewer=b&paper=1")) == {"deleted": 2}
    assert conflicts(client) == {"c1": "chair"}
    add(client, "conflicts", *listed)
    assert conflicts(client).keys() == {"a1", "b1", "c1"}


def test_a_reviewer_takes_back_only_what_they_declared(client, committee, database):
    add(client, "conflicts", {"reviewer": "b", "paper": "2"})
    with database.write() as session:
        conference, declared = get_conference(session, SLUG), ConflictSource.DECLARED
        pairs = [{"reviewer": "a", "paper": paper} for paper in "12"]
        upsert_pairs(session, conference, PairGroup.CONFLICTS, pairs, declared)
        lift_conflicts(session, conference, PairSelection("a"), only_source=declared)
    assert conflicts(client).keys() == {"a2", "b2"}


def test_suspicions_are_listed_and_decided_singly_or_by_kind(client, committee):
    first, *others = every(client, SUSPECTED, limit=3)
    assert len(others) == 3
    assert first["evidence"] == [
        'The reviewer is at "Aalto University", and author Max Born at "Aalto Univ.".'
    ]
    [group] = every(client, f"{SUSPECTED}/groups")
    assert (group["label"], group["pairs"]) == ("Aalto University", 4)
    add(client, "pins", {"reviewer": "b", "paper": "2"})

    one = {"pairs": [{"reviewer": "a", "paper": "1"}]}
    assert ok(client.post(f"{SUSPECTED}/dismiss", json=one))["open"] == 2
    done = ok(client.post(f"{SUSPECTED}/accept", json={"kind": "affiliation"}))
    assert done == {"conflicts_added": 2, "pins_removed": 1, "open": 0}
    add(client, "papers", {"paper": "3", "author_details": [{"affiliation": "aalto"}]})
    assert conflicts(client) == dict.fromkeys(["a2", "a3", "b2", "b3"], "accepted")

    ok(restore(client, exported(client), slug="copy"))
    copy = "/v1/conferences/copy"
    assert conflicts(client, copy) == conflicts(client)
    summary = ok(client.get(f"{SUSPECTED}/summary"))
    assert ok(client.get(f"{copy}/suspected-conflicts/summary")) == summary

    assert ok(client.post(f"{SUSPECTED}/reopen", json=one))["open"] == 2
    assert ok(client.delete(f"{SUSPECTED}/accepted")) == {"deleted": 4}
    summary = ok(client.get(f"{SUSPECTED}/summary"))
    assert summary["kinds"][0] == {"kind": "affiliation", "open": 6, "verdict": None}


def test_an_import_takes_verdicts_as_options(client, committee):
    files = {"files": ("bids.csv", "reviewer,paper,bid\na,1,yes\n")}
    report = ok(client.post(f"{C}/imports?accept_suspected=a=1", files=files))
    assert report["conflicts"]["added"] == 2
    refused(client.post(f"{C}/imports?accept_suspected=c=1", files=files), 422)


def test_a_selection_must_be_one_thing(client, committee):
    pair = {"reviewer": "a", "paper": "1"}
    for body in ({}, {"kind": "name", "pairs": [pair]}, {"kind": "all", "shared": "Aalto"}):
        refused(client.post(f"{SUSPECTED}/accept", json=body), 422)
    refused(client.get(SUSPECTED, params={"reviewer": "nobody"}), 404)
    assert conflicts(client) == {}
