"""Nobody reviews their own paper, whichever came first: the authors or the committee."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from app.formats.people.easychair_ids import PERSON
from app.formats.reading.draft import Draft
from app.formats.records import AUTHORSHIP, PairKind, PairTable, Paper, Reviewer
from app.formats.tables.cells import Texts, is_address


def author_key(email: str, person: str) -> str:
    """An item of `Paper.authors`: an email, and then any EasyChair person number after " #"."""
    return f"{email.lower()} #{person}".strip() if person else email.lower()


def _own_papers(
    papers: Iterable[Paper], reviewers: Iterable[Reviewer]
) -> Iterator[tuple[str, str]]:
    by_email, by_person = defaultdict(list), defaultdict(list)
    for reviewer in reviewers:
        by_email[(reviewer.email or reviewer.id).lower()].append(reviewer.id)
        by_person[reviewer.outside_ids.get(PERSON)].append(reviewer.id)
    for paper in papers:
        for author in paper.authors:
            email, _, person = f" {author}".partition(" #")
            # Either is enough: a needless conflict does less harm than a missed one.
            for id_ in (*by_person.get(person, ()), *by_email.get(email.strip().lower(), ())):
                yield id_, paper.id


def authorship_conflicts(draft: Draft) -> PairTable | None:
    """Among the papers and reviewers that this import touches; among all, if it has conflicts."""
    records = draft.records
    papers = [paper for paper in draft.papers if paper.authors and paper.id not in records.left_out]
    if not papers:
        return None
    paired = {id_: None for table in records.pairs for id_ in table.reviewer_ids}
    reviewers = [*draft.reviewers, *(Reviewer(id=x) for x in paired if x not in draft.reviewers)]
    if reviewers and not any(r.email or is_address(r.id) for r in reviewers):
        draft.warn("No reviewer has an email, so authors cannot be kept from their own papers.")
    everyone = any(table.kind is PairKind.CONFLICTS for table in records.pairs)
    untouched = set() if everyone else draft.reviewers.known.keys() - draft.reviewers.entries.keys()
    pairs = [
        (reviewer, paper)
        for reviewer, paper in dict.fromkeys(_own_papers(papers, reviewers))
        if reviewer not in untouched or paper in draft.papers.entries
    ]
    if not pairs:
        return None
    who, what = (Texts.of(column) for column in zip(*pairs, strict=True))
    return PairTable(
        PairKind.CONFLICTS,
        AUTHORSHIP,
        who.distinct,
        what.distinct,
        who.codes,
        what.codes,
        np.arange(1, len(pairs) + 1, dtype=np.int32),
        signal=AUTHORSHIP,
    )
