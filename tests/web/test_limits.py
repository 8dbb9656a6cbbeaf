import json

import anyio
import pytest

from app.imports.schemas import MAX_ITEMS
from app.settings import MIB
from tests.support.clients import ADMIN_KEY, C, ok, refused

JSON = {"Content-Type": "application/json"}

pytestmark = [
    pytest.mark.settings(max_json_mb=1, max_upload_mb=2),
    pytest.mark.usefixtures("conference"),
]


@pytest.fixture
def backend():
    return "sqlite"


def post_endlessly(app, path, headers):
    """The status that an endless body gets, and how many MiB of it were read."""
    sent, read = [], []
    scope = {
        "type": "http",
        "method": "POST",
        "path": path,
        "raw_path": path.encode(),
        "query_string": b"",
        "headers": [(name.lower().encode(), value.encode()) for name, value in headers.items()],
    }

    async def receive():
        read.append(1)
        return {"type": "http.request", "body": b" " * MIB, "more_body": True}

    async def send(message):
        sent.append(message)

    anyio.run(app, scope, receive, send)
    return sent[0]["status"], len(read)


def test_a_wrong_key_or_role_is_refused_before_the_body_is_read(app, key_for):
    assert post_endlessly(app, f"{C}/bids", JSON) == (401, 0)
    reader = {"Authorization": f"Bearer {key_for('read-only')}"}
    assert post_endlessly(app, f"{C}/imports", reader) == (403, 0)


def test_a_body_is_read_no_further_than_the_limit(app):
    headers = JSON | {"Authorization": f"Bearer {ADMIN_KEY}"}
    assert post_endlessly(app, f"{C}/bids", headers) == (413, 2)
    assert post_endlessly(app, f"{C}/bids", headers | {"Content-Length": "9" * 5000}) == (413, 0)


def test_files_have_their_own_limit(client):
    def upload(mib):
        content = b"reviewer,paper,bid,note\n" + (b"a,1,yes," + b"x" * 1015 + b"\n") * int(
            1024 * mib
        )
        return client.post(f"{C}/imports", files={"files": ("bids.csv", content)})

    ok(upload(1.5))
    assert "larger than 2 MiB" in refused(upload(2.1), 413)["detail"]


@pytest.mark.settings(max_json_mb=8)
def test_too_many_objects_are_refused_unparsed(client):
    response = client.post(f"{C}/bids", content=b"[" + b"{}," * 2_000_000, headers=JSON)
    assert "objects and lists" in refused(response, 413)["detail"]


def test_too_many_items(client):
    body = b"[" + b"0," * MAX_ITEMS + b"0]"
    problem = refused(client.post(f"{C}/bids", content=body, headers=JSON), 422)
    assert f"at most {MAX_ITEMS}" in problem["detail"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b'[{"paper": 1}', "line 1 column 13"),
        (b"[" * 100_000, "nested more than 200"),
        (rb'[{"paper": "a\u0000"}]', "NUL"),
        (rb'[{"paper": "\ud800"}]', "not valid JSON"),
        (b'[{"paper": "\xff"}]', "not valid JSON"),
        (b'[{"paper": 1, "max_reviews": NaN}]', "not valid JSON"),
        (b'[{"paper": ' + b"9" * 5000 + b"}]", "not valid JSON"),
        (b'{"paper": 1}', "list"),
        (b"", "required"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_json_that_cannot_be_used(client, body, cause):
    assert cause in refused(client.post(f"{C}/papers", content=body, headers=JSON), 422)["detail"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_as_editors_and_shells_save_it(client, encoding):
    name = r"Zürich \u0000"
    body = json.dumps({"name": name}, ensure_ascii=False).encode(encoding)
    assert ok(client.patch(C, content=body, headers=JSON))["name"] == name


def test_a_body_that_is_not_declared_as_json(client):
    assert "Content-Type" in refused(client.post(f"{C}/bids", data={"a": "b"}), 415)["detail"]
    assert "/imports" in refused(client.post(f"{C}/bids", files={"files": b"a"}), 415)["detail"]


@pytest.mark.parametrize("address", ["/papers/a%00", "/papers?search=%00"])
def test_nul_in_an_address(client, address):
    assert "NUL" in refused(client.get(C + address), 422)["detail"]
