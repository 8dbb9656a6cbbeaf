"""A grid of bids, with a row for each reviewer and a column for each paper, or the reverse."""

import re
from array import array
from collections.abc import Sequence

import numpy as np

from app.formats.containers.sheets import Cells, Sheet
from app.formats.faults import set_option, some_of
from app.formats.limits import MAX_ROWS, check_size
from app.formats.reading.draft import Draft
from app.formats.scales import CONFLICT_WORDS, USUAL_SCALES, fold
from app.formats.systems import plain
from app.formats.tables.cells import Texts, TextsBuilder, ValuesBuilder, is_account, parse_number
from app.formats.tables.layout import Header, Layout
from app.formats.tables.pairs import PairRows
from app.formats.tables.table import TOTALS, Scan, Table

CORNERS = {"reviewer": plain.ANY_REVIEWER, "paper": plain.PAPER}
# Columns that describe a row's reviewer or paper, and are not part of the grid.
ASIDES = {"name": plain.NAME, "email": plain.EMAIL, "title": plain.TITLE, **plain.NAMES}
CORNER_SPLIT = re.compile(r"s?\s*[/\\]|s? x |s$", re.IGNORECASE)
TITLE_ROWS = 10


def find_grid(sheet: Sheet, draft: Draft, rows_are: str | None = None) -> Table | None:
    """The grid in a sheet, if it is one. Given what its `rows_are`, less evidence is needed."""
    for at, (number, cells) in enumerate(sheet.head[:TITLE_ROWS]):
        body = [row + [""] * (len(cells) - len(row)) for _, row in sheet.head[at + 1 :]]
        columns = _corner(cells, body, draft, rows_are)
        if columns and sum(map(bool, cells)) > 1:
            table = Table(sheet, draft, columns, len(cells), cells, number)
            if rows_are or _looks_like_grid(table, body):
                return table
    return None


def _corner(
    cells: Cells, body: Sequence[Cells], draft: Draft, rows_are: str | None
) -> dict[str, int] | None:
    """The column that labels the rows, under the field that it holds, and any asides."""
    header = Header([CORNER_SPLIT.split(cell[:100])[0] for cell in cells], draft.options.headings)
    asides = Header(cells, {}).columns(ASIDES)
    named = header.columns(CORNERS)
    if rows_are in named:
        return asides | {rows_are: named[rows_are]}
    if named and not rows_are:
        field = "paper" if "paper" in named else "reviewer"
        return asides | {field: named[field]}
    first = next((at for at in range(len(cells)) if any(row[at] for row in body)), None)
    if first is None or (cells[first] and not rows_are):
        return None
    labels = [row[first] for row in body]
    across = _personal(cells[first + 1 :]) > _personal(labels)
    return asides | {rows_are or ("paper" if across else "reviewer"): first}


def _personal(labels: Sequence[str]) -> float:
    """How much labels look like people's: names have no digits, as most papers' ids do."""
    filled = [label for label in labels if label]
    return sum(is_account(x) or not _has_digit(x) for x in filled) / max(len(filled), 1)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _is_bid(cell: str, draft: Draft) -> bool:
    if parse_number(cell) is not None or fold(cell) in CONFLICT_WORDS:
        return True
    return any(scale.level_of(cell) is not None for scale in (*USUAL_SCALES, draft.known.scale))


def _looks_like_grid(table: Table, body: Sequence[Cells]) -> bool:
    others = table.other_headings()
    fields = plain.PAPER_DETAILS if "paper" in table else plain.REVIEWER_DETAILS
    if Header(list(others.values()), {}).columns({**fields, **CORNERS, "bid": plain.BID}):
        return False
    if any(not _has_digit(text) and _is_bid(text, table.draft) for text in others.values()):
        return False
    if _has_ids_on_top(table):
        return True
    cells = [row[at] for row in body for at in list(others)[:50] if row[at]]
    if len(others) < 2 or 2 * sum(_is_bid(cell, table.draft) for cell in cells) <= len(cells):
        return False
    # A roster may well have a few columns of numbers, or of yes and no, beside its names.
    only_for_bids = {fold(cell) for cell in cells} & {"maybe", *CONFLICT_WORDS}
    return len(table.columns) == 1 or len(others) > 3 or bool(only_for_bids)


