"""Changes by hand, and their preview."""

import random
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

from tests.publishing.helpers import (
    BEST,
    BIDS,
    PAIRS,
    A,
    add_pair,
    body_of,
    decline,
    edit,
    publish_run,
    published,
    restore,
)
from tests.runs.helpers import pairs_in
from tests.support.clients import every, ok, refused


def test_edits_are_made_in_order_as_one_version(chair):
    edits = [("move", "ada", "1", "ed"), ("lock", "ed", "1"), ("add", "ed", "2")]
    made = ok(edit(chair, *edits, ("remove", "di/é", "6"), ("lock", "bo", "5")))

    assert [made[key] for key in ("version", "added", "removed", "locked")] == [2, 2, 2, 2]
    assert published(chair) == PAIRS - {("ada", "1"), ("di/é", "6")} | {("ed", "1"), ("ed", "2")}
    assert [(c["paper"], c["action"], c["name"]) for c in every(chair, f"{A}/changes")] == [
        ("1", "remove", "Ada Zoë"),
        ("1", "add", "Ed Vo"),
        ("2", "add", "Ed Vo"),
        ("5", "lock", "Bo Young"),
        ("6", "remove", "Émilie West"),
    ]
    assert ok(edit(chair, ("lock", "bo", "5")))["version"] == 2


def test_an_impossible_edit_changes_nothing_and_names_each_row(chair):
    ok(edit(chair, ("lock", "ada", "1")))
    add_pair(chair, "conflicts", "ed", "2")
    ok(decline(chair, "ed", "3"))
    edits = {
        ("remove", "cy", "6"): None,
        ("move", "ada", "1", "ed"): "Reviewer ada (Ada Zoë) is locked to paper 1. Unlock it first.",
        ("move", "ada", "2", "ed"): "Reviewer ed (Ed Vo) has a conflict with paper 2.",
        ("add", "ed", "3"): "Reviewer ed (Ed Vo) has declined paper 3.",
        ("add", "bo", "4"): "Reviewer bo (Bo Young) already has paper 4.",
        ("lock", "ed", "4"): "Reviewer ed (Ed Vo) does not have paper 4.",
        ("add", "zed", "4"): "Reviewer zed is not in the conference.",
        ("add", "ed", "99"): "Paper 99 is not in the conference.",
    }

    problem = refused(edit(chair, *edits), 409)
    assert [(fault["row"], fault["message"]) for fault in problem["faults"]] == [
        (row, message) for row, message in enumerate(edits.values(), start=1) if message
    ]
    assert refused(chair.post(f"{A}/preview", json=body_of(*edits)), 409) == problem
    assert published(chair) == PAIRS
    refused(edit(chair, ("move", "bo", "4")), 422)


def test_there_must_be_something_to_edit(filled):
    refused(edit(filled, ("add", "ed", "1")), 404)
    refused(edit(filled, ("add", "ed", "1"), etag='"1"'), 412)


def test_an_editor_must_have_seen_the_present_version(chair):
    etag = chair.get(A).headers["etag"]
    addition = ("add", "ed", "2")
    refused(chair.post(f"{A}/edits", json=body_of(addition)), 428)
    refused(edit(chair, addition, etag="yesterday"), 422)

    newer = edit(chair, ("add", "ed", "1"), etag=etag).headers["etag"]
    assert "Grace published version 2" in refused(edit(chair, addition, etag=etag), 412)["detail"]
    ok(edit(chair, addition, etag=f"W/{newer}"))


def test_of_editors_at_the_same_moment_exactly_one_wins(chair):
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda n: edit(chair, ("add", "ed", n), etag='"1"'), "123456"))

    assert sorted(answer.status_code for answer in answers) == [200] + [412] * 5
    assert len(published(chair, reviewer="ed")) == 1


def envy_and_welfare(pairs):
    def value(judge, holder):
        bids = sorted(BIDS[judge][int(paper) - 1] for who, paper in pairs if who == holder)
        return sum(bids if judge == holder else bids[-3:])

    envy = sum(value(one, other) > value(one, one) for one, other in permutations(BIDS, 2))
    return envy, sum(value(each, each) for each in BIDS)


def test_the_preview_tells_the_effect_on_limits_welfare_and_envy(filled, client_as):
    publish_run(filled, **BEST)
    edits = [("move", "ada", "1", "cy"), ("remove", "bo", "5")]
    after = PAIRS - {("ada", "1"), ("bo", "5")} | {("cy", "1")}

    response = client_as("read-only").post(f"{A}/preview", json=body_of(*edits))
    preview = ok(response)
    for figures, pairs in ((preview["before"], PAIRS), (preview["after"], after)):
        assert (figures["envy"]["violations"]["ef"], figures["welfare"]) == envy_and_welfare(pairs)
    assert {(b["kind"], b["reviewer"] or b["paper"]) for b in preview["broken"]} == {
        ("max_load", "cy"),
        ("min_reviews", "5"),
    }
    assert published(filled) == PAIRS

    ok(edit(filled, *edits, etag=response.headers["etag"]))
    diagnostics = ok(filled.get(f"{A}/diagnostics"))
    assert diagnostics.pop("breaches") == {"count": 2, "first": preview["broken"]}
    assert diagnostics == preview["after"]
    mending = ok(filled.post(f"{A}/preview", json=body_of(("add", "ed", "5"))))
    assert [breach["kind"] for breach in mending["mended"]] == ["min_reviews"]


def test_every_version_stays_as_it_was_through_random_edits(chair):
    rng = random.Random(0)
    versions = [{}, dict.fromkeys(PAIRS, False)]
    while len(versions) < 22:
        held = dict(versions[-1])
        pair = (rng.choice(["ada", "ed"]), rng.choice("12"))
        if len(versions) % 7 == 0:
            back = rng.randrange(1, len(versions))
            made = ok(restore(chair, back, force=True))
            held = dict.fromkeys(versions[back], False) | {p: True for p in held if held[p]}
        elif pair not in held:
            made, held[pair] = ok(edit(chair, ("add", *pair))), False
        elif held[pair] or rng.random() < 0.5:
            held[pair] = not held[pair]
            made = ok(edit(chair, ("lock" if held[pair] else "unlock", *pair)))
        else:
            made = ok(edit(chair, ("remove", *pair)))
            del held[pair]
        assert (made["pairs"], made["locked"]) == (len(held), sum(held.values()))
        versions.append(held)

    for version, held in enumerate(versions[1:], start=1):
        listed = every(chair, f"{A}/pairs", version=version)
        assert {(each["reviewer"], each["paper"]): each["locked"] for each in listed} == held
        since = rng.randrange(version + 1)
        changes = every(chair, f"{A}/changes", version=version, since=since)
        assert pairs_in(changes) == {pair for pair, _ in held.items() ^ versions[since].items()}
