"""Rows, data frames and matrices as CSV, so that they are read by the same rules as files."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from numbers import Real
from os import PathLike
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from app.errors import InputError
from app.formats import Source

# The columns of a row that is a tuple, by what the table holds.
COLUMNS = {
    "papers": ("paper", "title"),
    "reviewers": ("reviewer", "name", "email"),
    "bids": ("reviewer", "paper", "bid"),
    "scores": ("reviewer", "paper", "score"),
    "caps": ("reviewer", "paper", "max_probability"),
    "conflicts": ("reviewer", "paper"),
    "pins": ("reviewer", "paper"),
    "assignments": ("reviewer", "paper"),
}

Rows = Iterable[Iterable[object]]


@dataclass(frozen=True)
class Matrix:
    """A row for each reviewer and a column for each paper.

    Without `reviewers` or `papers`, a data frame's labels are the ids, and an array's positions,
    from 0. NaN counts as 0. Among conflicts, pins and assignments, any other value marks a pair.
    """

    values: ArrayLike
    reviewers: Sequence[object] | None = None
    papers: Sequence[object] | None = None


class DataFrame(Protocol):
    """A pandas or Polars data frame."""

    @property
    def columns(self) -> Any: ...


Path = str | PathLike[str]
Table = Path | Matrix | NDArray[Any] | DataFrame | Iterable[object]


def source_of(name: str, table: object) -> Source:
    """The table as a file called `name`, which is a key of COLUMNS or says nothing."""
    text = io.StringIO()
    csv.writer(text).writerows(_rows(name, table))
    return Source(name, io.BytesIO(text.getvalue().encode(errors="replace")))


def _rows(name: str, table: Any) -> Rows:
    if isinstance(table, np.ndarray) and table.ndim == 2:
        table = Matrix(table)
    if isinstance(table, Matrix):
        return _matrix_rows(name, table)
    if hasattr(table, "iter_rows"):
        return _cells([table.columns, *table.iter_rows()])
    if hasattr(table, "itertuples"):
        return _pandas_rows(name, table)
    if isinstance(table, Mapping | bytes) or not isinstance(table, Iterable):
        raise InputError(
            f"{name} cannot be of the type {type(table).__name__}. "
            "Give a path, a list of rows, a data frame or a matrix."
        )
    return _listed_rows(name, list(table))


def _pandas_rows(name: str, frame: Any) -> Rows:
    if frame.columns.name is not None:  # As `pivot` leaves it.
        is_turned = "paper" in (frame.index.name or "") or "reviewer" in frame.columns.name
        return _matrix_rows(name, Matrix(frame.T if is_turned else frame))
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(names=[level or "" for level in frame.index.names])
    frame = frame.astype(object).where(frame.notna(), None)
    return _cells([frame.columns, *frame.itertuples(index=False, name=None)])


def _listed_rows(name: str, rows: Sequence[Any]) -> Rows:
    rows = [_named(name, row) for row in rows]
    header = list(dict.fromkeys(key for row in rows for key in row)) or COLUMNS.get(name, [])
    return _cells([header, *([row.get(key) for key in header] for row in rows)])


def _named(name: str, row: Any) -> Mapping[Any, object]:
    """A row's values by column. A result's rows are pairs, whatever else they tell."""
    if isinstance(row, Mapping):
        return row
    if hasattr(row, "_asdict"):
        return dict(row._asdict())
    if hasattr(row, "reviewer") and hasattr(row, "paper"):
        return {column: getattr(row, column, None) for column in COLUMNS.get(name, ())}
    columns = COLUMNS.get(name, ())
    values = list(row) if isinstance(row, tuple | list) else [row]
    if len(values) > len(columns):
        remedy = f"Give {', '.join(columns)}, or use" if columns else "Use"
        raise InputError(
            f"{name}: the columns of the row {row!r:.60} have no names. {remedy} dictionaries; "
            "for a grid of values, use fairchair.Matrix."
        )
    return dict(zip(columns, values, strict=False))


def _matrix_rows(name: str, matrix: Matrix) -> Iterator[Iterable[object]]:
    columns = COLUMNS.get(name, ())
    if "reviewer" not in columns or "paper" not in columns:
        raise InputError("Say what the matrix holds, as in assign(scores=matrix).")
    try:
        values = np.asarray(matrix.values, np.float64)
        num_reviewers, num_papers = values.shape
    except (TypeError, ValueError):
        raise InputError(f"{name}: a matrix must have rows and columns of numbers.") from None
    reviewers = _ids(name, "reviewers", matrix, "index", num_reviewers)
    papers = _ids(name, "papers", matrix, "columns", num_papers)
    yield columns
    for reviewer, row in zip(reviewers, np.where(np.isnan(values), 0, values), strict=True):
        if len(columns) == 3:
            yield from zip(repeat(reviewer), papers, row.tolist())
        else:
            yield from ((reviewer, papers[at]) for at in np.flatnonzero(row))


def _ids(name: str, noun: str, matrix: Matrix, labels: str, count: int) -> list[str]:
    given = getattr(matrix, noun)
    if given is None and not isinstance(matrix.values, Sequence):
        given = getattr(matrix.values, labels, None)
    ids = [_cell(id_) for id_ in (range(count) if given is None else given)]
    if len(ids) != count or len(set(ids)) != count:
        raise InputError(
            f"{name}: the matrix has {count:,} {noun}, but {len(set(ids)):,} different ids for "
            "them. Its rows are reviewers, and its columns are papers."
        )
    return ids


def _cells(rows: Rows) -> Rows:
    return ([_cell(value) for value in row] for row in rows)


def _cell(value: object) -> str:
    if isinstance(value, list | tuple | set | np.ndarray):
        return ";".join(map(_cell, value))
    if value is None or value != value:
        return ""
    # pandas turns a column of whole numbers into floats as soon as one is missing.
    is_float = isinstance(value, Real) and not isinstance(value, int | np.integer)
    return str(value).removesuffix(".0") if is_float else str(value)
