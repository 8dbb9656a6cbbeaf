"""One spell of annealing at a fixed temperature."""

import math
from typing import NamedTuple

from app.engine.arrays import NONE, Ints
from app.engine.envy.notions import total
from app.engine.envy.table import note_rivals, noted, own_bundle
from app.engine.jit import inline, kernel, routine
from app.engine.repair.dice import SIDES, roll
from app.engine.repair.ledger import (
    EF_FIELD,
    NEF1_FIELD,
    Ledger,
    revalue,
    set_present,
    size_of,
    stake,
    tally,
    unpack,
)
from app.engine.repair.moves import Mover, propose
from app.engine.repair.scores import EF, EF1, LOSS, NEF1, Scores, accept_trial, excess
from app.engine.structures.holdings import follow, link_of
from app.engine.structures.rows import Rows, lists, value_or

# Work charged for a proposal itself, in the unit of one paper looked at.
PROPOSAL_WORK = 16
TRIES_FOR_EACH_ENVY = 8
# In NEF1 violations: what one of EF1 adds, and what one beyond the starting counts adds.
EF1_WEIGHT, EXCESS_WEIGHT = 0.1, 1.0
# In EF violations: what a serious one weighs while those are being lowered.
SERIOUS_WEIGHT = 100


class Budget(NamedTuple):
    """Moves may lose `left[0]` more of an objective; no reviewer goes under their floor."""

    values: Rows
    default: Ints
    left: Ints
    floors: Ints


class Spell(NamedTuple):
    """Energy is the violations plus `price` for each unit of utility lost.

    The spell ends early when its `goal` is zero. Moves start from one of the `viewers`; without
    `wander`, only from one who envies somebody.
    """

    goal: int
    temperature: float
    price: float
    viewers: Ints
    wander: bool
    work: int


@kernel
def anneal(ledger: Ledger, mover: Mover, budget: Budget, scores: Scores, spell: Spell) -> int:
    """Return how many of the proposals were cycles that could be tried."""
    num_reviewers, num_tried = len(ledger.present), 0
    aim = EF_FIELD if spell.goal == EF else NEF1_FIELD
    mover.work[0] = ledger.work[0] = 0
    while mover.work[0] + ledger.work[0] < spell.work and scores.best[spell.goal] > 0:
        viewer = spell.viewers[roll(mover.dice, len(spell.viewers))]
        rival, tries = _envied(ledger, viewer, aim, mover.dice), TRIES_FOR_EACH_ENVY
        if rival == NONE:
            rival, tries = roll(mover.dice, num_reviewers), int(spell.wander)
        mover.work[0] += PROPOSAL_WORK
        for _ in range(tries):
            mover.work[0] += PROPOSAL_WORK
            cycle = mover.cycle[: propose(mover, viewer, rival)]
            if len(cycle) and _is_allowed(ledger, mover, budget, cycle):
                num_tried += 1
                if _try(ledger, mover, budget, scores, spell, cycle):
                    break
    return num_tried


@routine
def _envied(ledger: Ledger, viewer: int, aim: int, dice: Ints) -> int:
    """Somebody at random whom the viewer envies, or NONE."""
    table, chosen, count = ledger.table, NONE, 0
    note_rivals(table, viewer)
    for rival in noted(table):
        if tally(ledger, viewer, table.held.size[rival], table.notes.first[rival]) & aim:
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
    ledger: Ledger, mover: Mover, budget: Budget, scores: Scores, spell: Spell, cycle: Ints
) -> bool:
    """Apply the cycle if the Metropolis rule accepts it."""
    now, trial = scores.current, scores.trial
    luck = -spell.temperature * math.log((roll(mover.dice, SIDES) + 1) / SIDES)
    tolerable = _energy(scores, now, spell) + luck
    trial[LOSS] = now[LOSS] + _loss(ledger.table.bids, ledger.table.default, cycle)
    if spell.price * trial[LOSS] > tolerable:
        return False

    trial[EF], trial[EF1], trial[NEF1] = now[EF], now[EF1], now[NEF1]
    movers = mover.reviewers[: _list_movers(ledger, cycle, mover.reviewers)]
    for reviewer in movers:
        set_present(ledger, reviewer, False)
        _count(trial, stake(ledger, reviewer), -1)
    _turn(mover, cycle, False)
    above_floors = True
    for reviewer in movers:
        revalue(ledger, reviewer)
        _count(trial, stake(ledger, reviewer), 1)
        set_present(ledger, reviewer, True)
        above_floors &= total(own_bundle(ledger.table, reviewer)) >= budget.floors[reviewer]

    if above_floors and _energy(scores, trial, spell) <= tolerable:
        budget.left[0] -= _loss(budget.values, budget.default, cycle)
        accept_trial(scores, mover.search.held)
        return True
    for reviewer in movers:
        set_present(ledger, reviewer, False)
    _turn(mover, cycle, True)
    for reviewer in movers:
        revalue(ledger, reviewer)
        set_present(ledger, reviewer, True)
    return False


@inline
def _count(score: Ints, found: int, sign: int) -> None:
    ef, ef1, nef1 = unpack(found)
    score[EF] += sign * ef
    score[EF1] += sign * ef1
    score[NEF1] += sign * nef1


@inline
def _energy(scores: Scores, score: Ints, spell: Spell) -> float:
    beyond = excess(scores, score)
    if beyond and spell.temperature == 0:
        return math.inf
    serious = score[NEF1] + EF1_WEIGHT * score[EF1] + EXCESS_WEIGHT * beyond
    violations = SERIOUS_WEIGHT * serious + score[EF] if spell.goal == EF else serious
    return float(violations + spell.price * score[LOSS])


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
def _is_allowed(ledger: Ledger, mover: Mover, budget: Budget, cycle: Ints) -> bool:
    """Within the budget and every limit: a cycle may pass the hub, and a node, twice."""
    if _loss(budget.values, budget.default, cycle) > budget.left[0]:
        return False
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
