"""The least total within a limit on the worst, and a value that no such plan is under.

The linear `program` is solved on a core of sites. Its prices bound all plans, and rule out most
sites before the integer program is needed, which is seldom.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Indices
from ..front import TIE
from . import tuning
from .aggregate.model import AggregateModel
from .program import Prices, Program, Relaxation
from .programs.child import SOLVED
from .programs.clock import OutOfTimeError
from .programs.highs import Highs
from .swaps import Interchange, sampled_costs, variations
from .table.plan import SAME, Plan, Quota
from .table.table import OPEN, TripTable

Enough = Callable[[float], float]
"""The bound that is enough to prove a plan with this total."""

_RISE = 1e-9  # a smaller rise of the program's value is rounding; then nothing is dropped
_FINEST = 1e-6  # the share of a total to which the linear programs can be trusted to converge


def within(gap: float) -> Enough:
    """The bound that proves a total to be within the gap of the least."""
    return lambda total: total / (1 + max(gap, SAME))


class Bounds(dict[float, float]):
    """For some limits, a total that no plan within them is under."""

    def at(self, limit: float) -> float:
        """The best bound for this limit. That of any larger limit holds for it too."""
        return max((total for known, total in self.items() if known >= limit), default=0.0)

    def note(self, limit: float, total: float) -> None:
        self[limit] = max(self.at(limit), total)


class Median:
    """The search for the least total within any limit, and all that it has found so far.

    `plans` are those that no other beats, from the least total on. `bounds` hold for the table's
    sites. Those in `anywhere` also hold for all sites that may yet join it.
    """

    def __init__(
        self,
        table: TripTable,
        quota: Quota,
        highs: Highs,
        starts: list[Indices],
        is_smooth: bool = True,
    ) -> None:
        """Only a table that `is_smooth`, with like costs for neighbours, can be aggregated."""
        self.table = table
        self.quota = quota
        self.highs = highs
        self.plans: list[Plan] = []
        self.anywhere = Bounds()
        self._bounds = Bounds()
        self._sites = len(table)
        self._with_site: dict[float, Floats] = {}
        self._core: Indices = np.unique(np.concatenate(starts))
        for sites in starts:
            self.consider(sites)
        self._program = Program(table, quota, highs, self.plans[0].total or table.weights.sum())
        self.aggregate = None
        if is_smooth and table.tiles.is_aggregated(quota.most_new):
            self.aggregate = AggregateModel(table, quota, self._program.far, highs.clock.check)

    @property
    def bounds(self) -> Bounds:
        """Those for the table's sites. When the table grows, only `anywhere` still holds."""
        if self._sites < len(self.table):
            self._sites = len(self.table)
            self._bounds = Bounds(self.anywhere)
            self._with_site = {}
        return self._bounds

    def consider(self, sites: Indices) -> None:
        """Keep this plan, unless another is as good on both figures."""
        new = self.table.plan(sites)

        def is_as_good(one: Plan, other: Plan) -> bool:
            return one.worst <= other.worst + TIE and one.total <= other.total * (1 + SAME)

        if not any(is_as_good(plan, new) for plan in self.plans):
            kept = [plan for plan in self.plans if not is_as_good(new, plan)]
            self.plans = sorted([*kept, new], key=lambda plan: plan.total)

    def best(self, limit: float = np.inf) -> Plan:
        """The plan with the least total within the limit, or else the one that comes nearest."""
        return next((plan for plan in self.plans if plan.worst <= limit + TIE), self.plans[-1])

    def is_proved(self, limit: float, enough: Enough) -> bool:
        """Whether the bound is `enough` for the best plan within the limit."""
        return self.bounds.at(limit) >= enough(self.best(limit).total)

    def _note_bound(self, limit: float, total: float) -> None:
        self.bounds.note(limit, min(total, self.best(limit).total))

    def leeway(self, limit: float, gap: float) -> float:
        """The worst up to which a plan serves to prove this limit, in a sweep for this gap.

        The gap holds for the worst too, so the plan may be a little over the limit. With many
        stations that matters: near the center end, plans within the limit are very hard to find.
        """
        return limit * (1 + gap * tuning.AGGREGATE_LEEWAY) if self.aggregate else limit

    def aim(self, limit: float, gap: float, is_rough: bool = False) -> Prices | None:
        """`relax` well inside a gap, which leaves the rest of it to the limits further down.

        With many stations, no linear program is solved if it `is_rough` or the gap is wide.
        """
        enough = within(gap * tuning.AIM_OF_GAP)
        precision = gap * tuning.PRECISION_OF_GAP
        is_rough = is_rough or precision >= tuning.AGGREGATE_PRECISION
        if self.aggregate and is_rough and self.best(limit).total:
            return self._estimate(self.aggregate, limit, enough, gap)
        return self.relax(limit, enough, precision)

    def relax(self, limit: float, enough: Enough, precision: float) -> Prices | None:
        """Raise the bound by linear programs, and find plans near their answers.

        It stops at the bound that is `enough`, or when less than the share `precision` is left to
        gain. Returns the prices that gave the best bound.
        """
        prices = None
        if self.aggregate and self.best(limit).total:
            prices = self._estimate(self.aggregate, limit, enough)
            if precision >= tuning.AGGREGATE_PRECISION or self.is_proved(limit, enough):
                return prices
        return self._solve(limit, enough, precision) or prices

    def _estimate(
        self, model: AggregateModel, limit: float, enough: Enough, gap: float = 0.0
    ) -> Prices:
        """Bound the limit by the cells' prices, and look for plans until the bound is `enough`.

        In a sweep for a `gap`, the search also ends early once the sweep can go on.
        """
        leeway = self.leeway(limit, gap)

        def will_do() -> bool:
            return self.bounds.at(limit) >= within(gap)(self.best(leeway).total)

        model.prepare(limit, self.best(limit))
        prices = self._program.priced(*model.price(), limit)
        self._bound_by(prices, limit)
        plans = model.plans(leeway, self.best(leeway), lambda: self.plans, will_do)
        while not self.is_proved(limit, enough) and self.best(leeway).total:
            if (plan := next(plans, None)) is None:
                break
            self.consider(plan)
        return prices

    def _solve(self, limit: float, enough: Enough, precision: float) -> Prices | None:
        """Solve linear programs on a core of sites, adding the cuts, rows and sites they lack."""
        program = self._program
        start = self.best(limit).sites
        program.cuts.tighten(self.table.opened(start))
        core = np.union1d(self._core, start)
        last = None
        best = None
        highest = -np.inf
        while found := program.relaxed(core, limit):
            if (bound := self._bound_by(found.prices, limit)) > highest:
                best = found.prices
                highest = bound
            rises = not last or found.value > last.value * (1 + _RISE)
            last = found
            program.cuts.age(found.is_slack, tuning.CUT_PATIENCE if rises else np.inf)
            self._core, entering = self._promising(found, core)
            self.consider(self.quota.best(found.y))
            if bound >= enough(self.best(limit).total):
                break
            left_to_gain = program.cuts.tighten(found.y)
            if len(entering):
                left_to_gain += found.value - bound
            has_new_rows = program.far.add(found.y, limit) > 0
            if not has_new_rows and left_to_gain <= max(precision, _FINEST) * found.value:
                break
            core = np.union1d(np.union1d(self._core, start) if rises else core, entering)
        self.highs.clock.check()
        if last and not self.is_proved(limit, enough):
            self._improve(limit, [self.quota.best(last.y), self.best(limit).sites])
        return best

    def _bound_by(self, prices: Prices, limit: float) -> float:
        """Note the bound on all plans, and for each site that on the plans that have it."""
        chosen = self.quota.best(prices.scores)
        bound = prices.base - float(prices.scores[chosen].sum())
        self._note_bound(limit, bound)
        with_site = bound + self.quota.losses(prices.scores, chosen)
        self._with_site = {limit: np.maximum(self._with_site.get(limit, 0), with_site)}
        return bound

    def _promising(self, found: Relaxation, core: Indices) -> tuple[Indices, Indices]:
        """The sites that are in the answer or nearly so, and those that should enter the core."""
        ranked = np.argsort(-found.gain, kind="stable")
        count = tuning.ENTERING_SITES + 2 * self.quota.size
        near = np.union1d(ranked[: count + tuning.ENTERING_SITES], np.flatnonzero(found.y > OPEN))
        return near, np.setdiff1d(ranked[found.gain[ranked] > 0], core, True)[:count]

    def _improve(self, limit: float, starts: list[Indices]) -> None:
        """Look for better plans by exchanges among the core's sites, from each of the starts."""
        if self.is_proved(limit, within(0)):
            return
        sites = np.union1d(self._core, np.ravel(starts))
        costs = sampled_costs(self.table, sites, limit + TIE, starts[0])
        for start in np.unique(starts, axis=0):
            self.consider(start)
            for plan in Interchange(costs, sites, self.quota, start).descend(
                self.highs.clock.check
            ):
                self.consider(plan)

    def _possible_sites(self, limit: float, target: float) -> Indices:
        """The sites that a plan with a total under the target could have."""
        bounds = np.full(len(self.table), self.bounds.at(limit))
        return np.flatnonzero(np.maximum(bounds, self._with_site.get(limit, 0)) < target)

    def close(self, limit: float, enough: Enough) -> None:
        """Raise the bound to what is `enough` for the best total, by integer programs."""
        program = self._program
        while not self.is_proved(limit, enough):
            best = self.best(limit)
            target = enough(best.total)
            if not len(sites := self._possible_sites(limit, target)):
                return self._note_bound(limit, target)
            program.cuts.tighten(self.table.opened(best.sites))
            sites = np.union1d(sites, best.sites)
            found = program.whole(
                sites, limit, tuning.INTEGER_AIM_OF_GAP * (1 - target / best.total), best.total
            )
            self._note_bound(limit, min(found.bound, target))
            if len(found.x):
                self.consider(plan := self.quota.best(found.x))
            if found.status != SOLVED:
                raise OutOfTimeError
            has_grown = program.far.add(found.x, limit) + program.cuts.tighten(found.x) > 0
            self._improve(limit, [plan])
            if not has_grown and enough(self.best(limit).total) >= target:
                # Only HiGHS's tolerance let this plan under the target.
                self._note_bound(limit, target)
        return None

    def polish(self, limit: float) -> None:
        """Make the best plan exact where that is cheap, and else look for a better one near it."""
        if (
            len(self._possible_sites(limit, self.best(limit).total))
            <= self.quota.size + tuning.EXACT_SITES
        ):
            self.close(limit, within(0))
            return
        affordable = tuning.RESTART_TRIPS // (len(self._core) * len(self.table.weights))
        if count := min(affordable, tuning.RESTARTS):
            self._improve(limit, variations(self.best(limit).sites, self._core, self.quota, count))
