"""Do the main job on the FairChair at the given address, and check it against published figures."""

import os
import re
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import httpx

BIDS = Path(os.environ["FAIRCHAIR_TEST_DATA"], "preflib", "00039-00000003.cat")
OPTIONS = {"reviews": "3-4", "load": "4-7", "ranks": "personal", "repair": False}
WELFARE = 1901
CONFERENCE = "/v1/conferences/main-job"

client = httpx.Client(
    base_url=sys.argv[1],
    headers={"Authorization": f"Bearer {os.environ['FAIRCHAIR_ADMIN_KEY']}"},
    event_hooks={"response": [httpx.Response.raise_for_status]},
    timeout=120,
    trust_env=False,
)


def wait_for(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 420
    while time.monotonic() < deadline:
        with suppress(httpx.ConnectError):
            if condition():
                return
        time.sleep(0.5)
    raise TimeoutError


wait_for(lambda: client.get("/readyz"))
client.post("/v1/conferences", json={"slug": "main-job", "name": "The main job"})
client.post(f"{CONFERENCE}/imports", files={"files": BIDS.read_bytes()})
address = f"{CONFERENCE}/runs/{client.post(f'{CONFERENCE}/runs', json=OPTIONS).json()['id']}"
wait_for(lambda: client.get(address).json()["finished_at"])

run = client.get(address).json()
assert run["status"] == "succeeded", run
assert run["summary"]["welfare"] == WELFARE, run
rows = client.get(f"{address}/export", params={"format": "csv"}).text.splitlines()[1:]
assert len(rows) == run["summary"]["assignments"]

static_files = set(re.findall(r'"(/static/[^"]+)"', client.get("/sign-in").text))
assert static_files
assert all(client.get(path).content for path in static_files)

print(f"{len(rows)} assignments with welfare {WELFARE}, and {len(static_files)} static files.")
