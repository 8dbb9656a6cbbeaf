"""A lottery as a run of the service."""

from collections import Counter

import pytest

from tests.publishing.helpers import BEST, fill, solve
from tests.publishing.test_reading import rows_of
from tests.runs.helpers import pairs_in
from tests.support.clients import C, every, ok, refused

LOTTERY = {"max_probability": 0.5, **BEST}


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


def test_each_lottery_has_its_own_seed_unless_the_request_is_a_repeat(chair):
    def submit(**headers):
        return ok(chair.post(f"{C}/runs", json=LOTTERY, headers=headers))

    assert len({submit()["options"]["seed"] for _ in range(3)}) > 1
    assert submit(**{"Idempotency-Key": "k"}) == submit(**{"Idempotency-Key": "k"})


def test_a_reassignment_is_no_lottery_and_says_so(chair):
    ok(chair.post(f"{solve(chair, **LOTTERY)}/publish"))
    again = solve(chair, reassign=True)
    assert any("lottery" in note for note in ok(chair.get(again))["summary"]["notes"])
    refused(chair.get(f"{again}/probabilities"), 409)
