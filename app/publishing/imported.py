"""An assignment made elsewhere. Importing it only sets it aside; the chair then publishes it."""

from sqlalchemy import delete
from sqlalchemy.orm import Session

from app.conferences.tables import Conference
from app.db import insert_rows
from app.errors import NotFoundError
from app.formats.records import Records
from app.matching.merge import assignment_in
from app.matching.snapshot import IdPair
from app.publishing.plan import Plan
from app.publishing.schemas import Imported, Publish, Source
from app.publishing.service import Offer, publish
from app.publishing.state import current_snapshot, held_in, latest, stored_pairs
from app.publishing.tables import ImportedRow, PublicationRow
from app.publishing.versions import lock_assignment


def keep_imported(session: Session, conference: Conference, records: Records) -> None:
    """Set aside the assignment that the records hold, if any. Lock the conference first."""
    pairs = assignment_in(records)
    if pairs is None:
        return
    _discard(session, conference)
    rows = [{"conference_id": conference.id, **pair._asdict()} for pair in sorted(pairs)]
    insert_rows(session, ImportedRow, rows)


def get_imported(session: Session, conference: Conference) -> Imported:
    pairs = _waiting(session, conference)
    present = latest(session, conference)
    published = frozenset(held_in(session, present) if present else ())
    return Imported(pairs=len(pairs), added=len(pairs - published), removed=len(published - pairs))


def publish_imported(
    session: Session,
    conference: Conference,
    request: Publish,
    *,
    by: str,
    expected: int | None = None,
) -> PublicationRow:
    present = lock_assignment(session, conference, expected)
    pairs = _waiting(session, conference)
    snapshot = current_snapshot(session, conference)
    offer = Offer(
        name="The imported assignment",
        source=Source.IMPORT,
        pairs=pairs,
        replaces=snapshot.published or frozenset(),
        plan=present.plan.model_copy(update={"runs": []}) if present else Plan(),
    )
    publication = publish(session, conference, snapshot, offer, request, by=by)
    _discard(session, conference)
    return publication


def _waiting(session: Session, conference: Conference) -> frozenset[IdPair]:
    pairs = stored_pairs(session, conference, ImportedRow)
    if not pairs:
        raise NotFoundError("No imported assignment waits to be published. Import one first.")
    return pairs


def _discard(session: Session, conference: Conference) -> None:
    session.execute(delete(ImportedRow).filter_by(conference_id=conference.id))
