"""HotCRP's downloads and its bulk-assignment upload. People are known by their email."""

import re
from typing import Any

import numpy as np

from app.formats.containers.objects import as_cell, objects_in
from app.formats.containers.sheets import NumberedRow, Sheet
from app.formats.faults import UnreadableError, counted, some_of
from app.formats.options import WriteOptions
from app.formats.records import Export, PairKind
from app.formats.scales import fold
from app.formats.systems import plain
from app.formats.tables.cells import Values, is_true, parse_number
from app.formats.tables.details import read_authors
from app.formats.tables.layout import Layout
from app.formats.tables.pairs import PairRows
from app.formats.tables.rosters import (
    Fields,
    account_fields,
    enrol,
    number,
    read_papers,
    topic_name,
)
from app.formats.tables.table import Row, Table
from app.formats.writing.output import (
    Output,
    csv_bytes,
    email_of,
    emails_of,
    removals_by_hand,
    require_numbers,
)

WITH_EXPERTISE = re.compile(r"(.{0,20}?)\s*[xyz]", re.IGNORECASE)
REVIEW_ACTION = re.compile(r"(pri|primary|sec|secondary|meta|pc|optional|optionalpc|)(review)?")
NOT_CONFLICTED = re.compile(r"(pinned )?(|false|no|none|0|unconflicted|no conflict)")
ACTIONS = {"primary": "primary", "secondary": "secondary", "optional": "pcreview", "meta": "meta"}
TOPIC_PREFIX = "topic:"
KEENEST_INTEREST = 2

PAIR = {"paper": "paper|pid", "reviewer": "email"}
DETAILS = {"title": "title", "email": "email", **plain.NAMES}


def _pairs(table: Table, texts: list[str], values: list[str]) -> PairRows:
    pairs = PairRows.of(table, [*DETAILS, *texts], values)
    pairs.describe_by_details()
    return pairs


def _preference(word: str) -> float | None:
    """The number that HotCRP reads in "20X", "++" and the like. Expertise is not used."""
    if word and not word.strip(word[0]) and word[0] in "+-":
        return float(f"{word[0]}{len(word)}")
    found = WITH_EXPERTISE.fullmatch(word)
    return parse_number(found[1] or "0") if found else None


def _read_preferences(table: Table) -> None:
    draft = table.draft
    pairs = _pairs(table, ["conflict", "notes"], ["preference", "topic_score"])
    written = pairs.scan.values["preference"]
    words = written.words.mapped(lambda word: "conflict" if word.lower() == "c" else word)
    meant = np.array([_preference(word) for word in words.distinct], np.float64)[words.codes]
    numbers = np.where(np.isnan(meant), written.numbers, meant)

    declared = np.zeros(len(numbers), np.bool_)
    if "conflict" in table:
        declared |= pairs.scan.texts["conflict"].where(is_true)
    if "notes" in table:
        declared |= pairs.scan.texts["notes"].where(lambda note: fold(note) == "conflict")
    threshold = draft.options.hotcrp_conflict_at
    refused = numbers <= threshold
    if count := int((refused & ~declared).sum()):
        draft.warn(
            f"{table.name}: {counted(count, 'preference')} of {threshold} or less counted as a "
            'conflict. The option "hotcrp_conflict_at" (--hotcrp-conflict-at) moves that.'
        )
    add_conflicts = pairs.add if "conflict" in table else pairs.add_any
    add_conflicts(PairKind.CONFLICTS, declared | refused)
    blank = ~words.where(bool) & ~(np.abs(numbers) > 0)
    numbers[blank] = 0
    words = words.mapped(lambda word: word if _preference(word) is None else "")
    pairs.add_bids(Values(numbers, words), "preference", ~refused & ~(declared & blank))
    if "topic_score" in table:
        scored = ~np.isnan(pairs.scan.values["topic_score"].numbers)
        scored |= pairs.scan.values["topic_score"].words.where(bool)
        pairs.add_scores(PairKind.TOPIC_SCORES, "topic_score", where=scored)
    draft.sparse_files.append(table.name)


def _refuse_nameless(table: Table) -> None:
    remedy = 'Download "PC review preferences" instead, or add a column "email" or "reviewer".'
    raise UnreadableError("The file does not say whose preferences these are.", remedy, table.name)


def _read_conflicts(table: Table) -> None:
    pairs = _pairs(table, ["type"], [])
    waived = pairs.scan.texts["type"].where(
        lambda kind: kind and NOT_CONFLICTED.fullmatch(fold(kind))
    )
    pairs.add(PairKind.CONFLICTS, ~waived)


def _read_assignments(table: Table) -> None:
    """The download clears each paper before it assigns, and those rows name nobody."""
    scan = table.scan(["paper", "reviewer", "action"])
    actions = scan.texts["action"].mapped(lambda action: action.strip().lower())
    reviews = actions.where(lambda action: action and REVIEW_ACTION.fullmatch(action))
    conflicts = actions.where("conflict".__eq__)
    used = reviews | conflicts
    if ignored := sorted(set(actions.only(~used).distinct) - {"clearreview", "none"}):
        table.draft.warn(f"{table.name}: rows with the action {some_of(ignored)} were ignored.")
    pairs = PairRows(table, scan.only(used))
    pairs.add(PairKind.ASSIGNMENTS, reviews[used])
    pairs.add_any(PairKind.CONFLICTS, conflicts[used])


