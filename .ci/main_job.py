"""Do the main job on the FairChair at the given address, and check it against published figures."""

import os
import re
import sys
import time
from collections.abc import Callable
from contextlib import suppress

import httpx

import fairchair

# The worked example of Aziz, Huang, Mattei and Segal-Halevi, arXiv 1908.00161.
VALUES = [[6, 5, 4, 3, 2, 1]] * 3 + [[2, 6, 5, 4, 3, 1]]
BIDS = "reviewer,paper,bid\n" + "".join(
    f"{reviewer},{paper},{value}\n"
    for reviewer, row in enumerate(VALUES, 1)
    for paper, value in enumerate(row, 1)
)
OPTIONS = {"reviews": 2, "load": 3}
WELFARE = 45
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
client.post(f"{CONFERENCE}/imports", files={"files": BIDS.encode()})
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

assert client.get("/openapi.json").json()["info"]["version"] == fairchair.__version__

print(f"{len(rows)} assignments with welfare {WELFARE}, and {len(static_files)} static files.")
