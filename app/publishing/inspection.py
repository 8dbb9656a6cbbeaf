"""Questions that need the whole assignment in memory: diagnostics, previews and files.

A version is judged against the conference as it is now. Ask in a read session.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pydantic import Field
from sqlalchemy.orm import Session

from app.cache import Cache
from app.conferences.snapshots import load_snapshot
from app.conferences.tables import Conference
from app.formats import Written, write
from app.formats.records import Export, Review
from app.matching.explanations.inspector import Inspector
from app.matching.reports.schemas import FIRST_FEW, Listing, Preview
from app.matching.snapshot import IdPair, Snapshot
from app.publishing.edits import effect_of
from app.publishing.invalid_pairs import in_words, invalid_among
from app.publishing.listing import Action, changes_in
from app.publishing.schemas import Diagnostics, Edit, Version
from app.publishing.state import get_publication, with_publication
from app.publishing.tables import PublicationRow
from app.web.downloads import ExportOptions


class PublishedExport(ExportOptions):
    version: Version | None = Field(default=None, description="The present one, unless given.")
    since: Version | None = Field(
        default=None, description="Only the changes since this version. Implies `changes`."
    )


@dataclass(frozen=True)
class _Judged:
    snapshot: Snapshot
    inspector: Inspector


# The input is kept apart, so that an edit does not cost reading all the bids again.
_inputs: Cache[Snapshot] = Cache(size=2)
_versions: Cache[_Judged] = Cache(size=2)


def inspect_published(session: Session, conference: Conference) -> Inspector:
    return _judge(session, conference, get_publication(session, conference)).inspector


def diagnose(session: Session, conference: Conference) -> Diagnostics:
    inspector = inspect_published(session, conference)
    breaches = inspector.breaches()
    return Diagnostics(
        **dict(inspector.figures()),
        breaches=Listing(count=len(breaches), first=breaches[:FIRST_FEW]),
    )


def preview(session: Session, conference: Conference, edits: Sequence[Edit]) -> Preview:
    """What the edits would do. It refuses exactly what applying them would refuse."""
    present = get_publication(session, conference)
    before, after = effect_of(session, conference, present, edits)
    inspector = _judge(session, conference, present).inspector
    return inspector.preview(added=after.keys() - before, removed=before.keys() - after)


def export_published(session: Session, conference: Conference, options: PublishedExport) -> Written:
    publication = get_publication(session, conference, options.version)
    judged = _judge(session, conference, publication)
    export = judged.inspector.export(options.alternates)
    if options.changes or options.since is not None:
        export = _only(dict(changes_in(session, publication, options.since)), export)
    written = write(options.format, export, options)
    invalid = sorted(invalid_among(judged.snapshot, judged.snapshot.published or ()).items())
    warnings = [f"{in_words(*each)} Re-assign first." for each in invalid[:FIRST_FEW]]
    return replace(written, warnings=(*written.warnings, *warnings))


def _only(changes: Mapping[IdPair, Action], whole: Export) -> Export:
    added = {pair for pair, action in changes.items() if action == "add"}
    return replace(
        whole,
        reviews=[review for review in whole.reviews if (review.reviewer, review.paper) in added],
        removed=[
            Review(**pair._asdict()) for pair, action in changes.items() if action == "remove"
        ],
    )


def _judge(session: Session, conference: Conference, publication: PublicationRow) -> _Judged:
    def load() -> _Judged:
        stored = _inputs.get(conference.version, lambda: load_snapshot(session, conference))
        snapshot = with_publication(session, conference, stored, publication)
        plan, pairs = publication.plan, snapshot.published or ()
        inspector = Inspector(snapshot, plan.as_options(snapshot), pairs, plan.even_load)
        return _Judged(snapshot, inspector)

    # With the time, the key stays true even if the database is replaced by a backup.
    return _versions.get((conference.version, publication.version, publication.created_at), load)
