"""Filling the table with sites, where the user gave no candidates.

It starts with sites spread over the town. By road, the vertices that price best join it, in the
course of the proof for all of them. Elsewhere rough plans show where stations belong. Each of their
stations then moves to the best places for its own buildings, and those join the table.
"""

from __future__ import annotations

import numpy as np

from ....arrays import Floats, Indices
from ...front import TIE
from .. import tuning
from ..center.center import Center
from ..median import Median, within
from ..programs.clock import RunClock
from ..sweep import gaps_down_to, lowest_limit, share_above, unproved
from ..table.table import FarthestBuildings
from .anywhere import VertexProof
from .locations import Locations, OnRoads
from .pool import Pool


def add_sites_for_front(
    pool: Pool, locations: Locations, median: Median, gap: float, named: float | None
) -> float:
    """Add sites for the front. Returns a worst that no plan of any sites is under."""
    clock = median.highs.clock
    anywhere = None
    if median.quota.size == 1 and not pool.problem.today and pool.problem.counted.all():
        added = pool.add(sites := locations.for_one(lambda done: clock.advance(done / 2)))
        pool.is_whole = isinstance(locations, OnRoads) and len(added) == len(sites)
        for site in added:
            median.consider(site[None])
        return 0.0
    with clock.step(tuning.TIME_FOR_MEDIAN_SITES):
        relax_roughly(median, np.inf)
        if anywhere := _vertex_proof(pool, median):
            gap *= 1 if anywhere.is_quick else 2
            anywhere.prove(np.inf, gap / 2)
    center = _center_anywhere(pool, locations, median)
    clock.advance(0.2)
    with clock.step(tuning.TIME_FOR_FRONT_SITES):
        if anywhere:
            if named is not None and named >= median.plans[-1].worst:
                anywhere.prove(named, gap)
            _prove_along_front(anywhere, median, gap, center.floor)
        else:
            _relocate_along_front(pool, locations, median)
    return center.floor if isinstance(locations, OnRoads) else 0.0


def _prove_along_front(anywhere: VertexProof, median: Median, gap: float, floor: float) -> None:
    """Sweep the front for ever smaller gaps. No plan of any vertices has a worst under `floor`."""
    least = median.plans[-1].worst
    gaps = gaps_down_to(median, gap)
    if median.aggregate:
        # A gap that the center end does not allow would only take time. The roughest are swept all
        # the same, as they bring the sites for the middle of the front.
        allowed = [each for each in gaps if floor * (1 + each) >= least - TIE]
        gaps = gaps[: max(len(allowed), tuning.SITE_SWEEPS)]
    for each in gaps:
        last = least
        if floor * (1 + each) >= least:
            last = min(lowest_limit(median, each, floor), least)
        for limit in unproved(median, lambda: median.anywhere, np.inf, last, each):
            anywhere.prove(limit, each)
            median.highs.clock.advance(0.2 + 0.4 * share_above(median, limit) * (each == gap))
    anywhere.prove(least, gaps[-1])


def _vertex_proof(pool: Pool, median: Median) -> VertexProof | None:
    """The proof for all road vertices, or None without roads or the memory for its searches."""
    locations = pool.problem.locations
    if (
        isinstance(locations, OnRoads)
        and (found := VertexProof(pool, locations, median)).is_possible
    ):
        return found
    return None


def relax_roughly(median: Median, limit: float) -> None:
    """Find a plan that is good enough to show where stations belong."""
    median.relax(limit, within(tuning.ROUGH_GAP), tuning.ROUGH_GAP)


def _relocate_along_front(pool: Pool, locations: Locations, median: Median) -> None:
    """Add better sites for the stations of a few plans between the two ends, round by round."""
    for done in range(tuning.RELOCATION_ROUNDS):
        median.highs.clock.advance(0.2 + 0.3 * done / tuning.RELOCATION_ROUNDS)
        before = len(pool.table)
        limits = np.linspace(median.plans[0].worst, median.plans[-1].worst, tuning.RELOCATED_PLANS)
        for limit in limits[:-1] if done else ():
            relax_roughly(median, limit)
        for plan in {id(plan): plan for plan in map(median.best, limits)}.values():
            add_relocations(pool, locations, plan.sites, median.highs.clock)
        if len(pool.table) == before:
            break


def add_relocations(pool: Pool, locations: Locations, plan: Indices, clock: RunClock) -> None:
    """Add the best places for each new station of the plan."""
    table = pool.table
    tiles = pool.table.tiles
    limit = pool.table.plan(plan).worst
    trips = table.trips(plan)
    for site in plan[plan >= pool.first_new]:
        clock.check()
        is_own = (table.trips(site[None]) <= trips + TIE) & (trips < table.ceiling)
        # The exempt count for the least mean, but not for the least worst.
        has_exempt = (is_own & ~tiles.counted).any()
        for mask in [is_own, is_own & tiles.counted] if has_exempt else [is_own]:
            if mask.any():
                pool.add(locations.better(pool.point(site), np.sort(tiles.order[mask]), limit))


def _center_anywhere(pool: Pool, locations: Locations, median: Median) -> Center:
    """The least worst over all locations. Its sites join the table.

    A grid is only a sample of the plane, so there a proof would be of no use.
    """
    quota = median.quota
    old = pool.old
    anywhere = locations.anywhere
    counted = np.flatnonzero(pool.problem.counted)

    def far_from(plan: Indices) -> FarthestBuildings:
        trips = pool.served.copy()
        owners = np.full(len(pool.served), -1)
        for places, first, stop in [(old, 0, quota.old), (anywhere, quota.old, np.inf)]:
            if places and len(sites := plan[(plan >= first) & (plan < stop)]):
                costs, nearest = places.take(sites - first).from_nearest()
                owners = np.where(costs < trips, sites[nearest], owners)
                np.minimum(trips, costs, out=trips)
        return FarthestBuildings(counted, trips[counted], owners[counted])

    def to_building(building: int) -> Floats:
        ways = [each.to_building(building) for each in (old, anywhere) if each]
        return np.minimum(np.concatenate(ways), pool.served[building])

    start = median.plans[-1].sites
    new = locations.nearest(pool.problem.take(pool.new(start)).points)
    start = np.r_[start[start < quota.old], quota.old + new]
    start = quota.completed(start, quota.old + len(anywhere.points))
    center = Center(far_from, to_building, quota, start, median.highs)
    with median.highs.clock.step(tuning.TIME_FOR_CENTER_SITES):
        if isinstance(locations, OnRoads):
            center.solve()
        else:
            center.search()
    is_new = center.sites >= quota.old
    sites = np.r_[center.sites[~is_new], pool.add(center.sites[is_new] - quota.old)]
    median.consider(quota.completed(sites, len(pool.table)))
    return center
