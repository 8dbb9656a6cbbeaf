from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import func, select

from app.runs.tables import CurveRow, InputRow, RunRow
from tests.runs.helpers import OPTIONS, fill, submit
from tests.support.clients import C, every, ok, refused


def count(database, table):
    with database.read() as session:
        return session.scalar(select(func.count()).select_from(table))


def post(client, path="runs", key=None, **options):
    return client.post(f"{C}/{path}", json=options, headers={"Idempotency-Key": key} if key else {})


def at_once(times, request):
    with ThreadPoolExecutor(times) as pool:
        return list(pool.map(lambda _: request(), range(times)))


def test_a_run_needs_no_body_and_says_where_to_watch_it(chair):
    response = chair.post(f"{C}/runs")
    run = ok(chair.get(response.headers["Location"]))
    assert response.status_code == 202
    assert run == response.json()
    assert (run["status"], run["progress"], run["summary"]) == ("queued", 0, None)
    assert (run["options"]["algorithm"], run["options"]["seed"]) == ("um-crr", 0)
    assert run["created_by"] == "admin"


def test_an_input_is_stored_once_and_goes_with_its_last_run(chair, database):
    first, second = submit(chair), submit(chair, algorithm="rr")
    ok(chair.post(f"{C}/bids", json=[{"reviewer": "ada", "paper": "1", "bid": 9}]))
    third = submit(chair)
    hashes = [ok(chair.get(run))["input_hash"] for run in (first, second, third)]
    assert hashes[0] == hashes[1] != hashes[2]

    stored = [count(database, InputRow)]
    for run in (first, second, third):
        ok(chair.post(f"{run}/cancel"))
        ok(chair.delete(run))
        stored.append(count(database, InputRow))
    assert stored == [2, 2, 1, 0]
    assert submit(chair) not in (first, second, third)


def test_options_that_cannot_work_are_refused_and_leave_nothing(client, conference, database):
    refused(post(client), 422)
    fill(client)
    refused(post(client, reassign=True), 422)
    refused(post(client, tracks=["no such track"]), 422)
    refused(post(client, load={"min": 5, "max": 4}), 422)
    refused(post(client, algoritm="rr"), 422)
    roles = [{"reviewer": "ada", "role": "senior"}, {"reviewer": "bo", "role": "junior"}]
    ok(client.post(f"{C}/reviewers", json=roles))
    assert "senior" in refused(post(client), 422)["detail"]
    assert count(database, RunRow) == count(database, InputRow) == 0


def test_a_conference_too_large_for_nash_is_refused_at_once(client, conference):
    bids = [{"reviewer": f"r{n}", "paper": f"p{n}", "bid": 1} for n in range(1500)]
    ok(client.post(f"{C}/bids", json=bids))
    assert "nash" in refused(post(client, algorithm="nash"), 422)["detail"]
    assert post(client).status_code == 202


def test_a_repeated_key_gives_the_same_run_however_the_body_is_spelt(chair):
    first = ok(post(chair, key="k", reviews=2, max_welfare_loss="1%"))
    ok(chair.post(f"{C}/bids", json=[{"reviewer": "ada", "paper": "1", "bid": 9}]))
    again = post(chair, key="k", max_welfare_loss=0.01, reviews={"max": 2, "min": 2}, repair=True)
    assert ok(again) == first
    assert ok(post(chair, key="other", reviews=2, max_welfare_loss="1%"))["id"] != first["id"]


def test_a_key_with_other_options_is_an_error(chair):
    ok(post(chair, key="k"))
    assert refused(post(chair, key="k", seed=1), 422)["code"] == "idempotency-key-reused"
    assert refused(post(chair, "curves", key="k"), 422)["code"] == "idempotency-key-reused"
    refused(post(chair, key="k" * 256), 422)


def test_racing_requests_with_one_key_make_one_run(chair, database):
    answers = at_once(6, lambda: ok(post(chair, key="k"))["id"])
    assert len(set(answers)) == count(database, RunRow) == 1


