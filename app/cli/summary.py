"""A run's result, for reading in a terminal."""

from collections.abc import Sequence
from textwrap import shorten

from app.cli.terminal import say, table
from app.matching.options import BIDS
from app.matching.reports.schemas import Assignment, Change, Summary
from app.matching.wording import counted, series
from fairchair import Result

SHOWN = 5
CHANGES_SHOWN = 40
RANKS_SHOWN = 12
BAR_WIDTH = 30
NOTIONS = {
    "ef": "would rather have another's papers (EF)",
    "ef1": "  even with one paper set aside (EF1)",
    "nef": "might, going by bid order alone (NEF)",
    "nef1": "  even with one paper set aside (NEF1)",
}


def heading(title: str) -> None:
    say()
    say(title, bold=True)


def brief(text: str | None) -> str:
    return shorten(text or "", 50, placeholder="...")


def show_result(result: Result) -> None:
    summary = result.summary
    _verdict(summary)
    _ranks(summary)
    _envy(summary)
    _worst_served(summary)
    if result.changes is not None:
        _changes(result.changes)
    if summary.notes:
        heading("Notes")
        for note in summary.notes:
            say(f"  {note}")


def show_pairs(rows: Sequence[Assignment]) -> None:
    table([(f"reviewer {r.reviewer}", f"paper {r.paper}", r.bid, brief(r.title)) for r in rows])


def _verdict(summary: Summary) -> None:
    heading(
        f"{counted(summary.assignments, 'review')} of {counted(summary.papers, 'paper')} "
        f"by {counted(summary.reviewers, 'reviewer')} ({summary.algorithm})"
    )
    of_best = f"of a possible {summary.max_welfare:,}"
    is_best = summary.welfare == summary.max_welfare
    rows = [("Welfare", f"{summary.welfare:,}, {'the greatest possible' if is_best else of_best}")]
    if BIDS in summary.weights:
        share = summary.bid_for / max(summary.assignments, 1)
        against = f"{summary.against_bid:,} against a negative bid"
        rows.append(("Bid for", f"{summary.bid_for:,} ({share:.0%}); {against}"))
    if len(summary.weights) > 1:
        weights = [f"{name} x {weight:g}" for name, weight in summary.weights.items()]
        rows.append(("Signals", series(weights)))
    loads = [f"{count.reviewers:,} with {count.load:,}" for count in summary.loads]
    rows.append(("Loads", series(loads, most=len(loads))))
    if proof := summary.proof:
        found = "proved optimal" if proof.optimal else f"not proved optimal; gap {proof.gap:.2%}"
        rows.append(
            ("Search", found + ("" if proof.exact_turns else "; some turns were cut short"))
        )
    table(rows)


def _ranks(summary: Summary) -> None:
    heading("Reviews by rank")
    ranks = list(zip(summary.rank_labels, summary.rank_vector, strict=True))
    if len(ranks) > RANKS_SHOWN:
        ranks = [*ranks[: RANKS_SHOWN - 1], ("lower", sum(summary.rank_vector[RANKS_SHOWN - 1 :]))]
    most = max(1, *(count for _, count in ranks))
    table([(label, n, "#" * round(BAR_WIDTH * n / most)) for label, n in ranks], numeric=[1])


def _envy(summary: Summary) -> None:
    envy, before = summary.envy, summary.envy_before_repair
    heading(f"Envy, in {counted(envy.pairs, 'ordered pair')} of reviewers")
    rows = [["One reviewer...", "pairs", "reviewers", "pairs before repair" if before else ""]]
    rows += [
        [
            meaning,
            getattr(envy.violations, notion),
            getattr(envy.reviewers, notion),
            getattr(before.violations, notion) if before else "",
        ]
        for notion, meaning in NOTIONS.items()
    ]
    table(rows, numeric=[1, 2, 3])
    if envy.violations.ef:
        say(f"  EF: {envy.for_load:,} only for more papers, {envy.for_quality:,} for better ones.")
    say(f"  Short of a proportional share (PROP1): {counted(envy.prop1_violations, 'reviewer')}.")


def _worst_served(summary: Summary) -> None:
    if summary.worst_served_papers:
        heading("Worst-served papers")
        rows = [
            (row.paper, row.utility, f"{row.bid_for} of {row.reviews}", row.bids, brief(row.title))
            for row in summary.worst_served_papers[:SHOWN]
        ]
        table([("paper", "utility", "bid for it", "bids", ""), *rows], numeric=[1, 2, 3])
    if thin := summary.thin_bidders.count:
        heading(f"{counted(thin, 'reviewer')} bid for fewer papers than they got")
        people = [(r.reviewer, r.bids, r.load, r.name) for r in summary.thin_bidders.first[:SHOWN]]
        table([("reviewer", "bids", "load", ""), *people], numeric=[1, 2])
    if summary.against_bids:
        heading(f"{counted(summary.against_bid, 'review')} against a negative bid")
        show_pairs(summary.against_bids[:SHOWN])


def _changes(changes: Sequence[Change]) -> None:
    heading(f"{counted(len(changes), 'change')} to the current assignment")
    table(
        [
            (
                change.action,
                f"paper {change.paper}",
                f"reviewer {change.reviewer}",
                change.explanation,
            )
            for change in changes[:CHANGES_SHOWN]
        ]
    )
    if more := len(changes[CHANGES_SHOWN:]):
        say(f"  and {more:,} more, which --changes-only writes out.")
