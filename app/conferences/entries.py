"""Looking up papers and reviewers."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, Literal, TypeVar

from sqlalchemy import ColumnElement, Row, func, select
from sqlalchemy.orm import Session

from app.cache import Cache
from app.conferences.kinds import PAPERS, REVIEWERS, EntryKind
from app.conferences.pairs import sets_in
from app.conferences.schemas import PairGroup, PaperListed, ReviewerListed
from app.conferences.tables import Conference, StoredPair, StoredPaper, StoredReviewer
from app.web.paging import Page, Window, mentions

PaperSort = Literal["paper", "-paper", "title", "-title", "track", "-track", "bids", "-bids"]
ReviewerSort = Literal[
    "reviewer", "-reviewer", "name", "-name", "email", "-email", "role", "-role", "bids", "-bids"
]

Listed = TypeVar("Listed", PaperListed, ReviewerListed)

# Sorting by bids needs everybody's count, which means reading every bid.
_bid_counts: Cache[Counter[int]] = Cache(8)


def list_papers(
    session: Session,
    conference: Conference,
    window: Window,
    *,
    search: str = "",
    sort: PaperSort = "paper",
    track: str | None = None,
) -> Page[PaperListed]:
    conditions = mentions(search, StoredPaper.id, StoredPaper.title)
    conditions += [] if track is None else [StoredPaper.track == track]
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
    conditions = mentions(search, StoredReviewer.id, StoredReviewer.name, StoredReviewer.email)
    conditions += [] if role is None else [StoredReviewer.role == role]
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
    table, field = kind.table, sort.removeprefix("-")
    descending = field != sort
    query = kind.select(conference).where(*conditions)
    if field != "bids":
        key = table.number if field == kind.noun else _text_order(getattr(table, field))
        return window.fetch(
            session, query.order_by(key.desc() if descending else key, table.number)
        )

    bids = _bid_counts.get(
        (conference.version, kind), lambda: _counts(session, conference, kind, PairGroup.BIDS)
    )
    numbers = session.scalars(query.with_only_columns(table.number).order_by(table.number))
    page = window.cut(sorted(numbers, key=bids.__getitem__, reverse=descending))
    rows = {row.number: row for row in session.execute(query.where(table.number.in_(page.items)))}
    return window.page((rows[number] for number in page.items), page.total)


def _text_order(column: ColumnElement[str]) -> ColumnElement[str]:
    """Any letter case, and blanks first: the two databases put NULL at opposite ends."""
    return func.coalesce(func.lower(column), "")


def _listed(
    session: Session,
    conference: Conference,
    kind: EntryKind[Any],
    model: type[Listed],
    rows: Sequence[Row[*tuple[Any, ...]]],
) -> list[Listed]:
    shown = kind.in_pair.in_(row.number for row in rows)
    bids = _counts(session, conference, kind, PairGroup.BIDS, shown)
    conflicts = _counts(session, conference, kind, PairGroup.CONFLICTS, shown)
    return [
        model(**kind.values(row), bids=bids[row.number], conflicts=conflicts[row.number])
        for row in rows
    ]


def _counts(
    session: Session,
    conference: Conference,
    kind: EntryKind[Any],
    group: PairGroup,
    *conditions: ColumnElement[bool],
) -> Counter[int]:
    """How many of the group's pairs each entry is in, by its number."""
    in_group = StoredPair.set_id.in_(each.id for each in sets_in(session, conference, group))
    query = select(kind.in_pair, func.count()).where(in_group, *conditions).group_by(kind.in_pair)
    return Counter(dict(session.execute(query).all()))
