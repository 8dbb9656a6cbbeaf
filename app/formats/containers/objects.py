"""JSON: a list of objects is a sheet, with the keys as its header."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

from app.formats.containers.sheets import Batch, Sheet, in_batches
from app.formats.containers.text import TextFile
from app.formats.faults import UnreadableError, printable
from app.formats.limits import MAX_JSON_CONTAINERS, MAX_JSON_KEYS, check_size

# White space, comment lines, and the fence round a pasted file.
SPACE = re.compile(r"(?:\s+|(?://|```).*)*+")
JSON_START = re.compile(SPACE.pattern + r'(\{\s*["}]|\[\s*([\[\]{"]|$))')


def parse_json(text: TextFile) -> object:
    """One JSON value, or a list of them if there is one to a line. Numbers stay as typed."""
    source = text.whole()
    containers = source.count("{") + source.count("[")
    check_size(text.name, containers, MAX_JSON_CONTAINERS, "objects and lists", "Use CSV.")
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, strict=False)
    values, at = [], 0
    try:
        while (space := SPACE.match(source, at)) and space.end() < len(source):
            value, at = decoder.raw_decode(source, space.end())
            values.append(value)
    except json.JSONDecodeError as error:
        message = f"This is not valid JSON: {error.msg.lower()} at character {error.colno}."
        remedy = "Remove any comment or trailing comma, or export the file again."
        raise UnreadableError(message, remedy, text.name, error.lineno) from None
    except RecursionError:
        remedy = "Give a flat list of objects."
        raise UnreadableError("The JSON is nested too deeply.", remedy, text.name) from None
    return values[0] if len(values) == 1 else values


def objects_in(value: object) -> list[dict[str, Any]]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def as_cell(value: object) -> str:
    """A value as a sheet would show it. Lists have semicolons between their items."""
    if isinstance(value, list):
        return ";".join(as_cell(item) for item in value if not isinstance(item, list))
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else "{...}" if isinstance(value, dict) else str(value)


def object_sheet(file: str, objects: Sequence[Mapping[str, object]], part: str = "") -> Sheet:
    """The header is row 0, so that a row's number is the object's place in the list."""
    header = list(dict.fromkeys(chain.from_iterable(objects)))
    check_size(file, len(header), MAX_JSON_KEYS, "different keys")

    def batches() -> Iterator[Batch]:
        rows = ([as_cell(item.get(key)) for key in header] for item in objects)
        return in_batches(enumerate(chain([header], rows)))

    return Sheet(file, batches, part)


def json_sheets(file: str, value: object) -> list[Sheet]:
    """A list, an object that holds lists under names such as "bids", or a single object."""
    if not isinstance(value, dict):
        return [_list_sheet(file, value if isinstance(value, list) else [], "")]
    lists = {printable(name): items for name, items in value.items() if objects_in(items)}
    sheets = [_list_sheet(file, items, name) for name, items in lists.items()]
    return sheets or [object_sheet(file, [value])]


def _list_sheet(file: str, items: list[Any], part: str) -> Sheet:
    if all(isinstance(item, list) for item in items):
        return Sheet.of(file, enumerate((list(map(as_cell, row)) for row in items), 1), part)
    for number, item in enumerate(items, 1):
        if not isinstance(item, dict):
            remedy = 'Write each as in {"reviewer": "ada", "paper": "1", "bid": "yes"}.'
            raise UnreadableError("This item is not an object.", remedy, file, number)
    return object_sheet(file, items, part)
