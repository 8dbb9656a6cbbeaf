"""Wider loads, for rules that the most even ones leave no room for."""

from dataclasses import replace

import numpy as np

from app.engine.pairs import Pairs
from app.engine.rules import UnmetRulesError
from app.engine.solution import Algorithm
from app.engine.solve import solve
from app.matching.model.even_loads import first_that
from app.matching.model.instance import Instance
from app.matching.model.limits import Bounds


def with_room_for_rules(instance: Instance) -> Instance:
    """With the greatest loads raised as little as the rules need, and then the least lowered.

    Raises UnmetRulesError if no loads would do.
    """
    ranges, given = instance.ranges, instance.options.load
    highest = 0 if given and given.max is not None else instance.problem.num_papers
    lowest = 0 if given and given.min is not None else int(ranges.least.max())

    def widened(down: int, up: int) -> Instance:
        return instance.with_ranges(Bounds(np.maximum(ranges.least - down, 0), ranges.most + up))

    _solve_plainly(widened(lowest, highest))
    up = first_that(range(highest), lambda n: _is_feasible(widened(lowest, n)))
    up = highest if up is None else up
    down = first_that(range(lowest), lambda n: _is_feasible(widened(n, up)))
    return widened(lowest if down is None else down, up)


def _is_feasible(instance: Instance) -> bool:
    try:
        _solve_plainly(instance)
    except UnmetRulesError:
        return False
    return True


def _solve_plainly(instance: Instance) -> None:
    method = replace(instance.options.method, algorithm=Algorithm.UM, repair=False)
    solve(replace(instance.solvable, willing=Pairs()), method)
