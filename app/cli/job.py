"""The files and flags that `assign`, `why-not` and `alternates` share."""

import atexit
import gc
import io
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click
from pydantic import BaseModel, ValidationError

from app.cli.terminal import progress_bar, warn
from app.engine.solution import Algorithm
from app.errors import InputError
from app.formats import Source, read
from app.formats.options import ReadOptions
from app.matching.data.import_report import ImportReport
from app.matching.explanations.inspector import Inspector
from app.matching.merge import assignment_in, merge
from app.matching.options import RunOptions
from app.matching.reports.result import RunResult
from app.matching.snapshot import Snapshot

Options = TypeVar("Options", bound=BaseModel)
Command = Callable[..., None]
Flags = Mapping[str, Any]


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
    click.option(
        "--kind",
        multiple=True,
        metavar="[FILE=]KIND",
        help="What a file holds, where its content does not settle it.",
    ),
    click.option(
        "--column",
        multiple=True,
        metavar="FIELD=HEADING",
        help="The column that holds a field, where it has an unusual name.",
    ),
    click.option("--encoding", metavar="NAME", help="For text files that are not Unicode."),
    click.option(
        "--decimal",
        type=click.Choice(["point", "comma"]),
        help="The decimal mark, where a number such as 1,250 leaves it open.",
    ),
    click.option(
        "--hotcrp-conflict-at",
        type=int,
        help="A HotCRP preference this low or lower is a conflict.  [default: -100]",
    ),
    click.option("--json", "as_json", is_flag=True, help="Print the result as JSON, and no more."),
)


def job_flags(command: Command) -> Command:
    for flag in reversed(_SHARED_FLAGS):
        command = flag(command)
    return command


def options_from(model: type[Options], flags: Flags) -> Options:
    """The flags that are fields of `model`. A bad value is reported under its flag's name."""
    given = {name: flags[name] for name in model.model_fields if flags.get(name) is not None}
    try:
        return model.model_validate(given)
    except ValidationError as error:
        first = error.errors()[0]
        params = click.get_current_context().command.params
        param = next(param for param in params if param.name == first["loc"][0])
        raise click.BadParameter(first["msg"].removeprefix("Value error, "), param=param) from None


@dataclass(frozen=True)
class Job:
    snapshot: Snapshot
    imported: ImportReport
    options: RunOptions

    @staticmethod
    def from_flags(flags: Flags) -> "Job":
        _collect_garbage_rarely()
        options, reading = options_from(RunOptions, flags), options_from(ReadOptions, flags)
        with progress_bar() as progress, ExitStack() as files:
            progress("reading", 0)
            records = read(
                [_source(path, files) for path in dict.fromkeys(flags["files"])], reading
            )
            snapshot, imported = merge(Snapshot(), records)
        warn(imported.warnings)
        published = assignment_in(records)
        if options.reassign and published is None:
            raise InputError("--reassign needs the current assignment as one of the files.")
        if published and not options.reassign:
            warn(["The files hold an assignment. This is a new one; --reassign would amend it."])
        return Job(replace(snapshot, published=published), imported, options)

    def solve(self) -> RunResult:
        with progress_bar() as progress, _without_blas():
            # Imported late, so that help and bad input do not wait for the solver to load.
            progress("loading the solver", 0)
            from app.matching.match import match

            return match(self.snapshot, self.options, progress)

    def inspect(self, result: RunResult) -> Inspector:
        return Inspector(self.snapshot, self.options, result.pairs, result.summary.load)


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


def _source(path: Path, files: ExitStack) -> Source:
    try:
        stream = files.enter_context(path.open("rb"))
        name = click.format_filename(path)
        return Source(name, stream if stream.seekable() else io.BytesIO(stream.read()))
    except OSError as error:
        raise InputError(
            f"{click.format_filename(path)} cannot be read: {error.strerror}."
        ) from None
