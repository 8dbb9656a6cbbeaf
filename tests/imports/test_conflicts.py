"""Conflicts through the JSON routes, which load only a part of the conference."""

from itertools import permutations

import pytest

from tests.archive.helpers import exported, restore
from tests.support.clients import C, client_for, every, ok, refused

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


def send(client, name, text, **params):
    return client.post(f"{C}/imports", files={"files": (name, text)}, params=params)


def upload(client, name, text, **params):
    return ok(send(client, name, text, **params))


def test_replacing_the_bids_keeps_what_a_file_or_the_own_page_also_says(client, committee):
    upload(client, "conflicts.csv", "reviewer,paper\nc,1\n")
    upload(client, "bids.csv", "reviewer,paper,bid\nc,1,conflict\na,1,conflict\n")
    assert [row["reviewer"] for row in every(client, f"{C}/conflicts", source="declared")] == [
        *"ac"
    ]
    ok(client.put(f"{C}/bidding", json={"open": True}))
    key = ok(client.post(f"{C}/keys", json={"role": "reviewer", "reviewer": "c"}))["key"]
    add(client_for(client.app, key), "bids", {"reviewer": "c", "paper": "2", "bid": "conflict"})

    upload(client, "bids.csv", "reviewer,paper,bid\na,2,conflict\n", replace=True)
    assert conflicts(client) == {
        "a2": "declared",
        "b2": "same_person",
        "c1": "file",
        "c2": "own_page",
    }


LEAVING = {
    "paper deleted": lambda client: ok(client.delete(f"{C}/papers/1")),
    "reviewer deleted": lambda client: ok(client.delete(f"{C}/reviewers/c")),
    "withdrawn": lambda client: upload(client, "papers.csv", "paper,status\n1,withdrawn\n"),
    "both replaced": lambda client: ok(
        client.post(
            f"{C}/imports?replace=true",
            files=[
                ("files", ("papers.csv", "paper,title\n2,Bees\n")),
                ("files", ("reviewers.csv", "reviewer,name\na,Ada Vik\n")),
            ],
        )
    ),
}


def bring_back(client):
    by_json = add(client, "reviewers", {"reviewer": "c"})
    by_file = upload(client, "papers.csv", "paper,title\n1,Owls\n")
    return " ".join(by_json["warnings"] + by_file["warnings"])


@pytest.mark.parametrize("how", LEAVING)
def test_conflicts_come_back_with_their_paper_or_reviewer_unless_lifted(client, committee, how):
    add(client, "conflicts", {"reviewer": "c", "paper": "1"})
    LEAVING[how](client)
    assert conflicts(client) == {}
    assert "1 conflict comes back" in bring_back(client)
    assert conflicts(client) == {"c1": "chair"}

    ok(client.delete(f"{C}/conflicts?reviewer=c&paper=1"))
    bring_back(client)
    assert conflicts(client) == {}
    LEAVING[how](client)
    bring_back(client)
    assert conflicts(client) == {}


def test_undoing_a_return_keeps_the_conflicts_for_the_next(client, committee):
    add(client, "conflicts", {"reviewer": "c", "paper": "1"})
    ok(client.delete(f"{C}/papers/1"))
    bring_back(client)
    ok(client.post(f"{C}/imports/last/undo"))
    assert conflicts(client) == {}
    bring_back(client)
    assert conflicts(client) == {"c1": "chair"}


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


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("spelt", [{"reviewer": "Ada"}, {"paper": "01"}])
def test_a_second_spelling_in_another_request_is_refused(client, spelt, order):
    pair = {"reviewer": "ada", "paper": "1"}
    first, second = [("bids", pair | {"bid": "yes"}), ("conflicts", pair | spelt)][::order]
    add(client, *first)
    (fault,) = refused(client.post(f"{C}/{second[0]}", json=[second[1]]), 422)["faults"]
    assert f'"{next(iter(spelt.values()))}"' in fault["message"]


@pytest.mark.parametrize(
    ("spelt", "later"),
    [
        ("VIK Ada", "reviewer,name\nr1,Ada Vik\n"),
        ("adda", "reviewer,paper,bid\nada,1,yes\n"),
        ("ada@example.org", "reviewer,paper,bid\nada,1,yes\n"),
    ],
)
def test_conflicts_that_came_first_are_not_left_behind(client, spelt, later):
    upload(client, "conflicts.csv", f'reviewer,paper\n"{spelt}",1\n')
    (fault,) = refused(send(client, "later.csv", later), 422)["faults"]
    assert f'A stored conflict names the reviewer "{spelt}"' in fault["message"]


def test_people_who_are_known_to_be_two_stay_two(client):
    upload(client, "conflicts.csv", "reviewer,paper\nada,1\nbo,1\n")
    upload(client, "bids.csv", "reviewer,paper,bid\nada,2,yes\nadam,1,yes\n")
    upload(client, "reviewers.csv", "reviewer\nada\nadam\nbo\nBo\n")
    assert conflicts(client) == {"ada1": "file", "bo1": "file"}
