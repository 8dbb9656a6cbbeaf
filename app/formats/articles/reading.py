"""Gives each publication to its reviewer."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property

from app.formats.articles.bibliographies import Bibliography, Citation
from app.formats.faults import UnreadableError, counted, quoted, some_of
from app.formats.limits import MAX_ARTICLES, MAX_ARTICLES_EACH, check_size
from app.formats.people.names import name_keys
from app.formats.reading.draft import Draft, Place
from app.formats.records import Article, FileReport
from app.formats.systems import plain
from app.formats.tables.layout import Layout
from app.formats.tables.table import Table
from app.formats.vocabulary import speaks_of_conflicts

KIND, TITLE = "publications", "Reviewers' publications"
ABSTRACT = "abstract|summary"
TITLES = f"{plain.TITLE}|publication|publication title|article title"


def _read_table(table: Table) -> None:
    # Their authors and the like say nothing of this conference's conflicts.
    for at, heading in table.other_headings().items():
        if not speaks_of_conflicts(heading):
            table.reasons[at] = "only titles and abstracts are compared"
    for row in table.rows():
        _add(table.draft, row.place("reviewer"), row["reviewer"], row["title"], row["abstract"])


# Only its name, or an abstract and no paper's id, tells such a table from a roster.
LAYOUTS = (
    Layout(
        KIND,
        TITLE,
        _read_table,
        {"reviewer": plain.ANY_REVIEWER, "title": TITLES},
        {"abstract": ABSTRACT},
        unless=f"{plain.PER_PAIR}|conflict|conflicts|coi",
        named=r"publication|pubs\b",
    ),
    Layout(
        KIND,
        TITLE,
        _read_table,
        {"reviewer": plain.REVIEWER, "title": TITLES, "abstract": ABSTRACT},
        unless=f"{plain.PAPER}|{plain.BARE_ID}|{plain.PER_PAIR}|conflict|conflicts|coi",
    ),
)


def finish_articles(bibliographies: Sequence[Bibliography], draft: Draft) -> None:
    """Read the bibliographies, and add who is known from publications alone. Comes last."""
    if not bibliographies and not draft.records.articles:
        return
    owners = _Owners(draft)
    for is_bibtex, title in ((True, "BibTeX"), (False, "OpenReview expertise archives")):
        if alike := [found for found in bibliographies if found.is_bibtex == is_bibtex]:
            more = f" and {counted(len(alike) - 1, 'other file')}" if alike[1:] else ""
            rows = sum(owners.read(bibliography) for bibliography in alike)
            name = alike[0].text.name + more
            draft.records.files.append(FileReport(name=name, kind=KIND, title=title, rows=rows))
    _drop_surplus(draft)
    reviewers = dict.fromkeys(article.reviewer for article in draft.records.articles)
    newcomers = [id_ for id_ in reviewers if id_ not in owners.known]
    for id_ in newcomers:
        draft.describe(draft.reviewers, Place(None), id_)
    if newcomers and owners.known:
        draft.warn(
            f"Only publications name {counted(len(newcomers), 'reviewer')}: {some_of(newcomers)}. "
            "If these are other names for known reviewers, correct them: conflicts go by id."
        )


class _Owners:
    """Finds whose a bibliography's entries are, among the reviewers `known` from other files."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self.known = {reviewer.id for reviewer in draft.reviewers}
        self.known.update(id_ for table in draft.records.pairs for id_ in table.reviewer_ids)

    def read(self, bibliography: Bibliography) -> int:
        """Add its publications, and return how many it lists."""
        draft, file, owner = self._draft, bibliography.text.name, bibliography.owner
        citations: list[Citation] = []
        with draft.noting_faults():
            citations += bibliography.citations()
            # A name such as library.bib must not make a reviewer beside the real ones.
            may_be_new = not (bibliography.is_bibtex and self.known)
            is_one = may_be_new or draft.reviewers.candidates(owner) <= self.known
            whose = [owner] if is_one else self._named(owner.replace("_", " "))
            strays = 0
            for citation in citations:
                reviewers = [citation.reviewer] if citation.reviewer else whose
                reviewers = reviewers or self._authors(citation)
                strays += not reviewers
                for id_ in reviewers:
                    if not _add(draft, Place(file, citation.row), id_, *citation[1:3]):
                        return len(citations)
            if strays and strays == len(citations):
                remedy = "Name the file after its reviewer, or give each entry a field `reviewer`."
                raise UnreadableError("No reviewer is among these authors.", remedy, file)
            if strays:
                draft.warn(f"{file}: no reviewer is an author of {counted(strays, 'publication')}.")
        return len(citations)

    def _authors(self, citation: Citation) -> list[str]:
        names = re.split(r"\s+and\s+", citation.authors)
        return [id_ for name in names for id_ in self._named(name)]

    def _named(self, name: str) -> list[str]:
        return sorted({id_ for key in name_keys(name) for id_ in self._by_name.get(key, ())})

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        names = {id_: id_ for id_ in self.known}
        names |= {reviewer.id: reviewer.name for reviewer in self._draft.reviewers if reviewer.name}
        found = defaultdict(list)
        for id_, name in names.items():
            for key in name_keys(name):
                found[key].append(id_)
        return found


def _add(draft: Draft, place: Place, reviewer: str, title: str, abstract: str) -> bool:
    """False if the reviewer is unknown."""
    articles, reviewers = draft.records.articles, draft.reviewers
    check_size(place.file or "", len(articles) + 1, MAX_ARTICLES, "publications")
    with draft.at(place):
        id_ = draft.resolve(reviewers, reviewer)
        if id_ in reviewers or not reviewers.has_roster:
            if title.strip() or abstract.strip():
                articles.append(Article.of(id_, title, abstract))
            return True
        message = f"The list of reviewers has no {quoted(id_)}."
        draft.fault(place, message, "Correct the id, or leave their publications out.")
    return False


def _drop_surplus(draft: Draft) -> None:
    """Repeats, and what is beyond a reviewer's limit."""
    counts: Counter[str] = Counter()
    kept = []
    for article in dict.fromkeys(draft.records.articles):
        counts[article.reviewer] += 1
        if counts[article.reviewer] <= MAX_ARTICLES_EACH:
            kept.append(article)
    draft.records.articles = kept
    if prolific := [id_ for id_, count in counts.items() if count > MAX_ARTICLES_EACH]:
        draft.warn(
            f"Only the first {MAX_ARTICLES_EACH} publications count for {some_of(prolific)}."
        )
