"""Runs the phases of a repair, each from the best allocation that the last one came across."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from app.engine.arrays import INFINITE, Ints, filled, ints
from app.engine.envy.counts import count_envy
from app.engine.envy.table import bid_rows, table_of
from app.engine.flow.face import Face
from app.engine.flow.search import search_in
from app.engine.pairs import Pairs
from app.engine.problem import PairValues, Problem
from app.engine.repair.annealing import Budget, anneal
from app.engine.repair.moves import MAX_CYCLE, Mover
from app.engine.repair.phases import AT_A_COST, AT_NO_COST, POLISH, WIN_BACK, Phase
from app.engine.repair.scores import Standings
from app.engine.repair.tallies import Tallies, tallies_of
from app.engine.structures.holdings import Holdings, held_pairs

# How far one phase may move a reviewer's load.
LOAD_REACH = 4


@dataclass(frozen=True, eq=False)
class Allowance:
    """Repair may leave its face for `bounds`, and lose up to `amount` of the objective there."""

    bounds: Face
    objective: PairValues
    amount: int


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
    phases = [AT_NO_COST, AT_A_COST, WIN_BACK, POLISH] if allowance else [AT_NO_COST, POLISH]
    work = _Repair(problem, face, allowance, floors, seed)
    for number, phase in enumerate(phases):
        for share in work.run(phase):
            report((number + share) / len(phases))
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
        self._random_state = filled(1, seed % INFINITE)
        self.best = face.witness
        self._envy = envy = count_envy(problem, self.best)
        self._first_score = ints([envy.nef1.sum(), envy.ef1.sum(), 0, envy.ef.sum()])
        self._best_score = self._first_score.copy()

    def run(self, phase: Phase) -> Iterator[float]:
        """Anneal from the best allocation so far, and yield the share of the phase done."""
        score = self._best_score
        if score[phase.goal] <= 0:
            return
        mover, budget = self._mover(phase), self._budget(phase)
        held = mover.search.held
        tallies = self._tallies(held)
        scores = Standings(
            self._first_score, score.copy(), score.copy(), score, held.partner.copy()
        )
        spells = phase.spells(len(self.best), self._problem.utility, self._envy)
        for number, spell in enumerate(spells, 1):
            # Real-valued scores often leave a single optimum, and so nothing to try.
            if anneal(tallies, mover, budget, scores, spell) == 0 and not phase.prices:
                break
            yield number / len(spells)
        self.best = held_pairs(held._replace(partner=scores.best_partners))

    def _mover(self, phase: Phase) -> Mover:
        face, widest = replace(self._face, witness=self.best), self._allowance.bounds
        search = search_in(face)._replace(held=replace(face, most=widest.most).holdings())
        return Mover(
            search,
            bounds=widest.arrays() if phase.prices else search.face,
            within_face=not phase.prices and face.contains(self.best),
            bids=bid_rows(self._problem),
            cycle=filled(MAX_CYCLE),
            reviewers=filled(MAX_CYCLE),
            random_state=self._random_state,
            work=filled(1),
        )

    def _tallies(self, held: Holdings) -> Tallies:
        widest, loads = self._allowance.bounds, held.size[: held.num_reviewers]
        room = np.minimum(widest.most[: len(loads)], loads + LOAD_REACH)
        sizes = np.unique(np.add.outer(np.unique(loads), np.arange(-LOAD_REACH, LOAD_REACH + 1)))
        sizes = sizes[(widest.least[: len(loads)].min() <= sizes) & (sizes <= room.max())]
        return tallies_of(table_of(self._problem, held, room), sizes)

    def _budget(self, phase: Phase) -> Budget:
        objective, left = self._problem.utility, 0
        if phase.prices:
            objective = self._allowance.objective
            spent = objective.total(self._face.witness) - objective.total(self.best)
            left = self._allowance.amount - spent
        if objective is self._problem.utility:
            rows = bid_rows(self._problem)
        else:
            rows = self._face.rows(objective.listed, objective.values)
        return Budget(rows, objective.default, filled(1, left), self._floors)
