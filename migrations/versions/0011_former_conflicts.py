"""The conflicts of papers and reviewers who are gone."""

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    conference = sa.ForeignKey("conferences.id", ondelete="CASCADE")
    op.create_table(
        "former_conflicts",
        sa.Column("conference_id", sa.Integer, conference, primary_key=True),
        sa.Column("paper", sa.Text, primary_key=True),
        sa.Column("reviewer", sa.Text, primary_key=True, index=True),
        sa.Column("sources", sa.Integer, nullable=False),
    )
