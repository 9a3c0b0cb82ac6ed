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
from . import tuning
from .median import Enough, Median, within
from .programs.highs import Highs
from .sites.locations import Locations
from .sites.pool import Pool
from .swaps import first_plan
from .table.plan import SAME, Quota


@dataclass(frozen=True)
class MissedShare:
    """How much of a building is missed. Without a `spread`, that is all or nothing."""

    spread: Spread = 0.0

    def __call__(self, trips: Floats, standards: Any, turnouts: Any) -> Floats:
        if self.spread:
            return 1 - chance(trips - turnouts, standards - turnouts, self.spread)
        return (trips > standards * (1 + 2 * np.finfo(trips.dtype).eps) + TIE).astype(trips.dtype)


class Cover(NamedTuple):
    """A plan's `sites` and the `share` it reaches. No plan of the table reaches over `most`."""

    sites: Indices
    share: float
    most: float


class CoverSearch:
    """The search for the plan that misses least, to within the share `gap` of the whole weight."""

    def __init__(
        self,
        pool: Pool,
        quota: Quota,
        highs: Highs,
        starts: list[Indices],
        missed: MissedShare,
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

    def add_sites(self) -> None:
        """Add sites that cover more to the table, unless stations must stand on candidates."""
        pool = self._pool
        locations = pool.problem.locations
        if not locations or not self.median.quota.most_new:
            return
        for _ in range(tuning.COVER_ROUNDS):
            self._relax()
            if not self.median.best().total:
                break
            plan = self.median.best().sites.copy()
            before = len(pool.table)
            for place in np.flatnonzero(plan >= pool.first_new):
                self.median.highs.clock.check()
                plan[place] = self._better(locations, plan[place], np.delete(plan, place))
                self.median.consider(plan)
            if len(pool.table) == before:
                break

    def _better(self, locations: Locations, site: int, others: Indices) -> int:
        """The site near this one that reaches most of what the others miss. It joins the table."""
        pool = self._pool
        table = self.median.table
        problem = pool.problem
        left = table.trips(others)[table.tiles.rank]
        gains = np.maximum(left - table.trips(np.array([site]))[table.tiles.rank], 0)
        if not gains.any():
            return site
        away = norm(problem.homes - pool.point(site))
        radius = away[gains >= tuning.COVER_AREA * gains.max()].max()
        homes = np.flatnonzero((left > 0) & (away <= 2 * radius))
        left = left[homes]
        weights = problem.weights.values[homes]
        standards = problem.standards[homes]
        best = pool.new(np.array([site]))
        most = np.einsum("i,i", gains[homes], weights)
        for ring in tuning.COVER_RINGS:
            near = locations.around(
                locations.take(best).points[0], radius * ring, ring == tuning.COVER_RINGS[0]
            )
            near = np.setdiff1d(near, pool.new(others))
            trips = locations.to_only(near, homes)
            for each in range(len(near)):
                missed = self._missed(trips.from_site(each), standards, problem.turnouts[-1])
                gain = np.einsum("i,i", np.maximum(left - missed, 0), weights)
                if gain > most * (1 + SAME):
                    best = near[[each]]
                    most = gain
        return int(next(iter(pool.add(best)), site))

    def prove(self, target: float = 0.0) -> None:
        """Prove the best plan to within the gap, and settle whether any plan meets the `target`."""
        allowed = self._weight * (1 - target + SAME)

        def past_the_target(missed: float) -> float:
            return min(missed, allowed + self._weight * SAME) if target and missed > allowed else 0

        self._relax()
        if self.median.aggregate and not self.median.is_proved(
            np.inf, self._near_the_best(self._gap)
        ):
            self.median.relax(np.inf, self._near_the_best(self._gap / 10), 0)
        self.median.close(np.inf, past_the_target)
        self.median.close(np.inf, self._near_the_best(self._gap))
        self.median.polish(np.inf)

    @property
    def found(self) -> Cover:
        best = self.median.best()
        least = self.median.bounds.at(np.inf)
        return Cover(best.sites, 1 - best.total / self._weight, 1 - least / self._weight)


def least_mean_cover(
    pool: Pool, share: CoverSearch, gap: float, rivals: Sequence[Indices] = (), bound: float = 0.0
) -> Cover:
    """A plan that covers as much as any found, with the least total. None's is under `bound`."""
    median = share.median
    search = _LeastMeanSearch(pool, median.quota, median.highs, [*rivals, share.found.sites])
    with median.highs.clock.step():
        search.solve(gap, bound)
    median.consider(search.sites)
    return share.found._replace(sites=search.sites)


class _LeastMeanSearch:
    """Of the plans that cover as much as the best of some, the one with the least total.

    Charge a penalty for each missed building, on top of its trip. If the plan with the least such
    total misses no more, then none that misses as little is quicker. If it does, raise it.
    """

    def __init__(self, pool: Pool, quota: Quota, highs: Highs, plans: list[Indices]) -> None:
        self._pool = pool
        self._quota = quota
        self._highs = highs
        self._plans = list(plans)
        self._missed = pool.table_of(MissedShare())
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
        """Raise the penalty until the best plan is proved. No plan's total is under `bound`."""
        penalty = 0.0
        for _ in range(tuning.PENALTY_ROUNDS):
            missed, totals, best = self._figures()
            if bound >= within(gap)(totals[best]):
                return
            break_even = ((totals[best] - totals)[missed > 0] / missed[missed > 0]).max(initial=0)
            penalty = tuning.PENALTY_FACTOR * max(
                penalty, break_even, totals[best] / self._pool.table.weights.sum()
            )
            if self._holds_with(penalty, gap):
                return

    def _holds_with(self, penalty: float, gap: float) -> bool:
        """Whether the plan with the least penalised total misses as little as any."""
        table = self._pool.table_of(
            lambda *trip: trip[0] + penalty * MissedShare()(*trip), is_kept=False
        )
        median = Median(table, self._quota, self._highs, [self.sites], is_smooth=False)
        penalties = penalty * self._missed.plan(self.sites).total

        def enough(total: float) -> float:
            return min(penalties + within(gap)(total - penalties), within(0)(total))

        def is_best() -> bool:
            self._plans.append(median.best().sites)
            return not self._figures()[0][-1]

        median.relax(np.inf, enough, gap / 20 * (1 - penalties / median.best().total))
        if not is_best():
            return False
        median.close(np.inf, enough)
        return is_best()
