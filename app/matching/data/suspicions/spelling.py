"""Finding the other spellings of a name or an institution, without comparing all with all."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from app.formats.people.names import WORD, fold_text

Words = tuple[str, ...]

# A shorter word with one letter changed is usually another word.
_MIN_MISSPELT_LENGTH = 5
_MAX_MISSPELT_LENGTH = 30
_MAX_WORDS = 16


class Spelling(NamedTuple):
    """The words of a text in sorted order, and the ways in which others may shorten it."""

    words: Words
    short_forms: frozenset[Words] = frozenset()

    @property
    def key(self) -> str:
        return " ".join(self.words)


def words_of(text: str) -> list[str]:
    """In lower case, without accents and punctuation."""
    return WORD.findall(fold_text(text))[:_MAX_WORDS]


def in_order(words: Iterable[str]) -> Words:
    return tuple(sorted(words))


class SpellingIndex:
    """Two spellings match if they are equal, one is short for the other, or a letter differs.

    Sharing a short form is not enough: Jane Smith and John Smith are both J. Smith.
    """

    def __init__(self) -> None:
        self._by_words: defaultdict[Words, set[int]] = defaultdict(set)
        self._by_short_form: defaultdict[Words, set[int]] = defaultdict(set)
        self._words_by_remnant: defaultdict[str, set[str]] = defaultdict(set)
        self._near_words: dict[str, set[str]] = {}

    def add(self, spelling: Spelling, number: int) -> None:
        """Add every spelling before looking any up."""
        self._by_words[spelling.words].add(number)
        for form in spelling.short_forms:
            self._by_short_form[form].add(number)
        for word in spelling.words:
            if word not in self._words_by_remnant.get(word, ()):
                for remnant in _remnants(word):
                    self._words_by_remnant[remnant].add(word)

    def matches(self, spelling: Spelling) -> set[int]:
        found = set(self._by_short_form.get(spelling.words, ()))
        for words in (spelling.words, *spelling.short_forms, *self._misspellings(spelling.words)):
            found.update(self._by_words.get(words, ()))
        return found

    def _misspellings(self, words: Words) -> Iterator[Words]:
        # One word alone is too little to go by: Intel is not Inter.
        for at, word in enumerate(words if len(words) > 1 else ()):
            for near in self._near(word):
                yield in_order((*words[:at], near, *words[at + 1 :]))

    def _near(self, word: str) -> set[str]:
        from rapidfuzz.distance import OSA

        if word not in self._near_words:
            alike = {w for part in _remnants(word) for w in self._words_by_remnant.get(part, ())}
            self._near_words[word] = {
                other
                for other in alike
                if OSA.distance(word, other) == 1
                and max(len(word), len(other)) >= _MIN_MISSPELT_LENGTH
            }
        return self._near_words[word]


def _remnants(word: str) -> set[str]:
    """The word, whole and without each one letter. Words one edit apart have one in common."""
    if not word.isalpha() or not _MIN_MISSPELT_LENGTH - 1 <= len(word) <= _MAX_MISSPELT_LENGTH:
        return set()
    return {word, *(word[:at] + word[at + 1 :] for at in range(len(word)))}
