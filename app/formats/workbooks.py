"""Excel workbooks: xlsx, and the XML Spreadsheet 2003 that CMT saves as .xls."""

import warnings
from collections.abc import Iterable, Iterator
from typing import IO
from zipfile import ZipFile

from app.errors import InputError
from app.formats.faults import UnreadableError, printable
from app.formats.limits import MAX_CELLS, MAX_COLUMNS, check_size
from app.formats.markup import Element, elements
from app.formats.sheets import Cells, NumberedRow, Sheet
from app.formats.text import byte_blocks

CELLS_REMEDY = "Save the sheets as CSV, which may be larger."


def is_xlsx(archive: ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def xlsx_sheets(file: str, stream: IO[bytes], archive: ZipFile) -> list[Sheet]:
    # openpyxl bounds neither depth nor size, and takes any part for XML, whatever its name.
    for member in archive.infolist():
        with archive.open(member) as part:
            if not member.filename.startswith("xl/media/") and _is_xml(part.read(64)):
                for _ in elements(file, byte_blocks(part)):
                    pass
    try:
        with warnings.catch_warnings(action="ignore"):
            return _named(file, dict(_worksheets(file, stream)))
    except InputError:
        raise
    except Exception:  # openpyxl lets a dozen kinds of error through on a damaged file.
        remedy = "Open it in a spreadsheet program and save it again."
        raise UnreadableError("The workbook is damaged.", remedy, file) from None


def _is_xml(start: bytes) -> bool:
    return start.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] in (b"<", b"") and bool(start)


def _worksheets(file: str, stream: IO[bytes]) -> Iterator[tuple[str, list[NumberedRow]]]:
    from openpyxl import load_workbook

    size = 0
    for sheet in load_workbook(stream, read_only=True, data_only=True, keep_links=False).worksheets:
        # The stated dimensions are often wrong, and would cut rows off or pad them.
        sheet.reset_dimensions()
        rows = []
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            size += len(values) or 1
            check_size(file, size, MAX_CELLS, "cells", CELLS_REMEDY)
            if values:
                rows.append((number, ["" if value is None else str(value) for value in values]))
        yield sheet.title, rows


def xml_spreadsheet_sheets(file: str, content: Iterable[Element]) -> list[Sheet]:
    sheets: dict[str, list[NumberedRow]] = {}
    rows: list[NumberedRow] = []
    cells: Cells = []
    text, size = "", 0
    for element in content:
        if element.tag == "data" and element.parent and element.parent.tag == "cell":
            text = "".join(element.pieces)
        elif element.tag == "cell":
            skipped = max(_whole(element, "index") - 1 - len(cells), 0)
            merged = _whole(element, "mergeacross")
            size += skipped + 1 + merged
            check_size(file, len(cells) + skipped + merged, MAX_COLUMNS, "columns")
            check_size(file, size, MAX_CELLS, "cells", CELLS_REMEDY)
            cells += [""] * skipped + [text] + [""] * merged
            text = ""
        elif element.tag == "row":
            rows.append((max(_whole(element, "index"), rows[-1][0] + 1 if rows else 1), cells))
            cells = []
        elif element.tag == "worksheet":
            sheets[element.attributes.get("name", str(len(sheets) + 1))], rows = rows, []
    return _named(file, sheets)


def _whole(element: Element, attribute: str) -> int:
    value = element.attributes.get(attribute, "")
    return int(value) if value.isdecimal() and len(value) < 9 else 0


def _named(file: str, sheets: dict[str, list[NumberedRow]]) -> list[Sheet]:
    return [Sheet.of(file, rows, printable(title)) for title, rows in sheets.items() if rows]