def _read_committee(table: Table) -> None:
    topics = {
        at: topic_name(heading[len(TOPIC_PREFIX) :])
        for at, heading in table.other_headings().items()
        if heading.lower().startswith(TOPIC_PREFIX)
    }
    noted: dict[str, list[str]] = {}

    def member(row: Row) -> Fields | None:
        roles = set(re.findall(r"\w+", fold(row["roles"])))
        if not roles & {"pc", "chair", "unlistedpc"}:
            noted.setdefault("left out, not being on the PC", []).append(row["reviewer"])
            return None
        fields = account_fields(row) | {"role": "pc"}
        if is_true(row["disabled"]):
            noted.setdefault("given no papers, being disabled", []).append(row["reviewer"])
            fields["max_load"] = 0
        elif "chair" in roles:
            noted.setdefault("matched like any member, though a chair", []).append(row["reviewer"])
        if topics:
            interests = {
                topic: number(row.cells[at].strip(), table, row.place()._replace(column=topic))
                for at, topic in topics.items()
            }
            fields["topics"] = {t: n / KEENEST_INTEREST for t, n in interests.items() if n}
        return fields

    enrol(table, table.draft.reviewers, member)
    for treatment, emails in noted.items():
        table.draft.warn(f"{table.name}: {treatment}: {some_of(emails)}.")


def json_sheets(file: str, value: object) -> list[Sheet]:
    """The papers download, or the API's answer about papers or the PC. Nothing for other JSON."""
    if isinstance(value, dict) and (members := objects_in(value.get("pc"))):
        rows = [[as_cell(m.get("email")), as_cell(m.get("name")), "pc"] for m in members]
        return [
            Sheet.of(
                file, enumerate([["email", "given_name", "roles"], *rows]), kind=COMMITTEE.kind
            )
        ]
    if isinstance(value, dict):
        value = value.get("papers", [value])
    papers = objects_in(value)
    if not papers or not all("pid" in paper and "action" not in paper for paper in papers):
        return []
    if not any("title" in paper for paper in papers):
        return []
    listed = [["pid", "title", "status", "topics", "authors"], *map(_paper_row, papers)]
    conflicts: list[NumberedRow] = [(0, ["pid", "email", "conflicttype"])]
    for at, paper in enumerate(papers, 1):
        declared = paper.get("pc_conflicts")
        kinds = declared if isinstance(declared, dict) else dict.fromkeys(_items(declared), True)
        pid = as_cell(paper["pid"])
        conflicts += [(at, [pid, email, as_cell(kind) or "none"]) for email, kind in kinds.items()]
    sheets = [Sheet.of(file, enumerate(listed), kind=PAPERS.kind)]
    if any("pc_conflicts" in paper for paper in papers):
        sheets.append(Sheet.of(file, conflicts, "pc_conflicts", CONFLICTS.kind))
    return sheets


def _items(value: object) -> list[str]:
    if isinstance(value, dict):
        return [name for name, chosen in value.items() if chosen]
    return [as_cell(item) for item in value] if isinstance(value, list) else []


def _paper_row(paper: dict[str, Any]) -> list[str]:
    people = objects_in(paper.get("authors")) + objects_in(paper.get("contacts"))
    return [
        *(as_cell(paper.get(key)) for key in ("pid", "title", "status")),
        ";".join(map(topic_name, _items(paper.get("topics")))),
        ";".join(as_cell(person.get("email")) for person in people),
    ]


def write(export: Export, options: WriteOptions) -> Output:
    """An upload adds to what the site has, so a list of changes first clears what it removes."""
    removed = [review for review in export.removed or () if email_of(export, review.reviewer)]
    nameless = [review for review in export.removed or () if not email_of(export, review.reviewer)]
    # HotCRP takes anything but a number for a search, which could match other papers.
    require_numbers("HotCRP", "paper", (review.paper for review in [*export.reviews, *removed]))
    emails, warnings = emails_of(export, [*export.reviews, *removed], "HotCRP")
    action, round_ = ACTIONS[options.review_type], options.round or ""
    rows = [
        ["paper", "action", "email", "round"],
        *([review.paper, "clearreview", emails[review.reviewer], "any"] for review in removed),
        *([review.paper, action, emails[review.reviewer], round_] for review in export.reviews),
    ]
    return Output(csv_bytes(rows), warnings + removals_by_hand(nameless, "HotCRP"))


PAPERS = Layout(
    "hotcrp-papers", "HotCRP papers", read_papers, {"paper": "pid|id"}, plain.PAPER_DETAILS
)
COMMITTEE = Layout(
    "hotcrp-pc",
    "HotCRP PC info",
    _read_committee,
    {"reviewer": "email", "roles": "roles", "mark": "collaborators|follow|given name|first"},
    plain.REVIEWER_DETAILS | {"disabled": "disabled"},
    unless=f"{plain.REVIEWER}|{plain.PAPER}",
)
CONFLICTS = Layout(
    "hotcrp-conflicts",
    "HotCRP PC conflicts",
    _read_conflicts,
    PAIR | {"type": "conflicttype"},
    DETAILS,
)
ASSIGNMENTS = Layout(
    "hotcrp-assignments", "HotCRP assignments", _read_assignments, PAIR | {"action": "action"}
)
LAYOUTS = (
    COMMITTEE,
    Layout(
        "hotcrp-preferences",
        "HotCRP review preferences",
        _read_preferences,
        PAIR | {"preference": "preference"},
        DETAILS | {"conflict": "conflict", "notes": "notes", "topic_score": "topic score"},
        unless=plain.REVIEWER,
    ),
    Layout(
        "",
        "",
        _refuse_nameless,
        {"paper": "paper", "title": "title", "preference": "preference"},
        unless=plain.ANY_REVIEWER,
        unsure=True,
    ),
    CONFLICTS,
    ASSIGNMENTS,
    Layout(
        "hotcrp-authors",
        "HotCRP authors",
        read_authors,
        {"paper": "paper", "email": "email", "mark": "iscontact"},
    ),
)
