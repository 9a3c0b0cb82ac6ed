"""The least total within a limit on the worst, and a value that no such plan is under.

The linear `program` is solved on a core of sites. Its prices bound all plans, and rule out most
sites before the integer program is needed, which is seldom.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Indices
from ..front import TIE
from .program import Prices, Program, Relaxed
from .programs.child import SOLVED
from .programs.clock import OutOfTimeError
from .programs.highs import Highs
from .sketch.sketch import Sketch
from .swaps import Swaps, shaken
from .table.plan import SAME, Plan, Quota
from .table.table import OPEN, Table

Enough = Callable[[float], float]
"""The bound that is enough to prove a plan with this total."""

_ENTERING = 25  # sites that join the core at once, besides two for each station
_PATIENCE = 4  # programs in a row in which a cut may be slack before it is dropped
_RISE = 1e-9  # a smaller rise of the program's value is rounding; then nothing is dropped
_INSIDE = 0.5
_PRECISE = 0.05  # of a gap: the aim, and the least gain that is worth a program
_FINEST = 1e-6  # the share of a total to which the linear programs can be trusted to converge
_SKETCHY = 0.0009  # for this precision, that of a gap of about 2%, a sketch will do
_AIM = 0.9  # of the gap that is left: HiGHS aims inside it, so that rounding cannot undo the proof
_FEW_SITES = 30  # beyond the plan's own: so few are cheap to settle exactly
_SHAKES = 40
_SHAKEN = 3  # fresh starts near a plan, and the sites that each replaces
_SHAKE_TRIPS = 3_000_000  # that all those starts may look at in one exchange each


def within(gap: float) -> Enough:
    """The bound that proves a total to be within the gap of the least."""
    return lambda total: total / (1 + max(gap, SAME))


class Bounds(dict[float, float]):
    """For some limits, a total that no plan within them is under."""

    def at(self, limit: float) -> float:
        return max((total for known, total in self.items() if known >= limit), default=0.0)

    def note(self, limit: float, total: float) -> None:
        self[limit] = max(self.at(limit), total)


class Median:
    """`plans` are those seen so far that no other beats, from the least total on.

    `bounds` hold for the table's sites. Those in `anywhere` hold for all that may yet join it.
    """

    def __init__(
        self,
        table: Table,
        quota: Quota,
        highs: Highs,
        starts: list[Indices],
        is_smooth: bool = True,
    ) -> None:
        """Only a table that `is_smooth`, with like costs for neighbours, can be sketched."""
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
        self.sketch = None
        if is_smooth and table.tiles.is_worth_sketching(quota.most_new):
            self.sketch = Sketch(table, quota, self._program.far, highs.clock.check)

    @property
    def bounds(self) -> Bounds:
        if self._sites < len(self.table):
            self._sites = len(self.table)
            self._bounds = Bounds(self.anywhere)
            self._with_site = {}
        return self._bounds

    def consider(self, sites: Indices) -> None:
        """Of two plans with the same figures, the earlier stays."""
        new = self.table.plan(sites)

        def is_as_good(one: Plan, other: Plan) -> bool:
            return one.worst <= other.worst + TIE and one.total <= other.total * (1 + SAME)

        if not any(is_as_good(plan, new) for plan in self.plans):
            kept = [plan for plan in self.plans if not is_as_good(new, plan)]
            self.plans = sorted([*kept, new], key=lambda plan: plan.total)

    def best(self, limit: float = np.inf) -> Plan:
        """If none is within the limit, the one that comes nearest."""
        return next((plan for plan in self.plans if plan.worst <= limit + TIE), self.plans[-1])

    def is_proved(self, limit: float, enough: Enough) -> bool:
        return self.bounds.at(limit) >= enough(self.best(limit).total)

    def _proved(self, limit: float, total: float) -> None:
        self.bounds.note(limit, min(total, self.best(limit).total))

    def aim(self, limit: float, gap: float, is_rough: bool = False) -> Prices | None:
        """`relax` well inside a gap, which leaves the rest of it to the limits further down.

        If it `is_rough`, a sketch has the last word.
        """
        precision = _SKETCHY if is_rough and self.sketch else gap * _PRECISE
        return self.relax(limit, within(gap * _INSIDE), precision)

    def relax(self, limit: float, enough: Enough, precision: float) -> Prices | None:
        """Raise the bound by linear programs, and find plans near their answers.

        It stops at the bound that is `enough`, or when less than the share `precision` is left to
        gain. Returns the prices that gave the best bound.
        """
        prices = None
        if self.sketch and self.best(limit).total:
            prices = self._guess(self.sketch, limit, enough)
            if precision >= _SKETCHY or self.is_proved(limit, enough):
                return prices
        return self._solve(limit, enough, precision) or prices

    def _guess(self, sketch: Sketch, limit: float, enough: Enough) -> Prices:
        sketch.prepare(limit, self.best(limit))
        prices = self._program.priced(*sketch.price(), limit)
        self._bound_by(prices, limit)
        plans = sketch.plans()
        while not self.is_proved(limit, enough) and (plan := next(plans, None)) is not None:
            self.consider(plan)
        return prices

    def _solve(self, limit: float, enough: Enough, precision: float) -> Prices | None:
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
            program.cuts.age(found.is_slack, _PATIENCE if rises else np.inf)
            self._core, entering = self._promising(found, core)
            self.consider(self.quota.best(found.y))
            if bound >= enough(self.best(limit).total):
                break
            left = program.cuts.tighten(found.y) + (found.value - bound if len(entering) else 0)
            if (
                not program.far.add(found.y, limit)
                and left <= max(precision, _FINEST) * found.value
            ):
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
        self._proved(limit, bound)
        with_site = bound + self.quota.losses(prices.scores, chosen)
        self._with_site = {limit: np.maximum(self._with_site.get(limit, 0), with_site)}
        return bound

    def _promising(self, found: Relaxed, core: Indices) -> tuple[Indices, Indices]:
        """The sites that are in the answer or nearly so, and those that should enter the core."""
        ranked = np.argsort(-found.gain, kind="stable")
        count = _ENTERING + 2 * self.quota.size
        near = np.union1d(ranked[: count + _ENTERING], np.flatnonzero(found.y > OPEN))
        return near, np.setdiff1d(ranked[found.gain[ranked] > 0], core, True)[:count]

    def _improve(self, limit: float, starts: list[Indices]) -> None:
        if not self.is_proved(limit, within(0)):
            sites = np.union1d(self._core, np.ravel(starts))
            swaps = Swaps(self.table, self.quota, sites, limit + TIE, starts[0])
            for start in np.unique(starts, axis=0):
                for plan in swaps.descend(start, self.highs.clock.check):
                    self.consider(plan)

    def hopeful(self, limit: float, target: float) -> Indices:
        """The sites that a plan with a total under the target could have."""
        bounds = np.full(len(self.table), self.bounds.at(limit))
        return np.flatnonzero(np.maximum(bounds, self._with_site.get(limit, 0)) < target)

    def close(self, limit: float, enough: Enough) -> None:
        """Raise the bound to what is `enough` for the best total, by integer programs."""
        program = self._program
        while not self.is_proved(limit, enough):
            best = self.best(limit)
            target = enough(best.total)
            if not len(sites := self.hopeful(limit, target)):
                return self._proved(limit, target)
            program.cuts.tighten(self.table.opened(best.sites))
            sites = np.union1d(sites, best.sites)
            found = program.whole(sites, limit, _AIM * (1 - target / best.total), best.total)
            self._proved(limit, min(found.bound, target))
            if len(found.x):
                self.consider(plan := self.quota.best(found.x))
            if found.status != SOLVED:
                raise OutOfTimeError
            is_news = program.far.add(found.x, limit) + program.cuts.tighten(found.x) > 0
            self._improve(limit, [plan])
            if not is_news and enough(self.best(limit).total) >= target:
                # Only HiGHS's tolerance let this plan under the target.
                self._proved(limit, target)
        return None

    def polish(self, limit: float) -> None:
        """Make the best plan exact where that is cheap, and else look for a better one near it."""
        if len(self.hopeful(limit, self.best(limit).total)) <= self.quota.size + _FEW_SITES:
            self.close(limit, within(0))
        elif count := min(_SHAKE_TRIPS // (len(self._core) * len(self.table.weights)), _SHAKES):
            plan = self.best(limit).sites
            self._improve(limit, shaken(plan, self._core, self.quota, count, _SHAKEN))
