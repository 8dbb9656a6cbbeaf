"""The limits and weights by which a published assignment is judged, as options over all of it."""

from app.matching.options import ALL_ROLES, DEFAULT_REVIEWS, Limits, RunOptions
from app.matching.scope import group_key, roles_of
from app.matching.snapshot import Snapshot

# As in a re-assignment, each paper is held to the number of reviews that it has.
NO_RULES = RunOptions(roles=[ALL_ROLES], reassign=True)


def rules_after(
    earlier: RunOptions, run: RunOptions, load: Limits, *, is_whole: bool
) -> RunOptions:
    """The rules once a run is published. A run of one part has a say on that part alone."""
    if is_whole:
        usual = Limits(min=DEFAULT_REVIEWS, max=DEFAULT_REVIEWS)
        reviews = run.reviews or (earlier.reviews if run.reassign else usual)
        role_loads = run.role_loads
    else:
        reviews = None
        named = [role for role in run.roles if group_key(role) != ALL_ROLES]
        role_loads = _by_key(earlier.role_loads) | _by_key(dict.fromkeys(named, load))
        role_loads |= _by_key(run.role_loads)
        load = (earlier.load or load) if named else load
    return NO_RULES.model_copy(
        update={
            "reviews": reviews,
            "load": load,
            "role_loads": role_loads,
            "ranks": run.ranks,
            "weights": run.weights,
        }
    )


def still_fitting(rules: RunOptions, snapshot: Snapshot) -> RunOptions:
    """Without the roles and scores that the conference has lost since."""
    roles = set(map(group_key, roles_of(snapshot.reviewers)))
    role_loads = {role: load for role, load in _by_key(rules.role_loads).items() if role in roles}
    return rules.model_copy(update={"role_loads": role_loads})


def _by_key(loads: dict[str, Limits]) -> dict[str, Limits]:
    return {group_key(role): load for role, load in loads.items()}
