"""The fastest route of each run from its own station, as the seconds on each class of road."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_matrix

from ...arrays import Floats, Indices, Mask, offsets_of
from ...messages import Progress
from ..roads.network import Network
from ..roads.pairs import off_network_routes, paired_costs
from ..roads.searches import SearchTree, bounded_searches
from ..roads.streets import RoadLocations
from ..roads.trips import RoadTrips

_MARGIN = 1.0  # seconds that a search goes beyond the longest known route, against rounding


def from_own(trips: RoadTrips, home: Indices) -> Floats:
    """The trip to each building from its site in `home`, as every other tool measures it."""
    if not len(home):
        return np.zeros(0)
    places = trips.buildings
    home = home % len(trips.points)  # -1 is the last site, as in any index
    costs = paired_costs(trips.graph, trips.sites.locations, trips.points, home, places.locations)
    both_off, real = off_network_routes(trips, home)
    costs[places.off[both_off]] = real
    return costs


@dataclass(frozen=True)
class RunRoutes:
    """The runs as pairs of places on the network, which can be routed at any speeds.

    Each run goes from its `origin`, one of `starts`, to its place in `ends`. `classes` numbers
    the class of each edge, up to `count`. `bare` is the driving at the network's own speeds.
    """

    network: Network
    classes: Indices
    count: int
    starts: RoadLocations
    origin: Indices
    ends: RoadLocations
    bare: Floats

    @classmethod
    def of(cls, network: Network, classes: Indices, trips: RoadTrips, home: Indices) -> RunRoutes:
        """Each run from its station in `home`. `trips` hold no start-up.

        Outside the main network a real route counts, if there is one.
        """
        sites = trips.sites
        places = trips.buildings
        both_off = off_network_routes(trips, home)[0]
        runs = places.off[both_off]
        origin = home.copy()
        origin[runs] = len(sites.locations) + sites.off.searchsorted(home[runs])
        end = np.arange(len(home))
        end[runs] = len(home) + both_off
        starts = sites.locations.followed_by(sites.own)
        ends = places.locations.followed_by(places.own).take(end)
        bare = np.maximum(from_own(trips, home) - starts.leg[origin] - ends.leg, 0)
        return cls(network, classes, int(classes.max()) + 1, starts, origin, ends, bare)

    def take(self, runs: Indices | Mask) -> RunRoutes:
        return replace(
            self, origin=self.origin[runs], ends=self.ends.take(runs), bare=self.bare[runs]
        )

    @property
    def legs(self) -> Floats:
        """Each run's seconds from the station to the road, and from the road to the call."""
        return self.starts.leg[self.origin] + self.ends.leg

    @property
    def longer_legs(self) -> Floats:
        """The longer of each run's two legs, in seconds."""
        return np.maximum(self.starts.leg[self.origin], self.ends.leg)

    def driven(self, factors: Floats, progress: Progress, known: Floats | None = None) -> Floats:
        """Each run's seconds on each class of road at the network's own speeds, as (runs, classes).

        The routes are those that are fastest when each class takes `factors` times as long.
        `known` is such a table for other routes. No search need go farther than they take.
        """
        if self.count == 1:
            return self.bare[:, None]
        costs = self.network.costs * factors[self.classes, None]
        longest = self.bare * factors.max() if known is None else known @ factors
        limits = np.full(len(self.starts), -1.0)
        np.maximum.at(limits, self.origin, longest + _MARGIN)
        points = self.network.at(self.starts.edge, self.starts.share)
        order = np.argsort(self.origin, kind="stable")
        offsets = offsets_of(np.bincount(self.origin, minlength=len(self.starts)))
        lower, higher = self.network.ends.T.astype(np.int64)
        keys = lower * len(self.network.nodes) + higher
        driven = np.zeros((len(self.origin), self.count))
        for done, search in enumerate(bounded_searches(self._matrix(costs), points, limits)):
            progress(done / len(self.starts))
            runs = order[offsets[search.origin] : offsets[search.origin + 1]]
            driven[runs] = self._along_tree(search, runs, costs, keys)
        return driven / factors

    def _along_tree(
        self, search: SearchTree, runs: Indices, costs: Floats, keys: Indices
    ) -> Floats:
        """The seconds on each class of the runs of one start, whose search this is.

        `keys` has a number for each edge's pair of nodes, in ascending order.
        """
        edge = self.ends.edge[runs]
        share = self.ends.share[runs]
        edge_ends, reached = search.find(self.network.ends[edge].T)
        last_parts = np.array([_part(share, costs[edge, 0]), _part(1 - share, costs[edge, 1])])
        quicker = np.argmin(reached + last_parts, axis=0), np.arange(len(runs))

        first_edge = self.starts.edge[search.origin]
        ahead = share - self.starts.share[search.origin]
        along = _part(np.abs(ahead), costs[first_edge, (ahead < 0).astype(int)])
        is_direct = (edge == first_edge) & (along <= (reached + last_parts)[quicker])
        driven = np.zeros((len(runs), self.count))
        driven[quicker[1], self.classes[edge]] = np.where(is_direct, along, last_parts[quicker])

        last_nodes = edge_ends[quicker][~is_direct]
        heads = _on_routes(search.previous, last_nodes)
        tails = search.previous[heads]
        size = len(self.network.nodes)
        lower, higher = np.sort(search.nodes[np.array([tails, heads])].astype(np.int64), axis=0)
        passed = np.where(higher < size, keys.searchsorted(lower * size + higher), first_edge)
        steps = np.zeros((len(heads) + 1, self.count))  # the last row is the root's
        steps[np.arange(len(heads)), self.classes[passed]] = (
            search.costs[heads] - search.costs[tails]
        )
        parents = np.where(higher < size, heads.searchsorted(tails), len(heads))
        totals = _summed_to_root(steps, np.r_[parents, len(heads)])
        driven[~is_direct] += totals[heads.searchsorted(last_nodes)]
        return driven

    def _matrix(self, costs: Floats) -> csr_matrix:
        """The graph at these costs: the network's nodes, and then one for each start."""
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
    """The cost of a share of an edge. A share of 0 is free even where the edge is closed."""
    return share * np.where(share == 0, 0, cost)


def _on_routes(previous: Indices, ends: Indices) -> Indices:
    """The nodes on a tree's routes to these ends, in ascending order and without the root."""
    is_seen = np.zeros(len(previous), dtype=bool)
    nodes = ends
    while len(nodes):
        nodes = nodes[~is_seen[nodes] & (previous[nodes] >= 0)]
        is_seen[nodes] = True
        nodes = previous[nodes]
    return np.flatnonzero(is_seen)


def _summed_to_root(steps: Floats, parents: Indices) -> Floats:
    """For each node of a tree, the sum of the `steps` from it to the root, which is the last."""
    while (parents != len(parents) - 1).any():  # each pass doubles the stretch that is summed
        steps = steps + steps.take(parents, axis=0)
        parents = parents[parents]
    return steps
