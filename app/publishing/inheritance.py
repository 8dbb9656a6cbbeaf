"""A re-assignment takes the options that it does not name from the runs that are published."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy.orm import Session

from app.conferences.tables import Conference
from app.matching.model.scope import group_key, group_keys
from app.matching.model.signals import signal_names
from app.matching.options import RunOptions
from app.matching.snapshot import Snapshot
from app.publishing.state import latest

# What is right for one role says nothing about another.
_OF_A_ROLE = {"roles", "tracks", "reviews", "load", "role_loads"}


def inherited(session: Session, conference: Conference, request: RunOptions) -> RunOptions:
    """The request, with the options that it leaves open filled in if it is a re-assignment."""
    present = latest(session, conference) if request.reassign else None
    if present is None or not (runs := present.plan.runs):
        return request
    named = request.model_fields_set
    if "roles" in named and request.roles:
        alike = [run for run in runs if _has_roles(run, request.roles)]
    else:
        alike = runs
    values = _shared_by(alike, request) if alike else runs[0].model_dump(exclude=_OF_A_ROLE)
    return RunOptions.model_validate(values | request.model_dump(include=named))


def completed(
    session: Session, conference: Conference, snapshot: Snapshot, request: RunOptions
) -> RunOptions:
    """As `inherited`, but without a track, role or signal that has gone from the conference."""
    options = inherited(session, conference, request)
    if options is request:
        return request
    roles = group_keys({reviewer.role for reviewer in snapshot.reviewers})
    tracks = group_keys({paper.track for paper in snapshot.papers})
    signals = signal_names(snapshot)
    remaining = {
        # With no track left the run is refused, rather than widened to all papers.
        "tracks": [t for t in options.tracks if group_key(t) in tracks] or options.tracks,
        "role_loads": {r: load for r, load in options.role_loads.items() if group_key(r) in roles},
        "weights": {name: weight for name, weight in options.weights.items() if name in signals},
    }
    unnamed = remaining.keys() - request.model_fields_set
    return options.model_copy(update={name: remaining[name] for name in unnamed})


def _has_roles(run: RunOptions, roles: Sequence[str]) -> bool:
    """A run that named none had only one role to assign, or a load for each."""
    return group_keys(run.roles) == group_keys(roles) or not (run.roles or run.role_loads)


def _shared_by(runs: Sequence[RunOptions], request: RunOptions) -> dict[str, Any]:
    """The newest run's options, except where the parts that these runs made differ."""
    newest = runs[0]
    if len({group_keys(run.roles) for run in runs}) > 1 and not request.roles:
        return newest.model_dump(exclude=_OF_A_ROLE)
    runs = [run for run in runs if group_keys(run.roles) == group_keys(newest.roles)]
    asked = group_keys(request.tracks)
    concerned = [
        run for run in runs if not (asked and run.tracks) or asked & group_keys(run.tracks)
    ]
    reviews = {run.reviews for run in concerned}
    tracks = sorted({track for run in runs for track in run.tracks})
    return newest.model_dump() | {
        "reviews": reviews.pop() if len(reviews) == 1 else None,
        "tracks": tracks if all(run.tracks for run in runs) else [],
    }
