"""Runs, their frozen input and their results."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "run_inputs",
        sa.Column("conference_id", sa.Integer, _owner("conferences"), primary_key=True),
        sa.Column("hash", sa.Text, primary_key=True),
        sa.Column("content", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "curves",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("conference_id", sa.Integer, _owner("conferences"), nullable=False, index=True),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "runs",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("conference_id", sa.Integer, _owner("conferences"), nullable=False),
        sa.Column("curve_id", sa.Integer, _owner("curves"), index=True),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("request_hash", sa.Text),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("input_hash", sa.Text, nullable=False),
        sa.Column("options", sa.JSON, nullable=False),
        sa.Column("version", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False, index=True),
        sa.Column("progress", sa.Double, nullable=False),
        sa.Column("stage", sa.Text),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("claim", sa.Text),
        sa.Column("lease_ends_at", sa.DateTime(timezone=True)),
        sa.Column("started_at", sa.DateTime(timezone=True)),
        sa.Column("finished_at", sa.DateTime(timezone=True)),
        sa.Column("summary", sa.JSON),
        sa.Column("cause", sa.JSON),
        sa.Column("failure", sa.JSON),
        sa.UniqueConstraint("conference_id", "idempotency_key"),
        sqlite_autoincrement=True,
    )
    _result_table(
        "run_assignments",
        sa.Column("number_by_reviewer", sa.Integer, nullable=False),
        sa.Column("paper", sa.Text, nullable=False),
        sa.Column("reviewer", sa.Text, nullable=False),
        sa.Index(None, "run_id", "number_by_reviewer"),
        sa.Index(None, "run_id", "paper", "number"),
        sa.Index(None, "run_id", "reviewer", "number"),
    )
    _result_table(
        "run_reviewers",
        sa.Column("number_by_envy", sa.Integer, nullable=False),
        sa.Column("ef1", sa.Integer, nullable=False),
        sa.Column("nef1", sa.Integer, nullable=False),
        sa.Column("worst_envy", sa.Double, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("load", sa.Integer, nullable=False),
        *_bid_columns(),
        sa.Index(None, "run_id", "number_by_envy"),
    )
    _result_table(
        "run_papers",
        sa.Column("title", sa.Text, nullable=False),
        sa.Column("reviews", sa.Integer, nullable=False),
        *_bid_columns(),
    )
    _result_table("run_changes")


def _owner(table: str) -> sa.ForeignKey:
    return sa.ForeignKey(f"{table}.id", ondelete="CASCADE")


def _result_table(name: str, *own: sa.schema.SchemaItem) -> None:
    op.create_table(
        name,
        sa.Column("run_id", sa.Integer, _owner("runs"), primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        *own,
        sa.Column("words", sa.Text, nullable=False),
        sa.Column("report", sa.Text, nullable=False),
    )


def _bid_columns() -> list[sa.schema.SchemaItem]:
    return [
        sa.Column("utility", sa.Double, nullable=False),
        sa.Column("bids", sa.Integer, nullable=False),
        sa.Column("bid_for", sa.Integer, nullable=False),
        sa.Column("against_bid", sa.Integer, nullable=False),
    ]
