"""Repeat the paper's PrefLib table and its Mallows study, and print both as Markdown."""

from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np

from benchmarks.report import data_option, machine, print_table
from benchmarks.study.experiments import (
    CONFERENCES,
    DISPERSIONS,
    METHODS,
    NOTIONS,
    PUBLISHED,
    Result,
    conference,
    mallows_conference,
    run,
)
from benchmarks.study.plot import draw


@click.command(help=__doc__)
@data_option
@click.option("--instances", type=click.IntRange(0), default=25, help="For each dispersion.")
@click.option("--time-limit", default=60.0, help="Seconds for each egalitarian or Nash search.")
@click.option("--plot", type=click.Path(dir_okay=False, path_type=Path), help="An image to write.")
def main(data: Path | None, instances: int, time_limit: float, plot: Path | None) -> None:
    print(machine())
    if data:
        for index, name in enumerate(CONFERENCES):
            rows = _conference_rows(data / "preflib" / name, index, time_limit)
            print_table(f"{name}: ours (the paper's)", ["Method", *NOTIONS, "Welfare"], rows)
    else:
        print("\nThe PrefLib table is left out: it needs --data.")
    if instances:
        _mallows_study(instances, time_limit, plot)


def _conference_rows(path: Path, index: int, time_limit: float) -> Iterator[list[str]]:
    problem = conference(path)
    for name, method in METHODS.items():
        result = run(problem, method, time_limit)
        cells = [_share(share) for share in result.satisfied]
        if name in PUBLISHED:
            theirs = map(_share, PUBLISHED[name][index])
            cells = [f"{ours} ({paper})" for ours, paper in zip(cells, theirs, strict=True)]
        yield [name + _doubt([result]), *cells, f"{result.welfare_share:.2%}"]


def _mallows_study(instances: int, time_limit: float, plot: Path | None) -> None:
    problems = [mallows_conference(phi, seed) for phi in DISPERSIONS for seed in range(instances)]
    satisfied = {}

    def rows() -> Iterator[list[str]]:
        for name, method in METHODS.items():
            results = [run(problem, method, time_limit) for problem in problems]
            shares = np.array([result.satisfied for result in results])
            satisfied[name] = shares.reshape(len(DISPERSIONS), instances, -1).mean(axis=1)
            cells = [" / ".join(map(_share, row)) for row in satisfied[name]]
            welfare = np.mean([result.welfare_share for result in results])
            yield [name + _doubt(results), *cells, f"{welfare:.2%}"]

    title = f"Mallows, mean of {instances} instances: {' / '.join(NOTIONS)}"
    print_table(title, ["Method", *(f"phi {phi:g}" for phi in DISPERSIONS), "Welfare"], rows())
    if plot:
        draw(satisfied, plot)


def _share(value: float) -> str:
    """Only a share that is whole reads as 1."""
    return "1" if value == 1 else f"{min(value, 0.999):.3f}".lstrip("0")


def _doubt(results: list[Result]) -> str:
    gaps = [result.gap for result in results if result.gap]
    return f" ({len(gaps)} unproved, gap up to {max(gaps):.2g})" if gaps else ""


if __name__ == "__main__":
    main()
