"""Publishing many pairs at once, whether a run, a file or an earlier version offers them."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy.orm import Session

from app.conferences.tables import Conference
from app.errors import Fault
from app.matching.snapshot import IdPair, Snapshot
from app.publishing.errors import BarredPairError, StaleError
from app.publishing.invalid_pairs import in_words, invalid_among
from app.publishing.plan import Plan
from app.publishing.schemas import Publish, Source
from app.publishing.state import current_snapshot, get_publication, held_in, latest
from app.publishing.tables import PublicationRow
from app.publishing.versions import lock_assignment, record

MOST_FAULTS = 50


@dataclass(frozen=True)
class Offer:
    """`pairs` in place of the published pairs `replaces`, to be judged by `rules`.

    `name` begins a sentence about it. `stale` says what has changed since it was made.
    """

    name: str
    source: Source
    pairs: frozenset[IdPair]
    replaces: frozenset[IdPair]
    plan: Plan
    stale: Sequence[str] = ()
    run_id: int | None = None
    restored_version: int | None = None


def publish(
    session: Session,
    conference: Conference,
    snapshot: Snapshot,
    offer: Offer,
    request: Publish,
    *,
    by: str,
) -> PublicationRow:
    """Make the offer the next version, or refuse it before anything is written.

    Call `lock_assignment` before loading `snapshot`.
    """
    kept = _locks_missing_from(offer, snapshot)
    objections = [*offer.stale, *_objections(offer, snapshot, kept)]
    if objections and not request.force:
        raise StaleError(
            f"{offer.name} is out of date. {' '.join(objections[:3])} "
            'To publish it all the same, force it ("force": true).',
            [Fault(objection) for objection in objections[:MOST_FAULTS]],
        )
    before = {pair: pair in snapshot.locked for pair in offer.replaces}
    after = {pair: pair in snapshot.locked for pair in offer.pairs | kept}
    present = latest(session, conference)
    if present and before == after and _came_from(present, offer):
        return present  # The request was repeated.
    publication = PublicationRow(
        source=offer.source,
        run_id=offer.run_id,
        restored_version=offer.restored_version,
        forced=bool(objections),
        note=request.note,
        created_by=by,
        stored_plan=offer.plan.model_dump(mode="json"),
    )
    return record(session, conference, publication, before, after)


def restore(
    session: Session,
    conference: Conference,
    version: int,
    request: Publish,
    *,
    by: str,
    expected: int | None,
) -> PublicationRow:
    """Publish an earlier version's pairs as the next version. Locks stay as they are now."""
    lock_assignment(session, conference, expected)
    earlier = get_publication(session, conference, version)
    snapshot = current_snapshot(session, conference)
    offer = Offer(
        name=f"Version {version}",
        source=Source.RESTORE,
        pairs=frozenset(held_in(session, earlier)),
        replaces=snapshot.published or frozenset(),
        plan=earlier.plan,
        restored_version=version,
    )
    return publish(session, conference, snapshot, offer, request, by=by)


def _came_from(publication: PublicationRow, offer: Offer) -> bool:
    origin = (publication.source, publication.run_id, publication.restored_version)
    return origin == (offer.source, offer.run_id, offer.restored_version)


def _locks_missing_from(offer: Offer, snapshot: Snapshot) -> frozenset[IdPair]:
    """The locked pairs that must stay although the offer lacks them."""
    missing = (offer.replaces & snapshot.locked) - offer.pairs
    return missing.difference(invalid_among(snapshot, missing))


def _objections(offer: Offer, snapshot: Snapshot, kept: frozenset[IdPair]) -> list[str]:
    """What speaks against the offer. Raises at what not even force overrides."""
    invalid = sorted(invalid_among(snapshot, offer.pairs).items())
    if barred := [in_words(*each) for each in invalid if each[1] in ("conflict", "declined")]:
        raise BarredPairError(
            f"{offer.name} cannot be published, even by force. {barred[0]}",
            [Fault(each) for each in [*barred, *offer.stale][:MOST_FAULTS]],
        )
    gone = [in_words(pair, trouble) for pair, trouble in invalid if pair not in offer.replaces]
    return [*dict.fromkeys(gone)] + [
        f"Paper {paper} is locked to reviewer {reviewer}, who would keep it as well."
        for reviewer, paper in sorted(kept)
    ]
