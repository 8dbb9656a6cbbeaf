"""Colours that single out some pairs of a table. They may be conflicts, so the chair must say."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from app.formats.containers.colours import Painted, is_forbidding
from app.formats.faults import counted, flag, quoted, some_of
from app.formats.options import IGNORE
from app.formats.reading.draft import Place
from app.formats.records import ConflictSource
from app.formats.scales import CONFLICT_WORDS, fold
from app.formats.tables.cells import Flags, Texts, is_true, parse_number
from app.formats.tables.conflict_columns import add_conflict_lists, party_at
from app.formats.tables.table import Row, Table
from app.formats.vocabulary import mentions_conflict

ALL_COLOURS = ("colours", "colors")
COLOUR_WORDS = re.compile(
    r"\b(?:red|black|gr[ae]y|orange|yellow|green|blue|purple|pink|colou?r|shad|highlight|struck)"
)

# Positions among the cells of a table's body, counted row by row.
Spots = NDArray[np.intp]


def read_colours(table: Table) -> None:
    """Reads those that the chair calls conflicts, and asks about the likeliest of the others."""
    if not table.sheet.colours or not (table.across or table.is_of_pairs):
        return
    meanings = _meanings(table)
    if ignored := [name for name, meaning in meanings.items() if meaning == IGNORE]:
        table.notes.append(f"Ignored, as the options say: {some_of(ignored)}.")
    body = _Body(table, meanings)
    for name, meaning in meanings.items():
        if meaning != IGNORE and name in body.spots:
            table.notes.append(f"A cell with {name} is a conflict.")
            mentions = filter(None, map(body.pair_at, body.spots[name].tolist()))
            add_conflict_lists(table, mentions, ConflictSource.DECLARED, None)
    doubtful = body.most_doubtful()
    for number in _legends(table) if meanings or doubtful else ():
        del table.doubts.lines[number]
    if doubtful:
        _ask(body, doubtful)


def _ask(body: "_Body", name: str) -> None:
    table, spots = body.table, body.open[name]
    row, at = body.cell_at(int(spots[0]))
    table.draft.doubtful_colours[name] += len(spots)
    table.draft.fault(
        Place(table.name, row.number, table.label(at)),
        f"The {name} of {counted(len(spots), 'cell')} may mark conflicts.",
        f"If it does, add {flag('bid_value', f'{name}=conflict')}. "
        f"If not, add {flag('bid_value', f'{name}={IGNORE}')}, or for every other colour too "
        f"{flag('bid_value', f'{ALL_COLOURS[0]}={IGNORE}')}.",
    )


def _meanings(table: Table) -> dict[str, str]:
    """What the chair says of the sheet's colours: "conflict" or "ignored"."""
    draft, names = table.draft, {fold(name): name for name in table.sheet.colours}
    general: dict[str, str] = {}
    particular: dict[str, str] = {}
    for text, value in draft.options.bid_values.items():
        name, meaning = names.get(fold(text)), fold(value)
        if name and (meaning == IGNORE or meaning in CONFLICT_WORDS):
            particular[name] = meaning
        elif fold(text) in ALL_COLOURS and meaning == IGNORE:
            general = dict.fromkeys(names.values(), IGNORE)
        elif name or fold(text) in ALL_COLOURS:
            remedy = f'One colour may be "conflict" or "{IGNORE}", and all together "{IGNORE}".'
            draft.fault(Place(table.name), f"{quoted(text)} cannot mean {quoted(value)}.", remedy)
        else:
            continue
        draft.used_bid_values.add(text)
    return general | particular


def _legends(table: Table) -> list[int]:
    """The rows beside the table that speak of conflicts, and name a colour or show one."""
    if not table.doubts.lines:
        return []
    painted = {row for cells in table.sheet.colours.values() for row in cells.rows}
    rows = table.doubts.lines.items()
    return [number for number, text in rows if number in painted or COLOUR_WORDS.search(fold(text))]


