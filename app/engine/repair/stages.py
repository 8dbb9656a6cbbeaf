"""The stages of a repair. Energy is counted in violations."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from app.engine.arrays import Ints, ints
from app.engine.envy.notions import EF, EF1, NEF1, NUM_BITS


@dataclass(frozen=True)
class Stage:
    """A stage lowers its `goal`, and is over when that is zero or its `effort` is spent.

    Temperature, and the price of a typical step in utility, fall from their first value to
    their second. Only a stage with a price may draw on the allowance.
    """

    goal: Literal["serious", "loss", "mild"]
    effort: float
    temperatures: tuple[float, float]
    prices: tuple[float, float] | None = None

    @property
    def aim(self) -> int:
        return EF if self.goal == "mild" else EF1 | NEF1

    def penalties(self) -> Ints:
        """By verdict."""
        verdicts = np.arange(1 << NUM_BITS)
        serious = np.sign(verdicts & EF1) + np.sign(verdicts & NEF1)
        return ints(10 * serious + np.sign(verdicts & EF) if self.goal == "mild" else serious)


AT_NO_COST = Stage("serious", effort=1.0, temperatures=(1.0, 0.12))
AT_A_COST = Stage("serious", effort=0.6, temperatures=(3.0, 0.12), prices=(1.0, 0.3))
WIN_BACK = Stage("loss", effort=0.6, temperatures=(0.15, 0.03), prices=(0.5, 0.3))
POLISH = Stage("mild", effort=0.25, temperatures=(0.5, 0.1))
