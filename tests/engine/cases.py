"""Seeded cases for the property tests. A failing test names its seed."""

from functools import cache
from math import comb, prod

from tests.engine import brute_force, reference
from tests.engine.instances import random_problem

MAX_ENUMERATED = 5_000


def any_cases(count, size, published=False):
    for seed in range(count):
        yield seed, random_problem(seed, size, published=published)


def feasible_cases(count, size, published=False):
    for seed, problem in any_cases(count, size, published):
        if reference.optimum(problem, "none") is not None:
            yield seed, problem


def enumerated_cases(count, published=False):
    """Feasible tiny cases, each with all the allocations that change the fewest published pairs."""
    for seed, problem in any_cases(count, "tiny", published):
        if _panel_combinations(problem) <= MAX_ENUMERATED and (
            options := _options(seed, published)
        ):
            yield seed, problem, options


@cache
def _options(seed, published):
    return brute_force.candidates(random_problem(seed, published=published))


def _panel_combinations(problem):
    free = problem.num_reviewers - problem.conflicts.reviews(problem.num_papers)
    return prod(
        sum(comb(n, size) for size in range(least, most + 1))
        for n, least, most in zip(free, problem.min_reviews, problem.max_reviews, strict=True)
    )
