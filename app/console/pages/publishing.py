"""Publishing a run, an imported assignment or an earlier version. Each asks once first."""

from collections.abc import Callable

from fastapi import APIRouter, Response

from app.console.forms import Seen, parse
from app.console.visits import Chair, ConferenceVisit, RunChair, redraws
from app.publishing.imported import get_imported, publish_imported
from app.publishing.schemas import Publish
from app.publishing.service import restore
from app.publishing.state import get_publication
from app.publishing.tables import PublicationRow
from app.runs.publish import publish_run
from app.runs.results import summary_of
from app.web.paths import RowId

router = APIRouter(prefix="/conferences/{slug}")


@router.get("/runs/{run_id}/publish")
def run_form(visit: RunChair) -> Response:
    return _ask(visit, f"run {visit.run.id}", summary_of(visit.run).assignments)


@router.post("/runs/{run_id}/publish")
@redraws(run_form)
def confirm_run(visit: RunChair) -> Response:
    return _publish(visit, publish_run, visit.run)


@router.get("/published/imported")
def imported_form(visit: Chair) -> Response:
    waiting = get_imported(visit.session, visit.conference)
    return _ask(visit, "the imported assignment", waiting.pairs)


@router.post("/published/imported")
@redraws(imported_form)
def confirm_imported(visit: Chair) -> Response:
    return _publish(visit, publish_imported)


@router.get("/published/history/{version}/restore")
def restore_form(visit: Chair, version: RowId) -> Response:
    earlier = get_publication(visit.session, visit.conference, version)
    return _ask(visit, f"version {version} again", earlier.pairs)


@router.post("/published/history/{version}/restore")
@redraws(restore_form)
def confirm_restore(visit: Chair, version: RowId) -> Response:
    return _publish(visit, restore, version)


def _ask(visit: ConferenceVisit, what: str, pairs: int) -> Response:
    return visit.show("published/confirm.html", what=what, pairs=pairs)


def _publish(
    visit: ConferenceVisit, publish: Callable[..., PublicationRow], *source: object
) -> Response:
    made = publish(
        visit.session,
        visit.conference,
        *source,
        parse(Publish, visit.form),
        by=visit.principal.name,
        expected=parse(Seen, visit.form).version,
    )
    return visit.go("/published", f"Published as version {made.version}.")
