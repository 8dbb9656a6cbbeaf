"""A quick climb towards the Nash optimum, for when CP-SAT finds nothing within its time."""

import numpy as np

from app.engine.arrays import Flags, Floats, Ints
from app.engine.exact.dense import DenseProblem

MAX_ROUNDS = 20
LEAST_GAIN = 1e-9
# More than any logarithm, so that lifting a reviewer to zero, and then above it, comes first.
PENALTY = 100


def climb(dense: DenseProblem, held: Flags) -> Flags:
    """Each reviewer in turn makes the swap that raises the product most, until none does."""
    utility = np.pad(dense.utility, (0, 1))
    for _ in range(MAX_ROUNDS):
        before = held
        for reviewer in range(len(held)):
            may_drop, may_take = dense.moves(held)
            totals = np.append(dense.utilities(held), 1)
            own = np.flatnonzero(may_drop[reviewer])[:, None]
            others, theirs = np.nonzero(may_drop & may_take[reviewer])
            gain = _gain(totals[reviewer], utility[reviewer, theirs] - utility[reviewer, own])
            gain += _gain(totals[others], utility[others, own] - utility[others, theirs])
            gain *= may_take[others, own] & (others != reviewer)
            if gain.max(initial=0) > LEAST_GAIN:
                mine, at = np.unravel_index(gain.argmax(), gain.shape)
                swapped = np.pad(held, (0, 1))
                swapped[np.ix_([reviewer, others[at]], [own[mine, 0], theirs[at]])] ^= True
                held = swapped[:-1, :-1]
        if held is before:
            break
    return held


def _gain(totals: Ints, change: Ints) -> Floats:
    return _worth(totals + change) - _worth(totals)


def _worth(totals: Ints) -> Floats:
    return np.where(totals > 0, np.log(np.maximum(totals, 1)), PENALTY * (2.0 * totals - 1))
