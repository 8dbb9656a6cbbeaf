"""Papers that reviewers have turned down. No run and no edit gives them such a paper again.

A published pair that is declined stays until a re-assignment finds somebody else for the paper.
"""

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.conferences.kinds import PAPERS, REVIEWERS
from app.conferences.service import lock_conference
from app.conferences.tables import Conference
from app.errors import NotFoundError
from app.publishing.schemas import Decline, DeclineCreate
from app.publishing.tables import DeclineRow
from app.web.paging import Page, Window


def decline(session: Session, conference: Conference, wanted: DeclineCreate, *, by: str) -> Decline:
    lock_conference(session, conference)
    REVIEWERS.find(session, conference, wanted.reviewer)
    PAPERS.find(session, conference, wanted.paper)
    row = session.get(DeclineRow, (conference.id, wanted.reviewer, wanted.paper))
    if row is None:
        row = DeclineRow(conference_id=conference.id, created_by=by, **wanted.model_dump())
        session.add(row)
        conference.revision += 1
        session.flush()
    row.reason = wanted.reason or row.reason
    return Decline.model_validate(row)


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
