"""Conferences as wholes."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.conferences.tables import Conference
from app.errors import NotFoundError


def no_such_conference(slug: str) -> NotFoundError:
    return NotFoundError(f'There is no conference "{slug}", or this key is for another one.')


def get_conference(session: Session, slug: str) -> Conference:
    conference = session.scalar(select(Conference).where(Conference.slug == slug))
    if conference is None:
        raise no_such_conference(slug)
    return conference


def lock_conference(session: Session, conference: Conference) -> None:
    """Wait for the conference's other writers and hold them off until this transaction ends.

    Every change of input takes this lock. `conference` is read again, as they left it.
    """
    session.flush()
    locked = (
        select(Conference)
        .where(Conference.id == conference.id)
        .with_for_update(key_share=True)  # Rows that only refer to it may still be added.
        .execution_options(populate_existing=True)
    )
    if session.scalar(locked) is None:
        raise no_such_conference(conference.slug)
