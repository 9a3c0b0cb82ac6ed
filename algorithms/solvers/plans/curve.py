"""The best cover, mean and worst for each number of new stations."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import NONE, Floats, Indices
from .center import Center
from .cover import Cover, best_cover
from .ground import Ground
from .highs import Highs
from .median import Median
from .siting import Pool, moved, rough_plans
from .swaps import first_plan
from .sweep import settle
from .table import Quota


class Best(NamedTuple):
    """Three plans of one size."""

    cover: Cover
    median: Indices
    center: Indices


def curve(
    pool: Pool,
    ground: Ground | None,
    most: int,
    standard: Floats | float,
    target: float,
    highs: Highs,
    gap: float,
) -> list[Best]:
    """For 1 to `most` new stations. Each plan starts from the one before, so none is worse.

    The cover answers the question, so it comes first and has half of the time.
    """
    clock, covers = highs.clock, list[Cover]()
    for size in range(1, most + 1):
        quota = Quota(size, size)
        start = first_plan(pool.table, quota, covers[-1].sites if covers else NONE)
        with clock.step(1 / min(2 * (most + 1 - size), 6)):
            covers.append(best_cover(pool, ground, quota, standard, [start], highs, gap, target))
        clock.advance(0.4 * size / most)

    found: list[Best] = []
    for size, cover in enumerate(covers, 1):
        quota, share = Quota(size, size), 1 / min(most + 1 - size, 4)
        before = found[-1][1:] if found else [NONE]
        starts = [cover.sites, *(first_plan(pool.table, quota, sites) for sites in before)]
        if ground:
            with clock.step(share / 3):
                starts = [
                    plan.sites for plan in rough_plans(pool.table, quota, highs, starts, 1).plans
                ]
                center = Center.of(pool.table, quota, starts[-1])
                center.solve(highs, prove=False)
                starts.append(center.sites)
                for plan in (starts[0], center.sites):
                    moved(pool, ground, quota, plan, clock)
        median = Median(pool.table, quota, highs, starts)
        with clock.step(share / 2):
            settle(median, np.inf, gap, is_named=True)
        center = Center.of(pool.table, quota, median.plans[-1].sites)
        with clock.step(share / 2):
            center.solve(highs)
        found.append(Best(cover, median.plans[0].sites, center.sites))
        clock.advance(0.4 + 0.6 * size / most)
    return found
