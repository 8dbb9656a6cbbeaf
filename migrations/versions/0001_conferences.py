"""Conferences, their input and their keys."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "conferences",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("slug", sa.Text, nullable=False, unique=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("scale", sa.JSON, nullable=False),
        sa.Column("paper_roster", sa.Boolean, nullable=False),
        sa.Column("reviewer_roster", sa.Boolean, nullable=False),
        sa.Column("left_out", sa.JSON, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "papers",
        *_entry_columns(),
        sa.Column("title", sa.Text),
        sa.Column("min_reviews", sa.Integer),
        sa.Column("max_reviews", sa.Integer),
        sa.Column("track", sa.Text),
        sa.Column("topics", sa.JSON, nullable=False),
        sa.Column("authors", sa.JSON, nullable=False),
    )
    op.create_table(
        "reviewers",
        *_entry_columns(),
        sa.Column("name", sa.Text),
        sa.Column("email", sa.Text),
        sa.Column("role", sa.Text),
        sa.Column("min_load", sa.Integer),
        sa.Column("max_load", sa.Integer),
        sa.Column("share", sa.Double),
        sa.Column("topics", sa.JSON, nullable=False),
    )
    op.create_table(
        "pair_sets",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("conference_id", sa.Integer, _conference(), nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("size", sa.Integer, nullable=False),
        sa.UniqueConstraint("conference_id", "name"),
    )
    op.create_table(
        "pairs",
        sa.Column("set_id", sa.Integer, primary_key=True),
        sa.Column("reviewer", sa.Integer, primary_key=True),
        sa.Column("paper", sa.Integer, primary_key=True),
        sa.Column("value", sa.Double, nullable=False),
        sa.Index("ix_pairs_set_id_paper_reviewer", "set_id", "paper", "reviewer"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "api_keys",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("conference_id", sa.Integer, _conference(), index=True),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("reviewer", sa.Text),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("hint", sa.Text, nullable=False),
        sa.Column("hash", sa.Text, nullable=False, unique=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("revoked_at", sa.DateTime(timezone=True)),
    )


def _conference() -> sa.ForeignKey:
    return sa.ForeignKey("conferences.id", ondelete="CASCADE")


def _entry_columns() -> list[sa.schema.SchemaItem]:
    return [
        sa.Column("conference_id", sa.Integer, _conference(), primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("outside_ids", sa.JSON, nullable=False),
        sa.UniqueConstraint("id", "conference_id"),
    ]
