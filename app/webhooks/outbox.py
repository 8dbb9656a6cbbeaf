"""An event is stored with the change that it tells of, so neither exists without the other."""

import secrets
from collections.abc import Mapping

from pydantic_core import to_json
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.conferences.tables import Conference
from app.db import now
from app.webhooks.tables import DeliveryRow, Event, WebhookRow

__all__ = ["Event", "announce"]


def announce(
    session: Session, conference: Conference, event: Event, data: Mapping[str, object]
) -> None:
    """Queue a message for each webhook that wants it. `data` must name no reviewer or paper."""
    webhooks = session.scalars(
        select(WebhookRow)
        .filter_by(conference_id=conference.id, enabled=True)
        # Deleting one just now would otherwise fail the caller's transaction.
        .with_for_update(read=True, key_share=True)
    )
    payload = {"type": event, "timestamp": now(), "data": {"conference": conference.slug, **data}}
    session.add_all(
        DeliveryRow(
            webhook_id=webhook.id,
            message_id=f"msg_{secrets.token_hex(16)}",
            event=event,
            body=to_json(payload).decode(),
        )
        for webhook in webhooks.all()
        if event in webhook.events
    )
