"""The most papers that can have a willing reviewer, which is a flow.

Each paper gets a second node that its willing reviewers reach it through, and the first unit to
pass earns a reward. One such reviewer for each paper is then fixed, and the rest follows.
"""

import math
from dataclasses import replace

import numpy as np

from app.engine.arrays import Ints, filled, places_within
from app.engine.flow.face import Face
from app.engine.flow.filling import fill
from app.engine.flow.optimise import narrow
from app.engine.flow.program import Program
from app.engine.flow.relaxation import Arcs, min_cost_flow
from app.engine.pairs import Pairs
from app.engine.problem import MAX_UTILITY, PairValues

# A unit of the objective outweighs keeping this many pairs as they are.
KEEPING_SCALE = 64
NUM_REWARDS_TRIED = 8


def num_covered(allocation: Pairs, willing: Pairs) -> int:
    return len(np.unique((allocation & willing).papers))


def best_covering(face: Face, willing: Pairs, objective: PairValues, amount: int) -> Face | None:
    """A part of the face that covers more than its witness, for at most `amount` of the objective.

    None if there is none to be found. All its allocations are equally good for the objective.
    """
    network = _CoverNetwork(face, willing, objective)
    least = objective.total(face.witness) - amount
    # The greater the reward, the more is covered and the more is lost.
    low, high = 0.5, float(network.greatest_reward)
    pins, value = network.solve(network.greatest_reward)
    if value < least:
        pins = Pairs()
        for _ in range(NUM_REWARDS_TRIED):
            reward = math.sqrt(low * high)
            found, value = network.solve(reward)
            pins, low, high = (found, reward, high) if value >= least else (pins, low, reward)
    fixed = face.fixed | pins
    if num_covered(fixed, willing) <= num_covered(face.witness, willing):
        return None
    # The flow overlooks the exceptions of blocks, so what it promises is checked.
    pinned = fill(replace(face, fixed=fixed, witness=fixed))
    if not pinned.contains(pinned.witness):
        return None
    best = narrow(pinned, [objective] if network.has_costs else [])
    return best if objective.total(best.witness) >= least else None


class _CoverNetwork:
    def __init__(self, face: Face, willing: Pairs, objective: PairValues) -> None:
        program = Program.of(face, objective)
        face, n, hub = program.face, face.num_reviewers, face.num_nodes
        willing_pairs = willing.where(face.allows(willing))
        pairs = (program.objective.listed | willing_pairs) - face.fixed
        self._pairs, self._is_willing = pairs, pairs.within(willing_pairs)
        self._is_held = pairs.within(face.witness)
        self._fixed_value = objective.total(face.fixed)

        ports, nodes, papers = face.ports, np.arange(hub), np.arange(n, hub)
        entrances, junctions = hub + 1 + papers - n, 2 * hub + 1 - n + ports.cell
        fixed, by_reviewer = face.degrees(face.fixed), ports.node < n
        self._is_needy = (face.fixed & willing_pairs).reviews(hub - n) == 0
        groups = [
            Arcs(entrances, papers, self._is_needy.astype(np.int64), filled(len(papers))),
            Arcs(
                pairs.reviewers,
                np.where(self._is_willing, entrances[pairs.papers], papers[pairs.papers]),
                filled(len(pairs), 1),
                -objective.of(pairs),
            ),
            Arcs(entrances, papers, face.most[n:], filled(len(papers))),
            Arcs(
                np.where(nodes < n, hub, nodes),
                np.where(nodes < n, nodes, hub),
                face.most - face.least,
                filled(hub),
            ),
            Arcs(
                np.where(by_reviewer, ports.node, junctions),
                np.where(by_reviewer, junctions, ports.node),
                face.most[ports.node],
                np.concatenate([-objective.default, filled(len(papers))])[ports.node],
            ),
        ]
        self._arcs = Arcs(*map(np.concatenate, zip(*groups, strict=True)))
        self._supply: Ints = filled(2 * hub + 1 - n + ports.num_cells)
        self._supply[:hub] = np.where(nodes < n, face.least - fixed, fixed - face.least)
        self._supply[hub] = -self._supply.sum()

        dearest = int(np.abs(self._arcs.cost).max(initial=0))
        self.has_costs = dearest > 0
        self._scale = min(max(MAX_UTILITY // (8 * dearest + 1), 1), KEEPING_SCALE)
        self.greatest_reward = min(32 * (dearest + 1), MAX_UTILITY // self._scale)

    def solve(self, reward: float) -> tuple[Pairs, int]:
        """One willing pair for each paper that the flow covers, and the flow's objective."""
        rewarded = slice(len(self._is_needy))
        named = slice(rewarded.stop, rewarded.stop + len(self._pairs))
        cost = self._arcs.cost * self._scale
        cost[rewarded] = -round(reward * self._scale)
        cost[named] -= self._is_held
        flow = min_cost_flow(self._arcs._replace(cost=cost), self._supply)
        covering = (flow[named] > 0) & self._is_willing & self._is_needy[self._pairs.papers]
        pairs = self._pairs.where(covering)
        first = places_within(pairs.papers, self._is_held[covering].astype(np.float64)) == 0
        return pairs.where(first), self._fixed_value - int(self._arcs.cost @ flow)
