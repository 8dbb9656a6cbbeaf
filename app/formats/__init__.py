"""Bytes to plain records and back: one table reader, one module for each outside system."""

from app.formats.bodies import read_objects
from app.formats.reading import read
from app.formats.recognition import KINDS
from app.formats.unpacking import Source
from app.formats.writing import WRITERS, Writer, Written, format_for, write

__all__ = [
    "KINDS",
    "WRITERS",
    "Source",
    "Writer",
    "Written",
    "format_for",
    "read",
    "read_objects",
    "write",
]
