"""Connections to conference systems, their transfers, and schedules that pull and push."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

_MOMENT = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.create_table(
        "connections",
        sa.Column("conference_id", sa.Integer, _owner("conferences.id"), primary_key=True),
        sa.Column("system", sa.Text, nullable=False),
        sa.Column("url", sa.Text, nullable=False),
        sa.Column("round", sa.Text),
        sa.Column("venue", sa.Text),
        sa.Column("committees", sa.JSON, nullable=False),
        sa.Column("label", sa.Text),
        sa.Column("username", sa.Text),
        sa.Column("secret", sa.Text, nullable=False),
        sa.Column("pulled_at", _MOMENT),
        sa.Column("pushed_at", _MOMENT),
        sa.Column("basis", sa.JSON),
        sa.Column("site_pairs", sa.LargeBinary),
        sa.Column("own_conflicts", sa.LargeBinary),
    )
    op.create_table(
        "transfers",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column(
            "conference_id", sa.Integer, _owner("conferences.id"), nullable=False, index=True
        ),
        sa.Column("direction", sa.Text, nullable=False),
        sa.Column("dry_run", sa.Boolean, nullable=False),
        sa.Column("request", sa.JSON, nullable=False),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("created_at", _MOMENT, nullable=False),
        sa.Column("status", sa.Text, nullable=False, index=True),
        sa.Column("stage", sa.Text),
        sa.Column("progress", sa.Double, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("claim", sa.Text),
        sa.Column("lease_ends_at", _MOMENT),
        sa.Column("finished_at", _MOMENT),
        sa.Column("detail", sa.Text),
        sa.Column("report", sa.JSON),
        sqlite_autoincrement=True,
    )
    for column in (
        sa.Column("pull", sa.Boolean, nullable=False, server_default=sa.false()),
        sa.Column("push", sa.Boolean, nullable=False, server_default=sa.false()),
        sa.Column("step", sa.Text),
        sa.Column("transfer_id", sa.Integer),
    ):
        op.add_column("schedules", column)
    op.create_table(
        "schedule_steps",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("schedule_id", sa.Integer, _owner("schedules.id"), nullable=False, index=True),
        sa.Column("fired_at", _MOMENT, nullable=False),
        sa.Column("ended_at", _MOMENT, nullable=False),
        sa.Column("step", sa.Text, nullable=False),
        sa.Column("outcome", sa.Text, nullable=False),
        sa.Column("detail", sa.Text, nullable=False),
        sa.Column("run_id", sa.Integer),
        sa.Column("transfer_id", sa.Integer),
        sa.Column("version", sa.Integer, nullable=False),
        sqlite_autoincrement=True,
    )


def _owner(column: str) -> sa.ForeignKey:
    return sa.ForeignKey(column, ondelete="CASCADE")
