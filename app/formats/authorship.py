"""Nobody reviews their own paper, whichever came first: the authors or the committee."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from app.formats.cells import Texts
from app.formats.draft import Draft
from app.formats.easychair_ids import PERSON
from app.formats.records import AUTHORSHIP, PairKind, PairTable


def author_key(email: str, person: str) -> str:
    """An item of `Paper.authors`: an email, and then any EasyChair person number after " #"."""
    return f"{email.lower()} #{person}".strip() if person else email.lower()


def _own_papers(draft: Draft) -> Iterator[tuple[str, str]]:
    left_out = draft.records.left_out
    papers = [paper for paper in draft.papers if paper.authors and paper.id not in left_out]
    by_email, by_person = defaultdict(list), defaultdict(list)
    for reviewer in draft.reviewers if papers else ():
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
    everyone = any(table.kind is PairKind.CONFLICTS for table in draft.records.pairs)
    pairs = [
        (reviewer, paper)
        for reviewer, paper in dict.fromkeys(_own_papers(draft))
        if everyone or reviewer in draft.reviewers.entries or paper in draft.papers.entries
    ]
    if not pairs:
        return None
    reviewers, papers = (Texts.of(column) for column in zip(*pairs, strict=True))
    return PairTable(
        PairKind.CONFLICTS,
        AUTHORSHIP,
        reviewers.distinct,
        papers.distinct,
        reviewers.codes,
        papers.codes,
        np.arange(1, len(pairs) + 1, dtype=np.int32),
        signal=AUTHORSHIP,
    )
