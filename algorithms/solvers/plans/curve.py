"""The best shares, mean and worst for each number of new stations."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import NONE, Floats, Indices
from .center import Center
from .cover import Cover, Missed, Share, quickest
from .median import Median
from .programs.clock import Clock
from .programs.highs import Highs
from .sites.pool import Pool
from .sites.siting import moved, relax_roughly
from .swaps import first_plan
from .sweep import settle
from .table.plan import SAME, Quota

_SHARES = 0.3
_ENDS = 0.5  # shares of the time that is left
_AT_ONCE = 3  # sizes that share the time that is left; most sizes need far less than theirs


class Best(NamedTuple):
    """The plans of one size that are best on one figure each."""

    cover: Cover
    ontime: Cover | None
    median: Indices
    center: Indices


def solve(
    pool: Pool, most: int, target: float, is_expected: bool, clock: Clock, gap: float
) -> list[Best]:
    """For 1 to `most` new stations. Each plan starts from the one before, so none is worse.

    The share that is held against the `target` answers the question, so it comes first. The shares
    are proved last, when the table has all its sites.
    """
    kinds = [is_expected, not is_expected][: 1 + bool(pool.problem.spread)]
    series = dict[bool, list[Share]]()
    ends = list[tuple[Indices, Indices]]()
    with Highs(clock) as highs:
        for kind in kinds:
            with clock.step(_SHARES):
                missed = Missed(pool.problem.spread if kind else 0.0)
                series[kind] = _scouted(pool, most, highs, missed, gap)
        with clock.step(_ENDS):
            for size, share in enumerate(series[False], 1):
                quota = Quota(size, size)
                before = ends[-1] if ends else [NONE]
                starts = [share.found.sites, *(first_plan(pool.table, quota, s) for s in before)]
                with clock.step(1 / min(most + 1 - size, _AT_ONCE)):
                    ends.append(_ends(pool, Median(pool.table, quota, highs, starts), gap))
                clock.advance(0.3 + 0.5 * size / most)
        for kind in kinds:
            _prove(series[kind], target * (kind == is_expected), clock)
        covers = [share.found for share in series[False]]
        if most and not is_expected:
            shown = min([most - 1, *(i for i, c in enumerate(covers) if c.share >= target - SAME)])
            covers[shown] = quickest(pool, series[False][shown], gap)
    return [
        Best(cover, series[True][at].found if True in series else None, *ends[at])
        for at, cover in enumerate(covers)
    ]


def missed_by_all(pool: Pool, is_expected: bool) -> Floats:
    """How much of each building is missed even if every site of the table has a station."""
    table = pool.table_of(Missed(pool.problem.spread if is_expected else 0.0))
    return table.trips(np.arange(len(table)))[table.tiles.rank]


def _scouted(pool: Pool, most: int, highs: Highs, missed: Missed, gap: float) -> list[Share]:
    shares: list[Share] = []
    for size in range(1, most + 1):
        quota = Quota(size, size)
        start = first_plan(pool.table, quota, shares[-1].found.sites if shares else NONE)
        shares.append(Share(pool, quota, highs, [start], missed, gap))
        with highs.clock.step(1 / min(most + 1 - size, _AT_ONCE)):
            shares[-1].scout()
        highs.clock.advance(0.3 * size / most)
    return shares


def _prove(shares: list[Share], target: float, clock: Clock) -> None:
    for done, share in enumerate(shares):
        if done:
            median = share.median
            median.consider(first_plan(median.table, median.quota, shares[done - 1].found.sites))
        with clock.step(1 / min(len(shares) + 1 - done, _AT_ONCE)):
            share.prove(target)


def _ends(pool: Pool, median: Median, gap: float) -> tuple[Indices, Indices]:
    highs = median.highs
    ground = pool.problem.ground

    def center() -> Center:
        return Center.of(pool.table, median.quota, median.plans[-1].sites, highs)

    if ground and not pool.is_whole:
        with highs.clock.step(1 / 3):
            relax_roughly(median, np.inf)
            (rough := center()).search()
            median.consider(rough.sites)
            for sites in (median.plans[0].sites, rough.sites):
                moved(pool, ground, sites, highs.clock)
    with highs.clock.step(1 / 2):
        settle(median, np.inf, gap, is_named=True)
    least = center()
    with highs.clock.step():
        least.solve()
    return median.plans[0].sites, least.sites
