"""A chair's own sheets, with a row for each paper, reviewer or pair."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from app.formats.faults import UnreadableError, set_kind, set_option, some_of
from app.formats.records import PairKind
from app.formats.tables.cells import is_true
from app.formats.tables.layout import Layout
from app.formats.tables.pairs import DETAILS, PairRows, pair_reader, signal_name
from app.formats.tables.rosters import enrol, read_papers, reviewer_fields
from app.formats.tables.table import Table

PAPER = (
    "paper|paper id|paper #|paper number|paper no|submission|submission id|submission #"
    "|submission number|submission no|pid|manuscript|manuscript id|article|article id"
)
BARE_ID = "id|#|number"
TITLE = "title|paper title|submission title"
REVIEWER = (
    "reviewer|reviewer id|reviewer #|reviewer number|member|member id|member #|pc member"
    "|referee|referee id|user|user id"
)
EMAIL = "email|reviewer email|email address|member email|user email|mail"
NAME = "name|reviewer name|member name|full name"
ANY_REVIEWER = f"{REVIEWER}|{EMAIL}|{NAME}"
BID = "bid|bids|bid value|bid level|preference|pref|interest|rating|choice|willingness"
SCORE = "score|affinity|affinity score|similarity|relevance|relevance score|tpms|tpms score|weight"
TOPICS = "topics|topic|subject areas|areas|primary subject area"
CONFLICT = "conflict|conflicted|conflict of interest|coi|is conflict"
PIN = "pin|pinned|locked|forced"
# A table with one of these is about pairs, even if its other headings are unknown.
PER_PAIR = "bid|preference|affinity"

PAIR = {"reviewer": ANY_REVIEWER, "paper": PAPER}
PAPER_DETAILS = {
    "title": TITLE,
    "min_reviews": "min reviews|minimum reviews|min reviewers",
    "max_reviews": "max reviews|maximum reviews|max reviewers",
    "reviews": "reviews needed|reviewers needed|num reviews",
    "track": "track|track name",
    "status": "status",
    "topics": TOPICS,
    "more_topics": "secondary subject areas",
    "authors": "author emails|authors",
}
NAMES = {"given_name": "given name|first name|first", "family_name": "family name|last name|last"}
REVIEWER_DETAILS = NAMES | {
    "name": NAME,
    "email": EMAIL,
    "role": "role|roles",
    "min_load": "min load|minimum load|min papers|minimum papers|min",
    "max_load": "max load|maximum load|max papers|maximum papers|max|quota|capacity",
    "load": "load",
    "share": "share",
    "topics": TOPICS,
    "more_topics": "secondary subject areas",
}
# Our own export, which would pass for a list of bids if only its bid column were heeded.
EXPORTED = ("paper", "reviewer", "title", "name", "email", "bid", "utility")
CONFLICT_NAMES = r"conflict|coi\b|cois\b"
PIN_NAMES = r"pins?\b|pinned|lock|forced"
ASSIGNMENT_NAMES = "assign"


def _naming_unused(read: Callable[[Table], None]) -> Callable[[Table], None]:
    """A limit under a heading that we do not know must not go unnoticed."""

    def checked(table: Table) -> None:
        if unused := table.other_headings():
            table.draft.warn(
                f"{table.name}: no use was made of {some_of(unused.values())}. "
                f"To use a column, {set_option('column', 'FIELD=HEADING')}."
            )
        read(table)

    return checked


def _read_reviewers(table: Table) -> None:
    reviewers = table.draft.reviewers
    new_id = partial(table.draft.new_id, reviewers)
    enrol(table, reviewers, lambda row: reviewer_fields(row, new_id(row["reviewer"])))


def read_pairs(table: Table) -> None:
    """Any of a bid, a score, a conflict and a pin for each pair."""
    pairs = PairRows.of(table, ["conflict", "pin", "signal", *DETAILS], ["bid", "score"])
    pairs.describe_by_details()
    texts, values = pairs.scan.texts, pairs.scan.values
    if "bid" in table:
        pairs.add_bids(values["bid"])
    if "score" in table:
        pairs.add_signals(table.name and signal_name(table.sheet.stem))
    if "conflict" in table:
        pairs.add(PairKind.CONFLICTS, texts["conflict"].where(is_true))
    if "pin" in table:
        pairs.add(PairKind.PINS, texts["pin"].where(is_true))


def _read_export(table: Table) -> None:
    if "change" in table:
        remedy = "Import the whole assignment instead."
        raise UnreadableError("This is a list of changes.", remedy, table.name)
    PairRows.of(table).add(PairKind.ASSIGNMENTS)


def refuse_bare_pairs(table: Table) -> None:
    remedy = f"To say which, {set_kind(table.name, 'conflicts')} (or pins, or assignments)."
    if unused := table.other_headings():
        remedy += (
            f" If {some_of(unused.values())} holds bids, {set_option('column', 'bid=HEADING')}."
        )
    message = "These pairs have no bid: they may be conflicts, pins or assignments."
    raise UnreadableError(message, remedy, table.name)


def _pairs(kind: str, title: str, field: str) -> Layout:
    values = {"bid": BID, "score": SCORE, "conflict": CONFLICT, "pin": PIN, "signal": "signal"}
    details = NAMES | {"title": TITLE, "name": NAME, "email": EMAIL}
    return Layout(kind, title, read_pairs, PAIR | {field: values[field]}, values | details)


def _bare_pairs(kind: PairKind, named: str) -> Layout:
    return Layout(kind.value, kind.capitalize(), pair_reader(kind), PAIR, named=named)


BIDS = _pairs("bids", "Bids", "bid")
SCORES = _pairs("scores", "Affinity scores", "score")
CONFLICTS = _bare_pairs(PairKind.CONFLICTS, CONFLICT_NAMES)
PINS = _bare_pairs(PairKind.PINS, PIN_NAMES)
ASSIGNMENTS = _bare_pairs(PairKind.ASSIGNMENTS, ASSIGNMENT_NAMES)
PAPERS = Layout("papers", "Papers", _naming_unused(read_papers), {"paper": PAPER}, PAPER_DETAILS)
REVIEWERS = Layout(
    "reviewers",
    "Reviewers",
    _naming_unused(_read_reviewers),
    {"reviewer": f"{REVIEWER}|{BARE_ID}|{EMAIL}|{NAME}"},
    REVIEWER_DETAILS,
    unless=PER_PAIR,
)

EXPORT_LAYOUT = Layout(
    "assignments",
    "Assignments",
    _read_export,
    {name: name for name in EXPORTED},
    {"change": "change"},
)
PAIR_LAYOUTS = (
    BIDS,
    SCORES,
    _pairs("conflicts", "Conflicts", "conflict"),
    _pairs("pins", "Pins", "pin"),
    CONFLICTS,
    PINS,
    ASSIGNMENTS,
)
LAST_LAYOUTS = (
    Layout("", "", refuse_bare_pairs, PAIR | {"reviewer": REVIEWER}, unsure=True),
    Layout("", "", refuse_bare_pairs, PAIR, unless=TITLE, unsure=True),
    replace(PAPERS, unless=PER_PAIR),
    replace(PAPERS, needs={"paper": BARE_ID, "title": TITLE}, unless=f"{PER_PAIR}|{REVIEWER}"),
    REVIEWERS,
)
