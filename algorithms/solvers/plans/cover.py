"""The plan that reaches the most in time: a least total, on a table of what is missed.

For the cover, that is 1 for a building beyond the standard and 0 for one within. For the share that
is expected in time, it is the chance of being late.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Floats, Indices, norm
from ..front import TIE
from ..scatter import Spread, chance
from .median import Enough, Median, within
from .programs.highs import Highs
from .sites.ground import Ground
from .sites.pool import Pool
from .swaps import first_plan
from .table.plan import SAME, Quota

_ROUNDS = 3  # of moves to better sites nearby
_RINGS = 1 / 2, 1 / 8  # of a station's area: how far round it sites are tried, and then more finely
_OWN = 0.25  # a station's area is where it gains at least this share of its greatest gain
_DEARER = 12  # times as much is charged for a missed building in each further round
_FINES = 5  # such rounds; after them the fines would drown the trips in rounding


@dataclass(frozen=True)
class Missed:
    """How much of a building is missed. Without a `spread`, that is all or nothing."""

    spread: Spread = 0.0

    def __call__(self, trips: Floats, standards: Any, turnouts: Any) -> Floats:
        if self.spread:
            return 1 - chance(trips - turnouts, standards - turnouts, self.spread)
        return (trips > standards * (1 + 2 * np.finfo(trips.dtype).eps) + TIE).astype(trips.dtype)


class Cover(NamedTuple):
    """`share` is the plan's, and no plan of the table's sites reaches more than `most`."""

    sites: Indices
    share: float
    most: float


class Share:
    """The search for one such plan, to within the share `gap` of the whole weight."""

    def __init__(
        self,
        pool: Pool,
        quota: Quota,
        highs: Highs,
        starts: list[Indices],
        missed: Missed,
        gap: float,
    ) -> None:
        self._pool = pool
        self._missed = missed
        self._gap = gap
        table = pool.table_of(missed)
        self._weight = pool.table.weights.sum()
        if all(table.plan(sites).total for sites in starts):
            starts = [*starts, first_plan(table, quota)]
        self.median = Median(table, quota, highs, starts, is_smooth=bool(missed.spread))

    def _near_the_best(self, share: float) -> Enough:
        return lambda missed: missed - self._weight * max(share, SAME)

    def _relax(self) -> None:
        if not self.median.is_proved(np.inf, within(0)):
            self.median.relax(np.inf, self._near_the_best(self._gap / 10), self._gap / 5)

    def scout(self) -> None:
        """Add better sites to the table, if there is ground for that."""
        pool = self._pool
        ground = self._pool.problem.ground
        if not ground or not self.median.quota.most_new:
            return
        for _ in range(_ROUNDS):
            self._relax()
            if not self.median.best().total:
                break
            plan = self.median.best().sites.copy()
            before = len(pool.table)
            for place in np.flatnonzero(plan >= pool.first_new):
                self.median.highs.clock.check()
                plan[place] = self._better(ground, plan[place], np.delete(plan, place))
                self.median.consider(plan)
            if len(pool.table) == before:
                break

    def _better(self, ground: Ground, site: int, others: Indices) -> int:
        """The place nearby that reaches most of what the others do not."""
        pool = self._pool
        table = self.median.table
        problem = self._pool.problem
        left = table.trips(others)[table.tiles.rank]
        gains = np.maximum(left - table.trips(np.array([site]))[table.tiles.rank], 0)
        if not gains.any():
            return site
        away = norm(problem.homes - pool.point(site))
        radius = away[gains >= _OWN * gains.max()].max()
        homes = np.flatnonzero((left > 0) & (away <= 2 * radius))
        left = left[homes]
        weights = problem.weights.values[homes]
        standards = problem.standards[homes]
        best = pool.new(np.array([site]))
        most = np.einsum("i,i", gains[homes], weights)
        for ring in _RINGS:
            near = ground.around(ground.take(best).points[0], radius * ring, ring == _RINGS[0])
            trips = ground.to_only(near := np.setdiff1d(near, pool.new(others)), homes)
            for each in range(len(near)):
                missed = self._missed(trips.from_site(each), standards, problem.turnouts[-1])
                if (gain := np.einsum("i,i", np.maximum(left - missed, 0), weights)) > most * (
                    1 + SAME
                ):
                    best = near[[each]]
                    most = gain
        return int(next(iter(pool.add(best)), site))

    def prove(self, target: float = 0.0) -> None:
        """Also whether some plan meets the `target`."""
        allowed = self._weight * (1 - target + SAME)

        def past_the_target(missed: float) -> float:
            return min(missed, allowed + self._weight * SAME) if target and missed > allowed else 0

        self._relax()
        if self.median.sketch and not self.median.is_proved(np.inf, self._near_the_best(self._gap)):
            self.median.relax(np.inf, self._near_the_best(self._gap / 10), 0)
        self.median.close(np.inf, past_the_target)
        self.median.close(np.inf, self._near_the_best(self._gap))
        self.median.polish(np.inf)

    @property
    def found(self) -> Cover:
        best = self.median.best()
        least = self.median.bounds.at(np.inf)
        return Cover(best.sites, 1 - best.total / self._weight, 1 - least / self._weight)


def quickest(
    pool: Pool, share: Share, gap: float, rivals: Sequence[Indices] = (), bound: float = 0.0
) -> Cover:
    """A plan that covers as much as any found, with the least total. None's is under `bound`."""
    median = share.median
    search = _Quickest(pool, median.quota, median.highs, [*rivals, share.found.sites])
    with median.highs.clock.step():
        search.solve(gap, bound)
    median.consider(search.sites)
    return share.found._replace(sites=search.sites)


