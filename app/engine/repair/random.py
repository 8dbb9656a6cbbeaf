"""Random numbers that a seed fixes on every platform and in every version."""

from app.engine.arrays import Ints
from app.engine.jit import inline

SIDES = 1 << 31


@inline
def random_below(random_state: Ints, sides: int) -> int:
    """One of 0 to `sides - 1`, from the high bits of Knuth's 64-bit congruential generator."""
    random_state[0] = random_state[0] * 6364136223846793005 + 1442695040888963407
    return int((random_state[0] >> 33 & SIDES - 1) * sides >> 31)
