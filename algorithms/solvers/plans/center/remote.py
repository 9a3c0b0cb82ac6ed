"""The few buildings that decide the worst, if leaving them out would lower it by much."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....arrays import NONE, Indices
from ..median import Median
from .center import Center

# What counts as a few buildings, and as much. The manual states these.
_HANDFUL = 10  # buildings that are always few
_FEW_SHARE = 1 / 100  # of the buildings, if that is more
_MOST = 50  # buildings
_LARGEST_SHARE = 1 / 20  # of the buildings, which matters in a village
_MUCH = 0.8  # of the least worst: leaving the few out must bring it down to this


class Remote(NamedTuple):
    """Some plan has this `worst` without those `buildings`."""

    buildings: Indices = NONE
    worst: float = np.nan


def find_remote(median: Median) -> Remote:
    """The remote buildings, or none if no few of them matter so much."""
    table = median.table
    least = median.plans[-1].worst
    count = int(table.tiles.counted.sum())
    few = int(min(max(_HANDFUL, count * _FEW_SHARE), _MOST, count * _LARGEST_SHARE))
    if not few:
        return Remote()

    def farthest(plan: Indices) -> Indices:
        """The few farthest buildings and the next one, from the farthest on."""
        trips = table.trips(plan) * table.tiles.counted
        far = np.argpartition(-trips, few)[: few + 1]
        return far[np.argsort(-trips[far], kind="stable")]

    def trips_to(plan: Indices) -> list[float]:
        return table.costs(plan, farthest(plan)).min(axis=0).tolist()

    # The center plan leans towards such buildings, so they stand out in the median plan.
    plans = [median.plans[at].sites for at in (0, len(median.plans) // 2, -1)]
    start = min(plans, key=lambda plan: trips_to(plan)[-1])
    center = Center.of(table, median.quota, start, median.highs, farthest(start)[:-1])
    if center.worst > _MUCH * least:
        center.reaches(_MUCH * least)
    trips = np.array(trips_to(center.sites))
    if trips[-1] > _MUCH * least or not least:
        return Remote()
    # Those are named that lie beyond the widest step down.
    steps = -np.diff(np.minimum(trips, least))
    named = 1 + int(np.where(trips[1:] <= _MUCH * least, steps, -1).argmax())
    return Remote(np.sort(table.tiles.order[farthest(center.sites)[:named]]), float(trips[named]))
