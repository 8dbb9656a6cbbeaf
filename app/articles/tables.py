"""Publications and the computing of text scores, as they are stored."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from app.conferences.tables import ConferenceId
from app.db import Base, now


class ArticleRow(Base):
    """It goes by the reviewer's id, so it is still there if removing them is undone."""

    __tablename__ = "articles"

    conference_id: Mapped[ConferenceId] = mapped_column(primary_key=True)
    reviewer: Mapped[str] = mapped_column(primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    title: Mapped[str]
    abstract: Mapped[str]


class TermWeightRow(Base):
    """How rare a term was when the text scores were computed."""

    __tablename__ = "term_weights"

    conference_id: Mapped[ConferenceId] = mapped_column(primary_key=True)
    term: Mapped[str] = mapped_column(primary_key=True)
    weight: Mapped[float]


class ScoringRow(Base):
    """A conference's latest request for text scores. A worker that holds `claim` is at it."""

    __tablename__ = "text_scorings"

    conference_id: Mapped[ConferenceId] = mapped_column(primary_key=True)
    status: Mapped[str]
    top: Mapped[int]
    requested_at: Mapped[datetime] = mapped_column(default=now)
    finished_at: Mapped[datetime | None]
    progress: Mapped[float] = mapped_column(default=0)
    attempts: Mapped[int] = mapped_column(default=0)
    claim: Mapped[str | None]
    lease_ends_at: Mapped[datetime | None]
    failure: Mapped[str | None]
    warnings: Mapped[list[str]] = mapped_column(default=list)
    # The conference's revision with these scores stored, unless it had changed meanwhile.
    revision: Mapped[int | None]
