"""The published assignment: reading it, its history, and changing it by hand."""

from contextlib import suppress
from functools import partial

from fastapi import APIRouter, Response

from app.conferences.entries import get_paper, get_reviewer
from app.console.browsing import Browsing
from app.console.downloads import offer_download
from app.console.forms import Seen, parse
from app.console.links import entry_path
from app.console.visits import Chair, ConferenceVisit, Reader, redraws
from app.errors import InputError, NotFoundError
from app.matching.reports import PaperRef, ReviewerRef
from app.publishing import inspection, listing
from app.publishing.edits import apply_edits
from app.publishing.errors import EditError
from app.publishing.imported import get_imported
from app.publishing.schemas import Edit, Edits, PairFilter, PairSort
from app.publishing.state import get_publication, latest
from app.web.paths import RowId
from app.web.problems import problem_of

router = APIRouter(prefix="/conferences/{slug}/published")


@router.get("")
def show_published(visit: Reader) -> Response:
    diagnostics = imported = None
    if latest(visit.session, visit.conference):
        diagnostics = inspection.diagnose(visit.session, visit.conference)
    with suppress(NotFoundError):
        imported = get_imported(visit.session, visit.conference)
    return visit.show("published/overview.html", diagnostics=diagnostics, imported=imported)


@router.get("/pairs")
def list_pairs(visit: Reader, browse: Browsing) -> Response:
    only = PairFilter(search=browse.search, sort=browse.order(PairSort, "paper"))
    present = get_publication(visit.session, visit.conference)
    rows = listing.list_pairs(visit.session, present, browse.window, only)
    return visit.show("published/pairs.html", browse=browse, sort=only.sort, rows=rows)


@router.get("/history")
def list_history(visit: Reader, browse: Browsing) -> Response:
    rows = listing.list_history(visit.session, visit.conference, browse.window)
    return visit.show("published/history.html", browse=browse, rows=rows)


@router.get("/history/{version}")
def show_version(visit: Reader, version: RowId, browse: Browsing) -> Response:
    shown = get_publication(visit.session, visit.conference, version)
    rows = listing.list_changes(visit.session, shown, browse.window)
    return visit.show("published/version.html", browse=browse, shown=shown, rows=rows)


@router.get("/download")
def download(visit: Reader) -> Response:
    get_publication(visit.session, visit.conference)
    return offer_download(
        visit,
        inspection.PublishedExport,
        partial(inspection.export_published, visit.session, visit.conference),
        visit.conference.slug,
        "published/download.html",
    )


@router.get("/move")
def choose_taker(visit: Chair, paper: str, reviewer: str) -> Response:
    view = inspection.inspect_published(visit.session, visit.conference).paper(paper)
    return visit.show("published/move.html", view=view, reviewer=reviewer)


@router.get("/edit")
def preview_edit(visit: Chair) -> Response:
    edit, preview = parse(Edit, visit.request.query_params), None
    try:
        preview = inspection.preview(visit.session, visit.conference, [edit])
    except EditError as error:
        visit.problem = visit.problem or problem_of(InputError(error.message))
    return visit.show(
        "published/edit.html",
        edit=edit,
        preview=preview,
        paper=_paper(visit, edit.paper),
        reviewer=_reviewer(visit, edit.reviewer),
        taker=edit.to and _reviewer(visit, edit.to),
    )


@router.post("/edit")
@redraws(preview_edit)
def apply_edit(visit: Chair) -> Response:
    edit = parse(Edit, visit.request.query_params)
    made = apply_edits(
        visit.session,
        visit.conference,
        parse(Edits, visit.form, edits=[edit]),
        by=visit.principal.name,
        expected=parse(Seen, visit.form).version,
    )
    return visit.go(entry_path("papers", edit.paper), f"Published as version {made.version}.")


def _paper(visit: ConferenceVisit, id_: str) -> PaperRef:
    """With its title, unless it has been withdrawn."""
    with suppress(NotFoundError):
        return PaperRef(paper=id_, title=get_paper(visit.session, visit.conference, id_).title)
    return PaperRef(paper=id_)


def _reviewer(visit: ConferenceVisit, id_: str) -> ReviewerRef:
    with suppress(NotFoundError):
        name = get_reviewer(visit.session, visit.conference, id_).name
        return ReviewerRef(reviewer=id_, name=name)
    return ReviewerRef(reviewer=id_)
