"""Looking up papers and reviewers."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, Literal, TypeVar

from sqlalchemy import ColumnElement, Row, func, select
from sqlalchemy.orm import Session

from app.conferences.kinds import PAPERS, REVIEWERS, EntryKind
from app.conferences.pairs import sets_in
from app.conferences.schemas import PairGroup, PaperListed, ReviewerListed
from app.conferences.tables import Conference, PairRow, PaperRow, ReviewerRow
from app.web.paging import Page, Window, mentions

PaperSort = Literal["paper", "-paper", "title", "-title", "track", "-track", "bids", "-bids"]
ReviewerSort = Literal[
    "reviewer", "-reviewer", "name", "-name", "email", "-email", "role", "-role", "bids", "-bids"
]

Listed = TypeVar("Listed", PaperListed, ReviewerListed)


def list_papers(
    session: Session,
    conference: Conference,
    window: Window,
    *,
    search: str = "",
    sort: PaperSort = "paper",
    track: str | None = None,
) -> Page[PaperListed]:
    conditions = mentions(search, PaperRow.id, PaperRow.title)
    conditions += [] if track is None else [PaperRow.track == track]
    page = _page(session, conference, PAPERS, window, conditions, sort)
    return window.page(_listed(session, conference, PAPERS, PaperListed, page.items), page.total)


def list_reviewers(
    session: Session,
    conference: Conference,
    window: Window,
    *,
    search: str = "",
    sort: ReviewerSort = "reviewer",
    role: str | None = None,
) -> Page[ReviewerListed]:
    conditions = mentions(search, ReviewerRow.id, ReviewerRow.name, ReviewerRow.email)
    conditions += [] if role is None else [ReviewerRow.role == role]
    page = _page(session, conference, REVIEWERS, window, conditions, sort)
    items = _listed(session, conference, REVIEWERS, ReviewerListed, page.items)
    return window.page(items, page.total)


def get_paper(session: Session, conference: Conference, paper: str) -> PaperListed:
    row = PAPERS.find(session, conference, paper)
    return _listed(session, conference, PAPERS, PaperListed, [row])[0]


def get_reviewer(session: Session, conference: Conference, reviewer: str) -> ReviewerListed:
    row = REVIEWERS.find(session, conference, reviewer)
    return _listed(session, conference, REVIEWERS, ReviewerListed, [row])[0]


def _page(
    session: Session,
    conference: Conference,
    kind: EntryKind[Any],
    window: Window,
    conditions: list[ColumnElement[bool]],
    sort: str,
) -> Page[Any]:
    field = sort.removeprefix("-")
    key: Any
    if field == kind.noun:
        key = kind.table.number
    elif field == "bids":
        bids = PairRow.set_id.in_(s.id for s in sets_in(session, conference, PairGroup.BIDS))
        key = select(func.count()).where(bids, kind.in_pair == kind.table.number).scalar_subquery()
    else:
        # The two databases put NULL at opposite ends.
        key = func.coalesce(func.lower(getattr(kind.table, field)), "")
    order = key if field == sort else key.desc()
    query = kind.select(conference).where(*conditions).order_by(order, kind.table.number)
    return window.fetch(session, query)


def _listed(
    session: Session,
    conference: Conference,
    kind: EntryKind[Any],
    model: type[Listed],
    rows: Sequence[Row[*tuple[Any, ...]]],
) -> list[Listed]:
    def counts(group: PairGroup) -> Counter[int]:
        query = select(kind.in_pair, func.count()).where(
            PairRow.set_id.in_(s.id for s in sets_in(session, conference, group)),
            kind.in_pair.in_(row.number for row in rows),
        )
        return Counter(dict(session.execute(query.group_by(kind.in_pair)).all()))

    bids, conflicts = counts(PairGroup.BIDS), counts(PairGroup.CONFLICTS)
    return [
        model(**kind.values(row), bids=bids[row.number], conflicts=conflicts[row.number])
        for row in rows
    ]
