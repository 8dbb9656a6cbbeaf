from tests.console.helpers import signed_in, words_of
from tests.publishing.helpers import fill, publish_pairs
from tests.support.clients import ADMIN_KEY, SLUG, C, every

PAGE = f"/conferences/{SLUG}/webhooks"


def test_a_webhook_is_added_watched_changed_and_deleted(app, client, conference):
    chair = signed_in(app, ADMIN_KEY)
    typed = {"url": "https://example.org/hook", "events": ["assignment.published"]}
    assert "whsec_" in chair.press(PAGE, "Add the webhook", typed).text
    fill(client)
    publish_pairs(client)
    (hook,) = every(client, f"{C}/webhooks")
    own = f"{PAGE}/{hook['id']}"
    assert "whsec_" not in chair.get(own).text
    assert "Pending" in words_of(chair.get(own))
    assert "sent again" in words_of(chair.press(own, "Send again"))

    chair.send_form(own, {"url": typed["url"], "events": ["run.finished"]})
    assert every(client, f"{C}/webhooks") == [hook | {"events": ["run.finished"], "enabled": False}]
    chair.press(own, "Delete")
    assert not every(client, f"{C}/webhooks")
