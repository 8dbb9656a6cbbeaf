"""A lottery as a run of the service."""

from collections import Counter
from urllib.parse import unquote

import pytest

from tests.publishing.helpers import (
    BEST,
    A,
    add_pair,
    body_of,
    decline,
    edit,
    fill,
    publish_run,
    published,
    restore,
    solve,
)
from tests.publishing.test_reading import rows_of
from tests.runs.helpers import pairs_in
from tests.support.clients import C, every, ok, refused

pytestmark = pytest.mark.one_database

LOTTERY = {"max_probability": 0.5, **BEST}
NAMESAKES = {"options": {"keep_apart": [["bo", "Cy Xu"]]}}


@pytest.fixture
def chair(client_as):
    client = client_as("chair")
    fill(client)
    return client


def test_the_stored_seed_repeats_the_draw_and_the_chances_can_be_had(chair):
    first = solve(chair, **LOTTERY)
    run = ok(chair.get(first))
    assert run["summary"]["lottery"]["seed"] == run["options"]["seed"]
    again = solve(chair, seed=run["options"]["seed"], **LOTTERY)
    drawn = pairs_in(every(chair, f"{first}/assignments"))
    assert pairs_in(every(chair, f"{again}/assignments")) == drawn

    rows, totals = rows_of(chair.get(f"{first}/probabilities")), Counter()
    for row in rows:
        assert 0 < float(row["probability"]) <= 0.5
        totals[row["paper"]] += float(row["probability"])
    assert totals == pytest.approx(dict.fromkeys("123456", 2))
    assert drawn <= pairs_in(rows)

    assert "FairChair-Warning" not in chair.get(f"{first}/probabilities").headers
    add_pair(chair, "conflicts", "ada", "1")
    later = chair.get(f"{first}/probabilities")
    assert "has a conflict with paper 1" in unquote(later.headers["FairChair-Warning"])
    assert rows_of(later) == rows


def test_each_lottery_has_its_own_seed_unless_the_request_is_a_repeat(chair):
    def submit(**headers):
        return ok(chair.post(f"{C}/runs", json=LOTTERY, headers=headers))

    assert len({submit()["options"]["seed"] for _ in range(3)}) > 1
    assert submit(**{"Idempotency-Key": "k"}) == submit(**{"Idempotency-Key": "k"})


def test_a_reassignment_is_no_lottery_and_says_so(chair):
    ok(chair.post(f"{solve(chair, **LOTTERY)}/publish"))
    again = solve(chair, reassign=True)
    assert any("lottery" in note for note in ok(chair.get(again))["summary"]["notes"])
    for part in ("probabilities", "price"):
        refused(chair.get(f"{again}/{part}"), 409)


def test_a_published_cap_of_0_holds_until_the_chair_lifts_it(chair):
    def reassigned(**options):
        return pairs_in(every(chair, f"{solve(chair, reassign=True, **options)}/assignments"))

    zero = {"reviewer": "ad@example.org", "paper": "1", "max_probability": 0}
    publish_run(chair, probability_caps=[zero], reviews=2, load="0-6", seed=7)
    ok(decline(chair, "bo", "1"))
    alternates = ok(chair.get(f"{A}/papers/1"))["alternates"]
    assert {each["reviewer"] for each in alternates} == {"cy", "di/é"}
    assert ok(chair.get(f"{A}/plan"))["seed"] == 0

    publish_run(chair, reassign=True, probability_caps=[])
    assert ("ada", "1") not in published(chair)
    ok(decline(chair, "ed", "1"))
    assert ("ada", "1") not in reassigned()
    lifted = zero | {"reviewer": "ada", "max_probability": 1}
    assert ("ada", "1") in reassigned(probability_caps=[lifted])
    by_hand, warning = ("add", "ada", "1"), "by a cap of 0, which this lifts"
    effect = ok(chair.post(f"{A}/preview", json=body_of(by_hand)))["effects"][0]
    assert (effect["reviewer"], effect["is_harm"]) == ("ada", True)
    assert warning in effect["message"]
    [told] = ok(edit(chair, by_hand))["warnings"]
    assert told.endswith(f"was ruled out for paper 1 {warning}.")
    assert ("ada", "1") in reassigned()


def ada_is_ruled_out(chair):
    answer = ok(chair.get(f"{A}/why-not", params={"reviewer": "ada2", "paper": "1"}))
    return answer["kind"] == "ruled_out"


def named_in(options):
    return [cap["reviewer"] for cap in options["probability_caps"]], options["keep_apart"]


def test_caps_and_rules_follow_the_person_whatever_becomes_of_name_address_and_id(chair):
    zero = {"reviewer": "ad@example.org", "paper": "1", "max_probability": 0}
    options = {"probability_caps": [zero], "keep_apart": [["Ada Zoë", "Cy Xu"]], "reassign": True}
    publish_run(chair, reviews=2, load="0-6")
    publish_run(chair, **options)
    nightly = {"cron": "every-day", "options": options}
    schedule = f"{C}/schedules/{ok(chair.post(f'{C}/schedules', json=nightly))['id']}"

    ok(chair.patch(f"{C}/reviewers/ada", json={"email": "new@example.org", "name": "Ada Zoe-Li"}))
    ok(chair.post(f"{C}/reviewers", json=[{"reviewer": "namesake", "name": "Cy Xu"}]))
    waiting = solve(chair, reassign=True)
    assert named_in(ok(chair.get(waiting))["options"]) == (["ada"], [["ada", "cy"]])
    assert "several people" in chair.post(f"{C}/schedules", json=nightly | NAMESAKES).text

    ok(chair.post(f"{C}/reviewers", json=[{"reviewer": "ada2", "email": "new@example.org"}]))
    ok(chair.delete(f"{C}/reviewers/ada"))
    for kept in (ok(chair.get(f"{A}/plan")), ok(chair.get(schedule))["options"]):
        assert named_in(kept) == (["ada2"], [["ada2", "cy"]])
    ok(chair.post(f"{waiting}/publish", json={"force": True}))
    assert ada_is_ruled_out(chair)
    ok(restore(chair, 2))
    assert ada_is_ruled_out(chair)


def test_what_is_kept_from_a_person_outlasts_an_import_that_changes_their_id(chair):
    def kept_from():
        rows = [*every(chair, f"{C}/declines"), *every(chair, f"{A}/removals")]
        return [row["reviewer"] for row in rows] + named_in(ok(chair.get(f"{A}/plan")))[0]

    zero = {"reviewer": "ada", "paper": "1", "max_probability": 0}
    publish_run(chair, probability_caps=[zero], reviews=2, load="0-6")
    ok(decline(chair, "ada", "2"))
    ok(edit(chair, ("remove", "ada", "3")))
    files = {"files": ("reviewers.csv", "reviewer,email\nada2,ad@example.org\n")}
    ok(chair.post(f"{C}/imports", files=files, params={"replace": True}))
    assert kept_from() == ["ada2"] * 3
    ok(chair.post(f"{C}/imports/last/undo"))
    assert kept_from() == ["ada"] * 3


def test_the_price_can_be_watched_without_the_draw(chair):
    run = solve(chair, **LOTTERY)
    summary, watched = ok(chair.get(run))["summary"], ok(chair.get(f"{run}/price"))
    del summary["lottery"]["seed"]
    assert watched["price"] == summary["lottery"] | {n: summary[n] for n in ("max_welfare", "load")}
    queued = ok(chair.post(f"{C}/runs", json=LOTTERY))["id"]
    watched = ok(chair.get(f"{C}/runs/{queued}/price"))
    assert (watched["status"], watched["price"]) == ("queued", None)
