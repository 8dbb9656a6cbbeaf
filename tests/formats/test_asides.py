"""Notes in titles, names and unused columns stop the import if they may bar a pair."""

import io

import pytest
from openpyxl import load_workbook
from openpyxl.comments import Comment

from tests.formats.helpers import following_advice, load, pairs, refusal, workbook

PEOPLE = "reviewer,name,email\nada,Ada Vik,av@example.org\nbo,Bo Law,bl@example.org\n"
BIDS = "reviewer,paper,bid\nada,1,no\nada,2,yes\nbo,1,yes\n"
FILES = {"papers.csv": "paper,title\n1,Owls\n2,Bees\n", "pc.csv": PEOPLE, "bids.csv": BIDS}


def beside_paper(heading, cell):
    return FILES | {"papers.csv": f'paper,{heading}\n1,\n2,"{cell}"\n'}


def beside_reviewer(heading, cell):
    return FILES | {"pc.csv": f'reviewer,load,{heading}\nada,2,"{cell}"\nbo,2,\n'}


def beside_pair(heading, cell, other=""):
    return {"bids.csv": f"reviewer,paper,bid,{heading}\nada,1,no,{other}\nada,2,yes,{cell}\n"}


@pytest.mark.parametrize(
    "files",
    [
        beside_paper("title", "Bees (COI: Ada Vik)"),
        beside_paper("title", "Bees COI: ada"),
        beside_paper("title", "[conflict with A. Vik] Bees"),
        beside_paper("title", "Bees - Vik has a COI"),
        beside_paper("title", "Bees (COIs: Zed, Ada)"),
        beside_paper("title", "Bees (not Ada Vik)"),
        beside_paper("title", "COI: av@example.org. Bees"),
        beside_paper("abstract", f"{'Bees dance. ' * 40}[Do not assign to Vik, Ada]"),
        beside_paper("notes", "Ada's student"),
        beside_paper("not to be reviewed by", "ada"),
        beside_reviewer("affiliation", "North U (COI: 2)"),
        beside_reviewer("comments", "not #2, please"),
        beside_reviewer("off limits", "2"),
        beside_pair("title", "Bees [CONFLICT]"),
        beside_pair("note", "ada must not get 2"),
        FILES | {"bids.csv": "Reviewer,1: Owls,2: Bees (COI ada)\nada,no,yes\nbo,yes,maybe\n"},
        FILES | {"bids.csv": f"{BIDS}# ada must not get 2\n"},
        FILES | {"x.xlsx": workbook({"To do": [["Ada can't do 2"]], "Rooms": [["Book them"]]})},
    ],
)
def test_a_note_that_names_a_pair_stops_the_import_until_the_conflict_is_given(files):
    assert "may state a conflict" in refusal(files)
    records = load(files | {"conflicts.csv": "reviewer,paper\nada,2\n"})
    assert pairs(records, "conflicts").keys() == {("ada", "2")}


def test_a_note_is_asked_about_before_any_reviewer_is_known():
    assert 'row 2, column "title"' in refusal("paper,title\n1,Owls (COI: Ada Vik)\n")


@pytest.mark.parametrize(
    "files",
    [
        beside_paper("title", "Conflict-Driven Clause Learning"),
        beside_paper("title", "COI: Chain of Instructions"),
        beside_paper("title", "Conflict Detection in Ada"),
        beside_paper("title", "Armed Conflict: Law and Practice"),
        beside_paper("notes", "not anonymous"),
        beside_reviewer("affiliation", "Centre for Conflict Studies, Paris 2"),
        beside_reviewer("notes", "no more than 2 papers"),
        beside_reviewer("notes", "2"),
        beside_pair("title", "Chain of Instructions (CoI)"),
        beside_pair("group", "C", "A"),
        beside_pair("seen", "x"),
        beside_pair("notes", "C++"),
        beside_pair("notes", "not my area"),
    ],
)
def test_the_same_words_are_harmless_where_they_bar_nobody(files):
    assert not pairs(load(files), "conflicts")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("status", "C"), ("status", "x"), ("kind", "c"), ("state", "Blocked"), ("notes", "same lab")],
)
def test_a_mark_beside_a_pair_means_what_the_chair_says(heading, cell):
    files = beside_pair(heading, cell, "ok")
    assert pairs(following_advice(files), "conflicts").keys() == {("ada", "2")}
    assert not pairs(following_advice(files, last=True), "conflicts")


def test_a_list_of_conflicts_needs_both_sides():
    assert "but not the reviewers" in refusal(FILES | {"ada conflicts.csv": "paper\n1\n2\n"})


LIST = [line.split(",") for line in BIDS.splitlines()]
GRID = [["Reviewer", 1, 2], ["ada", "no", "yes"], ["bo", "yes", "maybe"]]


def commented(rows, cell, text):
    book = load_workbook(io.BytesIO(workbook({"Bids": rows})))
    book.active[cell].comment = Comment(text, "Chair")
    book.save(content := io.BytesIO())
    return {"pc.csv": PEOPLE, "bids.xlsx": content.getvalue()}


@pytest.mark.parametrize(
    ("rows", "cell", "text"),
    [
        (LIST, "C3", "same lab"),
        (LIST, "A3", "Chair:\nblocked"),
        (LIST, "C4", "ada must not get 2"),
        (GRID, "C2", "was her PhD advisor"),
        (GRID, "C1", "not Ada"),
        (GRID, "A2", "must not get 2"),
        (GRID, "A1", "keep Ada and 2 away from each other"),
    ],
)
def test_a_comment_is_judged_as_a_note_in_its_place(rows, cell, text):
    files = commented(rows, cell, text)
    assert "may state a conflict, but comments are not read" in refusal(files)
    assert not following_advice(files).warnings
    assert pairs(load(files | {"conflicts.csv": "reviewer,paper\nada,2\n"}), "conflicts")


@pytest.mark.parametrize(
    ("cell", "text", "place"),
    [("C2", "not sure", 'row 2, column "2"'), ("A3", "no more than 2", 'row 3, column "Reviewer"')],
)
def test_a_harmless_comment_is_shown(cell, text, place):
    notes = [note for file in load(commented(GRID, cell, text)).files for note in file.notes]
    assert f'Not read: 1 comment on cells: "{text}" in {place}.' in notes
