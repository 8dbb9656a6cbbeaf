"""Papers that reviewers have turned down. No run and no edit gives them such a paper again.

A published pair that is declined stays until a re-assignment finds somebody else for the paper.
"""

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.conferences.kinds import PAPERS, REVIEWERS
from app.conferences.service import lock_conference
from app.conferences.snapshots import load
from app.conferences.tables import Conference, StoredReviewer
from app.errors import NotFoundError, StateError
from app.formats.people.persons import person_positions
from app.matching.model.scope import group_key
from app.matching.snapshot import IdPair
from app.publishing.schemas import Decline, DeclineCreate
from app.publishing.state import held_in, latest, stored_pairs
from app.publishing.tables import DeclineRow, PublishedRow
from app.web.paging import Page, Window


def decline(session: Session, conference: Conference, wanted: DeclineCreate, *, by: str) -> Decline:
    """Note that the reviewer turns the paper down. To say so twice changes nothing."""
    lock_conference(session, conference)
    REVIEWERS.find(session, conference, wanted.reviewer)
    PAPERS.find(session, conference, wanted.paper)
    row = session.get(DeclineRow, (conference.id, wanted.reviewer, wanted.paper))
    if row is None:
        given = wanted.model_dump(exclude={"lower_load"})
        session.add(row := DeclineRow(conference_id=conference.id, created_by=by, **given))
        conference.revision += 1
        session.flush()
    row.reason = wanted.reason or row.reason
    if wanted.lower_load:
        _lower_load(session, conference, IdPair(wanted.reviewer, wanted.paper))
    return Decline.model_validate(row)


def _lower_load(session: Session, conference: Conference, declined: IdPair) -> None:
    """To the published papers that the person keeps in that role, under any of their ids."""
    ids = _memberships(session, conference, declined.reviewer)
    present = latest(session, conference)
    own = held_in(session, present, PublishedRow.reviewer.in_(ids)) if present else {}
    if declined not in own:
        raise StateError(
            f"Reviewer {declined.reviewer} does not have paper {declined.paper}, so declining it "
            "frees no place. Set their greatest load instead."
        )
    kept = len(own.keys() - stored_pairs(session, conference, DeclineRow))
    entries = select(StoredReviewer).filter_by(conference_id=conference.id)
    for reviewer in session.scalars(entries.where(StoredReviewer.id.in_(ids))).all():
        if reviewer.max_load is None or reviewer.max_load > kept:
            reviewer.max_load = kept
            if reviewer.min_load is not None:
                reviewer.min_load = min(reviewer.min_load, kept)
            conference.revision += 1


def _memberships(session: Session, conference: Conference, reviewer: str) -> list[str]:
    """The ids under which the same person has the same role."""
    snapshot = load(session, conference, papers=(), pairs=False).snapshot
    people = person_positions(snapshot.reviewers)
    keys = [(at, group_key(it.role)) for at, it in zip(people, snapshot.reviewers, strict=True)]
    own = keys[snapshot.reviewer_positions[reviewer]]
    return [it.id for it, key in zip(snapshot.reviewers, keys, strict=True) if key == own]


def withdraw_decline(session: Session, conference: Conference, reviewer: str, paper: str) -> None:
    lock_conference(session, conference)
    row = session.get(DeclineRow, (conference.id, reviewer, paper))
    if row is None:
        raise NotFoundError(f"Reviewer {reviewer} has not declined paper {paper}.")
    session.delete(row)
    conference.revision += 1


def list_declines(session: Session, conference: Conference, window: Window) -> Page[Decline]:
    declines = select(DeclineRow).filter_by(conference_id=conference.id)
    newest_first = (DeclineRow.created_at.desc(), DeclineRow.reviewer, DeclineRow.paper)
    page = window.fetch(session, declines.order_by(*newest_first))
    return window.page(map(Decline.model_validate, page.items), page.total)
