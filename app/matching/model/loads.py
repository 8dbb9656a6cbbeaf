"""The most even range of loads that is feasible."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from app.engine.arrays import Floats, Ints
from app.engine.pairs import Pairs
from app.engine.problem import Problem
from app.formats.records import MAX_COUNT
from app.matching.model.limits import OPEN, Bounds
from app.matching.options import Limits


@dataclass(frozen=True, eq=False)
class Loads:
    """Turns a range into limits for each reviewer.

    The range is for the greatest share, and only fills the ends that `given` leaves open. All
    limits count the papers held `elsewhere`, outside the run. The range never goes below what a
    reviewer has `in_hand`, and no limit goes below their `locked` papers.
    """

    given: Bounds
    shares: Floats
    elsewhere: Ints
    in_hand: Ints
    locked: Ints

    def applied(self, problem: Problem, load: Limits) -> Problem:
        even = self._range(load.min or 0, load.max or 0)
        if load.max is None:
            even = Bounds(even.least, np.maximum(even.least, problem.num_papers + self.elsewhere))
        return self._limited(problem, self.given.over(even))

    def most_even(self, problem: Problem, asked: Limits) -> Limits:
        """The open ends of `asked`: the least greatest load, then the greatest least load.

        A re-assignment has no least load, and a greatest one under which nothing has to move.
        If no range is feasible, this is the widest.
        """
        least = int(self.given.least.min()) if asked.min is None else asked.min
        most = int(self.given.most.max()) if asked.max is None else asked.max
        if (self.given.most == OPEN).any():
            most = max(self._least_most(problem), least)
        if least == OPEN:
            least = self._greatest_least(problem, most) if problem.published is None else 0
        return Limits(min=min(least, most), max=most)

    def _least_most(self, problem: Problem) -> int:
        def is_enough(base: Problem, most: int) -> bool:
            return _feasible(self._limited(base, self._capped(self._range(0, most).most)))

        def on_offer(most: int) -> int:
            capped = self._capped(self._scaled(most, np.ceil))
            return int((capped.most - self.elsewhere).clip(self.locked).sum())

        # Sums give the even load, which is nearly always the answer, without any search.
        widest = (problem.num_papers + self.elsewhere.max()) / self._relative_shares().min()
        candidates = range(int(min(np.ceil(widest), MAX_COUNT)) + 1)
        needed = min(int(problem.min_reviews.sum()), on_offer(candidates[-1]))
        candidates = candidates[bisect_left(candidates, needed, key=on_offer) :]
        bases = [problem] if problem.published is None else [self._frozen(problem), problem]
        for base in bases:
            most = _first(candidates, partial(is_enough, base))
            if most is not None:
                return most
        return candidates[-1]

    def _greatest_least(self, problem: Problem, most: int) -> int:
        def limited(least: int) -> Problem:
            return self.applied(problem, Limits(min=least, max=most))

        def too_many(least: int) -> bool:
            return bool(limited(least).min_load.sum() > problem.max_reviews.sum())

        first_too_many = bisect_left(range(most + 1), True, key=too_many)
        candidates = range(first_too_many - 1, 0, -1)
        return _first(candidates, lambda least: _feasible(limited(least))) or 0

    def _capped(self, caps: Ints) -> Bounds:
        """A generous limit of one's own must not excuse the others, so the caps bind it too."""
        bounds = self.given.over(Bounds(np.zeros_like(caps), caps))
        return Bounds(bounds.least, np.maximum(np.minimum(bounds.most, caps), bounds.least))

    def _frozen(self, problem: Problem) -> Problem:
        """With as much of the published assignment pinned as the limits have room for."""
        widest, pins = self.applied(problem, Limits()), problem.pins
        kept = (problem.published or Pairs()) - pins
        kept = _trimmed(kept, kept.reviewers, widest.max_load - pins.loads(problem.num_reviewers))
        kept = _trimmed(kept, kept.papers, problem.max_reviews - pins.reviews(problem.num_papers))
        return replace(problem, pins=pins | kept)

    def _relative_shares(self) -> Floats:
        return self.shares / float(self.shares.max(initial=0))

    def _scaled(self, load: int, rounding: np.ufunc) -> Ints:
        # Rounded first, so that a third of 3 is not taken for a little more than 1.
        scaled: Ints = rounding((load * self._relative_shares()).round(9)).astype(np.int64)
        return scaled

    def _range(self, least: int, most: int) -> Bounds:
        caps = np.maximum(self._scaled(most, np.ceil), self.elsewhere + self.in_hand)
        return Bounds(self._scaled(least, np.floor), caps)

    def _limited(self, problem: Problem, bounds: Bounds) -> Problem:
        return replace(
            problem,
            min_load=(bounds.least - self.elsewhere).clip(0),
            max_load=(bounds.most - self.elsewhere).clip(self.locked),
        )


def _feasible(problem: Problem) -> bool:
    # Imported late, so that a process which only reads results does not load the solver.
    from app.engine.feasibility import find_shortfall

    return find_shortfall(problem) is None


def _first(candidates: Sequence[int], holds: Callable[[int], bool]) -> int | None:
    """The first that holds, given that all later ones do. It is expected to come early."""
    start, stride = 0, 1
    while start < len(candidates):
        probe = min(start + stride, len(candidates)) - 1
        if holds(candidates[probe]):
            return candidates[bisect_left(candidates, True, start, probe, key=holds)]
        start, stride = probe + 1, stride * 4
    return None


def _trimmed(pairs: Pairs, owners: Ints, room: Ints) -> Pairs:
    """Only each owner's first pairs, as many as they have room for."""
    order = np.argsort(owners, kind="stable")
    in_order = owners[order]
    place = np.arange(len(order)) - np.searchsorted(in_order, in_order)
    return Pairs(pairs.keys[np.sort(order[place < room[in_order]])])
