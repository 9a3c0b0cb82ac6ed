"""The trips from some sites, to the places at which they would be among the first to come."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import NONE, Floats, Indices, Mask
from ...messages import Progress
from ..roads.beside import AddedStationTrips
from ..roads.trips import RoadTrips


class Nearest(NamedTuple):
    """(depth, places): the nearest stations in their order, and their trips.

    Where there are fewer stations, the trip is infinite.
    """

    stations: Indices
    trips: Floats

    @classmethod
    def none(cls, depth: int, count: int) -> Nearest:
        return cls(np.zeros((depth, count), dtype=np.int64), np.full((depth, count), np.inf))

    def admit(self, station: int, trips: Floats) -> None:
        """Put one more station in its place among the nearest."""
        places = np.flatnonzero(trips < self.trips[-1])
        self.stations[-1, places] = station
        self.trips[-1, places] = trips[places]
        order = np.argsort(self.trips[:, places], axis=0, kind="stable")
        for each in self:
            each[:, places] = np.take_along_axis(each[:, places], order, axis=0)


class Entries(NamedTuple):
    """A site, a place and a value for each entry of a sparse table, in the order of the sites."""

    site: Indices
    place: Indices
    value: Floats

    def take(self, chosen: Indices | Mask) -> Entries:
        return Entries(self.site[chosen], self.place[chosen], self.value[chosen])

    def followed_by(self, other: Entries) -> Entries:
        site = np.r_[self.site, other.site]
        return Entries(site, np.r_[self.place, other.place], np.r_[self.value, other.value])


class SiteTable:
    """A sparse table of trips that grows as sites are added. `numbers` tell which sites it has.

    `nearest` are today's stations at each place. A site has an entry where it beats the last.
    """

    def __init__(
        self,
        sites: RoadTrips,
        today: RoadTrips | None,
        serving: Indices,
        depth: int,
        progress: Progress,
    ) -> None:
        """`sites` and `today` lead to the same places. Only the stations in `serving` count."""
        self.numbers = NONE
        self.nearest = Nearest.none(depth, len(sites.buildings.locations))
        at_junctions = Nearest.none(depth, sites.graph.size)
        for done, station in enumerate(serving.tolist() if today else []):
            progress(done / len(serving))
            own = (today or sites).take(np.array([station]))
            origin = own.sites.locations
            reached = own.graph.shortcuts.search(origin.junctions[:, 0], origin.leave[:, 0])
            at_junctions.admit(station, reached)
            if len(own.sites.off):
                self.nearest.admit(station, own.from_site(0))
            else:
                self.nearest.admit(
                    station, own.graph.costs(origin, own.buildings.locations, reached)
                )
        self._sites = sites
        self._beside = AddedStationTrips(sites, self.nearest.trips[-1], at_junctions.trips[-1])
        self._rows: list[tuple[Indices, Floats]] = []

    def __len__(self) -> int:
        return len(self.numbers)

    def add(self, numbers: Indices, progress: Progress) -> None:
        """Add those of the sites that the table does not have yet."""
        new = np.setdiff1d(numbers, self.numbers)
        for done, number in enumerate(new.tolist()):
            progress(done / len(new))
            places, trips = self._beside.wins(number)
            self._rows.append((places.astype(np.int32), trips))
        self.numbers = np.r_[self.numbers, new]

    def entries(self, first: int = 0) -> Entries:
        """The trips of the sites from the `first` on."""
        places, trips = zip((NONE, np.zeros(0)), *self._rows[first:])
        site = np.arange(first - 1, len(self)).repeat([*map(len, places)])
        return Entries(site, np.concatenate(places), np.concatenate(trips))

    def take(self, sites: Indices) -> RoadTrips:
        """The trips from some of the table's sites."""
        return self._sites.take(self.numbers[sites])
