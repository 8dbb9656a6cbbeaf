"""Bidding, the loads that reviewers ask for, and keys that are tied or read no run."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("api_keys", sa.Column("person", sa.Text))
    op.add_column("api_keys", sa.Column("published_only", sa.Boolean))
    op.create_table(
        "bidding",
        _conference(),
        sa.Column("open", sa.Boolean, nullable=False),
        sa.Column("message", sa.Text, nullable=False),
        sa.Column("usual_load", sa.Integer),
    )
    op.create_table(
        "lowered_loads",
        _conference(),
        sa.Column("reviewer", sa.Text, primary_key=True),
        sa.Column("max_load", sa.Integer, nullable=False),
        sa.Column("former_min_load", sa.Integer),
        sa.Column("former_max_load", sa.Integer),
    )


def _conference() -> sa.Column[int]:
    owner = sa.ForeignKey("conferences.id", ondelete="CASCADE")
    return sa.Column("conference_id", sa.Integer, owner, primary_key=True)
