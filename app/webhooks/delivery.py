"""Emptying the outbox. No transaction is open while a receiver is waited for."""

import asyncio
import random
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from http import HTTPStatus

import structlog
from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session

from app.db import Database, now
from app.encryption import Cipher, UnreadableSecretError
from app.settings import Settings
from app.webhooks.sender import Reply, Sender
from app.webhooks.signing import signed_headers
from app.webhooks.tables import AttemptRow, DeliveryRow, DeliveryStatus, WebhookRow
from app.webhooks.targets import Guard

log = structlog.get_logger()

RETRY_DELAYS = (
    timedelta(seconds=5),
    *(timedelta(minutes=minutes) for minutes in (1, 5, 30)),
    *(timedelta(hours=hours) for hours in (2, 5, 10, 24, 24)),
)
# A claim only postpones the delivery, so one whose sender has died falls due again by itself.
CLAIM_TIME = timedelta(minutes=2)
KEEP_LOG = timedelta(days=30)
MAX_AT_ONCE = 24
MAX_AT_ONCE_PER_WEBHOOK = 8
_NO_KEY = "It was not sent: FAIRCHAIR_SECRET_KEY lacks the key that its secret is encrypted with."


def deliver_due(database: Database, settings: Settings) -> None:
    """Make one round of attempts, side by side. Any number of processes may do this at once."""
    with database.read() as session:
        due = _due(session)
    with ThreadPoolExecutor(MAX_AT_ONCE, thread_name_prefix="webhook") as pool:
        for delivery_id in due:
            sender = Sender(Guard(settings.webhook_allowed_networks))
            pool.submit(_attempt, database, settings, sender, delivery_id)


def _due(session: Session) -> list[int]:
    """Webhooks take turns, so that one's backlog does not keep the others waiting."""
    turn = func.row_number().over(partition_by=DeliveryRow.webhook_id, order_by=DeliveryRow.id)
    queue = (
        select(DeliveryRow.id, turn.label("turn"))
        .join(WebhookRow)
        .where(WebhookRow.enabled, DeliveryRow.next_attempt_at <= now())
        .subquery()
    )
    first = select(queue.c.id).where(queue.c.turn <= MAX_AT_ONCE_PER_WEBHOOK)
    return list(session.scalars(first.order_by(queue.c.turn, queue.c.id).limit(MAX_AT_ONCE)))


def _attempt(database: Database, settings: Settings, sender: Sender, delivery_id: int) -> None:
    try:
        with database.write() as session:
            delivery = _claim(session, delivery_id)
            if delivery is None:
                return
            webhook = session.get_one(WebhookRow, delivery.webhook_id)
        sent_at = now()
        try:
            secret = Cipher(settings).decrypt(webhook.secret)
        except UnreadableSecretError:
            reply = Reply(error=_NO_KEY)
        else:
            headers = signed_headers(secret, delivery.message_id, sent_at, delivery.body)
            reply = asyncio.run(sender.post(webhook.url, headers, delivery.body))
        with database.write() as session:
            _record(session, delivery, sent_at, reply)
    except Exception:
        log.exception("webhook delivery interrupted", delivery=delivery_id)


def _claim(session: Session, delivery_id: int) -> DeliveryRow | None:
    return session.scalar(
        update(DeliveryRow)
        .where(DeliveryRow.id == delivery_id, DeliveryRow.next_attempt_at <= now())
        .values(next_attempt_at=now() + CLAIM_TIME)
        .returning(DeliveryRow)
    )


def _record(session: Session, claimed: DeliveryRow, sent_at: datetime, reply: Reply) -> None:
    # The webhook is locked before its delivery, as deleting it does.
    webhook = session.get(WebhookRow, claimed.webhook_id, with_for_update={"key_share": True})
    delivery = session.get(DeliveryRow, claimed.id)
    if webhook is None or delivery is None:
        return
    delivery.attempts.append(
        AttemptRow(sent_at=sent_at, status_code=reply.status_code, error=reply.error)
    )
    if reply.status_code == HTTPStatus.GONE:
        webhook.enabled = False
    delivery.status, delivery.next_attempt_at = _what_next(reply, len(delivery.attempts))
    session.execute(
        delete(DeliveryRow).where(
            DeliveryRow.webhook_id == webhook.id,
            DeliveryRow.id != delivery.id,
            DeliveryRow.status != DeliveryStatus.PENDING,
            DeliveryRow.created_at < now() - KEEP_LOG,
        )
    )
    log.info("webhook attempted", webhook=webhook.id, delivery=delivery.id, status=delivery.status)


def _what_next(reply: Reply, num_attempts: int) -> tuple[DeliveryStatus, datetime | None]:
    if reply.accepted:
        return DeliveryStatus.DELIVERED, None
    if reply.status_code == HTTPStatus.GONE or num_attempts > len(RETRY_DELAYS):
        return DeliveryStatus.FAILED, None
    backoff = RETRY_DELAYS[num_attempts - 1].total_seconds() * random.uniform(1, 1.1)
    asked_for = min(reply.retry_after, RETRY_DELAYS[-1].total_seconds())
    return DeliveryStatus.PENDING, now() + timedelta(seconds=max(backoff, asked_for))
