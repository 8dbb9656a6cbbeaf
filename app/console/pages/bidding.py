"""The chair's page for bidding: opening it, who has not bid, and the reviewers' links."""

from fastapi import APIRouter, Response

from app.bidding import service
from app.bidding.schemas import Bidding, LinksWanted
from app.conferences.service import describe
from app.console.browsing import Browsing
from app.console.forms import parse, text_of, validated
from app.console.responses import file
from app.console.visits import Chair, Reader, redraws
from app.web.paging import Window, public_origin

router = APIRouter(prefix="/conferences/{slug}/bidding")


@router.get("")
def show_bidding(visit: Reader, browse: Browsing, everybody: bool = False) -> Response:
    session, conference = visit.session, visit.conference
    rows = service.list_bidders(
        session,
        conference,
        browse.window,
        search=browse.search,
        has_bid=None if everybody else False,
    )
    return visit.show(
        "bidding.html",
        bidding=service.get_bidding(session, conference),
        counts=describe(session, conference).counts,
        have_bid=service.list_bidders(session, conference, Window(0, 1), has_bid=True).total,
        browse=browse,
        rows=rows,
        everybody=everybody,
    )


@router.post("")
@redraws(show_bidding)
def set_bidding(visit: Chair, browse: Browsing) -> Response:
    typed = {name: text_of(visit.form, name) for name in Bidding.model_fields}
    wanted = validated(Bidding, typed | {"usual_load": typed["usual_load"] or None})
    service.set_bidding(visit.session, visit.conference, wanted)
    return visit.go("/bidding", f"Saved. Bidding is {'open' if wanted.open else 'closed'}.")


@router.post("/links")
@redraws(show_bidding)
def download_links(visit: Chair, browse: Browsing) -> Response:
    wanted = parse(LinksWanted, visit.form)
    links = service.make_links(
        visit.session, visit.conference, wanted, public_origin(visit.request)
    )
    return file(links, visit.conference.slug)
