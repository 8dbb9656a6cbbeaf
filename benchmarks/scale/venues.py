"""Venues that run on affinities, and the first answer after installing."""

from collections.abc import Iterator
from tempfile import TemporaryDirectory

from benchmarks.scale.large_files import write_texts
from benchmarks.scale.rows import (
    NO_REPAIR,
    Row,
    Workloads,
    at_most,
    envy_changes,
    ratio,
)
from benchmarks.scale.workloads import FAIRCHAIR, Workload, measured


def many_scores(workloads: Workloads) -> Iterator[Row]:
    workload = workloads.scored(800)
    run, floor = workload.assign_beside_floor()
    yield ratio(workload.name, run.seconds, floor, 2, "the floor")
    yield at_most(workload.name, run.peak_gib, 3, "GiB")


def text(workloads: Workloads) -> Iterator[Row]:
    size, folder = workloads.size, workloads.folder / "texts"
    paths = write_texts(folder, size, publications_each=10)
    seconds, peak_gib, _ = measured(
        [FAIRCHAIR, "affinity", *paths, "--top=400", "--out", folder / "scores.csv"]
    )
    work = f"{size:,} x {size:,}, 10 publications each: the best 400 scores from text"
    yield at_most(work, seconds, 300, "s")
    yield at_most(work, peak_gib, 4, "GiB")


def lottery(workloads: Workloads) -> Iterator[Row]:
    workload = workloads.scored(200)
    plain, drawn = workload.assign(), workload.assign("--max-probability=0.5")
    yield ratio(f"{workload.name}: a lottery", drawn.seconds, plain.seconds, 5, "a plain run")


def scores_repair(workloads: Workloads) -> Iterator[Row]:
    for size in (min(2_000, workloads.size), workloads.size):
        workload = workloads.scored(100, size)
        plain = workload.assign("--load=2-4", NO_REPAIR)
        run = workload.assign("--load=2-4", "--max-welfare-loss=1%")
        work = f"{workload.name}, loads 2-4: repair, 1% allowed"
        before, after = (each.summary.envy.violations.nef1 for each in (plain, run))
        yield Row(work, "98% of NEF1 violations removed", envy_changes(run), after <= 0.02 * before)
    yield ratio(work, run.seconds, plain.seconds, 3, "the time without")


def cold_start(workloads: Workloads) -> Iterator[Row]:
    for workload in _workshops(workloads):
        warm = workload.assign()
        with TemporaryDirectory() as empty:
            cold = workload.assign_once(environment={"NUMBA_CACHE_DIR": empty})
        row = ratio(f"{workload.name}: empty JIT cache", cold.seconds, warm.seconds, 4, "warm")
        is_same = cold.pairs == warm.pairs
        measure = f"{row.measured}, {'the same' if is_same else 'another'} assignment"
        yield row._replace(measured=measure, met=row.met and is_same)


def _workshops(workloads: Workloads) -> Iterator[Workload]:
    yield workloads.generated(size=50)
    yield workloads.public("ai-1")


MEASURES = (many_scores, text, lottery, scores_repair, cold_start)
