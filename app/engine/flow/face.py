"""Sets of allocations: all the feasible ones, or those that are optimal so far."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from app.engine.arrays import Flags, Ints, filled, row_starts, stable_order
from app.engine.jit import inline
from app.engine.pairs import Pairs
from app.engine.problem import Problem
from app.engine.structures.holdings import Holdings, holdings_of
from app.engine.structures.rows import Rows, lists, rows_of


@dataclass(frozen=True, eq=False)
class Face:
    """The allocations that hold every `fixed` pair and keep each node from `least` to `most`.

    They may use the `open` pairs, and any pair within one `block` that is not `barred`.
    Blocks are how hundreds of millions of pairs stay assignable without being stored.
    `witness` is one of these allocations, once `fill` has completed it.
    """

    num_reviewers: int
    least: Ints
    most: Ints
    block: Ints
    open: Pairs
    barred: Pairs
    fixed: Pairs
    witness: Pairs

    @staticmethod
    def of(problem: Problem) -> "Face":
        num_reviewers, num_papers = problem.num_reviewers, problem.num_papers
        least = np.concatenate([problem.min_load, problem.min_reviews])
        most = np.concatenate(
            [
                np.minimum(problem.max_load, num_papers),
                np.minimum(problem.max_reviews, num_reviewers),
            ]
        )
        return Face(
            num_reviewers,
            least,
            np.maximum(most, least),
            block=filled(len(least)),
            open=Pairs(),
            barred=problem.conflicts,
            fixed=problem.pins,
            witness=problem.pins,
        )

    @property
    def num_nodes(self) -> int:
        """Reviewers and papers; the hub has this number."""
        return len(self.block)

    def degrees(self, pairs: Pairs) -> Ints:
        num_papers = self.num_nodes - self.num_reviewers
        return np.concatenate([pairs.loads(self.num_reviewers), pairs.reviews(num_papers)])

    def in_block(self, pairs: Pairs) -> Flags:
        of_paper = self.block[self.num_reviewers :]
        return np.equal(self.block[pairs.reviewers], of_paper[pairs.papers])

    def block_sizes(self) -> tuple[Ints, Ints]:
        """By block: how many reviewers it has, and how many papers."""
        of_reviewer, of_paper = np.split(self.block, [self.num_reviewers])
        return (
            np.bincount(of_reviewer, minlength=self.num_nodes),
            np.bincount(of_paper, minlength=self.num_nodes),
        )

    def contains(self, allocation: Pairs) -> bool:
        degrees = self.degrees(allocation)
        free = allocation - self.fixed - self.open
        return bool(
            self.fixed.within(allocation).all()
            and ((self.least <= degrees) & (degrees <= self.most)).all()
            and (self.in_block(free) & ~free.within(self.barred)).all()
        )

    def refined(self, kind: Ints) -> "Face":
        """Split the blocks so that only nodes of the same `kind` stay together."""
        kinds = np.unique(kind, return_inverse=True)[1]
        block = np.unique(self.block * self.num_nodes + kinds, return_inverse=True)[1]
        face = replace(self, block=block)
        return replace(face, barred=Pairs(self.barred.keys[face.in_block(self.barred)]))

    def spelled_out(self, reviewers: Ints) -> "Face":
        """The same allocations, with these reviewers out of their blocks and their pairs open."""
        of_paper = self.block[self.num_reviewers :]
        start, papers = row_starts(of_paper, self.num_nodes), stable_order(of_paper)
        first = start[self.block[reviewers]]
        counts = start[self.block[reviewers] + 1] - first
        at = np.arange(counts.sum()) + np.repeat(first - (counts.cumsum() - counts), counts)
        pairs = Pairs.of(np.repeat(reviewers, counts), papers[at])
        leaving = filled(self.num_nodes)
        leaving[reviewers] = 1
        return replace(self, open=self.open | (pairs - self.barred)).refined(leaving)

    def rows(self, pairs: Pairs, values: Ints | None = None) -> Rows:
        return rows_of(pairs, self.num_reviewers, self.num_nodes, values)

    def holdings(self) -> Holdings:
        return holdings_of(self.witness, self.fixed, self.num_reviewers, self.most)

    def arrays(self) -> "FaceArrays":
        rows = map(self.rows, (self.open, self.barred, self.fixed))
        return FaceArrays(self.least, self.most, self.block, *rows)


class FaceArrays(NamedTuple):
    """A face in the form that kernels read."""

    least: Ints
    most: Ints
    block: Ints
    open: Rows
    barred: Rows
    fixed: Rows


@inline
def allows(face: FaceArrays, reviewer: int, paper: int) -> bool:
    """Whether the pair is open or in a block. A fixed pair need be neither."""
    if face.block[reviewer] == face.block[paper]:
        return not lists(face.barred, reviewer, paper)
    return lists(face.open, reviewer, paper)
