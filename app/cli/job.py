"""The files and flags that `assign`, `why-not` and `alternates` share."""

import atexit
import gc
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click
from pydantic import BaseModel

from app.cli.reading import READING_FLAGS
from app.cli.terminal import progress_bar, warn
from app.engine.solution import Algorithm
from app.errors import OptionError
from app.formats.options import ReadOptions
from app.matching.options import RunOptions
from fairchair import Job, Result
from fairchair.options import validated

Options = TypeVar("Options", bound=BaseModel)
Command = Callable[..., None]
Given = Mapping[str, Any]


def _as_mapping(ctx: click.Context, param: click.Parameter, given: Sequence[str]) -> dict[str, str]:
    parts = [entry.rpartition("=") for entry in given]
    if not all(name.strip() for name, _, _ in parts):
        raise click.BadParameter(f"must be {param.metavar}")
    return {name.strip(): value for name, _, value in parts}


_SHARED_FLAGS = (
    click.argument(
        "files", nargs=-1, required=True, type=click.Path(True, dir_okay=False, path_type=Path)
    ),
    click.option(
        "--algorithm",
        type=click.Choice([algorithm.value for algorithm in Algorithm], case_sensitive=False),
        help="[default: um-crr]",
    ),
    click.option("--reviews", metavar="N|N-M", help="Reviews for each paper.  [default: 3]"),
    click.option(
        "--load",
        metavar="N|N-M",
        help="Papers for each reviewer.  [default: the most even range that is feasible]",
    ),
    click.option(
        "--ranks",
        type=click.Choice(["level", "personal"], case_sensitive=False),
        help="personal closes up the bid levels that a reviewer did not use.  [default: level]",
    ),
    click.option("--repair/--no-repair", default=True, help="Envy repair.  [default: on]"),
    click.option(
        "--max-welfare-loss",
        metavar="SHARE",
        help="Welfare that may be given up for fairness, as 0.01 or 1%.  [default: 0]",
    ),
    click.option(
        "--role",
        "roles",
        multiple=True,
        metavar="ROLE",
        help='Assign only reviewers of this role. Repeat it for one pool, or give "all".',
    ),
    click.option(
        "--track", "tracks", multiple=True, metavar="TRACK", help="Assign only this track's papers."
    ),
    click.option(
        "--role-load",
        "role_loads",
        multiple=True,
        metavar="ROLE=N-M",
        callback=_as_mapping,
        help="Papers for each reviewer of a role.",
    ),
    click.option(
        "--weight",
        "weights",
        multiple=True,
        metavar="SIGNAL=WEIGHT",
        callback=_as_mapping,
        help="The weight of bids, topics or a named affinity score.",
    ),
    click.option(
        "--reassign",
        is_flag=True,
        help="Start from the assignment among the files, and change as few pairs as possible.",
    ),
    click.option("--seed", type=int, help="Seeds the repair.  [default: 0]"),
    click.option(
        "--time-limit", metavar="SECONDS", help="For the egal and nash searches.  [default: 60]"
    ),
    *READING_FLAGS,
    click.option("--json", "as_json", is_flag=True, help="Print the result as JSON, and no more."),
)


def job_flags(command: Command) -> Command:
    for flag in reversed(_SHARED_FLAGS):
        command = flag(command)
    return command


def options_from(model: type[Options], flags: Given) -> Options:
    """The flags that are fields of `model`. A bad value is reported under its flag's name."""
    try:
        return validated(model, flags)
    except OptionError as error:
        params = click.get_current_context().command.params
        param = next((param for param in params if param.name == error.option), None)
        raise click.BadParameter(error.reason, param=param) from None


def read_job(flags: Given) -> Job:
    """Read the files that the command names, and print the warnings."""
    _collect_garbage_rarely()
    options: dict[str, object] = {}
    for model in (RunOptions, ReadOptions):
        options_from(model, flags)
        options |= {name: flags.get(name) for name in model.model_fields}
    with progress_bar() as progress:
        progress("reading", 0)
        job = Job.read(flags["files"], options)
    warn(job.warnings)
    return job


def solve(job: Job) -> Result:
    """Solve it, under a progress bar."""
    with progress_bar() as progress, _without_blas():
        progress("loading the solver", 0)
        return job.solve(progress)


def _collect_garbage_rarely() -> None:
    """Nearly every object lives to the end, and sifting them takes a fifth of a small run."""
    click.get_current_context().call_on_close(partial(gc.set_threshold, *gc.get_threshold()))
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


@contextmanager
def _without_blas() -> Iterator[None]:
    """Where SciPy is installed, numba loads its linear algebra, which no kernel of ours uses."""
    if "scipy" in sys.modules:
        yield
        return
    sys.modules["scipy"] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        del sys.modules["scipy"]
