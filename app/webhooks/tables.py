"""Webhooks, the outbox of their deliveries, and the log of attempts."""

from datetime import datetime
from enum import StrEnum

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.conferences.tables import ConferenceId
from app.db import Base, now


class Event(StrEnum):
    RUN_FINISHED = "run.finished"
    ASSIGNMENT_PUBLISHED = "assignment.published"
    PULL_FINISHED = "pull.finished"
    PUSH_FINISHED = "push.finished"
    SCHEDULE_FINISHED = "schedule.finished"


class DeliveryStatus(StrEnum):
    PENDING = "pending"
    DELIVERED = "delivered"
    FAILED = "failed"


class WebhookRow(Base):
    __tablename__ = "webhooks"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    conference_id: Mapped[ConferenceId] = mapped_column(index=True)
    url: Mapped[str]
    # Encrypted, if the server has a key.
    secret: Mapped[str]
    events: Mapped[list[str]]
    enabled: Mapped[bool]
    created_at: Mapped[datetime] = mapped_column(default=now)


class AttemptRow(Base):
    __tablename__ = "webhook_attempts"

    id: Mapped[int] = mapped_column(primary_key=True)
    delivery_id: Mapped[int] = mapped_column(
        ForeignKey("webhook_deliveries.id", ondelete="CASCADE"), index=True
    )
    sent_at: Mapped[datetime]
    status_code: Mapped[int | None]
    error: Mapped[str | None]


class DeliveryRow(Base):
    """One message for one webhook. It has a `next_attempt_at` exactly while it is pending."""

    __tablename__ = "webhook_deliveries"
    __table_args__ = ({"sqlite_autoincrement": True},)

    id: Mapped[int] = mapped_column(primary_key=True)
    webhook_id: Mapped[int] = mapped_column(
        ForeignKey("webhooks.id", ondelete="CASCADE"), index=True
    )
    message_id: Mapped[str]
    event: Mapped[str]
    body: Mapped[str]
    status: Mapped[str] = mapped_column(default=DeliveryStatus.PENDING)
    next_attempt_at: Mapped[datetime | None] = mapped_column(default=now, index=True)
    created_at: Mapped[datetime] = mapped_column(default=now)

    attempts: Mapped[list[AttemptRow]] = relationship(
        order_by=AttemptRow.id, lazy="selectin", passive_deletes="all"
    )
