"""The best shares, mean and worst for each number of new stations."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import NONE, Floats, Indices
from . import tuning
from .center.center import Center
from .cover import Cover, CoverSearch, MissedShare, least_mean_cover
from .median import Median
from .programs.clock import RunClock
from .programs.highs import Highs
from .sites.pool import Pool
from .sites.siting import add_relocations, relax_roughly
from .swaps import first_plan
from .sweep import settle
from .table.plan import SAME, Quota


class BestPlans(NamedTuple):
    """The plans of one size that are best on one figure each."""

    cover: Cover
    ontime: Cover | None
    median: Indices
    center: Indices


def solve(
    pool: Pool, most: int, target: float, is_expected: bool, clock: RunClock, gap: float
) -> list[BestPlans]:
    """The best plans for 1 to `most` new stations. Each starts from the last, so none is worse.

    The share that is held against the `target` answers the question, so it comes first. The shares
    are proved last, when the table has all its sites.
    """
    # A kind of share is True for the expected one, and False for the covered one.
    kinds = [is_expected, not is_expected] if pool.problem.spread else [is_expected]
    series = dict[bool, list[CoverSearch]]()
    ends = list[tuple[Indices, Indices]]()
    with Highs(clock) as highs:
        for kind in kinds:
            with clock.step(tuning.TIME_FOR_CURVE_SHARES):
                missed = MissedShare(pool.problem.spread if kind else 0.0)
                series[kind] = _cover_searches(pool, most, highs, missed, gap)
        with clock.step(tuning.TIME_FOR_CURVE_ENDS):
            for size, share in enumerate(series[False], 1):
                quota = Quota(size, size)
                before = ends[-1] if ends else [NONE]
                starts = [share.found.sites, *(first_plan(pool.table, quota, s) for s in before)]
                with clock.step(1 / min(most + 1 - size, tuning.CURVE_SIZES_AT_ONCE)):
                    ends.append(_ends(pool, Median(pool.table, quota, highs, starts), gap))
                clock.advance(0.3 + 0.5 * size / most)
        for kind in kinds:
            _prove(series[kind], target * (kind == is_expected), clock)
        covers = [share.found for share in series[False]]
        if most and not is_expected:
            enough = (at for at, cover in enumerate(covers) if cover.share >= target - SAME)
            shown = next(enough, most - 1)
            covers[shown] = least_mean_cover(pool, series[False][shown], gap)
    return [
        BestPlans(cover, series[True][at].found if True in series else None, *ends[at])
        for at, cover in enumerate(covers)
    ]


def missed_by_all(pool: Pool, is_expected: bool) -> Floats:
    """How much of each building is missed even if every site of the table has a station."""
    table = pool.table_of(MissedShare(pool.problem.spread if is_expected else 0.0))
    return table.trips(np.arange(len(table)))[table.tiles.rank]


def _cover_searches(
    pool: Pool, most: int, highs: Highs, missed: MissedShare, gap: float
) -> list[CoverSearch]:
    """A search for each number of new stations, which has added its sites to the table."""
    shares: list[CoverSearch] = []
    for size in range(1, most + 1):
        quota = Quota(size, size)
        start = first_plan(pool.table, quota, shares[-1].found.sites if shares else NONE)
        shares.append(CoverSearch(pool, quota, highs, [start], missed, gap))
        with highs.clock.step(1 / min(most + 1 - size, tuning.CURVE_SIZES_AT_ONCE)):
            shares[-1].add_sites()
        highs.clock.advance(0.3 * size / most)
    return shares


def _prove(shares: list[CoverSearch], target: float, clock: RunClock) -> None:
    """Prove the searches from the smallest on. Each also tries the last plan with one more site."""
    for done, share in enumerate(shares):
        if done:
            median = share.median
            median.consider(first_plan(median.table, median.quota, shares[done - 1].found.sites))
        with clock.step(1 / min(len(shares) + 1 - done, tuning.CURVE_SIZES_AT_ONCE)):
            share.prove(target)


def _ends(pool: Pool, median: Median, gap: float) -> tuple[Indices, Indices]:
    """The plans with the least mean and with the least worst."""
    highs = median.highs
    locations = pool.problem.locations

    def center() -> Center:
        return Center.of(pool.table, median.quota, median.plans[-1].sites, highs)

    if locations and not pool.is_whole:
        with highs.clock.step(1 / 3):
            relax_roughly(median, np.inf)
            rough = center()
            rough.search()
            median.consider(rough.sites)
            for sites in (median.plans[0].sites, rough.sites):
                add_relocations(pool, locations, sites, highs.clock)
    with highs.clock.step(1 / 2):
        settle(median, np.inf, gap, is_named=True)
    least = center()
    with highs.clock.step():
        least.solve()
    return median.plans[0].sites, least.sites
