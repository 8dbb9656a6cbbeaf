from collections import defaultdict

import pytest

from tests.formats.helpers import load, pairs, refusal, sample, warned

CAT = sample("preflib")["bids.cat"].decode()


def test_categories_are_the_scale_and_a_missing_paper_is_a_conflict():
    records = load(CAT)
    assert [(level.label, level.utility) for level in records.scale.levels] == [
        ("Yes", 4),
        ("Maybe", 3),
        ("No answer", 2),
        ("No", 1),
    ]
    assert records.scale.no_bid == "No answer"
    assert records.papers[0].title == "Owls, by night"
    assert [reviewer.id for reviewer in records.reviewers] == ["1", "2", "3"]
    shared = {(r, p): bid for r in "23" for p, bid in (("1", "Yes"), ("3", "Maybe"), ("2", "No"))}
    assert pairs(records) == {("1", "2"): "Yes"} | shared
    assert pairs(records, "conflicts") == {("1", "1"): True}


def test_without_a_silent_category_the_last_is_no_bid():
    assert load(CAT.replace("No answer", "Rather not")).scale.no_bid == "No"


def test_the_old_layout_keeps_its_numbers_and_empty_classes():
    records = load(sample("preflib", "old.toi"))
    assert [paper.id for paper in records.papers] == ["0", "1", "2"]
    shared = {(r, p): bid for r in "23" for p, bid in (("0", "rank 1"), ("2", "rank 2"))}
    assert pairs(records) == {("1", "1"): "rank 1"} | shared
    assert warned(records, "1 unranked pair", "conflicts")


@pytest.mark.parametrize(
    ("kind", "order", "bids", "conflicts"),
    [
        ("soc", "3,1,2", {"3": "rank 1", "1": "rank 2"}, []),
        ("soi", "3,1", {"3": "rank 1"}, ["2"]),
        ("toc", "{1, 3}, 2", {"1": "rank 1", "3": "rank 1"}, []),
        ("toi", "2,{1}", {"2": "rank 1"}, ["3"]),
    ],
)
def test_orders(kind, order, bids, conflicts):
    records = load(f"# DATA TYPE: {kind}\n# NUMBER ALTERNATIVES: 3\n1: {order}\n")
    assert {paper: bid for (_, paper), bid in pairs(records).items()} == bids
    assert [paper for _, paper in pairs(records, "conflicts")] == conflicts


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("1: 2,{},3,{}", "1: 9,{},3,{}", 'row 15: There is no paper "9"'),
        ("1: 2,{},3,{}", "1: 2,{},2,{}", "row 15: A paper appears twice"),
        ("1: 2,{},3,{}", "1: 2,3", "row 15: The line has 2 categories"),
        ("1: 2,{},3,{}", "1: 2,{,3", "row 15: This line is not a preference"),
        ("1: 2,{},3,{}", "", "promises 3 voters, but the file has 2"),
        ("TYPE: cat", "TYPE: wmd", "hold no bids"),
        ("2: Maybe", "2: Yes", "do not make a scale"),
        ("ALTERNATIVES: 3", "ALTERNATIVES: 999999999", "limit"),
    ],
)
def test_a_damaged_file_is_refused(old, new, told):
    assert told in refusal(CAT.replace(old, new))


def test_a_count_cannot_multiply_a_small_file_without_bound():
    assert "limit" in refusal("# DATA TYPE: soc\n# NUMBER ALTERNATIVES: 2\n999999999: 1,2\n")


def test_both_layouts_of_one_conference_agree(public_data):
    def levels(name, first):
        records = load((public_data / "preflib" / name).read_bytes())
        ballots = defaultdict(set)
        for (reviewer, paper), bid in (pairs(records) | pairs(records, "conflicts")).items():
            level = -1 if bid is True else records.scale.level_of(bid)
            ballots[reviewer].add((int(paper) - first, level))
        return sorted(map(sorted, ballots.values()))

    assert levels("00039-00000001.cat", 1) == levels("MD-00002-00000001.toi", 0) != []
