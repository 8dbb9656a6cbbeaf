"""The published assignment for a key that is tied to a person: reading, editing and publishing."""

from functools import partial

from fastapi import APIRouter, Response

from app.access.principal import ForbiddenError
from app.console.browsing import Browsing
from app.console.downloads import offer_download
from app.console.editing import publish_edit
from app.console.forms import Seen, parse, text_of
from app.console.picking import picked
from app.console.visits import (
    ConferenceVisit,
    ScreenedChair,
    ScreenedReader,
    ScreenedRunChair,
    redraws,
)
from app.publishing.schemas import Edit, PairFilter, PairSort, Publish
from app.publishing.state import latest
from app.runs.publish import publish_run
from app.runs.results import require_result
from app.screening import service
from app.screening.assignments import of_published
from app.screening.screen import Screen
from app.web.downloads import ExportOptions

router = APIRouter(prefix="/conferences/{slug}/screened")


@router.get("")
def list_pairs(visit: ScreenedReader, browse: Browsing) -> Response:
    if visit.screen is None:
        return visit.go("/published")
    only, rows = PairFilter(search=browse.search, sort=browse.order(PairSort, "paper")), None
    if latest(visit.session, visit.conference):
        rows = service.published_pairs(visit.screen, browse.window, only)
    return visit.show("screened/pairs.html", browse=browse, sort=only.sort, rows=rows)


@router.get("/download")
def download(visit: ScreenedReader) -> Response:
    screen = _screen(visit)
    export = partial(of_published(screen).export, screen)
    slug = visit.conference.slug
    return offer_download(visit, ExportOptions, export, slug, "screened/download.html")


@router.get("/move")
def choose_taker(visit: ScreenedChair, paper: str, reviewer: str) -> Response:
    _screen(visit).require_visible([paper])
    view = of_published(_screen(visit)).paper(paper)
    return visit.show("screened/move.html", view=view, reviewer=reviewer)


@router.get("/edit")
def preview_edit(visit: ScreenedChair) -> Response:
    edit = _edit(visit)
    preview = service.preview(_screen(visit), [edit])
    return visit.show("screened/edit.html", edit=edit, preview=preview)


@router.post("/edit")
def apply_edit(visit: ScreenedChair) -> Response:
    edit = _edit(visit)
    service.check_edits(_screen(visit), [edit])
    return publish_edit(visit, edit)


@router.get("/runs/{run_id}/publish")
def publish_form(visit: ScreenedRunChair) -> Response:
    _screen(visit)
    require_result(visit.run)
    return visit.show("screened/publish.html")


@router.post("/runs/{run_id}/publish")
@redraws(publish_form)
def publish(visit: ScreenedRunChair) -> Response:
    _screen(visit)
    wanted, seen = parse(Publish, visit.form), parse(Seen, visit.form).version
    with service.reasons_withheld():
        made = publish_run(
            visit.session,
            visit.conference,
            visit.run,
            wanted,
            by=visit.principal.name,
            expected=seen,
        )
    return visit.go("/screened", f"Published as version {made.version}.")


def _screen(visit: ConferenceVisit) -> Screen:
    if visit.screen is None:
        raise ForbiddenError("This page is for keys that are tied to a person. See Published.")
    return visit.screen


def _edit(visit: ConferenceVisit) -> Edit:
    query = visit.request.query_params
    to = text_of(query, "to")
    return parse(Edit, query, to=picked(visit, "reviewer", to) if to else None)
