"""What the commands that pull from a conference system and push to it share."""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from app.cli.terminal import progress_bar, say, warn
from app.errors import Fault, InputError
from app.formats import Source, read
from app.formats.faults import counted
from app.formats.records import Records
from app.sites.amendments import MOST_LISTED, described
from app.sites.errors import SiteError
from app.sites.http import StageReport
from app.sites.site import ConferenceSite, Pushed

Command = Callable[..., None]

FOLDER = click.Path(file_okay=False, path_type=Path)


def out_flag(default: str) -> Callable[[Command], Command]:
    return click.option(
        "--out", type=FOLDER, default=default, show_default=True, help="The folder for the files."
    )


def pulled_flag(default: str) -> Callable[[Command], Command]:
    def if_there(_: click.Context, __: click.Parameter, folder: Path | None) -> Path | None:
        return folder or (Path(default) if Path(default, "assignments.csv").exists() else None)

    return click.option(
        "--pulled",
        type=click.Path(exists=True, file_okay=False, path_type=Path),
        callback=if_there,
        help="The folder of the pull that FILE was made from. The push stops if the site's "
        f"assignment has changed since.  [default: {default}, if it is there]",
    )


@contextmanager
def reporting() -> Iterator[StageReport]:
    """A progress bar. A log is told only of waits, which may be long."""
    with progress_bar() as show:
        last = ""

        def report(stage: str, done: float) -> None:
            nonlocal last
            if stage != last and stage.startswith("waiting"):
                say(f"{stage[0].upper()}{stage[1:]}.", err=True)
            last = stage
            show(stage, done)

        yield report


def save_download(site: ConferenceSite, out: Path, stale: str | None = None) -> list[str]:
    """Saves all of it or nothing, in place of any files that match `stale`. Returns the names."""
    try:
        with TemporaryDirectory() as scratch:
            downloaded = site.download(Path(scratch))
            out.mkdir(mode=0o700, parents=True, exist_ok=True)
            for path in out.glob(stale) if stale else ():
                path.unlink()
            for path in downloaded.files:
                # Bids are confidential.
                private = partial(os.open, mode=0o600)
                with path.open("rb") as source, open(out / path.name, "wb", opener=private) as copy:
                    shutil.copyfileobj(source, copy)
    except OSError as error:
        raise InputError(f"{error.filename} cannot be written: {error.strerror}.") from None
    warn(downloaded.warnings)
    return [path.name for path in downloaded.files]


def read_paths(paths: Iterable[Path]) -> Records:
    try:
        with ExitStack() as files:
            return read([Source(str(path), files.enter_context(path.open("rb"))) for path in paths])
    except OSError as error:
        raise InputError(f"{error.filename} cannot be read: {error.strerror}.") from None


def tell_of(pushed: Pushed, system: str) -> None:
    """Lists the changes. Raises SiteError if the site is not as they should have left it."""
    for sign, reviews in (("-", pushed.sent.removed), ("+", pushed.sent.added)):
        for pair, state in list(reviews.items())[:MOST_LISTED]:
            say(f"  {sign} {described(pair, state)}")
        if len(reviews) > MOST_LISTED:
            say(f"  {sign} {len(reviews) - MOST_LISTED:,} more")
    warn(pushed.notes)
    changes = counted(len(pushed.sent), "change")
    if pushed.differences:
        raise SiteError(
            f"{system} took {changes}, but now differs from what was expected. Pull again.",
            [Fault(difference) for difference in pushed.differences[:MOST_LISTED]],
        )
    if pushed.held is None:
        say(f"Dry run: {system} would accept {changes}. Nothing is saved until you add --confirm.")
    else:
        say(f"{system} saved {changes}, and was read back: it holds what it should.")
