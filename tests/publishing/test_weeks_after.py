"""Re-assignment from end to end. Ed has no papers, so most gaps are best filled by him."""

from collections import Counter

import pytest

from tests.publishing.helpers import (
    BEST,
    PAIRS,
    add_pair,
    decline,
    edit,
    publish_run,
    published,
    solve,
)
from tests.runs.helpers import pairs_in
from tests.support.clients import C, every, ok
from tests.support.databases import BACKENDS


@pytest.fixture
def backend():
    """One will do: the other tests store the same things on both."""
    return BACKENDS[-1]


def reassign(chair, **options):
    """Publishes a re-assignment, whose list of changes must be what then happens."""
    before = published(chair)
    run = solve(chair, reassign=True, **options)
    changes = every(chair, f"{run}/changes")
    ok(chair.post(f"{run}/publish"))
    assert pairs_in(changes) == before ^ published(chair)
    return {(c["action"], c["reviewer"], c["paper"]): c["cause"] for c in changes}


def handed_over(giver, papers, taker, cause):
    moves = (("remove", giver), ("add", taker))
    return {(action, reviewer, paper): cause for action, reviewer in moves for paper in papers}


def limit(chair, kind, id_, **fields):
    ok(chair.patch(f"{C}/{kind}/{id_}", json=fields))


def test_with_nothing_new_nothing_moves(chair):
    ok(edit(chair, ("move", "bo", "4", "ada"), ("add", "ed", "1")))
    add_pair(chair, "bids", "ed", "2", bid=100)
    ok(chair.post(f"{C}/reviewers", json=[{"reviewer": "flo"}]))
    assert reassign(chair) == {}


def test_a_reviewer_leaves(chair):
    ok(chair.delete(f"{C}/reviewers/ada"))
    assert reassign(chair) == handed_over("ada", "123", "ed", "reviewer-left")


def test_a_reviewer_leaves_but_their_finished_review_stays(chair):
    ok(edit(chair, ("lock", "ada", "1")))
    limit(chair, "reviewers", "ada", max_load=0)

    assert reassign(chair) == handed_over("ada", "23", "ed", "reviewer-left")
    assert published(chair, locked=True) == {("ada", "1")}


def test_a_reviewer_lowers_their_load_and_the_cheapest_paper_moves(chair):
    limit(chair, "reviewers", "cy", max_load=2)
    assert reassign(chair) == handed_over("cy", "6", "ed", "load-lowered")


def test_a_locked_pair_stays_though_it_is_the_cheapest_to_move(chair):
    ok(edit(chair, ("lock", "di/é", "6"), ("lock", "di/é", "5")))
    limit(chair, "reviewers", "di%2F%C3%A9", max_load=2)
    assert reassign(chair) == handed_over("di/é", "3", "ed", "load-lowered")


def test_a_locked_pair_stays_in_a_fresh_run_too(chair):
    ok(edit(chair, ("move", "ada", "1", "ed"), ("lock", "ed", "1")))
    publish_run(chair, **BEST)
    assert published(chair, locked=True) == {("ed", "1")}


def test_a_declined_paper_is_never_offered_again(chair):
    ok(decline(chair, "ada", "1"))
    assert reassign(chair) == handed_over("ada", "1", "ed", "declined")

    add_pair(chair, "bids", "ada", "1", bid=1000)
    ok(decline(chair, "ed", "1"))
    assert ("add", "ada", "1") not in reassign(chair, load="0-4")
    publish_run(chair, **BEST)
    assert ("ada", "1") not in published(chair)


def test_a_new_conflict_beats_even_a_lock(chair):
    ok(edit(chair, ("lock", "bo", "5")))
    add_pair(chair, "conflicts", "bo", "5")

    assert reassign(chair) == handed_over("bo", "5", "ed", "new-conflict")
    assert published(chair, locked=True) == set()


def test_papers_come_and_go(chair):
    ok(chair.delete(f"{C}/papers/1"))
    ok(chair.post(f"{C}/papers", json=[{"paper": "7"}]))
    add_pair(chair, "bids", "bo", "7", bid=5)
    add_pair(chair, "bids", "ed", "7", bid=5)

    assert reassign(chair) == {
        ("remove", "ada", "1"): "paper-withdrawn",
        ("remove", "bo", "1"): "paper-withdrawn",
        ("add", "bo", "7"): "new-paper",
        ("add", "ed", "7"): "new-paper",
    }


def test_chosen_papers_get_extra_reviews(chair):
    for paper in "26":
        limit(chair, "papers", paper, min_reviews=3)
    assert reassign(chair) == {("add", "ed", paper): "extra-review" for paper in "26"}


def test_a_full_committee_needs_a_chain_of_moves(chair):
    add_pair(chair, "conflicts", "ada", "1")
    add_pair(chair, "conflicts", "ed", "1")

    changes = reassign(chair, load="0-3")
    assert Counter(changes.values()) == {"new-conflict": 2, "knock-on": 2}
    assert len(published(chair)) == len(PAIRS)


def test_the_changes_alone_can_be_uploaded(chair):
    limit(chair, "reviewers", "cy", max_load=2)
    run = solve(chair, reassign=True)
    upload = chair.get(f"{run}/export", params={"format": "hotcrp", "changes": True})

    assert [line.split(",")[:3] for line in upload.text.splitlines()[1:]] == [
        ["6", "clearreview", "cy@example.org"],
        ["6", "primary", "ed@example.org"],
    ]


def test_questions_are_answered_while_limits_are_broken_and_hand_a_leaver_nothing(chair):
    publish_run(chair, **BEST)
    limit(chair, "reviewers", "ada", max_load=0)
    ok(edit(chair, ("remove", "bo", "4")))

    def ask(reviewer, paper):
        pair = {"reviewer": reviewer, "paper": paper}
        return ok(chair.get(f"{C}/assignment/why-not", params=pair))

    assert (ask("ed", "4")["cost"], len(ask("ed", "4")["chain"])) == (-4, 1)
    assert ask("ada", "4")["message"] == "Ada Zoë has left, and takes no more papers."
    assert ask("ada", "1")["why"]["kind"] == "invalid"
    for reviewer in ("bo", "cy", "ed"):
        steps = [step for paper in "123456" for step in ask(reviewer, paper)["chain"]]
        assert ("add", "ada") not in {(step["action"], step["reviewer"]) for step in steps}


def test_the_papers_of_somebody_who_left_are_flagged_and_can_be_fixed(chair):
    ok(edit(chair, ("lock", "ada", "1")))
    limit(chair, "reviewers", "ada", max_load=0)
    flagged = every(chair, f"{C}/board/papers", only="invalid")
    assert [row["paper"] for row in flagged] == ["2", "3"]
    assert [pair["trouble"] for pair in flagged[0]["panel"]] == ["reviewer-left", None]
    [move] = ok(chair.get(f"{C}/board/fix/2"))["edits"]
    assert (move["reviewer"], move["paper"], move["to"]) == ("ada", "2", "ed")
