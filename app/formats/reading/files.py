"""From the files of one import to its records."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from operator import attrgetter
from pathlib import PureWindowsPath

from app.errors import InputError
from app.formats.containers.sheets import Sheet
from app.formats.faults import ForeignError, quoted, some_of
from app.formats.options import ReadOptions
from app.formats.reading.draft import Draft, Place
from app.formats.reading.finishing import finish
from app.formats.reading.guessing import SheetShape, evident, guess
from app.formats.reading.recognition import FIELDS, KINDS, Found, recognise, recognise_as
from app.formats.reading.unpacking import Document, Source, Unpacker
from app.formats.records import ConflictSource, FileReport, Known, Records
from app.formats.systems import cmt, easychair, hotcrp, openreview, plain
from app.formats.systems.preflib import read_preflib
from app.formats.tables.layout import Layout
from app.formats.tables.table import Table

# Read before the rest, and in this order, since the rest refer to them.
ROSTER_KINDS = [
    layout.kind
    for layout in (
        *(plain.PAPERS, easychair.SUBMISSIONS, hotcrp.PAPERS, cmt.PAPERS),
        *(plain.REVIEWERS, easychair.COMMITTEE, easychair.REVIEWERS),
        *(hotcrp.COMMITTEE, cmt.REVIEWERS, *openreview.ROSTERS),
    )
]
# Exports without a header, which are empty files where there is nothing to list.
EMPTY_IF_NONE = "conflict|constraint|topic|max papers"


def read(
    sources: Iterable[Source], options: ReadOptions | None = None, known: Known | None = None
) -> Records:
    """Reads files of any kind, with the same result in any order, or raises all their faults."""
    draft = Draft(options or ReadOptions(), known or Known())
    with ExitStack() as cleanup:
        unpacker = Unpacker(draft, cleanup)
        documents: list[Document] = []
        for source in sorted(sources, key=attrgetter("name")):
            with draft.noting_faults():
                documents += unpacker.documents(source)
        sheets = [document for document in documents if isinstance(document, Sheet)]
        _check_options(draft.options, sheets)
        for document in documents:
            if not isinstance(document, Sheet):
                with draft.noting_faults():
                    read_preflib(document, draft)
        _read_sheets(sorted(sheets, key=attrgetter("file")), draft)
    for field in draft.options.headings.keys() - draft.used_headings:
        message = f"No file has the heading {quoted(draft.options.headings[field])}."
        draft.fault(Place(None), message, 'Correct the option "column".')
    return finish(draft)


def _names(sheet: Sheet) -> list[str]:
    """What a chair may call a sheet, from the most exact to the least."""
    names = [sheet.name, sheet.part, sheet.file, PureWindowsPath(sheet.file).name]
    return [name for name in names if name]


def _check_options(options: ReadOptions, sheets: Sequence[Sheet]) -> None:
    names = {name for sheet in sheets for name in _names(sheet)}
    for name, kind in options.kinds.items():
        if kind not in KINDS:
            raise InputError(f"{quoted(kind)} is not a kind of file. Use {', '.join(KINDS)}.")
        if name and sheets and name not in names:
            raise InputError(
                f'The option "kind" names {quoted(name)}, which is not among the files.'
            )
    if unknown := sorted(options.headings.keys() - set(FIELDS)):
        fields = ", ".join(FIELDS)
        raise InputError(f'The option "column" has no field {some_of(unknown)}. Use {fields}.')


def _place(sheet: Sheet, draft: Draft, is_alone: bool) -> Found | None:
    if not sheet.head:
        raise ForeignError("The file holds no data.", "Export it again.", sheet.name)
    kinds = draft.options.kinds
    if kind := next((kinds[name] for name in _names(sheet) if name in kinds), sheet.kind):
        return recognise_as(kind, sheet, draft)
    found = recognise(sheet, draft) or evident(sheet, draft)
    if "" in kinds and (is_alone or found is None or found[0].unsure):
        return recognise_as(kinds[""], sheet, draft)
    return found


def _read_sheets(sheets: Sequence[Sheet], draft: Draft) -> None:
    """Rosters come first, and last those tables that only the others can tell apart."""
    found: list[Found] = []
    unplaced: list[Sheet] = []
    for sheet in sheets:
        with draft.noting_faults(optional=sheet.is_packed):
            if not sheet.head and len(sheets) > 1 and sheet.is_named(EMPTY_IF_NONE):
                draft.warn(f"{sheet.name} is empty, and was skipped.")
            elif match := _place(sheet, draft, len(sheets) == 1):
                found.append(match)
            else:
                unplaced.append(sheet)
    stages = {kind: stage for stage, kind in enumerate(ROSTER_KINDS)}
    for layout, table in sorted(found, key=lambda match: stages.get(match[0].kind, len(stages))):
        with draft.noting_faults():
            _read_table(layout, table)
    for sheet in sorted(unplaced, key=lambda sheet: -SheetShape(sheet, draft).right):
        with draft.noting_faults(optional=sheet.is_packed):
            _read_table(*guess(sheet, draft))


def _read_table(layout: Layout, table: Table) -> None:
    if layout.is_export:
        table.conflict_source = ConflictSource.SYSTEM
    layout.read(table)
    report = FileReport(name=table.name, kind=layout.kind, title=layout.title, rows=table.count)
    table.draft.records.files.append(report)
