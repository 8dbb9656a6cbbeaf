"""What a change to a few bundles does to the counts of violations.

The reviewers concerned withdraw one by one, the bundles change, and they return one by one.
Each time, `stake` counts the violations between that reviewer and those present, both ways.
"""

from typing import NamedTuple

import numpy as np

from app.engine.arrays import NONE, Flags, Ints, filled
from app.engine.envy.notions import EF, EF1, NEF1, verdict
from app.engine.envy.table import (
    EnvyTable,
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


class Tallies(NamedTuple):
    """`plain[r, s]` is r's tally against a plain bundle of `sizes[s]` papers.

    Over the reviewers present, `population[s]` counts the bundles of that size, and
    `plain_total[s]` is the tally that one such bundle would draw from all of them.
    """

    table: EnvyTable
    sizes: Ints
    size_index: Ints
    plain: Ints
    population: Ints
    plain_total: Ints
    present: Flags
    work: Ints


def tallies_of(table: EnvyTable, sizes: Ints) -> Tallies:
    """`sizes` are the loads that may occur."""
    num_reviewers = len(table.default)
    size_index = filled(sizes.max() + 1, NONE)
    size_index[sizes] = np.arange(len(sizes))
    tallies = Tallies(
        table,
        sizes,
        size_index,
        plain=filled((num_reviewers, len(sizes))),
        population=filled(len(sizes)),
        plain_total=filled(len(sizes)),
        present=np.zeros(num_reviewers, np.bool_),
        work=filled(1),
    )
    _admit_all(tallies)
    return tallies


@kernel
def _admit_all(tallies: Tallies) -> None:
    for reviewer in range(len(tallies.present)):
        revalue(tallies, reviewer)
        set_present(tallies, reviewer, True)


@routine
def revalue(tallies: Tallies, reviewer: int) -> None:
    """Take note of an absent reviewer's new bundle."""
    value_own(tallies.table, reviewer)
    for at in range(len(tallies.sizes)):
        tallies.plain[reviewer, at] = tally(tallies, reviewer, tallies.sizes[at], NONE)


@inline
def set_present(tallies: Tallies, reviewer: int, present: bool) -> None:
    sign = 1 if present else -1
    tallies.present[reviewer] = present
    tallies.population[size_of(tallies, reviewer)] += sign
    for at in range(len(tallies.sizes)):
        tallies.plain_total[at] += sign * tallies.plain[reviewer, at]


@inline
def size_of(tallies: Tallies, reviewer: int) -> int:
    return int(tallies.size_index[tallies.table.held.size[reviewer]])


@routine
def stake(tallies: Tallies, reviewer: int) -> int:
    table, size = tallies.table, size_of(tallies, reviewer)
    found = tallies.plain_total[size]
    for at in range(len(tallies.sizes)):
        found += tallies.population[at] * tallies.plain[reviewer, at]
    note_rivals(table, reviewer)
    for rival in noted(table):
        if tallies.present[rival]:
            found += tally(tallies, reviewer, table.held.size[rival], table.notes.first[rival])
            found -= tallies.plain[reviewer, size_of(tallies, rival)]
    note_viewers(table, reviewer)
    for viewer in noted(table):
        if tallies.present[viewer]:
            found += tally(tallies, viewer, table.held.size[reviewer], table.notes.first[viewer])
            found -= tallies.plain[viewer, size]
    return int(found)


@inline
def tally(tallies: Tallies, viewer: int, size: int, note: int) -> int:
    """The viewer's violations against one bundle of this size, with this list of notes."""
    tallies.work[0] += size + 1
    theirs = seen_bundle(tallies.table, viewer, size, note)
    violated = verdict(own_bundle(tallies.table, viewer), theirs)
    ef, ef1, nef1 = violated & EF > 0, violated & EF1 > 0, violated & NEF1 > 0
    return ef | ef1 << FIELD_BITS | nef1 << 2 * FIELD_BITS


@inline
def unpack(found: int) -> tuple[int, int, int]:
    return found & EF_FIELD, found >> FIELD_BITS & EF_FIELD, found >> 2 * FIELD_BITS
