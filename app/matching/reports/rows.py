"""An allocation's measures as rows, under the chair's ids."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, TypeVar, get_args

import numpy as np
from numpy.typing import ArrayLike
from pydantic import TypeAdapter

from app.engine.arrays import Flags, Ints, ints
from app.engine.pairs import Pairs, pair_keys
from app.matching.data.suspicions import evidence_for
from app.matching.reports.measures import NOTIONS, Measures
from app.matching.reports.schemas import Amount, Assignment, Flag, PaperRow, Report, ReviewerRow

Row = TypeVar("Row", bound=Report)


def assignment_rows(measures: Measures, **more: Sequence[Any]) -> list[Assignment]:
    """The whole allocation, by paper. `more` are further columns, in the allocation's order."""
    rows = _described(measures, measures.allocation, more)
    return [rows[at] for at in np.argsort(measures.allocation.papers, kind="stable").tolist()]


def brief_rows(measures: Measures) -> Iterator[tuple[str, str, str, Amount]]:
    """The whole allocation as (paper, reviewer, bid, utility), by paper. It makes no objects."""
    instance, pairs = measures.instance, measures.allocation
    papers = instance.part.papers
    columns = (
        [papers[at].id for at in pairs.papers.tolist()],
        instance.committee.reviewer_ids(pairs),
        instance.bids.labels(pairs),
        measures.units.amounts(measures.problem.utility.of(pairs)),
    )
    order = np.argsort(pairs.papers, kind="stable")
    return zip(*(np.array(column, object)[order].tolist() for column in columns), strict=True)


def pair_rows(measures: Measures, reviewers: ArrayLike, papers: ArrayLike) -> list[Assignment]:
    """What each reviewer thinks of the paper beside them. One of the two may be a scalar."""
    pairs = Pairs.of(reviewers, papers)
    rows = _described(measures, pairs, {})
    return [rows[at] for at in pairs.find(pair_keys(reviewers, papers)).tolist()]


def reviewer_rows(measures: Measures, positions: ArrayLike | None = None) -> list[ReviewerRow]:
    """Of these reviewers, or of all."""
    instance, envy, count = measures.instance, measures.envy_counts, len(measures.loads)
    at = np.arange(count) if positions is None else ints(positions)
    entries = [instance.part.reviewers[each] for each in at.tolist()]
    memberships = (instance.committee.memberships[each] for each in at.tolist())
    counts = {notion: getattr(envy, notion) for notion in NOTIONS} | {
        "load": measures.loads,
        "min_load": measures.problem.min_load,
        "max_load": measures.problem.max_load,
        "bids": instance.bids_by_reviewer,
        "bid_for": measures.bid_for.loads(count),
        "against_bid": measures.against_bid.loads(count),
        "for_load": envy.load,
        "for_quality": envy.quality,
        "prop1": envy.prop1,
    }
    columns = {
        "reviewer": [entry.id for entry in entries],
        "name": [entry.name for entry in entries],
        "role": [entry.role for entry in entries],
        "other_ids": [[other.id for other in group[1:]] for group in memberships],
        "utility": measures.units.amounts(measures.reviewer_utilities[at]),
        "worst_envy": measures.units.amounts(envy.worst[at]),
        "flags": flags_at(measures.reviewer_flags, at),
    }
    return rows_of(ReviewerRow, columns | {name: n[at].tolist() for name, n in counts.items()})


def paper_rows(measures: Measures, positions: ArrayLike | None = None) -> list[PaperRow]:
    """Of these papers, or of all."""
    count = len(measures.reviews)
    at = np.arange(count) if positions is None else ints(positions)
    entries = [measures.instance.part.papers[each] for each in at.tolist()]
    counts = {
        "reviews": measures.reviews,
        "min_reviews": measures.problem.min_reviews,
        "max_reviews": measures.problem.max_reviews,
        "bids": measures.instance.bids_by_paper,
        "bid_for": measures.bid_for.reviews(count),
        "against_bid": measures.against_bid.reviews(count),
    }
    columns = {
        "paper": [entry.id for entry in entries],
        "title": [entry.title for entry in entries],
        "track": [entry.track for entry in entries],
        "utility": measures.units.amounts(measures.paper_utilities[at]),
        "flags": flags_at(measures.paper_flags, at),
    }
    return rows_of(PaperRow, columns | {name: n[at].tolist() for name, n in counts.items()})


def flags_at(flags: Mapping[Flag, Flags], positions: Ints) -> list[list[Flag]]:
    """The flags that are set at each position, the gravest first."""
    found: list[list[Flag]] = [[] for _ in range(len(positions))]
    for flag in filter(flags.__contains__, get_args(Flag)):
        for at in np.flatnonzero(flags[flag][positions]).tolist():
            found[at].append(flag)
    return found


def rows_of(model: type[Row], columns: Mapping[str, Sequence[Any]]) -> list[Row]:
    names, rows = list(columns), zip(*columns.values(), strict=True)
    built: list[Row] = _list_of(model).validate_python(
        dict(zip(names, row, strict=False)) for row in rows
    )
    return built


@cache
def _list_of(model: type[Report]) -> TypeAdapter[Any]:
    return TypeAdapter(list[model])  # type: ignore[valid-type]


def _described(
    measures: Measures, pairs: Pairs, more: Mapping[str, Sequence[Any]]
) -> list[Assignment]:
    instance, problem = measures.instance, measures.problem
    all_reviewers, all_papers = instance.part.reviewers, instance.part.papers
    reviewers = [all_reviewers[at] for at in pairs.reviewers.tolist()]
    papers = [all_papers[at] for at in pairs.papers.tolist()]
    columns: dict[str, Sequence[Any]] = {
        "paper": [paper.id for paper in papers],
        "title": [paper.title for paper in papers],
        "reviewer": instance.committee.reviewer_ids(pairs),
        "name": [reviewer.name for reviewer in reviewers],
        "role": [reviewer.role for reviewer in reviewers],
        "bid": instance.bids.labels(pairs),
        "stance": instance.bids.stances(pairs),
        "utility": measures.units.amounts(problem.utility.of(pairs)),
        "rank": (problem.rank.of(pairs) + 1).tolist(),
        "pinned": pairs.within(problem.pins).tolist(),
    }
    rows = rows_of(Assignment, {**columns, **more})
    suspects = np.flatnonzero(measures.suspect(pairs))
    in_whole = instance.committee.in_whole(Pairs(pairs.keys[suspects]))
    for at, reviewer, paper in zip(*(n.tolist() for n in (suspects, *in_whole)), strict=True):
        found = evidence_for(instance.whole, reviewer, paper)
        rows[at].suspicion = " ".join(evidence.text for evidence in found)
    return rows
