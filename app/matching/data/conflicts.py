"""The conflicts that follow from who people are. They are added here, and never taken away."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, cast

import numpy as np

from app.engine.arrays import Flags, ints
from app.engine.pairs import Pairs
from app.formats.people.authorship import authorship_pairs
from app.formats.records import ConflictSource, Entry, Paper, Reviewer
from app.matching.data.memberships import Memberships
from app.matching.data.pair_data import NO_LEVELS, Levels, PairData
from app.matching.data.suspicions import Suspicions
from app.matching.snapshot import Snapshot, positions_in

# The fields by which people are told apart, matched with authors, or suspected.
IDENTITY_FIELDS = frozenset(
    {"authors", "author_details", "name", "email", "other_emails", "outside_ids", "affiliation"}
)

SourceName = Literal[
    "author_by_id",
    "author_by_address",
    "author_by_name",
    "chair",
    "own_page",
    "declared",
    "system",
    "file",
    "accepted",
    "same_person",
    "unrecorded",
]
SOURCE_TITLES: dict[str, str] = {
    "author_by_id": "Author, by id",
    "author_by_address": "Author, by address",
    "author_by_name": "Author, by name",
    "chair": "Set by the chair",
    "own_page": "Declared on the reviewer's own page",
    "declared": "Declared by the reviewer",
    "system": "From the conference system",
    "file": "From a file",
    "accepted": "Suspected, and accepted",
    "same_person": "The same person's other membership",
    "unrecorded": "Not recorded",
}


def source_name(source: float) -> SourceName:
    """What the API calls the `ConflictSource` with this number."""
    return cast(SourceName, ConflictSource(int(source)).name.lower())


def from_source(pairs: Pairs, source: ConflictSource) -> Levels:
    return PairData(pairs, np.full(len(pairs), source, np.int64))


def united(conflicts: Levels, more: Levels) -> Levels:
    """The conflicts of both. One that is in both keeps the higher source."""
    if not len(more):
        return conflicts
    higher = np.maximum(more.values, conflicts.at(more.pairs, 0))
    return conflicts.updated(PairData(more.pairs, higher))


def outliving_replacement(stored: Levels, incoming: Levels) -> Levels:
    """The conflicts that no export could hold, so that its silence says nothing of them."""
    ours = [ConflictSource.ACCEPTED, ConflictSource.CHAIR]
    if ConflictSource.DECLARED not in incoming.values:
        ours.append(ConflictSource.DECLARED)
    is_authors = stored.values >= ConflictSource.AUTHOR_BY_NAME
    return stored.only(is_authors | np.isin(stored.values, ours))


def with_conflicts(snapshot: Snapshot, more: Levels) -> Snapshot:
    """With these conflicts too, and with every conflict on all memberships of its person."""
    conflicts = united(snapshot.sourced_conflicts, more)
    if len(conflicts):
        copies = Memberships(snapshot.reviewers).spread(conflicts.pairs) - conflicts.pairs
        conflicts = united(conflicts, from_source(copies, ConflictSource.SAME_PERSON))
    return replace(snapshot, conflicts=conflicts.pairs, conflict_sources=conflicts)


def completed(snapshot: Snapshot) -> Snapshot:
    """With all the conflicts that follow, for input that was stored before they were derived."""
    whole = with_conflicts(snapshot, implied_conflicts(Snapshot(), snapshot))
    return replace(whole, pins=whole.pins - whole.conflicts)


def implied_conflicts(old: Snapshot, new: Snapshot) -> Levels:
    """The conflicts that follow from the papers and reviewers who are new or changed in `new`.

    Pairs of unchanged entries are left alone, so that a conflict which was lifted stays lifted.
    """
    reviewers = _changed(old.reviewers, new.reviewers)
    papers = _changed(old.papers, new.papers)
    implied = _inherited(old, new, reviewers)
    if reviewers.any() or papers.any():
        implied = united(implied, _authors_conflicts(new, reviewers, papers))
        if new.verdicts.accepts_any:
            accepted = Suspicions(with_conflicts(new, implied)).accepted_pairs()
            is_new = reviewers[accepted.reviewers] | papers[accepted.papers]
            implied = united(implied, from_source(accepted, ConflictSource.ACCEPTED).only(is_new))
    return implied


def _authors_conflicts(snapshot: Snapshot, reviewers: Flags, papers: Flags) -> Levels:
    """People's own papers, where the reviewer or the paper is among those flagged."""
    written = [paper for paper in snapshot.papers if paper.authors or paper.author_details]
    if not reviewers.any():
        written = [paper for paper in written if papers[snapshot.paper_positions[paper.id]]]
    found = authorship_pairs(written, snapshot.reviewers) if written else {}
    who = positions_in(snapshot.reviewer_positions, (reviewer for reviewer, _ in found))
    what = positions_in(snapshot.paper_positions, (paper for _, paper in found))
    flagged = reviewers[who] | papers[what]
    return PairData.of(who[flagged], what[flagged], ints(list(found.values()))[flagged])


def _changed(old: Sequence[Paper | Reviewer], new: Sequence[Paper | Reviewer]) -> Flags:
    """For each new entry, whether it says anything else of who somebody is."""
    before = {entry.id: entry for entry in old}
    return np.array([not _same_identity(before.get(e.id), e) for e in new], np.bool_)


def _same_identity(old: Entry | None, new: Entry) -> bool:
    if old is None or old is new:
        return old is new
    return all(vars(old).get(name) == vars(new).get(name) for name in IDENTITY_FIELDS)


def _inherited(old: Snapshot, new: Snapshot, is_fresh: Flags) -> Levels:
    """The conflicts of memberships that are gone or changed, for the person's new ones."""
    former = np.flatnonzero(_changed(new.reviewers, old.reviewers)).tolist()
    if not former or not len(old.conflicts):
        return NO_LEVELS
    memberships = Memberships([*new.reviewers, *(old.reviewers[at] for at in former)])
    heirs = [
        (at, heir)
        for place, at in enumerate(former, len(new.reviewers))
        for heir in memberships.of(place)
        if heir < len(is_fresh)
        and is_fresh[heir]
        and new.reviewers[heir].id != old.reviewers[at].id
    ]
    if not heirs:
        return NO_LEVELS
    stored, moved = old.sourced_conflicts, old.renumbering(new).papers
    spans = [stored.pairs.span(at) for at, _ in heirs]
    reviewers = np.repeat([heir for _, heir in heirs], [s.stop - s.start for s in spans])
    papers = moved[np.concatenate([stored.pairs.papers[span] for span in spans])]
    sources = np.concatenate([stored.values[span] for span in spans])
    # Of a repeated pair the last counts, which is to be the one with the highest source.
    order = np.argsort(sources, kind="stable")
    order = order[papers[order] >= 0]
    return PairData.of(reviewers[order], papers[order], sources[order])
