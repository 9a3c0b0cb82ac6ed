"""The trips from some sites to the buildings, whatever the metric."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ..arrays import Floats, Indices, manhattan, straight


class Trips(Protocol):
    """The costs between some sites, numbered as their `points`, and the buildings."""

    @property
    def points(self) -> Floats: ...

    def take(self, sites: Indices) -> Trips: ...

    def from_site(self, site: int) -> Floats:
        """The cost of the trip to each building."""

    def to_building(self, building: int) -> Floats:
        """The cost of the trip from each site."""

    def from_nearest(self) -> tuple[Floats, Indices]:
        """For each building, the cheapest trip, and the site that it is from."""


@dataclass(frozen=True)
class PlaneTrips:
    """The `Trips` in straight lines or in Manhattan distance."""

    points: Floats
    buildings: Floats
    is_manhattan: bool

    def take(self, sites: Indices) -> PlaneTrips:
        return replace(self, points=self.points[sites])

    def from_site(self, site: int) -> Floats:
        return (manhattan if self.is_manhattan else straight)(self.points[site], self.buildings)

    def to_building(self, building: int) -> Floats:
        return (manhattan if self.is_manhattan else straight)(self.buildings[building], self.points)

    def from_nearest(self) -> tuple[Floats, Indices]:
        from scipy.spatial import cKDTree  # the tools of one station run without scipy

        return cKDTree(self.points).query(self.buildings, p=1 if self.is_manhattan else 2)


def second_nearest(trips: Trips, nearest: Indices) -> tuple[Floats, Indices]:
    """The cheapest trip from another site than `nearest`, or infinity, and its site.

    Any other site's number differs from the nearest's in some bit. So it takes two searches for
    each bit, where one for each site would not do for a thousand hydrants.
    """
    sites = np.arange(len(trips.points))
    costs = np.full(len(nearest), np.inf)
    which = np.zeros(len(nearest), dtype=np.int64)
    for bit in range((len(sites) - 1).bit_length()):
        for side in (0, 1):
            half = sites[(sites >> bit) & 1 == side]
            found, site = trips.take(half).from_nearest()
            better = ((nearest >> bit) & 1 != side) & (found < costs)
            costs[better] = found[better]
            which[better] = half[site[better]]
    return costs, which
