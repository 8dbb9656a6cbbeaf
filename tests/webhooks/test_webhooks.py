"""Webhooks over HTTP, delivered to the test's own receiver."""

import base64
import hmac
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from threading import Event

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from app.db import now
from app.webhooks import delivery, outbox, service
from app.webhooks.delivery import RETRY_DELAYS
from tests.publishing.helpers import BEST, NAMES, edit, fill, publish_pairs, publish_run
from tests.runs.helpers import submit
from tests.support.clients import C, every, ok, refused
from tests.webhooks.receiver import head

pytestmark = pytest.mark.settings(webhook_allowed_networks="127.0.0.1/32")


@pytest.fixture
def hook(client, conference, receiver):
    made = ok(client.post(f"{C}/webhooks", json={"url": receiver.url}))
    return made | {"at": f"{C}/webhooks/{made['id']}"}


@pytest.fixture
def deliver(database, settings, monkeypatch):
    """One round of deliveries. The clock moves on first, by as much as is asked."""
    ahead = [timedelta()]
    monkeypatch.setattr(delivery, "now", lambda: now() + ahead[0])

    def deliver(**later):
        ahead[0] += timedelta(**later)
        delivery.deliver_due(database, settings)

    return deliver


@pytest.fixture
def announce(database, conference):
    def announce():
        with database.write() as session:
            outbox.announce(session, conference, outbox.Event.RUN_FINISHED, {"run_id": 1})

    return announce


def log_of(client, hook, **params):
    return every(client, f"{hook['at']}/deliveries", **params)


def test_a_run_and_its_publishing_arrive_signed(client, hook, receiver, deliver):
    fill(client)
    publication = publish_run(client, **BEST)
    deliver()
    deliver()

    verified = [Webhook(hook["secret"]).verify(it.body, it.headers) for it in receiver.received]
    del publication["note"]
    assert sorted(((each["type"], each["data"]) for each in verified), key=lambda it: it[0]) == [
        ("assignment.published", {"conference": "conf", **publication}),
        (
            "run.finished",
            {"conference": "conf", "run_id": publication["run_id"], "status": "succeeded"},
        ),
    ]
    assert [entry["status"] for entry in log_of(client, hook)] == ["delivered"] * 2


def test_the_signature_is_the_one_specified(hook, receiver, announce, deliver):
    announce()
    deliver()

    [request] = receiver.received
    signed = "{webhook-id}.{webhook-timestamp}.".format_map(request.headers).encode() + request.body
    digest = hmac.digest(base64.b64decode(hook["secret"].removeprefix("whsec_")), signed, "sha256")
    assert request.headers["webhook-signature"] == f"v1,{base64.b64encode(digest).decode()}"
    with pytest.raises(WebhookVerificationError):
        Webhook(hook["secret"]).verify(request.body + b" ", request.headers)


def test_only_wanted_events_are_sent_and_they_name_nobody(client, hook, receiver, deliver):
    ok(client.patch(hook["at"], json={"events": ["assignment.published"]}))
    fill(client)
    publish_pairs(client)
    ok(client.post(f"{submit(client)}/cancel"))
    ok(edit(client, ("lock", "ada", "1")))
    ok(edit(client, ("move", "ada", "2", "ed")))
    deliver()

    sent = [json.loads(request.body)["data"] for request in receiver.received]
    assert sorted(data["version"] for data in sent) == [1, 3]
    assert not {value for data in sent for value in data.values()} & NAMES.keys()


def test_a_change_that_is_rolled_back_sends_nothing(client, hook, database, conference):
    def fail_after_announcing():
        with database.write() as session:
            outbox.announce(session, conference, outbox.Event.RUN_FINISHED, {})
            session.flush()
            raise ConnectionError

    with pytest.raises(ConnectionError):
        fail_after_announcing()
    assert log_of(client, hook) == []


def test_it_backs_off_gives_up_and_can_be_sent_again(client, hook, receiver, announce, deliver):
    receiver.answers = [500] * (len(RETRY_DELAYS) + 1)
    announce()
    deliver()
    for count, delay in enumerate(RETRY_DELAYS, start=1):
        [entry] = log_of(client, hook)
        sent_at = datetime.fromisoformat(entry["attempts"][-1]["sent_at"])
        assert datetime.fromisoformat(entry["next_attempt_at"]) >= sent_at + delay
        if count > 1:
            deliver()
        assert len(receiver.received) == count
        deliver(seconds=delay.total_seconds() * 1.1)

    [entry] = log_of(client, hook, status="failed")
    assert [attempt["status_code"] for attempt in entry["attempts"]] == [500] * 10
    ok(client.post(f"{hook['at']}/deliveries/{entry['id']}/retry"))
    deliver()
    assert len(log_of(client, hook, status="delivered")) == 1
    assert {request.headers["webhook-id"] for request in receiver.received} == {entry["message_id"]}
    assert len({request.body for request in receiver.received}) == 1


