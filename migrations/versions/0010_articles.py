"""Reviewers' publications, and the computing of scores from their text."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def _conference_id() -> sa.Column[int]:
    conference = sa.ForeignKey("conferences.id", ondelete="CASCADE")
    return sa.Column("conference_id", sa.Integer, conference, primary_key=True)


def upgrade() -> None:
    for name in ("articles", "replaced_articles"):
        op.create_table(
            name,
            _conference_id(),
            sa.Column("revision", sa.Integer, primary_key=True),
            sa.Column("number", sa.Integer, primary_key=True),
            sa.Column("reviewer", sa.Text, nullable=False),
            sa.Column("title", sa.Text, nullable=False),
            sa.Column("abstract", sa.Text, nullable=False),
        )
    op.create_index(
        "ix_articles_reviewer", "articles", ["conference_id", "reviewer", "revision", "number"]
    )
    op.add_column(
        "last_imports",
        sa.Column("scoring_revisions", sa.Integer, nullable=False, server_default="0"),
    )
    op.create_table(
        "scored_texts",
        _conference_id(),
        sa.Column("kind", sa.Text, primary_key=True),
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("since", sa.DateTime(timezone=True), nullable=False),
    )
    op.create_table(
        "term_weights",
        _conference_id(),
        sa.Column("term", sa.Text, primary_key=True),
        sa.Column("weight", sa.Double, nullable=False),
    )
    op.create_table(
        "text_scorings",
        _conference_id(),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("top", sa.Integer, nullable=False),
        sa.Column("ignore_tracks", sa.Boolean, nullable=False),
        sa.Column("requested_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("finished_at", sa.DateTime(timezone=True)),
        sa.Column("progress", sa.Double, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("claim", sa.Text),
        sa.Column("lease_ends_at", sa.DateTime(timezone=True)),
        sa.Column("failure", sa.Text),
        sa.Column("warnings", sa.JSON, nullable=False),
        sa.Column("revision", sa.Integer),
    )
