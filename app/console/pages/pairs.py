"""One reviewer with one paper: why not, and the conflicts, pins and declines that bind runs."""

from typing import Literal

from fastapi import APIRouter, Response

from app.conferences.kinds import PAPERS, REVIEWERS
from app.conferences.pairs import PairSelection
from app.conferences.schemas import Pair, PairGroup
from app.console.browsing import Browsing
from app.console.forms import parse
from app.console.links import entry_path
from app.console.names import names_for
from app.console.visits import Chair, Reader, RunReader
from app.errors import InputError, NotFoundError
from app.imports.service import delete_pairs, upsert_pairs
from app.publishing import declines
from app.publishing.schemas import DeclineCreate
from app.runs.inspection import inspect
from app.web.problems import problem_of

router = APIRouter(prefix="/conferences/{slug}")


class Rule(Pair):
    group: Literal["conflicts", "pins"]
    back_to: Literal["reviewer", "paper"] = "reviewer"

    @property
    def page(self) -> str:
        return entry_path(f"{self.back_to}s", getattr(self, self.back_to))


@router.get("/runs/{run_id}/why-not")
def why_not(visit: RunReader) -> Response:
    query, answer = visit.request.query_params, None
    inspector = inspect(visit.session, visit.run)
    try:
        if query:
            pair = parse(Pair, query)
            answer = inspector.why_not(pair.reviewer, pair.paper)
    except (InputError, NotFoundError) as error:
        visit.problem = problem_of(error)
    return visit.show("runs/why_not.html", answer=answer, sent=query)


@router.post("/rules")
def add_rule(visit: Chair) -> Response:
    rule = parse(Rule, visit.form)
    # An upsert would take a mistyped id for a newcomer.
    REVIEWERS.find(visit.session, visit.conference, rule.reviewer)
    PAPERS.find(visit.session, visit.conference, rule.paper)
    pair = {"reviewer": rule.reviewer, "paper": rule.paper}
    upsert_pairs(visit.session, visit.conference, PairGroup(rule.group), [pair])
    return visit.go(rule.page, "Saved. It counts from the next run on.")


@router.post("/rules/delete")
def lift_rule(visit: Chair) -> Response:
    rule = parse(Rule, visit.form)
    only = PairSelection(rule.reviewer, rule.paper)
    delete_pairs(visit.session, visit.conference, PairGroup(rule.group), only)
    lifted = f"{rule.group.removesuffix('s')} of reviewer {rule.reviewer} and paper {rule.paper}"
    return visit.go(rule.page, f"The {lifted} is lifted, from the next run on.")


@router.get("/published/declines")
def list_declines(visit: Reader, browse: Browsing) -> Response:
    rows = declines.list_declines(visit.session, visit.conference, browse.window)
    names = names_for(visit, (r.reviewer for r in rows.items), (r.paper for r in rows.items))
    return visit.show("published/declines.html", browse=browse, rows=rows, **names)


@router.post("/published/declines")
def decline(visit: Chair) -> Response:
    wanted = parse(DeclineCreate, visit.form)
    declines.decline(visit.session, visit.conference, wanted, by=visit.principal.name)
    return visit.go("/published/declines", "Noted. Re-assign to find the paper another reviewer.")


@router.post("/published/declines/delete")
def withdraw_decline(visit: Chair) -> Response:
    pair = parse(Pair, visit.form)
    declines.withdraw_decline(visit.session, visit.conference, pair.reviewer, pair.paper)
    return visit.go("/published/declines", "The reviewer may be given that paper again.")
