"""`fairchair hotcrp pull` and `push`."""

import io
import os
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import BinaryIO

import click

from app.cli.terminal import exiting_on_errors, say, warn
from app.errors import InputError
from app.formats import Source, read
from app.formats.faults import counted
from app.formats.systems.hotcrp import ASSIGNMENTS
from app.hotcrp.client import Site


def _site_flags(command: Callable[..., None]) -> Callable[..., None]:
    token = click.option(
        "--token",
        envvar="FAIRCHAIR_HOTCRP_TOKEN",
        show_envvar=True,
        prompt="HotCRP token",
        hide_input=True,
        help="A chair's token, from Account settings > Developer. Asked for if not given.",
    )
    return click.argument("site")(token(command))


@click.group()
def hotcrp() -> None:
    """Fetch bids from a HotCRP site, and send it the assignment."""


@hotcrp.command()
@_site_flags
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="hotcrp",
    show_default=True,
    help="The folder for the files.",
)
@click.option("--search", default="", help="Only papers that match this HotCRP search.")
def pull(site: str, token: str, out: Path, search: str) -> None:
    """Download the papers, PC, preferences, conflicts and assignments of SITE."""
    with exiting_on_errors(), closing(Site.at(site, token)) as api:
        files = dict(api.downloads(search))
        try:
            out.mkdir(mode=0o700, parents=True, exist_ok=True)
            for name, content in files.items():
                # Bids are confidential.
                with open(out / name, "wb", opener=partial(os.open, mode=0o600)) as file:
                    file.write(content)
        except OSError as error:
            raise InputError(f"{error.filename} cannot be written: {error.strerror}.") from None
    say(f"Saved {', '.join(files)} in {out}.")
    say(f"Next: fairchair assign {out / '*'} --format hotcrp --out upload.csv")


@hotcrp.command()
@_site_flags
@click.argument("file", type=click.File("rb"))
@click.option("--confirm", is_flag=True, help="Save the assignment. Without it, only check.")
def push(site: str, token: str, file: BinaryIO, confirm: bool) -> None:
    """Have SITE check FILE, which `assign --format hotcrp` wrote, and save it if confirmed."""
    with exiting_on_errors(), closing(Site.at(site, token)) as api:
        upload = file.read()
        records = read([Source(file.name, io.BytesIO(upload))])
        if [report.kind for report in records.files] != [ASSIGNMENTS.kind]:
            raise InputError(f"{file.name} is not for HotCRP. Write it with --format hotcrp.")
        answer = api.assign(upload, dry_run=True)
        if confirm:
            answer = api.assign(upload, dry_run=False)
    warn(answer.messages)
    count = answer.assignment_count
    changes = "the assignment" if count is None else counted(count, "change")
    if confirm:
        say(f"HotCRP saved {changes}.")
    else:
        say(f"Dry run: HotCRP would accept {changes}. Nothing is saved until you add --confirm.")
