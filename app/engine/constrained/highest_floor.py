"""The greatest floor that every paper's total can be given."""

from collections.abc import Callable, Sequence

import numpy as np

from app.engine.arrays import row_starts, sums_by
from app.engine.constrained.aims import LeastExcess, LeastWorstExcess, values_of
from app.engine.constrained.search import RuleSearch
from app.engine.pairs import Pairs
from app.engine.problem import Problem
from app.engine.rules import PaperFloor

MAX_FLOORS_TRIED, FLOORS_TRIED_WHEN_LARGE = 9, 5


def highest_floor(
    search: RuleSearch,
    start: Pairs,
    rules: Sequence[LeastExcess],
    max_welfare: int,
    report: Callable[[float], None],
) -> tuple[Pairs, int, int]:
    """An allocation that keeps the rules as well as the start, its floor, and a bound on any."""
    problem, levels = search.problem, values_of(rules, start)
    reviewed = problem.max_reviews > 0
    if not reviewed.any():
        return start, 0, 0

    def floor_of(allocation: Pairs) -> int:
        totals = sums_by(allocation.papers, problem.utility.of(allocation), problem.num_papers)
        return int(totals[reviewed].min())

    ceiling = min(_weakest_best_panel(problem), max_welfare // int(reviewed.sum()))
    best, tried, high = start, ceiling, ceiling
    tries = MAX_FLOORS_TRIED if search.is_small(start) else FLOORS_TRIED_WHEN_LARGE
    for number in range(tries):
        if floor_of(best) >= high:
            break
        floor = LeastExcess((PaperFloor("", tried).constraint(problem),))
        found = search.exchange.improve(best, [*rules, floor], [], [*levels, 0])
        best = max(best, found, key=floor_of)
        if floor_of(found) < tried:
            high = tried - 1
        tried = (floor_of(best) + high + 1) // 2
        report((number + 1) / tries)
    worst = LeastWorstExcess(PaperFloor("", ceiling).constraint(problem))
    best, bound = search.raised(best, [*rules, worst], 0)
    return best, floor_of(best), ceiling + int(bound)


def _weakest_best_panel(problem: Problem) -> int:
    """The least that a paper would get if it could choose its reviewers before all others."""
    bids, m = problem.utility.listed, problem.num_papers
    usable = problem.eligible(bids) | bids.within(problem.pins)
    seats = np.minimum(problem.max_reviews, problem.num_reviewers)
    papers = np.concatenate([bids.papers[usable], np.repeat(np.arange(m), seats)])
    unbid = np.full(seats.sum(), problem.utility.default.max())
    values = np.concatenate([problem.utility.values[usable], unbid])
    order = np.lexsort((-values, papers))
    papers, values = papers[order], values[order]
    places = np.arange(len(papers)) - row_starts(papers, m)[papers]
    taken = places < np.where(values > 0, seats[papers], problem.min_reviews[papers])
    return int(sums_by(papers[taken], values[taken], m)[problem.max_reviews > 0].min())
