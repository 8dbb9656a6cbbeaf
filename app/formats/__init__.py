"""Bytes to plain records and back: one table reader, one module for each outside system."""

from app.formats.reading.bodies import read_objects
from app.formats.reading.files import read
from app.formats.reading.preview import ImportPreview, preview
from app.formats.reading.recognition import KINDS
from app.formats.reading.unpacking import Source
from app.formats.writing.writers import WRITERS, Writer, Written, format_for, write

__all__ = [
    "KINDS",
    "WRITERS",
    "ImportPreview",
    "Source",
    "Writer",
    "Written",
    "format_for",
    "preview",
    "read",
    "read_objects",
    "write",
]
