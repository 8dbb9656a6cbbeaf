"""Why a reviewer does not have a paper: what it would take to give it to them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from app.engine.arrays import INFINITE, NONE, filled
from app.engine.feasibility import Shortfall, feasible_face, find_shortfall
from app.engine.flow.network import force_first, network_of, optimum_of
from app.engine.flow.optimise import narrow, optimise
from app.engine.flow.program import Optimum
from app.engine.objectives import closeness, stability, welfare_target
from app.engine.pairs import Pairs
from app.engine.problem import PairValues, Problem
from app.engine.solution import Method


@dataclass(frozen=True, eq=False)
class Reason:
    """`chain` lists (reviewer, paper, gained) in the order in which one change forces the next.

    It loses `cost` in utility and changes the rank vector by `rank_change`. A "tie" leaves the
    run's target as well met as it is now.
    """

    kind: Literal["assigned", "conflict", "tie", "costs", "infeasible"]
    cost: int = 0
    rank_change: list[int] = field(default_factory=list)
    added: Pairs = field(default_factory=Pairs)
    removed: Pairs = field(default_factory=Pairs)
    chain: list[tuple[int, int, bool]] = field(default_factory=list)
    shortfall: Shortfall | None = None


class Reasons:
    """Prices pairs against one allocation.

    If the allocation is optimal for its algorithm's flow target, the price is exact for that
    target and the chain is the shortest at that price. Otherwise there is no optimum to measure
    from, and the chain is the cheapest of the shortest.
    """

    def __init__(self, problem: Problem, method: Method, allocation: Pairs) -> None:
        self._problem = problem
        self._method = method
        self._allocation = allocation

    def why_not(self, reviewer: int, paper: int) -> Reason:
        problem, allocation = self._problem, self._allocation
        if (reviewer, paper) in allocation:
            return Reason("assigned")
        if (reviewer, paper) in problem.conflicts:
            return Reason("conflict")
        forced = self._best_with(reviewer, paper)
        if forced is None:
            pinned = replace(problem, pins=problem.pins | Pairs.of([reviewer], [paper]))
            return Reason("infeasible", shortfall=find_shortfall(pinned))

        added, removed = forced - allocation, allocation - forced
        gains = [goal.total(added) - goal.total(removed) for goal in self._plan.target]
        return Reason(
            "tie" if gains >= [0] * len(gains) else "costs",
            cost=problem.utility.total(removed) - problem.utility.total(added),
            rank_change=np.subtract(
                problem.rank_vector(added), problem.rank_vector(removed)
            ).tolist(),
            added=added,
            removed=removed,
            chain=_chain(reviewer, paper, added, removed),
        )

    def _best_with(self, reviewer: int, paper: int) -> Pairs | None:
        first, later = self._plan.first, self._plan.later
        network = network_of(first)
        wanted = filled(1, self._problem.num_reviewers + paper)
        if force_first(network, reviewer, wanted, INFINITE - 1)[0] == NONE:
            return None
        return narrow(optimum_of(network, first.program).face(), later).witness

    @cached_property
    def _plan(self) -> "_Plan":
        problem, allocation = self._problem, self._allocation
        feasible, nearest = feasible_face(problem), closeness(problem, allocation)
        if welfare := list(welfare_target(problem, self._method.algorithm)):
            target = stability(problem) + welfare
            first = optimise(feasible, target[0])
            if narrow(first.face(), target[1:]).contains(allocation):
                return _Plan(target, first, [*target[1:], nearest])
        target = [*stability(problem), problem.utility]
        return _Plan(target, optimise(feasible, nearest), [problem.utility])


@dataclass(frozen=True, eq=False)
class _Plan:
    """The first objective is solved once for all questions; the `later` ones break its ties."""

    target: list[PairValues]
    first: Optimum
    later: list[PairValues]


def _chain(reviewer: int, paper: int, added: Pairs, removed: Pairs) -> list[tuple[int, int, bool]]:
    """Follow the changes on from the paper, and then whatever is left back from the reviewer."""
    chain = [(reviewer, paper, True)]
    left = [(*pair, True) for pair in added if pair != (reviewer, paper)]
    left += [(*pair, False) for pair in removed]
    for start in (1, 0):
        last, end = chain[0], start
        while step := next((s for s in left if s[end] == last[end] and s[2] != last[2]), None):
            left.remove(step)
            chain.append(step)
            last, end = step, 1 - end
    return chain + left
