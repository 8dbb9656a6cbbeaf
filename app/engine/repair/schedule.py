"""Runs the stages of a repair, and keeps the best allocation that they come across."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from app.engine.arrays import INFINITE, Ints, filled
from app.engine.envy.counts import counts_in
from app.engine.envy.table import Table, bid_rows, table_of
from app.engine.flow.face import Face
from app.engine.flow.search import search_in
from app.engine.pairs import Pairs
from app.engine.problem import PairValues, Problem
from app.engine.repair.annealing import Budget, Spell, anneal
from app.engine.repair.ledger import ledger_of
from app.engine.repair.moves import MAX_CYCLE, Mover
from app.engine.repair.stages import AT_A_COST, AT_NO_COST, POLISH, WIN_BACK, Stage
from app.engine.structures.holdings import held_pairs

# Work is counted in papers looked at, never in time, so that a run repeats exactly.
WORK_PER_PAIR = 300_000
MAX_WORK = 200_000_000
# With less than this for each pair there is no time to cool, so a stage only goes downhill.
LEAST_WORK_TO_ANNEAL = 20_000
MAX_SPELLS = 40
# How far one stage may move a reviewer's load.
LOAD_REACH = 4


@dataclass(frozen=True, eq=False)
class Allowance:
    """Repair may leave its face for `bounds`, and lose up to `amount` of the objective there."""

    bounds: Face
    objective: PairValues
    amount: int


class Score(NamedTuple):
    """Lower is better, field by field: EF1 plus NEF1 violations, utility lost, EF violations."""

    serious: int
    loss: int
    mild: int
    ef1: int
    nef1: int


def repair(
    problem: Problem,
    face: Face,
    allowance: Allowance | None,
    floors: Ints | None,
    seed: int,
    report: Callable[[float], None],
) -> Pairs:
    """The fairest allocation found, starting from the face's witness.

    It has no more EF1 and no more NEF1 violations than the witness. Unless the allowance is
    used, it lies on the face and has no less utility. Nobody's utility goes under their floor.
    """
    stages = [AT_NO_COST, AT_A_COST, WIN_BACK, POLISH] if allowance else [AT_NO_COST, POLISH]
    work = _Repair(problem, face, allowance, floors, seed)
    for number, stage in enumerate(stages):
        for share in work.run(stage):
            report((number + share) / len(stages))
    return work.best


class _Repair:
    def __init__(
        self,
        problem: Problem,
        face: Face,
        allowance: Allowance | None,
        floors: Ints | None,
        seed: int,
    ) -> None:
        self._problem, self._face = problem, face
        self._allowance = allowance or Allowance(face, problem.utility, 0)
        self._floors = filled(problem.num_reviewers, -INFINITE) if floors is None else floors
        self._bids = bid_rows(problem)
        self._dice = filled(1, seed % INFINITE)
        self._welfare = problem.utility.total(face.witness)
        self.best = face.witness
        loads = self.best.loads(problem.num_reviewers)
        self._first = self._score = self._judge(
            table_of(problem, self._bids, face.holdings(), loads)
        )

    def run(self, stage: Stage) -> Iterator[float]:
        """Anneal from the best allocation so far, and yield the share of the stage done."""
        if getattr(self._score, stage.goal) == 0:
            return
        problem, widest = self._problem, self._allowance.bounds
        face = replace(self._face, witness=self.best)
        search = search_in(face)._replace(held=replace(face, most=widest.most).holdings())
        mover = Mover(
            search,
            bounds=widest.rules() if stage.prices else search.rules,
            within_face=not stage.prices and face.contains(self.best),
            bids=self._bids,
            cycle=filled(MAX_CYCLE),
            dice=self._dice,
            work=filled(1),
        )
        loads = self.best.loads(problem.num_reviewers)
        room = np.minimum(widest.most[: len(loads)], loads + LOAD_REACH)
        sizes = np.unique(np.add.outer(np.unique(loads), np.arange(-LOAD_REACH, LOAD_REACH + 1)))
        sizes = sizes[(widest.least[: len(loads)].min() <= sizes) & (sizes <= room.max())]
        table = table_of(problem, self._bids, search.held, room)
        ledger, budget = ledger_of(table, sizes, stage.penalties()), self._budget(stage)

        spells = self._spells(stage)
        for number, spell in enumerate(spells, 1):
            anneal(ledger, mover, budget, spell, filled(MAX_CYCLE))
            score, first = self._judge(table), self._first
            if score < self._score and score.ef1 <= first.ef1 and score.nef1 <= first.nef1:
                self._score, self.best = score, held_pairs(search.held)
                if getattr(score, stage.goal) == 0:
                    return
            yield number / len(spells)

    def _budget(self, stage: Stage) -> Budget:
        objective, left = self._problem.utility, 0
        if stage.prices:
            objective = self._allowance.objective
            spent = objective.total(self._face.witness) - objective.total(self.best)
            left = self._allowance.amount - spent
        if objective is self._problem.utility:
            rows = self._bids
        else:
            rows = self._face.rows(objective.listed, objective.values)
        return Budget(rows, objective.default, filled(1, left), self._floors)

    def _spells(self, stage: Stage) -> list[Spell]:
        utility, num_pairs = self._problem.utility, max(len(self.best), 1)
        work = min(WORK_PER_PAIR * num_pairs, MAX_WORK)
        thorough = work >= LEAST_WORK_TO_ANNEAL * num_pairs
        # Every spell ends with a count of all the envy, which looks at each bid's reviews.
        count_work = (len(utility.listed) + 1) * (num_pairs / self._problem.num_papers) ** 2
        count = int(np.clip(stage.effort * work / count_work / 4, 1, MAX_SPELLS))
        steps = np.abs(utility.values - utility.default[utility.listed.reviewers])
        typical_step = steps[steps > 0].mean() if steps.any() else 1.0
        temperatures = np.geomspace(*stage.temperatures, count) * thorough
        first_price, last_price = stage.prices or (0, 0)
        prices = np.linspace(first_price, last_price, count) / typical_step
        wander = thorough or stage.goal == "loss"
        return [
            Spell(temperature, price, stage.aim, wander, int(stage.effort * work / count))
            for temperature, price in zip(temperatures.tolist(), prices.tolist(), strict=True)
        ]

    def _judge(self, table: Table) -> Score:
        counts = counts_in(table)
        ef, ef1, nef1 = (int(count.sum()) for count in (counts.ef, counts.ef1, counts.nef1))
        loss = max(0, self._welfare - self._problem.utility.total(held_pairs(table.held)))
        return Score(ef1 + nef1, loss, ef, ef1, nef1)
