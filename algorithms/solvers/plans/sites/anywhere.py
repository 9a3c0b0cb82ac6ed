"""The proof for plans of any road vertices, whether they are in the table or not.

The prices of the linear program give every vertex a score, and no plan's total is under their base
less its sites' scores. The vertices that score best join the table, and the program is solved
again. If that is not enough, but few vertices could be in a better plan, all of those join, and the
integer program settles it.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ....arrays import Floats, Indices, least_per_run, regions
from ...front import TIE
from ..median import Median, within
from ..program import Prices
from .ground import OnRoads
from .pool import Pool

_ROUNDS = 10
_SKETCHED_ROUNDS = 3  # of pricing at one limit; on a sketch they take seconds
_STALLED = 0.2
_STALLS = 2  # it ends after so many rounds that gain under this share of the lack
_OF_TABLE = 0.7  # of the gap; the rest is left for the vertices outside it
_MIXES = 0, 0.25, 0.5, 0.75, 1
_ENTERING = 6
_ENTERING_A_STATION = 4
_REGIONS_A_STATION = 150  # one vertex enters from a region, since its neighbours would do the same
_EXACT = 2500  # vertices that are worked out exactly in one round
_HOPEFUL = 250  # vertices that may join the table for one integer program
_MOST_TO_DOORS = 250_000_000  # trips that pricing may keep, of two bytes each
_QUICK = 8_000_000  # trips to buildings in one round; with more, twice the gap is aimed at
_SINGLE = 1 + 1e-6  # a trip in single precision may be within a limit that it is this much over
_REMEMBERED = 50_000_000  # trips to far buildings


class _Bound(NamedTuple):
    """The `base` less the `scores` of the best plan."""

    bound: float
    base: float
    scores: Floats


class Anywhere:
    """It raises `median.anywhere`."""

    def __init__(self, pool: Pool, ground: OnRoads, median: Median) -> None:
        self._pool = pool
        self._ground = ground
        self._median = median
        points = ground.anywhere.points
        self._check = median.highs.clock.check
        self._region = regions(points, _REGIONS_A_STATION * max(median.quota.most_new, 4))
        self._to_far = lru_cache(_REMEMBERED // len(points))(self._to_building)
        trips = pool.table.trips(median.best().sites)[pool.table.tiles.rank]
        to_doors, to_buildings = ground.pricer.work(trips)
        self.is_possible = to_doors <= _MOST_TO_DOORS
        self.is_quick = to_buildings <= _QUICK

    def _to_building(self, building: int) -> Floats:
        table = self._pool.table
        trips = self._ground.anywhere.to_building(table.tiles.order[building])
        return np.minimum(trips, table.ceiling[building]).astype(np.float32)

    def mend(self, limit: float, gap: float) -> None:
        """Try to prove the best plan within the limit, and to better it."""
        median = self._median
        enough = within(gap)
        with_vertex = np.zeros(len(self._region))
        mixed = None
        stalls = 0
        for _ in range(_SKETCHED_ROUNDS if median.sketch else _ROUNDS):
            prices = median.aim(limit, gap * _OF_TABLE, is_rough=True)
            target = enough(median.best(limit).total)
            if prices is None or median.anywhere.at(limit) >= target:
                return
            scores = self._scores(prices, limit, target)
            last = mixed
            mixed = self._mixed(mixed, prices.base, scores)
            self._note(limit, mixed.bound)
            if mixed.bound >= target:
                return
            losses = median.quota.losses(mixed.scores, median.quota.best(mixed.scores))
            with_vertex = np.maximum(with_vertex, mixed.bound + losses[median.quota.old :])
            if last and mixed.bound - last.bound < _STALLED * (target - last.bound):
                stalls += 1
            if not len(self._pool.add(self._entering(scores, prices))) or stalls == _STALLS:
                break
        self._close(limit, gap, with_vertex)

    def _mixed(self, last: _Bound | None, base: float, scores: Floats) -> _Bound:
        """Any mix of two rounds is a bound too. Each overrates other vertices, so it is better."""
        found = []
        for share in _MIXES if last else (0,):
            own = (
                (base, scores)
                if not last
                else (base + share * (last.base - base), scores + share * (last.scores - scores))
            )
            found.append(
                _Bound(own[0] - float(own[1][self._median.quota.best(own[1])].sum()), *own)
            )
        return max(found, key=lambda each: each.bound)

    def _note(self, limit: float, total: float) -> None:
        median = self._median
        for bounds in (median.anywhere, median.bounds):
            bounds.note(limit, min(total, median.best(limit).total))

    def _scores(self, prices: Prices, limit: float, target: float) -> Floats:
        """Values that the scores of the old stations and of all vertices are not over."""
        pool = self._pool
        quota = self._median.quota
        pricer = self._ground.pricer
        rewards = np.zeros(len(self._region))
        for building, reward in zip(prices.far.tolist(), prices.rewards):
            self._check()
            rewards[self._to_far(building) <= limit * _SINGLE + TIE] += reward
        scores = rewards + pricer.bounds(prices.levels[pool.table.tiles.rank], self._check)
        scores[pool.numbers] = np.minimum(scores[pool.numbers], prices.scores[quota.old :])
        scores = np.r_[prices.scores[: quota.old], scores]
        if prices.base - scores[quota.best(scores)].sum() < target:
            new = scores[quota.old :]
            high = np.flatnonzero(new > quota.entry(prices.scores, quota.best(prices.scores)))
            high = high[np.argsort(-new[high], kind="stable")[:_EXACT]]
            new[high] = np.minimum(new[high], rewards[high] + pricer.exact(high, self._check))
        return scores

    def _entering(self, scores: Floats, prices: Prices) -> Indices:
        """Vertices that would get into the table's best-scoring plan, one from each region."""
        quota = self._median.quota
        scores = scores[self._median.quota.old :]
        bar = quota.entry(prices.scores, quota.best(prices.scores))
        better = np.setdiff1d(np.flatnonzero(scores > bar), self._pool.numbers)
        better = better[np.argsort(self._region[better], kind="stable")]
        better = better[least_per_run(self._region[better], -scores[better])]
        most = _ENTERING + _ENTERING_A_STATION * quota.most_new
        return better[np.argsort(-scores[better], kind="stable")[:most]]

    def _close(self, limit: float, gap: float, with_vertex: Floats) -> None:
        """A plan has the table's sites alone, or else is bounded by a vertex that is outside."""
        median = self._median
        pool = self._pool
        with_vertex[pool.numbers] = np.inf
        hopeful = np.flatnonzero(with_vertex < within(gap)(median.best(limit).total))
        if len(hopeful) <= _HOPEFUL and not median.sketch:
            pool.add(hopeful)
            with_vertex[pool.numbers] = np.inf
            median.aim(limit, gap)
            median.close(limit, within(gap))
        self._note(limit, min(median.bounds.at(limit), with_vertex.min()))
