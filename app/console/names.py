"""Names and titles for pairs that a service knows only by id."""

from collections.abc import Iterable

from app.conferences.snapshots import load
from app.console.visits import ConferenceVisit


def names_for(
    visit: ConferenceVisit, reviewers: Iterable[str], papers: Iterable[str]
) -> dict[str, dict[str, str | None]]:
    """The template's `names` and `titles`, by id. Whoever has left the conference is missing."""
    found = load(visit.session, visit.conference, set(reviewers), set(papers), pairs=False).snapshot
    return {
        "names": {reviewer.id: reviewer.name for reviewer in found.reviewers},
        "titles": {paper.id: paper.title for paper in found.papers},
    }
