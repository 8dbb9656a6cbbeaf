"""How many runs each conference has had."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    conference = sa.ForeignKey("conferences.id", ondelete="CASCADE")
    op.create_table(
        "run_counts",
        sa.Column("conference_id", sa.Integer, conference, primary_key=True),
        sa.Column("runs", sa.Integer, nullable=False),
    )
