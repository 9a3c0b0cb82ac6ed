"""The network as streets between junctions, and locations on those streets.

Bends are most of a network's nodes, and no search need visit one. A place on a street is reached
through one of the street's two ends, or else directly from another place on the same street.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ...arrays import Column, Floats, Indices, Mask, expand, groups_of, least_per_run
from .network import Network
from .shortcuts import Shortcuts, cheapest

_SAME_PLACE = 1e-5  # metres or seconds, within which two locations differ only by rounding


@dataclass(frozen=True)
class RoadLocations:
    """Locations on the streets, each a `share` of the way along an `edge` of a `street`.

    The `leg` from the road counts in every trip. The other arrays are (2, n). `junctions` are the
    junctions at the start and the end of the street; `enter` is the cost from them, and `leave` the
    cost to them. `along` rises with the cost of driving forwards, and with that of driving back; it
    is NaN where that way is closed.
    """

    edge: Indices
    share: Floats
    street: Indices
    leg: Floats
    junctions: Indices
    enter: Floats
    leave: Floats
    along: Floats

    def __len__(self) -> int:
        return len(self.street)

    def _arrays(self) -> list[Column]:
        return [
            self.edge,
            self.share,
            self.street,
            self.leg,
            self.junctions,
            self.enter,
            self.leave,
            self.along,
        ]

    def take(self, chosen: Indices | Mask | slice) -> RoadLocations:
        return RoadLocations(*(each[..., chosen].copy() for each in self._arrays()))

    def followed_by(self, other: RoadLocations) -> RoadLocations:
        return RoadLocations(*map(np.hstack, zip(self._arrays(), other._arrays())))

    def one(self, index: int) -> RoadLocations:
        """The location of that number alone, without a copy."""
        return RoadLocations(*(each[..., index : index + 1] for each in self._arrays()))

    def delayed(self, by: Floats | float) -> RoadLocations:
        """With longer legs, as by a turnout or a start-up."""
        return replace(self, leg=self.leg + by, enter=self.enter + by, leave=self.leave + by)

    @cached_property
    def reversed(self) -> RoadLocations:
        """The same places when every street runs the other way."""
        return replace(self, enter=self.leave, leave=self.enter, along=-self.along)

    def through_junctions(
        self, to_junctions: Floats, chosen: Indices | slice = slice(None)
    ) -> Floats:
        """The cost to each chosen location by the better end of its street."""
        first, second = (to_junctions.take(ends[chosen]) for ends in self.junctions)
        first += self.enter[0][chosen]
        second += self.enter[1][chosen]
        return np.minimum(first, second, out=first)


def direct(
    origins: RoadLocations, one: Indices | int, targets: RoadLocations, other: Indices
) -> Floats:
    """The costs between pairs of places on one street, without leaving it."""
    ways = targets.along[:, other] - origins.along[:, one].reshape(2, -1)
    ways = np.where(ways >= -_SAME_PLACE, np.maximum(ways, 0), np.inf).min(axis=0)
    return ways + origins.leg[one] + targets.leg[other]


@dataclass(frozen=True)
class Graph:
    """The junctions, and the cheapest street from each to each neighbour.

    It `is_two_way` if every road costs the same both ways.
    """

    matrix: csr_matrix
    is_two_way: bool = False

    @property
    def size(self) -> int:
        return self.matrix.shape[0]

    @cached_property
    def reversed(self) -> Graph:
        return self if self.is_two_way else Graph(self.matrix.T.tocsr())

    def with_origins(self, origins: RoadLocations) -> tuple[csr_matrix, Indices]:
        """The matrix with one more node for each origin, and those nodes."""
        old = self.matrix
        size = self.size + len(origins)
        is_open = np.isfinite(origins.leave.T)
        parts = (
            np.concatenate([old.data, origins.leave.T[is_open]]),
            np.concatenate([old.indices, origins.junctions.T[is_open]], dtype=np.int32),
            np.concatenate([old.indptr, old.nnz + np.cumsum(is_open.sum(axis=1))], dtype=np.int32),
        )
        return csr_matrix(parts, (size, size)), np.arange(old.shape[0], size)

    def search(self, origins: RoadLocations, limit: float = np.inf) -> Floats:
        """The least cost from any of the origins to each junction, or infinity past the limit."""
        matrix, nodes = self.with_origins(origins)
        return dijkstra(matrix, indices=nodes, min_only=True, limit=limit)[: nodes[0]]

    def search_near(self, junctions: Indices, leads: Floats, limit: float) -> Floats:
        """The least cost to each junction within the limit, from one place.

        That place leads to its two `junctions` at the costs `leads`. The matrix is reused, since a
        short search takes less time than copying it would.
        """
        matrix = self._with_spare
        is_open = np.isfinite(leads)
        matrix.indices[-2:] = np.where(is_open, junctions, self.size)
        matrix.data[-2:] = np.where(is_open, leads, 0)
        return dijkstra(matrix, indices=self.size, min_only=True, limit=limit)[:-1]

    @cached_property
    def _with_spare(self) -> csr_matrix:
        """The matrix with one more node, whose two arcs are set anew for each search."""
        old = self.matrix
        indices = np.r_[old.indices, 0, 0].astype(np.int32)
        indptr = np.r_[old.indptr, old.nnz + 2].astype(np.int32)
        return csr_matrix((np.r_[old.data, 1, 1], indices, indptr), (self.size + 1, self.size + 1))

    @cached_property
    def shortcuts(self) -> Shortcuts:
        return Shortcuts.of(self.matrix)

    def costs(
        self,
        origin: RoadLocations,
        targets: RoadLocations,
        to_junctions: Floats | None = None,
        chosen: Indices | slice = slice(None),
    ) -> Floats:
        """The costs from one place to the chosen targets.

        `to_junctions` is the search from that place, if it is made already.
        """
        if to_junctions is None:
            to_junctions = self.shortcuts.search(origin.junctions[:, 0], origin.leave[:, 0])
        costs = targets.through_junctions(to_junctions, chosen)
        near = np.flatnonzero(targets.street[chosen] == origin.street[0])
        others = near if isinstance(chosen, slice) else chosen[near]
        costs[near] = np.minimum(costs[near], direct(origin, 0, targets, others))
        return costs

    def nearest(self, origins: RoadLocations, targets: RoadLocations) -> tuple[Floats, Indices]:
        """For each target, the least cost from any of the origins, and from which."""
        matrix, nodes = self.with_origins(origins)
        reached, _, source = dijkstra(
            matrix, indices=nodes, min_only=True, return_predecessors=True
        )
        ways = reached[targets.junctions] + targets.enter
        costs = ways.min(axis=0)
        which = source[np.where(ways[0] <= ways[1], *targets.junctions)]
        which = which - nodes[0]

        # An origin on the target's own street may reach it without passing a junction.
        order = np.argsort(origins.street, kind="stable")
        first, stop = np.searchsorted(origins.street[order], [targets.street, targets.street + 1])
        target, rank = expand(stop - first)
        if len(target):
            origin = order[first[target] + rank]
            ways = direct(origins, origin, targets, target)
            best = least_per_run(target, ways)
            best = best[ways[best] < costs[target[best]]]
            costs[target[best]] = ways[best]
            which[target[best]] = origin[best]
        return costs, which


@dataclass(frozen=True)
class Streets:
    """The network's edges, chained into streets that are open the same ways all along.

    For each edge: its `street`, whether it `is_turned` against that, and forwards and back the cost
    of the street `before` it and its `own`, as (2, m). A closed way is NaN. For each street: the
    `junctions` at its ends and its `whole` costs, as (2, streets).
    """

    network: Network
    graph: Graph
    street: Indices
    is_turned: Mask
    before: Floats
    own: Floats
    junctions: Indices
    whole: Floats

    @classmethod
    def of(cls, network: Network) -> Streets:
        # Arc 2e runs along edge e, and arc 2e + 1 against it.
        tails = network.ends.ravel()
        costs = network.costs.ravel()
        costs = np.where(np.isfinite(costs), costs, np.nan)
        arcs = np.arange(len(tails))
        previous, is_junction = _chained(network)
        own = np.array([costs, costs[arcs ^ 1]])
        before = np.where(previous == arcs, 0 * own, own[:, previous])
        first = previous
        while (first != first[first]).any():  # each pass doubles the stretch that is summed
            before = before + before[:, first]
            first = first[first]

        is_turned = first[1::2] < first[::2]
        arcs = arcs[::2] + is_turned
        starts, street = np.unique(first[arcs], return_inverse=True)
        lasts = first[starts ^ 1] ^ 1
        number = np.cumsum(is_junction) - 1
        junctions = number[tails[np.stack([starts, lasts ^ 1])]]
        whole = before[:, lasts] + own[:, lasts]
        size = int(is_junction.sum())
        matrix = cheapest(junctions.ravel(), junctions[::-1].ravel(), whole.ravel(), size)
        graph = Graph(matrix, is_two_way=np.array_equal(*own))
        return cls(
            network, graph, street, is_turned, before[:, arcs], own[:, arcs], junctions, whole
        )

    def locate(self, edge: Indices, share: Floats, leg: Floats | float = 0.0) -> RoadLocations:
        """The locations a `share` of the way along these edges, each with a `leg` from the road.

        One that misses a node only by rounding is put on it, which matters on a one-way street.
        """
        node = np.round(share)
        is_on_node = np.abs(share - node) * self.network.lengths[edge] < _SAME_PLACE
        share = np.where(is_on_node, node, share)
        ahead = np.where(self.is_turned[edge], 1 - share, share)
        street = self.street[edge]
        done = self.before[:, edge] + ahead * self.own[:, edge]
        rest = np.maximum(self.whole[:, street] - done, 0)
        at_junction = np.array([np.fmax(*done), np.fmax(*rest)]) < _SAME_PLACE / 100
        enter, leave = (
            np.where(at_junction, 0, np.where(np.isnan(ways), np.inf, ways)) + leg
            for ways in ([done[0], rest[1]], [done[1], rest[0]])
        )
        ends = self.junctions.take(street, axis=1)
        along = done * [[1], [-1]]
        return RoadLocations(
            edge, share, street, leg + np.zeros(len(street)), ends, enter, leave, along
        )


def _chained(network: Network) -> tuple[Indices, Mask]:
    """The arc before each arc in its street, or the arc itself; and which nodes are junctions."""
    tails = network.ends.ravel()
    is_open = np.isfinite(network.costs).ravel()
    order = np.argsort(tails, kind="stable")
    degrees = np.bincount(tails)
    bends = np.flatnonzero(degrees == 2)
    one, other = order[np.cumsum(degrees)[bends] - np.array([[2], [1]])]
    is_junction = np.ones(len(degrees), dtype=bool)
    is_junction[bends] = (is_open[one] != is_open[other ^ 1]) | (is_open[other] != is_open[one ^ 1])
    # A ring with no junction on it is given one.
    piece = groups_of(network.ends[:, 0], network.ends[:, 1], len(degrees))
    first_nodes = np.unique(piece, return_index=True)[1]
    is_junction[first_nodes[np.bincount(piece, is_junction) == 0]] = True
    previous = np.arange(len(tails))
    passes = ~is_junction[bends]
    previous[one[passes]] = other[passes] ^ 1
    previous[other[passes]] = one[passes] ^ 1
    return previous, is_junction
