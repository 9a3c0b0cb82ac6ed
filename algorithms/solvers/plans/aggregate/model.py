"""Prices and plans for one limit on the worst, each time starting from those of a limit nearby."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ....arrays import Floats, Indices
from .. import tuning
from ..far import FarRows
from ..table.plan import Plan, Quota
from ..table.table import TripTable
from .lagrangian import ascend
from .offers import CellMeans, Offers
from .search import PenaltySearch, rounded_plan

_LEAST_SHARE = 0.01  # of a mean cell's weight: the price of a lighter cell must still move


class PriceEstimate(NamedTuple):
    """`prices` of the cells and then of the far buildings, for a weight of 1; and fractions `y`."""

    prices: Floats
    y: Floats


class AggregateModel:
    """The problem on cells. For each limit, call `prepare`, then `price`, and then `plans`."""

    def __init__(
        self, table: TripTable, quota: Quota, far: FarRows, check: Callable[[], None]
    ) -> None:
        self._table = table
        self._quota = quota
        self._far = far
        self._check = check
        self._means = CellMeans(table)
        self._cells = self._means.table()
        self._shares = self._cells.weights / self._cells.weights.sum()
        self._estimates = dict[float, PriceEstimate]()
        self._random = np.random.default_rng(0)

    def prepare(self, limit: float, plan: Plan) -> None:
        """Turn to this limit. The plan shows how far the cells are from their stations."""
        cells = self._cells
        second_trips = cells.levels(self._table.opened(plan.sites, 0.5))[0]  # two halves make one
        radii = np.minimum(tuning.OFFER_RADIUS * second_trips, cells.ceiling)
        self._limit = limit
        self._caps = radii * self._shares
        self._offers = Offers.of_cells(cells, radii)
        self._mean = plan.total / cells.weights.sum()
        if self._estimates:
            # Reciprocals put an infinite limit next to the largest finite one.
            nearest = min(self._estimates, key=lambda other: abs(1 / (1 + other) - 1 / (1 + limit)))
            self._estimate = self._estimates[nearest]
        else:
            prices = cells.trips(plan.sites) * self._shares
            self._estimate = PriceEstimate(prices, np.zeros(len(self._table)))

    def _padded_estimate(self) -> PriceEstimate:
        """The estimate, with zeros for the far buildings and the sites that came after it."""
        prices, y = self._estimate
        prices = np.pad(prices, (0, len(self._shares) + len(self._far) - len(prices)))
        return PriceEstimate(prices, np.pad(y, (0, len(self._table) - len(y))))

    def price(self) -> tuple[Floats, Floats]:
        """A level for each building, and a reward for each far one, that make for a high bound."""
        bound = -np.inf
        for _ in range(tuning.ASCENT_ROUNDS):
            before = bound
            bound = self._ascend()
            added = self._far.add(self._estimate.y, self._limit, tuning.FAR_ROW_UNDER)
            is_out_of_reach = bound > 2 * self._mean  # then no plan is within the limit
            has_settled = bound - before < tuning.ASCENT_PROGRESS * bound
            if is_out_of_reach or (has_settled and added < self._quota.size):
                break
        prices, y = self._padded_estimate()
        count = len(self._shares)
        return self._levels(prices[:count], y), prices[count:] * self._table.weights.sum()

    def _ascend(self) -> float:
        """Better the estimate by one round. Returns its bound on the cells' mean trip."""
        count = len(self._shares)
        start = self._padded_estimate()
        per_station = self._mean / self._quota.size
        step = tuning.CELL_PRICE_STEP * self._mean

        reaches = self._far.reaches(self._limit)
        is_scarce = np.einsum("rj,j->r", reaches, start.y) < tuning.FAR_ROW_IDLE
        is_live = ((start.prices[count:] > 0) | is_scarce) & ~reaches.all(axis=1)
        live = np.flatnonzero(is_live)
        cell_caps = np.minimum(self._caps, start.prices[:count] + step * self._shares)
        caps = np.r_[cell_caps, is_live * self._mean]
        offers = self._offers.under(caps).with_far(reaches[live], count + live)

        cell_scales = np.sqrt(np.maximum(self._shares, _LEAST_SHARE / count) / count) * step
        scales = np.r_[cell_scales, np.full(len(is_live), tuning.FAR_PRICE_STEP * per_station)]
        penalty = tuning.ASCENT_PENALTY * per_station
        prices, y = ascend(offers, self._quota, start, caps, scales, penalty, self._check)
        self._estimate = self._estimates[self._limit] = PriceEstimate(prices, y)
        self._scores = offers.by_site(offers.savings(prices))
        return prices.sum() - self._scores[self._quota.best(self._scores)].sum()

    def _levels(self, prices: Floats, y: Floats) -> Floats:
        """The buildings' levels from the cells' prices. In a cell, they differ as the trips do."""
        table = self._table
        trips = table.levels(y)[0].astype(float)
        means = self._means.of(trips, np.arange(len(prices)))
        levels = np.divide(prices, self._shares, out=means.copy(), where=self._shares > 0)
        shifts = (levels - means).repeat(np.diff(table.tiles.cells))
        return np.clip(trips + shifts, 0, table.ceiling)

    def plans(
        self,
        leeway: float,
        best: Plan,
        front: Callable[[], list[Plan]],
        will_do: Callable[[], bool],
    ) -> Iterator[Indices]:
        """Plans near the last prices that may better the `front`.

        The search goes from the `best` plan to the limit. Until the front `will_do`, it then starts
        again from roundings of the fractions, and takes a worst up to `leeway`.
        """
        quota = self._quota
        count = len(self._shares)
        prices, y = self._padded_estimate()
        rewards = prices[count:]
        paid = np.flatnonzero(rewards)
        offers = self._offers.with_far(self._far.reaches(leeway)[paid], count + paid)
        starts = [best.sites]
        for _ in range(tuning.SEARCH_STARTS - 1):
            # By chance, large fractions are preferred more or less, and ties fall differently.
            favour = y ** self._random.uniform(0, 0.5) * self._random.uniform(0.9, 1, len(y))
            starts.append(rounded_plan(offers, quota, prices, favour * (y > 0)))

        surplus = max(count // (tuning.SEARCH_CELLS_A_STATION * quota.size), 1)
        merged = 2 ** int(np.log2(surplus))  # then the cells in a row are neighbours
        room = min(
            tuning.SEARCH_SITES_A_STATION * quota.size, tuning.SEARCH_ENTRIES * merged // count
        )
        best_scoring = np.argsort(-self._scores)[:room]
        sites = np.unique(np.concatenate([np.arange(quota.old), best_scoring, *starts]))
        costs = self._offers.dense(sites, self._caps, merged)
        search = PenaltySearch(self._table, quota, self._far, sites, costs, best)
        least = front()[-1].worst
        limit = min(max(self._limit, least), leeway)
        for start in starts:
            yield from search.plans(start, limit, rewards, front, self._check)
            if will_do():
                return
            limit = leeway
