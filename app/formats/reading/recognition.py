"""Which kind of table a sheet is, by its header."""

from collections import Counter
from collections.abc import Sequence

from app.formats.containers.sheets import Cells, Sheet
from app.formats.faults import UnreadableError, quoted, set_option
from app.formats.reading.draft import Draft
from app.formats.reading.guessing import SheetShape
from app.formats.systems import cmt, easychair, grid, hotcrp, openreview, plain
from app.formats.tables.cells import is_account, parse_number
from app.formats.tables.layout import IGNORED, Header, Layout, heading_key
from app.formats.tables.table import Table

Found = tuple[Layout, Table]

HEADER_ROWS = 20
# The first to fit a header wins, so the more particular come first.
OWN_LAYOUTS = (*plain.PAIR_LAYOUTS, cmt.MARKED_CONFLICTS, *plain.LAST_LAYOUTS)
LAYOUTS = (
    plain.EXPORT_LAYOUT,
    openreview.EDGES,
    *easychair.LAYOUTS,
    *hotcrp.LAYOUTS,
    *cmt.LAYOUTS,
    *OWN_LAYOUTS,
)
GRIDS = {"reviewer": grid.BY_REVIEWER, "paper": grid.BY_PAPER}
ON_REQUEST = (
    *GRIDS.values(),
    *easychair.HEADERLESS,
    *(hotcrp.PAPERS, cmt.BIDS, cmt.CONFLICTS, cmt.ASSIGNMENTS, cmt.SCORES),
    *(*openreview.ON_REQUEST, IGNORED),
)
KINDS = sorted({layout.kind for layout in (*LAYOUTS, *ON_REQUEST)} - {""})
FIELDS = sorted({name for layout in OWN_LAYOUTS for name in (*layout.needs, *layout.may)})


def recognise(sheet: Sheet, draft: Draft) -> Found | None:
    found = _best_header(sheet, draft, LAYOUTS, forced=False)
    may_be_grid = found is None or found[0].kind in ("papers", "reviewers")
    if may_be_grid and (table := grid.find_grid(sheet, draft)):
        return GRIDS["paper" if "paper" in table else "reviewer"], table
    return found


def recognise_as(kind: str, sheet: Sheet, draft: Draft) -> Found:
    if kind == IGNORED.kind:
        return IGNORED, Table(sheet, draft, {}, 0)
    for rows_are, layout in GRIDS.items():
        if kind == layout.kind and (table := grid.find_grid(sheet, draft, rows_are)):
            return layout, table
    layouts = [x for x in (*LAYOUTS, *ON_REQUEST) if x.kind == kind and x.needs and not x.unsure]
    if found := _best_header(sheet, draft, layouts, forced=True):
        return found
    if layouts and layouts[0].headerless:
        return SheetShape(sheet, draft).read_as(layouts[0])
    needs = ", ".join(layouts[-1].needs) if layouts else "ids along the top and down one side"
    remedy = f"Add a header, or {set_option('column', 'FIELD=HEADING')} for each field."
    raise UnreadableError(f"A table of kind {kind} needs {needs}.", remedy, sheet.name)


def _best_header(
    sheet: Sheet, draft: Draft, layouts: Sequence[Layout], *, forced: bool
) -> Found | None:
    """The row with the most known headings, since a title above it may have one too."""
    best: Found | None = None
    for number, cells in sheet.head[:HEADER_ROWS]:
        header = Header(cells, draft.options.headings)
        draft.used_headings.update(header.chosen)
        for layout in OWN_LAYOUTS if header.chosen and not forced else layouts:
            columns = layout.columns(header)
            if columns and (forced or _applies(layout, header, sheet)):
                if len(set(columns.values())) == 1 and _is_like_data(cells):
                    break
                if best is None or len(set(columns.values())) > len(set(best[1].columns.values())):
                    best = layout, Table(sheet, draft, columns, len(cells), cells, number)
                break
    if best:
        _check_distinct(best[1])
    return best


def _is_like_data(cells: Cells) -> bool:
    """One word such as "no" does not make a header of a row that has numbers or accounts."""
    return any(is_account(cell) or parse_number(cell) is not None for cell in cells)


def _applies(layout: Layout, header: Header, sheet: Sheet) -> bool:
    excluded = layout.unless and header.find(layout.unless) is not None
    return not excluded and (not layout.named or sheet.is_named(layout.named))


def _check_distinct(table: Table) -> None:
    counts = Counter(map(heading_key, table.header))
    for column in table.columns.values():
        if counts[heading_key(heading := table.header[column])] > 1:
            message = f"Two columns have the heading {quoted(heading)}."
            raise UnreadableError(message, "Rename or delete one.", table.name, table.header_row)
