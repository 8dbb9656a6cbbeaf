"""What a re-assignment changes, and why."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Literal

from app.engine.pairs import Pairs
from app.matching.model.instance import Instance
from app.matching.model.scope import published_part
from app.matching.reports.schemas import Change, ChangeCause, ChangeCounts
from app.matching.snapshot import IdPair
from app.matching.wording import sentence

_REMOVED_BECAUSE = {
    ChangeCause.PAPER_WITHDRAWN: "paper {paper} was withdrawn",
    ChangeCause.REVIEWER_LEFT: "reviewer {reviewer} left",
    ChangeCause.DECLINED: "reviewer {reviewer} declined it",
    ChangeCause.NEW_CONFLICT: "reviewer {reviewer} now has a conflict with it",
    ChangeCause.LOAD_LOWERED: "reviewer {reviewer} had more papers than their greatest load",
    ChangeCause.FEWER_REVIEWS: "paper {paper} had more reviews than it may have",
    ChangeCause.NEW_PIN: "a new pin needs the room",
    ChangeCause.KNOCK_ON: "it moves to make another change possible",
}
_ADDED_BECAUSE = {
    ChangeCause.NEW_PIN: "the pair is pinned",
    ChangeCause.NEW_PAPER: "paper {paper} had no reviewers yet",
    ChangeCause.EXTRA_REVIEW: "paper {paper} needs another review",
    ChangeCause.LEAST_LOAD: "reviewer {reviewer} was below their least load",
    ChangeCause.KNOCK_ON: _REMOVED_BECAUSE[ChangeCause.KNOCK_ON],
}


def changes_to(instance: Instance, allocation: Pairs) -> list[Change]:
    """From the published assignment, by paper, with a paper's removals before its additions."""
    return _Attribution(instance, allocation).changes()


def count_changes(changes: Sequence[Change]) -> ChangeCounts:
    actions = Counter(change.action for change in changes)
    causes = Counter(change.cause for change in changes)
    return ChangeCounts(added=actions["add"], removed=actions["remove"], causes=causes)


class _Attribution:
    """Each limit that the published pairs miss explains as many changes as it is missed by."""

    def __init__(self, instance: Instance, allocation: Pairs) -> None:
        self.part, problem = instance.part, instance.problem
        self.published = published_part(instance.whole, self.part)
        kept = problem.published or Pairs()
        self.removed = self.published - set(self.part.ids_of(allocation))
        self.added = allocation - kept
        self.new_pins = problem.pins - kept

        loads, reviews = kept.loads(problem.num_reviewers), kept.reviews(problem.num_papers)
        self.excess_load = loads - problem.max_load
        self.excess_reviews = reviews - problem.max_reviews
        self.load_wanted = problem.min_load - loads
        self.reviews_wanted = problem.min_reviews - reviews
        self.pinned_load = self.new_pins.loads(problem.num_reviewers)
        self.pinned_reviews = self.new_pins.reviews(problem.num_papers)
        self.reviewed = {pair.paper for pair in self.published}
        self.vacancies: dict[str, list[Change]] = defaultdict(list)

    def changes(self) -> list[Change]:
        changes = [self._removal(pair) for pair in sorted(self.removed)]
        for change in changes:
            if change.cause not in (ChangeCause.KNOCK_ON, ChangeCause.FEWER_REVIEWS):
                self.vacancies[change.paper].append(change)
        changes += [self._addition(*pair) for pair in self.new_pins]
        changes += [self._addition(*pair) for pair in self.added - self.new_pins]
        order = self.part.paper_positions
        return sorted(changes, key=lambda c: (order.get(c.paper, len(order)), c.paper))

    def _removal(self, pair: IdPair) -> Change:
        cause = self._removal_cause(pair)
        return self._change(
            pair, "remove", cause, _REMOVED_BECAUSE[cause].format_map(pair._asdict())
        )

    def _removal_cause(self, pair: IdPair) -> ChangeCause:
        reviewer = self.part.reviewer_positions.get(pair.reviewer)
        paper = self.part.paper_positions.get(pair.paper)
        if paper is None or self.part.papers[paper].max_reviews == 0:
            return ChangeCause.PAPER_WITHDRAWN
        if reviewer is None or self.part.reviewers[reviewer].max_load == 0:
            return ChangeCause.REVIEWER_LEFT
        if (reviewer, paper) in self.part.conflicts:
            return ChangeCause.NEW_CONFLICT
        if pair in self.part.declined:
            return ChangeCause.DECLINED

        self.excess_load[reviewer] -= 1
        self.excess_reviews[paper] -= 1
        if self.excess_load[reviewer] >= 0:
            return ChangeCause.LOAD_LOWERED
        if self.excess_reviews[paper] >= 0:
            return ChangeCause.FEWER_REVIEWS
        if self.excess_load[reviewer] + self.pinned_load[reviewer] >= 0:
            return ChangeCause.NEW_PIN
        if self.excess_reviews[paper] + self.pinned_reviews[paper] >= 0:
            return ChangeCause.NEW_PIN
        return ChangeCause.KNOCK_ON

    def _addition(self, reviewer: int, paper: int) -> Change:
        [pair] = self.part.ids_of([(reviewer, paper)])
        self.load_wanted[reviewer] -= 1
        self.reviews_wanted[paper] -= 1
        vacancy = self.vacancies[pair.paper].pop(0) if self.vacancies[pair.paper] else None
        if (reviewer, paper) in self.new_pins:
            cause = ChangeCause.NEW_PIN
        elif pair.paper not in self.reviewed:
            cause = ChangeCause.NEW_PAPER
        elif vacancy:
            because = _REMOVED_BECAUSE[vacancy.cause].format_map(vars(vacancy))
            return self._change(pair, "add", vacancy.cause, f"fills a gap: {because}")
        elif self.reviews_wanted[paper] >= 0:
            cause = ChangeCause.EXTRA_REVIEW
        elif self.load_wanted[reviewer] >= 0:
            cause = ChangeCause.LEAST_LOAD
        else:
            cause = ChangeCause.KNOCK_ON
        return self._change(pair, "add", cause, _ADDED_BECAUSE[cause].format_map(pair._asdict()))

    def _change(
        self, pair: IdPair, action: Literal["add", "remove"], cause: ChangeCause, because: str
    ) -> Change:
        reviewer = self.part.reviewer_positions.get(pair.reviewer)
        paper = self.part.paper_positions.get(pair.paper)
        return Change(
            paper=pair.paper,
            title=None if paper is None else self.part.papers[paper].title,
            reviewer=pair.reviewer,
            name=None if reviewer is None else self.part.reviewers[reviewer].name,
            action=action,
            cause=cause,
            explanation=sentence(because),
        )
