from app.matching.options import RunOptions
from app.matching.reports.readiness import readiness
from app.matching.snapshot import Snapshot
from tests.matching.conferences import grid

REVIEWERS = "reviewer,role,max_load / a,pc, / b,pc,9 / c,senior,0"


def test_need_offer_and_who_is_short_of_bids():
    snapshot = grid("yes maybe no", "yes - conflict", "- - -", reviewers=REVIEWERS)
    found = readiness(snapshot, RunOptions(reviews=2, load="0-3"))

    assert (found.reviews_needed, found.reviews_on_offer, found.even_load) == (6, 5, 2)
    assert [paper.paper for paper in found.unbid_papers] == ["3"]
    assert [(who.reviewer, who.bids) for who in found.thin_bidders] == [("b", 1)]
    assert [level.bids for level in found.bid_levels] == [2, 1, 4, 1]
    assert found.roles == {"pc": 2, "senior": 1}
    assert readiness(snapshot).reviews_on_offer is None


def test_an_empty_conference():
    found = readiness(Snapshot())
    assert (found.reviews_needed, found.reviews_on_offer, found.signals) == (0, 0, [])
