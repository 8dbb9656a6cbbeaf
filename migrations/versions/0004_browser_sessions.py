"""The console's sessions."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    conference = sa.ForeignKey("conferences.id", ondelete="CASCADE")
    op.create_table(
        "browser_sessions",
        sa.Column("token_hash", sa.Text, primary_key=True),
        sa.Column("key_hash", sa.Text, nullable=False),
        sa.Column("conference_id", sa.Integer, conference, index=True),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False, index=True),
    )
