"""Why a reviewer did not get a paper, in a chair's words."""

from typing import TYPE_CHECKING, Any

from app.matching.causes import cause_of
from app.matching.ledger import Ledger
from app.matching.views import Swap, WhyNot
from app.matching.wording import counted, named, series

if TYPE_CHECKING:
    from app.engine.reasons import Reason


def plain_answer(ledger: Ledger, reviewer: int, paper: int) -> WhyNot | None:
    """The answers that need no search."""
    part, pair = ledger.instance.part, (reviewer, paper)
    for kind, pairs, verb in (
        ("assigned", ledger.allocation, "does have"),
        ("conflict", part.conflicts, "has a conflict with"),
        ("declined", part.barred, "declined"),
    ):
        if pair in pairs:
            message = (
                f"Reviewer {part.reviewers[reviewer].id} {verb} paper {part.papers[paper].id}."
            )
            return _answer(ledger, reviewer, paper, kind=kind, message=message)
    return None


def explain(ledger: Ledger, reason: "Reason", reviewer: int, paper: int) -> WhyNot:
    if reason.shortfall is not None:
        cause = cause_of(ledger.instance, reason.shortfall)
        message = f"No assignment within the limits has this pair. With it pinned: {cause.message}"
        return _answer(ledger, reviewer, paper, kind="infeasible", message=message, cause=cause)

    reviewers, papers, gained = zip(*reason.chain, strict=True)
    chain = [
        Swap(**vars(row), action="add" if is_gain else "remove")
        for row, is_gain in zip(ledger.describe_each(reviewers, papers), gained, strict=True)
    ]
    verdict = _tie(ledger, chain, paper) if reason.kind == "tie" else _price(ledger, reason)
    return _answer(
        ledger,
        reviewer,
        paper,
        kind=reason.kind,
        message=verdict,
        cost=ledger.units.amount(reason.cost),
        rank_change=[int(change) for change in reason.rank_change],
        chain=chain,
    )


def _tie(ledger: Ledger, chain: list[Swap], paper: int) -> str:
    options, paper_id = ledger.instance.options, ledger.instance.part.papers[paper].id
    losers = [swap.reviewer for swap in chain if swap.action == "remove" and swap.paper == paper_id]
    if not options.algorithm.takes_turns:
        why = f"{options.algorithm} takes any one of the best assignments"
    elif losers:
        why = f"{named('reviewer', losers)} picked it first"
        why += ", or was given it to lessen envy" if options.repair else ""
    else:
        why = "other papers were picked first"
    return f"It was possible at no cost, but {why}."


def _price(ledger: Ledger, reason: "Reason") -> str:
    instance = ledger.instance
    prices = []
    if published := instance.problem.published:
        undone = sum(1 if gained == ((r, p) in published) else -1 for r, p, gained in reason.chain)
        if undone < 0:
            prices.append(f"change {counted(-undone, 'more published pair')}")
    if instance.options.algorithm.startswith("rm"):
        labelled = zip(instance.preferences.ranks.labels, reason.rank_change, strict=True)
        label, change = next(((label, n) for label, n in labelled if n), ("", 0))
        if change < 0:
            prices.append(f'lose {counted(-change, "assignment")} ranked "{label}"')
    if reason.cost > 0:
        prices.append(f"cost {ledger.units.amount(reason.cost):,} in welfare")
    price = (
        series(prices)
        or f"make the assignment worse by the measure of {instance.options.algorithm}"
    )
    steps = len(reason.chain) - 1
    through = f", through {counted(steps, 'other change')}" if steps else ""
    return f"Forcing this pair would {price}{through}."


def _answer(ledger: Ledger, reviewer: int, paper: int, **fields: Any) -> WhyNot:
    person, entry = ledger.instance.part.reviewers[reviewer], ledger.instance.part.papers[paper]
    return WhyNot(reviewer=person.id, name=person.name, paper=entry.id, title=entry.title, **fields)
