"""Questions about one assignment, answered on demand."""

import threading
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from app.engine.arrays import Ints
from app.errors import NotFoundError, StateError
from app.formats.records import Export, Review
from app.matching.explanations.alternates import Alternates
from app.matching.explanations.views import (
    Alternate,
    OwnView,
    PaperView,
    ReviewerView,
    Rival,
    WhyNot,
)
from app.matching.explanations.why_not import explain, plain_answer
from app.matching.model.instance import Instance
from app.matching.options import Limits, RunOptions
from app.matching.reports.breaches import breaches
from app.matching.reports.measures import NOTIONS, Measures
from app.matching.reports.schemas import (
    FIRST_FEW,
    Assignment,
    Breach,
    Change,
    Figures,
    Notions,
    PaperRef,
    Preview,
)
from app.matching.snapshot import IdPair, Snapshot, id_pairs

if TYPE_CHECKING:
    from app.engine.envy import EnvyView, Rivals
    from app.engine.reasons import Reasons


class Inspector:
    """Answers questions about one assignment, which may break rules. Threads can share it.

    `load` is the range that a run chose. Without it, a load that nobody limited is unlimited.
    """

    def __init__(
        self,
        snapshot: Snapshot,
        options: RunOptions,
        pairs: Iterable[tuple[str, str]],
        load: Limits | None = None,
    ) -> None:
        self._instance = Instance.of(snapshot, options, load or Limits())
        self._part = self._instance.part
        named = id_pairs(pairs)
        self._strays = snapshot.strays_among(named)
        self._measures = Measures(self._instance, self._part.pairs_of(named))
        # The engine's views keep working arrays between questions.
        self._engine_lock = threading.Lock()

    def figures(self) -> Figures:
        return self._measures.figures()

    def assignments(self) -> list[Assignment]:
        return self._measures.assignments()

    def breaches(self) -> list[Breach]:
        return [breach for breach, _ in self._breaches]

    def preview(self, added: Collection[IdPair], removed: Collection[IdPair]) -> Preview:
        """What would change if these pairs were added and those removed."""
        kept = self._measures.allocation - self._part.pairs_of(removed)
        measures = Measures(self._instance, kept | self._part.pairs_of(added))
        strays = self._strays.difference(removed) | self._instance.whole.strays_among(added)
        now, then = self._breaches, list(breaches(measures, strays))
        missed_now, missed_then = ({_rule(b): by for b, by in each} for each in (now, then))
        return Preview(
            before=self.figures(),
            after=measures.figures(),
            broken=[breach for breach, by in then if by > missed_now.get(_rule(breach), 0)],
            mended=[breach for breach, _ in now if _rule(breach) not in missed_then],
        )

    def reviewer(self, reviewer: str, rivals: int = 20) -> ReviewerView:
        at = self._reviewer_at(reviewer)
        [row] = self._measures.reviewers(slice(at, at + 1))
        held = self._measures.allocation.papers_of(at)
        missed = np.setdiff1d(self._instance.bids.wanted.papers_of(at), held)
        with self._engine_lock:
            envied = self._envy.of(at)
            shown = [self._rival(at, envied, n) for n in range(min(rivals, len(envied.other)))]
        return ReviewerView(
            **vars(row),
            papers=self._opinions(at, held),
            missed=self._opinions(at, missed)[:FIRST_FEW],
            rivals=shown,
        )

    def own_view(self, reviewer: str) -> OwnView:
        at = self._reviewer_at(reviewer)
        [row] = self._measures.reviewers(slice(at, at + 1))
        return OwnView(
            reviewer=row.reviewer,
            name=row.name,
            papers=self._opinions(at, self._measures.allocation.papers_of(at)),
            envy=Notions(**{notion: getattr(row, notion) for notion in NOTIONS}),
        )

    def paper(self, paper: str, alternates: int = 10) -> PaperView:
        at = self._paper_at(paper)
        [row] = self._measures.papers(slice(at, at + 1))
        others = self._alternates.of(at, alternates)
        loads, limits = self._measures.loads[others], self._instance.problem.max_load[others]
        return PaperView(
            **vars(row),
            reviewers=self._measures.describe_each(self._measures.allocation.reviewers_of(at), at),
            alternates=[
                Alternate(**vars(opinion), load=load, max_load=limit, has_room=load < limit)
                for opinion, load, limit in zip(
                    self._measures.describe_each(others, at),
                    loads.tolist(),
                    limits.tolist(),
                    strict=True,
                )
            ],
        )

    def why_not(self, reviewer: str, paper: str) -> WhyNot:
        pair = self._reviewer_at(reviewer), self._paper_at(paper)
        if answer := plain_answer(self._measures, *pair):
            return answer
        if broken := [breach for breach in self.breaches() if breach.kind != "unknown"]:
            raise StateError(f"Mend the assignment before asking. {broken[0].message}")
        with self._engine_lock:
            reason = self._reasons.why_not(*pair)
        return explain(self._measures, reason, *pair)

    def export(self, alternates: int = 0, changes: Sequence[Change] | None = None) -> Export:
        """For the writers: the whole assignment or, given `changes`, only those."""
        whole = self._instance.whole
        papers = {paper.id: paper for paper in whole.papers}
        reviewers = {reviewer.id: reviewer for reviewer in whole.reviewers}
        reviews = [_review(row) for row in self.assignments()]
        removed = None
        if changes is not None:
            added = {(c.reviewer, c.paper): c.cause for c in changes if c.action == "add"}
            reviews = [
                replace(review, cause=cause)
                for review in reviews
                if (cause := added.get((review.reviewer, review.paper)))
            ]
            removed = [
                Review(c.paper, c.reviewer, cause=c.cause) for c in changes if c.action == "remove"
            ]
        return Export(reviews, papers, reviewers, removed, self._all_alternates(alternates))

    def _all_alternates(self, count: int) -> list[Review]:
        if not count or not self._part.papers:
            return []
        each = [self._alternates.of(at, count) for at in range(len(self._part.papers))]
        papers = np.repeat(np.arange(len(each)), [len(reviewers) for reviewers in each])
        return [_review(row) for row in self._measures.describe_each(np.concatenate(each), papers)]

    def _rival(self, reviewer: int, envied: "Rivals", nth: int) -> Rival:
        other = int(envied.other[nth])
        compared, entry = self._envy.compare(reviewer, other), self._part.reviewers[other]
        reason = "load" if envied.for_load[nth] else "quality"
        return Rival.model_validate(
            {
                "reviewer": entry.id,
                "name": entry.name,
                "amount": self._measures.units.amount(envied.amount[nth]),
                "breaks": [notion for notion in NOTIONS if getattr(envied, notion)[nth]],
                "reason": reason if envied.ef[nth] else None,
                "papers": self._opinions(reviewer, compared.papers),
                "drop_theirs": self._paper_ref(compared.drop_theirs),
                "drop_own": self._paper_ref(compared.drop_own),
            }
        )

    def _opinions(self, reviewer: int, papers: Ints) -> list[Assignment]:
        """The best first."""
        return sorted(self._measures.describe_each(reviewer, papers), key=lambda row: -row.utility)

    def _paper_ref(self, at: int | None) -> PaperRef | None:
        if at is None:
            return None
        return PaperRef(paper=self._part.papers[at].id, title=self._part.papers[at].title)

    def _reviewer_at(self, id_: str) -> int:
        if id_ not in self._part.reviewer_positions:
            raise NotFoundError(f'This assignment covers no reviewer "{id_}".')
        return self._part.reviewer_positions[id_]

    def _paper_at(self, id_: str) -> int:
        if id_ not in self._part.paper_positions:
            raise NotFoundError(f'This assignment covers no paper "{id_}".')
        return self._part.paper_positions[id_]

    @cached_property
    def _breaches(self) -> list[tuple[Breach, int]]:
        return list(breaches(self._measures, self._strays))

    @cached_property
    def _alternates(self) -> Alternates:
        return Alternates(self._instance.problem, self._measures.allocation)

    @cached_property
    def _envy(self) -> "EnvyView":
        from app.engine.envy import EnvyView

        return EnvyView(self._instance.problem, self._measures.valid)

    @cached_property
    def _reasons(self) -> "Reasons":
        from app.engine.reasons import Reasons

        instance = self._instance
        return Reasons(instance.problem, instance.options.method, self._measures.allocation)


def _rule(breach: Breach) -> tuple[str | None, ...]:
    return breach.kind, breach.reviewer, breach.paper


def _review(row: Assignment) -> Review:
    return Review(row.paper, row.reviewer, row.bid, row.utility)
