"""Each target, and the measurement that meets or misses it."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from app.engine.solution import Algorithm, Method
from app.engine.solve import solve
from app.matching.samples.generate import Shape, generate, write_csv
from benchmarks.scale.workloads import Run, Workload, timed
from tests.engine import reference

NO_REPAIR = "--no-repair"
PLAIN_CRR = Method(Algorithm.UM_CRR, repair=False)
PUBLIC = {
    "ai-3": ("00039-00000003.cat", {"ranks": "personal", "load": "4-7", "reviews": "3-4"}),
    "ai-3, level": ("00039-00000003.cat", {"load": "3-4"}),
    "aamas-2015": ("00037-00000001.cat", {"load": "9-10"}),
    "aamas-2016": ("00037-00000002.cat", {"load": "8-9"}),
}


class Row(NamedTuple):
    work: str
    target: str
    measured: str
    met: bool


class NoDataError(Exception):
    """The row needs PrefLib's files."""


class Workloads:
    """Makes each workload once, when a row first asks for it."""

    def __init__(self, folder: Path, size: int, data: Path | None, repeats: int) -> None:
        self.size = size
        self._folder, self._data, self._repeats = folder, data, repeats
        self._made: dict[str, Workload] = {}

    def generated(self, shape: Shape = Shape.ORDINARY, size: int | None = None) -> Workload:
        size = size or self.size
        name = f"{size:,} x {size:,}, {shape}"
        if name not in self._made:
            paths = write_csv(generate(size, size, shape=shape), self._folder / f"{shape}-{size}")
            self._made[name] = Workload(name, paths, self._repeats)
        return self._made[name]

    def public(self, key: str) -> Workload:
        if self._data is None:
            raise NoDataError
        file, limits = PUBLIC[key]
        name = f"{file}, {limits.get('ranks', 'level')} ranks"
        return Workload(name, [self._data / "preflib" / file], self._repeats, **limits)


def bids(workloads: Workloads) -> Iterator[Row]:
    yield from _against_floor(workloads.generated(), times=10, gibibytes=2)
    yield from _against_floor(workloads.generated(), times=15, gibibytes=2, algorithm="rm-crr")


def affinities(workloads: Workloads) -> Iterator[Row]:
    yield from _against_floor(workloads.generated(Shape.AFFINITIES), times=10, gibibytes=4)


def shapes(workloads: Workloads) -> Iterator[Row]:
    ordinary = _plain(workloads.generated())
    for shape in Shape:
        if shape is not Shape.ORDINARY:
            hard = workloads.generated(shape)
            yield _ratio(hard.name, _plain(hard).seconds, ordinary.seconds, 3, "the ordinary time")


def growth(workloads: Workloads) -> Iterator[Row]:
    tenth = workloads.size // 10
    small, large = _plain(workloads.generated(size=tenth)), _plain(workloads.generated())
    work = f"From {tenth:,} to {workloads.size:,}"
    yield _ratio(work, large.seconds, small.seconds, 25, "the time")
    yield _ratio(work, large.peak_gib, small.peak_gib, 12, "the memory", unit="GiB")


def small_file(workloads: Workloads) -> Iterator[Row]:
    workload = workloads.public("aamas-2015")
    problem = workload.problem
    engine, _ = timed(lambda: solve(problem, PLAIN_CRR), repeats=9)
    yield Row(f"{workload.name}: engine", "under 0.2 s", f"{engine:.3f} s", engine < 0.2)
    whole = _plain(workload).seconds
    yield Row(f"{workload.name}: command", "under 1.5 s", f"{whole:.2f} s", whole < 1.5)


def baseline(workloads: Workloads) -> Iterator[Row]:
    workload = workloads.public("ai-3")
    problem = workload.problem
    fast, solution = timed(lambda: solve(problem, PLAIN_CRR), repeats=9)
    slow, picks = timed(lambda: reference.crr(problem, "um"))
    same = solution.picks is not None and list(map(tuple, solution.picks.tolist())) == picks
    yield Row(
        f"{workload.name}: against one solve a question",
        "at least 500x faster, same picks",
        f"{slow / fast:,.0f}x ({fast:.3f} s, {slow:.1f} s), {'same' if same else 'other'} picks",
        same and slow >= 500 * fast,
    )


def repair(workloads: Workloads) -> Iterator[Row]:
    """Even loads may leave nothing to repair. A wide range leaves more than it has time for."""
    workload = workloads.generated()
    for load in ("--load=3", "--load=1-6"):
        plain, repaired = workload.assign(load, NO_REPAIR), workload.assign(load)
        work = f"{workload.name}, {load}: repair"
        row = _ratio(work, repaired.seconds, plain.seconds, 2, "the time without")
        yield row._replace(measured=f"{row.measured}; {_repaired(repaired)}")


def public_repair(workloads: Workloads) -> Iterator[Row]:
    workload = workloads.public("ai-3")
    for loss, most in ((0, 300), (1, 0)):
        run = workload.assign(f"--max-welfare-loss={loss}%")
        summary = run.summary
        yield Row(
            f"{workload.name}: repair, {loss}% of welfare allowed",
            f"at most {most} NEF1 violations, within 10 s",
            f"{run.seconds:.1f} s; {_repaired(run)}",
            summary.envy.violations.nef1 <= most
            and summary.welfare >= summary.max_welfare * (1 - Fraction(loss, 100))
            and run.seconds <= 10,
        )
    for key, note in (("ai-3, level", ""), ("aamas-2015", " (none exists)"), ("aamas-2016", "")):
        workload = workloads.public(key)
        run = workload.assign()
        left = run.summary.envy.violations
        yield Row(
            f"{workload.name}: repair",
            f"an EF1 and NEF1 allocation at full welfare{note}",
            f"{run.seconds:.1f} s; {_repaired(run)}",
            left.ef1 == left.nef1 == 0 and run.summary.welfare == run.summary.max_welfare,
        )


TARGETS: dict[str, Callable[[Workloads], Iterator[Row]]] = {
    measure.__name__.replace("_", "-"): measure
    for measure in (bids, affinities, shapes, growth, small_file, baseline, repair, public_repair)
}


def _plain(workload: Workload, algorithm: str = "um-crr") -> Run:
    return workload.assign(f"--algorithm={algorithm}", NO_REPAIR)


def _against_floor(
    workload: Workload, times: int, gibibytes: int, algorithm: str = "um-crr"
) -> Iterator[Row]:
    run = _plain(workload, algorithm)
    work = f"{workload.name} ({len(workload.problem.utility.listed):,} pairs): {algorithm}"
    yield _ratio(work, run.seconds, workload.floor, times, "the floor")
    peak = run.peak_gib
    yield Row(work, f"at most {gibibytes} GiB", f"{peak:.2f} GiB", peak <= gibibytes)


def _ratio(work: str, value: float, base: float, most: int, of: str, unit: str = "s") -> Row:
    measured = f"{value / base:.1f}x ({value:.2f} {unit}, {base:.2f} {unit})"
    return Row(work, f"at most {most}x {of}", measured, value <= most * base)


def _repaired(run: Run) -> str:
    summary = run.summary
    before, after = (summary.envy_before_repair or summary.envy).violations, summary.envy.violations
    return (
        f"EF1 {before.ef1:,} to {after.ef1:,}, NEF1 {before.nef1:,} to {after.nef1:,}, "
        f"EF {before.ef:,} to {after.ef:,}; welfare {summary.welfare:,} of {summary.max_welfare:,}"
    )
