"""The engine's entry point."""

import math
from collections.abc import Callable
from dataclasses import replace

from app.engine import exact
from app.engine.arrays import Ints
from app.engine.feasibility import feasible_face
from app.engine.flow.face import Face
from app.engine.flow.optimise import narrow, optimise
from app.engine.jit import watching_compiler
from app.engine.objectives import UTILITARIAN, rank_count, stability, welfare_target
from app.engine.owa import best_owa
from app.engine.pairs import Pairs
from app.engine.problem import Problem
from app.engine.repair import Allowance, repair
from app.engine.round_robin import take_turns, take_turns_near, take_turns_on
from app.engine.solution import Algorithm, Method, Progress, Solution, UnsuitedError
from app.engine.validate import violations

# The share of a solve that is done when each stage starts and ends; roughly, by time.
STAGES = {
    "checking": (0.0, 0.05),
    "optimising": (0.05, 0.5),
    "picking": (0.5, 0.65),
    "repairing": (0.65, 1.0),
}


def solve(problem: Problem, method: Method, progress: Progress = lambda *_: None) -> Solution:
    """Raises `InfeasibleError` or `UnsuitedError`. The same input gives the same solution."""
    extras = (problem.roles, problem.tracks, problem.person)
    if problem.rules or len(problem.spared) or any(extra is not None for extra in extras):
        raise UnsuitedError("Roles, tracks, rules and spared reviewers cannot be solved for yet.")
    exact.check_size(method.algorithm, problem.num_reviewers, problem.num_papers)
    tracker = _Tracker(progress)
    with watching_compiler(tracker.compiling):
        solution = _Solver(problem, method, tracker).solve()
    if broken := violations(problem, solution.allocation):
        raise RuntimeError(f"the solver broke its own constraints: {'; '.join(broken)}")
    return solution


class _Tracker:
    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._stage, self._done = "checking", 0.0

    def enter(self, stage: str) -> Callable[[float], None]:
        """Start a stage, and return what takes the share of it that is done."""
        start, end = STAGES[stage]

        def report(share: float) -> None:
            self._stage, self._done = stage, start + (end - start) * share
            self._progress(stage, self._done)

        report(0)
        return report

    def compiling(self, started: bool) -> None:
        self._progress("compiling" if started else self._stage, self._done)


class _Solver:
    def __init__(self, problem: Problem, method: Method, tracker: _Tracker) -> None:
        self._problem, self._method, self._tracker = problem, method, tracker
        tracker.enter("checking")
        feasible = feasible_face(problem)
        tracker.enter("optimising")
        # Every method chooses among the `candidates`: those nearest to what is published.
        self._candidates = narrow(feasible, stability(problem))
        self._utilitarian = optimise(self._candidates, problem.utility)
        best = (
            self._utilitarian if problem.published is None else optimise(feasible, problem.utility)
        )
        self._max_welfare = problem.utility.total(best.allocation)

    def solve(self) -> Solution:
        match self._method.algorithm:
            case Algorithm.UM | Algorithm.RM:
                return Solution(self._target().witness, self._max_welfare)
            case Algorithm.UM_CRR | Algorithm.RM_CRR if self._method.max_welfare_loss:
                return self._with_allowance()
            case Algorithm.UM_CRR | Algorithm.RM_CRR | Algorithm.RR:
                return self._on_target()
            case Algorithm.OWA:
                allocation = best_owa(self._problem, self._utilitarian.allocation)
                return Solution(allocation, self._max_welfare)
            case _:
                return self._searched()

    def _target(self) -> Face:
        if self._method.algorithm in UTILITARIAN:
            return self._utilitarian.face()
        return narrow(self._candidates, welfare_target(self._problem, self._method.algorithm))

    def _on_target(self, allowance: Allowance | None = None) -> Solution:
        face = self._target()
        picks = take_turns_on(self._problem, face, self._tracker.enter("picking"))
        return self._repaired(self._picked(picks), face, allowance=allowance)

    def _with_allowance(self) -> Solution:
        problem = self._problem
        if self._method.algorithm in UTILITARIAN:
            objective, optimum = problem.utility, self._utilitarian
        else:
            objective = rank_count(problem, 0)
            optimum = optimise(self._candidates, objective)
        amount = math.floor(
            self._method.max_welfare_loss * abs(objective.total(optimum.allocation))
        )
        if self._method.repair:
            # Threshold picks would spend it all on whoever is first; repair spends it on envy.
            return self._on_target(Allowance(self._candidates, objective, amount))
        return self._picked(
            take_turns_near(problem, optimum, amount, self._tracker.enter("picking"))
        )

    def _searched(self) -> Solution:
        search = exact.ExactSearch(self._problem, self._method, self._utilitarian.allocation)
        if not self._method.algorithm.takes_turns:
            return Solution(search.allocation, self._max_welfare, proof=search.proof)
        self._tracker.enter("picking")
        solution = replace(self._picked(take_turns(self._problem, search)), proof=search.proof)
        return self._repaired(solution, self._candidates, floors=search.floors(solution.allocation))

    def _picked(self, picks: Ints) -> Solution:
        allocation = self._problem.pins | Pairs.of(picks[:, 0], picks[:, 1])
        return Solution(allocation, self._max_welfare, picks)

    def _repaired(
        self,
        solution: Solution,
        face: Face,
        allowance: Allowance | None = None,
        floors: Ints | None = None,
    ) -> Solution:
        if not self._method.repair:
            return solution
        face = replace(face, witness=solution.allocation)
        report = self._tracker.enter("repairing")
        allocation = repair(self._problem, face, allowance, floors, self._method.seed, report)
        return replace(solution, allocation=allocation, before_repair=solution.allocation)
