import pytest

from tests.support.clients import C, every, ok, refused


def test_create_list_and_rename(client):
    response = client.post("/v1/conferences", json={"slug": "aamas-27", "name": "AAMAS"})
    assert response.status_code == 201
    address = response.headers["location"]
    assert ok(client.get(address)) == response.json()

    ok(client.patch(address, json={"name": "AAMAS 2027"}))

    [listed] = every(client, "/v1/conferences")
    assert (listed["name"], listed["revision"]) == ("AAMAS 2027", 0)
    assert set(listed["counts"].values()) == {0}


def test_a_slug_is_taken_once(client, conference):
    refused(client.post("/v1/conferences", json={"slug": conference.slug, "name": "Again"}), 409)
    assert ok(client.get(C))["name"] == conference.name


@pytest.mark.parametrize("slug", ["", "a/b", "a b", "..", "é", "a\n", "a" * 65])
def test_a_slug_must_fit_in_an_address(client, slug):
    refused(client.post("/v1/conferences", json={"slug": slug, "name": "A"}), 422)
