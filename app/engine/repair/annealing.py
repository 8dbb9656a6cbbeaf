"""One spell of annealing at a fixed temperature."""

import math
from typing import NamedTuple

from app.engine.arrays import NONE, Ints
from app.engine.envy.notions import total
from app.engine.envy.table import note_rivals, noted, own_bundle
from app.engine.jit import inline, kernel, routine
from app.engine.repair.dice import SIDES, roll
from app.engine.repair.ledger import Ledger, judge, revalue, set_present, size_of, stake
from app.engine.repair.moves import Mover, propose
from app.engine.structures.holdings import follow, link_of
from app.engine.structures.rows import Rows, lists, value_or

# Work charged for a proposal itself, in the unit of one paper looked at.
PROPOSAL_WORK = 16
TRIES_FOR_EACH_ENVY = 8


class Budget(NamedTuple):
    """Moves may lose `left[0]` more of an objective; no reviewer goes under their floor."""

    values: Rows
    default: Ints
    left: Ints
    floors: Ints


class Spell(NamedTuple):
    """Energy is the ledger's penalty plus `price` for each unit of utility lost.

    Moves are aimed at verdicts with a bit of `aim`. With `wander`, content reviewers move too.
    """

    temperature: float
    price: float
    aim: int
    wander: bool
    work: int


@kernel
def anneal(ledger: Ledger, mover: Mover, budget: Budget, spell: Spell, movers: Ints) -> None:
    """`movers` is room for the reviewers on a cycle."""
    num_reviewers = len(ledger.present)
    mover.work[0] = ledger.work[0] = 0
    while mover.work[0] + ledger.work[0] < spell.work:
        viewer = roll(mover.dice, num_reviewers)
        rival, tries = _envied(ledger, viewer, spell.aim, mover.dice), TRIES_FOR_EACH_ENVY
        if rival == NONE:
            rival, tries = roll(mover.dice, num_reviewers), int(spell.wander)
        mover.work[0] += PROPOSAL_WORK
        for _ in range(tries):
            mover.work[0] += PROPOSAL_WORK
            cycle = mover.cycle[: propose(mover, viewer, rival)]
            if len(cycle) and _try(ledger, mover, budget, spell, cycle, movers):
                break


@routine
def _envied(ledger: Ledger, viewer: int, aim: int, dice: Ints) -> int:
    """Somebody at random whom the viewer envies, or NONE."""
    chosen, count = NONE, 0
    note_rivals(ledger.table, viewer)
    for rival in noted(ledger.table):
        if judge(ledger, viewer, rival, rival) & aim:
            count += 1
            if roll(dice, count) == 0:
                chosen = rival
    num_plain = 0
    for at in range(len(ledger.sizes)):
        if ledger.plain[viewer, at] & aim:
            num_plain += ledger.population[at]
    if roll(dice, count + num_plain) >= count and num_plain:
        chosen = roll(dice, len(ledger.present))
        while not ledger.plain[viewer, size_of(ledger, chosen)] & aim:
            chosen = (chosen + 1) % len(ledger.present)
    return chosen


@routine
def _try(
    ledger: Ledger, mover: Mover, budget: Budget, spell: Spell, cycle: Ints, movers: Ints
) -> bool:
    """Apply the cycle if it is allowed and the Metropolis rule accepts it."""
    spent = _loss(budget.values, budget.default, cycle)
    if spent > budget.left[0] or not _keeps_limits(ledger, mover, cycle):
        return False
    movers = movers[: _list_movers(ledger, cycle, movers)]
    change = spell.price * _loss(ledger.table.bids, ledger.table.default, cycle)
    for reviewer in movers:
        set_present(ledger, reviewer, False)
        change -= stake(ledger, reviewer)
    _turn(mover, cycle, False)
    above_floors = True
    for reviewer in movers:
        revalue(ledger, reviewer)
        change += stake(ledger, reviewer)
        set_present(ledger, reviewer, True)
        above_floors &= total(own_bundle(ledger.table, reviewer)) >= budget.floors[reviewer]

    tolerance = -spell.temperature * math.log((roll(mover.dice, SIDES) + 1) / SIDES)
    if above_floors and change <= tolerance:
        budget.left[0] -= spent
        return True
    for reviewer in movers:
        set_present(ledger, reviewer, False)
    _turn(mover, cycle, True)
    for reviewer in movers:
        revalue(ledger, reviewer)
        set_present(ledger, reviewer, True)
    return False


@inline
def _loss(values: Rows, default: Ints, cycle: Ints) -> int:
    loss, hub = 0, len(values.start) - 1
    for at in range(1, len(cycle)):
        reviewer, paper = min(cycle[at - 1], cycle[at]), max(cycle[at - 1], cycle[at])
        if paper != hub:
            value = value_or(values, reviewer, paper, default[reviewer])
            loss += value if cycle[at] == reviewer else -value
    return loss


@inline
def _keeps_limits(ledger: Ledger, mover: Mover, cycle: Ints) -> bool:
    """The search checks each of its arcs at the hub alone; a cycle may pass the hub twice."""
    table, bounds = ledger.table, mover.bounds
    hub = len(bounds.most)
    for node in cycle[1:]:
        if node == hub:
            continue
        growth = 0
        for at in range(1, len(cycle)):
            growth += (cycle[at - 1] == hub and cycle[at] == node) - (
                cycle[at - 1] == node and cycle[at] == hub
            )
        is_reviewer = node < len(ledger.present)
        size = table.held.size[node] + (growth if is_reviewer else -growth)
        if not bounds.least[node] <= size <= bounds.most[node]:
            return False
        if is_reviewer and size > table.own_start[node + 1] - table.own_start[node]:
            return False
        if is_reviewer and ledger.size_index[size] == NONE:
            return False
    return True


@inline
def _list_movers(ledger: Ledger, cycle: Ints, movers: Ints) -> int:
    count = 0
    for node in cycle[1:]:
        if node < len(ledger.present) and node not in movers[:count]:
            movers[count] = node
            count += 1
    return count


@routine
def _turn(mover: Mover, cycle: Ints, backwards: bool) -> None:
    held = mover.search.held
    for step in range(1, len(cycle)):
        at = len(cycle) - step if backwards else step
        tail, head = (cycle[at], cycle[at - 1]) if backwards else (cycle[at - 1], cycle[at])
        follow(held, tail, head)
        # A pair that the search's face fixes is fixed again when it comes back.
        if tail < head < len(held.size) and lists(mover.search.rules.fixed, tail, head):
            held.fixed[link_of(held, tail, head) >> 1] = True
