"""The stations in the order of their trips to each place, which is the order they are asked in."""

from __future__ import annotations

from dataclasses import replace
from typing import Protocol, Union, cast

import numpy as np

from ...arrays import Floats, Indices, Mask
from ...messages import Progress, no_progress
from ..trips import PlaneTrips, Trips

MOST_CELLS = 20_000_000
"""The most trips that one ranking holds, at 10 bytes each. A longer log is replayed in parts."""


class StationTrips(Protocol):
    """All that a replay asks of the trips from the stations, turnout included, to the places."""

    @property
    def points(self) -> Floats:
        """A row for each station. Only their number is used."""

    def from_site(self, site: int, /) -> Floats:
        """The cost of the trip from one station to each place."""

    def to_only(self, places: Indices, /) -> StationTrips:
        """The same trips to these places alone, which are distinct and in ascending order."""


class Ranking:
    """A table of trips, with a row of `costs` for each station and a column for each place.

    Of two stations with equal trips the earlier ranks first. Most runs are made from the `nearest`
    station, so a place's other stations are sorted only when they are first asked for. One ranking
    serves any number of replays, whatever their runs and engines. It never writes to `costs`.
    """

    def __init__(self, costs: Floats) -> None:
        self.costs = costs
        self.nearest = _first_least(costs)
        self._orders = np.empty(costs.shape[::-1], dtype=np.int16)
        self._flat_orders = self._orders.ravel().data
        self._is_sorted = bytearray(costs.shape[1])

    @classmethod
    def of(
        cls, trips: StationTrips | Trips, places: Indices, progress: Progress = no_progress
    ) -> Ranking:
        """The ranking whose columns are these places, by one search from each station."""
        if isinstance(trips, PlaneTrips):
            trips = replace(trips, buildings=np.asfortranarray(trips.buildings[places]))
        else:
            trips = cast(StationTrips, trips).to_only(places)  # as trips by road are
        count = len(trips.points)
        costs = np.empty((count, len(places)))
        for station in range(count):
            progress(station / count)
            costs[station] = trips.from_site(station)
        return cls(costs)

    def stations_for(self, place: int) -> memoryview:
        """All the stations, nearest first, as plain numbers for a loop in Python."""
        if not self._is_sorted[place]:
            self._orders[place] = self.costs[:, place].argsort(kind="stable")
            self._is_sorted[place] = True
        count = len(self.costs)
        return self._flat_orders[place * count : (place + 1) * count]

    def nearest_among(self, is_chosen: Mask) -> Indices:
        """For each place, the nearest of the chosen stations."""
        nearest = self.nearest.copy()
        others = np.flatnonzero(~is_chosen[nearest])
        chosen = np.flatnonzero(is_chosen)
        nearest[others] = chosen[_first_least(self.costs[np.ix_(chosen, others)])]
        return nearest


AnyTrips = Union[StationTrips, Trips, Ranking]
"""What a replay takes: trips that are yet to be searched, or their ranking."""


def _first_least(costs: Floats) -> Indices:
    """The first row that holds each column's least value. `argmin` would copy the whole table."""
    least = costs.min(axis=0)
    rows = np.zeros(len(least), dtype=np.int64)
    for row in reversed(range(len(costs))):
        rows[costs[row] == least] = row
    return rows


def ranked_if_small(
    trips: AnyTrips, place_count: int, progress: Progress = no_progress
) -> AnyTrips:
    """The ranking of all the places, for several replays to share; if too large, the trips."""
    if isinstance(trips, Ranking) or len(trips.points) * place_count > MOST_CELLS:
        return trips
    return Ranking.of(trips, np.arange(place_count), progress)


def rank_places(trips: AnyTrips, places: Indices, progress: Progress) -> tuple[Ranking, Indices]:
    """A ranking that has these places, which may repeat, and the column of each in it."""
    if isinstance(trips, Ranking):
        return trips, places
    distinct, columns = np.unique(places, return_inverse=True)
    return Ranking.of(trips, distinct, progress), columns
