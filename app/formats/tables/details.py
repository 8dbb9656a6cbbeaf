"""Tables with a row for each author or topic, and so several rows for one paper or reviewer."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial

from app.formats.faults import counted, some_of
from app.formats.people.authors import author_key
from app.formats.reading.draft import Place
from app.formats.tables.cells import clean_id
from app.formats.tables.rosters import topic_name
from app.formats.tables.table import Row, Table


def grouped(
    table: Table, field: str, resolve: Callable[[str], str], detail: Callable[[Row], str]
) -> list[tuple[Place, str, tuple[str, ...]]]:
    """For each id in a column: where it first stands, and the details in all its rows."""
    places: dict[str, Place] = {}
    details: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for row in table.rows():
        place = row.place(field)
        with table.draft.at(place):
            id_ = resolve(row[field])
            places.setdefault(id_, place)
            details[id_][detail(row)] = None
    return [(place, id_, tuple(filter(None, details[id_]))) for id_, place in places.items()]


def topic_in(row: Row) -> str:
    return topic_name(row["topic"])


def read_paper_topics(table: Table) -> None:
    _describe_papers(table, "topics", topic_in)


def read_authors(table: Table) -> None:
    _describe_papers(
        table, "authors", lambda row: author_key(row["email"], clean_id(row["person"]))
    )


def _describe_papers(table: Table, field: str, detail: Callable[[Row], str]) -> None:
    draft = table.draft
    resolve = partial(draft.resolve, draft.papers)
    strangers = [
        id_
        for place, id_, details in grouped(table, "paper", resolve, detail)
        if not draft.describe(draft.papers, place, id_, **{field: details})
    ]
    warn_of_strangers(table, "paper", strangers)


def warn_of_strangers(table: Table, noun: str, ids: list[str]) -> None:
    """No error: exports keep the topics of people who have left the committee."""
    if ids:
        table.draft.warn(
            f"{table.name}: the rows of {counted(len(ids), noun)} not on the list of {noun}s were "
            f"ignored: {some_of(ids)}."
        )