class _Quickest:
    """Of the plans that cover as much as the best of some, the one with the least total.

    Charge a fine for each missed building, on top of its trip. If the plan with the least such
    total misses no more, then none that misses as little is quicker. If it does, raise the fine.
    """

    def __init__(self, pool: Pool, quota: Quota, highs: Highs, plans: list[Indices]) -> None:
        self._pool = pool
        self._quota = quota
        self._highs = highs
        self._plans = list(plans)
        self._missed = pool.table_of(Missed())
        self._noise = SAME * pool.table.weights.sum()

    def _figures(self) -> tuple[Floats, Floats, int]:
        """What each plan misses beyond the best, its total, and which is the best."""
        missed, totals = (
            np.array([table.plan(sites).total for sites in self._plans])
            for table in (self._missed, self._pool.table)
        )
        missed = np.where(missed > missed.min() + self._noise, missed - missed.min(), 0)
        return missed, totals, int(np.where(missed > 0, np.inf, totals).argmin())

    @property
    def sites(self) -> Indices:
        return self._plans[self._figures()[2]]

    def solve(self, gap: float, bound: float) -> None:
        fine = 0.0
        for _ in range(_FINES):
            missed, totals, best = self._figures()
            if bound >= within(gap)(totals[best]):
                return
            even = ((totals[best] - totals)[missed > 0] / missed[missed > 0]).max(initial=0)
            fine = _DEARER * max(fine, even, totals[best] / self._pool.table.weights.sum())
            if self._holds_with(fine, gap):
                return

    def _holds_with(self, fine: float, gap: float) -> bool:
        table = self._pool.table_of(lambda *trip: trip[0] + fine * Missed()(*trip), is_kept=False)
        median = Median(table, self._quota, self._highs, [self.sites], is_smooth=False)
        fines = fine * self._missed.plan(self.sites).total

        def enough(total: float) -> float:
            return min(fines + within(gap)(total - fines), within(0)(total))

        def is_best() -> bool:
            self._plans.append(median.best().sites)
            return not self._figures()[0][-1]

        median.relax(np.inf, enough, gap / 20 * (1 - fines / median.best().total))
        if not is_best():
            return False
        median.close(np.inf, enough)
        return is_best()
