"""The fastest route of each run from its own station, as the seconds on each class of road."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ...arrays import Floats, Indices, Mask, run_starts
from ...messages import Progress
from ..roads.network import Network
from ..roads.streets import Spots
from ..roads.trips import RoadTrips


def from_own(trips: RoadTrips, home: Indices) -> Floats:
    """The trip to each building from its site in `home`, as every other tool measures it."""
    costs = np.zeros(len(home))
    for site, runs in _groups(home):
        costs[runs] = trips.take(np.array([site])).to_only(runs).from_nearest()[0]
    return costs


@dataclass(frozen=True)
class Ways:
    """Each run goes from its `origin`, one of `starts`, to its place in `ends`. `classes` numbers
    the class of each edge, up to `count`. `bare` is the driving at the network's own speeds.
    """

    network: Network
    classes: Indices
    count: int
    starts: Spots
    origin: Indices
    ends: Spots
    bare: Floats

    @classmethod
    def of(cls, network: Network, classes: Indices, trips: RoadTrips, home: Indices) -> Ways:
        """`trips` hold no start-up. Outside the main network a real route counts, if any."""
        sites = trips.sites
        places = trips.buildings
        origin = home.copy()
        end = np.arange(len(home))
        for rank, site in enumerate(sites.off):
            own = np.flatnonzero(home[places.off] == site)
            if len(own):
                costs = trips.graph.nearest(sites.own.one(rank), places.own.take(own))[0]
                own = own[np.isfinite(costs)]
                origin[places.off[own]] = len(sites.spots) + rank
                end[places.off[own]] = len(home) + own
        starts = sites.spots.followed_by(sites.own)
        ends = places.spots.followed_by(places.own).take(end)
        bare = np.maximum(from_own(trips, home) - starts.leg[origin] - ends.leg, 0)
        return cls(network, classes, int(classes.max()) + 1, starts, origin, ends, bare)

    def take(self, runs: Indices | Mask) -> Ways:
        return replace(
            self, origin=self.origin[runs], ends=self.ends.take(runs), bare=self.bare[runs]
        )

    @property
    def legs(self) -> Floats:
        return self.starts.leg[self.origin] + self.ends.leg

    @property
    def longer_legs(self) -> Floats:
        return np.maximum(self.starts.leg[self.origin], self.ends.leg)

    def driven(self, factors: Floats, progress: Progress) -> Floats:
        """(runs, classes): the seconds at the network's own speeds, along the routes that are
        fastest when each class takes `factors` times as long.
        """
        if self.count == 1:
            return self.bare[:, None]
        costs = self.network.costs * factors[self.classes, None]
        matrix = self._matrix(costs)
        size = len(self.network.nodes)
        driven = np.zeros((len(self.origin), self.count))
        keys = self.network.ends @ [size, 1]
        for start, runs in _groups(self.origin):
            progress(start / len(self.starts))
            limit = (self.bare[runs].max() + 1) * factors.max()
            reached, before = dijkstra(
                matrix, indices=size + start, return_predecessors=True, limit=limit
            )
            edge = self.ends.edge[runs]
            share = self.ends.share[runs]
            doors = self.network.ends[edge].T
            lasts = np.array([_part(share, costs[edge, 0]), _part(1 - share, costs[edge, 1])])
            is_second = np.argmin(reached[doors] + lasts, axis=0) == 1
            door, last = (np.where(is_second, each[1], each[0]) for each in (doors, lasts))

            first = self.starts.edge[start]
            ahead = share - self.starts.share[start]
            along = _part(np.abs(ahead), costs[first, (ahead < 0).astype(int)])
            is_direct = (edge == first) & (along <= reached[door] + last)
            driven[runs, self.classes[edge]] = np.where(is_direct, along, last)

            nodes, which = np.unique(door[~is_direct], return_inverse=True)
            route, head = _walked_back(before, nodes)
            tail = before[head].astype(np.int64)
            passed = keys.searchsorted(np.minimum(tail, head) * size + np.maximum(tail, head))
            cells = route * self.count + self.classes[np.where(tail < size, passed, first)]
            seconds = np.bincount(cells, reached[head] - reached[tail], len(nodes) * self.count)
            driven[runs[~is_direct]] += seconds.reshape(-1, self.count)[which]
        return driven / factors

    def _matrix(self, costs: Floats) -> csr_matrix:
        """The network's nodes, and then one for each start."""
        ends = self.network.ends
        edge = self.starts.edge
        share = self.starts.share
        size = len(self.network.nodes) + len(edge)
        leads = np.column_stack([_part(share, costs[edge, 1]), _part(1 - share, costs[edge, 0])])
        tails = np.r_[ends.ravel(), np.arange(size - len(edge), size).repeat(2)].astype(np.int32)
        heads = np.r_[ends[:, ::-1].ravel(), ends[edge].ravel()].astype(np.int32)
        seconds = np.r_[costs.ravel(), leads.ravel()]
        is_open = np.isfinite(seconds)
        return csr_matrix((seconds[is_open], (tails[is_open], heads[is_open])), (size, size))


def _part(share: Floats, cost: Floats) -> Floats:
    """Nothing of a closed way costs nothing."""
    return share * np.where(share == 0, 0, cost)


def _groups(keys: Indices) -> Iterator[tuple[int, Indices]]:
    order = np.argsort(keys, kind="stable")
    for group in np.split(order, run_starts(keys[order]))[1:]:
        yield int(keys[group[0]]), group


def _walked_back(before: Indices, nodes: Indices) -> tuple[Indices, Indices]:
    """Every node on the routes to these, but their root; and first, whose route that is."""
    route = np.arange(len(nodes))
    routes = [route[:0]]
    heads = [nodes[:0]]
    while len(nodes):
        goes_on = before[nodes] >= 0
        route = route[goes_on]
        nodes = nodes[goes_on]
        routes.append(route)
        heads.append(nodes)
        nodes = before[nodes]
    return np.concatenate(routes), np.concatenate(heads)
