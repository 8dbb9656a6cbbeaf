"""A conference's keys, and the sign-in links that carry them."""

from fastapi import APIRouter, Response

from app.access import keys
from app.console.browsing import Browsing
from app.console.forms import parse
from app.console.links import sign_in_link
from app.console.visits import Chair, redraws
from app.web.paging import public_url
from app.web.paths import RowId

router = APIRouter(prefix="/conferences/{slug}/keys")


@router.get("")
def list_keys(visit: Chair, browse: Browsing) -> Response:
    rows = keys.list_keys(visit.session, visit.conference, browse.window)
    return visit.show("keys.html", browse=browse, rows=rows)


@router.post("")
@redraws(list_keys)
def create_key(visit: Chair, browse: Browsing) -> Response:
    """Answers with a page and not a redirect, since the secret exists only now."""
    made = keys.create_key(visit.session, visit.conference, parse(keys.KeyCreate, visit.form))
    origin = public_url(visit.request).replace(path="", query="")
    return visit.show("new_key.html", made=made, link=sign_in_link(str(origin), made.key))


@router.post("/{key_id}/revoke")
def revoke_key(visit: Chair, key_id: RowId) -> Response:
    keys.revoke_key(visit.session, visit.conference, key_id)
    return visit.go("/keys", "The key is revoked, and whoever used it is signed out.")
