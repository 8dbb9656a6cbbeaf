"""How a solve is asked for, and what it answers."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from app.engine.arrays import Ints
from app.engine.pairs import Pairs

# Called with the stage's name and the share of the whole solve that is done, from 0 to 1.
Progress = Callable[[str, float], None]


class Algorithm(StrEnum):
    UM_CRR = "um-crr"
    RM_CRR = "rm-crr"
    RR = "rr"
    UM = "um"
    RM = "rm"
    OWA = "owa"
    EGAL = "egal"
    NASH = "nash"
    EGAL_CRR = "egal-crr"
    NASH_CRR = "nash-crr"

    @property
    def takes_turns(self) -> bool:
        return self is Algorithm.RR or self.endswith("-crr")


@dataclass(frozen=True)
class Method:
    """`time_limit`, in seconds, binds only the egalitarian and Nash searches."""

    algorithm: Algorithm = Algorithm.UM_CRR
    repair: bool = True
    max_welfare_loss: Fraction = Fraction(0)
    seed: int = 0
    time_limit: float = 60.0


@dataclass(frozen=True)
class Proof:
    """Whether a search under a time limit proved its optimum, and else its relative gap.

    `exact_turns` is false if time ran out on a turn, whose pick may then be a later paper than
    round robin defines. The allocation is as good all the same.
    """

    optimal: bool
    gap: float
    exact_turns: bool = True


@dataclass(frozen=True, eq=False)
class Solution:
    """`picks` has a (reviewer, paper) row for each turn taken, in order, before any repair."""

    allocation: Pairs
    max_welfare: int
    picks: Ints | None = None
    before_repair: Pairs | None = None
    proof: Proof | None = None


class UnsuitedError(ValueError):
    """The method cannot take this problem. The message says why, in a chair's words."""
