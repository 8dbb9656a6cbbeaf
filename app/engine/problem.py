"""What the engine is asked to solve."""

from dataclasses import dataclass, field

import numpy as np

from app.engine.arrays import Floats, Ints
from app.engine.pairs import Pairs

# OR-Tools is safe for costs under 2**63 / (2 * nodes**2), which this meets up to 200,000 nodes.
MAX_UTILITY = 10**8


@dataclass(frozen=True, eq=False)
class PairValues:
    """An integer for every pair: `values` for the listed ones, else the reviewer's `default`."""

    listed: Pairs
    values: Ints
    default: Ints

    def of(self, pairs: Pairs) -> Ints:
        at = self.listed.find(pairs.keys)
        found = self.default[pairs.reviewers]
        found[at >= 0] = self.values[at[at >= 0]]
        return found

    def total(self, pairs: Pairs) -> int:
        return int(self.of(pairs).sum())

    def overridden(self, pairs: Pairs, value: int) -> "PairValues":
        listed = self.listed | pairs
        values = np.full(len(listed), value)
        values[~listed.within(pairs)] = self.values[~self.listed.within(pairs)]
        return PairValues(listed, values, self.default)


@dataclass(frozen=True, eq=False)
class Problem:
    """Limits are arrays by reviewer or by paper, and count pins. A conflict beats a bid.

    `utility` and `rank` list the same pairs, the bids. Ranks run from 0, the best, to
    `num_ranks - 1`. With `published`, the allocation first differs from it in as few pairs
    as possible, and only then meets its welfare target.
    """

    utility: PairValues
    rank: PairValues
    num_ranks: int
    min_load: Ints
    max_load: Ints
    share: Floats
    min_reviews: Ints
    max_reviews: Ints
    conflicts: Pairs = field(default_factory=Pairs)
    pins: Pairs = field(default_factory=Pairs)
    published: Pairs | None = None

    def __post_init__(self) -> None:
        if (self.min_load > self.max_load).any() or (self.min_reviews > self.max_reviews).any():
            raise ValueError("a least limit exceeds its greatest limit")
        if not (self.share > 0).all():
            raise ValueError("shares must be positive")
        if len(self.pins & self.conflicts):
            raise ValueError("a pinned pair is also a conflict")
        for utilities in (self.utility.values, self.utility.default):
            if np.abs(utilities).max(initial=0) > MAX_UTILITY:
                raise ValueError(f"utilities must lie within +-{MAX_UTILITY}")

    @property
    def num_reviewers(self) -> int:
        return len(self.max_load)

    @property
    def num_papers(self) -> int:
        return len(self.max_reviews)

    def rank_vector(self, allocation: Pairs) -> list[int]:
        counts: list[int] = np.bincount(self.rank.of(allocation), minlength=self.num_ranks).tolist()
        return counts
