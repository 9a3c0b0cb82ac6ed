"""The trips by road from some sites to the buildings.

A place whose nearest road is cut off from the main network joins that network by a straight leg.
Between two places outside the main network there may be a real route too, and then that counts.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import NONE, Floats, Indices
from .pairs import paired_costs
from .streets import Graph, Spots


@dataclass(frozen=True)
class Access:
    """`spots` are linked to the main network. The places in `off`, in ascending order, have their
    nearest road outside it, at `own`.
    """

    spots: Spots
    off: Indices
    own: Spots

    @classmethod
    def on_main(cls, spots: Spots) -> Access:
        return cls(spots, NONE, spots.take(NONE))

    def take(self, places: Indices) -> Access:
        off = np.flatnonzero(np.isin(places, self.off))
        return Access(
            self.spots.take(places), off, self.own.take(self.off.searchsorted(places[off]))
        )

    def followed_by(self, other: Access) -> Access:
        off = np.r_[self.off, len(self.spots) + other.off]
        return Access(self.spots.followed_by(other.spots), off, self.own.followed_by(other.own))

    @property
    def legs(self) -> Floats:
        """From each place to its nearest road."""
        legs = self.spots.leg.copy()
        legs[self.off] = self.own.leg
        return legs

    def delayed(self, by: Floats | float) -> Access:
        delays = np.broadcast_to(by, len(self.spots))
        return Access(self.spots.delayed(delays), self.off, self.own.delayed(delays[self.off]))

    @property
    def reversed(self) -> Access:
        return Access(self.spots.reversed, self.off, self.own.reversed)


@dataclass(frozen=True)
class RoadTrips:
    points: Floats
    sites: Access
    buildings: Access
    graph: Graph

    def take(self, sites: Indices) -> RoadTrips:
        return replace(self, points=self.points[sites], sites=self.sites.take(sites))

    def to_only(self, buildings: Indices) -> RoadTrips:
        return replace(self, buildings=self.buildings.take(buildings))

    def from_site(self, site: int) -> Floats:
        return _costs(self.graph, self.sites, site, self.buildings)

    def to_building(self, building: int) -> Floats:
        return _costs(self.graph.reversed, self.buildings.reversed, building, self.sites.reversed)

    def from_nearest(self) -> tuple[Floats, Indices]:
        odd = self.sites.off if len(self.buildings.off) else NONE
        usual = np.delete(np.arange(len(self.points)), odd)
        costs: Floats = np.full(len(self.buildings.spots), np.inf)
        which = np.zeros(len(costs), dtype=np.int64)
        if len(usual):
            costs, nearest = self.graph.nearest(self.sites.spots.take(usual), self.buildings.spots)
            which = usual[nearest]
        for site in odd:
            own = self.from_site(site)
            which[own < costs] = site
            costs = np.minimum(costs, own)
        return costs, which

    def from_own(self, home: Indices) -> Floats:
        """The trip to each building from its site in `home`."""
        sites = self.sites
        places = self.buildings
        home = home % len(self.points)
        costs = paired_costs(self.graph, sites.spots, self.points, home, places.spots)
        both_off, real = self.off_network_routes(home)
        costs[places.off[both_off]] = real
        return costs

    def off_network_routes(self, home: Indices) -> tuple[Indices, Floats]:
        """Which of `buildings.off` have a real route from their site in `home`, and its cost.

        Only those count whose site is outside the main network too.
        """
        sites = self.sites
        home = home[self.buildings.off]
        both_off = np.flatnonzero(np.isin(home, sites.off))
        if not len(both_off):
            return NONE, np.zeros(0)
        origin = sites.off.searchsorted(home[both_off])
        targets = self.buildings.own.take(both_off)
        costs = paired_costs(self.graph, sites.own, self.points[sites.off], origin, targets)
        return both_off[np.isfinite(costs)], costs[np.isfinite(costs)]


def _costs(graph: Graph, origins: Access, origin: int, targets: Access) -> Floats:
    costs = graph.costs(origins.spots.one(origin), targets.spots)
    if len(targets.off) and origin in origins.off:
        own = origins.own.one(int(origins.off.searchsorted(origin)))
        real = graph.costs(own, targets.own)
        costs[targets.off] = np.where(np.isfinite(real), real, costs[targets.off])
    return costs
