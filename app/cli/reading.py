"""The flags that say how files are read, and the account of how they were."""

import click

from app.cli.terminal import say, table
from app.matching.data.import_report import ImportReport
from app.matching.wording import counted

READING_FLAGS = (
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
    click.option(
        "--proposal",
        metavar="TITLE",
        help="OpenReview: the title of the proposed assignment to read.",
    ),
)


def show_files(imported: ImportReport) -> None:
    say("Read", bold=True)
    table(
        [(file.name, file.title, counted(file.rows, "row")) for file in imported.files], numeric=[2]
    )
