"""Random numbers that a seed fixes on every platform and in every version."""

from app.engine.arrays import Ints
from app.engine.jit import inline

SIDES = 1 << 31


@inline
def roll(dice: Ints, sides: int) -> int:
    """One of 0 to `sides - 1`, from the high bits of Knuth's 64-bit congruential generator."""
    dice[0] = dice[0] * 6364136223846793005 + 1442695040888963407
    return int((dice[0] >> 33 & SIDES - 1) * sides >> 31)
