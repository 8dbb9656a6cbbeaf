import io
from contextlib import closing
from datetime import timedelta
from threading import Event

import pytest
from sqlalchemy import update

from app.articles.tables import ScoringRow
from app.db import now
from app.publishing import cases
from app.runs.supervisor import MemoryLimitError
from app.text_scoring import child, work
from tests.affinity.texts import EXPERTS, PAPERS, PUBLICATIONS
from tests.console.helpers import signed_in, words_of
from tests.runs.helpers import solve
from tests.support.clients import C, every, ok, refused

AFFINITY = f"{C}/affinity"


def upload(client, replace=False, **files):
    parts = [("files", (f"{name}.csv", text)) for name, text in files.items()]
    return ok(client.post(f"{C}/imports", files=parts, params={"replace": replace}))


@pytest.fixture
def chair(client, conference):
    upload(client, papers=PAPERS, work=PUBLICATIONS)
    return client


@pytest.fixture
def meanwhile(monkeypatch):
    """Scores are computed in this process, after whatever is put in this list."""
    actions = []

    def supervise(module, job, limits, watch):
        while actions:
            actions.pop()()
        return child._score(job, watch)

    monkeypatch.setattr(work, "supervise", supervise)
    return actions


@pytest.fixture
def worker(database, settings):
    return lambda stopping=None: work.score_next(database, settings, stopping or Event())


def scored(client, at=C):
    return {(row["reviewer"], row["paper"]) for row in every(client, f"{at}/scores")}


def nearest(client, at=C):
    run = ok(client.get(f"{at}/runs"))["items"][0]["id"]
    view = ok(client.get(f"{at}/runs/{run}/papers/2"))
    (evidence,) = view["evidence"]["ada"]
    return evidence["text_match"]


def test_a_child_process_computes_the_scores(chair, worker):
    queued = chair.post(AFFINITY, json={"top": 1})
    assert (queued.status_code, queued.json()["scoring"]["status"]) == (202, "queued")
    worker()
    state = ok(chair.get(AFFINITY))
    assert state["scoring"]["status"] == "succeeded"
    assert (state["publications"], state["reviewers"], state["scores"]) == (4, 3, 3)
    assert not state["changed_since"]
    assert scored(chair) == EXPERTS


def test_an_import_replaces_the_publications_of_those_it_names(chair):
    def titles():
        return [row["title"] for row in every(chair, f"{AFFINITY}/publications")]

    assert upload(chair, work="reviewer,title,abstract\nada,New,Text\n")["changed"]
    assert titles() == ["New", "The dance of the honey bee", "How an owl hunts"]
    ok(chair.delete(f"{C}/reviewers/bo"))
    ok(chair.delete(f"{AFFINITY}/publications", params={"reviewer": "cy"}))
    assert titles() == ["New"]
    upload(chair, replace=True, work="reviewer,title,abstract\ncy,Only,Text\n")
    assert titles() == ["Only"]


def test_new_scores_replace_the_old_and_follow_changes_made_meanwhile(chair, worker, meanwhile):
    ok(chair.post(AFFINITY))
    worker()
    ok(chair.post(AFFINITY, json={"top": 1}))
    meanwhile.append(lambda: ok(chair.delete(f"{C}/papers/1")))
    worker()
    assert scored(chair) == EXPERTS - {("cy", "1")}
    assert ok(chair.get(AFFINITY))["changed_since"]


def test_work_that_is_called_off_stores_nothing(chair, worker, meanwhile):
    ok(chair.post(AFFINITY))
    meanwhile.append(lambda: ok(chair.delete(AFFINITY)))
    worker()
    assert (ok(chair.get(AFFINITY))["scoring"], scored(chair)) == (None, set())


def test_a_worker_that_stops_hands_the_work_back(chair, worker, meanwhile):
    ok(chair.post(AFFINITY))
    meanwhile.append((stopping := Event()).set)
    worker(stopping)
    assert ok(chair.get(AFFINITY))["scoring"]["status"] == "queued"


@pytest.mark.parametrize(
    ("lease", "attempts", "status"), [(60, 1, "running"), (-1, 1, "succeeded"), (-1, 3, "failed")]
)
def test_a_dead_workers_claim_runs_out(chair, worker, meanwhile, database, lease, attempts, status):
    ok(chair.post(AFFINITY))
    with database.write() as session:
        held = {"status": "running", "claim": "other", "attempts": attempts}
        session.execute(
            update(ScoringRow).values(lease_ends_at=now() + timedelta(seconds=lease), **held)
        )
    worker()
    assert ok(chair.get(AFFINITY))["scoring"]["status"] == status


def test_failures_are_told_in_a_chairs_words(chair, worker, meanwhile):
    def failure():
        ok(chair.post(AFFINITY))
        worker()
        return ok(chair.get(AFFINITY))["scoring"]["failure"]

    def run_out():
        raise MemoryLimitError

    meanwhile.append(run_out)
    assert "too little memory" in failure()
    ok(chair.delete(f"{AFFINITY}/publications"))
    assert "No reviewer has publications" in failure()


def test_only_a_chair_asks_and_only_when_there_is_something_to_compare(client, client_as):
    refused(client.post(AFFINITY), 422)
    refused(client_as("read-only").post(AFFINITY), 403)


def test_an_archive_carries_publications_scores_and_their_reasons(chair, worker, meanwhile):
    ok(chair.post(AFFINITY))
    worker()
    solve(chair, reviews=1)
    assert nearest(chair)["title"] == "Type inference"
    archive = io.BytesIO(chair.get(f"{C}/archive").content)
    ok(chair.post("/v1/archives", files={"file": archive}, params={"slug": "copy"}))
    copy = "/v1/conferences/copy"
    assert ok(chair.get(f"{copy}/affinity")) == ok(chair.get(AFFINITY))
    assert nearest(chair, copy) == nearest(chair)


def test_a_large_conferences_reason_names_the_publication_too(
    chair, worker, meanwhile, monkeypatch
):
    ok(chair.post(AFFINITY))
    worker()
    run = f"{C}/runs/{solve(chair, reviews=1)['id']}"
    monkeypatch.setattr(cases, "MOST_PAIRS_HERE", 0)
    with closing(cases.child):
        reason = chair.get(f"{run}/why", params={"reviewer": "ada", "paper": "2"})
    assert ok(reason)["evidence"][0]["text_match"]["title"] == "Type inference"
    ok(chair.post(f"{run}/publish"))
    assert "Type inference" in chair.get(f"{C}/assignment/papers/2").text


def test_the_console_computes_and_removes_the_scores(chair, app, key_for, worker, meanwhile):
    browser, page = signed_in(app, key_for("chair")), "/conferences/conf/affinity"
    assert "4 publications of 3 reviewers" in words_of(browser.get(page))
    assert "greater than or equal to 1" in words_of(
        browser.press(page, "Compute the scores", {"top": "0"}), 422
    )
    assert "Waiting for a worker" in words_of(browser.press(page, "Compute the scores", {"top": 1}))
    worker()
    assert "New runs use 3 scores from text" in words_of(browser.get(page))
    assert "no scores from text yet" in words_of(browser.press(page, "Remove the scores"))
