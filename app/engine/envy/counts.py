"""Envy counts for a whole allocation."""

from dataclasses import dataclass

import numpy as np

from app.engine.arrays import INFINITE, NONE, Flags, Ints, filled
from app.engine.envy.notions import NUM_BITS, total, verdict
from app.engine.envy.table import (
    CONFLICT,
    EnvyTable,
    note_rivals,
    noted,
    own_bundle,
    seen_bundle,
    table_of,
)
from app.engine.jit import inline, kernel
from app.engine.pairs import Pairs
from app.engine.problem import Problem
from app.engine.structures.holdings import holdings_of, holds
from app.engine.structures.rows import lists


@dataclass(frozen=True, eq=False)
class EnvyCounts:
    """By reviewer: how many others they envy under each notion.

    `load` and `quality` split `ef`, `worst` is their greatest envy in utility, and `prop1`
    says whether PROP1 holds for them.
    """

    ef: Ints
    ef1: Ints
    nef: Ints
    nef1: Ints
    load: Ints
    quality: Ints
    worst: Ints
    prop1: Flags


def fixed_table(problem: Problem, allocation: Pairs) -> EnvyTable:
    loads = allocation.loads(problem.num_reviewers)
    sizes = np.concatenate([loads, allocation.reviews(problem.num_papers)])
    held = holdings_of(allocation, Pairs(), problem.num_reviewers, sizes)
    return table_of(problem, held, loads)


def count_envy(problem: Problem, allocation: Pairs) -> EnvyCounts:
    table, num_reviewers = fixed_table(problem, allocation), problem.num_reviewers
    sizes, size_of, population = np.unique(
        table.held.size[:num_reviewers], return_inverse=True, return_counts=True
    )
    counts = filled((NUM_BITS + 1, num_reviewers))
    prop1 = np.zeros(num_reviewers, np.bool_)
    _count(table, sizes, size_of, population, population.copy(), counts, prop1)
    ef, ef1, nef, nef1, load, worst = counts
    return EnvyCounts(ef, ef1, nef, nef1, load, ef - load, worst, prop1)


@kernel
def _count(
    table: EnvyTable,
    sizes: Ints,
    size_of: Ints,
    population: Ints,
    plain: Ints,
    counts: Ints,
    prop1: Flags,
) -> None:
    num_reviews = total(table.held.size[: len(prop1)])
    for viewer in range(len(prop1)):
        prop1[viewer] = _has_share(table, viewer, num_reviews)
        if _has_the_best(table, viewer, sizes[-1]):
            continue
        for at in range(len(sizes)):
            plain[at] = population[at] - (at == size_of[viewer])
        note_rivals(table, viewer)
        for rival in noted(table):
            plain[size_of[rival]] -= 1
            _add(table, viewer, table.held.size[rival], table.notes.first[rival], 1, counts)
        for at in range(len(sizes)):
            if plain[at]:
                _add(table, viewer, sizes[at], NONE, plain[at], counts)


@inline
def _has_the_best(table: EnvyTable, viewer: int, largest: int) -> bool:
    """Whether no bundle could beat the viewer's. In a large conference that is most of them."""
    bids, own = table.bids, own_bundle(table, viewer)
    best = max(table.default[viewer], 0)
    for at in range(bids.start[viewer], bids.start[viewer + 1]):
        best = max(best, bids.value[at])
    return bool(len(own) >= max(min(largest, table.max_load[viewer]), 1) and own[-1] >= best)


@inline
def _add(table: EnvyTable, viewer: int, size: int, note: int, times: int, counts: Ints) -> None:
    own, theirs = own_bundle(table, viewer), seen_bundle(table, viewer, size, note)
    violated = verdict(own, theirs)
    if violated:
        for bit in range(NUM_BITS):
            counts[bit, viewer] += times * (violated >> bit & 1)
        counts[NUM_BITS, viewer] = max(counts[NUM_BITS, viewer], total(theirs) - total(own))


@inline
def _has_share(table: EnvyTable, viewer: int, num_reviews: int) -> bool:
    """PROP1: the proportional share is reached, at most after adding or dropping one paper."""
    bids, held, default = table.bids, table.held, table.default[viewer]
    everything = default * num_reviews
    best_other = -INFINITE
    for at in range(bids.start[viewer], bids.start[viewer + 1]):
        paper, utility = bids.partner[at], bids.value[at]
        everything += held.size[paper] * ((0 if utility == CONFLICT else utility) - default)
        if utility > best_other and not holds(held, viewer, paper):
            best_other = utility

    num_unlisted = len(held.size) - len(table.default) - bids.start[viewer + 1] + bids.start[viewer]
    link = held.first[viewer]
    while link != NONE:
        num_unlisted -= not lists(bids, viewer, held.partner[link])
        link = held.following[link]
    if num_unlisted:
        best_other = max(best_other, default)
    own = own_bundle(table, viewer)
    best_reach = max(total(own), total(own) + best_other, total(own[:-1]))
    return bool(best_reach * len(table.default) >= everything)
