"""The one table reader: a sheet whose columns are known, by the row or by the column."""

import dataclasses
from array import array
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from app.formats.containers.sheets import Batch, Cells, Sheet, is_filler
from app.formats.faults import printable, quoted
from app.formats.reading.draft import Draft, Place
from app.formats.records import ConflictSource, Indices
from app.formats.tables.cells import Flags, Texts, TextsBuilder, Values, ValuesBuilder

TOTALS = frozenset({"Total", "TOTAL", "total", "Totals", "Grand Total", "Grand total"})
DECIMAL_REMEDY = 'Use one decimal mark, or set the option "decimal" to comma or point.'


@dataclass(frozen=True, slots=True)
class Row:
    table: "Table"
    number: int
    cells: Cells

    def __getitem__(self, field: str) -> str:
        """The trimmed cell, which is blank if the table has no such column."""
        column = self.table.columns.get(field)
        return "" if column is None else self.cells[column].strip()

    def place(self, field: str | None = None) -> Place:
        return self.table.place(self.number, field)


@dataclass(frozen=True)
class Scan:
    rows: Indices
    texts: dict[str, Texts]
    values: dict[str, Values]

    def only(self, kept: Flags) -> "Scan":
        return Scan(
            self.rows[kept],
            {field: texts.only(kept) for field, texts in self.texts.items()},
            {
                field: Values(v.numbers[kept], v.words.only(kept))
                for field, v in self.values.items()
            },
        )


@dataclass
class Table:
    """`columns` gives each field's position. The data follow the row numbered `header_row`.

    Blank rows, comments, totals and repeats of the header are skipped, unless it is `verbatim`.
    """

    sheet: Sheet
    draft: Draft
    columns: Mapping[str, int]
    width: int
    header: Sequence[str] = ()
    header_row: int = -1
    verbatim: bool = False
    count: int = 0
    conflict_source: ConflictSource = ConflictSource.FILE
    # For the report: what each column was read as, and how many rows were left out and why.
    meanings: dict[int, str] = dataclasses.field(default_factory=dict)
    reasons: dict[int, str] = dataclasses.field(default_factory=dict)
    skipped: Counter[str] = dataclasses.field(default_factory=Counter)
    notes: list[str] = dataclasses.field(default_factory=list)

    @property
    def name(self) -> str:
        return self.sheet.name

    def __contains__(self, field: str) -> bool:
        return field in self.columns

    def heading(self, field: str | None) -> str | None:
        if field is None or field not in self.columns:
            return None
        column = self.columns[field]
        return printable(self.header[column]) if self.header else str(column + 1)

    def place(self, row: int | None = None, field: str | None = None) -> Place:
        return Place(self.name or None, row, self.heading(field))

    def other_headings(self) -> dict[int, str]:
        used = set(self.columns.values())
        return {at: text for at, text in enumerate(self.header) if text and at not in used}

    def rows(self) -> Iterator[Row]:
        for numbers, rows in self._batches():
            for number, cells in zip(numbers, rows, strict=True):
                yield Row(self, number, cells)

    def scan(self, texts: Sequence[str], values: Sequence[str] = ()) -> Scan:
        """Whole columns, of those fields that the table has."""
        as_texts = {field: TextsBuilder() for field in texts if field in self}
        decimal = self.draft.options.decimal
        as_values = {field: ValuesBuilder(decimal) for field in values if field in self}
        builders: list[tuple[str, TextsBuilder | ValuesBuilder]]
        builders = [*as_texts.items(), *as_values.items()]
        row_numbers = array("i")
        for numbers, rows in self._batches():
            row_numbers.extend(numbers)
            columns = list(zip(*rows, strict=True))
            for field, builder in builders:
                builder.add(columns[self.columns[field]])
        return Scan(
            np.frombuffer(row_numbers, np.int32),
            {field: builder.build() for field, builder in as_texts.items()},
            {
                field: self.built(builder, row_numbers, field)
                for field, builder in as_values.items()
            },
        )

    def built(self, builder: ValuesBuilder, rows: Sequence[int], field: str | None) -> Values:
        if doubt := builder.ambiguous():
            message = f"The comma in {quoted(doubt[1])} may mark decimals or thousands."
            self.draft.fault(self.place(rows[doubt[0]], field), message, DECIMAL_REMEDY)
        return builder.build()

    def _batches(self) -> Iterator[Batch]:
        """The rows that hold data, each `width` cells wide."""
        self.count = 0
        suspects = TOTALS | {"-", *self.header[:1]}
        for numbers, rows in self.sheet.batches():
            if numbers[0] <= self.header_row or not self._is_tidy(rows, suspects):
                kept = [row for row in zip(numbers, rows, strict=True) if self._is_data(*row)]
                numbers = [number for number, _ in kept]
                rows = [cells[: self.width] + [""] * (self.width - len(cells)) for _, cells in kept]
            self.count += len(rows)
            if rows:
                yield numbers, rows

    def _is_tidy(self, rows: Sequence[Cells], suspects: frozenset[str]) -> bool:
        """Whether `_is_data` would pass every row as it is, found without a call for each."""
        if set(map(len, rows)) != {self.width}:
            return False
        firsts = [cells[0] for cells in rows]
        # Blanks, spaces and comments sort before "$".
        return min(firsts) >= "$" and suspects.isdisjoint(firsts) and not is_filler(rows[-1])

    def _is_data(self, number: int, cells: Cells) -> bool:
        if number <= self.header_row or self.verbatim:
            return number > self.header_row
        if is_filler(cells):
            return False
        trimmed = [cell.strip() for cell in cells]
        if trimmed == list(self.header):
            return False
        if next(filter(None, trimmed)) in TOTALS:
            self.draft.warn(f"{self.name}: row {number} was skipped as a row of totals.")
            return False
        if self.sheet.delimited and any(trimmed[self.width :]):
            message = f"The row has {len(cells)} cells, but the table has {self.width} columns."
            remedy = "Put quotation marks round any cell that holds the separator."
            self.draft.fault(self.place(number), message, remedy)
            return False
        return True
