"""A contraction hierarchy: a quicker search of the whole graph, for work that takes hundreds.

Junctions with few neighbours, no two of them adjacent, are taken out, and shortcuts between their
neighbours keep every cost as it was. After a few rounds Dijkstra's search has a core of a third of
the junctions left to visit. Each of the others then costs the least by way of its neighbours, which
numpy finds for a whole round at once.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ...arrays import Floats, Indices, Mask, run_ranks, run_starts

_ROUNDS = 3, 4, 4, 5, 5, 6, 6, 7
"""The most ways in, or out, that a junction may have to be taken out in each round."""
_SMALL = 300  # junctions, up to which a graph is searched as it is
_PASSES = 3  # of the choice of junctions in a round; more add few


def cheapest(tails: Indices, heads: Indices, costs: Floats, size: int) -> csr_matrix:
    """The matrix of the cheapest arc from each node to each other."""
    is_arc = np.isfinite(costs) & (tails != heads)
    keys = tails[is_arc].astype(np.int64) * size + heads[is_arc]
    costs = costs[is_arc]
    order = np.argsort(keys)
    starts = run_starts(keys[order])
    arcs = (each.astype(np.int32) for each in np.divmod(keys[order[starts]], size))
    return csr_matrix((np.minimum.reduceat(costs[order], starts), tuple(arcs)), (size, size))


class _Neighbours(NamedTuple):
    """The neighbours of some junctions, as (most, junctions). The spare places cost infinity."""

    ends: Indices
    costs: Floats

    @classmethod
    def of(cls, matrix: csr_matrix, junctions: Indices, most: int) -> _Neighbours:
        rows = matrix[junctions].tocoo()
        ways = cls(np.zeros((most, len(junctions)), int), np.full((most, len(junctions)), np.inf))
        place = run_ranks(rows.row)[0], rows.row
        ways.ends[place] = rows.col
        ways.costs[place] = rows.data
        return ways


@dataclass(frozen=True)
class Shortcuts:
    """A graph of `size` junctions, contracted to a `core` whose arcs are in `matrix`.

    Each of `rounds` has the junctions that it took out, and their neighbours inwards and outwards.
    """

    size: int
    rounds: list[tuple[Indices, _Neighbours, _Neighbours]]
    core: Indices
    matrix: csr_matrix

    @classmethod
    def of(cls, matrix: csr_matrix) -> Shortcuts:
        size = matrix.shape[0]
        rounds = []
        is_left = np.ones(size, dtype=bool)
        tie_break = np.random.default_rng(0).random(size)
        for most in _ROUNDS if size > _SMALL else ():
            arcs = matrix.tocoo()
            backwards = matrix.T.tocsr()
            ways = np.maximum(np.diff(matrix.indptr), np.diff(backwards.indptr))
            is_removed = _independent_set(
                arcs.row, arcs.col, is_left & (ways <= most), ways + tie_break
            )
            removed = np.flatnonzero(is_removed)
            into, out = (_Neighbours.of(each, removed, most) for each in (backwards, matrix))
            rounds.append((removed, into, out))
            is_left &= ~is_removed
            stays = is_left[arcs.row] & is_left[arcs.col]
            tails, heads = np.broadcast_arrays(into.ends[:, None], out.ends)
            matrix = cheapest(
                np.r_[arcs.row[stays], tails.ravel()],
                np.r_[arcs.col[stays], heads.ravel()],
                np.r_[arcs.data[stays], (into.costs[:, None] + out.costs).ravel()],
                size,
            )
        core = np.flatnonzero(is_left)
        arcs = matrix.tocoo()
        number = np.cumsum(is_left) - 1
        core_matrix = cheapest(number[arcs.row], number[arcs.col], arcs.data, len(core))
        return cls(size, rounds, core, core_matrix)

    def search(self, starts: Indices, leads: Floats) -> Floats:
        """The least cost to each junction, from junctions that cost `leads` to begin with."""
        reached = np.full(self.size, np.inf)
        np.minimum.at(reached, starts, leads)
        for removed, _, out in self.rounds:
            at = np.flatnonzero(reached.take(removed) < np.inf)
            np.minimum.at(reached, out.ends[:, at], out.costs[:, at] + reached[removed[at]])

        known = reached.take(self.core)
        old = self.matrix
        at = np.flatnonzero(known < np.inf)
        size = len(self.core) + 1
        indices = np.concatenate([old.indices, at], dtype=np.int32)
        indptr = np.concatenate([old.indptr, [len(indices)]], dtype=np.int32)
        matrix = csr_matrix((np.r_[old.data, known[at]], indices, indptr), (size, size))
        reached[self.core] = dijkstra(matrix, indices=size - 1)[:-1]

        for removed, into, _ in reversed(self.rounds):
            ways = reached.take(into.ends)
            ways += into.costs
            reached[removed] = np.minimum(reached.take(removed), ways.min(axis=0))
        return reached


def _independent_set(tails: Indices, heads: Indices, is_free: Mask, rank: Floats) -> Mask:
    """Many of the free nodes, no two of them neighbours, and the lowest in rank first."""
    is_chosen = np.zeros(len(rank), dtype=bool)
    for _ in range(_PASSES):
        rivals = is_free[tails] & is_free[heads]
        wins = is_free.copy()
        wins[np.where(rank[tails] > rank[heads], tails, heads)[rivals]] = False
        is_chosen = is_chosen | wins
        is_free = is_free & ~wins
        is_free[heads[wins[tails]]] = is_free[tails[wins[heads]]] = False
    return is_chosen
