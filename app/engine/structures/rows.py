"""A fixed set of pairs, looked up from either end."""

from typing import NamedTuple

import numpy as np

from app.engine.arrays import NONE, Ints, filled, row_starts, stable_order
from app.engine.jit import inline
from app.engine.pairs import Pairs


class Rows(NamedTuple):
    """Node `u` has the partners `partner[start[u]:start[u + 1]]`, in ascending order."""

    start: Ints
    partner: Ints
    value: Ints


def rows_of(pairs: Pairs, num_reviewers: int, num_nodes: int, values: Ints | None = None) -> Rows:
    papers = pairs.papers + num_reviewers
    by_paper = stable_order(pairs.papers)
    return Rows(
        start=row_starts(pairs.reviewers, num_nodes) + row_starts(papers, num_nodes),
        partner=np.concatenate([papers, pairs.reviewers[by_paper]]),
        value=filled(0) if values is None else np.concatenate([values, values[by_paper]]),
    )


@inline
def position(rows: Rows, node: int, partner: int) -> int:
    low, high = rows.start[node], rows.start[node + 1]
    while low < high:
        middle = (low + high) >> 1
        if rows.partner[middle] == partner:
            return int(middle)
        if rows.partner[middle] < partner:
            low = middle + 1
        else:
            high = middle
    return NONE


@inline
def lists(rows: Rows, node: int, partner: int) -> bool:
    return position(rows, node, partner) != NONE


@inline
def value_or(rows: Rows, node: int, partner: int, default: int) -> int:
    at = position(rows, node, partner)
    return default if at == NONE else int(rows.value[at])
