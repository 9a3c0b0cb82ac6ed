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
from .. import tuning
from ..median import Median, within
from ..program import Prices
from .locations import OnRoads
from .pool import Pool

_SINGLE = 1 + 1e-6  # a trip in single precision may be within a limit that it is this much over


class _Bound(NamedTuple):
    """A `bound` on all plans, which is the `base` less the `scores` of the best-scoring plan."""

    bound: float
    base: float
    scores: Floats


class VertexProof:
    """Column generation over all road vertices. It raises the bounds in `median.anywhere`.

    It `is_possible` if its searches fit into memory, and `is_quick` if a round takes little time.
    """

    def __init__(self, pool: Pool, locations: OnRoads, median: Median) -> None:
        self._pool = pool
        self._locations = locations
        self._median = median
        points = locations.anywhere.points
        self._check = median.highs.clock.check
        self._region = regions(
            points, max(tuning.REGIONS_A_STATION * median.quota.most_new, tuning.LEAST_REGIONS)
        )
        self._to_far = lru_cache(tuning.CACHED_FAR_TRIPS // len(points))(self._to_building)
        trips = pool.table.trips(median.best().sites)[pool.table.tiles.rank]
        to_junctions, to_buildings = locations.pricer.work(trips)
        self.is_possible = to_junctions <= tuning.MOST_PRICING_TRIPS
        self.is_quick = to_buildings <= tuning.QUICK_PRICING_TRIPS

    def _to_building(self, building: int) -> Floats:
        """The trips from all vertices to one building of the table."""
        table = self._pool.table
        trips = self._locations.anywhere.to_building(table.tiles.order[building])
        return np.minimum(trips, table.ceiling[building]).astype(np.float32)

    def prove(self, limit: float, gap: float) -> None:
        """Try to prove the best plan within the limit, and to better it."""
        median = self._median
        enough = within(gap)
        with_vertex = np.zeros(len(self._region))
        mixed = None
        for _ in range(
            tuning.AGGREGATE_PRICING_ROUNDS if median.aggregate else tuning.PRICING_ROUNDS
        ):
            prices = median.aim(limit, gap * tuning.TABLE_PART_OF_GAP, is_rough=True)
            target = enough(median.best(median.leeway(limit, gap)).total)
            if prices is None or median.anywhere.at(limit) >= target:
                return
            scores = self._scores(prices, limit, target)
            mixed = self._mixed(mixed, prices.base, scores)
            self._note(limit, mixed.bound)
            if mixed.bound >= target:
                return
            losses = median.quota.losses(mixed.scores, median.quota.best(mixed.scores))
            with_vertex = np.maximum(with_vertex, mixed.bound + losses[median.quota.old :])
            if not len(self._pool.add(self._entering(scores, prices))):
                break
        self._close(limit, gap, with_vertex)

    def _mixed(self, last: _Bound | None, base: float, scores: Floats) -> _Bound:
        """The best bound from this round's prices and their mixes with the `last`.

        Any mix of two rounds is a bound too. Each overrates other vertices, so a mix is better.
        """
        mixes = [(base, scores)]
        if last:
            for share in tuning.PRICE_MIXES:
                mixed_base = base + share * (last.base - base)
                mixes.append((mixed_base, scores + share * (last.scores - scores)))
        best = self._median.quota.best
        found = [_Bound(base - float(each[best(each)].sum()), base, each) for base, each in mixes]
        return max(found, key=lambda each: each.bound)

    def _note(self, limit: float, total: float) -> None:
        median = self._median
        for bounds in (median.anywhere, median.bounds):
            bounds.note(limit, min(total, median.best(limit).total))

    def _scores(self, prices: Prices, limit: float, target: float) -> Floats:
        """Values that the scores of the old stations and of all vertices are not over."""
        pool = self._pool
        quota = self._median.quota
        pricer = self._locations.pricer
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
            high = high[np.argsort(-new[high], kind="stable")[: tuning.EXACT_VERTICES]]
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
        most = tuning.ENTERING_VERTICES + tuning.ENTERING_VERTICES_A_STATION * quota.most_new
        return better[np.argsort(-scores[better], kind="stable")[:most]]

    def _close(self, limit: float, gap: float, with_vertex: Floats) -> None:
        """Bound the plans in two cases: those of the table's sites, and those with another vertex.

        `with_vertex` bounds the plans that have each vertex. If few vertices could be in a better
        plan, they join the table, and the integer program settles it.
        """
        median = self._median
        pool = self._pool
        with_vertex[pool.numbers] = np.inf
        possible = np.flatnonzero(with_vertex < within(gap)(median.best(limit).total))
        if len(possible) <= tuning.INTEGER_VERTICES and not median.aggregate:
            pool.add(possible)
            with_vertex[pool.numbers] = np.inf
            median.aim(limit, gap)
            median.close(limit, within(gap))
        self._note(limit, min(median.bounds.at(limit), with_vertex.min()))
