"""Good plans, by exchanging one site at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from scipy.sparse import csr_matrix

from ...arrays import NONE, Floats, Indices
from .table import Quota, Table

_SAMPLE, _MOST = 2000, 20_000


def first_plan(table: Table, quota: Quota, sites: Indices = NONE) -> Indices:
    """Greedy, on a sample of the buildings. It starts with these sites."""
    step = max(1, len(table.weights) // _SAMPLE)
    costs = table.costs[:, ::step] * table.weights[::step]
    trips = costs[sites].min(axis=0) if len(sites) else costs.max(axis=0)
    for _ in range(quota.size - len(sites)):
        totals = np.minimum(costs, trips).sum(axis=1)
        totals[sites] = np.inf
        if (sites >= quota.old).sum() == quota.most_new:
            totals[quota.old :] = np.inf
        sites = np.append(sites, totals.argmin())
        trips = np.minimum(trips, costs[sites[-1]])
    return sites


class Swaps:
    """Among a few `sites`. A building past the limit costs more than all trips together."""

    def __init__(
        self, table: Table, quota: Quota, sites: Indices, limit: float, start: Indices
    ) -> None:
        """Of a city, a sample counts in the total, and the farthest from `start` for the limit."""
        step = 1 + len(table.weights) // _MOST
        homes = np.arange(0, len(table.weights), step)
        if step > 1:
            homes = np.union1d(
                homes, np.argpartition(-table.trips(start).astype(float), _SAMPLE)[:_SAMPLE]
            )
        trips = np.ascontiguousarray(table.costs[sites].take(homes, axis=1).T, dtype=float)
        weights = table.weights[homes] * (homes % step == 0)
        self._quota, self._sites, self._costs = quota, sites, trips * weights[:, None]
        is_late = trips > limit
        self._costs[is_late] += (1 + trips[is_late]) * (table.weights.sum() + 1)

    def descend(self, start: Indices, check: Callable[[], None]) -> Iterator[Indices]:
        """Each plan on the way, always by the best exchange, until none helps."""
        plan, costs = np.searchsorted(self._sites, start), self._costs
        is_new, homes = self._sites >= self._quota.old, np.arange(len(costs))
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
            if not totals[out, into] < first.sum() * (1 - 1e-10):
                return
            plan[out] = into


def _two_nearest(costs: Floats) -> tuple[Indices, Floats, Floats]:
    nearest, homes = costs.argmin(axis=1), np.arange(len(costs))
    first = costs[homes, nearest]
    costs[homes, nearest] = np.inf
    return nearest, first, costs.min(axis=1)
