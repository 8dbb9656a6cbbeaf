"""A whole run: from a snapshot to its result."""

import heapq
from contextlib import AbstractContextManager
from dataclasses import asdict

from app.engine.feasibility import InfeasibleError
from app.engine.jit import watching_compiler
from app.engine.solution import Progress, Solution, UnsuitedError
from app.engine.solve import solve
from app.errors import InputError
from app.matching.explanations.causes import NoAssignmentError, cause_of
from app.matching.model.instance import Instance, check
from app.matching.options import BIDS, RunOptions
from app.matching.reports.changes import changes_to, count_changes
from app.matching.reports.measures import Measures
from app.matching.reports.result import RunResult
from app.matching.reports.schemas import (
    FIRST_FEW,
    Listing,
    PaperRow,
    ReviewerRow,
    SearchProof,
    Summary,
)
from app.matching.snapshot import Snapshot

# The shares of a run at which solving starts and ends.
SOLVING = (0.05, 0.95)


def match(snapshot: Snapshot, options: RunOptions, progress: Progress | None = None) -> RunResult:
    """Raises InputError if the run cannot work, NoAssignmentError if its limits cannot be met."""
    progress = progress or (lambda stage, done: None)
    check(snapshot, options)
    with in_stage(progress, "preparing", 0):
        instance = Instance.of(snapshot, options)
    solution = _solved(instance, progress)
    with in_stage(progress, "reporting", SOLVING[1]):
        return _result(instance, solution)


def in_stage(progress: Progress, stage: str, done: float) -> AbstractContextManager[None]:
    """Reports a stage that uses the engine, and any wait for the compiler within it."""
    progress(stage, done)
    return watching_compiler(lambda started: progress("compiling" if started else stage, done))


def _solved(instance: Instance, progress: Progress) -> Solution:
    start, end = SOLVING
    try:
        return solve(
            instance.problem,
            instance.options.method,
            progress=lambda stage, done: progress(stage, start + done * (end - start)),
        )
    except InfeasibleError as error:
        raise NoAssignmentError(cause_of(instance, error.shortfall)) from None
    except UnsuitedError as error:
        raise InputError(str(error)) from None


def _result(instance: Instance, solution: Solution) -> RunResult:
    measures = Measures(instance, solution.allocation)
    assignments = measures.assignments(solution.picks)
    reviewers, papers = measures.reviewers(), measures.papers()
    changes = changes_to(instance, solution.allocation) if instance.options.reassign else None
    figures, before = measures.figures(), solution.before_repair
    if before is None or before == solution.allocation:
        envy_before = None if before is None else figures.envy
    else:
        envy_before = Measures(instance, before).envy()

    weights = instance.preferences.weights
    thin = [row for row in reviewers if row.bids < row.load] if BIDS in weights else []
    summary = Summary(
        **vars(figures),
        algorithm=instance.options.algorithm,
        max_welfare=measures.units.amount(solution.max_welfare),
        load=instance.load,
        weights=weights,
        envy_before_repair=envy_before,
        proof=SearchProof(**asdict(solution.proof)) if solution.proof else None,
        changes=None if changes is None else count_changes(changes),
        worst_served_papers=heapq.nsmallest(
            FIRST_FEW, (row for row in papers if row.reviews), key=_paper_service
        ),
        worst_served_reviewers=heapq.nsmallest(
            FIRST_FEW, (row for row in reviewers if row.load or row.ef), key=_reviewer_service
        ),
        thin_bidders=Listing[ReviewerRow](
            count=len(thin), first=heapq.nsmallest(FIRST_FEW, thin, key=lambda row: row.bids)
        ),
        against_bids=[row for row in assignments if row.stance == "against"][:FIRST_FEW],
        notes=list(instance.notes()),
    )
    return RunResult(
        summary=summary,
        assignments=assignments,
        reviewers=reviewers,
        papers=papers,
        changes=changes,
    )


def _paper_service(row: PaperRow) -> tuple[float, ...]:
    return row.utility / row.reviews, row.bid_for, row.bids


def _reviewer_service(row: ReviewerRow) -> tuple[float, ...]:
    return -row.against_bid, -row.ef1, -row.for_quality, row.utility / max(row.load, 1)
