"""The states of published reviews, removals by hand, drafts, and runs' numbers and chances."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    for table in ("published_pairs", "imported_pairs"):
        for name in ("role", "type", "round", "status"):
            op.add_column(table, sa.Column(name, sa.Text))
    op.add_column("published_pairs", sa.Column("in_system", sa.Boolean))
    op.create_table(
        "removals",
        _owner("conference_id", "conferences", primary_key=True),
        sa.Column("reviewer", sa.Text, primary_key=True),
        sa.Column("paper", sa.Text, primary_key=True),
        sa.Column("version", sa.Integer, nullable=False),
    )
    op.create_table(
        "drafts",
        sa.Column("id", sa.Integer, primary_key=True),
        _owner("conference_id", "conferences", nullable=False, index=True),
        _owner("run_id", "runs", index=True),
        sa.Column("revision", sa.Integer, nullable=False),
        sa.Column("content", sa.JSON, nullable=False),
        sa.Column("updated_by", sa.Text, nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
    )
    op.create_table(
        "run_chances",
        _owner("run_id", "runs", primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("rows", sa.Text, nullable=False),
    )
    op.add_column("runs", sa.Column("number", sa.Integer))
    op.execute(
        "UPDATE runs SET number = (SELECT count(*) FROM runs AS earlier "
        "WHERE earlier.conference_id = runs.conference_id AND earlier.id <= runs.id)"
    )


def _owner(name: str, table: str, **options: bool) -> sa.Column[int]:
    owner = sa.ForeignKey(f"{table}.id", ondelete="CASCADE")
    return sa.Column(name, sa.Integer, owner, **options)  # type: ignore[arg-type]
