"""The plan with the most weight within the standard.

With a trip of 1 for a building beyond the standard and 0 for one within, that is the least total.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, norm
from ..front import TIE
from .ground import Ground
from .highs import Highs
from .median import SAME, Median
from .siting import Pool
from .swaps import first_plan
from .sweep import exact_if_cheap
from .table import Quota

_ROUNDS = 2


class Cover(NamedTuple):
    """`share` is the plan's, and no plan of the table's sites covers more than `most`."""

    sites: Indices
    share: float
    most: float


def best_cover(
    pool: Pool,
    ground: Ground | None,
    quota: Quota,
    standard: Floats | float,
    starts: list[Indices],
    highs: Highs,
    gap: float,
    target: float = 0.0,
) -> Cover:
    """Proved to within the share `gap` of the weight; and whether some plan meets the `target`."""
    reach = np.broadcast_to(standard, len(pool.served)) + TIE
    weight, rounds = pool.table.weights.sum(), _ROUNDS if ground else 0

    def near_the_best(share: float) -> Callable[[float], float]:
        return lambda missed: missed - weight * max(share, SAME)

    def past_the_target(missed: float) -> float:
        allowed = weight * (1 - target + SAME)
        return min(missed, allowed + weight * SAME) if target and missed > allowed else 0.0

    for done in range(rounds + 1):
        table = pool.table
        beyond = replace(
            table, costs=table.costs > reach[pool.shelf.order].astype(table.costs.dtype)
        )
        median = Median(beyond, quota, highs, [*starts, first_plan(beyond, quota)])
        with highs.clock.step():
            if median.best(np.inf).total:
                median.relax(np.inf, near_the_best(gap / 10), max(gap, 1e-6))
            starts = [median.best(np.inf).sites]
            if ground and done < rounds and _moved(pool, ground, quota, starts[0], reach, highs):
                continue
            median.close(np.inf, past_the_target)
            median.close(np.inf, near_the_best(gap))
            exact_if_cheap(median, np.inf)
        break
    best = median.best(np.inf)
    return Cover(best.sites, 1 - best.total / weight, 1 - median.bound(np.inf) / weight)


def _moved(
    pool: Pool, ground: Ground, quota: Quota, plan: Indices, reach: Floats, highs: Highs
) -> bool:
    """Add, for each new station, the place nearby that covers most of what the others do not."""
    back, before = np.argsort(pool.shelf.order), pool.shelf.count
    covers = pool.table.costs[plan][:, back] <= reach
    for station in np.flatnonzero(plan >= quota.old):
        highs.clock.check()
        point, own = pool.points[plan[station]], covers[station]
        left = ground.weights * (covers.sum(axis=0) == own) * (pool.served > reach)
        if not (own & (left > 0)).any():
            continue
        near = ground.around(point, norm(ground.homes[own & (left > 0)] - point).max() / 2)
        tried = np.array([near.from_site(site) <= reach for site in range(len(near.points))])
        gains = np.einsum("ji,i->j", tried, left)
        if gains.max() > left[own].sum() * (1 + SAME):
            pool.add(near.take(gains.argmax()[None]))
            covers[station] = tried[gains.argmax()]
    return pool.shelf.count > before
