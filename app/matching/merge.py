"""Applying an import to a conference."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace as updated
from typing import Any

import numpy as np
from pydantic import Field

from app.engine.arrays import ints
from app.engine.pairs import Pairs
from app.errors import Fault, InputError
from app.formats.records import FileReport, PairKind, Paper, Records, Reviewer
from app.formats.scales import DEFAULT_SCALE, BidScale, fold
from app.matching.differences import PAIR_KINDS, Counts, Delta, delta, kind_of
from app.matching.intake import MAX_FAULTS, Intake
from app.matching.pair_data import NO_LEVELS, NO_SCORES, PairData
from app.matching.reports import Report
from app.matching.rosters import Roster
from app.matching.scope import roles_of
from app.matching.snapshot import IdPair, Snapshot
from app.matching.wording import agree, counted, quoted, series

Tables = dict[str, PairData[Any]]


class Tally(Report):
    added: int = 0
    changed: int = 0
    removed: int = 0
    unchanged: int = 0
    ignored: int = Field(default=0, description="Left out, or about a paper that is left out.")


class ImportReport(Report):
    files: list[FileReport]
    changed: bool = Field(description="Whether the conference differs from before.")
    papers: Tally
    reviewers: Tally
    bids: Tally
    scores: Tally
    conflicts: Tally
    pins: Tally
    assignments: int = Field(description="Pairs of an existing assignment that the files hold.")
    left_out: dict[str, int] = Field(description="Papers that need no review, by reason.")
    clashes: int = Field(description="Bids that a conflict overrules.")
    scale: BidScale | None = Field(description="The new bid scale, if the files bring one.")
    warnings: list[str]


def merge(
    snapshot: Snapshot, records: Records, replace: bool = False
) -> tuple[Snapshot, ImportReport]:
    """The conference after an import. Raises InputError, with every fault, or takes it all.

    With `replace`, each roster and each kind of pair that the import holds replaces the stored
    one. Kinds that it says nothing about stay.
    """
    left_out = _left_out(snapshot, records)
    papers, reviewers = _rosters(snapshot, records, replace, left_out)
    merged = updated(
        _with_scale(_with_rosters(snapshot, reviewers, papers), records, replace), left_out=left_out
    )

    intake = Intake(merged)
    for table in records.pairs:
        intake.add(table)
    incoming = intake.tables()
    merged = merged.with_tables(_combined(merged.tables(), incoming, replace))
    intake.refuse_pins_on(merged.conflicts)
    if faults := papers.faults + reviewers.faults + intake.faults:
        found = f"more than {MAX_FAULTS} errors" if faults[MAX_FAULTS:] else None
        message = f"Nothing was imported: there {agree(len(faults), 'is', 'are')}"
        raise InputError(
            f"{message} {found or counted(len(faults), 'error')}.", faults[:MAX_FAULTS]
        )

    unpinned = len(merged.pins & merged.conflicts)
    merged = updated(merged, pins=merged.pins - merged.conflicts)
    if replace and any(kind_of(name) == "bid" for name in incoming):
        merged = _without_unmentioned(merged, reviewers, papers)

    change = delta(snapshot, merged)
    report = _report(merged, records, change, incoming, intake.ignored, papers, reviewers)
    report.warnings += [*papers.warnings, *reviewers.warnings]
    report.warnings += _warnings(snapshot, merged, report, unpinned)
    return merged, report


def assignment_in(records: Records) -> frozenset[IdPair] | None:
    """The existing assignment that the files hold, if they hold one."""
    tables = [table for table in records.pairs if table.kind is PairKind.ASSIGNMENTS]
    pairs = frozenset(
        IdPair(table.reviewer_ids[reviewer], table.paper_ids[paper])
        for table in tables
        for reviewer, paper in zip(table.reviewers.tolist(), table.papers.tolist(), strict=True)
    )
    return pairs if tables else None


def rescale(snapshot: Snapshot, scale: BidScale) -> Snapshot:
    """With another bid scale. Each bid keeps its label, so every label in use needs a place."""
    if stranded := _stranded(snapshot, scale):
        faults = [
            Fault(
                f'"{label}" is the label of {counted(count, "bid")}, and is not on the new scale.',
                "Keep that label, or change those bids first.",
            )
            for label, count in stranded.items()
        ]
        raise InputError("The new scale lacks labels that are in use.", faults)
    places = ints([scale.level_of(label) or 0 for label in snapshot.scale.labels])
    bids = snapshot.worded_bids
    return updated(snapshot, scale=scale, worded_bids=PairData(bids.pairs, places[bids.values]))


def _stranded(snapshot: Snapshot, scale: BidScale) -> dict[str, int]:
    counts = np.bincount(snapshot.worded_bids.values).tolist()
    in_use = zip(snapshot.scale.labels, counts, strict=False)
    return {label: count for label, count in in_use if count and scale.level_of(label) is None}


def _left_out(snapshot: Snapshot, records: Records) -> dict[str, str]:
    back = {paper.id for paper in records.papers} if records.paper_roster else set()
    return {
        id_: why for id_, why in snapshot.left_out.items() if id_ not in back
    } | records.left_out


def _rosters(
    snapshot: Snapshot, records: Records, replace: bool, left_out: Mapping[str, str]
) -> tuple[Roster[Paper], Roster[Reviewer]]:
    papers = Roster(Paper, {p.id: p for p in snapshot.papers}, snapshot.paper_roster)
    papers.take(
        records.papers,
        (id_ for table in records.pairs for id_ in table.paper_ids),
        complete=records.paper_roster,
        replace=replace,
        left_out=left_out,
    )
    reviewers = Roster(Reviewer, {r.id: r for r in snapshot.reviewers}, snapshot.reviewer_roster)
    reviewers.take(
        records.reviewers,
        (id_ for table in records.pairs for id_ in table.reviewer_ids),
        complete=records.reviewer_roster,
        replace=replace,
    )
    return papers, reviewers


def _with_rosters(
    snapshot: Snapshot, reviewers: Roster[Reviewer], papers: Roster[Paper]
) -> Snapshot:
    listed = updated(snapshot, paper_roster=papers.closed, reviewer_roster=reviewers.closed)
    return listed.with_entries(list(reviewers.entries.values()), list(papers.entries.values()))


def _with_scale(snapshot: Snapshot, records: Records, replace: bool) -> Snapshot:
    """The files' scale is adopted unless that would undo the chair's utilities or stored bids."""
    scale = records.scale
    if scale is None or [*map(fold, scale.labels)] == [*map(fold, snapshot.scale.labels)]:
        return snapshot
    if replace or not len(snapshot.worded_bids):
        return updated(snapshot, scale=scale, worded_bids=NO_LEVELS)
    words = (word for table in records.pairs for word in table.words)
    if snapshot.scale.covers(words) or _stranded(snapshot, scale):
        return snapshot
    return rescale(snapshot, scale)


def _combined(stored: Tables, incoming: Tables, replace: bool) -> Tables:
    tables = dict(stored)
    for name, other in (("worded_bids", "numeric_bids"), ("numeric_bids", "worded_bids")):
        if name in incoming:
            superseded = stored[other].pairs if replace else incoming[name].pairs
            tables[other] = stored[other].without(superseded)
    for name, table in incoming.items():
        tables[name] = table if replace else tables.get(name, NO_SCORES).updated(table)
    return tables


def _without_unmentioned(
    merged: Snapshot, reviewers: Roster[Reviewer], papers: Roster[Paper]
) -> Snapshot:
    """Whoever existed only by appearing in a pair is gone with their last pair."""
    if reviewers.closed and papers.closed:
        return merged
    pairs = Pairs()
    for table in merged.tables().values():
        pairs |= table.pairs
    for roster, counts in (
        (reviewers, pairs.loads(len(merged.reviewers))),
        (papers, pairs.reviews(len(merged.papers))),
    ):
        if not roster.closed:
            idle = {id_ for id_, count in zip(roster.entries, counts, strict=True) if not count}
            roster.drop(idle - roster.named_in_import)
    return _with_rosters(merged, reviewers, papers)


def _report(
    merged: Snapshot,
    records: Records,
    change: Delta,
    incoming: Tables,
    ignored: Counter[str],
    papers: Roster[Paper],
    reviewers: Roster[Reviewer],
) -> ImportReport:
    def tally(counts: Counts, given: int, ignored: int = 0) -> Tally:
        unchanged = max(given - counts.added - counts.changed, 0)
        return Tally(**counts._asdict(), unchanged=unchanged, ignored=ignored)

    def given(kind: str) -> int:
        return sum(len(table) for name, table in incoming.items() if kind_of(name) == kind)

    pairs = {kind: tally(change.counts(kind), given(kind), ignored[kind]) for kind in PAIR_KINDS}
    num_papers = len(papers.named_in_import & papers.entries.keys())
    tallies = {
        "papers": tally(change.papers.counts, num_papers, len(records.left_out)),
        "reviewers": tally(change.reviewers.counts, len(reviewers.named_in_import)),
    } | {f"{kind}s": pairs[kind] for kind in PAIR_KINDS}
    return ImportReport(
        files=records.files,
        changed=change.scale_changed
        or any(t.added or t.changed or t.removed for t in tallies.values()),
        assignments=len(assignment_in(records) or ()),
        left_out=Counter(records.left_out.values()),
        clashes=_clashes(merged, incoming),
        scale=merged.scale if change.scale_changed else None,
        warnings=list(records.warnings),
        **tallies,
    )


def _clashes(merged: Snapshot, incoming: Tables) -> int:
    """Bids on a conflict, of which the import brought the one or the other."""
    conflicts = merged.conflicts
    silent = merged.scale.no_bid_level
    has_bid = merged.worded_bids.at(conflicts, silent) != silent
    has_bid |= merged.numeric_bids.at(conflicts, 0) != 0
    is_new = np.zeros(len(conflicts), np.bool_)
    for name, table in incoming.items():
        if kind_of(name) in ("bid", "conflict"):
            is_new |= conflicts.within(table.pairs)
    return int((has_bid & is_new).sum())


def _warnings(old: Snapshot, new: Snapshot, report: ImportReport, unpinned: int) -> Iterator[str]:
    if report.left_out:
        reasons = series([f"{count:,} {reason}" for reason, count in report.left_out.items()])
        yield f"Papers left out, with their bids: {reasons}."
    if report.clashes:
        yield f"A conflict overrules {counted(report.clashes, 'bid')}."
    if unpinned:
        yield f"A new conflict removes {counted(unpinned, 'pin')}."
    if lifted := len(old.renumbering(new).of_pairs(old.conflicts) - new.conflicts):
        yield f"Replacing removes {counted(lifted, 'conflict')} that these files do not hold."
    if report.scale and old.scale != DEFAULT_SCALE:
        yield f"The bid scale becomes {series(quoted(report.scale.labels), most=10)}."
    roles = roles_of(new.reviewers)
    if len(roles) > 1 and roles.keys() != roles_of(old.reviewers).keys():
        yield f"There are several roles, {series(quoted([*roles]))}: each run must name its own."
    if new.numeric_bids.values.any() and (new.worded_bids.values != new.scale.no_bid_level).any():
        yield (
            "Some bids are words and some are numbers. A word counts as its utility on the scale, "
            "and a number as itself."
        )
