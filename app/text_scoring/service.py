"""Asking for text scores, and how far they are."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import delete
from sqlalchemy.orm import Session

from app.articles.service import count_articles
from app.articles.tables import ScoringRow, TermWeightRow
from app.conferences import pair_store
from app.conferences.pairs import PairSelection
from app.conferences.schemas import PairGroup
from app.conferences.service import describe, lock_conference
from app.conferences.tables import Conference
from app.errors import InputError
from app.imports.service import delete_pairs
from app.matching.options import TEXT
from app.matching.snapshot import AFFINITY_PREFIX
from app.matching.text import TextOptions, check_top

QUEUED, RUNNING, SUCCEEDED, FAILED = "queued", "running", "succeeded", "failed"


class Scoring(BaseModel):
    """The latest request for text scores."""

    model_config = ConfigDict(from_attributes=True)

    status: Literal["queued", "running", "succeeded", "failed"]
    top: int = Field(ge=1)
    progress: float
    requested_at: datetime
    finished_at: datetime | None
    failure: str | None
    warnings: list[str]


class TextAffinity(BaseModel):
    publications: int
    reviewers: int = Field(description="How many have publications.")
    scores: int = Field(description='How many the signal "text" has now.')
    scoring: Scoring | None
    changed_since: bool = Field(description="Whether the input has changed since the scores.")


def text_affinity(session: Session, conference: Conference) -> TextAffinity:
    publications, reviewers = count_articles(session, conference)
    scores = pair_store.sets_of(session, conference).get(AFFINITY_PREFIX + TEXT)
    row = session.get(ScoringRow, conference.id)
    return TextAffinity(
        publications=publications,
        reviewers=reviewers,
        scores=scores.size if scores else 0,
        scoring=row and Scoring.model_validate(row),
        changed_since=bool(row and row.status == SUCCEEDED and row.revision != conference.revision),
    )


def request_scores(session: Session, conference: Conference, options: TextOptions) -> TextAffinity:
    """Queue the work. It takes the place of any that is unfinished."""
    lock_conference(session, conference)
    counts = describe(session, conference).counts
    if not counts.papers or not counts.reviewers:
        raise InputError("Import the papers, and the reviewers or their publications, first.")
    check_top(options.top, counts.reviewers, counts.papers)
    session.execute(delete(ScoringRow).filter_by(conference_id=conference.id))
    session.add(ScoringRow(conference_id=conference.id, status=QUEUED, top=options.top))
    session.flush()
    return text_affinity(session, conference)


def remove_scores(session: Session, conference: Conference) -> None:
    """Remove the signal, and stop any work on it. The publications stay."""
    lock_conference(session, conference)
    for table in (ScoringRow, TermWeightRow):
        session.execute(delete(table).filter_by(conference_id=conference.id))
    if AFFINITY_PREFIX + TEXT in pair_store.sets_of(session, conference):
        delete_pairs(session, conference, PairGroup.SCORES, PairSelection(), TEXT)
