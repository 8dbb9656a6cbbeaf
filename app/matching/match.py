"""A whole run: from a snapshot to its result."""

from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

import numpy as np

from app.engine.feasibility import InfeasibleError
from app.engine.jit import watching_compiler
from app.engine.pairs import Pairs, pair_keys
from app.engine.rules import UnmetRulesError
from app.engine.solution import Progress, Solution, UnsuitedError
from app.engine.solve import solve
from app.errors import InputError
from app.matching.explanations.causes import NoAssignmentError, cause_of
from app.matching.explanations.rule_causes import cause_in_rules
from app.matching.lottery import chances_of, draw, lottery_figures
from app.matching.model.instance import Instance, check
from app.matching.model.widening import with_room_for_rules
from app.matching.options import RunOptions
from app.matching.reports.changes import changes_to, count_changes
from app.matching.reports.measures import Measures
from app.matching.reports.result import RunResult
from app.matching.reports.rows import assignment_rows, paper_rows, reviewer_rows
from app.matching.reports.summary import summary_of
from app.matching.snapshot import Snapshot

if TYPE_CHECKING:
    from app.engine.lottery import Lottery

# The shares of a run at which solving starts and ends.
SOLVING = (0.05, 0.95)


def match(snapshot: Snapshot, options: RunOptions, progress: Progress | None = None) -> RunResult:
    """Assign the snapshot's reviewers to its papers, and report on the assignment.

    Raises InputError if the run cannot work, and NoAssignmentError if its limits or rules cannot
    be met.
    """
    report = progress or (lambda stage, done: None)
    check(snapshot, options)
    with in_stage(report, "preparing", 0):
        instance = Instance.of(snapshot, options)

    def solving(stage: str, done: float) -> None:
        report(stage, SOLVING[0] + done * (SOLVING[1] - SOLVING[0]))

    lottery = None
    try:
        if options.draws_lots:
            solution, lottery = draw(instance, solving)
        else:
            instance, solution = _solved(instance, solving)
    except InfeasibleError as error:
        raise NoAssignmentError(cause_of(instance, error.shortfall)) from None
    except UnmetRulesError as error:
        raise NoAssignmentError(cause_in_rules(instance, error.broken, error.proven)) from None
    except UnsuitedError as error:
        raise InputError(str(error)) from None
    with in_stage(report, "reporting", SOLVING[1]):
        return _result(instance, solution, lottery)


def in_stage(progress: Progress, stage: str, done: float) -> AbstractContextManager[None]:
    """Reports a stage that uses the engine, and any wait for the compiler within it."""
    progress(stage, done)
    return watching_compiler(lambda started: progress("compiling" if started else stage, done))


def _solved(instance: Instance, progress: Progress) -> tuple[Instance, Solution]:
    """Loads that were left to the run give way to the rules, so the instance may be another."""
    try:
        return instance, solve(instance.solvable, instance.options.method, progress)
    except UnmetRulesError:
        if not instance.chooses_loads:
            raise
    instance = with_room_for_rules(instance)
    return instance, solve(instance.solvable, instance.options.method, progress)


def _result(instance: Instance, solution: Solution, lottery: "Lottery | None") -> RunResult:
    measures = Measures(instance, solution.allocation)
    changes = changes_to(instance, solution.allocation) if instance.options.reassign else None
    turns = _turns(solution)
    return RunResult(
        summary=summary_of(
            measures,
            solution,
            changes=None if changes is None else count_changes(changes),
            lottery=lottery_figures(instance, lottery, solution.max_welfare) if lottery else None,
        ),
        assignments=assignment_rows(
            measures,
            pick=[turn or None for turn in turns],
            placed_by=_placed_by(instance, solution.allocation, turns),
        ),
        reviewers=reviewer_rows(measures),
        papers=paper_rows(measures),
        changes=changes,
        chances=chances_of(instance, lottery) if lottery else None,
    )


def _turns(solution: Solution) -> list[int]:
    """For each pair, the turn that took it, from 1, or else 0."""
    turns = np.zeros(len(solution.allocation), np.int64)
    if (picks := solution.picks) is not None:
        at = solution.allocation.find(pair_keys(picks[:, 0], picks[:, 1]))
        turns[at[at >= 0]] = np.flatnonzero(at >= 0) + 1
    found: list[int] = turns.tolist()
    return found


def _placed_by(instance: Instance, allocation: Pairs, turns: list[int]) -> list[str]:
    commitments, options = instance.commitments, instance.options
    cases = {
        "lock": allocation.within(commitments.locked),
        "pin": allocation.within(commitments.pins),
        "kept": allocation.within(commitments.kept),
        "turn": np.array(turns) > 0,
    }
    was_repaired = options.algorithm.takes_turns and options.repair
    rest = "lottery" if options.draws_lots else "repair" if was_repaired else "optimum"
    names = [*cases, rest]
    return [names[at] for at in np.select([*cases.values()], range(len(cases)), -1).tolist()]
