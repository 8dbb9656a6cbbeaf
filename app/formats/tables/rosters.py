"""Lists of papers and of reviewers, which differ between systems mainly in their headings."""

import re
from collections.abc import Callable, Iterator

from app.formats.faults import counted, quoted
from app.formats.limits import MAX_ENTRIES, check_size
from app.formats.reading.draft import BadIdError, Place
from app.formats.reading.register import E, Register
from app.formats.records import MAX_TEXT_LENGTH, Paper
from app.formats.scales import fold
from app.formats.tables.cells import is_address, parse_number
from app.formats.tables.table import Row, Table

Fields = dict[str, object]

LEFT_OUT = {
    "deleted": "deleted",
    "withdrawn": "withdrawn",
    "desk reject": "desk rejected",
    "desk rejected": "desk rejected",
    "draft": "not submitted",
}
ADDRESS = re.compile(r"""[^\s<>()\[\],;:*"]{1,100}@[\w.-]{1,100}\w""")
NO_LIMIT = frozenset({"", "-", "n/a", "none", "not set"})
SECONDARY_INTEREST = 0.5


def enrol(table: Table, register: Register[E], read_row: Callable[[Row], Fields | None]) -> None:
    """Reads a roster. `read_row` gives an entry's fields, or None to leave the row out."""
    draft = table.draft
    headings = {field: table.heading(field) for field in table.columns}
    listed: dict[str, tuple[int, E]] = {}
    repeats = 0
    for row in table.rows():
        check_size(table.name, len(listed), MAX_ENTRIES, f"{register.noun}s")
        with draft.at(row.place(register.noun)):
            fields = read_row(row)
            if fields and (entry := draft.validated(register, fields, row.place(), headings)):
                number, first = listed.setdefault(entry.id, (row.number, entry))
                repeats += number != row.number and first == entry
                if first != entry:
                    listed[entry.id] = number, _with_more_topics(first, number, entry)
    for _, entry in listed.values():
        register.add(entry, listed=True)
    register.has_roster = True
    if repeats:
        noun = register.noun
        draft.warn(f"{table.name}: {counted(repeats, 'row')} only repeated an earlier {noun}.")


def _with_more_topics(first: E, first_row: int, entry: E) -> E:
    """An id may have a row for each of its topics, but no other difference."""
    if entry.model_copy(update={"topics": first.topics}) != first:
        message = f"Row {first_row} has the id {quoted(entry.id)} too."
        raise BadIdError(message, "Give each its own id, or delete one of the rows.")
    if isinstance(first, Paper):
        return first.model_copy(
            update={"topics": tuple(dict.fromkeys(first.topics + entry.topics))}
        )
    return first.model_copy(update={"topics": first.topics | entry.topics})


def paper_fields(row: Row) -> Fields | None:
    draft = row.table.draft
    id_ = draft.new_id(draft.papers, row["paper"])
    if reason := LEFT_OUT.get(fold(row["status"])):
        draft.records.left_out[id_] = reason
        return None
    fields = {"id": id_, **_texts(row, "title", "track")}
    fields |= numbers(row, "min_reviews", "max_reviews", both="reviews")
    if "topics" in row.table:
        topics = [*_topics(row, "topics"), *_topics(row, "more_topics")]
        fields["topics"] = tuple(dict.fromkeys(topics))
    if "authors" in row.table:
        fields["authors"] = tuple(ADDRESS.findall(row["authors"].lower()))
    return fields


def reviewer_fields(row: Row, id_: str) -> Fields:
    fields = {"id": id_, **_texts(row, "name", "email", "role")}
    if "name" not in row.table and ("given_name" in row.table or "family_name" in row.table):
        fields["name"] = full_name(row["given_name"], row["family_name"])
    if "email" not in row.table and is_address(id_):
        fields["email"] = id_
    fields |= numbers(row, "min_load", "max_load", "share", both="load")
    if "topics" in row.table:
        secondary = dict.fromkeys(_topics(row, "more_topics"), SECONDARY_INTEREST)
        fields["topics"] = secondary | dict.fromkeys(_topics(row, "topics"), 1.0)
    return fields


def read_papers(table: Table) -> None:
    enrol(table, table.draft.papers, paper_fields)


def read_limits(table: Table) -> None:
    """Greatest loads, for some reviewers or all."""
    draft = table.draft
    for row in table.rows():
        with draft.at(row.place("reviewer")):
            id_ = draft.resolve(draft.reviewers, row["reviewer"])
            limit = numbers(row, "max_load")
            draft.describe_listed(draft.reviewers, row.place("reviewer"), id_, **limit)


def account_fields(row: Row) -> Fields:
    """For systems that know people by their email."""
    draft = row.table.draft
    return reviewer_fields(row, draft.resolve(draft.reviewers, row["reviewer"]))


def full_name(given: str, family: str) -> str | None:
    return f"{given} {family}".strip() or None


def topic_name(text: str) -> str:
    """Semicolons stand between topics, so none may stay inside one."""
    return " ".join(text.replace(";", ",").split())


def numbers(row: Row, *names: str, both: str = "") -> Fields:
    """The numbers of those columns that the table has. The column `both` sets the first two."""
    fields: Fields = {}
    if row[both]:
        fields = dict.fromkeys(names[:2], number(row[both], row.table, row.place(both)))
    for name in names:
        if name in row.table and (row[name] or name not in fields):
            fields[name] = number(row[name], row.table, row.place(name))
    return fields


def number(cell: str, table: Table, place: Place) -> float | None:
    if cell.casefold() in NO_LIMIT:
        return None
    value = parse_number(cell.removesuffix("%"), table.draft.options.decimal)
    if value is None:
        table.draft.fault(
            place, f"{quoted(cell)} is not a number.", "Write one, or leave it blank."
        )
    return value / 100 if value and cell.endswith("%") else value


def _texts(row: Row, *names: str) -> Fields:
    return {name: row[name][:MAX_TEXT_LENGTH] or None for name in names if name in row.table}


def _topics(row: Row, field: str) -> Iterator[str]:
    names = map(topic_name, re.split(r"[;\n|]", row[field]))
    return (name for name in names if name not in ("", "<none>"))
