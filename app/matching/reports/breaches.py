"""The rules that an assignment made or changed by hand breaks."""

from collections.abc import Collection, Iterator
from typing import Literal

import numpy as np

from app.engine.arrays import Ints
from app.matching.reports.measures import Measures
from app.matching.reports.schemas import Breach
from app.matching.snapshot import IdPair
from app.matching.wording import counted

LimitKind = Literal["min_load", "max_load", "min_reviews", "max_reviews"]


def breaches(measures: Measures, strays: Collection[IdPair]) -> Iterator[tuple[Breach, int]]:
    """Each with how far the rule is missed. `strays` are the pairs with an unknown id."""
    yield from ((breach, 1) for breach in _of_pairs(measures, strays))
    problem, loads, reviews = measures.problem, measures.loads, measures.reviews
    yield from _of_limit(measures, "min_load", loads, problem.min_load)
    yield from _of_limit(measures, "max_load", loads, problem.max_load)
    yield from _of_limit(measures, "min_reviews", reviews, problem.min_reviews)
    yield from _of_limit(measures, "max_reviews", reviews, problem.max_reviews)


def _of_pairs(measures: Measures, strays: Collection[IdPair]) -> Iterator[Breach]:
    whole, part, allocation = measures.instance.whole, measures.instance.part, measures.allocation
    for reviewer, paper in sorted(strays):
        gone = f"Reviewer {reviewer}" if paper in whole.paper_positions else f"Paper {paper}"
        message = f"{gone} is not in the conference."
        yield Breach(kind="unknown", message=message, reviewer=reviewer, paper=paper)
    for reviewer, paper in part.ids_of(allocation & part.conflicts):
        message = f"Reviewer {reviewer} has a conflict with paper {paper}."
        yield Breach(kind="conflict", message=message, reviewer=reviewer, paper=paper)
    for reviewer, paper in part.ids_of((allocation & part.barred) - part.conflicts):
        message = f"Reviewer {reviewer} declined paper {paper}."
        yield Breach(kind="declined", message=message, reviewer=reviewer, paper=paper)
    for reviewer, paper in part.ids_of(measures.problem.pins - allocation):
        message = f"Reviewer {reviewer} is pinned or locked to paper {paper}, and does not have it."
        yield Breach(kind="pin", message=message, reviewer=reviewer, paper=paper)


def _of_limit(
    measures: Measures, kind: LimitKind, counts: Ints, limits: Ints
) -> Iterator[tuple[Breach, int]]:
    part = measures.instance.part
    is_least = kind.startswith("min")
    missed_by = limits - counts if is_least else counts - limits
    for at in np.flatnonzero(missed_by > 0).tolist():
        rule = f"{'the least' if is_least else 'the most'} allowed is {limits[at]:,}"
        if kind.endswith("load"):
            id_ = part.reviewers[at].id
            message = f"Reviewer {id_} has {counted(counts[at], 'paper')}; {rule}."
            yield Breach(kind=kind, message=message, reviewer=id_), int(missed_by[at])
        else:
            id_ = part.papers[at].id
            message = f"Paper {id_} has {counted(counts[at], 'review')}; {rule}."
            yield Breach(kind=kind, message=message, paper=id_), int(missed_by[at])
