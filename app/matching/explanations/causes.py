"""Why no assignment exists, and what would mend it."""

from bisect import bisect_left
from http import HTTPStatus
from typing import TYPE_CHECKING

import numpy as np

from app.engine.arrays import Ints
from app.errors import FairChairError
from app.matching.model.instance import Instance
from app.matching.reports.schemas import Cause, Listing, PaperRef, ReviewerRef
from app.matching.wording import agree, counted, named, sentence

if TYPE_CHECKING:
    from app.engine.feasibility import Shortfall

MOST_LISTED = 100


class NoAssignmentError(FairChairError):
    status = HTTPStatus.UNPROCESSABLE_ENTITY
    code = "infeasible"

    def __init__(self, cause: Cause) -> None:
        super().__init__(cause.message)
        self.cause = cause


def cause_of(instance: Instance, shortfall: "Shortfall") -> Cause:
    return _Teller(instance, shortfall).cause()


class _Teller:
    def __init__(self, instance: Instance, shortfall: "Shortfall") -> None:
        self.problem = instance.problem
        self.everybody = instance.part.reviewers
        self.shortfall = shortfall
        self.missing = shortfall.needed - shortfall.available
        sides = shortfall.members, shortfall.partners
        by_paper = shortfall.kind in ("reviews", "paper_pins")
        self.paper_positions, self.reviewer_positions = sides if by_paper else sides[::-1]
        self.papers = [instance.part.papers[at] for at in self.paper_positions]
        self.reviewers = [instance.part.reviewers[at] for at in self.reviewer_positions]

    def cause(self) -> Cause:
        tell = {"reviews": self._reviews, "load": self._load}.get(self.shortfall.kind, self._pins)
        message, remedies = tell()
        papers = [PaperRef(paper=p.id, title=p.title) for p in self.papers[:MOST_LISTED]]
        people = [ReviewerRef(reviewer=r.id, name=r.name) for r in self.reviewers[:MOST_LISTED]]
        return Cause(
            kind=self.shortfall.kind,
            message=sentence(message),
            remedies=[sentence(remedy) for remedy in remedies],
            needed=self.shortfall.needed,
            available=self.shortfall.available,
            papers=Listing[PaperRef](count=len(self.papers), first=papers),
            reviewers=Listing[ReviewerRef](count=len(self.reviewers), first=people),
        )

    def _reviews(self) -> tuple[str, list[str]]:
        """Some papers need more reviews than those who may review them can give."""
        needed, available, count = self.shortfall.needed, self.shortfall.available, len(self.papers)
        need = f"{self._the_papers()} {agree(count, 'needs', 'need')} {counted(needed, 'review')}"
        conflicts = self.problem.conflicts
        barred = conflicts.reviewers[np.isin(conflicts.papers, self.paper_positions)]
        eligible = count - np.bincount(barred, minlength=self.problem.num_reviewers)
        free = np.flatnonzero(eligible)
        which = " without a conflict" if len(free) < self.problem.num_reviewers else ""
        offer = f"the {counted(len(free), 'reviewer')}{which} can give {available:,}"

        offers = np.zeros_like(eligible)
        offers[self.reviewer_positions] = self.shortfall.offers
        spare = (eligible - offers).clip(0)
        remedies = []
        if spare.sum() >= self.missing:
            remedies.append(self._more_load(spare))
        them = agree(count, "it", "them")
        remedies.append(f"ask for {counted(self.missing, 'review')} fewer for {them}")
        remedies.append(f"add reviewers who can give {self.missing:,} more")
        if (eligible < count)[self.problem.max_load > offers].any():
            remedies.append(f"check whether the conflicts on {them} are all real")
        return f"{need}; {offer if len(free) else 'every reviewer has a conflict'}", remedies

    def _more_load(self, spare: Ints) -> str:
        """`spare` is what each reviewer could give these papers beyond their greatest load."""
        limited, caps = np.flatnonzero(spare), self.problem.max_load
        usual = int(np.bincount(caps[limited]).argmax())
        alike = limited[caps[limited] == usual]
        if spare[alike].sum() < self.missing:
            by = f"by {counted(self.missing, 'paper')} in all"
            return f"raise the greatest load of {self._reviewers_at(limited)}, {by}"
        rise = bisect_left(
            range(self.missing), self.missing, key=lambda n: spare[alike].clip(0, n).sum()
        )
        to = f"from {usual:,} to {usual + rise:,}"
        return f"raise the greatest load of {self._reviewers_at(alike)} {to}"

    def _load(self) -> tuple[str, list[str]]:
        """Some reviewers must take more than the papers open to them have room for."""
        needed, available = self.shortfall.needed, self.shortfall.available
        everything = len(self.papers) == self.problem.num_papers
        which = "" if everything else " open to them"
        room = f"the {counted(len(self.papers), 'paper')}{which} can take only {available:,}"
        who = self._reviewers_at(self.reviewer_positions)
        need = f"{who} must give at least {counted(needed, 'review')}"
        remedies = [f"lower their least load, by {counted(self.missing, 'paper')} in all"]
        if (self.shortfall.offers < len(self.reviewers)).any():
            remedies.append("allow more reviews for each paper")
        return f"{need}; {room if self.papers else 'no paper is open to them'}", remedies

    def _pins(self) -> tuple[str, list[str]]:
        if self.shortfall.kind == "paper_pins":
            who, limit = self._the_papers(), "greatest number of reviews"
        else:
            who, limit = self._reviewers_at(self.reviewer_positions), "greatest load"
        needed, available = self.shortfall.needed, self.shortfall.available
        have = agree(len(self.shortfall.members), "has", "have")
        return f"{who} {have} {counted(needed, 'pin')}, but a {limit} of {available:,}", [
            f"remove {counted(self.missing, 'pin')}",
            f"raise the {limit} to {needed:,}",
        ]

    def _the_papers(self) -> str:
        return _group("paper", [paper.id for paper in self.papers], self.problem.num_papers)

    def _reviewers_at(self, positions: Ints) -> str:
        ids = [self.everybody[at].id for at in positions]
        return _group("reviewer", ids, self.problem.num_reviewers)


def _group(noun: str, ids: list[str], total: int) -> str:
    return f"the {counted(total, noun)}" if len(ids) == total > 2 else named(noun, ids)
