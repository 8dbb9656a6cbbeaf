"""The `fairchair` command."""

from importlib import import_module

import click

from app import __version__

# Imported on demand, so that `assign` does not wait for the web and database stacks to load.
COMMANDS = {
    "assign": "app.cli.assign:assign",
    "price": "app.cli.price:price",
    "why": "app.cli.explain:why",
    "why-not": "app.cli.explain:why_not",
    "alternates": "app.cli.explain:alternates",
    "fix": "app.cli.explain:fix",
    "conflicts": "app.cli.conflicts:conflicts",
    "hotcrp": "app.cli.hotcrp:hotcrp",
    "openreview": "app.cli.openreview:openreview",
    "affinity": "app.cli.affinity:affinity",
    "serve": "app.cli.serve:serve",
    "worker": "app.cli.workers:worker",
    "scheduler": "app.cli.workers:scheduler",
    "migrate": "app.cli.migrate:migrate",
    "export": "app.cli.archive:export",
    "restore": "app.cli.archive:restore",
    "compile": "app.cli.compile:compile_solver",
}


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, name = COMMANDS[cmd_name].split(":")
        command: click.Command = getattr(import_module(module), name)
        return command


@click.group(cls=LazyGroup)
@click.version_option(__version__, prog_name="fairchair")
def main() -> None:
    """Assign reviewers to papers, optimally and with as little envy as possible."""
