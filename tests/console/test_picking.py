"""The picker's search, and what is made of the text that it sends."""

import pytest

from tests.console.helpers import HOME, ODD_ID


@pytest.fixture
def backend():
    return "sqlite"


def found(browser, noun, search):
    answer = browser.get(f"{HOME}/find/{noun}", params={"search": search})
    return [match["id"] for match in answer.json()]


def test_a_search_looks_at_names_titles_and_ids(visitor):
    reader = visitor("read-only")
    assert found(reader, "reviewer", "DOGW di") == [ODD_ID]
    assert found(reader, "paper", "study c") == ["4"]
    assert found(reader, "paper", "#5") == ["5"]
    assert found(reader, "paper", "%") == []
    assert found(reader, "paper", "") == list("123456")
