"""What a change to a few bundles does to the total penalty for envy.

The reviewers concerned withdraw one by one, the bundles change, and they return one by one.
Each time, `stake` is the penalty between that reviewer and those present, in both directions.
"""

from typing import NamedTuple

import numpy as np

from app.engine.arrays import NONE, Flags, Ints, filled
from app.engine.envy.notions import verdict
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


class Ledger(NamedTuple):
    """`plain[r, s]` is r's verdict on a plain bundle of `sizes[s]` papers.

    Over the reviewers present, `population[s]` counts the bundles of that size, and
    `plain_penalty[s]` is the penalty that one such bundle would draw from all of them.
    """

    table: Table
    penalty: Ints
    sizes: Ints
    size_index: Ints
    plain: Ints
    population: Ints
    plain_penalty: Ints
    present: Flags
    work: Ints


def ledger_of(table: Table, sizes: Ints, penalty: Ints) -> Ledger:
    """`sizes` are the loads that may occur, and `penalty` is indexed by verdict."""
    num_reviewers = len(table.default)
    size_index = filled(sizes.max() + 1, NONE)
    size_index[sizes] = np.arange(len(sizes))
    ledger = Ledger(
        table,
        penalty,
        sizes,
        size_index,
        plain=filled((num_reviewers, len(sizes))),
        population=filled(len(sizes)),
        plain_penalty=filled(len(sizes)),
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
    table = ledger.table
    value_own(table, reviewer)
    for at, size in enumerate(ledger.sizes):
        plain = seen_bundle(table, reviewer, size, NONE)
        ledger.plain[reviewer, at] = verdict(own_bundle(table, reviewer), plain)
        ledger.work[0] += size


@inline
def set_present(ledger: Ledger, reviewer: int, present: bool) -> None:
    sign = 1 if present else -1
    ledger.present[reviewer] = present
    ledger.population[size_of(ledger, reviewer)] += sign
    for at in range(len(ledger.sizes)):
        ledger.plain_penalty[at] += sign * ledger.penalty[ledger.plain[reviewer, at]]


@inline
def size_of(ledger: Ledger, reviewer: int) -> int:
    return int(ledger.size_index[ledger.table.held.size[reviewer]])


@routine
def stake(ledger: Ledger, reviewer: int) -> int:
    penalty = ledger.plain_penalty[size_of(ledger, reviewer)]
    for at in range(len(ledger.sizes)):
        penalty += ledger.population[at] * ledger.penalty[ledger.plain[reviewer, at]]
    note_rivals(ledger.table, reviewer)
    for rival in noted(ledger.table):
        if ledger.present[rival]:
            penalty += _beyond_plain(ledger, reviewer, rival, rival)
    note_viewers(ledger.table, reviewer)
    for viewer in noted(ledger.table):
        if ledger.present[viewer]:
            penalty += _beyond_plain(ledger, viewer, reviewer, viewer)
    return int(penalty)


@inline
def _beyond_plain(ledger: Ledger, viewer: int, holder: int, about: int) -> int:
    plain = ledger.plain[viewer, size_of(ledger, holder)]
    return int(ledger.penalty[judge(ledger, viewer, holder, about)] - ledger.penalty[plain])


@inline
def judge(ledger: Ledger, viewer: int, holder: int, about: int) -> int:
    """The viewer's verdict on the holder, from the current notes about one of the two."""
    table = ledger.table
    size = table.held.size[holder]
    ledger.work[0] += size + 1
    theirs = seen_bundle(table, viewer, size, table.notes.first[about])
    return verdict(own_bundle(table, viewer), theirs)
