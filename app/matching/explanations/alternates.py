"""Who else could review a paper."""

import numpy as np

from app.engine.arrays import Flags, Ints
from app.engine.pairs import Pairs
from app.engine.problem import Problem
from app.matching.data.pair_data import PairData


class Alternates:
    """The keenest first. Among equals, those with room come first, and then the least loaded."""

    def __init__(self, problem: Problem, allocation: Pairs) -> None:
        listed, taken = problem.utility.listed, allocation | problem.conflicts
        # Both tables are turned round, so that one paper's reviewers lie together.
        self._listed = PairData.of(listed.papers, listed.reviewers, problem.utility.values)
        self._taken = Pairs.of(taken.papers, taken.reviewers)
        self._default = problem.utility.default
        loads = allocation.loads(problem.num_reviewers)
        by_room = np.lexsort((loads, loads >= problem.max_load))
        self._tie_break = np.argsort(by_room)
        self._by_default = np.lexsort((self._tie_break, -self._default))

    def of(self, paper: int, count: int) -> Ints:
        span = self._listed.pairs.span(paper)
        bidders, bids = self._listed.pairs.papers[span], self._listed.values[span]
        taken = self._taken.papers_of(paper)
        silent = self._by_default[: count + len(bidders) + len(taken)]
        silent = silent[_not_among(silent, bidders)]
        reviewers = np.concatenate([bidders, silent])
        utilities = np.concatenate([bids, self._default[silent]])
        ranked: Ints = reviewers[np.lexsort((self._tie_break[reviewers], -utilities))]
        return ranked[_not_among(ranked, taken)][:count]


def _not_among(values: Ints, ordered: Ints) -> Flags:
    """Many times quicker than `np.isin` on short arrays."""
    return np.equal(ordered.searchsorted(values, "left"), ordered.searchsorted(values, "right"))
