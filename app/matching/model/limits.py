"""Each reviewer's load and each paper's reviews: their own limits, then the run's, then ours."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from app.engine.arrays import Ints, ints
from app.errors import InputError
from app.matching.model.scope import group_key
from app.matching.options import DEFAULT_REVIEWS, Limits, RunOptions
from app.matching.snapshot import IdPair, Snapshot

OPEN = -1
# The engine sets memory aside for as many reviews as the limits allow.
MAX_REVIEWS = 5_000_000


@dataclass(frozen=True, eq=False)
class Bounds:
    """A least and a greatest number for each reviewer or paper. Either may be OPEN."""

    least: Ints
    most: Ints

    @staticmethod
    def listed(ends: Iterable[tuple[int | None, int | None]]) -> "Bounds":
        table = ints([[OPEN if end is None else end for end in pair] for pair in ends])
        least, most = table.reshape(-1, 2).T
        return Bounds(least, most)

    @staticmethod
    def uniform(limits: Limits | None, count: int) -> "Bounds":
        one = Bounds.listed([(limits.min, limits.max) if limits else (None, None)])
        return Bounds(one.least.repeat(count), one.most.repeat(count))

    def over(self, fallback: "Bounds") -> "Bounds":
        """Open ends come from `fallback`, as far as they do not cross an end that is set."""
        least = np.where(self.most == OPEN, fallback.least, np.minimum(fallback.least, self.most))
        most = np.where(fallback.most == OPEN, OPEN, np.maximum(fallback.most, self.least))
        return Bounds(
            np.where(self.least == OPEN, least, self.least),
            np.where(self.most == OPEN, most, self.most),
        )


def given_loads(snapshot: Snapshot, options: RunOptions) -> Bounds:
    reviewers = snapshot.reviewers
    loads = Bounds.listed((reviewer.min_load, reviewer.max_load) for reviewer in reviewers)
    if options.role_loads:
        by_role = {group_key(role): (it.min, it.max) for role, it in options.role_loads.items()}
        ends = (by_role.get(group_key(reviewer.role), (None, None)) for reviewer in reviewers)
        loads = loads.over(Bounds.listed(ends))
    return loads.over(Bounds.uniform(options.load, len(reviewers)))


def review_bounds(
    snapshot: Snapshot, options: RunOptions, published: Iterable[IdPair] = ()
) -> Bounds:
    """With `published`, the default is to keep the number of reviews that each paper has."""
    papers = snapshot.papers
    own = Bounds.listed((paper.min_reviews, paper.max_reviews) for paper in papers)
    usual = _published_reviews(snapshot, list(published))
    return own.over(Bounds.uniform(options.reviews, len(papers))).over(Bounds(usual, usual))


def check_volume(snapshot: Snapshot, options: RunOptions) -> None:
    loads, num_papers = given_loads(snapshot, options).most, len(snapshot.papers)
    offered = np.where(loads == OPEN, num_papers, loads.clip(max=num_papers)).sum()
    wanted = review_bounds(snapshot, options).most.clip(max=len(snapshot.reviewers)).sum()
    if (allowed := int(min(offered, wanted))) > MAX_REVIEWS:
        raise InputError(
            f"These limits allow {allowed:,} reviews, and a run can hold {MAX_REVIEWS:,}. "
            "Lower the greatest number of reviews for a paper, or the greatest load."
        )


def _published_reviews(snapshot: Snapshot, published: Sequence[IdPair]) -> Ints:
    """A paper keeps its reviews, and lost ones are made up for as far as the commonest number."""
    if not published:
        return np.full(len(snapshot.papers), DEFAULT_REVIEWS)
    had = Counter(pair.paper for pair in published)
    commonest = int(np.bincount(list(had.values())).argmax())
    before = ints([had.get(paper.id, commonest) for paper in snapshot.papers])
    now = snapshot.pairs_of(published).reviews(len(snapshot.papers))
    return ints(np.maximum(now, before.clip(min(commonest, DEFAULT_REVIEWS), commonest)))
