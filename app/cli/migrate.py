"""`fairchair migrate`."""

import click

import migrations
from app.cli.startup import started


@click.command()
def migrate() -> None:
    """Create the database's tables, or bring them up to date. It is safe to repeat."""
    with started(migrate=True):
        click.echo(f"The database is up to date, at schema {migrations.known_revisions()[0]}.")
