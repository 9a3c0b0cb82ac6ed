"""The sites on the roads that no other beats, without a search from most of them.

Each search bounds the mean at other sites (see `bounds`), and a search backwards from a far
building bounds every site's worst. A site whose bounds are beaten is beaten itself, and needs no
search.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...messages import Progress, no_progress
from ..front import Front, beaten
from ..weights import Weights
from .bounds import AddedStationBounds, SingleStationBounds
from .trips import RoadTrips

_CENTER_EVERY = 4  # searches; the others go to the site with the least bound on the mean


@dataclass(frozen=True)
class RoadFront:
    """The `front`, whose sites are numbered as the trips', and how many `searches` it took."""

    front: Front
    searches: int


def road_front(
    trips: RoadTrips,
    weights: Weights,
    bounds: SingleStationBounds | AddedStationBounds,
    progress: Progress = no_progress,
    most: float = np.inf,
) -> RoadFront:
    """The front among sites on the main network; or the best that `most` searches find."""
    count = len(trips.points)
    rows = np.zeros((0, 3))  # the unbeaten so far: site, worst, total
    visits = 0
    # The sites that have no bound yet are taken in random order, which spreads them.
    least_mean = -np.random.default_rng(0).random(count)
    least_worst = np.zeros(count)
    alive = np.ones(count, dtype=bool)
    far_buildings: set[int] = set()

    while (left := np.count_nonzero(alive)) and visits < most:
        progress(1 - np.log(left) / np.log(count + 1))
        # Taking turns between the two ends fills in the front early, and that prunes the rest.
        is_center_turn = (visits + 1) % _CENTER_EVERY == 0
        site = int(np.argmin(least_worst + 1e-6 * least_mean if is_center_turn else least_mean))
        costs, changed, bound = bounds.search(site, alive)
        least_mean[changed] = np.maximum(least_mean[changed], bound)
        alive[site] = False
        least_mean[site] = np.inf
        visits += 1

        far = int(costs.argmax())
        rows = np.vstack([rows, [site, costs[far], weights.total(costs)]])
        worst = rows[:, 1]
        mean = rows[:, 2] / weights.sum
        is_kept = ~beaten(worst, mean, worst, mean)
        if is_kept[-1] or far not in far_buildings:
            changed = np.flatnonzero(alive)
        if far not in far_buildings:
            far_buildings.add(far)
            to_far = trips.to_building(far)
            to_far = to_far if bounds.served is None else np.minimum(to_far, bounds.served[far])
            least_worst = np.maximum(least_worst, to_far)
        rows = rows[is_kept]
        worst = worst[is_kept]
        mean = mean[is_kept]
        lost = changed[beaten(least_worst[changed], least_mean[changed], worst, mean)]
        alive[lost] = False
        least_mean[lost] = np.inf

    sites, worst, total = rows[np.lexsort((rows[:, 0], rows[:, 2], -rows[:, 1]))].T
    jump = np.arange(len(rows)) < len(rows) - 1
    front = Front(sites.astype(int), worst, total, jump, weights.sum)
    return RoadFront(front, visits + len(far_buildings))
