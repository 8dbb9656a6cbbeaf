"""Gives seriously envious reviewers more papers, all at once and at the least price.

Where loads may differ, most serious envy is of a larger bundle. One flow mends thousands of such
cases, which in a large conference annealing would not get through.
"""

from dataclasses import replace

import numpy as np

from app.engine.arrays import Ints
from app.engine.envy.counts import EnvyCounts, count_envy
from app.engine.flow.face import Face
from app.engine.flow.filling import fill
from app.engine.flow.optimise import optimise
from app.engine.pairs import Pairs
from app.engine.places import places_within
from app.engine.problem import PairValues, Problem

MAX_ROUNDS = 6
# The flows weigh so many of each node's best pairs for each that it holds.
BIDS_PER_HELD = 2
# Annealing is quicker than a flow for so few reviewers.
MIN_ENVIOUS = 150


def level_loads(
    problem: Problem, bounds: Face, objective: PairValues, amount: int, envy: EnvyCounts
) -> tuple[Pairs, EnvyCounts]:
    """An allocation in the bounds that loses at most `amount` against their witness, and its envy.

    `envy` is the witness's. The answer has no more EF1 and no more NEF1 violations.
    """
    n, least_total = problem.num_reviewers, objective.total(bounds.witness) - amount
    share = 1.0
    shortened: PairValues | None = None
    for _ in range(MAX_ROUNDS):
        loads = bounds.witness.loads(n)
        has_room = loads < np.minimum(bounds.most[:n], loads.max())
        envious = np.flatnonzero(has_room & (envy.nef1 > 0) & (problem.utility.default >= 0))
        worst_first = envious[np.argsort(-envy.nef1[envious], kind="stable")]
        if len(raised := worst_first[: int(share * len(envious))]) < MIN_ENVIOUS:
            break
        shortened = shortened or _best_few(objective, bounds)
        face = _with_one_more(bounds, raised)
        allocation = optimise(face, shortened).allocation
        if objective.total(allocation) < least_total:
            share /= 3
            continue
        after = count_envy(problem, allocation)
        if after.nef1.sum() >= envy.nef1.sum() or after.ef1.sum() > envy.ef1.sum():
            break
        bounds, envy = replace(face, witness=allocation), after
    return bounds.witness, envy


def _with_one_more(face: Face, reviewers: Ints) -> Face:
    """The face in which these reviewers have one paper more, as far as they all can."""
    least = face.least.copy()
    least[reviewers] = face.degrees(face.witness)[reviewers] + 1
    face = fill(replace(face, least=least))
    return replace(face, least=np.minimum(least, face.degrees(face.witness)))


def _best_few(objective: PairValues, face: Face) -> PairValues:
    """The objective, with the gains that are unlikely to be used left out."""
    listed, held = objective.listed, face.degrees(face.witness) + 1
    gains = objective.values - objective.default[listed.reviewers]
    # Ties are broken by a fixed scramble, or every paper would name the same few reviewers.
    preference = gains + np.random.default_rng(0).random(len(gains))
    kept = (gains < 0) | listed.within(face.witness)
    for ends in (listed.reviewers, listed.papers + face.num_reviewers):
        kept |= places_within(ends, preference) < BIDS_PER_HELD * held[ends]
    return PairValues(listed.where(kept), objective.values[kept], objective.default)
