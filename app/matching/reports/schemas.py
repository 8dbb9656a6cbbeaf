"""What is said about an assignment as a whole. Utilities are in the chair's own units."""

from enum import StrEnum
from typing import Generic, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from app.engine.solution import Algorithm
from app.matching.options import Limits

# How many of a long list a report names.
FIRST_FEW = 10
MOST_EXCEPTIONS = 1_000

Amount = int | float
Item = TypeVar("Item")
# What put a pair into an assignment. "kept" is from the assignment that a re-assignment amends.
PlacedBy = Literal["turn", "repair", "optimum", "lottery", "pin", "lock", "kept", "hand", "import"]
# What a chair should look at. "uncovered" is a paper that none of its reviewers bid for, "limit"
# too few or too many reviews or papers, and "invalid" a pair that may not stay.
Flag = Literal["invalid", "limit", "rule", "suspect", "against-bid", "uncovered"]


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
    placed_by: PlacedBy | None = Field(default=None, description="What put it in a run's result.")
    role: str | None = Field(default=None, description="The reviewer's role.")
    suspicion: str | None = Field(default=None, description="Why it may be a conflict.")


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
    other_ids: list[str] = Field(
        default=[], description="Their further memberships, whose papers count here too."
    )
    flags: list[Flag] = Field(default=[])


class PaperRow(PaperRef):
    track: str | None = None
    reviews: int
    min_reviews: int
    max_reviews: int
    utility: Amount
    bids: int = Field(description="Reviewers who bid for it.")
    bid_for: int = Field(description="Its reviewers who had bid for it.")
    against_bid: int
    flags: list[Flag] = Field(default=[])


class Envy(Report):
    pairs: int = Field(description="Ordered pairs of reviewers.")
    violations: Notions = Field(description="Ordered pairs that break each notion.")
    reviewers: Notions = Field(description="Reviewers who envy anybody.")
    for_load: int = Field(description="EF violations due only to the other holding more papers.")
    for_quality: int
    reviewers_for_load: int = Field(description="Those whose only envy is for one more paper.")
    reviewers_for_quality: int | None = Field(
        default=None, description="Those who envy anybody for better papers."
    )
    prop1_violations: int = Field(description="Reviewers short of their proportional share.")


class LoadCount(Report):
    load: int
    reviewers: int


class Covering(Report):
    """A paper is covered if one of its reviewers bid for it."""

    covered: int
    unbid: int = Field(description="Papers that nobody who could review them bid for.")
    lost_out: int = Field(description="Papers that somebody bid for, and that got none of those.")


class PanelFigures(Report):
    """What rules are about, whether or not any was asked for."""

    mutual_reviews: int = Field(description="Pairs of people who each review the other's paper.")
    one_institution: int = Field(description="Papers with several reviewers, all of one place.")
    shared_affiliation: int = Field(description="Papers with two reviewers of one affiliation.")
    least_total: Amount | None = Field(default=None, description="The least utility of a paper.")


class RoleFigures(Report):
    """One role's part of an assignment."""

    role: str
    reviewers: int
    assignments: int
    welfare: Amount
    bid_for: int
    loads: list[LoadCount]
    envy: Envy
    papers_short: int = Field(description="Papers with too few reviews from this role.")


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
    covering: Covering | None = Field(default=None, description="None if there are no bids.")
    panels: PanelFigures | None = None
    suspected_conflicts: int = Field(default=0, description="Assignments that may be conflicts.")
    roles: list[RoleFigures] = Field(default=[], description="Where roles are assigned apart.")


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
    REMOVED_BY_HAND = "removed-by-hand"
    OTHER_TRACK = "other-track"
    SECOND_SEAT = "second-seat"
    RULE = "rule"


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
    exact_turns: bool = Field(description="False if a turn may have missed a possible pick.")
    bound: Amount | None = Field(default=None, description="With rules: no welfare is above it.")


class Breach(Report):
    """A limit or a rule that an assignment breaks."""

    kind: Literal[
        "conflict",
        "declined",
        "unknown",
        "pin",
        "min_load",
        "max_load",
        "min_reviews",
        "max_reviews",
        "track",
        "second_seat",
        "at_least",
        "at_most",
        "apart",
        "keep_apart",
        "no_mutual_reviews",
        "paper_floor",
    ]
    message: str
    reviewer: str | None = None
    paper: str | None = None
    role: str | None = Field(default=None, description="The role whose reviews are miscounted.")
    rule: str | None = Field(default=None, description="The rule, in words.")


class Alert(Report):
    """Something about a result that a chair must hear before its figures."""

    kind: Literal[
        "all-equal",
        "needless-against-bid",
        "whole-allowance",
        "suspected-conflicts",
        "rule-exceptions",
    ]
    message: str
    remedy: str


class LotteryFigures(Report):
    max_probability: float = Field(description="The greatest chance of a pair that is not pinned.")
    expected_welfare: Amount
    price: Amount = Field(description="What that is below the greatest welfare.")
    price_of_spreading: Amount = Field(default=0, description="The part of it due to `spread`.")
    pairs: int = Field(description="Pairs that had a chance.")
    seed: int = Field(description="It repeats the draw.")


class Chance(Report):
    paper: str
    reviewer: str
    probability: float


class Summary(Figures):
    alerts: list[Alert] = Field(default=[], description="Show these first.")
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
    even_loads: dict[str, Limits] = Field(
        default={}, description="`load` for each role and, within it, for each set of tracks."
    )
    rules: list[str] = Field(default=[], description="The rules that the run was given, in words.")
    welfare_without_rules: Amount | None = None
    paper_floor: Amount | None = Field(default=None, description="As given, or as reached.")
    exceptions: list[Breach] = Field(
        default=[], description=f"Where a rule could not be met: the first {MOST_EXCEPTIONS:,}."
    )
    exception_count: int = 0
    lottery: LotteryFigures | None = None


class Cause(Report):
    """Why no assignment exists."""

    kind: Literal["reviews", "load", "reviewer_pins", "paper_pins", "rule", "lottery"]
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


class Effect(Report):
    """What an edit does to one reviewer or to one paper."""

    message: str
    reviewer: str | None = None
    paper: str | None = None
    is_harm: bool


class Preview(Report):
    effects: list[Effect] = Field(default=[], description="On those it touches, the harms first.")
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