def _has_ids_on_top(table: Table) -> bool:
    headings = table.other_headings().values()
    like_ids = sum(map(_is_id, headings))
    return like_ids > 1 and 2 * like_ids > len(headings)


def _is_id(heading: str) -> bool:
    return _has_digit(heading) or is_account(heading)


def _grid_columns(table: Table) -> dict[int, str]:
    """Leaves out totals, and remarks: columns with no id above them and no bid in them."""
    body = [cells for number, cells in table.sheet.head if number > table.header_row]

    def has_bids(at: int) -> bool | None:
        cells = [row[at] for row in body if at < len(row) and row[at]]
        return any(_is_bid(cell, table.draft) for cell in cells) if cells else None

    def is_remark(at: int, heading: str) -> bool:
        return heading in TOTALS or (not _is_id(heading) and has_bids(at) is False)

    # Bids under a blank heading stay in, to be reported.
    unheaded = (at for at, heading in enumerate(table.header) if not heading and has_bids(at))
    others = table.other_headings() | {
        at: "" for at in unheaded if at not in table.columns.values()
    }
    remarks = {at: heading for at, heading in others.items() if is_remark(at, heading)}
    if len(remarks) == len(others):
        return others
    if remarks:
        table.draft.warn(f"{table.name}: no bids were read from {some_of(remarks.values())}.")
    return {at: heading for at, heading in others.items() if at not in remarks}


def read_grid(table: Table) -> None:
    down, across = ("paper", "reviewer") if "paper" in table else ("reviewer", "paper")
    headings = _grid_columns(table)
    labels, bids = TextsBuilder(), ValuesBuilder(table.draft.options.decimal)
    rows, places = array("i"), array("i")
    for row in table.rows():
        cells = [row.cells[at].strip() for at in headings]
        filled = [place for place, cell in enumerate(cells) if cell]
        # Someone with no bid at all still exists.
        labels.numbering.setdefault(row[down], len(labels.numbering))
        labels.add([row[down]] * len(filled))
        bids.add([cells[place] for place in filled])
        rows.extend([row.number] * len(filled))
        places.extend(filled)
        check_size(table.name, len(rows), MAX_ROWS, "bids")
    if not table.heading(down):
        other = BY_REVIEWER if down == "paper" else BY_PAPER
        table.draft.warn(
            f"{table.name} was read with a {down} in each row. "
            f"If its rows are {across}s, {set_option('kind', other.kind)}."
        )
    elif not _has_ids_on_top(table):
        table.draft.warn(
            f"{table.name} was read as a grid of bids, with the {across}s "
            f"{some_of(headings.values(), 3)}. "
            f"If it only lists {down}s, {set_option('kind', down + 's')}."
        )
    texts = {
        down: labels.build(),
        across: Texts(list(headings.values()), np.frombuffer(places, np.int32)),
    }
    pairs = PairRows(table, Scan(np.frombuffer(rows, np.int32), texts, {}))
    pairs.add_bids(table.built(bids, rows, None))
    if asides := [field for field in ("name", "email", "title") if field in table]:
        _describe_rows(table, down, asides)


def _describe_rows(table: Table, down: str, asides: list[str]) -> None:
    draft = table.draft
    for row in table.rows():
        if draft.faults:
            return
        if down == "paper" and row["title"]:
            id_ = draft.resolve(draft.papers, row[down])
            draft.describe(draft.papers, row.place(), id_, title=row["title"])
        elif down == "reviewer":
            details = {field: row[field] for field in asides if field != "title" and row[field]}
            id_ = draft.resolve(draft.reviewers, row[down])
            draft.describe(draft.reviewers, row.place(), id_, **details)


BY_REVIEWER = Layout("grid", "Grid of bids, a reviewer in each row", read_grid, {})
BY_PAPER = Layout("grid-by-paper", "Grid of bids, a paper in each row", read_grid, {})