class _Cause:
    """A text for each cell, from which its colour may follow, as in a heat map."""

    def __init__(self, texts: Texts, counted: Flags) -> None:
        self.texts = texts
        self.counts = np.bincount(texts.codes[counted], minlength=len(texts.distinct))
        self.numbers = np.array(list(map(parse_number, texts.distinct)), np.float64)
        numbers = self.numbers[texts.codes[counted]]
        self.ordered = np.sort(numbers[~np.isnan(numbers)])

    def explains(self, spots: Spots, *, among_others: bool) -> bool:
        """Whether these are all the cells with their texts, or in their range of numbers.

        That holds by chance of any text that occurs once, so a lone colour needs more.
        """
        codes = np.unique(self.texts.codes[spots])
        if self.counts[codes].sum() != len(spots):
            return False
        numbers = self.numbers[codes]
        if np.isnan(numbers).any() or 2 * len(codes) <= len(spots):
            return among_others or len(codes) < len(spots)
        start = self.ordered.searchsorted(numbers.min())
        end = self.ordered.searchsorted(numbers.max(), "right")
        is_extreme = len(spots) > 2 and (start == 0 or end == len(self.ordered))
        return bool(end - start == len(spots) and (among_others or is_extreme))


class _Body:
    """The cells that stand for pairs: each one of a grid, and those of each row of a list."""

    def __init__(self, table: Table, meanings: dict[str, str]) -> None:
        self.table, self.meanings = table, meanings
        self.rows = [row for row in table.rows() if row.number not in table.note_rows]
        ignored = {at for at, field in table.chosen.items() if field == IGNORE}
        self.columns = sorted(table.across or set(range(table.width)) - ignored)
        self.width = len(self.columns)
        self.size = len(self.rows) * self.width
        found = {name: self._spots(cells) for name, cells in table.sheet.colours.items()}
        self.spots = {name: spots for name, spots in found.items() if len(spots)}

    @cached_property
    def _lines(self) -> tuple[Spots, Spots]:
        return np.array([row.number for row in self.rows], np.intp), np.array(self.columns, np.intp)

    def _spots(self, cells: Painted) -> Spots:
        numbers, columns = self._lines
        inside = np.isin(cells.rows, numbers) & np.isin(cells.columns, columns)
        spots = numbers.searchsorted(cells.rows) * self.width + columns.searchsorted(cells.columns)
        return np.asarray(spots[inside], np.intp)

    def cell_at(self, spot: int) -> tuple[Row, int]:
        return self.rows[spot // self.width], self.columns[spot % self.width]

    def pair_at(self, spot: int) -> tuple[int, str, str] | None:
        (row, at), table = self.cell_at(spot), self.table
        with table.draft.at(row.place()):
            who, what = (party_at(table, row, at, noun) for noun in ("reviewer", "paper"))
            return (row.number, who, what) if who and what else None
        return None

    @cached_property
    def texts(self) -> Texts:
        return Texts.of([row.cells[at] for row in self.rows for at in self.columns]).mapped(fold)

    @cached_property
    def counted(self) -> Flags:
        """The cells that are not conflicts anyway."""
        table = self.table
        if table.across:
            words = CONFLICT_WORDS | table.draft.options.conflict_words.keys()
            barred = self.texts.where(is_true if table.kind == "conflicts" else words.__contains__)
            if not any(table.across.values()):
                barred |= self.texts.where(lambda text: not text)
        else:
            barred = np.repeat(np.isin(self._lines[0], [*table.rows_of_conflicts()]), self.width)
        for name in self.meanings.keys() & self.spots.keys():
            barred[self.spots[name]] |= self.meanings[name] != IGNORE
        return ~barred

    @cached_property
    def open(self) -> dict[str, Spots]:
        """The counted cells of each colour of which the chair has not spoken."""
        untold = ((name, x) for name, x in self.spots.items() if name not in self.meanings)
        kept = {name: x[self.counted[x]] for name, x in untold}
        return {name: spots for name, spots in kept.items() if len(spots)}

    def most_doubtful(self) -> str | None:
        doubtful = self._in_legend() or list(self._scattered())
        return min(doubtful, key=lambda x: (not is_forbidding(x), len(self.open[x])), default=None)

    def _in_legend(self) -> list[str]:
        """The colours that a cell about conflicts has or adjoins, outside the body, or names."""
        table = self.table
        if not (self.open and table.doubts.lines):
            return []
        rows = {n: cells for n, cells in table.sheet.rows() if n in table.doubts.lines}
        named = {x for n in rows for x in COLOUR_WORDS.findall(fold(table.doubts.lines[n]))}

        def is_shown(cells: Painted) -> bool:
            beside = (rows[n][at : at + 2] for n, at in zip(*cells, strict=True) if n in rows)
            return any(mentions_conflict(text) for texts in beside for text in texts)

        colours = table.sheet.colours
        return [x for x in self.open if x.split()[0] in named or is_shown(colours[x])]

    def _scattered(self) -> Iterator[str]:
        explain = self._explain_grid if self.table.across else self._explain_list
        left = explain() if self.open else {}
        return (name for name, spots in left.items() if len(spots))

    def _explain_grid(self) -> dict[str, Spots]:
        """What is left of each colour without heat maps, and without whole rows and columns."""
        cause, blank = _Cause(self.texts, self.counted), self.texts.where(lambda text: not text)
        shown = self.counted.copy()
        for spots in self.spots.values():
            shown[spots] = False
        is_all_coloured = not shown.any()

        def follows(name: str, spots: Spots, several: bool) -> bool:
            # A cell that is left blank and blacked out is the commonest mark of all.
            may_be_blank = several and is_all_coloured and not is_forbidding(name)
            is_plausible = may_be_blank or not blank[spots].any()
            return is_plausible and cause.explains(spots, among_others=several)

        left, plain = _without_heat_map(self.open, follows), shown.reshape(-1, self.width)
        return {name: self._off_lines(name, spots, plain) for name, spots in left.items()}

    def _off_lines(self, name: str, spots: Spots, plain: Flags) -> Spots:
        """Those outside whole rows and columns. Other colours may lie over part of a line."""
        counted = self.counted.reshape(plain.shape)
        whole = np.zeros(len(spots), np.bool_)
        for axis, lines in ((1, spots // self.width), (0, spots % self.width)):
            own, size = np.bincount(lines)[lines], counted.sum(axis)[lines]
            is_overlaid = (
                (plain.sum(axis)[lines] == 0) & (3 * own >= size) & (not is_forbidding(name))
            )
            whole |= (own > 1) & ((own == size) | is_overlaid)
        return spots[~whole]

    def _explain_list(self) -> dict[str, Spots]:
        """The same for a list. A row is one pair there, so one that is crossed out is kept."""
        counted = self.counted[:: self.width]
        codes = self.texts.codes.reshape(-1, self.width)
        causes = [
            _Cause(Texts(self.texts.distinct, codes[:, place]), counted)
            for place, at in enumerate(self.columns)
            if at in self.table.columns.values()
        ]
        bands = np.arange(len(self.rows), dtype=np.int32) % 2
        causes.append(_Cause(Texts(["even", "odd"], bands), counted))
        filled = self.texts.where(bool).reshape(-1, self.width).sum(axis=1)
        left = {}
        for name, own in self.open.items():
            columns = own % self.width
            is_column = np.bincount(columns)[columns] >= max(counted.sum(), 2)
            spots = own[~is_column & counted[own // self.width]]
            rows, cells = np.unique(spots // self.width, return_counts=True)
            are_whole = (cells >= filled[rows]).all() and not is_forbidding(name)
            if len(rows) and not are_whole:
                left[name] = spots

        def follows(_: str, spots: Spots, several: bool) -> bool:
            rows = np.unique(spots // self.width)
            return any(cause.explains(rows, among_others=several) for cause in causes)

        return _without_heat_map(left, follows)


def _without_heat_map(
    colours: dict[str, Spots], follows: Callable[[str, Spots, bool], bool]
) -> dict[str, Spots]:
    """Those that do not follow from the cells' texts. Several that do vouch for each other."""
    following = {name for name, spots in colours.items() if follows(name, spots, True)}
    if len(following) < 2:
        following = {name for name in following if follows(name, colours[name], False)}
    return {name: spots for name, spots in colours.items() if name not in following}
