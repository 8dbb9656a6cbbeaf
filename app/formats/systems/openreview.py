"""The OpenReview matcher's files, and the edges of OpenReview's API."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from app.errors import InputError
from app.formats.containers.objects import as_cell, objects_in
from app.formats.containers.sheets import Sheet
from app.formats.faults import some_of
from app.formats.limits import MAX_TABLES, check_size
from app.formats.options import WriteOptions
from app.formats.reading.register import E, Register
from app.formats.records import Export, PairKind, Review
from app.formats.tables.layout import Layout, headerless
from app.formats.tables.pairs import PairRows, signal_name
from app.formats.tables.rosters import read_limits
from app.formats.tables.table import Scan, Table
from app.formats.writing.output import Output, by_paper, json_bytes, removals_by_hand

# The outside id that holds a reviewer's committee, such as example.org/2027/Reviewers.
COMMITTEE = "openreview-committee"
COMMITTEE_NAME = re.compile(r"/(\w*(Reviewers|Area_Chairs|Committee|Editors))$")
FORBIDDEN, FORCED = -1, 1


def _read_scores(table: Table) -> None:
    pairs = PairRows.of(table, values=["score"])
    pairs.add_scores(PairKind.AFFINITIES, "score", signal_name(table.sheet.stem))


def _read_constraints(table: Table) -> None:
    pairs = PairRows.of(table, values=["constraint"])
    numbers = pairs.scan.values["constraint"].numbers
    for index in np.flatnonzero(~np.isin(numbers, (FORBIDDEN, 0, FORCED))).tolist():
        remedy = "Write -1 for a conflict, 1 for a forced pair, or 0."
        table.draft.fault(pairs.place(index, "constraint"), "This is not a constraint.", remedy)
    pairs.add(PairKind.CONFLICTS, numbers == FORBIDDEN)
    pairs.add_any(PairKind.PINS, numbers == FORCED)


def _read_edges(table: Table) -> None:
    scan = table.scan(["invitation", "paper", "reviewer", "deleted"], ["label", "weight"])
    if "deleted" in table:
        scan = scan.only(~scan.texts["deleted"].where(str.strip))
    invitations = scan.texts["invitation"].mapped(str.strip)
    check_size(table.name, len(invitations.distinct), MAX_TABLES, "invitations")
    ignored = []
    for code, invitation in enumerate(invitations.distinct):
        committee, _, name = invitation.rpartition("/-/")
        if not _add_edges(table, scan.only(invitations.codes == code), committee, name.lower()):
            ignored.append(invitation)
    if ignored:
        table.draft.warn(f"{table.name}: edges of {some_of(ignored)} were ignored.")
    table.draft.sparse_files.append(table.name)


def _add_edges(table: Table, scan: Scan, committee: str, name: str) -> bool:
    """Adds the edges of one invitation. False if they are of no use here."""
    draft, weighted = table.draft, "weight" in table
    if name == "custom_max_papers" and weighted:
        _add_limits(table, scan, draft.reviewers, "max_load")
    elif name == "custom_user_demands" and weighted:
        _add_limits(table, scan, draft.papers, "min_reviews", "max_reviews")
    elif name == "bid" and "label" in table:
        _pairs(table, scan, committee).add_bids(scan.values["label"], "label")
    elif name == "conflict":
        waived = scan.values["weight"].numbers == 0 if weighted else np.zeros(len(scan.rows), bool)
        _pairs(table, scan, committee).add(PairKind.CONFLICTS, ~waived)
    elif name in ("assignment", "proposed_assignment"):
        _pairs(table, scan, committee).add(PairKind.ASSIGNMENTS)
    elif name.endswith(("score", "recommendation")) and name != "aggregate_score" and weighted:
        _pairs(table, scan, committee).add_scores(PairKind.AFFINITIES, "weight", signal_name(name))
    else:
        return False
    return True


def _pairs(table: Table, scan: Scan, committee: str) -> PairRows:
    pairs = PairRows(table, scan)
    if committee:
        pairs.describe(table.draft.reviewers, lambda _: {"outside_ids": {COMMITTEE: committee}})
    return pairs


def _add_limits(table: Table, scan: Scan, register: Register[E], *fields: str) -> None:
    weights = scan.values["weight"].numbers.tolist()
    for index, (row, weight) in enumerate(zip(scan.rows.tolist(), weights, strict=True)):
        place = table.place(row, register.noun)
        with table.draft.at(place):
            id_ = table.draft.resolve(register, scan.texts[register.noun][index])
            table.draft.describe_listed(register, place, id_, **dict.fromkeys(fields, weight))


def json_sheets(file: str, value: object) -> list[Sheet]:
    """An empty list of edges, or the matcher's result as an assignment. Nothing for other JSON."""
    if not isinstance(value, dict):
        return []
    if value.get("edges") == []:
        return [Sheet.of(file, [(0, list(EDGES.needs.values()))])]
    chosen = [(paper, item) for paper, items in value.items() for item in objects_in(items)]
    if not chosen or not all({"user", "aggregate_score"} <= item.keys() for _, item in chosen):
        return []
    rows = [["paper", "user"], *([paper, as_cell(item["user"])] for paper, item in chosen)]
    sheet = Sheet.of(file, enumerate(rows))
    return [replace(sheet, kind="ignored" if sheet.is_named("alternate") else "assignments")]


