"""Roads as a directed graph of straight edges, and its parts."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components

from ...arrays import Floats, Indices, Mask, between, expand, groups_of, norm, run_starts
from ...geometry.welding import Lines


@dataclass(frozen=True)
class Network:
    """Nodes, and straight edges of which no two are between the same pair of nodes.

    `ends` is (m, 2). `costs[:, 0]` is the way from the first end to the second, `costs[:, 1]` the
    way back, and a closed way costs infinity. Only along `frontage` can a place join the road.
    """

    nodes: Floats
    ends: Indices
    costs: Floats
    frontage: Mask

    @classmethod
    def of(cls, lines: Lines, paces: Floats, frontage: Mask) -> Network:
        """The network of these lines, where a metre costs `paces`, forwards and back.

        Of edges that coincide, the cheapest counts.
        """
        paces = np.where(lines.ends[:, :1] > lines.ends[:, 1:], paces[:, ::-1], paces)
        ends = np.sort(lines.ends, axis=1)
        order = np.argsort(ends @ [len(lines.nodes), 1], kind="stable")
        starts = run_starts(*ends[order].T)
        costs = np.minimum.reduceat(paces[order], starts) * lines.lengths[order[starts], None]
        frontage = np.logical_or.reduceat(frontage[order], starts)
        return cls(lines.nodes, ends[order[starts]], costs, frontage)

    def segments(self, edges: Indices | Mask | slice = slice(None)) -> tuple[Floats, Floats]:
        """The points at which these edges start, and those at which they end."""
        return self.nodes[self.ends[edges, 0]], self.nodes[self.ends[edges, 1]]

    @cached_property
    def lengths(self) -> Floats:
        return norm(np.subtract(*self.segments()))

    @cached_property
    def matrix(self) -> csr_matrix:
        is_open = np.isfinite(self.costs)
        size = len(self.nodes)
        arcs = (ends[is_open].astype(np.int32) for ends in (self.ends, self.ends[:, ::-1]))
        return csr_matrix((self.costs[is_open], tuple(arcs)), (size, size))

    @cached_property
    def pieces(self) -> Indices:
        """Which part of the roads each edge is in, whatever their direction."""
        return groups_of(self.ends[:, 0], self.ends[:, 1], len(self.nodes))[self.ends[:, 0]]

    @cached_property
    def is_main(self) -> Mask:
        """The edges of the longest part in which every place can be reached from every other."""
        labels = connected_components(self.matrix, connection="strong")[1][self.ends]
        parts = np.where(labels[:, 0] == labels[:, 1], labels[:, 0], -1)  # -1 is between two
        lengths = np.bincount(parts + 1, self.lengths * (parts >= 0) * self.frontage)
        return (parts >= 0) & (parts + 1 == lengths.argmax())

    def vertices(self, edges: Mask, spacing: float) -> tuple[Indices, Floats]:
        """The edge and share of these edges' nodes, and of even cuts at most `spacing` apart."""
        chosen = np.flatnonzero(edges)
        edge, side = np.divmod(np.unique(self.ends[chosen], return_index=True)[1], 2)
        counts = np.maximum(np.ceil(self.lengths[chosen] / spacing), 1).astype(int)
        cut, rank = expand(counts - 1)
        return chosen[np.r_[edge, cut]], np.r_[side, (rank + 1) / counts[cut]]

    def middles(self, longest: float) -> tuple[Indices, Floats]:
        """The edge and the middle of each piece, when the edges are cut into pieces this long."""
        edge, rank = expand(np.ceil(self.lengths / longest).astype(int))
        return edge, self.at(edge, np.minimum((rank + 0.5) * longest / self.lengths[edge], 1))

    def at(self, edge: Indices, share: Floats) -> Floats:
        """The points that lie a `share` of the way along each edge."""
        return between(*self.segments(edge), share)
