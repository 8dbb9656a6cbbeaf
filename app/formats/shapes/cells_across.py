"""What grids, forms and wide tables share: one party in each row, and pairs in its cells."""

import re
from array import array
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from app.formats.limits import MAX_ROWS, check_size
from app.formats.shapes.orientation import OTHER
from app.formats.tables.author_columns import AuthorColumns
from app.formats.tables.cells import Texts, TextsBuilder, Values, ValuesBuilder
from app.formats.tables.pairs import PairRows
from app.formats.tables.rosters import Fields, paper_fields, reviewer_fields
from app.formats.tables.table import Scan, Table

NUMBER_AND_TITLE = re.compile(
    r"(?:(?i:paper|submission) ?)?#?([A-Za-z]{0,5}-?\d+)(?:[:.)]| [-\u2013])\s*(.+)", re.DOTALL
)


def side_down(table: Table) -> str:
    """Whether each row is a "paper" or a "reviewer"."""
    return "paper" if "paper" in table else "reviewer"


def listed_papers(table: Table, headings: Mapping[int, str]) -> dict[int, str]:
    """The headings, with "1: Owls" as "1" where a list of papers has that number."""
    papers, labels = table.draft.papers, dict(headings)
    for at, heading in headings.items():
        parts = "reviewer" in table and NUMBER_AND_TITLE.fullmatch(heading)
        if parts and parts[1] in papers and not papers.knows(heading):
            labels[at] = parts[1]
    return labels


@dataclass(frozen=True)
class Crossing:
    """The filled cells of a grid: their pairs, and what they hold."""

    pairs: PairRows
    values: Values

    @staticmethod
    def of(table: Table, labels: Mapping[int, str], meaning: str) -> "Crossing":
        """`labels` has the paper, or the reviewer, of each column of the grid."""
        down = side_down(table)
        table.meanings |= dict.fromkeys(labels, meaning)
        sides, values = TextsBuilder(), ValuesBuilder(table.draft.options.decimal)
        rows, places = array("i"), array("i")
        for row in table.rows():
            cells = [row.cells[at].strip() for at in labels]
            filled = [place for place, cell in enumerate(cells) if cell]
            # Someone with no bid at all still exists.
            sides.numbering.setdefault(row[down], len(sides.numbering))
            sides.add([row[down]] * len(filled))
            values.add([cells[place] for place in filled])
            rows.extend([row.number] * len(filled))
            places.extend(filled)
            check_size(table.name, len(rows), MAX_ROWS, "bids")
        across = Texts(list(labels.values()), np.frombuffer(places, np.int32))
        scan = Scan(np.frombuffer(rows, np.int32), {down: sides.build(), OTHER[down]: across}, {})
        return Crossing(PairRows(table, scan), table.built(values, rows, None))


def describe_rows(table: Table) -> None:
    """Takes titles, names and other details from the columns that the table has for them."""
    draft, down = table.draft, side_down(table)
    authors = AuthorColumns(table) if down == "paper" else None
    if len(table.columns) == 1 and not authors:
        return
    for row in table.rows():
        if draft.faults:
            return
        if down == "paper":
            id_ = draft.resolve(draft.papers, row[down])
            fields = _filled(paper_fields(row, authors) or {})
            draft.describe(draft.papers, row.place(), id_, **fields)
        else:
            id_ = draft.resolve(draft.reviewers, row[down])
            draft.describe(draft.reviewers, row.place(), id_, **_filled(reviewer_fields(row, id_)))


def _filled(fields: Fields) -> Fields:
    return {name: it for name, it in fields.items() if name != "id" and it not in (None, (), {})}
