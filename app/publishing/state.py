"""Reading what is published, locked and declined."""

from dataclasses import replace

from sqlalchemy import ColumnElement, Select, and_, or_, select
from sqlalchemy.orm import Session

from app.conferences.snapshots import load_snapshot
from app.conferences.tables import Conference
from app.errors import NotFoundError
from app.matching.snapshot import IdPair, Snapshot, id_pairs
from app.publishing.tables import DeclineRow, IdPairRow, PublicationRow, PublishedRow

# Published pairs, and whether each is locked.
Held = dict[IdPair, bool]


def current_snapshot(session: Session, conference: Conference) -> Snapshot:
    """The conference's input, with its published, locked and declined pairs."""
    snapshot = load_snapshot(session, conference)
    return with_publication(session, conference, snapshot, latest(session, conference))


def with_publication(
    session: Session, conference: Conference, snapshot: Snapshot, publication: PublicationRow | None
) -> Snapshot:
    held = {} if publication is None else held_in(session, publication)
    return replace(
        snapshot,
        published=None if publication is None else frozenset(held),
        locked=frozenset(pair for pair, locked in held.items() if locked),
        declined=stored_pairs(session, conference, DeclineRow),
    )


def history_of(conference: Conference) -> Select[PublicationRow]:
    """Newest first."""
    versions = select(PublicationRow).filter_by(conference_id=conference.id)
    return versions.order_by(PublicationRow.version.desc())


def latest(session: Session, conference: Conference) -> PublicationRow | None:
    return session.scalar(history_of(conference).limit(1))


def get_publication(
    session: Session, conference: Conference, version: int | None = None
) -> PublicationRow:
    """That version, or else the present one."""
    if version is None:
        found, missing = latest(session, conference), "Nothing is published yet."
    else:
        found = session.get(PublicationRow, (conference.id, version))
        missing = f"The published assignment has no version {version}."
    if found is None:
        raise NotFoundError(missing)
    return found


def belongs_to(publication: PublicationRow) -> ColumnElement[bool]:
    """Selects the pairs of one version."""
    ours = PublishedRow.conference_id == publication.conference_id
    return and_(ours, alive_in(publication.version))


def alive_in(version: int) -> ColumnElement[bool]:
    not_ended = or_(PublishedRow.until.is_(None), PublishedRow.until > version)
    return and_(PublishedRow.since <= version, not_ended)


def held_in(session: Session, publication: PublicationRow, *only: ColumnElement[bool]) -> Held:
    columns = select(PublishedRow.reviewer, PublishedRow.paper, PublishedRow.locked)
    rows = session.execute(columns.where(belongs_to(publication), *only))
    return {IdPair(reviewer, paper): locked for reviewer, paper, locked in rows}


def stored_pairs(
    session: Session, conference: Conference, table: type[IdPairRow]
) -> frozenset[IdPair]:
    query = select(table.reviewer, table.paper).where(table.conference_id == conference.id)
    return id_pairs(session.execute(query))
