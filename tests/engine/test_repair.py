from dataclasses import replace
from fractions import Fraction

import pytest

from app.engine.repair import phases
from app.engine.solution import Algorithm, Method
from app.engine.solve import solve
from app.engine.validate import violations
from tests.engine import brute_force, reference
from tests.engine.cases import feasible_cases

NO_LOSS, TENTH = Fraction(0), Fraction(1, 10)


@pytest.mark.parametrize("published", [False, True])
@pytest.mark.parametrize(
    ("algorithm", "target", "loss"),
    [
        (Algorithm.RR, "none", NO_LOSS),
        (Algorithm.UM_CRR, "um", NO_LOSS),
        (Algorithm.RM_CRR, "rm", NO_LOSS),
        (Algorithm.UM_CRR, "um", TENTH),
        (Algorithm.RM_CRR, "rm", TENTH),
    ],
    ids=str,
)
@pytest.mark.parametrize(("size", "count"), [("tiny", 10), ("medium", 4)])
def test_it_keeps_the_target_and_adds_no_envy(algorithm, target, loss, size, count, published):
    for seed, problem in feasible_cases(count, size, published):
        solution = solve(problem, Method(algorithm, max_welfare_loss=loss))
        assert not violations(problem, solution.allocation), seed
        assert reference.goal(problem, target, loss).met_by(solution.allocation), seed
        ef, ef1, _, nef1 = brute_force.envy_totals(problem, solution.allocation)
        old_ef, old_ef1, _, old_nef1 = brute_force.envy_totals(problem, solution.before_repair)
        assert ef1 <= old_ef1, seed
        assert nef1 <= old_nef1, seed
        assert ef <= old_ef or (ef1, nef1) != (old_ef1, old_nef1), seed


def test_it_starts_from_the_picks_and_repeats_exactly():
    changed = 0
    for seed, problem in feasible_cases(12, "medium"):
        method = Method(seed=seed)
        solution = solve(problem, method)
        assert solution.before_repair == solve(problem, replace(method, repair=False)).allocation
        assert solution.allocation == solve(problem, method).allocation, seed
        changed += solution.allocation != solution.before_repair
    assert changed


def test_welfare_is_given_up_only_for_less_envy():
    for seed, problem in feasible_cases(12, "medium"):
        free = solve(problem, Method()).allocation
        bought = solve(problem, Method(max_welfare_loss=TENTH)).allocation
        if problem.utility.total(bought) < problem.utility.total(free):
            ef, ef1, _, nef1 = brute_force.envy_totals(problem, bought)
            free_ef, free_ef1, _, free_nef1 = brute_force.envy_totals(problem, free)
            assert (ef1 + nef1, ef) < (free_ef1 + free_nef1, free_ef), seed


@pytest.mark.parametrize("loss", [NO_LOSS, TENTH], ids=str)
def test_the_downhill_repair_of_large_conferences_keeps_the_same_promises(loss, monkeypatch):
    monkeypatch.setattr(phases, "MAX_PAIRS_TO_ANNEAL", 0)
    monkeypatch.setattr(phases, "DOWNHILL_WORK", 1_000_000)
    removed = 0
    for seed, problem in feasible_cases(20, "medium"):
        solution = solve(problem, Method(max_welfare_loss=loss))
        assert reference.goal(problem, "um", loss).met_by(solution.allocation), seed
        _, ef1, _, nef1 = brute_force.envy_totals(problem, solution.allocation)
        _, old_ef1, _, old_nef1 = brute_force.envy_totals(problem, solution.before_repair)
        assert ef1 <= old_ef1, seed
        assert nef1 <= old_nef1, seed
        removed += old_nef1 - nef1
    assert removed
