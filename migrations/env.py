"""Alembic runs this file on the connection that `migrations.upgrade` hands it."""

from alembic import context

from app.db import Base

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=Base.metadata,  # Gives each migration the convention for constraint names.
    transactional_ddl=True,
)
with context.begin_transaction():
    context.run_migrations()
