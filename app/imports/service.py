"""Every change of a conference's input. Each holds the conference's lock, so they take turns."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

from sqlalchemy import delete
from sqlalchemy.orm import Session

from app import formats
from app.access.keys import revoke_orphaned_keys
from app.conferences import pair_store
from app.conferences.kinds import REVIEWERS, EntryKind
from app.conferences.pairs import PairSelection, sets_in
from app.conferences.saving import save
from app.conferences.schemas import PairGroup
from app.conferences.service import lock_conference
from app.conferences.snapshots import Stored, load
from app.conferences.tables import Conference
from app.errors import InputError
from app.formats.options import ReadOptions
from app.formats.records import Known, Records
from app.formats.scales import BidScale
from app.matching.merge import ImportReport, merge, rescale
from app.publishing.imported import keep_imported

_AUTHORSHIP_FIELDS = {"authors", "email", "outside_ids"}


def import_files(
    session: Session,
    conference: Conference,
    sources: Iterable[formats.Source],
    options: ReadOptions | None = None,
    *,
    replace: bool = False,
    dry_run: bool = False,
) -> ImportReport:
    """Store all that the files say, or nothing. A dry run needs only a read session."""
    stored = load(session, conference)
    records = formats.read(sources, options, stored.snapshot.known)
    merged, report = merge(stored.snapshot, records, replace)
    if not dry_run:
        save(session, conference, stored, merged)
        keep_imported(session, conference, records)
        if report.reviewers.removed:
            revoke_orphaned_keys(session, conference)
    return report


def upsert_entries(
    session: Session, conference: Conference, kind: EntryKind[Any], objects: Sequence[Any]
) -> ImportReport:
    known = _everybody(session, conference)
    return _store(session, conference, formats.read_objects(f"{kind.noun}s", objects, known))


def upsert_pairs(
    session: Session, conference: Conference, group: PairGroup, objects: Sequence[Any]
) -> ImportReport:
    lock_conference(session, conference)
    records = formats.read_objects(group, objects, Known(scale=conference.scale))
    return _store(session, conference, records)


def change_entry(
    session: Session,
    conference: Conference,
    kind: EntryKind[Any],
    id_: str,
    fields: object,
) -> None:
    """Change the named fields of a paper or reviewer who exists. Null clears a field."""
    if not isinstance(fields, dict):
        raise InputError("Send a JSON object that holds the fields to change.")
    lock_conference(session, conference)
    kind.find(session, conference, id_)
    if str(fields.get(kind.noun, id_)) != id_:
        raise InputError(f"A {kind.noun}'s id cannot change. Add the new one and delete this one.")
    known = _everybody(session, conference) if fields.keys() & _AUTHORSHIP_FIELDS else None
    records = formats.read_objects(f"{kind.noun}s", [{**fields, kind.noun: id_}], known)
    records.paper_roster = records.reviewer_roster = False  # One entry is not the whole list.
    _store(session, conference, records)


def set_scale(session: Session, conference: Conference, scale: BidScale) -> None:
    lock_conference(session, conference)
    bids_keep_their_places = scale.labels == conference.scale.labels
    stored = load(session, conference, pairs=not bids_keep_their_places)
    save(session, conference, stored, rescale(stored.snapshot, scale))


def delete_entry(session: Session, conference: Conference, kind: EntryKind[Any], id_: str) -> None:
    """Remove a paper or a reviewer, with their bids, scores, conflicts and pins."""
    lock_conference(session, conference)
    number = kind.find(session, conference, id_).number
    for pair_set in pair_store.sets_of(session, conference).values():
        pair_store.remove_where(session, pair_set, kind.in_pair == number)
    session.execute(delete(kind.table).filter_by(conference_id=conference.id, number=number))
    conference.revision += 1
    if kind is REVIEWERS:
        revoke_orphaned_keys(session, conference)


def delete_pairs(
    session: Session,
    conference: Conference,
    group: PairGroup,
    only: PairSelection,
    signal: str | None = None,
) -> int:
    """Remove the group's pairs that the filter selects, and say how many there were."""
    lock_conference(session, conference)
    conditions = only.conditions(session, conference)
    removed = sum(
        pair_store.remove_where(session, pair_set, *conditions)
        for pair_set in sets_in(session, conference, group, signal)
    )
    conference.revision += bool(removed)
    return removed


def _everybody(session: Session, conference: Conference) -> Known:
    """A new author or a new member may make a conflict with anybody who is stored."""
    return load(session, conference, pairs=False).snapshot.known


def _store(session: Session, conference: Conference, records: Records) -> ImportReport:
    stored = _affected(session, conference, records)
    merged, report = merge(stored.snapshot, records)
    save(session, conference, stored, merged)
    return report


def _affected(session: Session, conference: Conference, records: Records) -> Stored:
    """The part of the input that these records can change. Only a new scale reaches further."""
    if records.scale is not None and records.scale.labels != conference.scale.labels:
        return load(session, conference)
    reviewers = {reviewer.id for reviewer in records.reviewers}
    reviewers.update(chain.from_iterable(table.reviewer_ids for table in records.pairs))
    papers = {paper.id for paper in records.papers}
    papers.update(chain.from_iterable(table.paper_ids for table in records.pairs))
    return load(session, conference, reviewers, papers, pairs=bool(records.pairs))
