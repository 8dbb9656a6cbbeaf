"""What a change to a few bundles does to the counts of violations.

The reviewers concerned withdraw one by one, the bundles change, and they return one by one.
Each time, `stake` counts the violations between that reviewer and those present, both ways.
"""

from typing import NamedTuple

import numpy as np

from app.engine.arrays import NONE, Flags, Ints, filled
from app.engine.envy.notions import EF, EF1, NEF1, verdict
from app.engine.envy.table import (
    Table,
    note_rivals,
    note_viewers,
    noted,
    own_bundle,
    seen_bundle,
    value_own,
)
from app.engine.jit import inline, kernel, routine

# A *tally* packs the counts of EF, EF1 and NEF1 violations into one integer, so that one
# addition adds all three. No reviewer is party to a million violations of one notion.
FIELD_BITS = 21
EF_FIELD = (1 << FIELD_BITS) - 1
NEF1_FIELD = EF_FIELD << 2 * FIELD_BITS


class Ledger(NamedTuple):
    """`plain[r, s]` is r's tally against a plain bundle of `sizes[s]` papers.

    Over the reviewers present, `population[s]` counts the bundles of that size, and
    `plain_total[s]` is the tally that one such bundle would draw from all of them.
    """

    table: Table
    sizes: Ints
    size_index: Ints
    plain: Ints
    population: Ints
    plain_total: Ints
    present: Flags
    work: Ints


def ledger_of(table: Table, sizes: Ints) -> Ledger:
    """`sizes` are the loads that may occur."""
    num_reviewers = len(table.default)
    size_index = filled(sizes.max() + 1, NONE)
    size_index[sizes] = np.arange(len(sizes))
    ledger = Ledger(
        table,
        sizes,
        size_index,
        plain=filled((num_reviewers, len(sizes))),
        population=filled(len(sizes)),
        plain_total=filled(len(sizes)),
        present=np.zeros(num_reviewers, np.bool_),
        work=filled(1),
    )
    _admit_all(ledger)
    return ledger


@kernel
def _admit_all(ledger: Ledger) -> None:
    for reviewer in range(len(ledger.present)):
        revalue(ledger, reviewer)
        set_present(ledger, reviewer, True)


@routine
def revalue(ledger: Ledger, reviewer: int) -> None:
    """Take note of an absent reviewer's new bundle."""
    value_own(ledger.table, reviewer)
    for at in range(len(ledger.sizes)):
        ledger.plain[reviewer, at] = tally(ledger, reviewer, ledger.sizes[at], NONE)


@inline
def set_present(ledger: Ledger, reviewer: int, present: bool) -> None:
    sign = 1 if present else -1
    ledger.present[reviewer] = present
    ledger.population[size_of(ledger, reviewer)] += sign
    for at in range(len(ledger.sizes)):
        ledger.plain_total[at] += sign * ledger.plain[reviewer, at]


@inline
def size_of(ledger: Ledger, reviewer: int) -> int:
    return int(ledger.size_index[ledger.table.held.size[reviewer]])


@routine
def stake(ledger: Ledger, reviewer: int) -> int:
    table, size = ledger.table, size_of(ledger, reviewer)
    found = ledger.plain_total[size]
    for at in range(len(ledger.sizes)):
        found += ledger.population[at] * ledger.plain[reviewer, at]
    note_rivals(table, reviewer)
    for rival in noted(table):
        if ledger.present[rival]:
            found += tally(ledger, reviewer, table.held.size[rival], table.notes.first[rival])
            found -= ledger.plain[reviewer, size_of(ledger, rival)]
    note_viewers(table, reviewer)
    for viewer in noted(table):
        if ledger.present[viewer]:
            found += tally(ledger, viewer, table.held.size[reviewer], table.notes.first[viewer])
            found -= ledger.plain[viewer, size]
    return int(found)


@inline
def tally(ledger: Ledger, viewer: int, size: int, note: int) -> int:
    """The viewer's violations against one bundle of this size, with this list of notes."""
    ledger.work[0] += size + 1
    theirs = seen_bundle(ledger.table, viewer, size, note)
    violated = verdict(own_bundle(ledger.table, viewer), theirs)
    ef, ef1, nef1 = violated & EF > 0, violated & EF1 > 0, violated & NEF1 > 0
    return ef | ef1 << FIELD_BITS | nef1 << 2 * FIELD_BITS


@inline
def unpack(found: int) -> tuple[int, int, int]:
    return found & EF_FIELD, found >> FIELD_BITS & EF_FIELD, found >> 2 * FIELD_BITS
