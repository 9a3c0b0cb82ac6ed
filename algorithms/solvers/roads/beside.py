"""The trips from one more station, searched only as far as it does better than the others.

Let π be the cost from the existing stations. Adding π(tail) − π(head) to each street leaves no cost
negative, and makes a search reach a junction at its true cost less π. A plain limit then stops the
search wherever the new station has lost.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, Mask, offsets_of, run_starts, spans
from .streets import Graph, RoadLocations
from .trips import RoadTrips


class ByStreet:
    """Locations in the `order` of their streets, to look up those around some junctions.

    A part of town is then close together in memory, too.
    """

    def __init__(self, locations: RoadLocations, junctions: int) -> None:
        self.order = np.argsort(locations.street, kind="stable")
        self.locations = locations.take(self.order)
        first = run_starts(self.locations.street)
        self._streets = self.locations.street[first]
        self._offsets = np.append(first, len(locations))
        ends = self.locations.junctions[:, first].ravel()
        self._meeting = np.argsort(ends) % len(first)
        self._at_junction = offsets_of(np.bincount(ends, minlength=junctions))

    def around(self, junctions: Mask, street: int) -> Indices:
        """The locations on one street, and on the streets that meet these junctions."""
        chosen = np.flatnonzero(junctions)
        is_near = self._streets == street
        meeting = spans(self._at_junction[chosen], self._at_junction[chosen + 1])
        is_near[self._meeting[meeting]] = True
        near = np.flatnonzero(is_near)
        return spans(self._offsets[near], self._offsets[near + 1])


class NearTrips(NamedTuple):
    """A site's `costs` to the `buildings` near it, beside those at which they are `served` now.

    `to_junctions` is the search that gave them.
    """

    buildings: Indices
    costs: Floats
    served: Floats
    to_junctions: Floats


class AddedStationTrips:
    """The trips from any one of some sites, when it is added to the existing stations.

    `served` is each building's cost from the stations, and `known` each junction's. Those may be
    the costs from the second or third nearest station too, since they also never rise along a
    street by more than it costs.
    """

    @classmethod
    def of(cls, trips: RoadTrips, stations: RoadTrips) -> AddedStationTrips:
        """For sites that compete with the nearest of the stations."""
        return cls(trips, stations.from_nearest()[0], trips.graph.search(stations.sites.locations))

    def __init__(self, trips: RoadTrips, served: Floats, known: Floats) -> None:
        self.trips = trips
        self.served = served
        self._buildings = ByStreet(trips.buildings.locations, trips.graph.size)
        self._served = self.served[self._buildings.order]
        self._from_stations = known
        self._potential = np.where(np.isfinite(known), known, 0)
        matrix = trips.graph.matrix.copy()
        tails = self._potential.repeat(np.diff(matrix.indptr))
        matrix.data = np.maximum(matrix.data + tails - self._potential[matrix.indices], 0)
        self._graph = Graph(matrix)
        # A real route outside the main network may cost more than the way through the junctions.
        through = trips.buildings.locations.through_junctions(known)
        is_known = np.isfinite(through)
        self._slack = (served[is_known] - through[is_known]).max(initial=0)

    def search(self, site: int, margin: float = 0.0) -> NearTrips:
        """The site's trips to at least the buildings where it wins, or loses by under `margin`."""
        origin = self.trips.sites.locations.one(site)
        ends = origin.junctions[:, 0]
        lead = self._potential[ends].max()
        leads = origin.leave[:, 0] + (lead - self._potential[ends])
        reached = self._graph.search_near(ends, leads, lead + margin + self._slack)
        buildings = self._buildings.around(np.isfinite(reached), origin.street[0])
        reached += self._potential
        reached -= lead
        costs = self.trips.graph.costs(origin, self._buildings.locations, reached, buildings)
        return NearTrips(
            self._buildings.order.take(buildings), costs, self._served.take(buildings), reached
        )

    def costs(self, near: NearTrips) -> Floats:
        """Each building's cost from the searched site or the stations, whichever is less."""
        costs = self.served.copy()
        costs[near.buildings] = np.minimum(near.costs, near.served)
        return costs

    def from_site(self, site: int) -> Floats:
        """Each building's cost with the site and the stations."""
        if not self._may_stop_early(site):
            return np.minimum(self.trips.from_site(site), self.served)
        return self.costs(self.search(site))

    def wins(self, site: int) -> tuple[Indices, Floats]:
        """The buildings that the site reaches sooner than the stations do, and its trips there."""
        if self._may_stop_early(site):
            buildings, costs, served, _ = self.search(site)
        else:
            costs = self.trips.from_site(site)
            buildings = np.arange(len(costs))
            served = self.served
        return buildings[costs < served], costs[costs < served]

    def _may_stop_early(self, site: int) -> bool:
        """Whether the stations reach the site's street, as the bounded search needs."""
        sites = self.trips.sites
        ends = sites.locations.junctions[:, site]
        return site not in sites.off and bool(np.isfinite(self._from_stations[ends]).all())
