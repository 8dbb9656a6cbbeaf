"""The board and the published assignment's pages, as a chair uses them."""

import html
import json
import re

import pytest

from tests.console.helpers import HOME, words_of
from tests.publishing.helpers import published, solve
from tests.support.clients import C, ok

BOARD = f"{HOME}/board"


@pytest.fixture
def backend():
    return "sqlite"


@pytest.fixture
def chair(visitor):
    return visitor("chair")


def ticked(*pairs):
    return [json.dumps(pair) for pair in pairs]


def test_edits_on_a_selection_gather_into_one_previewed_version(chair, client):
    before = published(client)
    chair.send_form(BOARD, {"action": "swap", "pair": ticked(("ada", "3"), ("cy", "2"))})
    chair.send_form(BOARD, {"action": "move", "to": "Dogwood", "pair": ticked(("cy", "6"))})
    page = chair.send_form(BOARD, {"action": "lock", "pair": ticked(("ada", "2"), ("cy", "3"))})
    assert "4 edits in the draft" in words_of(page)
    assert published(client) == before

    draft = words_of(chair.get(f"{BOARD}/draft"))
    assert draft.index("Whom it touches") < draft.index("Welfare")
    chair.press(f"{BOARD}/draft", "Publish as version 3")
    assert published(client) - before == {("ada", "2"), ("cy", "3"), ("di/é", "6")}


def test_a_refused_edit_is_explained_on_the_board(chair):
    one = {"action": "swap", "pair": ticked(("ada", "3"))}
    assert "Tick exactly two" in words_of(chair.send_form(BOARD, one), 422)
    locked = {"action": "remove", "pair": ticked(("ada", "1"))}
    assert "Unlock it first" in words_of(chair.send_form(BOARD, locked), 409)
    assert chair.send_form(BOARD, {"action": "lock", "pair": "["}).status_code == 422


def test_a_paper_is_fixed_and_the_draft_undone(chair):
    assert "Study D" in words_of(chair.get(f"{BOARD}?only=invalid"))
    page = chair.press(f"{BOARD}/fix?paper=3&only=invalid", "Apply to the draft")
    assert "No paper matches" in words_of(page)
    chair.press(f"{BOARD}/draft", "Discard the draft")
    assert "Study D" in words_of(chair.get(f"{BOARD}?only=invalid"))


def test_a_runs_draft_is_not_forgotten_when_the_run_is_published(chair):
    chair.send_form(f"{BOARD}?run=3", {"action": "lock", "pair": ticked(("cy", "2"))})
    page = words_of(chair.get(f"{HOME}/runs/3/publish"))
    assert "This leaves out the 1 edit" in page
    assert "It replaces published reviews" in page
    assert "Published as version 3" in words_of(
        chair.press(f"{BOARD}/draft?run=3", "Publish as version 3")
    )


def test_reasons_removals_and_a_waiting_import(chair, client):
    chair.press(f"{HOME}/published/edit?action=remove&reviewer=cy&paper=2", "Remove and publish")
    why = chair.get(f"{HOME}/published/why", params={"reviewer": "Cedar", "paper": "Study E"})
    assert "by hand" in words_of(why)
    chair.press(f"{HOME}/published/removals", "Allow again")
    assert ok(client.get(f"{C}/assignment/removals"))["total"] == 0
    assert "waits" not in words_of(chair.press(f"{HOME}/published", "Dismiss it"))


def test_the_published_overview_lists_the_rules_and_their_exceptions(chair, client):
    ok(client.post(f"{C}/reviewers", json=[{"reviewer": "ada", "tags": ["expert"]}]))
    run = solve(client, reassign=True, at_least={"expert": 1}, allow_exceptions=True)
    count = ok(client.get(run))["summary"]["exception_count"]
    asked = chair.get(f"{HOME}/runs/{run.rpartition('/')[2]}/publish")
    assert f"{count} limits or rules would then be broken" in words_of(asked)
    ok(client.post(f"{run}/publish"))
    assert f"{count} exceptions At least 1 reviewer" in words_of(chair.get(f"{HOME}/published"))


@pytest.mark.parametrize("within", ["", "?run=3"])
def test_the_board_leads_to_the_reason_for_a_pair(chair, within):
    link = re.search(r'href="([^"]+)">Why this pair', chair.get(BOARD + within).text)[1]
    assert "which is worth" in words_of(chair.get(html.unescape(link)))


def test_a_lottery_shows_its_price_before_its_draw(chair, client):
    page = f"{HOME}/runs/{solve(client, reviews=1, max_probability=0.9).rpartition('/')[2]}"
    priced, drawn = words_of(chair.get(page)), words_of(chair.get(f"{page}?draw=shown"))
    assert "Its price" in priced
    assert ("Worst-served" in priced, "Worst-served" in drawn) == (False, True)
    assert "at a price of" in words_of(chair.get(f"{HOME}/runs"))
