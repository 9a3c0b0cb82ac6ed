"""Good plans, by exchanging one site at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from scipy.sparse import csr_matrix

from ...arrays import NONE, Floats, Indices
from .table.plan import Quota
from .table.table import Table

_SAMPLE = 2000
_MOST = 20_000  # buildings that guide the first plan, and the exchanges
_GAIN = 1e-10  # a smaller share of the total is rounding, on which exchanges could go round


def first_plan(table: Table, quota: Quota, sites: Indices = NONE) -> Indices:
    """Greedy, on a sample of the buildings. It starts with these sites."""
    homes = np.arange(0, len(table.weights), max(1, len(table.weights) // _SAMPLE))
    costs = table.costs(np.arange(len(table)), homes) * table.weights[homes]
    trips = costs[sites].min(axis=0) if len(sites) else costs.max(axis=0)
    for _ in range(quota.size - len(sites)):
        totals = np.minimum(costs, trips).sum(axis=1)
        totals[sites] = np.inf
        if (sites >= quota.old).sum() == quota.most_new:
            totals[quota.old :] = np.inf
        sites = np.append(sites, totals.argmin())
        trips = np.minimum(trips, costs[sites[-1]])
    return sites


def shaken(plan: Indices, sites: Indices, quota: Quota, count: int, most: int) -> list[Indices]:
    """Copies of the plan, in which some new stations go to other `sites`, by a seeded draw.

    Single exchanges stop at a plan that only several at once would better.
    """
    luck = np.random.default_rng(0)
    copies = [plan.copy() for _ in range(count)]
    new = np.flatnonzero(plan >= quota.old)
    others = np.setdiff1d(sites[sites >= quota.old], plan)
    moved = min(most, len(new), len(others))
    for copy in copies:
        copy[luck.permutation(new)[:moved]] = luck.permutation(others)[:moved]
    return copies


class Swaps:
    """Among a few `sites`. A building past the limit costs more than all trips together."""

    def __init__(
        self, table: Table, quota: Quota, sites: Indices, limit: float, start: Indices
    ) -> None:
        """Of a city, a sample counts in the total, and the farthest from `start` for the limit."""
        step = 1 + len(table.weights) // _MOST
        homes = np.arange(0, len(table.weights), step)
        if step > 1:
            trips = table.trips(start) * table.tiles.counted
            homes = np.union1d(homes, np.argpartition(-trips, _SAMPLE)[:_SAMPLE])
        trips = np.ascontiguousarray(table.costs(sites, homes).T, dtype=float)
        weights = table.weights[homes] * (homes % step == 0)
        self._quota = quota
        self._sites = sites
        self._costs = trips * weights[:, None]
        is_late = (trips > limit) & table.tiles.counted[homes, None]
        self._costs[is_late] += (1 + trips[is_late]) * (table.weights.sum() + 1)

    def descend(self, start: Indices, check: Callable[[], None]) -> Iterator[Indices]:
        """Each plan on the way, always by the best exchange, until none helps."""
        plan = np.searchsorted(self._sites, start)
        costs = self._costs
        is_new = self._sites >= self._quota.old
        homes = np.arange(len(costs))
        scratch = np.empty_like(costs)
        while True:
            yield self._sites[plan]
            check()
            nearest, first, second = _two_nearest(costs[:, plan])
            serves = csr_matrix((np.ones(len(homes)), (nearest, homes)), (len(plan), len(homes)))
            # Closing a site sends its buildings to the site that opens, or to their second.
            np.minimum(costs, first[:, None], out=scratch)
            opened = serves @ scratch
            np.minimum(costs, second[:, None], out=scratch)
            totals = opened.sum(axis=0) - opened + serves @ scratch
            totals[:, plan] = np.inf
            if is_new[plan].sum() == self._quota.most_new:
                totals[np.ix_(~is_new[plan], is_new)] = np.inf
            out, into = np.unravel_index(totals.argmin(), totals.shape)
            if not totals[out, into] < first.sum() * (1 - _GAIN):
                return
            plan[out] = into


def _two_nearest(costs: Floats) -> tuple[Indices, Floats, Floats]:
    nearest = costs.argmin(axis=1)
    homes = np.arange(len(costs))
    first = costs[homes, nearest]
    costs[homes, nearest] = np.inf
    return nearest, first, costs.min(axis=1)
