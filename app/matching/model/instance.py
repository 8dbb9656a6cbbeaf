"""A snapshot and a run's options, as the engine's problem."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from app.engine.arrays import Ints, ints
from app.engine.exact import check_size
from app.engine.pairs import Pairs
from app.engine.problem import Problem
from app.engine.solution import Algorithm, UnsuitedError
from app.errors import InputError
from app.matching.model.bids import Bids
from app.matching.model.limits import OPEN, Bounds, check_volume, given_loads, review_bounds
from app.matching.model.loads import Loads
from app.matching.model.preferences import Preferences
from app.matching.model.ranks import MAX_RANKS, NUM_BANDS
from app.matching.model.scope import check_role_loads, in_scope, published_part, roles_of
from app.matching.model.signals import check_weights
from app.matching.options import RULE_OPTIONS, Limits, RunOptions
from app.matching.snapshot import IdPair, Snapshot
from app.matching.wording import agree, counted

WITH_ALLOWANCE = (Algorithm.UM_CRR, Algorithm.RM_CRR)
NOT_YET = (
    *RULE_OPTIONS,
    *("role_reviews", "ignore_tracks", "allow_exceptions"),
    *("max_probability", "probability_caps", "spread"),
)


def check(snapshot: Snapshot, options: RunOptions) -> Snapshot:
    """Refuse, without solving, a run that cannot work. Returns the part that it covers."""
    for noun, entries in (("papers", snapshot.papers), ("reviewers", snapshot.reviewers)):
        if not entries:
            raise InputError(f"There are no {noun} to assign. Import bids, or a list of {noun}.")
    if options.reassign and snapshot.published is None:
        raise InputError("There is no published assignment for a re-assignment to start from.")
    for name in NOT_YET:
        if getattr(options, name) != RunOptions.model_fields[name].default:
            raise InputError(f"The option {name} is not available yet.")
    check_weights(snapshot, options.weights)
    check_role_loads(snapshot, options)
    part = in_scope(snapshot, options)
    check_volume(part, options)
    try:
        check_size(options.algorithm, len(part.reviewers), len(part.papers))
    except UnsuitedError as error:
        raise InputError(str(error)) from None
    return part


@dataclass(frozen=True, eq=False)
class Instance:
    """Positions are those of `part`: the reviewers and papers of `whole` that the run covers."""

    whole: Snapshot
    part: Snapshot
    options: RunOptions
    bids: Bids
    preferences: Preferences
    loads: Loads
    load: Limits
    problem: Problem

    @staticmethod
    def of(snapshot: Snapshot, options: RunOptions, load: Limits | None = None) -> "Instance":
        """`load` fills the ends that nobody gave. Without it, the most even range is found."""
        part = in_scope(snapshot, options)
        num_reviewers, num_papers = len(part.reviewers), len(part.papers)
        bids = Bids(part)
        preferences = Preferences.of(part, bids, options)

        start = published_part(snapshot, part) if options.reassign else frozenset[IdPair]()
        kept = part.pairs_of(start) - part.barred
        locked = part.pairs_of(part.locked) - part.barred
        pins = (part.pins - part.barred) | locked
        reviews = review_bounds(part, options, start)
        loads = Loads(
            given=given_loads(part, options),
            shares=np.array([reviewer.share or 1.0 for reviewer in part.reviewers]),
            elsewhere=_held_elsewhere(snapshot, part),
            in_hand=(pins | kept).loads(num_reviewers),
            locked=locked.loads(num_reviewers),
        )
        unlimited = Problem(
            utility=preferences.utility,
            rank=preferences.ranks.rank,
            num_ranks=len(preferences.ranks.labels),
            min_load=np.zeros(num_reviewers, np.int64),
            max_load=np.full(num_reviewers, num_papers),
            share=loads.shares,
            min_reviews=reviews.least,
            max_reviews=np.maximum(reviews.most, locked.reviews(num_papers)),
            conflicts=part.barred,
            pins=pins,
            published=kept if options.reassign else None,
        )
        load = load or loads.most_even(unlimited, options.load or Limits())
        problem = loads.applied(unlimited, load)
        return Instance(snapshot, part, options, bids, preferences, loads, load, problem)

    def notes(self) -> Iterator[str]:
        """What was decided on the chair's behalf."""
        yield from self._load_notes(self.loads.given)
        yield from self.preferences.notes
        if self.preferences.ranks.banded and self.options.algorithm.startswith("rm"):
            yield (
                f"There are more than {MAX_RANKS} different utilities, so the ranks are "
                f"{NUM_BANDS} equal bands of utility."
            )
        if self.options.max_welfare_loss and self.options.algorithm not in WITH_ALLOWANCE:
            yield f"The welfare allowance has no effect on {self.options.algorithm}."
        part = self.part
        roleless = sum(not reviewer.role for reviewer in part.reviewers)
        if roleless and not self.options.roles and roles_of(part.reviewers):
            yield f"The pool includes {counted(roleless, 'reviewer')} without a role."
        for noun, pairs in (("locked pair", part.pairs_of(part.locked)), ("pin", part.pins)):
            if count := len(pairs & part.barred):
                verb = agree(count, "is", "are")
                yield f"{counted(count, noun)} {verb} dropped for a conflict or a declined review."

    def _load_notes(self, given: Bounds) -> Iterator[str]:
        loads = self.loads
        if self.options.reassign and (given.most == OPEN).any():
            most = counted(self.load.max or 0, "paper")
            yield f"No load was given, so nobody is taken above {most}."
        elif not self.options.reassign and OPEN in np.append(given.least, given.most):
            unequal = len(set(loads.shares)) > 1
            shares = " That is for the greatest share; others are in proportion." if unequal else ""
            yield f"The load is {self.load}, the most even range that is feasible.{shares}"
        if held := int(loads.elsewhere.sum()):
            yield f"Loads count {counted(held, 'published review')} of other tracks."
        if over := int(((given.most != OPEN) & (loads.locked > given.most)).sum()):
            yield f"Locked papers keep {counted(over, 'reviewer')} above their greatest load."


def _held_elsewhere(whole: Snapshot, part: Snapshot) -> Ints:
    """How many published papers outside the run each of its reviewers has."""
    if len(part.papers) == len(whole.papers):
        return np.zeros(len(part.reviewers), np.int64)
    held = whole.pairs_of(whole.published or ()) - whole.barred
    outside = Pairs(held.keys[whole.renumbering(part).papers[held.papers] < 0])
    return outside.loads(len(whole.reviewers))[
        ints([whole.reviewer_positions[reviewer.id] for reviewer in part.reviewers])
    ]
