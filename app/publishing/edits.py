"""Changes by hand. They touch only the pairs they name, however large the assignment is.

An edit may break a limit, as the preview will have said. It may not add a conflict.
"""

from collections.abc import Iterator, Mapping, Sequence

from sqlalchemy.orm import Session

from app.conferences.tables import Conference
from app.errors import Fault
from app.matching.snapshot import IdPair
from app.publishing.errors import EditError
from app.publishing.invalid_pairs import in_words, invalid_among, snapshot_around
from app.publishing.schemas import Edit, Edits, Invalidity, Source
from app.publishing.service import MOST_FAULTS
from app.publishing.state import Held, get_publication, held_in
from app.publishing.tables import PublicationRow, PublishedRow
from app.publishing.versions import lock_assignment, record


def apply_edits(
    session: Session, conference: Conference, wanted: Edits, *, by: str, expected: int | None
) -> PublicationRow:
    """The version that they make, or the present one if they change nothing."""
    lock_assignment(session, conference, expected)
    present = get_publication(session, conference)
    before, after = effect_of(session, conference, present, wanted.edits)
    if before == after:
        return present
    publication = PublicationRow(
        source=Source.EDIT,
        forced=False,
        note=wanted.note,
        created_by=by,
        stored_plan=present.stored_plan,
    )
    return record(session, conference, publication, before, after)


def effect_of(
    session: Session, conference: Conference, present: PublicationRow, edits: Sequence[Edit]
) -> tuple[Held, Held]:
    """The pairs of the papers concerned, before the edits and after them."""
    named = {pair for edit in edits for _, pair in _steps(edit)}
    invalid = invalid_among(snapshot_around(session, conference, named), named)
    before = held_in(session, present, PublishedRow.paper.in_({pair.paper for pair in named}))
    after, faults = dict(before), []
    for row, edit in enumerate(edits, start=1):
        for action, pair in _steps(edit):
            if obstacle := _obstacle(action, pair, after, invalid):
                faults.append(Fault(obstacle, row=row))
                break
            if action == "remove":
                del after[pair]
            else:
                after[pair] = action == "lock"
    if faults:
        raise EditError(f"Nothing was changed. {faults[0].message}", faults[:MOST_FAULTS])
    return before, after


def _steps(edit: Edit) -> Iterator[tuple[str, IdPair]]:
    pair = IdPair(edit.reviewer, edit.paper)
    if edit.to is None:
        yield edit.action, pair
    else:
        yield "remove", pair
        yield "add", IdPair(edit.to, edit.paper)


def _obstacle(
    action: str, pair: IdPair, held: Held, invalid: Mapping[IdPair, Invalidity]
) -> str | None:
    reviewer, paper = pair
    if action == "add" and pair in held:
        return f"Reviewer {reviewer} already has paper {paper}."
    if action != "add" and pair not in held:
        return f"Reviewer {reviewer} does not have paper {paper}."
    if action in ("add", "lock") and pair in invalid:
        return in_words(pair, invalid[pair])
    if action == "remove" and held[pair]:
        return f"Paper {paper} is locked to reviewer {reviewer}. Unlock it first."
    return None
