"""What is said about one reviewer, one paper or one pair."""

from typing import Literal

from pydantic import Field

from app.matching.reports.schemas import (
    Amount,
    Assignment,
    Cause,
    Notions,
    PaperRef,
    PaperRow,
    ReviewerRef,
    ReviewerRow,
)


class Rival(ReviewerRef):
    """Somebody whom a reviewer envies. Bids and utilities are the envious reviewer's own."""

    amount: Amount
    breaks: list[Literal["ef", "ef1", "nef", "nef1"]]
    reason: Literal["load", "quality"] | None = Field(description="None unless EF is broken.")
    papers: list[Assignment] = Field(description="The rival's papers that count.")
    drop_theirs: PaperRef | None = Field(description="Without this paper of theirs, envy ends.")
    drop_own: PaperRef | None = Field(description="Without this paper of one's own, envy ends.")


class ReviewerView(ReviewerRow):
    papers: list[Assignment]
    missed: list[Assignment] = Field(description="Their best bids that they did not get.")
    rivals: list[Rival] = Field(description="Those they envy most.")


class OwnView(ReviewerRef):
    """What a reviewer may see: nothing about anybody else."""

    papers: list[Assignment]
    envy: Notions = Field(description="How many others they envy.")


class Alternate(Assignment):
    load: int
    max_load: int
    has_room: bool


class PaperView(PaperRow):
    reviewers: list[Assignment]
    alternates: list[Alternate] = Field(description="The keenest others who have no conflict.")


class Swap(Assignment):
    action: Literal["add", "remove"]


class WhyNot(ReviewerRef, PaperRef):
    kind: Literal["assigned", "conflict", "declined", "tie", "costs", "infeasible"]
    message: str
    cost: Amount | None = Field(default=None, description="The welfare that forcing it loses.")
    rank_change: list[int] | None = Field(default=None, description="Its effect on the ranks.")
    chain: list[Swap] = Field(default=[], description="The swaps that make room for the pair.")
    cause: Cause | None = None
