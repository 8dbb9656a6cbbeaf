"""Import a large conference over HTTP, solve it, and read the result with ten clients at once.

createdb fairchair_bench && python -m benchmarks.http_service postgresql:///fairchair_bench
"""

import random
import secrets
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import click
import httpx
import numpy as np
import psutil

from app.matching.samples.generate import generate, write_csv
from app.matching.snapshot import Snapshot
from app.settings import Settings
from app.web.paging import DEFAULT_LIMIT
from benchmarks.deployment import Deployment, until

CLIENTS = 10
REQUESTS_EACH = 100
PROBE_PAUSE_SECONDS = 0.02


class Figure(NamedTuple):
    work: str
    measured: str
    target: str = ""


class Bench:
    def __init__(self, client: httpx.Client, server: psutil.Process, snapshot: Snapshot) -> None:
        self._client = client
        self._server = server
        self._snapshot = snapshot
        slug = f"bench-{secrets.token_hex(4)}"
        self._at = f"/v1/conferences/{slug}"
        client.post("/v1/conferences", json={"slug": slug, "name": slug}).raise_for_status()

    def importing(self, paths: list[Path]) -> Iterator[Figure]:
        def upload() -> float:
            with ExitStack() as stack:
                files = [("files", stack.enter_context(path.open("rb"))) for path in paths]
                return self._seconds("POST", "/imports", files=files)

        waits, memory = [], []
        with ThreadPoolExecutor(1) as pool:
            uploading = pool.submit(upload)
            while not uploading.done():
                waits.append(self._seconds("GET", ""))
                memory.append(self._server.memory_info().rss)
                time.sleep(PROBE_PAUSE_SECONDS)
        bids = self._call("GET", "").json()["counts"]["bids"]
        if bids != len(self._snapshot.worded_bids):
            raise RuntimeError(f"{bids} bids were stored")
        yield Figure(f"Import {bids:,} bids", f"{uploading.result():.1f} s", "20 s")
        yield Figure("The API's peak memory meanwhile", f"{max(memory) / 1e6:.0f} MB", "500 MB")
        yield Figure("Another request meanwhile", f"{_p95(waits)}, worst {_ms(max(waits))}")
        yield Figure("Import the same files again", f"{upload():.1f} s")

        pair = {"reviewer": self._snapshot.reviewers[0].id, "paper": self._snapshot.papers[0].id}
        changes = ([pair | {"bid": word}] for word in ("yes", "no") * 10)
        upserts = [self._seconds("POST", "/bids", json=change) for change in changes]
        yield Figure("Change one bid", _p95(upserts))

    def reading(self) -> Iterator[Figure]:
        started = time.perf_counter()
        run = f"/runs/{self._call('POST', '/runs', json={'repair': False}).json()['id']}"
        yield Figure("Submit a run, which freezes its input", f"{_since(started):.1f} s")
        until(lambda: self._has_succeeded(run), seconds=1800)
        yield Figure("From submitting to the stored result", f"{_since(started):.1f} s")

        total = self._call("GET", f"{run}/assignments").json()["total"]
        reviewers = self._snapshot.reviewers

        def page(rng: random.Random) -> str:
            return f"{run}/assignments?offset={rng.randrange(0, total, DEFAULT_LIMIT)}"

        def diagnostics(rng: random.Random) -> str:
            return f"{run}/reviewers/{rng.choice(reviewers).id}"

        yield Figure(f"A page of assignments, {CLIENTS} clients", self._crowd(page), "p95 100 ms")
        first = self._seconds("GET", diagnostics(random.Random(0)))
        yield Figure("The first diagnostics, which load the run", f"{first:.1f} s")
        yield Figure(
            f"One reviewer's diagnostics, {CLIENTS} clients", self._crowd(diagnostics), "p95 100 ms"
        )

    def deleting(self) -> Figure:
        return Figure("Delete the conference", f"{self._seconds('DELETE', ''):.1f} s")

    def _crowd(self, choose_path: Callable[[random.Random], str]) -> str:
        """Each client keeps its connection and asks again as soon as it is answered."""

        def ask(client: httpx.Client, rng: random.Random) -> list[float]:
            with client:
                paths = (self._at + choose_path(rng) for _ in range(REQUESTS_EACH))
                return [client.get(p).raise_for_status().elapsed.total_seconds() for p in paths]

        like = self._client
        clients = [
            httpx.Client(base_url=like.base_url, headers=like.headers, timeout=60, trust_env=False)
            for _ in range(CLIENTS)
        ]
        with ThreadPoolExecutor(CLIENTS) as pool:
            answers = pool.map(ask, clients, map(random.Random, range(CLIENTS)))
            return _p95([seconds for each in answers for seconds in each])

    def _has_succeeded(self, run: str) -> bool:
        time.sleep(0.2)
        state = self._call("GET", run).json()
        if state["status"] not in ("queued", "running", "succeeded"):
            raise RuntimeError(f"the run did not succeed: {state}")
        return bool(state["status"] == "succeeded")

    def _call(self, method: str, path: str, **arguments: Any) -> httpx.Response:
        return self._client.request(method, self._at + path, **arguments).raise_for_status()

    def _seconds(self, method: str, path: str, **arguments: Any) -> float:
        return self._call(method, path, **arguments).elapsed.total_seconds()


def _since(started: float) -> float:
    return time.perf_counter() - started


def _ms(seconds: float) -> str:
    return f"{seconds * 1000:,.0f} ms"


def _p95(seconds: list[float]) -> str:
    return f"p95 {_ms(float(np.percentile(seconds, 95)))}"


def _print(figure: Figure) -> None:
    print(f"| {' | '.join(figure)} |", flush=True)


@click.command()
@click.argument("database_url")
@click.option("--size", default=25_000, show_default=True, help="Papers, and reviewers too.")
@click.option("--solve/--no-solve", default=True, help="Go on to a run and its result.")
def main(database_url: str, size: int, solve: bool) -> None:
    """Start `fairchair serve` on DATABASE_URL, and time a conference from import to deletion."""
    snapshot = generate(size, size)
    settings = Settings(database_url=database_url, broker_url=None, admin_key=secrets.token_hex())
    with TemporaryDirectory() as name, closing(Deployment(settings, Path(name))) as deployment:
        paths = write_csv(snapshot, Path(name))
        bench = Bench(deployment.client, deployment.serve(), snapshot)
        print(f"| {size:,} papers and reviewers | Measured | Target |\n|---|---|---|")
        try:
            for figure in bench.importing(paths):
                _print(figure)
            for figure in bench.reading() if solve else ():
                _print(figure)
        finally:
            _print(bench.deleting())


if __name__ == "__main__":
    main()
