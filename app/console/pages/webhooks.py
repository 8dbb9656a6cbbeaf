"""Where a conference's events are sent, and what became of each message."""

from fastapi import APIRouter, Response

from app.console.browsing import Browsing
from app.console.forms import filled, parse
from app.console.visits import Chair, redraws
from app.web.context import AppSettings
from app.web.paths import RowId
from app.webhooks import service
from app.webhooks.schemas import WebhookCreate, WebhookUpdate

router = APIRouter(prefix="/conferences/{slug}/webhooks")


@router.get("")
def list_webhooks(visit: Chair, browse: Browsing) -> Response:
    rows = service.list_webhooks(visit.session, visit.conference, browse.window)
    return visit.show("webhooks/list.html", browse=browse, rows=rows)


@router.post("")
@redraws(list_webhooks)
def create_webhook(visit: Chair, browse: Browsing, settings: AppSettings) -> Response:
    """Answers with a page and not a redirect, since the secret is shown only now."""
    wanted = parse(WebhookCreate, visit.form, events=filled(visit.form, "events"))
    made = service.create_webhook(visit.session, settings, visit.conference, wanted)
    return visit.show("webhooks/secret.html", made=made)


@router.get("/{webhook_id}")
def show_webhook(visit: Chair, webhook_id: RowId, browse: Browsing) -> Response:
    return visit.show(
        "webhooks/webhook.html",
        webhook=service.get_webhook(visit.session, visit.conference, webhook_id),
        browse=browse,
        rows=service.list_deliveries(visit.session, visit.conference, webhook_id, browse.window),
    )


@router.post("/{webhook_id}")
@redraws(show_webhook)
def change_webhook(
    visit: Chair, webhook_id: RowId, browse: Browsing, settings: AppSettings
) -> Response:
    ticked = {"events": filled(visit.form, "events"), "enabled": "enabled" in visit.form}
    changes = parse(WebhookUpdate, visit.form, **ticked)
    service.update_webhook(visit.session, settings, visit.conference, webhook_id, changes)
    return visit.go(f"/webhooks/{webhook_id}", "The webhook is saved.")


@router.post("/{webhook_id}/delete")
def delete_webhook(visit: Chair, webhook_id: RowId) -> Response:
    service.delete_webhook(visit.session, visit.conference, webhook_id)
    return visit.go("/webhooks", "The webhook is deleted.")


@router.post("/{webhook_id}/deliveries/{delivery_id}/retry")
def retry_delivery(visit: Chair, webhook_id: RowId, delivery_id: RowId) -> Response:
    service.retry_delivery(visit.session, visit.conference, webhook_id, delivery_id)
    return visit.go(f"/webhooks/{webhook_id}", "The message will be sent again in a moment.")
