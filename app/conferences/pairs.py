"""Looking up bids, scores, conflicts and pins."""

from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from app.conferences import pair_store
from app.conferences.kinds import PAPERS, REVIEWERS
from app.conferences.schemas import Bid, Pair, PairGroup, Score
from app.conferences.tables import Conference, PairSet, StoredPair
from app.matching.snapshot import AFFINITY_PREFIX
from app.matching.wording import plain
from app.web.paging import Page, Window


@dataclass(frozen=True)
class PairSelection:
    """The pairs of one reviewer, of one paper, of both or of all."""

    reviewer: str | None = None
    paper: str | None = None

    def conditions(self, session: Session, conference: Conference) -> list[ColumnElement[bool]]:
        return [
            kind.in_pair == kind.find(session, conference, id_).number
            for kind, id_ in ((REVIEWERS, self.reviewer), (PAPERS, self.paper))
            if id_ is not None
        ]


class _Found(NamedTuple):
    table: str
    reviewer: str
    paper: str
    value: float


def list_bids(
    session: Session, conference: Conference, window: Window, only: PairSelection
) -> Page[Bid]:
    labels = conference.scale.labels
    page = _page(session, conference, sets_in(session, conference, PairGroup.BIDS), window, only)
    bids = (
        Bid(
            reviewer=reviewer,
            paper=paper,
            bid=labels[int(value)] if table == "worded_bids" else plain(value),
        )
        for table, reviewer, paper, value in page.items
    )
    return window.page(bids, page.total)


def list_scores(
    session: Session,
    conference: Conference,
    window: Window,
    only: PairSelection,
    signal: str | None,
) -> Page[Score]:
    pair_sets = sets_in(session, conference, PairGroup.SCORES, signal)
    page = _page(session, conference, pair_sets, window, only)
    scores = (
        Score(reviewer=reviewer, paper=paper, score=value, signal=_signal(table))
        for table, reviewer, paper, value in page.items
    )
    return window.page(scores, page.total)


def list_pairs(
    session: Session, conference: Conference, group: PairGroup, window: Window, only: PairSelection
) -> Page[Pair]:
    """Conflicts or pins, which have no value."""
    page = _page(session, conference, sets_in(session, conference, group), window, only)
    return window.page((Pair(reviewer=f.reviewer, paper=f.paper) for f in page.items), page.total)


def sets_in(
    session: Session, conference: Conference, group: PairGroup, signal: str | None = None
) -> list[PairSet]:
    return [
        pair_set
        for name, pair_set in pair_store.sets_of(session, conference).items()
        if PairGroup.of(name) is group and signal in (None, _signal(name))
    ]


def _signal(table: str) -> str:
    return "topics" if table == "topic_scores" else table.removeprefix(AFFINITY_PREFIX)


def _page(
    session: Session,
    conference: Conference,
    pair_sets: list[PairSet],
    window: Window,
    only: PairSelection,
) -> Page[_Found]:
    """In the order of an index, with ids looked up afterwards: a page costs no sort and no join."""
    names = {pair_set.id: pair_set.name for pair_set in pair_sets}
    conditions = only.conditions(session, conference)
    query = (
        select(StoredPair.set_id, StoredPair.reviewer, StoredPair.paper, StoredPair.value)
        .where(StoredPair.set_id.in_(names), *conditions)
        .order_by(StoredPair.set_id, StoredPair.reviewer, StoredPair.paper)
    )
    total = None if conditions else sum(pair_set.size for pair_set in pair_sets)
    page = window.fetch(session, query, total)
    reviewers = REVIEWERS.ids(session, conference, {row.reviewer for row in page.items})
    papers = PAPERS.ids(session, conference, {row.paper for row in page.items})
    found = (
        _Found(names[row.set_id], reviewers[row.reviewer], papers[row.paper], row.value)
        for row in page.items
    )
    return window.page(found, page.total)
