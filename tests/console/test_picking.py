"""The picker's search, and what is made of the text that it sends."""

import pytest

from tests.console.helpers import HOME, ODD_ID, words_of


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


def test_typed_text_must_mean_exactly_one(visitor):
    def ask(reviewer, paper):
        query = {"reviewer": reviewer, "paper": paper}
        return visitor("read-only").get(f"{HOME}/runs/1/why", params=query)

    assert "Why does Cy Cedar have #4 Study C?" in words_of(ask("cedar", "STUDY C"))
    assert "Several papers match" in words_of(ask("cy", "study"), 422)
    assert "No reviewer matches" in words_of(ask("nobody", "4"), 422)
