"""Storing and reading reviewers' publications."""

from collections.abc import Sequence
from functools import partial

from pydantic import BaseModel
from sqlalchemy import ColumnElement, Select, delete, func, select
from sqlalchemy.orm import Session

from app.articles.tables import ArticleRow, TermWeightRow
from app.conferences.service import lock_conference
from app.conferences.tables import Conference, StoredReviewer
from app.db import batches, insert_rows
from app.formats.limits import MAX_ARTICLES, check_size
from app.formats.records import Article
from app.matching.explanations.evidence import TextMatcher
from app.matching.options import TEXT
from app.matching.snapshot import Snapshot
from app.matching.text import ConferenceTexts
from app.web.paging import Page, Window, mentions

_AT_ONCE = 5_000


class ReviewerArticle(BaseModel):
    """One of a reviewer's publications."""

    reviewer: str
    title: str
    abstract: str


def store_articles(
    session: Session, conference: Conference, articles: Sequence[Article], *, replace: bool = False
) -> None:
    """These become all that their reviewers have. With `replace`, nobody else keeps any."""
    if not articles:
        return
    lock_conference(session, conference)
    ours = delete(ArticleRow).filter_by(conference_id=conference.id)
    reviewers = list(dict.fromkeys(article.reviewer for article in articles))
    if replace:
        session.execute(ours)
    for some in batches(reviewers, _AT_ONCE):
        session.execute(ours.where(ArticleRow.reviewer.in_(some)))
    kept = session.execute(select(func.count()).where(ArticleRow.conference_id == conference.id))
    check_size("", kept.scalar_one() + len(articles), MAX_ARTICLES, "publications")
    for numbered in batches(enumerate(articles), _AT_ONCE):
        rows = [
            article._asdict() | {"conference_id": conference.id, "number": number}
            for number, article in numbered
        ]
        insert_rows(session, ArticleRow, rows)
    conference.revision += 1


def delete_articles(session: Session, conference: Conference, reviewer: str | None = None) -> int:
    """Remove a reviewer's publications, or everybody's, and say how many there were."""
    lock_conference(session, conference)
    removal = delete(ArticleRow).filter_by(conference_id=conference.id)
    if reviewer is not None:
        removal = removal.filter_by(reviewer=reviewer)
    count = session.connection().execute(removal).rowcount
    conference.revision += bool(count)
    return count


def list_articles(
    session: Session,
    conference: Conference,
    window: Window,
    search: str = "",
    reviewer: str | None = None,
) -> Page[ReviewerArticle]:
    query = _articles(conference.id).where(_is_of_a_reviewer())
    query = query.where(*mentions(search, ArticleRow.reviewer, ArticleRow.title))
    page = window.fetch(session, query if reviewer is None else query.filter_by(reviewer=reviewer))
    return window.page((ReviewerArticle(**row._asdict()) for row in page.items), page.total)


def count_articles(session: Session, conference: Conference) -> tuple[int, int]:
    """How many publications there are, and of how many reviewers."""
    counts = select(func.count(), func.count(ArticleRow.reviewer.distinct()))
    ours = counts.where(ArticleRow.conference_id == conference.id, _is_of_a_reviewer())
    articles, reviewers = session.execute(ours).one()
    return articles, reviewers


def load_articles(session: Session, conference: Conference) -> list[Article]:
    return list(map(Article._make, session.execute(_articles(conference.id))))


def text_matcher(session: Session, conference_id: int, snapshot: Snapshot) -> TextMatcher | None:
    """Says what a pair's texts share, by today's publications. It may outlive the session."""
    if TEXT not in snapshot.affinities:
        return None
    reader = session.get_bind().engine.execution_options(read_only=True)
    stored = select(TermWeightRow.term, TermWeightRow.weight).filter_by(conference_id=conference_id)

    def articles_of(reviewer: str) -> list[Article]:
        with Session(reader) as own:
            rows = own.execute(_articles(conference_id).filter_by(reviewer=reviewer))
            return list(map(Article._make, rows))

    def weights_of(terms: Sequence[str]) -> dict[str, float]:
        with Session(reader) as own:
            found = (
                own.execute(stored.where(TermWeightRow.term.in_(some)))
                for some in batches(terms, _AT_ONCE)
            )
            return {term: weight for rows in found for term, weight in rows}

    return partial(ConferenceTexts(snapshot, articles_of).match, weights_of=weights_of)


def _articles(conference_id: int) -> Select[str, str, str]:
    columns = select(ArticleRow.reviewer, ArticleRow.title, ArticleRow.abstract)
    ours = columns.filter_by(conference_id=conference_id)
    return ours.order_by(ArticleRow.reviewer, ArticleRow.number)


def _is_of_a_reviewer() -> ColumnElement[bool]:
    return (
        select(StoredReviewer.id)
        .filter_by(conference_id=ArticleRow.conference_id, id=ArticleRow.reviewer)
        .exists()
    )
