"""Roads as a directed graph, and the cost of the trips from a site to the buildings."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components, dijkstra

from ...arrays import NONE, Floats, Indices, Mask, between, expand, norm, run_starts
from ...geometry.nearest import Joins

_SAME_PLACE = 1e-5


@dataclass(frozen=True)
class Network:
    """Straight edges between nodes, no two between the same pair.

    `ends` is (m, 2). `costs[:, 0]` is the way from the first end to the second, `costs[:, 1]` the
    way back, and a closed way costs infinity.
    """

    nodes: Floats
    ends: Indices
    costs: Floats

    @classmethod
    def of(cls, segments: Floats, paces: Floats) -> Network:
        """Join (m, 2, 2) segments where they share an end. `paces` are costs per metre."""
        flat = np.ascontiguousarray(segments + 0.0).view(complex).ravel()
        places, ends = np.unique(flat, return_inverse=True)
        ends = ends.reshape(-1, 2)
        costs = np.where(ends[:, :1] > ends[:, 1:], paces[:, ::-1], paces)
        ends = np.sort(ends, axis=1)
        order = np.lexsort(ends.T[::-1])
        order = order[ends[order, 0] != ends[order, 1]]
        starts = run_starts(*ends[order].T)
        nodes, ends = np.column_stack([places.real, places.imag]), ends[order[starts]]
        lengths = norm(nodes[ends[:, 1]] - nodes[ends[:, 0]])
        return cls(nodes, ends, np.minimum.reduceat(costs[order], starts) * lengths[:, None])

    @property
    def segments(self) -> tuple[Floats, Floats]:
        return self.nodes[self.ends[:, 0]], self.nodes[self.ends[:, 1]]

    @property
    def lengths(self) -> Floats:
        return norm(np.subtract(*self.segments))

    def matrix(self, sources: Indices = NONE, legs: Floats | tuple[()] = ()) -> csr_matrix:
        """The graph, with one more node for each source, which leads to it at the leg's cost."""
        size, is_open = len(self.nodes) + len(sources), np.isfinite(self.costs)
        tails = np.concatenate([self.ends[is_open], np.arange(len(self.nodes), size)])
        heads = np.concatenate([self.ends[:, ::-1][is_open], np.asarray(sources, dtype=int)])
        costs = np.concatenate([self.costs[is_open], legs])
        return csr_matrix((costs, (tails.astype(np.int32), heads.astype(np.int32))), (size, size))

    def count_pieces(self) -> int:
        """How many parts the roads fall into, whatever their direction."""
        labels = connected_components(self.matrix(), connection="weak")[1]
        return len(np.unique(labels[self.ends[:, 0]]))  # a node without an edge is no piece

    def main_edges(self) -> Mask:
        """The edges of the longest piece in which every place can be reached from every other."""
        labels = connected_components(self.matrix(), connection="strong")[1][self.ends]
        pieces = np.where(labels[:, 0] == labels[:, 1], labels[:, 0], -1)  # -1 is between two
        lengths = np.bincount(pieces + 1, self.lengths * (pieces >= 0))
        return (pieces >= 0) & (pieces + 1 == lengths.argmax())

    def only(self, edges: Mask) -> Network:
        used, ends = np.unique(self.ends[edges].ravel(), return_inverse=True)
        return Network(self.nodes[used], ends.reshape(-1, 2), self.costs[edges])

    def snapped(self, joins: Joins) -> Joins:
        """Joins that miss a node only by rounding, put on it: on a one-way street that matters."""
        nearest = np.round(joins.share)
        on_node = np.abs(joins.share - nearest) * self.lengths[joins.segment] < _SAME_PLACE
        return Joins(joins.segment, np.where(on_node, nearest, joins.share), joins.leg)

    def spaced(self, spacing: float) -> tuple[Indices, Floats]:
        """The edge and share of the even cuts that leave no edge longer than `spacing`."""
        counts = np.maximum(np.ceil(self.lengths / spacing), 1).astype(int)
        edge, rank = expand(counts - 1)
        return edge, (rank + 1) / counts[edge]

    def cut(self, edge: Indices, share: Floats, joins: Joins) -> tuple[Network, Indices, Joins]:
        """The network with a node at each cut, those nodes, and `joins` on the new edges."""
        # A place is the complex number edge + share·i, since those sort by edge, then by share.
        inner = np.unique((edge + 1j * share)[(share > 0) & (share < 1)])
        every = np.arange(len(self.ends))
        places = np.concatenate([every + 0j, inner, every + 1j])
        added = len(self.nodes) + np.arange(len(inner))
        node = np.concatenate([self.ends[:, 0], added, self.ends[:, 1]])
        order = np.argsort(places)
        places, node = places[order], node[order]
        starts = np.flatnonzero(places.imag < 1)
        width = np.diff(places.imag)[starts]
        a, b = (ends[inner.real.astype(int)] for ends in self.segments)
        network = Network(
            np.concatenate([self.nodes, between(a, b, inner.imag)]),
            np.column_stack([node[starts], node[starts + 1]]),
            self.costs[places.real[starts].astype(int)] * width[:, None],
        )
        piece = np.searchsorted(places[starts], joins.segment + 1j * joins.share, side="right") - 1
        moved = Joins(piece, (joins.share - places.imag[starts[piece]]) / width[piece], joins.leg)
        return network, node[np.searchsorted(places, edge + 1j * share)], network.snapped(moved)


@dataclass(frozen=True)
class Trips:
    """The graph, and the way from it to each building.

    `doors` (2, n) are the ends of a building's edge, and `stretches` the costs from them to the
    building. Both include `legs`, the cost of the straight way from the road.
    """

    graph: csr_matrix
    doors: Indices
    stretches: Floats
    legs: Floats

    @classmethod
    def of(cls, graph: csr_matrix, network: Network, buildings: Joins, leg_pace: float) -> Trips:
        shares = np.array([buildings.share, 1 - buildings.share])
        # A building at a node is reached there, even at the mouth of a one-way street.
        along = np.where(shares > 0, network.costs[buildings.segment].T, 0) * shares
        doors = np.ascontiguousarray(network.ends[buildings.segment].T)
        legs = buildings.leg * leg_pace
        return cls(graph, doors, along + legs, legs)

    def to_buildings(self, to_nodes: Floats) -> Floats:
        return np.minimum(*(to_nodes[self.doors] + self.stretches))

    def from_node(self, node: int) -> Floats:
        """The cost of the trip to each building."""
        return self.to_buildings(dijkstra(self.graph, indices=node))

    def from_nearest(self, nodes: Indices) -> tuple[Floats, Indices]:
        """For each building, the cheapest trip from any of the nodes, and from which node."""
        to_nodes, _, sources = dijkstra(
            self.graph, indices=nodes, min_only=True, return_predecessors=True
        )
        costs = to_nodes[self.doors] + self.stretches
        return costs.min(axis=0), sources[np.where(costs[0] <= costs[1], *self.doors)]