@pytest.mark.settings(max_queued_runs=2)
def test_the_queue_has_a_limit_that_a_race_does_not_pass(chair):
    first = ok(post(chair, key="k"))
    answers = at_once(5, lambda: post(chair))
    assert sorted(answer.status_code for answer in answers) == [202, 429, 429, 429, 429]

    full = post(chair)
    assert refused(full, 429)["code"] == "queue-full"
    assert int(full.headers["Retry-After"]) > 0
    assert ok(post(chair, key="k")) == first

    ok(chair.post(f"{C}/runs/{first['id']}/cancel"))
    refused(post(chair, "curves", allowances=[0, 0.01]), 429)
    refused(post(chair, "curves", allowances=[0, 0.01, 0.02]), 422)
    ok(post(chair))


@pytest.mark.settings(max_queued_runs=1)
def test_conferences_share_no_runs_keys_or_limits(chair):
    other = "/v1/conferences/other"
    ok(chair.post("/v1/conferences", json={"slug": "other", "name": "Other"}))
    fill(chair, other)
    ours = ok(post(chair, key="k"))["id"]
    theirs = ok(chair.post(f"{other}/runs", headers={"Idempotency-Key": "k"}))["id"]
    assert [run["id"] for run in every(chair, f"{C}/runs")] == [ours]
    for suffix in ("", "/assignments", "/reviewers/ada", "/export"):
        refused(chair.get(f"{C}/runs/{theirs}{suffix}"), 404)
    refused(chair.get(f"{C}/runs/{ours}/compare/{theirs}"), 404)
    refused(chair.post(f"{C}/runs/{theirs}/cancel"), 404)


def test_runs_are_listed_newest_first_and_by_status(chair):
    ids = [ok(post(chair))["id"] for _ in range(3)]
    ok(chair.post(f"{C}/runs/{ids[1]}/cancel"))
    assert [run["id"] for run in every(chair, f"{C}/runs", limit=2)] == ids[::-1]
    assert [run["id"] for run in every(chair, f"{C}/runs", status="queued")] == [ids[2], ids[0]]


def test_a_waiting_run_has_no_result_and_must_be_cancelled_before_it_is_deleted(chair):
    run = submit(chair, **OPTIONS)
    for suffix in ("assignments", "reviewers", "reviewers/ada", "papers", "export", "changes"):
        assert "still queued" in refused(chair.get(f"{run}/{suffix}"), 409)["detail"]
    refused(chair.delete(run), 409)

    cancelled = ok(chair.post(f"{run}/cancel"))
    assert cancelled["status"] == "cancelled"
    assert ok(chair.post(f"{run}/cancel")) == cancelled
    ok(chair.delete(run))
    refused(chair.get(run), 404)


def test_a_curve_is_a_run_for_each_distinct_allowance(chair, database):
    response = post(chair, "curves", key="k", allowances=["2%", 0, 0.02, 0.01], reviews=2)
    curve = ok(chair.get(response.headers["Location"]))
    runs = [ok(chair.get(f"{C}/runs/{point['run_id']}")) for point in curve["points"]]
    assert not curve["finished"]
    assert [run["options"]["max_welfare_loss"] for run in runs] == [0, 0.01, 0.02]
    assert {(run["curve_id"], run["options"]["reviews"]["min"]) for run in runs} == {
        (curve["id"], 2)
    }
    assert ok(post(chair, "curves", key="k", allowances=["2%", 0, 0.02, 0.01], reviews=2)) == curve

    for run in runs:
        ok(chair.post(f"{C}/runs/{run['id']}/cancel"))
        ok(chair.delete(f"{C}/runs/{run['id']}"))
    refused(chair.get(f"{C}/curves/{curve['id']}"), 404)
    assert count(database, CurveRow) == 0


def test_a_curve_needs_something_to_vary(chair):
    for wrong in ({"algorithm": "um"}, {"max_welfare_loss": 0.01}, {"allowances": []}):
        refused(post(chair, "curves", **wrong), 422)
