"""The problem, and the sites that are in its table."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ....arrays import NONE, Floats, Indices, Mask
from ....messages import Progress, no_progress
from ...roads.beside import AddedStationTrips
from ...roads.trips import RoadTrips
from ...scatter import Spread
from ...trips import Trips
from ...weights import Weights
from .. import tuning
from ..table.sources import PlaneSource, RoadSource
from ..table.table import Cost, CostSource, TripTable
from ..table.tiles import Tiles
from .locations import Locations


@dataclass(frozen=True)
class SitingProblem:
    """A town and its stations. New ones go on the `candidates`, or else on any `locations`.

    Only the buildings that are `counted` enter the worst. `turnouts` are those of `today`'s
    stations, and last that of a new one. A table has `room` for so many sites.
    """

    homes: Floats
    weights: Weights
    counted: Mask
    standards: Floats
    spread: Spread
    today: Trips | None
    turnouts: Floats
    candidates: Trips | None
    locations: Locations | None
    room: int

    @property
    def everywhere(self) -> Any:
        """The trips from all candidates, or from all the sites that `locations` starts with."""
        return self.locations.anywhere if self.locations else self.candidates

    def take(self, sites: Indices) -> Trips:
        return (self.locations or self.everywhere).take(sites)


class Pool:
    """The sites that plans are made of, and their `table`.

    The table starts with the `old` stations, which may close. Its other sites are new, and have
    their `numbers` among the problem's. It `is_whole` if no site outside it could do better.
    """

    def __init__(self, problem: SitingProblem, may_close: Mask, add: int) -> None:
        """For plans with up to `add` new sites."""
        self.problem = problem
        self.numbers = NONE
        self.is_whole = False
        self.first_new = old = int(may_close.sum())
        tiles = Tiles.of(problem.homes, problem.weights.values, problem.counted, old + add, add)
        today = problem.today
        count = len(tiles.order)
        self.old = today.take(np.flatnonzero(may_close)) if today and may_close.any() else None
        self.served = np.full(count, np.inf)
        self._served_by = np.full(count, -1)
        like = problem.everywhere
        self._beside = None
        if today and len(staying := np.flatnonzero(~may_close)):
            stations = today.take(staying)
            self.served, nearest = stations.from_nearest()
            self._served_by = staying[nearest]
            if isinstance(stations, RoadTrips):
                self._beside = AddedStationTrips(
                    like, self.served, like.graph.search(stations.sites.locations)
                )
        self._turnouts = problem.turnouts[np.r_[may_close, True]]

        self._source = (
            RoadSource(like, tiles) if isinstance(like, RoadTrips) else PlaneSource(like, tiles)
        )
        self.table = TripTable(self._source, tiles, self.served[tiles.order])
        self._others = dict[Cost, TripTable]()
        for site in range(self.first_new):
            self._source.add(self.old, site)

    def start(self, stations: int, progress: Progress) -> None:
        """Add all candidates, or sites that are spread over the town."""
        problem = self.problem
        room = self.problem.room - len(self.table)
        count = len(problem.everywhere.points)
        sites = np.arange(count)
        if problem.locations:
            wanted = max(tuning.FIRST_SITES, tuning.FIRST_SITES_A_STATION * stations)
            sites = problem.locations.spread(min(wanted, room * 2 // 3))
            if len(sites) < stations:  # few sites are near the buildings
                sites = np.union1d(sites, np.arange(min(stations, count)))
        self.add(sites, progress)
        is_listed = not problem.locations or isinstance(self._source, RoadSource)
        self.is_whole = is_listed and len(self.numbers) == count

    def add(self, numbers: Indices, progress: Progress = no_progress) -> Indices:
        """Add these of the problem's sites, while there is room. Returns their table numbers."""
        new = np.setdiff1d(numbers, self.numbers)[: self.problem.room - len(self.table)]
        trips: Any = self.problem.take(new) if len(new) else None
        for site, number in enumerate(new.tolist()):
            progress(site / len(new))
            if (
                self._beside
                and isinstance(self._source, RoadSource)
                and site not in trips.sites.off
            ):
                # The search stops wherever the stations that stay are nearer.
                self._source.add(trips, site, self._beside.search(number).to_junctions)
            else:
                self._source.add(trips, site)
        self.numbers = np.r_[self.numbers, new]
        return self.first_new + np.flatnonzero(np.isin(self.numbers, numbers))

    def new(self, plan: Indices) -> Indices:
        """The problem's numbers for the plan's new sites."""
        return self.numbers[plan[plan >= self.first_new] - self.first_new]

    def point(self, site: int) -> Floats:
        return self.problem.take(self.new(np.array([site]))).points[0]

    def table_of(self, cost: Cost, is_kept: bool = True) -> TripTable:
        """A table of the same sites and buildings, with some other cost than the trip."""
        if cost in self._others:
            return self._others[cost]
        problem = self.problem
        tiles = self.table.tiles
        ceiling = cost(self.served, problem.standards, problem.turnouts[self._served_by])
        source = CostSource(
            self.table,
            cost,
            problem.standards[tiles.order],
            lambda sites: self._turnouts.take(sites, mode="clip"),
        )
        table = TripTable(source, tiles, ceiling[tiles.order])
        return self._others.setdefault(cost, table) if is_kept else table
