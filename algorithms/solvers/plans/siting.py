"""Filling the table with sites, where the user gave no candidates.

It starts with sites spread over the town. Rough plans on those show where stations belong. Each of
their stations then moves to the best places for its own buildings, and those join the table.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Indices
from ..front import TIE
from ..trips import Trips
from .center import Center
from .clock import Clock
from .ground import Ground, OnRoads
from .highs import Highs
from .median import Median
from .swaps import first_plan
from .sweep import within
from .table import Quota, Shelf, Table

_ROUNDS = 3


class Pool:
    """The table, and the place of each of its sites. The stations that may close come first.

    `served` is each building's trip from the stations that stay, which no trip in the table
    exceeds.
    """

    def __init__(self, shelf: Shelf, served: Floats, old: Trips | None, clock: Clock) -> None:
        self.shelf, self.served, self.old, self._clock = shelf, served, old, clock
        self.points = np.zeros((0, 2))
        self.asked: set[tuple[float, ...]] = set()
        self._sources: list[tuple[Trips, int]] = []
        self._numbers: dict[tuple[float, float], int] = {}
        if old:
            self.extend(old)

    @property
    def table(self) -> Table:
        return self.shelf.table

    def extend(self, trips: Trips) -> None:
        for site in range(len(trips.points)):
            self._clock.advance()
            self.shelf.extend([np.minimum(trips.from_site(site), self.served)])
            self._sources.append((trips, site))
        self.points = np.vstack([self.points, trips.points])

    def trips(self, site: int) -> Floats:
        """In full precision, and in the buildings' own order."""
        if self.table.costs.dtype == np.float64:
            trips = np.empty(len(self.served))
            trips[self.shelf.order] = self.table.costs[site]
            return trips
        source, number = self._sources[site]
        return source.from_site(number)

    def add(self, trips: Trips) -> Indices:
        """Those of the sites that are not here yet, while there is room. Returns their numbers."""
        places = [(x, y) for x, y in trips.points.tolist()]
        for site, place in enumerate(places):
            if place not in self._numbers and self.shelf.room:
                self._numbers[place] = self.shelf.count
                self.extend(trips.take(np.array([site])))
        return np.array(
            [self._numbers[each] for each in places if each in self._numbers], dtype=int
        )


def moved(pool: Pool, ground: Ground, quota: Quota, plan: Indices, clock: Clock) -> None:
    """Add the best places for each new station of the plan."""
    costs = pool.table.costs[plan]
    limit = float(costs.min(axis=0).max())
    is_won = costs.min(axis=0) < pool.served[pool.shelf.order].astype(costs.dtype)
    nearest = np.where(is_won, costs.argmin(axis=0), -1)
    for station in np.flatnonzero(plan >= quota.old):
        clock.check()
        own = np.sort(pool.shelf.order[nearest == station])
        asked = int(plan[station]), len(own), int(own.sum()), limit
        if len(own) and pool.shelf.room and asked not in pool.asked:
            pool.asked.add(asked)
            pool.add(ground.better(pool.points[plan[station]], own, limit))


def center_anywhere(
    pool: Pool, ground: Ground, quota: Quota, start: Indices, highs: Highs, share: float
) -> Center:
    """The least worst over all the ground. Its sites join the table, and take its numbers.

    A grid is only a sample of the plane, so there a proof would be of no use.
    """
    old, anywhere = pool.old, ground.anywhere

    def from_site(site: int) -> Floats:
        own = (
            old.from_site(site)
            if old and site < quota.old
            else anywhere.from_site(site - quota.old)
        )
        return np.minimum(own, pool.served)

    def to_building(building: int) -> Floats:
        ways = [each.to_building(building) for each in (old, anywhere) if each]
        return np.minimum(np.concatenate(ways), pool.served[building])

    start = np.where(start < quota.old, start, quota.old + ground.nearest(pool.points[start]))
    center = Center(
        from_site, to_building, quota, quota.completed(start, quota.old + len(anywhere.points))
    )
    with highs.clock.step(share):
        center.solve(highs, prove=isinstance(ground, OnRoads))
    is_new = center.sites >= quota.old
    added = pool.add(anywhere.take(center.sites[is_new] - quota.old))
    center.sites = quota.completed(np.r_[center.sites[~is_new], added], pool.shelf.count)
    return center


def rough_plans(
    table: Table, quota: Quota, highs: Highs, starts: list[Indices], count: int
) -> Median:
    """At `count` limits, from the median end to the least worst among the starts."""
    median = Median(table, quota, highs, starts)
    with highs.clock.step():
        median.relax(np.inf, within(0.002), 0.003)
        for limit in np.linspace(median.plans[-1].worst, median.plans[0].worst, count)[:-1][::-1]:
            median.relax(limit, within(0.005), 0.005)
    return median


def fill(pool: Pool, ground: Ground, quota: Quota, highs: Highs) -> tuple[list[Indices], Center]:
    """Add sites for the front. Returns good plans, and what is known of the least worst."""
    clock = highs.clock
    starts = [first_plan(pool.table, quota)]
    with clock.step(0.15):
        starts = [plan.sites for plan in rough_plans(pool.table, quota, highs, starts, 1).plans]
    center = center_anywhere(pool, ground, quota, starts[-1], highs, 0.35)
    starts.append(center.sites)
    with clock.step(0.35):
        for done in range(_ROUNDS):
            clock.advance(0.2 + 0.3 * done / _ROUNDS)
            before, plans = (
                pool.shelf.count,
                rough_plans(pool.table, quota, highs, starts, 4 if done else 1).plans,
            )
            starts = [plan.sites for plan in plans]
            levels = np.linspace(plans[0].worst, plans[-1].worst, 4)
            chosen = {
                next(i for i, p in enumerate(plans) if p.worst <= level + TIE) for level in levels
            }
            for row in sorted(chosen):
                moved(pool, ground, quota, plans[row].sites, clock)
            if pool.shelf.count == before:
                break
    return starts, center
