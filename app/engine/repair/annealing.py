"""One spell of annealing at a fixed temperature."""

import math
from typing import NamedTuple

from app.engine.arrays import NONE, Ints
from app.engine.envy.notions import total
from app.engine.envy.table import note_rivals, noted, own_bundle
from app.engine.jit import inline, kernel, routine
from app.engine.repair.moves import Mover, propose
from app.engine.repair.random import SIDES, random_below
from app.engine.repair.scores import (
    EF1_COUNT,
    EF_COUNT,
    LOSS,
    NEF1_COUNT,
    Standings,
    accept_trial,
    excess,
)
from app.engine.repair.tallies import (
    EF_FIELD,
    NEF1_FIELD,
    Tallies,
    revalue,
    set_present,
    size_of,
    stake,
    tally,
    unpack,
)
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
def anneal(tallies: Tallies, mover: Mover, budget: Budget, scores: Standings, spell: Spell) -> int:
    """Return how many of the proposals were cycles that could be tried."""
    num_reviewers, num_tried = len(tallies.present), 0
    aim = EF_FIELD if spell.goal == EF_COUNT else NEF1_FIELD
    mover.work[0] = tallies.work[0] = 0
    while mover.work[0] + tallies.work[0] < spell.work and scores.best[spell.goal] > 0:
        viewer = spell.viewers[random_below(mover.random_state, len(spell.viewers))]
        rival, tries = _envied(tallies, viewer, aim, mover.random_state), TRIES_FOR_EACH_ENVY
        if rival == NONE:
            rival, tries = random_below(mover.random_state, num_reviewers), int(spell.wander)
        mover.work[0] += PROPOSAL_WORK
        for _ in range(tries):
            mover.work[0] += PROPOSAL_WORK
            cycle = mover.cycle[: propose(mover, viewer, rival)]
            if len(cycle) and _is_allowed(tallies, mover, budget, cycle):
                num_tried += 1
                if _try(tallies, mover, budget, scores, spell, cycle):
                    break
    return num_tried


@routine
def _envied(tallies: Tallies, viewer: int, aim: int, random_state: Ints) -> int:
    """Somebody at random whom the viewer envies, or NONE."""
    table, chosen, count = tallies.table, NONE, 0
    note_rivals(table, viewer)
    for rival in noted(table):
        if tally(tallies, viewer, table.held.size[rival], table.notes.first[rival]) & aim:
            count += 1
            if random_below(random_state, count) == 0:
                chosen = rival
    num_plain = 0
    for at in range(len(tallies.sizes)):
        if tallies.plain[viewer, at] & aim:
            num_plain += tallies.population[at]
    if random_below(random_state, count + num_plain) >= count and num_plain:
        chosen = random_below(random_state, len(tallies.present))
        while not tallies.plain[viewer, size_of(tallies, chosen)] & aim:
            chosen = (chosen + 1) % len(tallies.present)
    return chosen


@routine
def _try(
    tallies: Tallies, mover: Mover, budget: Budget, scores: Standings, spell: Spell, cycle: Ints
) -> bool:
    """Apply the cycle if the Metropolis rule accepts it."""
    now, trial = scores.current, scores.trial
    luck = -spell.temperature * math.log((random_below(mover.random_state, SIDES) + 1) / SIDES)
    tolerable = _energy(scores, now, spell) + luck
    trial[LOSS] = now[LOSS] + _loss(tallies.table.bids, tallies.table.default, cycle)
    if spell.price * trial[LOSS] > tolerable:
        return False

    trial[EF_COUNT], trial[EF1_COUNT], trial[NEF1_COUNT] = (
        now[EF_COUNT],
        now[EF1_COUNT],
        now[NEF1_COUNT],
    )
    movers = mover.reviewers[: _list_movers(tallies, cycle, mover.reviewers)]
    for reviewer in movers:
        set_present(tallies, reviewer, False)
        _count(trial, stake(tallies, reviewer), -1)
    _turn(mover, cycle, False)
    above_floors = True
    for reviewer in movers:
        revalue(tallies, reviewer)
        _count(trial, stake(tallies, reviewer), 1)
        set_present(tallies, reviewer, True)
        above_floors &= total(own_bundle(tallies.table, reviewer)) >= budget.floors[reviewer]

    if above_floors and _energy(scores, trial, spell) <= tolerable:
        budget.left[0] -= _loss(budget.values, budget.default, cycle)
        accept_trial(scores, mover.search.held)
        return True
    for reviewer in movers:
        set_present(tallies, reviewer, False)
    _turn(mover, cycle, True)
    for reviewer in movers:
        revalue(tallies, reviewer)
        set_present(tallies, reviewer, True)
    return False


@inline
def _count(score: Ints, found: int, sign: int) -> None:
    ef, ef1, nef1 = unpack(found)
    score[EF_COUNT] += sign * ef
    score[EF1_COUNT] += sign * ef1
    score[NEF1_COUNT] += sign * nef1


@inline
def _energy(scores: Standings, score: Ints, spell: Spell) -> float:
    beyond = excess(scores, score)
    if beyond and spell.temperature == 0:
        return math.inf
    serious = score[NEF1_COUNT] + EF1_WEIGHT * score[EF1_COUNT] + EXCESS_WEIGHT * beyond
    violations = SERIOUS_WEIGHT * serious + score[EF_COUNT] if spell.goal == EF_COUNT else serious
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
def _is_allowed(tallies: Tallies, mover: Mover, budget: Budget, cycle: Ints) -> bool:
    """Within the budget and every limit: a cycle may pass the hub, and a node, twice."""
    if _loss(budget.values, budget.default, cycle) > budget.left[0]:
        return False
    table, bounds = tallies.table, mover.bounds
    hub = len(bounds.most)
    for node in cycle[1:]:
        if node == hub:
            continue
        growth = 0
        for at in range(1, len(cycle)):
            growth += (cycle[at - 1] == hub and cycle[at] == node) - (
                cycle[at - 1] == node and cycle[at] == hub
            )
        is_reviewer = node < len(tallies.present)
        size = table.held.size[node] + (growth if is_reviewer else -growth)
        if not bounds.least[node] <= size <= bounds.most[node]:
            return False
        if is_reviewer and size > table.own_start[node + 1] - table.own_start[node]:
            return False
        if is_reviewer and tallies.size_index[size] == NONE:
            return False
    return True


@inline
def _list_movers(tallies: Tallies, cycle: Ints, movers: Ints) -> int:
    count = 0
    for node in cycle[1:]:
        if node < len(tallies.present) and node not in movers[:count]:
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
        if tail < head < len(held.size) and lists(mover.search.face.fixed, tail, head):
            held.fixed[link_of(held, tail, head) >> 1] = True
