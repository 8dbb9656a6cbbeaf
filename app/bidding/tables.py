"""Whether bidding is open, and the loads that reviewers have asked for."""

from sqlalchemy.orm import Mapped, mapped_column

from app.conferences.tables import ConferenceId
from app.db import Base


class BiddingRow(Base):
    """Without a row, bidding is closed."""

    __tablename__ = "bidding"

    conference_id: Mapped[ConferenceId] = mapped_column(primary_key=True)
    open: Mapped[bool]
    message: Mapped[str]
    usual_load: Mapped[int | None]


class LoweredLoad(Base):
    """The limits that a reviewer had before they asked for `max_load`, so that they can go back."""

    __tablename__ = "lowered_loads"

    conference_id: Mapped[ConferenceId] = mapped_column(primary_key=True)
    reviewer: Mapped[str] = mapped_column(primary_key=True)
    max_load: Mapped[int]
    former_min_load: Mapped[int | None]
    former_max_load: Mapped[int | None]
