"""`fairchair openreview pull`, `push` and `token`."""

from contextlib import closing
from pathlib import Path
from typing import Any

import click

from app.cli import sites
from app.cli.terminal import exiting_on_errors, say
from app.formats.options import WriteOptions
from app.openreview.api import PUBLIC_API, WEEK, Credentials, OpenReviewApi
from app.openreview.client import VenueSite
from app.openreview.uploads import read_proposal
from app.sites.http import unreported

PROMPTS = {"totp": "Code from your authenticator", "emailOtp": "Code from the email just sent"}


def _account_flags(command: sites.Command) -> sites.Command:
    for name, default, text in (
        ("password", None, "The account's password. Asked for if not given."),
        ("username", None, "A program chair's email. Asked for if not given."),
        ("api", PUBLIC_API, "The address of the API, version 2."),
    ):
        command = click.option(
            f"--{name}",
            envvar=f"FAIRCHAIR_OPENREVIEW_{name.upper()}",
            show_envvar=True,
            default=default,
            show_default=True,
            help=text,
        )(command)
    return command


def _venue_flags(command: sites.Command) -> sites.Command:
    for flag in (
        _account_flags,
        click.option(
            "--token",
            envvar="FAIRCHAIR_OPENREVIEW_TOKEN",
            show_envvar=True,
            help="A program chair's token, in place of the account.",
        ),
        click.option(
            "--label",
            default=WriteOptions().label,
            show_default=True,
            help="The title of the proposed assignment.",
        ),
        click.option(
            "--committee",
            "committees",
            multiple=True,
            metavar="NAME",
            help="Such as Area_Chairs; repeat it for several.  [default: the reviewers, and for "
            "a push those that were pulled]",
        ),
        click.argument("venue"),
    ):
        command = flag(command)
    return command


@click.group()
def openreview() -> None:
    """Fetch bids and scores from an OpenReview venue, and propose an assignment there."""


@openreview.command()
@_venue_flags
@sites.out_flag("openreview")
def pull(
    venue: str, out: Path, api: str, committees: list[str], label: str, **account: Any
) -> None:
    """Download the submissions, committees, edges and assignment of VENUE."""
    credentials = _credentials(**account)
    with exiting_on_errors(), sites.reporting() as report:
        site = VenueSite(api, credentials, venue, committees=committees, label=label, report=report)
        with closing(site):
            names = sites.save_download(site, out, stale="submissions-[0-9]*.json")
    say(f"Saved {', '.join(names)} in {out}.")
    say(f"Next: fairchair assign {out / '*'} --format openreview-edges --out edges.json")


@openreview.command()
@_venue_flags
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@sites.pulled_flag("openreview")
@click.option("--confirm", is_flag=True, help="Save the proposal. Without it, only check.")
def push(
    venue: str,
    file: Path,
    pulled: Path | None,
    confirm: bool,
    api: str,
    committees: list[str],
    label: str,
    **account: Any,
) -> None:
    """Make the whole assignment in FILE a proposal of VENUE, which a chair can deploy there."""
    with exiting_on_errors():
        proposed = read_proposal(file, pulled, label)
        credentials = _credentials(**account)
        with sites.reporting() as report:
            names = committees or proposed.committees
            site = VenueSite(api, credentials, venue, committees=names, label=label, report=report)
            with closing(site):
                pushed = site.push(proposed.amendment, confirm=confirm)
        sites.tell_of(pushed, "OpenReview")
    if confirm:
        say(f'Browse and deploy "{label}" on the venue\'s page of assignments.')


@openreview.command()
@_account_flags
def token(api: str, **account: Any) -> None:
    """Sign in, with a second step if need be, and print a token that lasts a week."""
    credentials = _credentials(None, **account)
    with exiting_on_errors():
        client = OpenReviewApi(api, credentials, unreported)
        with closing(client.http):
            say(client.sign_in(WEEK))


def _credentials(token: str | None, username: str | None, password: str | None) -> Credentials:
    if token:
        return Credentials(token)
    return Credentials(
        username=username or click.prompt("OpenReview email", err=True),
        password=password or click.prompt("OpenReview password", hide_input=True, err=True),
        ask_code=lambda method: str(click.prompt(PROMPTS[method], err=True)),
    )
