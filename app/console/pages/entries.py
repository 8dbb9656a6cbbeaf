"""Reviewers and papers: their lists, and a page for each."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from fastapi import APIRouter, Response

from app.conferences import entries
from app.conferences.kinds import PAPERS, REVIEWERS
from app.conferences.pairs import PairSelection, list_pairs
from app.conferences.schemas import PairGroup
from app.console.browsing import Browsing, Number
from app.console.forms import text_of
from app.console.links import entry_path
from app.console.names import names_for
from app.console.visits import Chair, ConferenceVisit, Reader, redraws
from app.errors import NotFoundError
from app.imports.service import change_entry, delete_entry
from app.matching.explanations.inspector import Inspector
from app.publishing import listing, schemas
from app.publishing.inspection import inspect_published
from app.publishing.state import latest
from app.runs.inspection import inspect
from app.runs.service import get_run
from app.web.paging import MAX_LIMIT, Window

router = APIRouter(prefix="/conferences/{slug}")

_RIVALS = 10
_FIRST_PAIRS = Window(0, 100)


@router.get("/reviewers")
def list_reviewers(visit: Reader, browse: Browsing) -> Response:
    rows = partial(entries.list_reviewers, visit.session, visit.conference)
    return visit.show(
        "entries/reviewers.html", **browse.table(rows, entries.ReviewerSort, "reviewer")
    )


@router.get("/papers")
def list_papers(visit: Reader, browse: Browsing) -> Response:
    rows = partial(entries.list_papers, visit.session, visit.conference)
    return visit.show("entries/papers.html", **browse.table(rows, entries.PaperSort, "paper"))


@router.get("/reviewers/{reviewer:id}")
def show_reviewer(visit: Reader, reviewer: str, run: Number | None = None) -> Response:
    context = _entry_context(
        visit,
        run,
        lambda: entries.get_reviewer(visit.session, visit.conference, reviewer),
        lambda inspector: inspector.reviewer(reviewer, rivals=_RIVALS),
        PairSelection(reviewer=reviewer),
    )
    return visit.show("entries/reviewer.html", id=reviewer, **context)


@router.get("/papers/{paper:id}")
def show_paper(visit: Reader, paper: str, run: Number | None = None) -> Response:
    context = _entry_context(
        visit,
        run,
        lambda: entries.get_paper(visit.session, visit.conference, paper),
        lambda inspector: inspector.paper(paper),
        PairSelection(paper=paper),
    )
    return visit.show("entries/paper.html", id=paper, **context)


@router.post("/reviewers/{reviewer:id}")
@redraws(show_reviewer)
def set_reviewer_limits(visit: Chair, reviewer: str) -> Response:
    limits = _typed(visit, "min_load", "max_load", "share")
    change_entry(visit.session, visit.conference, REVIEWERS, reviewer, limits)
    return visit.go(entry_path("reviewers", reviewer), "Saved. It counts from the next run on.")


@router.post("/papers/{paper:id}")
@redraws(show_paper)
def set_paper_limits(visit: Chair, paper: str) -> Response:
    limits = _typed(visit, "min_reviews", "max_reviews")
    change_entry(visit.session, visit.conference, PAPERS, paper, limits)
    return visit.go(entry_path("papers", paper), "Saved. It counts from the next run on.")


@router.post("/reviewers/{reviewer:id}/leave")
def release_reviewer(visit: Chair, reviewer: str) -> Response:
    nothing = {"min_load": 0, "max_load": 0}
    change_entry(visit.session, visit.conference, REVIEWERS, reviewer, nothing)
    notice = "Their load is now 0. The next run or re-assignment hands their unlocked papers on."
    return visit.go(entry_path("reviewers", reviewer), notice)


@router.post("/papers/{paper:id}/withdraw")
def withdraw_paper(visit: Chair, paper: str) -> Response:
    delete_entry(visit.session, visit.conference, PAPERS, paper)
    return visit.go("/papers", f"Paper {paper} is withdrawn.")


def _typed(visit: ConferenceVisit, *names: str) -> dict[str, str | None]:
    """A field left blank clears what was stored."""
    return {name: text_of(visit.form, name) or None for name in names}


def _entry_context(
    visit: ConferenceVisit,
    run_id: int | None,
    find_entry: Callable[[], object],
    find_view: Callable[[Inspector], object],
    pairs: PairSelection,
) -> dict[str, Any]:
    """An entry as it is now, and its part in a run or else in the published assignment.

    Either may be missing: a run can predate an entry, and outlive it.
    """
    session, conference = visit.session, visit.conference
    newest = visit.latest_result()
    present = latest(session, conference)
    if run_id is None and newest and not present:
        run_id = newest.id
    run = None if run_id is None else get_run(session, conference, run_id)

    view = entry = None
    with suppress(NotFoundError):
        view = find_view(inspect(session, run) if run else inspect_published(session, conference))
    try:
        entry = find_entry()
    except NotFoundError:
        if view is None:
            raise
    fixed = {
        group: list_pairs(session, conference, group, _FIRST_PAIRS, pairs)
        for group in (PairGroup.CONFLICTS, PairGroup.PINS)
        if entry
    }
    bound = [pair for page in fixed.values() for pair in page.items]
    names = names_for(visit, (pair.reviewer for pair in bound), (pair.paper for pair in bound))
    held = []
    if present and view and not run:
        only = schemas.PairFilter(**vars(pairs))
        held = listing.list_pairs(session, present, Window(0, MAX_LIMIT), only).items
    return names | {
        "run": run,
        "newest": newest,
        "view": view,
        "entry": entry,
        "fixed": fixed,
        "held": {(pair.reviewer, pair.paper): pair for pair in held},
    }
