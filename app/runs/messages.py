"""What passes between a worker and its solver child."""

from pydantic import BaseModel

from app.matching.options import RunOptions
from app.matching.reports.result import RunResult
from app.matching.reports.schemas import Cause
from app.matching.snapshot import Snapshot


class Verdict(BaseModel):
    """Exactly one of the three."""

    result: RunResult | None = None
    cause: Cause | None = None
    refusal: str = ""


def pack_job(snapshot: bytes, options: RunOptions) -> bytes:
    return options.model_dump_json().encode() + b"\n" + snapshot


def unpack_job(job: bytes) -> tuple[Snapshot, RunOptions]:
    options, _, snapshot = job.partition(b"\n")
    return Snapshot.from_bytes(snapshot), RunOptions.model_validate_json(options)
