"""Calling the API as a user would."""

from fastapi.testclient import TestClient

ADMIN_KEY = "fc_an-admin-key-for-the-tests"
SLUG = "conf"
C = f"/v1/conferences/{SLUG}"


def client_for(app, key=None):
    return TestClient(app, headers={"Authorization": f"Bearer {key}"} if key else {})


def ok(response):
    """The JSON of a response that must have succeeded."""
    assert response.is_success, f"{response.status_code}: {response.text}"
    return response.json() if response.content else None


def refused(response, status):
    """The problem document of a response that must have failed with this status."""
    assert response.status_code == status, f"{response.status_code}: {response.text}"
    assert response.headers["content-type"] == "application/problem+json"
    return response.json()


def every(client, url, **params):
    """All the items of a paged list."""
    page = ok(client.get(url, params=params or None))
    items = page["items"]
    while page["next"]:
        page = ok(client.get(page["next"]))
        items += page["items"]
    return items
