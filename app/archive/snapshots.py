"""Reading a snapshot that came from outside. The solver trusts its positions, so we must not."""

from tokenize import TokenError
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from app.archive.container import AnyText, DamagedError
from app.formats.records import MAX_MAGNITUDE
from app.matching.data.pair_data import NO_SCORES, PairData
from app.matching.snapshot import Snapshot

_BESIDE_TABLES = TypeAdapter(
    tuple[bool, bool, dict[AnyText, AnyText], list[tuple[AnyText, AnyText]], list[AnyText]]
)
# What JSON of the wrong shape, and NumPy's reading of a wrong array header, may raise.
_READING_ERRORS = (
    AttributeError,
    EOFError,
    LookupError,
    MemoryError,
    OverflowError,
    RecursionError,
    TokenError,
    TypeError,
    ValueError,
)


def checked_snapshot(member: str, content: bytes) -> Snapshot:
    try:
        snapshot = Snapshot.from_bytes(content)
        is_sound = _is_sound(snapshot)
    except _READING_ERRORS:
        is_sound = False
    if not is_sound:
        raise DamagedError(member, "It is not a conference's input.")
    return snapshot


def _is_sound(snapshot: Snapshot) -> bool:
    id_pairs = [*(snapshot.published or ()), *snapshot.locked, *snapshot.declined]
    rosters = snapshot.paper_roster, snapshot.reviewer_roster
    rest = (*rosters, snapshot.left_out, id_pairs, list(snapshot.affinities))
    blank = Snapshot().tables()
    return (
        _BESIDE_TABLES.validate_python(rest) == rest
        and len(snapshot.papers) == len(snapshot.paper_positions)
        and len(snapshot.reviewers) == len(snapshot.reviewer_positions)
        and all(
            _fits(table, blank.get(name, NO_SCORES), snapshot)
            for name, table in snapshot.tables().items()
        )
        and _all_below(snapshot.worded_bids.values, len(snapshot.scale.levels))
    )


def _fits(table: PairData[Any], blank: PairData[Any], snapshot: Snapshot) -> bool:
    keys, values = table.pairs.keys, table.values
    return bool(
        (keys.dtype, values.dtype) == (blank.pairs.keys.dtype, blank.values.dtype)
        and keys.shape == values.shape == (len(keys),)
        and np.all(keys[1:] > keys[:-1])
        and _all_below(table.pairs.reviewers, len(snapshot.reviewers))
        and _all_below(table.pairs.papers, len(snapshot.papers))
        and np.all(np.abs(values) <= MAX_MAGNITUDE)
    )


def _all_below(positions: np.ndarray, size: int) -> bool:
    return bool(np.all((positions >= 0) & (positions < size)))
