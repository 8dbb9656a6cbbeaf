"""What failed searches have shown: nodes with different labels share no residual cycle.

That stays true as cycles are applied and pairs are fixed, so labels only ever split.
"""

from typing import NamedTuple

import numpy as np

from app.engine.arrays import NONE, Ints, filled, stable_order
from app.engine.flow.face import Face
from app.engine.jit import inline, routine
from app.engine.structures.sorting import sort_descending


class Components(NamedTuple):
    """A *group* is the part of a block that has one label.

    Each group keeps its reviewers and its papers in two rings, in ascending order. A ring
    passes through an *anchor*, which is numbered after the real nodes.
    """

    num_reviewers: int
    label: Ints
    group: Ints
    after: Ints
    before: Ints
    offshoot: Ints
    offshoot_label: Ints
    unused_groups: Ints
    num_unused: Ints
    num_labels: Ints


def components_of(face: Face) -> Components:
    num_nodes = face.num_nodes
    num_groups = num_nodes + 1
    is_paper = np.arange(num_nodes) >= face.num_reviewers
    ring = np.concatenate([2 * face.block + is_paper, np.arange(2 * num_groups)])
    # In this order each ring lists its nodes and ends with its anchor.
    order = stable_order(ring)
    ends = np.flatnonzero(order >= num_nodes)
    successor = np.arange(1, len(order) + 1)
    successor[ends] = np.concatenate([[0], ends[:-1] + 1])
    after, before = filled(len(order)), filled(len(order))
    after[order] = order[successor]
    before[order[successor]] = order
    return Components(
        face.num_reviewers,
        label=filled(num_nodes + 1),
        group=face.block.copy(),
        after=after,
        before=before,
        offshoot=filled(num_groups),
        offshoot_label=filled(num_groups, NONE),
        unused_groups=np.arange(num_groups)[::-1].copy(),
        num_unused=filled(1, num_groups - 1 - int(face.block.max(initial=0))),
        num_labels=filled(1, 1),
    )


@inline
def anchor(parts: Components, group: int, of_papers: bool) -> int:
    return len(parts.group) + 2 * group + of_papers


@routine
def split_off(parts: Components, nodes: Ints) -> None:
    """Give these nodes, which no cycle joins to the others, a label and groups of their own."""
    sort_descending(nodes)
    label = parts.num_labels[0]
    parts.num_labels[0] += 1
    for node in nodes:
        parts.label[node] = label
        if node < len(parts.group):
            _move(parts, node, _offshoot(parts, parts.group[node], label))


@inline
def _offshoot(parts: Components, group: int, label: int) -> int:
    """The group that this group's nodes with the new label go to."""
    if parts.offshoot_label[group] != label:
        parts.num_unused[0] -= 1
        parts.offshoot[group] = parts.unused_groups[parts.num_unused[0]]
        parts.offshoot_label[group] = label
    return int(parts.offshoot[group])


@inline
def _move(parts: Components, node: int, group: int) -> None:
    after, before = parts.after, parts.before
    after[before[node]], before[after[node]] = after[node], before[node]
    front = anchor(parts, group, node >= parts.num_reviewers)
    after[node], before[node] = after[front], front
    before[after[front]] = node
    after[front] = node

    old, parts.group[node] = parts.group[node], group
    reviewers, papers = anchor(parts, old, False), anchor(parts, old, True)
    if after[reviewers] == reviewers and after[papers] == papers:
        parts.unused_groups[parts.num_unused[0]] = old
        parts.num_unused[0] += 1
