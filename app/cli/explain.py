"""`fairchair why-not` and `fairchair alternates`: questions about what `assign` gives."""

from typing import Any

import click
from pydantic import TypeAdapter

from app.cli.job import job_flags, read_job, solve
from app.cli.summary import brief, heading
from app.cli.terminal import exiting_on_errors, progress_bar, say, table
from app.matching.explanations.views import PaperView, WhyNot


@click.command("why-not")
@click.option("--reviewer", required=True, metavar="ID")
@click.option("--paper", required=True, metavar="ID")
@job_flags
def why_not(reviewer: str, paper: str, **flags: Any) -> None:
    """Say why a reviewer did not get a paper.

    Give the same FILES and options as to `assign`, which then gives the same assignment.
    """
    with exiting_on_errors():
        result = solve(read_job(flags))
        from app.matching.match import in_stage

        with progress_bar() as progress, in_stage(progress, "pricing the pair", 0):
            answer = result.why_not(reviewer, paper)
    if flags["as_json"]:
        click.echo(answer.model_dump_json().encode())
    else:
        _show_reason(answer)


@click.command()
@click.option("--paper", "papers", multiple=True, metavar="ID", help="[default: every paper]")
@click.option("--count", type=click.IntRange(1, 1_000), default=5, show_default=True)
@job_flags
def alternates(papers: tuple[str, ...], count: int, **flags: Any) -> None:
    """List who else could review a paper, the keenest first, and who has room.

    Give the same FILES and options as to `assign`, which then gives the same assignment.
    """
    with exiting_on_errors():
        result = solve(read_job(flags))
        ids = papers or [row.paper for row in result.papers]
        views = [result.paper(paper, count) for paper in ids]
    if flags["as_json"]:
        click.echo(TypeAdapter(list[PaperView]).dump_json(views))
    else:
        for view in views:
            _show_paper(view)


def _show_reason(answer: WhyNot) -> None:
    say(answer.message)
    table(
        [
            (
                f"reviewer {swap.reviewer}",
                "takes" if swap.action == "add" else "gives up",
                f"paper {swap.paper}",
                f"({swap.bid}, utility {swap.utility:,})",
            )
            for swap in answer.chain
        ]
    )
    for remedy in answer.cause.remedies if answer.cause else ():
        say(f"  - {remedy}")


def _show_paper(view: PaperView) -> None:
    heading(f"Paper {view.paper}: {brief(view.title)}" if view.title else f"Paper {view.paper}")
    assigned = [(r.reviewer, r.bid, r.utility, "", "assigned", r.name) for r in view.reviewers]
    others = [
        (r.reviewer, r.bid, r.utility, r.load, "has room" if r.has_room else "full", r.name)
        for r in view.alternates
    ]
    table([("reviewer", "bid", "utility", "load", "", ""), *assigned, *others], numeric=[2, 3])
