"""`fairchair hotcrp pull` and `push`."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import click

from app.cli import sites
from app.cli.terminal import exiting_on_errors, say, warn
from app.hotcrp.client import Site
from app.hotcrp.uploads import amendment_in
from app.matching.merge import reviews_in
from app.sites.site import Amendment


def _site_flags(command: sites.Command) -> sites.Command:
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
@sites.out_flag("hotcrp")
@click.option("--search", default="", help="Only papers that match this HotCRP search.")
def pull(site: str, token: str, out: Path, search: str) -> None:
    """Download the papers, PC, preferences, conflicts and reviews of SITE."""
    with (
        exiting_on_errors(),
        sites.reporting() as report,
        closing(Site(site, token, search=search, report=report)) as client,
    ):
        names = sites.save_download(client, out)
    say(f"Saved {', '.join(names)} in {out}.")
    say(f"Next: fairchair assign {out / '*'} --format hotcrp --out upload.csv")


@hotcrp.command()
@_site_flags
@click.argument("file", type=click.File("rb"))
@sites.pulled_flag("hotcrp")
@click.option("--confirm", is_flag=True, help="Save the assignment. Without it, only check.")
def push(site: str, token: str, file: BinaryIO, pulled: Path | None, confirm: bool) -> None:
    """Check FILE, which `assign --format hotcrp` wrote, against SITE, and save it if confirmed."""
    with exiting_on_errors():
        amendment = _with_basis(amendment_in(file.name, file.read()), pulled)
        with sites.reporting() as report, closing(Site(site, token, report=report)) as client:
            pushed = client.push(amendment, confirm=confirm)
        sites.tell_of(pushed, "HotCRP")


def _with_basis(amendment: Amendment, pulled: Path | None) -> Amendment:
    if pulled is None:
        warn(["Without --pulled, changes on the site are noticed only in the file's own pairs."])
        return amendment
    records = sites.read_paths([pulled / "papers.json", pulled / "assignments.csv"])
    basis = {
        (email.casefold(), paper): state
        for (email, paper), state in (reviews_in(records) or {}).items()
    }
    return replace(amendment, basis=basis, papers={paper.id for paper in records.papers})
