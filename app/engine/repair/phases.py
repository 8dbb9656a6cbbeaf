"""The phases of a repair, and the spells of annealing that each consists of."""

from dataclasses import dataclass

import numpy as np

from app.engine.envy.counts import EnvyCounts
from app.engine.problem import PairValues
from app.engine.repair.annealing import Spell
from app.engine.repair.scores import EF_COUNT, LOSS, NEF1_COUNT

# Work is counted in papers looked at, never in time, so that a run repeats exactly.
WORK_PER_PAIR = 300_000
MAX_WORK = 200_000_000
# A larger allocation could not be cooled in that time, so it only goes downhill. It also
# outgrows the processor's cache, which makes each step dearer.
MAX_PAIRS_TO_ANNEAL = 10_000
DOWNHILL_WORK = 60_000_000
NUM_SPELLS = 30


@dataclass(frozen=True)
class Phase:
    """A phase lowers its `goal`, and is over when that is zero or its `effort` is spent.

    Temperature, and the price of a typical step in utility, are counted in violations and fall
    from their first value to their second. Only a phase with prices draws on the allowance.
    """

    goal: int
    effort: float
    temperatures: tuple[float, float]
    prices: tuple[float, float] | None = None

    def spells(self, num_pairs: int, utility: PairValues, envy: EnvyCounts) -> list[Spell]:
        """`envy` is from the start of the repair."""
        thorough = num_pairs <= MAX_PAIRS_TO_ANNEAL
        work = min(WORK_PER_PAIR * num_pairs, MAX_WORK) if thorough else DOWNHILL_WORK
        temperatures = np.geomspace(*self.temperatures, NUM_SPELLS) * thorough
        prices = np.zeros(NUM_SPELLS)
        if self.prices:
            prices = np.geomspace(*self.prices, NUM_SPELLS) / _typical_step(utility)
        wander = thorough or self.goal == LOSS
        viewers = np.flatnonzero(wander | ((envy.nef if self.goal == EF_COUNT else envy.nef1) > 0))
        work = int(self.effort * work / NUM_SPELLS)
        return [
            Spell(self.goal, temperature, price, viewers, wander, work)
            for temperature, price in zip(temperatures.tolist(), prices.tolist(), strict=True)
        ]


def _typical_step(utility: PairValues) -> float:
    steps = np.abs(utility.values - utility.default[utility.listed.reviewers])
    return float(steps[steps > 0].mean()) if steps.any() else 1.0


AT_NO_COST = Phase(NEF1_COUNT, effort=1.0, temperatures=(0.2, 0.05))
AT_A_COST = Phase(NEF1_COUNT, effort=0.6, temperatures=(0.3, 0.05), prices=(50.0, 0.2))
WIN_BACK = Phase(LOSS, effort=0.6, temperatures=(0.15, 0.05), prices=(1.0, 0.5))
POLISH = Phase(EF_COUNT, effort=0.25, temperatures=(0.5, 0.1))
