import pytest
from fastapi.testclient import TestClient

from app.conferences import service
from tests.support.clients import C, ok, refused

NEW = {"slug": "new", "name": "New"}


def test_an_unknown_address(client):
    assert refused(client.get("/v1/nothing"), 404) == {
        "type": "about:blank",
        "title": "Not Found",
        "status": 404,
        "code": "not-found",
        "detail": "There is nothing at this address.",
        "faults": [],
    }


def test_a_wrong_method_lists_the_right_ones(client):
    response = client.put(f"{C}/bids")
    assert refused(response, 405)["code"] == "method-not-allowed"
    assert response.headers["allow"] == "DELETE, GET, POST"


def test_every_invalid_field_is_named(client):
    problem = refused(client.post("/v1/conferences", json={"slug": "a b", "nmae": "A"}), 422)
    assert {fault["column"] for fault in problem["faults"]} == {"slug", "name", "nmae"}


def test_a_bug_shows_nothing_of_itself(app, client, conference, monkeypatch):
    monkeypatch.setattr(service, "describe", lambda *_: {}["confidential"])
    lenient = TestClient(app, headers=client.headers, raise_server_exceptions=False)
    assert "confidential" not in str(refused(lenient.get(C), 500))


def test_a_commit_that_fails_is_not_answered_with_success(client, database, monkeypatch):
    def lose_the_connection(connection):
        connection.rollback()
        raise database.engine.dialect.loaded_dbapi.OperationalError("connection lost")

    monkeypatch.setattr(database.engine.dialect, "do_commit", lose_the_connection)
    assert refused(client.post("/v1/conferences", json=NEW), 503)["code"] == "unavailable"
    assert ok(client.get("/v1/conferences"))["total"] == 0


@pytest.mark.parametrize("key_id", [0, 2**31, 10**30, "one"])
def test_a_number_that_no_row_can_have(client, key_id):
    refused(client.delete(f"/v1/keys/{key_id}"), 422)
