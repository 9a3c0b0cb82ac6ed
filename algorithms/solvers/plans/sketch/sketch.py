"""Prices and plans for one limit on the worst, each time starting from those of a limit nearby."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ....arrays import Floats, Indices, Mask
from ..far import FarRows
from ..table.plan import Plan, Quota
from ..table.table import Table
from .ascent import climb
from .demands import Demands, Pooled
from .exchange import descend, rounded, two_best

# These decide only how soon the guesses are good. They were chosen on a real and a generated city.
_REACH = 1.3  # of a cell's trip from its second station: further sites are left out
_STRIDE = 0.3  # of the mean trip: how far a cell's price may rise in one climb
_FAR_STRIDE = 0.007
_STIFFNESS = 0.1  # of a station's part of the total
_CLIMBS = 12
_LEVEL = 5e-4  # the most climbs, and the share of the bound that one must gain
_NEGLECTED = 0.9
_PLENTY = 2.0  # of a station: a far building needs a row, or does not
_CORE = 10  # sites for each station, of those that score best, among which plans are sought
_TRIES = 2
_ROUNDS = 12  # of plans to start from, and of descents from each, besides one a reward
_FINE = 0.02
_HARSHER = 2.5
_MILDER = 0.4  # for a missed far building, of a station's part


class Guess(NamedTuple):
    """`prices` are those of the cells and then of the far buildings, for a weight of 1."""

    prices: Floats
    y: Floats


class Sketch:
    def __init__(self, table: Table, quota: Quota, far: FarRows, check: Callable[[], None]) -> None:
        self._table = table
        self._quota = quota
        self._far = far
        self._check = check
        self._pooled = Pooled(table)
        self._cells = self._pooled.table()
        self._shares = self._cells.weights / self._cells.weights.sum()
        self._guesses = dict[float, Guess]()
        self._luck = np.random.default_rng(0)

    def prepare(self, limit: float, plan: Plan) -> None:
        """For this limit, and a plan that shows how far the cells are from their stations."""
        cells = self._cells
        y = self._table.opened(plan.sites, 0.5)  # levels of a second station
        reach = np.minimum(_REACH * cells.levels(y)[0], cells.ceiling)
        self._limit = limit
        self._plan = plan
        self._tops = reach * self._shares
        self._demands = Demands.of_cells(cells, reach)
        self._mean = plan.total / cells.weights.sum()
        known = min(
            self._guesses, key=lambda each: abs(1 / (1 + each) - 1 / (1 + limit)), default=None
        )
        fresh = Guess(cells.trips(plan.sites) * self._shares, 0 * y)
        self._guess = fresh if known is None else self._guesses[known]

    @property
    def _padded(self) -> Guess:
        """The guess, with nothing for the far buildings and the sites that came after it."""
        counts = len(self._shares) + len(self._far), len(self._table)
        return Guess(*(np.pad(old, (0, new - len(old))) for old, new in zip(self._guess, counts)))

    def _with_far(self, cells: Demands, rows: Indices, sites: Mask | bool = True) -> Demands:
        return cells.with_far(
            self._far.reaches(self._limit)[rows] & sites, len(self._shares) + rows
        )

    def price(self) -> tuple[Floats, Floats]:
        """A level for each building, and a reward for each far one, that make for a high bound."""
        shares = self._shares
        count = len(self._shares)
        part = self._mean / self._quota.size
        stride = _STRIDE * self._mean
        bound = -np.inf
        scales = np.sqrt(np.maximum(shares, 0.01 / count) / count) * stride
        for _ in range(_CLIMBS):
            prices, y = self._padded
            reaches = self._far.reaches(self._limit)
            is_live = (prices[count:] > 0) | (np.einsum("rj,j->r", reaches, y) < _PLENTY)
            is_live &= ~reaches.all(axis=1)
            tops = np.r_[
                np.minimum(self._tops, prices[:count] + stride * shares), is_live * self._mean
            ]
            demands = self._with_far(self._demands.under(tops), np.flatnonzero(is_live))
            steps = np.r_[scales, np.full(len(is_live), _FAR_STRIDE * part)]
            self._guess = self._guesses[self._limit] = Guess(
                *climb(
                    demands, self._quota, (prices, y), tops, steps, _STIFFNESS * part, self._check
                )
            )
            prices, y = self._guess
            self._scores = scores = demands.by_site(demands.savings(prices))
            before = bound
            bound = prices.sum() - scores[self._quota.best(scores)].sum()
            added = self._far.add(y, self._limit, _NEGLECTED)
            if bound > 2 * self._mean or (
                bound - before < _LEVEL * bound and added < self._quota.size
            ):
                break
        prices, y = self._padded
        return self._levels(prices[:count], y), prices[count:] * self._table.weights.sum()

    def _levels(self, prices: Floats, y: Floats) -> Floats:
        """In a cell, the levels differ as the buildings' trips do."""
        table = self._table
        cells = np.arange(len(prices))
        trips = table.levels(y)[0].astype(float)
        means = self._pooled.means(trips, cells)
        levels = np.divide(prices, self._shares, out=means.copy(), where=self._shares > 0)
        return np.clip(
            trips + (levels - means).repeat(np.diff(table.tiles.cells)), 0, table.ceiling
        )

    def plans(self) -> Iterator[Indices]:
        """Plans near the last prices. A far building that is missed costs a fine, which rises
        until it is reached, and falls again to let the search cross to other plans.
        """
        count = len(self._shares)
        part = self._mean / self._quota.size
        is_core = self._guess.y > 0
        is_core[np.argsort(-self._scores)[: _CORE * self._quota.size]] = True
        is_core[self._plan.sites] = is_core[: self._quota.old] = True
        cells = self._demands.take(np.flatnonzero(is_core[self._demands.site]))
        for start in range(_TRIES):
            prices, y = self._padded
            demands = self._with_far(cells, np.arange(len(prices) - count), is_core)
            favour = y ** self._luck.uniform(0, 0.5) * self._luck.uniform(0.9, 1, len(y)) * (y > 0)
            plan = rounded(demands, self._quota, prices, favour) if start else self._plan.sites
            fines = 2 * prices[count:] + _FINE * part * (1 if start else 10)
            for _ in range(
                _ROUNDS + np.count_nonzero(prices[count:]) if self._limit < np.inf else 1
            ):
                tops = np.r_[self._tops, fines]
                plan = descend(demands, self._quota, plan, tops, self._check)
                is_missed = two_best(demands, plan, tops)[1][count:] > 0
                fines[is_missed] *= _HARSHER
                if not is_missed.any():
                    yield plan
                    if added := self._far.add(self._table.opened(plan), self._limit):
                        fines = np.r_[fines, np.full(added, np.median(np.r_[fines, _FINE * part]))]
                        demands = self._with_far(cells, np.arange(len(fines)), is_core)
                    else:
                        fines *= _MILDER
            yield plan