def _by_paper(export: Export, reviews: Sequence[Review]) -> Output:
    listed = by_paper(reviews)
    scored = {
        paper: [{"aggregate_score": r.utility, "user": r.reviewer} for r in listed.get(paper, ())]
        for paper in {review.paper: None for review in export.reviews} | listed
    }
    return Output(json_bytes(scored))


def write_assignments(export: Export, options: WriteOptions) -> Output:
    return _by_paper(export, export.reviews)


def write_alternates(export: Export, options: WriteOptions) -> Output:
    return _by_paper(export, export.alternates)


def _committee(export: Export, options: WriteOptions) -> str:
    """The one that the chair names, or else the one whose edges were imported."""
    if venue := options.venue:
        return venue if COMMITTEE_NAME.search(venue) else f"{venue.rstrip('/')}/Reviewers"
    reviewers = export.reviewers.values()
    imported = {r.outside_ids[COMMITTEE] for r in reviewers if COMMITTEE in r.outside_ids}
    if len(imported) != 1:
        raise InputError(
            'OpenReview edges need the id of the venue. Give it in the option "venue".'
        )
    return imported.pop()


def write_edges(export: Export, options: WriteOptions) -> Output:
    committee = _committee(export, options)
    venue = committee.rpartition("/")[0]
    edges = [
        {
            "invitation": f"{committee}/-/Proposed_Assignment",
            "head": review.paper,
            "tail": review.reviewer,
            "weight": review.utility,
            "label": options.label,
            "readers": [venue, review.reviewer],
            "writers": [venue],
            "signatures": [venue],
        }
        for review in export.reviews
    ]
    return Output(json_bytes(edges), removals_by_hand(export.removed, "OpenReview"))


SCORES = headerless(
    "openreview-scores", "OpenReview scores", _read_scores, "paper", "reviewer", "score"
)
CONSTRAINTS = headerless(
    "openreview-constraints",
    "OpenReview constraints",
    _read_constraints,
    "paper",
    "reviewer",
    "constraint",
)
MAX_PAPERS = headerless(
    "openreview-max-papers", "OpenReview max papers", read_limits, "reviewer", "max_load"
)
EDGES = Layout(
    "openreview-edges",
    "OpenReview edges",
    _read_edges,
    {"invitation": "invitation", "paper": "head", "reviewer": "tail"},
    {"label": "label", "weight": "weight", "deleted": "ddate"},
)
