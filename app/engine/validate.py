"""The last check on an allocation. It shares no logic with the solver, only its types."""

from collections.abc import Iterator

import numpy as np

from app.engine.arrays import Flags, Ints
from app.engine.pairs import Pairs
from app.engine.problem import Problem


def violations(problem: Problem, allocation: Pairs) -> list[str]:
    """A sentence for each rule that is broken, with its first case and how many there are."""
    reviewers, papers = allocation.reviewers, allocation.papers
    unknown = (
        (reviewers < 0) | (reviewers >= problem.num_reviewers) | (papers >= problem.num_papers)
    )
    if unknown.any():
        return list(_broken_pairs(allocation, unknown, "is not part of the problem"))
    repeated = np.diff(allocation.keys, prepend=-1) <= 0
    conflicted = np.isin(allocation.keys, problem.conflicts.keys)
    dropped = ~np.isin(problem.pins.keys, allocation.keys)
    return [
        *_broken_pairs(allocation, repeated, "is repeated or out of order"),
        *_broken_pairs(allocation, conflicted, "is a conflict"),
        *_broken_pairs(problem.pins, dropped, "is pinned but not assigned"),
        *_broken_limits("reviewer", reviewers, problem.min_load, problem.max_load),
        *_broken_limits("paper", papers, problem.min_reviews, problem.max_reviews),
    ]


def _broken_pairs(pairs: Pairs, broken: Flags, fault: str) -> Iterator[str]:
    for at in np.flatnonzero(broken)[:1]:
        yield f"pair ({pairs.reviewers[at]}, {pairs.papers[at]}) {fault} ({broken.sum()} in all)"


def _broken_limits(kind: str, assigned: Ints, least: Ints, greatest: Ints) -> Iterator[str]:
    counts = np.bincount(assigned, minlength=len(least))
    for broken, side in ((counts < least, "few"), (counts > greatest, "many")):
        for at in np.flatnonzero(broken)[:1]:
            yield f"{kind} {at} has too {side} assignments: {counts[at]} ({broken.sum()} in all)"
