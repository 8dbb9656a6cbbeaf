"""A conference's input, as it is stored."""

from datetime import datetime
from typing import Annotated, Any

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from app.db import Base, now
from app.formats.scales import DEFAULT_SCALE, BidScale

# For the `conference_id` of any table: deleting the conference deletes the row.
ConferenceId = Annotated[int, mapped_column(ForeignKey("conferences.id", ondelete="CASCADE"))]


class Conference(Base):
    __tablename__ = "conferences"
    # An id is never used twice, so whatever is cached under (id, revision) stays true.
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    slug: Mapped[str] = mapped_column(unique=True)
    name: Mapped[str]
    revision: Mapped[int] = mapped_column(default=0)
    stored_scale: Mapped[dict[str, Any]] = mapped_column(
        "scale", default=lambda: DEFAULT_SCALE.model_dump(mode="json")
    )
    left_out: Mapped[dict[str, Any]] = mapped_column(default=dict)
    created_at: Mapped[datetime] = mapped_column(default=now)

    @property
    def scale(self) -> BidScale:
        return BidScale.model_validate(self.stored_scale)


class EntryRow(Base):
    """A paper or a reviewer. `id` is the chair's own; `number` orders by first import."""

    __abstract__ = True

    conference_id: Mapped[ConferenceId] = mapped_column(primary_key=True, sort_order=-1)
    number: Mapped[int] = mapped_column(primary_key=True, sort_order=-1)
    id: Mapped[str] = mapped_column(sort_order=-1)
    outside_ids: Mapped[dict[str, Any]] = mapped_column(default=dict)


class PaperRow(EntryRow):
    __tablename__ = "papers"
    __table_args__ = (UniqueConstraint("conference_id", "id"),)

    title: Mapped[str | None]
    min_reviews: Mapped[int | None]
    max_reviews: Mapped[int | None]
    track: Mapped[str | None]
    topics: Mapped[list[str]] = mapped_column(default=list)
    authors: Mapped[list[str]] = mapped_column(default=list)


class ReviewerRow(EntryRow):
    __tablename__ = "reviewers"
    __table_args__ = (UniqueConstraint("conference_id", "id"),)

    name: Mapped[str | None]
    email: Mapped[str | None]
    role: Mapped[str | None]
    min_load: Mapped[int | None]
    max_load: Mapped[int | None]
    share: Mapped[float | None]
    topics: Mapped[dict[str, Any]] = mapped_column(default=dict)
