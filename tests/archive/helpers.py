"""Archives as a user handles them, and all that a user can see of a conference."""

import io
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from tests.support.clients import C, every, ok

SAMPLES = Path(__file__).with_name("samples")

_LISTS = ("papers", "reviewers", "bids", "scores", "conflicts", "pins", "declines")
_LISTS += ("assignment/removals", "affinity/publications")
# The first release has nothing to show for some of these.
_OPTIONAL = ("bidding", "affinity", "draft", "imports/last", "suspected-conflicts/summary")
_PUBLISHED = ("assignment", "assignment/imported", "assignment/diagnostics")


def exported(client, at=C):
    response = client.get(f"{at}/archive")
    assert response.status_code == 200, response.text
    return response.content


def restore(client, archive, **params):
    return client.post("/v1/archives", files={"file": archive}, params=params)


def unzipped(archive):
    with ZipFile(io.BytesIO(archive)) as zip_file:
        return {name: zip_file.read(name) for name in zip_file.namelist()}


def zipped(members, method=ZIP_DEFLATED):
    with ZipFile(stream := io.BytesIO(), "w", method) as zip_file:
        for name, content in members.items():
            zip_file.writestr(name, content)
    return stream.getvalue()


def sample_members(release="1.0.0"):
    folder = SAMPLES / release / "archive"
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def everything(client, at=C):
    """With runs and curves numbered from the oldest, since each server has its own ids."""
    runs = every(client, f"{at}/runs")[::-1]
    run_numbers = {run["id"]: number for number, run in enumerate(runs)}
    curves = list(dict.fromkeys(run["curve_id"] for run in runs))

    def renumbered(row):
        return row | {"id": None, "run_id": run_numbers.get(row["run_id"], row["run_id"])}

    seen = {name: every(client, f"{at}/{name}") for name in _LISTS}
    seen |= {name: ok(client.get(f"{at}/{name}")) for name in ("scale", *_PUBLISHED)}
    seen |= {name: client.get(f"{at}/{name}").json() for name in _OPTIONAL}
    for name in ("bids", "scores"):
        seen[name].sort(key=str)  # Words and numbers, and signals, are listed in any order.
    seen["conference"] = ok(client.get(at)) | {"slug": None}
    seen["assignment"] = renumbered(seen["assignment"])
    seen["history"] = [
        renumbered(row) | {"pairs": every(client, f"{at}/assignment/pairs", version=row["version"])}
        for row in every(client, f"{at}/assignment/history")
    ]
    seen["schedules"] = list(map(renumbered, every(client, f"{at}/schedules")))
    seen["webhooks"] = [(row["url"], row["events"]) for row in every(client, f"{at}/webhooks")]
    seen["runs"] = [
        run | {"id": None, "curve_id": curves.index(run["curve_id"])} | _result(client, at, run)
        for run in runs
    ]
    return seen


def _result(client, at, run):
    if run["status"] != "succeeded":
        return {}
    address = f"{at}/runs/{run['id']}"
    lists = ["assignments", "reviewers", "papers"] + ["changes"] * run["options"]["reassign"]
    result = {name: every(client, f"{address}/{name}") for name in lists}
    result["found"] = every(client, f"{address}/reviewers", search="ÉMILIE")
    if run["options"]["max_probability"]:
        result["chances"] = client.get(f"{address}/probabilities").text
    # This one is worked out from the input that the run froze.
    result["ed"] = ok(client.get(f"{address}/reviewers/ed"))
    return result
