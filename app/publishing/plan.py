"""The limits and weights by which a published assignment is judged: those of its runs."""

from typing import Literal

from pydantic import BaseModel

from app.matching.model.scope import group_key, group_keys, roles_of
from app.matching.options import ALL_ROLES, DEFAULT_REVIEWS, Limits, RunOptions
from app.matching.snapshot import Snapshot


class Plan(BaseModel):
    """`load` is what the chair asked for; `even_load` is what a run chose for its open ends.

    Without `reviews`, each paper is held to the number that it has, as in a re-assignment.
    `runs` has the options of the runs that the pairs came from, the newest first.
    """

    version: Literal[1] = 1
    reviews: Limits | None = None
    load: Limits | None = None
    even_load: Limits = Limits()
    role_loads: dict[str, Limits] = {}
    ranks: Literal["level", "personal"] = "level"
    weights: dict[str, float] = {}
    runs: list[RunOptions] = []

    def after(self, run: RunOptions, even_load: Limits, *, is_whole: bool) -> "Plan":
        """Once this run is published. A run of some roles has no say on the others' loads."""
        role_loads = {group_key(role): load for role, load in run.role_loads.items()}
        plan = Plan(load=run.load, even_load=even_load, ranks=run.ranks, weights=run.weights)
        if is_whole:
            usual = Limits(min=DEFAULT_REVIEWS, max=DEFAULT_REVIEWS)
            plan.reviews = run.reviews or (self.reviews if run.reassign else usual)
        else:
            roles = set(map(group_key, run.roles)) - {ALL_ROLES}
            if roles:
                plan.load, plan.even_load = self.load, self.even_load
            if run.load or not run.reassign:
                role_loads = (
                    dict.fromkeys(roles, run.load or Limits(max=even_load.max)) | role_loads
                )
            role_loads = self.role_loads | role_loads
        plan.role_loads = role_loads
        plan.runs = [run, *(old for old in self.runs if not (is_whole or _replaces(run, old)))]
        return plan

    def without_runs(self) -> "Plan":
        """For pairs that no run made: the same limits, but no options to inherit."""
        return self.model_copy(update={"runs": []})

    def as_options(self, snapshot: Snapshot) -> RunOptions:
        """For the whole conference, which may have lost a role since."""
        roles = set(map(group_key, roles_of(snapshot.reviewers)))
        return RunOptions(
            roles=[ALL_ROLES],
            reassign=True,
            reviews=self.reviews,
            load=self.load,
            role_loads={role: load for role, load in self.role_loads.items() if role in roles},
            ranks=self.ranks,
            weights=self.weights,
        )


def _replaces(new: RunOptions, old: RunOptions) -> bool:
    """Whether `new` covers all that `old` did. To name no role or track is to cover them all."""
    scopes = (
        (group_keys(new.roles) - {ALL_ROLES}, group_keys(old.roles)),
        (group_keys(new.tracks), group_keys(old.tracks)),
    )
    return all(not wider or (narrower and narrower <= wider) for wider, narrower in scopes)
