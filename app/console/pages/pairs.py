"""One reviewer with one paper: the conflicts and pins that bind runs."""

from typing import Literal

from fastapi import APIRouter, Response

from app.conferences.pairs import PairSelection
from app.conferences.schemas import PairGroup, PairIds
from app.console.forms import parse
from app.console.links import entry_path
from app.console.pages.conflicts import lift_conflict
from app.console.picking import picked_pair
from app.console.visits import Chair
from app.imports.service import delete_pairs, upsert_pairs

router = APIRouter(prefix="/conferences/{slug}")


class GroupedPair(PairIds):
    group: Literal["conflicts", "pins"]
    back_to: Literal["reviewer", "paper"] = "reviewer"

    @property
    def page(self) -> str:
        return entry_path(f"{self.back_to}s", getattr(self, self.back_to))


@router.post("/rules")
def add_rule(visit: Chair) -> Response:
    pair = picked_pair(visit, visit.form)
    rule = parse(GroupedPair, visit.form, **pair)
    upsert_pairs(visit.session, visit.conference, PairGroup(rule.group), [pair])
    return visit.go(rule.page, "Saved. It counts from the next run on.")


@router.post("/rules/delete")
def lift_rule(visit: Chair) -> Response:
    rule = parse(GroupedPair, visit.form)
    if rule.group == "conflicts":
        return lift_conflict(visit)
    only = PairSelection(rule.reviewer, rule.paper)
    delete_pairs(visit.session, visit.conference, PairGroup(rule.group), only)
    lifted = f"pin of reviewer {rule.reviewer} and paper {rule.paper}"
    return visit.go(rule.page, f"The {lifted} is lifted, from the next run on.")
