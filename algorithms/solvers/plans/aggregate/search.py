"""Plans for the cells that keep to a limit on the worst, by exchanges with penalties.

A far building that a plan misses costs a penalty. It rises until the building is reached, and falls
again to let the search cross to other plans. The plans on the way break the limit by more or less,
so one search finds a whole stretch of the front.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from ....arrays import Floats, Indices
from ...front import TIE
from .. import tuning
from ..far import FarRows
from ..swaps import Interchange
from ..table.plan import Plan, Quota
from ..table.table import TripTable
from .offers import Offers


def rounded_plan(offers: Offers, quota: Quota, prices: Floats, favour: Floats) -> Indices:
    """A greedy plan: each next site saves most against the prices, times its `favour`."""
    offers = offers.take(favour[offers.site] > 0)
    prices = prices.copy()
    plan = list[int]()
    for _ in range(quota.size):
        scores = offers.by_site(offers.savings(prices)) * favour
        scores[favour == 0] = -1
        scores[plan] = -2
        if sum(site >= quota.old for site in plan) == quota.most_new:
            scores[quota.old :] = -2
        plan.append(int(scores.argmax()))
        served, costs = offers.of(plan[-1])
        prices[served] = np.minimum(prices[served], costs)
    return np.array(plan)


class PenaltySearch:
    """The search among some `sites` of the table. `costs` are (cells, sites), for a weight of 1.

    `known` is a plan of those sites, which shows how far the cells' total is from the true one.
    """

    def __init__(
        self,
        table: TripTable,
        quota: Quota,
        far: FarRows,
        sites: Indices,
        costs: Floats,
        known: Plan,
    ) -> None:
        self._table = table
        self._quota = quota
        self._far = far
        self._sites = sites
        self._costs = costs
        mean = costs[:, sites.searchsorted(known.sites)].min(axis=1).sum(dtype=float)
        self._to_total = known.total / mean
        self._least_penalty = tuning.FIRST_PENALTY * mean / quota.size

    def plans(
        self,
        start: Indices,
        limit: float,
        rewards: Floats,
        front: Callable[[], list[Plan]],
        check: Callable[[], None],
    ) -> Iterator[Indices]:
        """The plans on the way from `start` that promise to better the `front`.

        The penalties start from the `rewards`, which are the prices of the far buildings.
        """
        limit = limit + TIE
        search = Interchange(self._costs, self._sites, self._quota, start)
        cells = len(self._costs)
        if np.isinf(limit):
            list(search.descend(check))
            yield search.plan
            return
        trips = self._far.trips().take(self._sites, axis=1)
        penalties = 2 * np.pad(rewards, (0, len(trips) - len(rewards))) + self._least_penalty
        search.add_demands(_lateness(trips, limit), penalties)
        for _ in range(tuning.SEARCH_DESCENTS):
            list(search.descend(check))
            missed = np.flatnonzero(search.first[cells:] > 0)
            worst = float(trips[missed][:, search.columns].min(axis=1).max(initial=limit))
            total = search.first[:cells].sum(dtype=float) * self._to_total
            added = 0
            if _is_promising(worst, total, front()):
                yield search.plan
                added = self._far.add(self._table.opened(search.plan), worst)
            if added:
                more = self._far.trips()[len(trips) :].take(self._sites, axis=1)
                trips = np.vstack([trips, more])
                search.add_demands(_lateness(more, limit), np.full(added, self._least_penalty))
            if len(missed):
                search.reweigh(cells + missed, search.weights[cells + missed] * tuning.PENALTY_RISE)
            elif not added:
                every = cells + np.arange(len(trips))
                search.reweigh(every, search.weights[every] * tuning.PENALTY_FALL)


def _lateness(trips: Floats, limit: float) -> Floats:
    """The part of its penalty that a far building costs with each of these trips."""
    ramp = (trips - limit) / (tuning.PENALTY_RAMP * limit)
    part = np.minimum(tuning.PENALTY_STEP + ramp, 1)
    return np.where(trips > limit, part, 0).astype(np.float32)


def _is_promising(worst: float, total: float, front: list[Plan]) -> bool:
    """Whether no plan of the front is about as good on both of these estimates."""
    slack = 1 + tuning.SEARCH_PROGRESS
    return not any(plan.worst <= worst * slack and plan.total <= total * slack for plan in front)
