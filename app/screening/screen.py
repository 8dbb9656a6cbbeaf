"""Which papers a tied key may know the review of, and the conference's input without the rest."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from app.access.persons import papers_closed_to
from app.access.principal import TiedKeyError
from app.conferences.pairs import PairSelection, sets_in
from app.conferences.schemas import PairGroup, PaperListed, ReviewerListed
from app.conferences.tables import Conference, StoredPair, StoredPaper, StoredReviewer

Sort = TypeVar("Sort", bound=str)

LIMITS = frozenset({"min_load", "max_load", "share"})


@dataclass(frozen=True)
class Screen:
    """`hidden` are the person's conflicts and own papers. It lasts for one request."""

    session: Session
    conference: Conference
    hidden: frozenset[str]

    @classmethod
    def of(cls, session: Session, conference: Conference, person: str) -> "Screen":
        hidden = papers_closed_to(session, conference, person)
        if hidden is None:
            raise TiedKeyError(f'"{person}" has left the conference, so those are not known')
        return cls(session, conference, hidden)

    @property
    def place(self) -> tuple[Session, Conference]:
        """The first two arguments of most services."""
        return self.session, self.conference

    @cached_property
    def visible(self) -> frozenset[str]:
        """Not the withdrawn papers either: their conflicts are gone, but old runs hold them."""
        papers = select(StoredPaper.id).filter_by(conference_id=self.conference.id)
        return frozenset(self.session.scalars(papers)) - self.hidden

    def require_visible(self, papers: Iterable[str | None]) -> None:
        """None stands for every paper."""
        for paper in papers:
            if paper is None:
                raise TiedKeyError("Name one of the other papers")
            if paper not in self.visible:
                raise TiedKeyError(f'Paper "{paper}" is one of them, or is not in the conference')

    def pairs(self, only: PairSelection) -> PairSelection:
        if only.paper in self.hidden:
            self.require_visible([only.paper])
        return _VisiblePairs(only.reviewer, only.paper, is_hidden=self._on_hidden_paper)

    def order(self, sort: Sort) -> Sort:
        if sort.endswith("bids"):
            raise TiedKeyError("An order by bids would count the bids on them")
        return sort

    def papers(self, papers: Iterable[PaperListed]) -> list[PaperListed]:
        uncounted = {"bids": 0, "conflicts": 0}
        return [p.model_copy(update=uncounted) if p.id in self.hidden else p for p in papers]

    def reviewers(self, reviewers: Iterable[ReviewerListed]) -> list[ReviewerListed]:
        """With counts that leave the hidden papers out, and no limits: unused room would show."""
        bids, conflicts = map(self._hidden_counts, (PairGroup.BIDS, PairGroup.CONFLICTS))
        return [
            r.model_copy(
                update=dict.fromkeys(LIMITS)
                | {"bids": r.bids - bids[r.id], "conflicts": r.conflicts - conflicts[r.id]}
            )
            for r in reviewers
        ]

    def _hidden_counts(self, group: PairGroup) -> Counter[str]:
        sets = [each.id for each in sets_in(self.session, self.conference, group)]
        counts = (
            select(StoredReviewer.id, func.count())
            .join(StoredPair, StoredPair.reviewer == StoredReviewer.number)
            .where(StoredReviewer.conference_id == self.conference.id)
            .where(StoredPair.set_id.in_(sets), self._on_hidden_paper)
            .group_by(StoredReviewer.id)
        )
        return Counter(dict(self.session.execute(counts).all()))

    @cached_property
    def _on_hidden_paper(self) -> ColumnElement[bool]:
        numbers = select(StoredPaper.number).filter_by(conference_id=self.conference.id)
        found = self.session.scalars(numbers.where(StoredPaper.id.in_(self.hidden)))
        return StoredPair.paper.in_(found.all())


@dataclass(frozen=True)
class _VisiblePairs(PairSelection):
    is_hidden: ColumnElement[bool] = field(kw_only=True)

    def conditions(self, session: Session, conference: Conference) -> list[ColumnElement[bool]]:
        return [*super().conditions(session, conference), ~self.is_hidden]
