"""What is said of one of a person's memberships holds for the others."""

import pytest

from tests.publishing.helpers import A, decline, edit, messages, published, solve
from tests.support.clients import C, every, ok


@pytest.fixture
def chair(chair):
    """Ada, who has papers 1 to 3, is a senior too."""
    senior = {"reviewer": "ada2", "email": "ad@example.org", "role": "senior"}
    ok(chair.post(f"{C}/reviewers", json=[senior]))
    return chair


def test_a_declined_paper_cannot_be_given_under_another_id(chair):
    ok(decline(chair, "ada", "4"))
    for path in (f"{A}/preview", f"{C}/draft/edits"):
        add = {"action": "add", "reviewer": "ada2", "paper": "4"}
        assert "has declined paper 4" in messages(chair.post(path, json={"edits": [add]}).json())[0]
    assert edit(chair, ("add", "ada2", "4")).status_code == 409
    ok(chair.delete(f"{C}/declines/ada/4"))
    ok(edit(chair, ("add", "ada2", "4")))


def test_a_decline_under_another_id_marks_the_pair_and_lowers_the_right_load(chair):
    ok(decline(chair, "ada2", "1", lower_load=True))
    troubled = [row for row in every(chair, f"{A}/pairs", reviewer="ada") if row["trouble"]]
    assert [(row["paper"], row["trouble"]) for row in troubled] == [("1", "declined")]
    assert chair.get(f"{A}/export?barred=refuse").json()["code"] == "barred-pair"
    loads = [ok(chair.get(f"{C}/reviewers/{id_}"))["max_load"] for id_ in ("ada", "ada2")]
    assert loads == [2, None]


def test_a_run_that_brings_a_removed_person_back_under_another_id_is_stale(chair):
    ok(chair.post(f"{C}/pins", json=[{"reviewer": "ada2", "paper": "4"}]))
    run = solve(chair, roles=["senior"], reviews="0-1", load="0-1")
    ok(edit(chair, ("add", "ada", "4")))
    ok(edit(chair, ("remove", "ada", "4")))
    assert "taken off paper 4 by hand" in chair.post(f"{run}/publish").json()["detail"]
    assert ("ada2", "4") not in published(chair)
