"""The one min-cost flow that OR-Tools solves for an objective.

Each block becomes a junction node between its reviewers and its papers. Flow through a junction
ignores the block's exceptions and may use a pair twice, so this is a relaxation: its prices are
valid, and its flow through the junctions is still to be turned into real pairs.
"""

from typing import NamedTuple

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

from app.engine.arrays import Flags, Ints, filled, row_starts, stable_order
from app.engine.flow.program import Program
from app.engine.jit import kernel
from app.engine.pairs import Pairs


class Arcs(NamedTuple):
    tail: Ints
    head: Ints
    capacity: Ints
    cost: Ints


class Relaxed(NamedTuple):
    """The `pairs` chosen by name, and each node's `quota`, which counts junction flow too."""

    pairs: Pairs
    quota: Ints
    prices: Ints


def relax(program: Program) -> Relaxed:
    face, objective = program.face, program.objective
    hub = face.num_nodes
    nodes = np.arange(hub)
    is_reviewer = nodes < face.num_reviewers
    least, fixed = face.least, face.degrees(face.fixed)

    def spokes(ends: Ints, centres: Ints, outward: Flags, capacity: Ints, cost: Ints) -> Arcs:
        return Arcs(
            np.where(outward, centres, ends), np.where(outward, ends, centres), capacity, cost
        )

    # A pair worth less than the way through its junction would never carry flow.
    listed = objective.listed
    useful = (objective.values > objective.default[listed.reviewers]) | ~face.in_block(listed)
    pairs = Pairs(listed.keys[useful])
    named = Arcs(
        pairs.reviewers,
        pairs.papers + face.num_reviewers,
        filled(len(pairs), 1),
        -objective.values[useful],
    )
    limits = spokes(nodes, filled(hub, hub), is_reviewer, face.most - least, filled(hub))
    members = np.flatnonzero(np.minimum(*face.block_sizes())[face.block])
    junctions = hub + 1 + np.unique(face.block[members], return_inverse=True)[1]
    entry_cost = np.concatenate([-objective.default, filled(hub - face.num_reviewers)])
    # One unit of spare capacity keeps these arcs unsaturated, so the prices cover every pair.
    implicit = spokes(
        members, junctions, ~is_reviewer[members], face.most[members] + 1, entry_cost[members]
    )

    arcs = Arcs(*map(np.concatenate, zip(named, limits, implicit, strict=True)))
    supply = filled(int(junctions.max(initial=hub)) + 1)
    supply[:hub] = np.where(is_reviewer, least - fixed, fixed - least)
    supply[hub] = -supply.sum()
    flow = min_cost_flow(arcs, supply)
    potential = _potentials(arcs, flow, len(supply))
    return Relaxed(
        pairs=face.fixed | Pairs(pairs.keys[flow[: len(pairs)] > 0]),
        quota=least + flow[len(pairs) : len(pairs) + hub],
        prices=np.where(is_reviewer, 1, -1) * (potential[:hub] - potential[hub]),
    )


def min_cost_flow(arcs: Arcs, supply: Ints) -> Ints:
    """The flow on each arc of a network that is known to be feasible."""
    solver = SimpleMinCostFlow()
    indices = solver.add_arcs_with_capacity_and_unit_cost(
        arcs.tail.astype(np.int32), arcs.head.astype(np.int32), arcs.capacity, arcs.cost
    )
    solver.set_nodes_supplies(np.arange(len(supply), dtype=np.int32), supply)
    # Reading the flows after any other status crashes the process.
    if (status := solver.solve()) != solver.OPTIMAL:
        raise RuntimeError(f"the flow solver answered {status.name}")
    flow: Ints = solver.flows(indices)
    return flow


def _potentials(arcs: Arcs, flow: Ints, num_nodes: int) -> Ints:
    """OR-Tools keeps its duals to itself; distances in the residual graph serve as well."""
    forward, backward = flow < arcs.capacity, flow > 0
    tail = np.concatenate([arcs.tail[forward], arcs.head[backward]])
    order = stable_order(tail)
    head = np.concatenate([arcs.head[forward], arcs.tail[backward]])[order]
    cost = np.concatenate([arcs.cost[forward], -arcs.cost[backward]])[order]
    distance = filled(num_nodes)
    queue, queued = np.arange(num_nodes), np.ones(num_nodes, np.bool_)
    _bellman_ford(row_starts(tail, num_nodes), head, cost, distance, queue, queued)
    return distance


@kernel
def _bellman_ford(
    start: Ints, head: Ints, cost: Ints, distance: Ints, queue: Ints, queued: Flags
) -> None:
    front, back = 0, len(queue)
    while front < back:
        node = queue[front % len(queue)]
        front += 1
        queued[node] = False
        for arc in range(start[node], start[node + 1]):
            other = head[arc]
            if distance[node] + cost[arc] < distance[other]:
                distance[other] = distance[node] + cost[arc]
                if not queued[other]:
                    queued[other] = True
                    queue[back % len(queue)] = other
                    back += 1
