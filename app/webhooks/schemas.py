"""Webhooks and their deliveries, as the API takes and shows them."""

from datetime import datetime
from typing import Annotated, Any

import httpx
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, HttpUrl, Json

from app.webhooks.tables import DeliveryStatus, Event


def _sendable(url: HttpUrl) -> HttpUrl:
    if url.username or url.password:
        raise ValueError("must not hold a user name or password: the signature proves the sender")
    try:
        httpx.Request("POST", str(url))
    except (httpx.InvalidURL, UnicodeError):
        raise ValueError("is not an address that can be sent to") from None
    return url


Target = Annotated[HttpUrl, AfterValidator(_sendable)]
Events = Annotated[
    list[Event], Field(min_length=1), AfterValidator(lambda events: sorted(set(events)))
]


class WebhookCreate(BaseModel):
    model_config = ConfigDict(
        extra="forbid", json_schema_extra={"examples": [{"url": "https://example.org/fairchair"}]}
    )

    url: Target
    # Later events come only on request, so that no receiver gets one that it does not know.
    events: Events = [Event.RUN_FINISHED, Event.ASSIGNMENT_PUBLISHED]
    enabled: bool = True


class WebhookUpdate(BaseModel):
    """Fields that are left out stay as they are."""

    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [{"enabled": False}]})

    url: Target | None = None
    events: Events | None = None
    enabled: bool | None = None


class Webhook(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: int
    url: str
    events: list[Event]
    enabled: bool = Field(description="A receiver that answers 410 Gone turns this off.")
    created_at: datetime


class NewWebhook(Webhook):
    secret: str = Field(description="Verifies the signatures. It is shown this once.")


class Attempt(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    sent_at: datetime
    status_code: int | None = Field(description="The receiver's answer, if it gave one.")
    error: str | None = Field(description="Why it gave none.")


class Delivery(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: int
    message_id: str = Field(description="The `webhook-id` header: the same in every attempt.")
    event: Event
    body: Json[dict[str, Any]]
    status: DeliveryStatus
    created_at: datetime
    next_attempt_at: datetime | None
    attempts: list[Attempt]
