"""The figures of one allocation: by pair, by reviewer, by paper and in all."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from app.engine.arrays import Ints
from app.engine.pairs import Pairs, pair_keys
from app.matching.model.instance import Instance
from app.matching.reports.schemas import (
    Assignment,
    Envy,
    Figures,
    LoadCount,
    Notions,
    PaperRow,
    Report,
    ReviewerRow,
)

if TYPE_CHECKING:
    from app.engine.envy import EnvyCounts

NOTIONS = ("ef", "ef1", "nef", "nef1")

Row = TypeVar("Row", bound=Report)


class Measures:
    """The allocation may break limits. A barred pair counts as load, and for nothing else."""

    def __init__(self, instance: Instance, allocation: Pairs) -> None:
        self.instance = instance
        self.problem = instance.problem
        self.units = instance.preferences.units
        self.allocation = allocation
        self.valid = allocation - self.problem.conflicts
        self.loads = allocation.loads(self.problem.num_reviewers)
        self.reviews = allocation.reviews(self.problem.num_papers)

    @cached_property
    def envy_counts(self) -> "EnvyCounts":
        from app.engine.envy import count_envy

        return count_envy(self.problem, self.valid)

    def envy(self) -> Envy:
        counts, num_reviewers = self.envy_counts, self.problem.num_reviewers
        by_notion = {notion: getattr(counts, notion) for notion in NOTIONS}
        return Envy(
            pairs=num_reviewers * (num_reviewers - 1),
            violations=Notions(**{name: int(each.sum()) for name, each in by_notion.items()}),
            reviewers=Notions(**{name: int((each > 0).sum()) for name, each in by_notion.items()}),
            for_load=int(counts.load.sum()),
            for_quality=int(counts.quality.sum()),
            reviewers_for_load=int(((counts.ef > 0) & (counts.ef1 + counts.quality == 0)).sum()),
            prop1_violations=int((~counts.prop1).sum()),
        )

    def figures(self) -> Figures:
        loads, sizes = np.unique(self.loads, return_counts=True)
        return Figures(
            papers=self.problem.num_papers,
            reviewers=self.problem.num_reviewers,
            assignments=len(self.allocation),
            welfare=self.units.amount(self.problem.utility.total(self.valid)),
            rank_vector=self.problem.rank_vector(self.valid),
            rank_labels=self.instance.preferences.ranks.labels,
            bid_for=len(self._bid_for),
            against_bid=len(self._against_bid),
            loads=_rows(LoadCount, {"load": loads.tolist(), "reviewers": sizes.tolist()}),
            envy=self.envy(),
        )

    def assignments(self, picks: Ints | None = None) -> list[Assignment]:
        """By paper. `picks` are the turns that were taken, in order."""
        turns = {} if picks is None else {(r, p): n for n, (r, p) in enumerate(picks.tolist(), 1)}
        pairs = self.allocation
        rows = self._describe(pairs, pick=[turns.get(pair) for pair in pairs])
        return [rows[at] for at in np.argsort(pairs.papers, kind="stable")]

    def describe_each(self, reviewers: ArrayLike, papers: ArrayLike) -> list[Assignment]:
        """What each reviewer thinks of the paper beside them. One of the two may be a scalar."""
        pairs = Pairs.of(reviewers, papers)
        rows = self._describe(pairs)
        return [rows[at] for at in pairs.find(pair_keys(reviewers, papers))]

    def _describe(self, pairs: Pairs, **more: Sequence[Any]) -> list[Assignment]:
        part, bids = self.instance.part, self.instance.bids
        reviewers = [part.reviewers[at] for at in pairs.reviewers.tolist()]
        papers = [part.papers[at] for at in pairs.papers.tolist()]
        columns = {
            "paper": [paper.id for paper in papers],
            "title": [paper.title for paper in papers],
            "reviewer": [reviewer.id for reviewer in reviewers],
            "name": [reviewer.name for reviewer in reviewers],
            "bid": bids.labels(pairs),
            "stance": bids.stances(pairs),
            "utility": self.units.amounts(self.problem.utility.of(pairs)),
            "rank": (self.problem.rank.of(pairs) + 1).tolist(),
            "pinned": pairs.within(self.problem.pins).tolist(),
        }
        return _rows(Assignment, columns | more)

    def reviewers(self, at: slice = slice(None)) -> list[ReviewerRow]:
        entries = self.instance.part.reviewers[at]
        columns = {name: each[at].tolist() for name, each in self._by_reviewer.items()}
        return _rows(
            ReviewerRow,
            columns
            | {
                "reviewer": [entry.id for entry in entries],
                "name": [entry.name for entry in entries],
                "role": [entry.role for entry in entries],
                "utility": self.units.amounts(self._by_reviewer["utility"][at]),
                "worst_envy": self.units.amounts(self.envy_counts.worst[at]),
            },
        )

    def papers(self, at: slice = slice(None)) -> list[PaperRow]:
        entries = self.instance.part.papers[at]
        columns = {name: each[at].tolist() for name, each in self._by_paper.items()}
        return _rows(
            PaperRow,
            columns
            | {
                "paper": [entry.id for entry in entries],
                "title": [entry.title for entry in entries],
                "track": [entry.track for entry in entries],
                "utility": self.units.amounts(self._by_paper["utility"][at]),
            },
        )

    @cached_property
    def _bid_for(self) -> Pairs:
        return self.allocation & self.instance.bids.wanted

    @cached_property
    def _against_bid(self) -> Pairs:
        return self.allocation & self.instance.bids.unwanted

    @cached_property
    def _by_reviewer(self) -> dict[str, np.ndarray[Any, Any]]:
        count, envy = self.problem.num_reviewers, self.envy_counts
        return {notion: getattr(envy, notion) for notion in NOTIONS} | {
            "load": self.loads,
            "min_load": self.problem.min_load,
            "max_load": self.problem.max_load,
            "utility": self._utilities(self.valid.reviewers, count),
            "bids": self.instance.bids.wanted.loads(count),
            "bid_for": self._bid_for.loads(count),
            "against_bid": self._against_bid.loads(count),
            "for_load": envy.load,
            "for_quality": envy.quality,
            "prop1": envy.prop1,
        }

    @cached_property
    def _by_paper(self) -> dict[str, Ints]:
        count = self.problem.num_papers
        return {
            "reviews": self.reviews,
            "min_reviews": self.problem.min_reviews,
            "max_reviews": self.problem.max_reviews,
            "utility": self._utilities(self.valid.papers, count),
            "bids": self.instance.bids.wanted.reviews(count),
            "bid_for": self._bid_for.reviews(count),
            "against_bid": self._against_bid.reviews(count),
        }

    def _utilities(self, owners: Ints, count: int) -> Ints:
        totals = np.zeros(count, np.int64)
        np.add.at(totals, owners, self.problem.utility.of(self.valid))
        return totals


def _rows(model: type[Row], columns: Mapping[str, Sequence[Any]]) -> list[Row]:
    rows = zip(*columns.values(), strict=True)
    return [model.model_validate(dict(zip(columns, row, strict=True))) for row in rows]
