import pytest

from app.formats.scales import OPENREVIEW_SCALE
from tests.formats.helpers import kinds, load, pairs, refusal, sample, warned

ADA, BO, CY = "~Ada_Vik1", "~Bo_Lin1", "~Cy_Orr1"


def test_the_matchers_files():
    records = load(sample("openreview"))
    assert pairs(records, "affinities")[ADA, "aB1"] == 0.9
    assert pairs(records, "conflicts") == {(ADA, "aB1"): True}
    assert pairs(records, "pins") == {(CY, "eF3"): True}
    assert {r.id: r.max_load for r in records.reviewers} == {ADA: 2, BO: 1}
    assert records.warnings == []


def test_each_score_file_is_a_signal():
    records = load({"specter.csv": "p,u,0.5\n", "out/bid scores.csv": "p,u,-1\n"})
    assert sorted(table.signal for table in records.pairs) == ["bid_scores", "specter"]


@pytest.mark.parametrize(
    "content", ["1,u,0.5\n", "Scores\n\n1;u;0,5\n", "1,u,0\n" * 100 + "1,u,0.5\n"]
)
def test_text_text_number_is_scores(content):
    assert pairs(load(content), "affinities") == {("u", "1"): 0.5}


def test_a_profile_in_the_first_column_is_still_the_reviewer():
    assert pairs(load(f"{ADA},aB1,0.5\n"), "affinities") == {(ADA, "aB1"): 0.5}


@pytest.mark.parametrize(
    ("value", "kind", "other"), [("1", "scores", "constraints"), ("-1", "constraints", "scores")]
)
def test_where_two_readings_are_possible_the_other_is_named(value, kind, other):
    records = load(f"p,u,{value}\nq,u,0\n")
    assert kinds(records) == {"file": f"openreview-{kind}"}
    assert warned(records, f'"kind" to file=openreview-{other}')


def test_where_both_are_as_likely_the_chair_decides():
    files = dict(zip("abc", sample("openreview").values(), strict=True))
    assert '"kind" to b=openreview-scores or b=openreview-constraints' in refusal(files)
    assert kinds(load(files, kind=["openreview-constraints"])) == {
        "a": "openreview-scores",
        "b": "openreview-constraints",
        "c": "openreview-max-papers",
    }


def test_a_constraint_is_one_of_three_numbers():
    assert 'row 2, column "3"' in refusal("p,u,1\nq,u,2\n", kind=["openreview-constraints"])


def test_edges():
    records = load(sample("openreview-edges"))
    assert records.scale == OPENREVIEW_SCALE
    assert pairs(records) == {
        (ADA, "aB1"): "Very High",
        (BO, "aB1"): "High",
        (ADA, "cD2"): "High",
        (CY, "cD2"): "Very Low",
    }
    assert pairs(records, "affinities") == {(CY, "eF3"): 0.5}
    assert pairs(records, "conflicts") == {(ADA, "aB1"): True}
    assert {r.id: r.max_load for r in records.reviewers} == {ADA: None, BO: 1, CY: None}
    assert [(p.id, p.min_reviews, p.max_reviews) for p in records.papers] == [("eF3", 1, 1)]


def test_edges_of_other_invitations_are_named():
    edge = '[{"invitation": "v/Reviewers/-/Expertise", "head": "a", "tail": "b"}]'
    assert warned(load(edge), "v/Reviewers/-/Expertise", "ignored")


def test_an_invitation_may_have_no_edges():
    records = load(sample("openreview-edges") | {"none.json": '{"edges": [], "count": 0}'})
    assert kinds(records)["none.json"] == "openreview-edges"
