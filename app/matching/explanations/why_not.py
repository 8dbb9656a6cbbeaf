"""Why a reviewer did not get a paper, in a chair's words."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from app.engine.pairs import Pairs
from app.matching.explanations.causes import cause_of
from app.matching.explanations.views import Swap, WhyNot
from app.matching.reports.measures import Measures
from app.matching.wording import counted, named, series

if TYPE_CHECKING:
    from app.engine.reasons import Reason


def plain_answer(measures: Measures, reviewer: int, paper: int) -> WhyNot | None:
    """The answers that need no search."""
    part, pair = measures.instance.part, (reviewer, paper)
    for kind, pairs, verb in (
        ("assigned", measures.allocation, "does have"),
        ("conflict", part.conflicts, "has a conflict with"),
        ("declined", part.barred, "declined"),
    ):
        if pair in pairs:
            message = (
                f"Reviewer {part.reviewers[reviewer].id} {verb} paper {part.papers[paper].id}."
            )
            return _answer(measures, reviewer, paper, kind=kind, message=message)
    return None


def explain(measures: Measures, reason: "Reason", reviewer: int, paper: int) -> WhyNot:
    if reason.shortfall is not None:
        cause = cause_of(measures.instance, reason.shortfall)
        message = f"No assignment within the limits has this pair. With it pinned: {cause.message}"
        return _answer(measures, reviewer, paper, kind="infeasible", message=message, cause=cause)

    reviewers, papers, gained = zip(*reason.chain, strict=True)
    chain = [
        Swap(**vars(row), action="add" if is_gain else "remove")
        for row, is_gain in zip(measures.describe_each(reviewers, papers), gained, strict=True)
    ]
    prices = series(list(_prices(measures, reason)))
    others = f", through {counted(len(chain) - 1, 'other change')}" if chain[1:] else ""
    return _answer(
        measures,
        reviewer,
        paper,
        kind="costs" if prices else "tie",
        message=f"Forcing this pair would {prices}{others}." if prices else _tie(measures, chain),
        cost=measures.units.amount(reason.cost),
        rank_change=reason.rank_change,
        chain=chain,
    )


def _prices(measures: Measures, reason: "Reason") -> Iterator[str]:
    instance = measures.instance
    if (published := instance.problem.published) is not None:
        before = measures.allocation
        after = (before - reason.removed) | reason.added
        if (more := _distance(after, published) - _distance(before, published)) > 0:
            yield f"make {counted(more, 'more change')} to the published assignment"
    if reason.kind == "tie":
        return
    if instance.options.algorithm.startswith("rm"):
        labelled = zip(instance.preferences.ranks.labels, reason.rank_change, strict=True)
        label, change = next(((label, n) for label, n in labelled if n), ("", 0))
        if change < 0:
            yield f'lose {counted(-change, "assignment")} ranked "{label}"'
    if reason.cost > 0:
        yield f"cost {measures.units.amount(reason.cost):,} in welfare"


def _distance(one: Pairs, other: Pairs) -> int:
    return len(one) + len(other) - 2 * len(one & other)


def _tie(measures: Measures, chain: list[Swap]) -> str:
    options = measures.instance.options
    algorithm = options.algorithm
    if not algorithm.startswith(("um", "rm", "rr")):
        return f"It would cost no welfare, but {algorithm} goes by how utility is spread."
    losers = [s.reviewer for s in chain if s.action == "remove" and s.paper == chain[0].paper]
    if not algorithm.takes_turns:
        why = f"{algorithm} takes any one of the best assignments"
    elif losers:
        why = f"{named('reviewer', losers)} picked it first"
        why += ", or was given it to lessen envy" if options.repair else ""
    else:
        why = "other papers were picked first"
    return f"It was possible at no cost, but {why}."


def _answer(measures: Measures, reviewer: int, paper: int, **fields: Any) -> WhyNot:
    person, entry = measures.instance.part.reviewers[reviewer], measures.instance.part.papers[paper]
    return WhyNot(reviewer=person.id, name=person.name, paper=entry.id, title=entry.title, **fields)
