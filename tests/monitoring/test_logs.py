import json
import logging
import re
from contextlib import closing

import pytest
import structlog
from fastapi.testclient import TestClient

from app.monitoring.logs import logging_to_stderr
from app.settings import Settings
from benchmarks.deployment import Deployment, until
from tests.runs.helpers import OPTIONS, ended, fill, submit
from tests.support.clients import ADMIN_KEY, SLUG, C, ok
from tests.webhooks.receiver import receiving

SECRETS = {
    "admin_key": "an-admin-key-of-any-shape",
    "database_url": "postgresql://me:data%40base-pass@127.0.0.1/papers",
    "broker_url": "redis://:brief@127.0.0.1",
}


@pytest.fixture
def backend():
    return "sqlite"


def lines_in(text):
    return [json.loads(line) for line in text.splitlines() if line.startswith("{")]


@pytest.mark.parametrize("log_format", ["text", "json"])
def test_a_secret_that_an_error_quotes_is_hidden(log_format, capsys):
    quoted = [*SECRETS.values(), "data@base-pass", "/sign-in#key=fc_" + "k3-_" * 10]
    quoted += ["whsec_c2Vj/cmV0+w==", "host=db password=brief"]
    with logging_to_stderr(Settings(**SECRETS, log_format=log_format)):
        for text in quoted:
            try:
                raise ValueError(text)
            except ValueError:
                structlog.get_logger().exception("ours", reason=[text])
                logging.getLogger("celery").exception("theirs: %s", text)

    log = capsys.readouterr().err
    assert log.count("ValueError: ") == 2 * len(quoted)
    assert re.findall("any-shape|base-pass|brief|k3|c2Vj|cmV0", log) == []


def test_text_cannot_forge_a_line_or_steer_a_terminal(capsys):
    with logging_to_stderr(Settings()):
        structlog.get_logger("app").info("request", one="a\nb", other="\x1b[2J")
    [line] = capsys.readouterr().err.splitlines()
    assert line.isprintable()


@pytest.mark.settings(log_format="json")
def test_a_failure_is_found_by_the_id_in_its_answer(app, settings, conference, capsys, monkeypatch):
    monkeypatch.setattr("app.conferences.service.describe", None)
    client = TestClient(app, raise_server_exceptions=False)
    client.headers["Authorization"] = f"Bearer {ADMIN_KEY}"
    with logging_to_stderr(settings):
        ids = [
            client.get(C, headers={"X-Request-ID": offered}).headers["x-request-id"]
            for offered in ("from-the-proxy", "not an id", "")
        ]
    assert (ids[0], len({*ids, "not an id", ""})) == ("from-the-proxy", 5)
    logged = [(line["request_id"], line["status"]) for line in lines_in(capsys.readouterr().err)]
    assert logged == [(each, 500) for each in ids]


@pytest.mark.settings(log_format="json", log_level="debug", tick_seconds=0.1)
@pytest.mark.settings(webhook_allowed_networks="127.0.0.1/32")
def test_a_real_server_tells_a_runs_story_and_no_secret(settings, conference, tmp_path):
    with receiving() as receiver, closing(Deployment(settings, tmp_path)) as deployment:
        server, client = deployment.serve(), deployment.client
        fill(client)
        hook = ok(client.post(f"{C}/webhooks", json={"url": f"{receiver.url}?token=of-the-hook"}))
        key = ok(client.post(f"{C}/keys", json={"role": "chair"}))["key"]
        client.get("/sign-in", params={"key": key})
        run = ended(client, address := submit(client, **OPTIONS))
        asked = client.get(f"{address}/reviewers/di%2F%C3%A9")
        until(lambda: "webhook attempted" in deployment.log_of(server))
        server.terminate()
        assert server.wait(60) == 0
        log = deployment.log_of(server)

    for hidden in (ADMIN_KEY, key, hook["secret"], "of-the-hook", "di%2F", "di/", "[hidden]"):
        assert hidden not in log
    story = [line for line in lines_in(log) if line.get("run_id") == run["id"]]
    events = {line["event"]: line for line in story}
    assert events.keys() == {"run queued", "run started", "run ended", "request"}
    assert events["run queued"]["request_id"]
    wanted = {
        "request_id": asked.headers["x-request-id"],
        "route": "/v1/conferences/{slug}/runs/{run_id}/reviewers/{reviewer}",
        "conference": SLUG,
        "status": 200,
        "level": "info",
    }
    assert any(wanted.items() <= line.items() for line in story)
