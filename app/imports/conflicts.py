"""Lifting conflicts, and deciding on suspected ones. Both concern the person."""

from dataclasses import replace

import numpy as np
from sqlalchemy.orm import Session

from app.conferences.conflicts import load_people
from app.conferences.kinds import PAPERS, REVIEWERS
from app.conferences.pairs import PairSelection
from app.conferences.saving import save
from app.conferences.schemas import PairGroup
from app.conferences.service import lock_conference
from app.conferences.snapshots import load, with_pairs
from app.conferences.tables import Conference
from app.engine.pairs import Pairs
from app.errors import StateError
from app.formats.records import ConflictSource
from app.imports.schemas import Decided
from app.matching.data.deciding import SuspectSelection, decide
from app.matching.data.memberships import Memberships
from app.matching.data.suspicions import Suspicions
from app.matching.data.verdicts import Verdict


class AuthorsConflictError(StateError):
    """The conflict is an author's with their own paper, and lifting it was not confirmed."""


def lift_conflicts(
    session: Session,
    conference: Conference,
    only: PairSelection,
    *,
    only_source: ConflictSource | None = None,
    of_authors: bool = True,
) -> int:
    """Lift the selected conflicts from all memberships of each person, and count them.

    With `only_source`, a conflict stays if any membership has it from a higher source.
    """
    lock_conference(session, conference)
    for kind, id_ in ((REVIEWERS, only.reviewer), (PAPERS, only.paper)):
        if id_ is not None:
            kind.find(session, conference, id_)
    stored = load(session, conference, None, only.paper and [only.paper], pairs=False)
    stored = with_pairs(session, conference, stored, {PairGroup.CONFLICTS})
    snapshot = stored.snapshot
    memberships, chosen = Memberships(snapshot.reviewers), snapshot.sourced_conflicts
    if only.reviewer is not None:
        person = memberships.of(snapshot.reviewer_positions[only.reviewer])
        chosen = chosen.only(np.isin(chosen.pairs.reviewers, person))
    if not of_authors and (chosen.values >= ConflictSource.AUTHOR_BY_NAME).any():
        raise AuthorsConflictError("This reviewer is an author of the paper.")
    lifted: Pairs = chosen.pairs
    if only_source is not None:
        lifted = memberships.spread(chosen.only(chosen.values == only_source).pairs)
        lifted -= memberships.spread(chosen.only(chosen.values > only_source).pairs)
    remaining = snapshot.conflicts - lifted
    save(session, conference, stored, replace(snapshot, conflicts=remaining))
    return len(snapshot.conflicts) - len(remaining)


def decide_suspected(
    session: Session, conference: Conference, selection: SuspectSelection, verdict: Verdict | None
) -> Decided:
    """Accept or dismiss suspected conflicts, or with None withdraw the verdict on them."""
    stored = with_pairs(session, conference, load_people(session, conference), {PairGroup.PINS})
    old = stored.snapshot
    new = decide(old, selection, verdict)
    unpinned = new.pins & new.conflicts
    save(session, conference, stored, replace(new, pins=new.pins - unpinned))
    return Decided(
        conflicts_added=len(new.conflicts) - len(old.conflicts),
        pins_removed=len(unpinned),
        open=len(Suspicions(new).everything),
    )
