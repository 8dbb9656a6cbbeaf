"""The history, the pairs of a version, and what separates two versions."""

from collections.abc import Collection
from typing import Any, Literal

from sqlalchemy import ColumnElement, and_, not_, select
from sqlalchemy.orm import InstrumentedAttribute, Session

from app.conferences.tables import Conference, EntryRow, PaperRow, ReviewerRow
from app.errors import InputError
from app.matching.bids import Bids
from app.matching.snapshot import IdPair, Snapshot
from app.publishing.schemas import PairFilter, Publication, PublishedChange, PublishedPair
from app.publishing.state import alive_in, belongs_to, held_in, history_of
from app.publishing.tables import PublicationRow, PublishedRow
from app.publishing.troubles import snapshot_around, troubles_of
from app.web.paging import Page, Window, mentions

Action = Literal["add", "remove", "lock", "unlock"]


def list_history(session: Session, conference: Conference, window: Window) -> Page[Publication]:
    page = window.fetch(session, history_of(conference))
    return window.page(map(Publication.model_validate, page.items), page.total)


def list_pairs(
    session: Session, publication: PublicationRow, window: Window, only: PairFilter
) -> Page[PublishedPair]:
    """In order of import. Reviewers and papers that are gone come last."""
    named = (PublishedRow.paper, PaperRow.title, PublishedRow.reviewer, ReviewerRow.name)
    query = (
        select(PublishedRow.reviewer, PublishedRow.paper, PublishedRow.locked)
        .filter_by(**only.model_dump(include={"paper", "reviewer", "locked"}, exclude_none=True))
        .outerjoin(PaperRow, _is_entry(PaperRow, PublishedRow.paper))
        .outerjoin(ReviewerRow, _is_entry(ReviewerRow, PublishedRow.reviewer))
        .where(belongs_to(publication), *mentions(only.search, *named))
        .order_by(*_order(only.sort), PublishedRow.paper, PublishedRow.reviewer)
    )
    page = window.fetch(session, query)
    held = {IdPair(reviewer, paper): locked for reviewer, paper, locked in page.items}
    snapshot = _around(session, publication, held)
    bids, troubles = _bids(snapshot, held), troubles_of(snapshot, held)
    items = (
        PublishedPair(
            **_described(snapshot, pair),
            bid=bids.get(pair),
            locked=locked,
            trouble=troubles.get(pair),
        )
        for pair, locked in held.items()
    )
    return window.page(items, page.total)


def list_changes(
    session: Session, publication: PublicationRow, window: Window, since: int | None = None
) -> Page[PublishedChange]:
    changes = changes_in(session, publication, since)
    shown = dict(changes[window.span])
    snapshot = _around(session, publication, shown)
    items = (
        PublishedChange(**_described(snapshot, pair), action=action)
        for pair, action in shown.items()
    )
    return window.page(items, len(changes))


def changes_in(
    session: Session, publication: PublicationRow, since: int | None = None
) -> list[tuple[IdPair, Action]]:
    """What turns version `since`, or else the one before, into this one. Ordered by paper."""
    since = publication.version - 1 if since is None else since
    if since > publication.version:
        raise InputError(f"`since` cannot be later than version {publication.version}.")
    after = held_in(session, publication, not_(alive_in(since)))
    earlier = session.get(PublicationRow, (publication.conference_id, since))
    before = held_in(session, earlier, not_(alive_in(publication.version))) if earlier else {}

    changes: list[tuple[IdPair, Action]] = [(pair, "remove") for pair in before.keys() - after]
    for pair, locked in after.items():
        if pair not in before:
            changes.append((pair, "add"))
        elif locked != before[pair]:
            changes.append((pair, "lock" if locked else "unlock"))
    return sorted(changes, key=_by_paper)


def _by_paper(change: tuple[IdPair, Action]) -> tuple[int, str, bool, str]:
    (reviewer, paper), action = change
    return len(paper), paper, action != "remove", reviewer  # By length first: 9 before 10.


def _is_entry(table: type[EntryRow], id_: InstrumentedAttribute[str]) -> ColumnElement[bool]:
    return and_(table.conference_id == PublishedRow.conference_id, table.id == id_)


def _order(sort: str) -> list[ColumnElement[Any]]:
    first, second = PaperRow.number, ReviewerRow.number
    if sort.endswith("reviewer"):
        first, second = second, first
    leading = first.desc() if sort.startswith("-") else first.asc()
    return [leading.nulls_last(), second.nulls_last()]


def _around(session: Session, publication: PublicationRow, pairs: Collection[IdPair]) -> Snapshot:
    return snapshot_around(session, session.get_one(Conference, publication.conference_id), pairs)


def _described(snapshot: Snapshot, pair: IdPair) -> dict[str, Any]:
    paper = snapshot.paper_positions.get(pair.paper)
    reviewer = snapshot.reviewer_positions.get(pair.reviewer)
    return pair._asdict() | {
        "title": None if paper is None else snapshot.papers[paper].title,
        "name": None if reviewer is None else snapshot.reviewers[reviewer].name,
    }


def _bids(snapshot: Snapshot, pairs: Collection[IdPair]) -> dict[IdPair, str]:
    known = snapshot.pairs_of(pairs)
    return dict(zip(snapshot.ids_of(known), Bids(snapshot).labels(known), strict=True))
