"""What is said about an assignment as a whole. Utilities are in the chair's own units."""

from enum import StrEnum
from typing import Generic, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from app.engine.solution import Algorithm
from app.matching.options import Limits

# How many of a long list a report names.
FIRST_FEW = 10

Amount = int | float
Item = TypeVar("Item")


class Report(BaseModel):
    # Schemas are built on first use, which keeps the commands quick to start.
    model_config = ConfigDict(defer_build=True)


class Listing(Report, Generic[Item]):
    count: int
    first: list[Item]


class PaperRef(Report):
    paper: str
    title: str | None = None


class ReviewerRef(Report):
    reviewer: str
    name: str | None = None


class Assignment(ReviewerRef, PaperRef):
    """A pair, and what the reviewer thinks of the paper."""

    bid: str = Field(description="The bid's label or number.", examples=["yes"])
    stance: Literal["for", "neutral", "against"] = Field(
        description="Whether the bid is above, at or below making no bid."
    )
    utility: Amount
    rank: int = Field(description="1 is the best.")
    pinned: bool = Field(default=False, description="Pinned or locked.")
    pick: int | None = Field(default=None, description="The turn that took it, counted from 1.")


class Notions(Report):
    """A count for each notion of envy."""

    ef: int
    ef1: int
    nef: int
    nef1: int


class ReviewerRow(ReviewerRef):
    role: str | None = None
    load: int
    min_load: int
    max_load: int
    utility: Amount
    bids: int = Field(description="Papers they bid for.")
    bid_for: int = Field(description="Papers they got and had bid for.")
    against_bid: int
    ef: int = Field(description="How many others they envy; likewise ef1, nef and nef1.")
    ef1: int
    nef: int
    nef1: int
    for_load: int = Field(description="Of ef: those envied only for holding more papers.")
    for_quality: int
    worst_envy: Amount
    prop1: bool


class PaperRow(PaperRef):
    track: str | None = None
    reviews: int
    min_reviews: int
    max_reviews: int
    utility: Amount
    bids: int = Field(description="Reviewers who bid for it.")
    bid_for: int = Field(description="Its reviewers who had bid for it.")
    against_bid: int


class Envy(Report):
    pairs: int = Field(description="Ordered pairs of reviewers.")
    violations: Notions = Field(description="Ordered pairs that break each notion.")
    reviewers: Notions = Field(description="Reviewers who envy anybody.")
    for_load: int = Field(description="EF violations due only to the other holding more papers.")
    for_quality: int
    reviewers_for_load: int = Field(description="Those whose only envy is for one more paper.")
    prop1_violations: int = Field(description="Reviewers short of their proportional share.")


class LoadCount(Report):
    load: int
    reviewers: int


class Figures(Report):
    """The measures of any assignment, whether a run or a hand made it."""

    papers: int
    reviewers: int
    assignments: int
    welfare: Amount
    rank_vector: list[int]
    rank_labels: list[str]
    bid_for: int = Field(description="Assignments that the reviewer had bid for.")
    against_bid: int = Field(description="Assignments against a negative bid.")
    loads: list[LoadCount]
    envy: Envy


class ChangeCause(StrEnum):
    REVIEWER_LEFT = "reviewer-left"
    LOAD_LOWERED = "load-lowered"
    LEAST_LOAD = "least-load"
    DECLINED = "declined"
    NEW_CONFLICT = "new-conflict"
    NEW_PIN = "new-pin"
    NEW_PAPER = "new-paper"
    PAPER_WITHDRAWN = "paper-withdrawn"
    EXTRA_REVIEW = "extra-review"
    FEWER_REVIEWS = "fewer-reviews"
    KNOCK_ON = "knock-on"


class Change(ReviewerRef, PaperRef):
    action: Literal["add", "remove"]
    cause: ChangeCause
    explanation: str


class ChangeCounts(Report):
    added: int
    removed: int
    causes: dict[ChangeCause, int]


class SearchProof(Report):
    optimal: bool
    gap: float = Field(description="How far from the optimum it may be, as a share.")
    exact_turns: bool = Field(description="False if the time limit cut a turn's search short.")


class Summary(Figures):
    algorithm: Algorithm
    max_welfare: Amount
    load: Limits = Field(description="The range of loads: as asked for, or else as chosen.")
    weights: dict[str, float]
    envy_before_repair: Envy | None = None
    proof: SearchProof | None = None
    changes: ChangeCounts | None = None
    worst_served_papers: list[PaperRow]
    worst_served_reviewers: list[ReviewerRow]
    thin_bidders: Listing[ReviewerRow] = Field(description="Bid for fewer papers than they got.")
    against_bids: list[Assignment] = Field(description="The first few of `against_bid`.")
    notes: list[str] = Field(description="What was decided on the chair's behalf.")


class Cause(Report):
    """Why no assignment exists."""

    kind: Literal["reviews", "load", "reviewer_pins", "paper_pins"]
    message: str
    remedies: list[str]
    needed: int
    available: int
    papers: Listing[PaperRef]
    reviewers: Listing[ReviewerRef]


class PairChange(ReviewerRef, PaperRef):
    action: Literal["add", "remove"]


class Comparison(Report):
    first: Summary
    second: Summary
    shared: int
    differences: list[PairChange] = Field(description="What turns the first into the second.")


class Breach(Report):
    """A rule that an assignment breaks."""

    kind: Literal[
        "conflict",
        "declined",
        "unknown",
        "pin",
        "min_load",
        "max_load",
        "min_reviews",
        "max_reviews",
    ]
    message: str
    reviewer: str | None = None
    paper: str | None = None


class Preview(Report):
    before: Figures
    after: Figures
    broken: list[Breach] = Field(description="Rules that the edit breaks, or breaks further.")
    mended: list[Breach]


class LevelCount(Report):
    label: str
    bids: int


class Bidder(ReviewerRef):
    bids: int


class Readiness(Report):
    papers: int
    reviewers: int
    conflicts: int
    reviews_needed: int
    reviews_on_offer: int | None = Field(description="None while some reviewer has no limit.")
    even_load: int = Field(description="The load that covers the need, if all take the same.")
    bid_levels: list[LevelCount]
    signals: list[str]
    roles: dict[str, int]
    tracks: dict[str, int]
    unbid_papers: list[PaperRef] = Field(description="Papers that nobody bid for.")
    thin_bidders: list[Bidder] = Field(description="Bid for fewer papers than they must take.")
