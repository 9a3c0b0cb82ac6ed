"""The trips by road from some sites to the buildings.

A place whose nearest road is cut off from the main network joins that network by a straight leg.
Between two places outside the main network there may be a real route too, and then that counts.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import NONE, Floats, Indices
from .streets import Graph, RoadLocations


@dataclass(frozen=True)
class Access:
    """How some places join the roads.

    Their `locations` are all linked to the main network. The places in `off`, in ascending order,
    have their nearest road outside that network, at `own`.
    """

    locations: RoadLocations
    off: Indices
    own: RoadLocations

    @classmethod
    def on_main(cls, locations: RoadLocations) -> Access:
        """For locations that are all on the main network."""
        return cls(locations, NONE, locations.take(NONE))

    def take(self, places: Indices) -> Access:
        off = np.flatnonzero(np.isin(places, self.off))
        return Access(
            self.locations.take(places), off, self.own.take(self.off.searchsorted(places[off]))
        )

    def followed_by(self, other: Access) -> Access:
        off = np.r_[self.off, len(self.locations) + other.off]
        return Access(
            self.locations.followed_by(other.locations), off, self.own.followed_by(other.own)
        )

    @property
    def legs(self) -> Floats:
        """The cost from each place to its nearest road."""
        legs = self.locations.leg.copy()
        legs[self.off] = self.own.leg
        return legs

    def delayed(self, by: Floats | float) -> Access:
        """With a delay, such as the turnout, added to each place's trips."""
        delays = np.broadcast_to(by, len(self.locations))
        return Access(self.locations.delayed(delays), self.off, self.own.delayed(delays[self.off]))

    @property
    def reversed(self) -> Access:
        return Access(self.locations.reversed, self.off, self.own.reversed)


@dataclass(frozen=True)
class RoadTrips:
    """The `Trips` by road from `sites`, which stand at `points`, to the `buildings`."""

    points: Floats
    sites: Access
    buildings: Access
    graph: Graph

    def take(self, sites: Indices) -> RoadTrips:
        return replace(self, points=self.points[sites], sites=self.sites.take(sites))

    def to_only(self, buildings: Indices) -> RoadTrips:
        """The same sites, with only these buildings."""
        return replace(self, buildings=self.buildings.take(buildings))

    def from_site(self, site: int) -> Floats:
        return _costs(self.graph, self.sites, site, self.buildings)

    def to_building(self, building: int) -> Floats:
        return _costs(self.graph.reversed, self.buildings.reversed, building, self.sites.reversed)

    def from_nearest(self) -> tuple[Floats, Indices]:
        """For each building, the cheapest trip, and the site that it is from.

        One search serves all sites, but for those that may have a route outside the main network.
        """
        off_network = self.sites.off if len(self.buildings.off) else NONE
        on_network = np.delete(np.arange(len(self.points)), off_network)
        costs: Floats = np.full(len(self.buildings.locations), np.inf)
        which = np.zeros(len(costs), dtype=np.int64)
        if len(on_network):
            costs, nearest = self.graph.nearest(
                self.sites.locations.take(on_network), self.buildings.locations
            )
            which = on_network[nearest]
        for site in off_network:
            own = self.from_site(site)
            which[own < costs] = site
            costs = np.minimum(costs, own)
        return costs, which


def _costs(graph: Graph, origins: Access, origin: int, targets: Access) -> Floats:
    """From one origin to each target, by a real route wherever there is one."""
    costs = graph.costs(origins.locations.one(origin), targets.locations)
    if len(targets.off) and origin in origins.off:
        own = origins.own.one(int(origins.off.searchsorted(origin)))
        real = graph.costs(own, targets.own)
        costs[targets.off] = np.where(np.isfinite(real), real, costs[targets.off])
    return costs
