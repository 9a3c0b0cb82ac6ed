"""Good plans, by exchanging one site at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from scipy.sparse import csc_matrix

from ...arrays import NONE, Floats, Indices
from . import tuning
from .table.plan import Quota
from .table.table import TripTable

_ROUNDING = 1e-10  # a smaller share of the total is no gain, and exchanges could go round on it


def first_plan(table: TripTable, quota: Quota, sites: Indices = NONE) -> Indices:
    """A plan that adds to these sites greedily, judged on a sample of the buildings."""
    count = len(table.weights)
    sample = np.arange(0, count, max(1, count // tuning.FIRST_PLAN_BUILDINGS))
    costs = table.costs(np.arange(len(table)), sample) * table.weights[sample]
    trips = costs[sites].min(axis=0) if len(sites) else costs.max(axis=0)
    for _ in range(quota.size - len(sites)):
        totals = np.minimum(costs, trips).sum(axis=1)
        totals[sites] = np.inf
        if (sites >= quota.old).sum() == quota.most_new:
            totals[quota.old :] = np.inf
        sites = np.append(sites, totals.argmin())
        trips = np.minimum(trips, costs[sites[-1]])
    return sites


def variations(plan: Indices, sites: Indices, quota: Quota, count: int) -> list[Indices]:
    """Copies of the plan, in which some new stations go to other `sites`, by a seeded draw.

    Single exchanges stop at a plan that only several at once would better.
    """
    random = np.random.default_rng(0)
    copies = [plan.copy() for _ in range(count)]
    new = np.flatnonzero(plan >= quota.old)
    others = np.setdiff1d(sites[sites >= quota.old], plan)
    moved = min(tuning.RESTART_MOVES, len(new), len(others))
    for copy in copies:
        copy[random.permutation(new)[:moved]] = random.permutation(others)[:moved]
    return copies


def sampled_costs(table: TripTable, sites: Indices, limit: float, start: Indices) -> Floats:
    """Weighted trips as (buildings, sites). One past the limit costs more than all others together.

    Of a city, a sample counts in the total, and the farthest from `start` count for the limit.
    """
    step = 1 + len(table.weights) // tuning.SWAP_BUILDINGS
    sample = np.arange(0, len(table.weights), step)
    if step > 1:
        trips = table.trips(start) * table.tiles.counted
        count = tuning.SWAP_FAR_BUILDINGS
        sample = np.union1d(sample, np.argpartition(-trips, count)[:count])
    trips = np.ascontiguousarray(table.costs(sites, sample).T, dtype=float)
    weights = table.weights[sample] * (sample % step == 0)
    costs = trips * weights[:, None]
    is_late = (trips > limit) & table.tiles.counted[sample, None]
    costs[is_late] += (1 + trips[is_late]) * (table.weights.sum() + 1)
    return costs


class Interchange:
    """A plan, and the total that each exchange of one of its sites would give.

    This is Whitaker's fast interchange, with the updates of Resende and Werneck: after an exchange,
    only the demands whose best or second-best site has changed are counted again. `costs` are
    (demands, sites), for `sites` in ascending order. Each demand has a weight, which starts at 1,
    and its `first` cost, which is its least from the plan's `columns`.
    """

    def __init__(self, costs: Floats, sites: Indices, quota: Quota, start: Indices) -> None:
        self._costs = costs
        self._sites = sites
        self._is_new = sites >= quota.old
        self._most_new = quota.most_new
        self.columns = sites.searchsorted(start)
        self.weights = np.ones(len(costs))
        self._owner = np.zeros(len(costs), dtype=int)
        self._runner_up = np.zeros(len(costs), dtype=int)
        self.first = np.zeros(len(costs), costs.dtype)
        self._second = np.zeros(len(costs), costs.dtype)
        self._if_opened = np.zeros(len(sites))  # the total, if a site opens and none closes
        self._if_closed = np.zeros((len(start), len(sites)))  # what closing a station adds to that
        self._enter(np.arange(len(costs)))

    @property
    def plan(self) -> Indices:
        return self._sites[self.columns]

    def add_demands(self, costs: Floats, weights: Floats) -> None:
        """Append rows of costs."""
        added = len(self._costs) + np.arange(len(costs))
        self._costs = np.vstack([self._costs, costs])
        self.weights = np.r_[self.weights, weights]
        self._owner = np.pad(self._owner, (0, len(costs)))
        self._runner_up = np.pad(self._runner_up, (0, len(costs)))
        self.first = np.pad(self.first, (0, len(costs)))
        self._second = np.pad(self._second, (0, len(costs)))
        self._enter(added)

    def reweigh(self, demands: Indices, weights: Floats) -> None:
        """Give these demands other weights."""
        self._count(demands, weights - self.weights[demands])
        self.weights[demands] = weights

    def descend(self, check: Callable[[], None]) -> Iterator[Indices]:
        """Make the best exchange until none helps, and give the plan after each."""
        total = self._total()
        while True:
            check()
            totals = self._if_closed + self._if_opened
            totals[:, self.columns] = np.inf
            is_new = self._is_new[self.columns]
            if is_new.sum() == self._most_new:
                totals[np.ix_(~is_new, self._is_new)] = np.inf
            station, column = divmod(int(totals.argmin()), totals.shape[1])
            to_beat = total * (1 - _ROUNDING)
            if not totals[station, column] < to_beat:
                return
            self._exchange(station, column)
            yield self.plan
            total = self._total()
            if total >= to_beat:  # the gain was only the rounding of the running sums
                return

    def _total(self) -> float:
        return float(np.einsum("i,i", self.first, self.weights))

    def _exchange(self, station: int, column: int) -> None:
        is_served = (self._owner == station) | (self._runner_up == station)
        changed = np.flatnonzero(is_served | (self._costs[:, column] < self._second))
        self.columns[station] = column
        if 2 * len(changed) > len(self._costs):  # then it is quicker to start afresh
            changed = np.arange(len(self._costs))
            self._if_opened[:] = 0
            self._if_closed[:] = 0
        else:
            self._count(changed, -self.weights[changed])
        self._enter(changed)

    def _enter(self, demands: Indices) -> None:
        """Find the two best stations of these demands, and count them in."""
        costs = self._costs[np.ix_(demands, self.columns)]
        rows = np.arange(len(demands))
        owner = costs.argmin(axis=1)
        self._owner[demands] = owner
        self.first[demands] = costs[rows, owner]
        costs[rows, owner] = np.inf
        self._runner_up[demands] = costs.argmin(axis=1)
        self._second[demands] = costs.min(axis=1)
        self._count(demands, self.weights[demands])

    def _count(self, demands: Indices, weights: Floats) -> None:
        """Add these demands to the totals. A closure sends one to its second or to the new site."""
        costs = self._costs.take(demands, axis=0)
        with_first = np.minimum(costs, self.first[demands, None])
        extra = np.minimum(costs, self._second[demands, None], out=costs)
        extra -= with_first
        weights = weights.astype(costs.dtype)
        entries = weights, self._owner[demands], np.arange(len(demands) + 1)
        self._if_opened += np.einsum("i,ij->j", weights, with_first)
        self._if_closed += csc_matrix(entries, (len(self.columns), len(demands))) @ extra
