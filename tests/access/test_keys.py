from sqlalchemy import select

from app.access.tables import ApiKey
from tests.support.clients import C, client_for, every, ok, refused


def test_a_key_works_until_it_is_revoked(app, client, conference):
    response = client.post(f"{C}/keys", json={"role": "chair", "name": "Ada"})
    assert response.headers["cache-control"] == "no-store"
    made = ok(response)
    chair = client_for(app, made["key"])
    assert ok(chair.get("/v1/me")) == {
        "role": "chair",
        "name": "Ada",
        "conference": "conf",
        "reviewer": None,
    }

    ok(client.delete(f"{C}/keys/{made['id']}"))

    refused(chair.get("/v1/me"), 401)
    assert every(client, f"{C}/keys")[0]["revoked_at"].endswith("Z")


def test_the_secret_is_neither_stored_nor_listed(client, database, key_for):
    secret = key_for("chair")
    with database.read() as session:
        stored = session.execute(select(ApiKey.__table__)).one()
    assert secret[10:] not in repr(stored) + client.get(f"{C}/keys").text


def test_a_chair_cannot_make_an_admin(client_as):
    chair = client_as("chair")
    refused(chair.post(f"{C}/keys", json={"role": "admin"}), 422)
    refused(chair.post("/v1/keys", json={"role": "admin"}), 403)


def test_a_chair_cannot_revoke_a_key_from_elsewhere(app, client, client_as):
    admin = ok(client.post("/v1/keys", json={"role": "admin"}))
    refused(client_as("chair").delete(f"{C}/keys/{admin['id']}"), 404)
    assert ok(client_for(app, admin["key"]).get("/v1/me"))["role"] == "admin"


def test_a_reviewers_key_needs_a_reviewer_who_exists(client, conference):
    refused(client.post(f"{C}/keys", json={"role": "reviewer"}), 422)
    problem = refused(client.post(f"{C}/keys", json={"role": "reviewer", "reviewer": "x"}), 422)
    assert 'no reviewer "x"' in problem["detail"]
