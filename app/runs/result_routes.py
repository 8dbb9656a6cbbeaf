"""What a run found, over HTTP."""

from typing import Annotated

from fastapi import Depends, Query, Response

from app.access.guards import CurrentPrincipal, OwnConference, ReadConference, conference_router
from app.access.principal import Role
from app.errors import StateError
from app.matching.explanations.views import OwnView, PaperView, ReviewerView, WhyNot
from app.matching.reports.schemas import Assignment, Change, PaperRow, ReviewerRow
from app.publishing.errors import BarredPairError
from app.runs import results
from app.runs.inspection import compare_runs, export_run, inspect, own_view
from app.runs.results import AssignmentSort, PaperSort, ReviewerSort
from app.runs.schemas import RunComparison
from app.runs.service import get_run
from app.runs.tables import RunRow
from app.web.context import RequestSession
from app.web.downloads import EXPORT_RESPONSES, ExportQuery, download
from app.web.paging import Page, Paging, SearchText
from app.web.paths import RowId
from app.web.problems import declared

router = conference_router("Results", "/runs/{run_id}")
router.responses |= declared(StateError)


def _run(conference: ReadConference, run_id: RowId, session: RequestSession) -> RunRow:
    return get_run(session, conference, run_id)


ReadRun = Annotated[RunRow, Depends(_run)]


@router.get("/assignments")
def list_run_assignments(
    run: ReadRun,
    session: RequestSession,
    window: Paging,
    sort: AssignmentSort = "paper",
    paper: Annotated[str | None, Query(description="Only this paper's.")] = None,
    reviewer: Annotated[str | None, Query(description="Only this reviewer's.")] = None,
    search: SearchText = "",
) -> Page[Assignment]:
    """Who reviews what, grouped by paper or by reviewer, in the order of their import."""
    return results.list_assignments(
        session, run, window, sort=sort, paper=paper, reviewer=reviewer, search=search
    )


@router.get("/reviewers")
def list_run_reviewers(
    run: ReadRun,
    session: RequestSession,
    window: Paging,
    sort: ReviewerSort = "-envy",
    search: SearchText = "",
) -> Page[ReviewerRow]:
    """Each reviewer's load, utility and envy. By default those who envy most come first."""
    return results.list_reviewers(session, run, window, sort=sort, search=search)


@router.get("/reviewers/{reviewer:id}")
def get_run_reviewer(
    conference: OwnConference,
    principal: CurrentPrincipal,
    run_id: RowId,
    reviewer: str,
    session: RequestSession,
    rivals: Annotated[int, Query(ge=0, le=1000, description="How many to describe.")] = 20,
) -> ReviewerView | OwnView:
    """Their papers, whom they envy and why. Their own key gets only papers and envy counts."""
    principal.require_own(reviewer)
    run = get_run(session, conference, run_id)
    if principal.role is Role.REVIEWER:
        return own_view(session, run, reviewer)
    return inspect(session, run).reviewer(reviewer, rivals)


@router.get("/papers")
def list_run_papers(
    run: ReadRun,
    session: RequestSession,
    window: Paging,
    sort: PaperSort = "paper",
    search: SearchText = "",
) -> Page[PaperRow]:
    """How well each paper is served. `sort=utility` puts the worst served first."""
    return results.list_papers(session, run, window, sort=sort, search=search)


@router.get("/papers/{paper:id}")
def get_run_paper(
    run: ReadRun,
    paper: str,
    session: RequestSession,
    alternates: Annotated[int, Query(ge=0, le=1000, description="How many.")] = 10,
) -> PaperView:
    """Its reviewers, and the best others who have no conflict, showing who has room."""
    return inspect(session, run).paper(paper, alternates)


@router.get("/why-not")
def explain_why_not(run: ReadRun, reviewer: str, paper: str, session: RequestSession) -> WhyNot:
    """Why this reviewer did not get this paper, and what forcing the pair would cost."""
    return inspect(session, run).why_not(reviewer, paper)


@router.get("/changes")
def list_run_changes(
    run: ReadRun, session: RequestSession, window: Paging, search: SearchText = ""
) -> Page[Change]:
    """What a re-assignment would change in the published assignment, each with its cause."""
    return results.list_changes(session, run, window, search=search)


@router.get("/compare/{other_id}")
def compare_with_run(
    conference: ReadConference,
    run: ReadRun,
    other_id: RowId,
    session: RequestSession,
    window: Paging,
) -> RunComparison:
    """Both runs' figures side by side, and a page of the pairs that differ."""
    return compare_runs(session, run, get_run(session, conference, other_id), window)


@router.get(
    "/export",
    response_class=Response,
    responses=EXPORT_RESPONSES | declared(StateError, BarredPairError),
)
def export_run_assignment(
    conference: ReadConference, run: ReadRun, options: ExportQuery, session: RequestSession
) -> Response:
    """The assignment as a file for people, or for upload to a conference system."""
    return download(export_run(session, run, options), f"{conference.slug}-run-{run.number}")
