from datetime import timedelta

import pytest
from sqlalchemy import update

from app.api import configure
from app.db import now
from app.runs.tables import RunRow
from benchmarks.deployment import free_port
from tests.monitoring.helpers import REQUESTS, scrape
from tests.support.clients import SLUG, C, refused
from tests.support.lived_in import live_in


def test_any_process_reports_the_stored_state(app, client, conference, database, settings):
    live_in(client)
    with database.write() as session:
        for status, values in {
            "queued": {"created_at": now() - timedelta(hours=1)},
            "succeeded": {"started_at": (end := now()) - timedelta(seconds=7), "finished_at": end},
        }.items():
            session.execute(update(RunRow).filter_by(status=status).values(values))
    database.close()
    configure(app, settings)

    found = scrape(client)

    runs = {key[1]: count for key, count in found.items() if key[0] == "fairchair_runs"}
    ended = {"succeeded": 2, "infeasible": 1, "cancelled": 1, "failed": 0}
    assert runs == {"queued": 2, "running": 0, **ended}
    assert 3600 <= found["fairchair_queue_age_seconds",] < 4000
    assert [found["fairchair_solve_seconds_bucket", most] for most in ("3.0", "10.0")] == [0, 2]
    assert found["fairchair_solve_seconds_gsum",] == 14
    assert found["fairchair_webhook_backlog",] == 6  # Four runs ended; two were published.
    assert found["fairchair_webhook_delay_seconds",] > 0
    assert found["fairchair_database_up",] == 1


@pytest.mark.parametrize("backend", ["sqlite"])
class TestOnOneDatabase:
    def test_requests_count_by_route_whatever_is_sent(self, client, conference):
        for number in range(3):
            client.get(f"{C}/reviewers/ada{number}?search=secret")
            client.request(f"METHOD{number}", f"/nowhere/{number}")
        client.get(C)

        assert {key[1:]: count for key, count in scrape(client).items() if key[0] == REQUESTS} == {
            ("GET", "/v1/conferences/{slug}/reviewers/{reviewer}", "404"): 3,
            ("other", "other", "404"): 3,
            ("GET", "/v1/conferences/{slug}", "200"): 1,
        }
        assert f"/{SLUG}/" not in client.get("/metrics").text

    def test_they_need_an_admin_key(self, anonymous, client_as):
        refused(anonymous.get("/metrics"), 401)
        refused(client_as("chair").get("/metrics"), 403)

    @pytest.mark.settings(public_metrics=True)
    def test_unless_they_are_public(self, anonymous):
        assert scrape(anonymous)["fairchair_queue_age_seconds",] == 0

    @pytest.mark.settings(public_metrics=True)
    def test_they_outlive_the_database(self, app, client, settings):
        closed = {"database_url": f"postgresql://127.0.0.1:{free_port()}/gone"}
        configure(app, settings.model_copy(update=closed))
        refused(client.get("/readyz"), 503)
        found = scrape(client)
        assert (found["fairchair_database_up",], found[REQUESTS, "GET", "/readyz", "503"]) == (0, 1)
