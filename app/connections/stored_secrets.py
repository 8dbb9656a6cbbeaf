"""Bringing every stored secret under the present key."""

import structlog
from sqlalchemy import select, text

from app.connections.tables import ConnectionRow
from app.db import Database, is_postgres
from app.encryption import NO_KEY, Cipher
from app.settings import Settings
from app.webhooks.tables import WebhookRow

log = structlog.get_logger()


def encrypt_stored_secrets(database: Database, settings: Settings) -> None:
    """Those that release 1.0.0 stored as they are, and those under a former key."""
    cipher = Cipher(settings)
    with database.write() as session:
        rows: list[WebhookRow | ConnectionRow] = [
            *session.scalars(select(WebhookRow).with_for_update(key_share=True)),
            *session.scalars(select(ConnectionRow).with_for_update(key_share=True)),
        ]
        if rows and not cipher.has_key:
            log.warning("no key to encrypt or read the stored secrets", remedy=NO_KEY)
        if not is_postgres(session):
            # Or the old value would linger in the file's free space.
            session.execute(text("PRAGMA secure_delete = ON"))
        for row in rows:
            row.secret = cipher.renewed(row.secret)
