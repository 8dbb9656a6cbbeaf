"""Constrained Round Robin: reviewers pick in turns, and an oracle keeps the target in reach."""

from collections.abc import Callable
from typing import Protocol

from app.engine.arrays import INFINITE, NONE, Ints, filled
from app.engine.flow.components import anchor
from app.engine.flow.face import Face, allows
from app.engine.flow.network import force_first, network_of, optimum_of
from app.engine.flow.program import Optimum
from app.engine.flow.search import CycleSearch, reroute, search_in
from app.engine.jit import inline, kernel, routine
from app.engine.problem import Problem
from app.engine.structures.holdings import hold, holds, link_of
from app.engine.turns import (
    NUM_PICKS,
    Turns,
    end_turn,
    is_available,
    is_usual,
    leading_class,
    list_choices,
    next_turn,
    picks_of,
    turns_of,
)

TURNS_BETWEEN_REPORTS = 20_000


class Oracle(Protocol):
    def first_possible(self, reviewer: int, papers: Ints) -> int | None:
        """The first paper with which the picks so far can still meet the target; now picked."""


def take_turns(problem: Problem, oracle: Oracle) -> Ints:
    """The picks, as (reviewer, paper) rows, under any oracle."""
    turns, choices = turns_of(problem), filled(problem.num_papers)
    offset = problem.num_reviewers
    while (reviewer := next_turn(turns)) != NONE:
        count = list_choices(turns, reviewer, choices)
        paper = oracle.first_possible(reviewer, choices[:count] - offset)
        end_turn(turns, reviewer, NONE if paper is None else int(paper) + offset)
    return picks_of(turns)


def take_turns_on(problem: Problem, face: Face, report: Callable[[float], None]) -> Ints:
    """The picks when the allocation must end up on the face."""
    return _finish_on(turns_of(problem), face, report)


def take_turns_near(
    problem: Problem, optimum: Optimum, allowance: int, report: Callable[[float], None]
) -> Ints:
    """The picks when the allocation may fall short of the optimum by the allowance."""
    turns, choices = turns_of(problem), filled(problem.num_papers)
    network = network_of(optimum)
    while allowance > 0 and (reviewer := next_turn(turns)) != NONE:
        count = list_choices(turns, reviewer, choices)
        paper, cost = force_first(network, reviewer, choices[:count], allowance)
        end_turn(turns, reviewer, paper)
        allowance -= cost
        report(turns.counts[NUM_PICKS] / len(turns.picks))
    # With the allowance spent, only the optima that hold the picks so far are left.
    return _finish_on(turns, optimum_of(network, optimum.program).face(), report)


def _finish_on(turns: Turns, face: Face, report: Callable[[float], None]) -> Ints:
    search = search_in(face)
    while _play(turns, search, TURNS_BETWEEN_REPORTS):
        report(turns.counts[NUM_PICKS] / len(turns.picks))
    return picks_of(turns)


@kernel
def _play(turns: Turns, search: CycleSearch, num_turns: int) -> bool:
    """Play so many turns, and say whether more may follow."""
    for _ in range(num_turns):
        reviewer = next_turn(turns)
        if reviewer == NONE:
            return False
        end_turn(turns, reviewer, _pick(turns, search, reviewer))
    return True


@inline
def _pick(turns: Turns, search: CycleSearch, reviewer: int) -> int:
    papers = leading_class(turns, reviewer)
    if papers[0] == NONE:
        # Each refusal splits a component, which rules that paper out of the next look.
        while True:
            paper = _first_usual_candidate(turns, search, reviewer)
            if paper == INFINITE:
                return NONE
            if _secure(search, reviewer, paper):
                return paper
    for paper in papers:
        if is_available(turns, reviewer, paper) and _secure(search, reviewer, paper):
            return int(paper)
    return NONE


@routine
def _secure(search: CycleSearch, reviewer: int, paper: int) -> bool:
    """Fix the pair in the witness, if it is there or a cycle within the face can put it there."""
    link = link_of(search.held, reviewer, paper)
    if link != NONE:
        search.held.fixed[link >> 1] = True
        return True
    if search.parts.label[reviewer] != search.parts.label[paper]:
        return False
    if allows(search.face, reviewer, paper) and reroute(search, paper, reviewer):
        hold(search.held, reviewer, paper, True)
        return True
    return False


@inline
def _first_usual_candidate(turns: Turns, search: CycleSearch, reviewer: int) -> int:
    """The first paper of the default class that is not yet ruled out, or INFINITE."""
    held, parts, open_rows = search.held, search.parts, search.face.open
    first = INFINITE
    link = held.first[reviewer]
    while link != NONE:
        paper = held.partner[link]
        if paper < first and _is_candidate(turns, reviewer, paper):
            first = paper
        link = held.following[link]
    for at in range(open_rows.start[reviewer], open_rows.start[reviewer + 1]):
        paper = open_rows.partner[at]
        if paper > first:
            break
        if parts.label[paper] == parts.label[reviewer] and _is_candidate(turns, reviewer, paper):
            first = paper
    paper = parts.after[anchor(parts, parts.group[reviewer], True)]
    while paper < min(first, len(held.size)):
        if _is_candidate(turns, reviewer, paper) and allows(search.face, reviewer, paper):
            return int(paper)
        paper = parts.after[paper]
    return first


@inline
def _is_candidate(turns: Turns, reviewer: int, paper: int) -> bool:
    # A full paper is let through: its refusal is what takes it out of the group's ring.
    return not holds(turns.picked, reviewer, paper) and is_usual(turns, reviewer, paper)
