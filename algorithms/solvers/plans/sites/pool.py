"""The problem, and the sites that are in its table."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ....arrays import NONE, Floats, Indices, Mask
from ....messages import Progress, no_progress
from ...roads.trips import RoadTrips
from ...scatter import Spread
from ...trips import Trips
from ...weights import Weights
from ..table.sources import Doors, Plane
from ..table.table import Cost, Costed, Table
from ..table.tiles import Tiles
from .ground import Ground

_SPREAD = 500
_SPREAD_A_STATION = 30  # sites that a table starts with


@dataclass(frozen=True)
class Problem:
    """New stations go on the `candidates`, or else anywhere on the `ground`.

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
    ground: Ground | None
    room: int

    @property
    def everywhere(self) -> Any:
        """The trips from all candidates, or from all the sites that the ground starts with."""
        return self.ground.anywhere if self.ground else self.candidates

    def take(self, sites: Indices) -> Trips:
        return (self.ground or self.everywhere).take(sites)


class Pool:
    """The table starts with the `old` stations, which may close. Its other sites are new, and have
    their `numbers` among the problem's. It `is_whole` if no site outside it could do better.
    """

    def __init__(self, problem: Problem, may_close: Mask, add: int) -> None:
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
        if today and len(staying := np.flatnonzero(~may_close)):
            self.served, nearest = today.take(staying).from_nearest()
            self._served_by = staying[nearest]
        self._turnouts = problem.turnouts[np.r_[may_close, True]]

        like = problem.everywhere
        self._source = Doors(like, tiles) if isinstance(like, RoadTrips) else Plane(like, tiles)
        self.table = Table(self._source, tiles, self.served[tiles.order])
        self._others = dict[Cost, Table]()
        for site in range(self.first_new):
            self._source.add(self.old, site)

    def start(self, stations: int, progress: Progress) -> None:
        """Add all candidates, or sites that are spread over the ground."""
        problem = self.problem
        room = self.problem.room - len(self.table)
        count = len(problem.everywhere.points)
        sites = np.arange(count)
        if problem.ground:
            wanted = max(_SPREAD, _SPREAD_A_STATION * stations)
            sites = problem.ground.spread(min(wanted, room * 2 // 3))
            if len(sites) < stations:  # few sites are near the buildings
                sites = np.union1d(sites, np.arange(min(stations, count)))
        self.add(sites, progress)
        is_listed = not problem.ground or isinstance(self._source, Doors)
        self.is_whole = is_listed and len(self.numbers) == count

    def add(self, numbers: Indices, progress: Progress = no_progress) -> Indices:
        """Those that are not here yet join, while there is room. Returns where they all are."""
        new = np.setdiff1d(numbers, self.numbers)[: self.problem.room - len(self.table)]
        trips = self.problem.take(new) if len(new) else None
        for site in range(len(new)):
            progress(site / len(new))
            self._source.add(trips, site)
        self.numbers = np.r_[self.numbers, new]
        return self.first_new + np.flatnonzero(np.isin(self.numbers, numbers))

    def new(self, plan: Indices) -> Indices:
        """The problem's numbers for the plan's new sites."""
        return self.numbers[plan[plan >= self.first_new] - self.first_new]

    def point(self, site: int) -> Floats:
        return self.problem.take(self.new(np.array([site]))).points[0]

    def table_of(self, cost: Cost, is_kept: bool = True) -> Table:
        """The same sites and buildings, with some other cost than the trip."""
        if cost in self._others:
            return self._others[cost]
        problem = self.problem
        tiles = self.table.tiles
        ceiling = cost(self.served, problem.standards, problem.turnouts[self._served_by])
        source = Costed(
            self.table,
            cost,
            problem.standards[tiles.order],
            lambda sites: self._turnouts.take(sites, mode="clip"),
        )
        table = Table(source, tiles, ceiling[tiles.order])
        return self._others.setdefault(cost, table) if is_kept else table
