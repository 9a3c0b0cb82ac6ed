"""Filling the table with sites, where the user gave no candidates.

It starts with sites spread over the town. By road, the vertices that price best join it, in the
course of the proof for all of them. Elsewhere rough plans show where stations belong. Each of their
stations then moves to the best places for its own buildings, and those join the table.
"""

from __future__ import annotations

import numpy as np

from ....arrays import Floats, Indices
from ...front import TIE
from ..center import Center
from ..median import Median, within
from ..programs.clock import Clock
from ..sweep import gaps_down_to, swept, unproved
from ..table.table import Far
from .anywhere import Anywhere
from .ground import Ground, OnRoads
from .pool import Pool

_ROUNDS = 3
_LEVELS = 4  # of moves, and how many plans along the front are moved in each
_ROUGH = 0.005  # the gap to which a plan is solved that only shows where stations belong
_MEDIAN_END = 0.25
_CENTER_END = 0.18
_BETWEEN = 0.5  # shares of the time that is left


def fill(pool: Pool, ground: Ground, median: Median, gap: float, named: float | None) -> float:
    """Add sites for the front. Returns a worst that no plan of any sites is under."""
    clock = median.highs.clock
    anywhere = None
    if median.quota.size == 1 and not pool.problem.today and pool.problem.counted.all():
        added = pool.add(sites := ground.for_one(lambda done: clock.advance(done / 2)))
        pool.is_whole = isinstance(ground, OnRoads) and len(added) == len(sites)
        for site in added:
            median.consider(site[None])
        return 0.0
    with clock.step(_MEDIAN_END):
        relax_roughly(median, np.inf)
        if anywhere := proof_anywhere(pool, median):
            gap *= 1 if anywhere.is_quick else 2
            anywhere.mend(np.inf, gap / 2)
    center = center_anywhere(pool, ground, median)
    clock.advance(0.2)
    with clock.step(_BETWEEN):
        least = median.plans[-1].worst
        if anywhere:
            if named is not None and named >= least:
                anywhere.mend(named, gap)
            for each in gaps_down_to(median, gap):
                for limit in unproved(median, lambda: median.anywhere, np.inf, least, each):
                    anywhere.mend(limit, each)
                    clock.advance(0.2 + 0.4 * swept(median, limit) * (each == gap))
            anywhere.mend(least, gap)
        else:
            _move_along(pool, ground, median)
    return center.floor if isinstance(ground, OnRoads) else 0.0


def proof_anywhere(pool: Pool, median: Median) -> Anywhere | None:
    """By road, unless the searches would not fit into memory."""
    ground = pool.problem.ground
    if isinstance(ground, OnRoads) and (found := Anywhere(pool, ground, median)).is_possible:
        return found
    return None


def relax_roughly(median: Median, limit: float) -> None:
    median.relax(limit, within(_ROUGH), _ROUGH)


def _move_along(pool: Pool, ground: Ground, median: Median) -> None:
    for done in range(_ROUNDS):
        median.highs.clock.advance(0.2 + 0.3 * done / _ROUNDS)
        before = len(pool.table)
        limits = np.linspace(median.plans[0].worst, median.plans[-1].worst, _LEVELS)
        for limit in limits[:-1] if done else ():
            relax_roughly(median, limit)
        for plan in {id(plan): plan for plan in map(median.best, limits)}.values():
            moved(pool, ground, plan.sites, median.highs.clock)
        if len(pool.table) == before:
            break


def moved(pool: Pool, ground: Ground, plan: Indices, clock: Clock) -> None:
    """Add the best places for each new station of the plan."""
    table = pool.table
    tiles = pool.table.tiles
    limit = pool.table.plan(plan).worst
    trips = table.trips(plan)
    for site in plan[plan >= pool.first_new]:
        clock.check()
        is_own = (table.trips(site[None]) <= trips + TIE) & (trips < table.ceiling)
        # The exempt count for the least mean, but not for the least worst.
        for mask in [is_own, is_own & tiles.counted][: 1 + (is_own > tiles.counted).any()]:
            if mask.any():
                pool.add(ground.better(pool.point(site), np.sort(tiles.order[mask]), limit))


def center_anywhere(pool: Pool, ground: Ground, median: Median) -> Center:
    """The least worst over all the ground. Its sites join the table.

    A grid is only a sample of the plane, so there a proof would be of no use.
    """
    quota = median.quota
    old = pool.old
    anywhere = ground.anywhere
    counted = np.flatnonzero(pool.problem.counted)

    def far_from(plan: Indices) -> Far:
        trips = pool.served.copy()
        owners = np.full(len(pool.served), -1)
        for places, first, stop in [(old, 0, quota.old), (anywhere, quota.old, np.inf)]:
            if places and len(sites := plan[(plan >= first) & (plan < stop)]):
                costs, nearest = places.take(sites - first).from_nearest()
                owners = np.where(costs < trips, sites[nearest], owners)
                np.minimum(trips, costs, out=trips)
        return Far(counted, trips[counted], owners[counted])

    def to_building(building: int) -> Floats:
        ways = [each.to_building(building) for each in (old, anywhere) if each]
        return np.minimum(np.concatenate(ways), pool.served[building])

    start = median.plans[-1].sites
    new = ground.nearest(pool.problem.take(pool.new(start)).points)
    start = np.r_[start[start < quota.old], quota.old + new]
    start = quota.completed(start, quota.old + len(anywhere.points))
    center = Center(far_from, to_building, quota, start, median.highs)
    with median.highs.clock.step(_CENTER_END):
        center.solve() if isinstance(ground, OnRoads) else center.search()
    is_new = center.sites >= quota.old
    sites = np.r_[center.sites[~is_new], pool.add(center.sites[is_new] - quota.old)]
    median.consider(quota.completed(sites, len(pool.table)))
    return center
