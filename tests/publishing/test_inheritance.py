import pytest

from tests.publishing.helpers import BIDS, publish_pairs, publish_run, published, solve
from tests.runs.helpers import pairs_in
from tests.support.clients import C, every, ok

pytestmark = pytest.mark.one_database

UNUSUAL = {"algorithm": "rm-crr", "ranks": "personal", "weights": {"bids": 2}, "repair": False}


def reassigned(client, **options):
    """The options that were used, and the pairs."""
    run = solve(client, reassign=True, **options)
    return ok(client.get(run))["options"], pairs_in(every(client, f"{run}/assignments"))


def span(least, most):
    return {"min": least, "max": most}


def label(client, kind, field, values):
    rows = [{kind: id_, field: value} for id_, value in values.items()]
    ok(client.post(f"{C}/{kind}s", json=rows))


@pytest.mark.parametrize(
    "options",
    [{"reviews": "3-4", "load": "4-7"}, {"reviews": "2-3"}, {"reviews": 2, **UNUSUAL}, {}],
)
def test_with_nothing_changed_the_options_and_the_pairs_stay(filled, options):
    version = publish_run(filled, **options)
    first = ok(filled.get(f"{C}/runs/{version['run_id']}"))["options"]
    assert reassigned(filled) == (first | {"reassign": True}, published(filled))


def test_a_reviewer_who_leaves_is_replaced_only_where_the_published_limits_ask(filled):
    publish_run(filled, reviews="2-3", load="0-6")
    ok(filled.patch(f"{C}/reviewers/ada", json={"max_load": 0}))
    assert reassigned(filled)[1] == {pair for pair in published(filled) if pair[0] != "ada"}


def test_what_the_request_names_wins_even_if_it_is_the_default(filled):
    publish_run(filled, reviews=2, load="0-3", **UNUSUAL)
    used, _ = reassigned(filled, algorithm="um-crr", load=None)
    assert (used["algorithm"], used["load"]) == ("um-crr", None)
    assert (used["ranks"], used["reviews"]) == ("personal", span(2, 2))


def test_a_fresh_run_inherits_nothing_and_an_import_bequeaths_nothing(filled):
    publish_run(filled, reviews=2, **UNUSUAL)
    assert ok(filled.get(solve(filled)))["options"]["ranks"] == "level"
    publish_pairs(filled)
    assert reassigned(filled)[0]["ranks"] == "level"


def test_each_role_inherits_from_its_own_run(filled):
    label(filled, "reviewer", "role", dict.fromkeys(BIDS, "PC") | {"ed": "SPC"})
    publish_run(filled, roles=["PC"], reviews=2, load="1-4")
    assert reassigned(filled)[0]["roles"] == ["PC"]
    assert reassigned(filled, roles=["SPC"], reviews=1)[0]["load"] is None

    publish_run(filled, roles=["SPC"], reviews=1)
    assert reassigned(filled, roles=["pc"])[0]["load"] == span(1, 4)
    assert reassigned(filled, roles=["SPC"])[0]["reviews"] == span(1, 1)
    both, pairs = reassigned(filled)
    assert both["role_reviews"] == {"PC": span(2, 2), "SPC": span(1, 1)}
    assert (both["role_loads"], pairs) == ({"pc": span(1, 4)}, published(filled))


def test_tracks_that_were_published_apart_are_all_covered_and_keep_their_reviews(filled):
    label(filled, "paper", "track", dict(zip("123456", "AABBCC", strict=True)))
    publish_run(filled, tracks=["A"], reviews=3)
    publish_run(filled, tracks=["B"], reviews=1)
    used, pairs = reassigned(filled)
    assert (used["tracks"], pairs) == (["A", "B"], published(filled))
    assert reassigned(filled, tracks=["A"])[0]["reviews"] == span(3, 3)

    label(filled, "paper", "track", {"3": "A", "4": "A"})
    assert reassigned(filled)[0]["tracks"] == ["A"]


def test_the_points_of_a_curve_inherit_too(filled):
    publish_run(filled, reviews=2, **UNUSUAL)
    curve = ok(filled.post(f"{C}/curves", json={"reassign": True, "allowances": [0.1]}))
    used = ok(filled.get(f"{C}/runs/{curve['points'][0]['run_id']}"))["options"]
    assert (used["algorithm"], used["max_welfare_loss"]) == ("rm-crr", 0.1)
