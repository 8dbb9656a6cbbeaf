"""The tables and files of a run that has succeeded."""

from functools import partial

from fastapi import APIRouter, Response

from app.console.browsing import Browsing, Number
from app.console.downloads import offer_download
from app.console.visits import RunReader
from app.runs import results, service
from app.runs.inspection import compare_runs, export_run
from app.runs.schemas import Status
from app.web.downloads import ExportOptions
from app.web.paging import Window

router = APIRouter(prefix="/conferences/{slug}/runs/{run_id}")

_RECENT_RUNS = Window(0, 30)


@router.get("/assignments")
def list_assignments(visit: RunReader, browse: Browsing) -> Response:
    rows = partial(results.list_assignments, visit.session, visit.run)
    return visit.show(
        "runs/assignments.html", **browse.table(rows, results.AssignmentSort, "paper")
    )


@router.get("/reviewers")
def list_reviewers(visit: RunReader, browse: Browsing) -> Response:
    rows = partial(results.list_reviewers, visit.session, visit.run)
    return visit.show("runs/reviewers.html", **browse.table(rows, results.ReviewerSort, "-envy"))


@router.get("/papers")
def list_papers(visit: RunReader, browse: Browsing) -> Response:
    rows = partial(results.list_papers, visit.session, visit.run)
    return visit.show("runs/papers.html", **browse.table(rows, results.PaperSort, "utility"))


@router.get("/changes")
def list_changes(visit: RunReader, browse: Browsing) -> Response:
    rows = results.list_changes(visit.session, visit.run, browse.window, search=browse.search)
    return visit.show("runs/changes.html", browse=browse, rows=rows)


@router.get("/compare")
def compare(visit: RunReader, browse: Browsing, other: Number | None = None) -> Response:
    results.require_result(visit.run)
    recent = service.list_runs(visit.session, visit.conference, _RECENT_RUNS, Status.SUCCEEDED)
    comparison = None
    if other is not None:
        second = service.get_run(visit.session, visit.conference, other)
        comparison = compare_runs(visit.session, visit.run, second, browse.window)
    return visit.show(
        "runs/compare.html",
        browse=browse,
        choices=[run for run in recent.items if run.id != visit.run.id],
        other=other,
        comparison=comparison,
    )


@router.get("/download")
def download(visit: RunReader) -> Response:
    results.require_result(visit.run)
    export = partial(export_run, visit.session, visit.run)
    return offer_download(visit, ExportOptions, export, f"run-{visit.run.id}", "runs/download.html")
