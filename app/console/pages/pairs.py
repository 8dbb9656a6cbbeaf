"""One reviewer with one paper: why not, and the conflicts and pins that bind runs."""

from typing import Literal

from fastapi import APIRouter, Response

from app.conferences.pairs import PairSelection
from app.conferences.schemas import Pair, PairGroup, PairIds
from app.console.forms import parse
from app.console.links import entry_path
from app.console.pages.conflicts import lift_conflict
from app.console.picking import picked_pair
from app.console.visits import Chair, RunReader
from app.errors import InputError, NotFoundError
from app.imports.service import delete_pairs, upsert_pairs
from app.runs.inspection import inspect
from app.web.problems import problem_of

router = APIRouter(prefix="/conferences/{slug}")


class Rule(PairIds):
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
    pair = picked_pair(visit, visit.form)
    rule = parse(Rule, visit.form, **pair)
    upsert_pairs(visit.session, visit.conference, PairGroup(rule.group), [pair])
    return visit.go(rule.page, "Saved. It counts from the next run on.")


@router.post("/rules/delete")
def lift_rule(visit: Chair) -> Response:
    rule = parse(Rule, visit.form)
    if rule.group == "conflicts":
        return lift_conflict(visit)
    only = PairSelection(rule.reviewer, rule.paper)
    delete_pairs(visit.session, visit.conference, PairGroup(rule.group), only)
    lifted = f"pin of reviewer {rule.reviewer} and paper {rule.paper}"
    return visit.go(rule.page, f"The {lifted} is lifted, from the next run on.")
