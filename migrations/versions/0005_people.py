"""Abstracts, authors' details, and reviewers' affiliations, tags, tracks and addresses."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    for table, lists, texts in (
        ("papers", ["author_details"], ["abstract"]),
        ("reviewers", ["tags", "tracks", "other_emails"], ["affiliation", "country"]),
    ):
        for name in lists:
            op.add_column(table, sa.Column(name, sa.JSON, nullable=False, server_default="[]"))
        for name in texts:
            op.add_column(table, sa.Column(name, sa.Text))