def test_retry_after_is_honoured(hook, receiver, announce, deliver):
    receiver.answers = [lambda stream: stream.write(head(429, retry_after=3600))]
    announce()
    deliver()
    deliver(minutes=55)
    assert len(receiver.received) == 1
    deliver(minutes=5)
    assert len(receiver.received) == 2


def test_gone_turns_the_webhook_off(client, hook, receiver, announce, deliver):
    receiver.answers = [410]
    announce()
    deliver()
    announce()

    [entry] = log_of(client, hook)
    assert (entry["status"], ok(client.get(hook["at"]))["enabled"]) == ("failed", False)
    refused(client.post(f"{hook['at']}/deliveries/{entry['id']}/retry"), 409)


def test_a_slow_receiver_holds_up_nothing_and_is_not_sent_to_twice(
    client, hook, receiver, announce, deliver
):
    arrived, released = Event(), Event()

    def slowly(stream):
        arrived.set()
        released.wait(60)
        stream.write(head(204))

    fill(client)
    receiver.answers = [slowly]
    announce()
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(deliver)
        assert arrived.wait(60)
        ok(client.post(f"{submit(client)}/cancel"))
        deliver()
        assert [entry["status"] for entry in log_of(client, hook)] == ["delivered", "pending"]
        ok(client.delete(hook["at"]))
        released.set()
        waiting.result()
    assert len(receiver.received) == 2


def test_a_delivery_whose_sender_died_is_taken_up_again(
    hook, receiver, announce, deliver, monkeypatch
):
    announce()
    with monkeypatch.context() as patch:
        patch.setattr(delivery, "signed_headers", None)
        deliver()
    deliver()
    assert receiver.received == []
    deliver(seconds=delivery.CLAIM_TIME.total_seconds())
    assert len(receiver.received) == 1


def test_one_backlog_does_not_starve_another_webhook(
    client, hook, receiver, announce, deliver, monkeypatch
):
    monkeypatch.setattr(delivery, "MAX_AT_ONCE", 2)
    for _ in range(3):
        announce()
    ok(client.post(f"{C}/webhooks", json={"url": f"{receiver.url}/second"}))
    announce()
    deliver()
    assert sorted(request.path for request in receiver.received) == ["/hook", "/hook/second"]


def test_the_log_forgets_old_deliveries(client, hook, announce, deliver):
    announce()
    deliver()
    announce()
    deliver(days=31)
    assert len(log_of(client, hook)) == 1


def test_the_secret_is_shown_once_and_only_chairs_see_webhooks(client, client_as, hook):
    later = [client.get(hook["at"]), client.get(f"{C}/webhooks"), client.patch(hook["at"], json={})]
    assert all(ok(answer) and hook["secret"] not in answer.text for answer in later)
    refused(client_as("read-only").get(f"{C}/webhooks"), 403)

    ok(client.post("/v1/conferences", json={"slug": "other", "name": "Other"}))
    refused(client.get(f"/v1/conferences/other/webhooks/{hook['id']}/deliveries"), 404)


def test_mistakes_are_refused(client, hook, receiver, monkeypatch):
    host = f"127.0.0.1:{receiver.port}"
    for url in ("", "hook", f"ftp://{host}/", f"http://me:secret@{host}/", receiver.url * 100):
        refused(client.post(f"{C}/webhooks", json={"url": url}), 422)
    refused(client.patch(hook["at"], json={"events": []}), 422)
    monkeypatch.setattr(service, "MAX_WEBHOOKS", 1)
    refused(client.post(f"{C}/webhooks", json={"url": receiver.url}), 409)


@pytest.mark.settings(webhook_allowed_networks="")
def test_by_default_loopback_is_refused_by_number_and_by_name(
    client, conference, receiver, announce, deliver
):
    for host in ("127.0.0.1", "LocalHost", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]"):
        problem = refused(
            client.post(f"{C}/webhooks", json={"url": f"http://{host}:{receiver.port}"}), 422
        )
        assert "FAIRCHAIR_WEBHOOK_ALLOWED_NETWORKS" in problem["detail"]

    made = ok(client.post(f"{C}/webhooks", json={"url": f"http://hooks.test:{receiver.port}"}))
    refused(client.patch(f"{C}/webhooks/{made['id']}", json={"url": receiver.url}), 422)
    announce()
    deliver()
    [entry] = every(client, f"{C}/webhooks/{made['id']}/deliveries")
    assert "not a public address" in entry["attempts"][0]["error"]
    assert receiver.connections == 0
