"""The front of plans, and the gap that is proved for it.

Every plan whose worst is within a limit has a total of at least that limit's bound. Take the row
with the least worst among those within the gap of the bound. It is within the gap, on both figures,
of every plan from the limit down to its own worst less the gap. There lies the next limit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...arrays import Floats, Indices
from ..front import TIE, Front
from .center import Center
from .highs import Highs
from .median import SAME, Median
from .swaps import first_plan
from .table import Plan, Quota, Table

_ROUGH_GAPS = 0.16, 0.04
_FEW_SITES = 30  # beyond the plan's own: so few are cheap to settle exactly


@dataclass(frozen=True)
class Plans(Front):
    """Rows run from the median end to the center end, and each of `sites` is a plan.

    For every possible plan, some row is within `gap` percent of it or better, on both figures.
    """

    gap: float
    is_center_exact: bool

    @property
    def front(self) -> Floats:
        """Rows of (worst, total)."""
        return np.column_stack([self.worst, self.total])

    @property
    def plans(self) -> Indices:
        """For each row, the numbers of its sites."""
        return self.sites


def within(gap: float) -> Callable[[float], float]:
    """The bound that proves a total to be within the gap of the least."""
    return lambda total: total / (1 + max(gap, SAME))


def settle(median: Median, limit: float, gap: float, is_named: bool = False) -> None:
    """Prove the best plan within a limit. One that gets a name is exact where that is cheap."""
    median.relax(
        limit, within(0 if is_named else gap / 2), max(gap / (100 if is_named else 20), 1e-6)
    )
    median.close(limit, within(gap))
    if is_named:
        exact_if_cheap(median, limit)


def exact_if_cheap(median: Median, limit: float) -> None:
    if len(median.hopeful(limit, median.best(limit).total)) <= median.quota.size + _FEW_SITES:
        median.close(limit, within(0))


def unproved(median: Median, top: float, floor: float, gap: float) -> Iterator[float]:
    """The limits, downwards, at which the bounds do not prove the gap. The caller may mend each."""
    limit, factor = top, (1 + max(gap, SAME)) * (1 + 1e-12)
    while limit >= floor - TIE:
        for is_mended in (False, True):
            bound = median.bound(limit) * factor
            worst = min((p.worst for p in median.plans if p.total <= bound), default=np.inf)
            if worst / (1 + gap) <= limit + TIE:
                break
            if is_mended:
                return
            yield limit
        limit = median.table.below(min(worst / (1 + gap), limit + TIE))


def proved_gap(median: Median, top: float, floor: float, asked: float) -> float:
    def holds(gap: float) -> bool:
        return next(unproved(median, top, floor, gap), None) is None

    if holds(0):
        return 0.0
    low, high = 0.0, asked if holds(asked) else 1e6
    if not holds(high):
        return np.inf
    for _ in range(50):
        low, high = (low, (low + high) / 2) if holds((low + high) / 2) else ((low + high) / 2, high)
    return high


def solve_front(
    table: Table,
    quota: Quota,
    highs: Highs,
    gap: float,
    starts: list[Indices] | None = None,
    top: float = np.inf,
    floor: float = 0.0,
    named: float | None = None,
) -> Plans:
    """The front of the plans whose worst is at most `top`, if there are any.

    `floor` is a worst that no plan is known to be under, and `named` a limit that gets its own row.
    """
    clock, median = highs.clock, Median(table, quota, highs, starts or [first_plan(table, quota)])
    top = min(top, float(table.costs.max()))
    if median.plans[-1].worst <= top:
        with clock.step(0.3):
            median.relax(top, within(gap / 2), max(gap / 20, 1e-6))
    center = Center.of(table, quota, median.plans[-1].sites)
    center.floor = max(center.floor, float(table.costs.dtype.type(floor)))
    with clock.step(0.4 if floor else 0.6):
        center.solve(highs)
    median.consider(center.sites)
    least = median.plans[-1].worst
    floor = least if center.is_exact else center.floor

    def sweep(wanted: float, mend: Callable[[float], None]) -> None:
        for limit in unproved(median, top, median.plans[-1].worst, wanted):
            mend(limit)
            first = median.plans[0].worst
            clock.advance(
                (wanted == gap) * (0.5 + (first - min(limit, first)) / (2 * (first - least) + TIE))
            )

    if least <= top:
        with clock.step():
            # Rough bounds come first, so that a run that is cut short has a gap to show.
            for rough in (each for each in _ROUGH_GAPS if each > gap):
                sweep(rough, partial(median.relax, enough=within(rough / 2), precision=rough / 20))
            for limit in [top, *([named] if named is not None and least <= named + TIE else [])]:
                settle(median, min(limit, top), gap, is_named=True)
            sweep(gap, partial(settle, median, gap=gap))
            settle(median, least, gap, is_named=True)
    rows = [_fewest_moves(table, quota, p) for p in median.plans if p.worst <= max(top, least)]
    worst, total, sites = map(np.array, zip(*rows))
    jump = np.arange(len(rows)) < len(rows) - 1
    proved = 100 * proved_gap(median, top, floor, gap)
    return Plans(sites, worst, total, jump, float(table.weights.sum()), proved, center.is_exact)


def _fewest_moves(table: Table, quota: Quota, plan: Plan) -> Plan:
    """With closed stations back in the place of new ones, wherever that changes neither figure."""
    for old in np.setdiff1d(np.arange(quota.old), plan.sites):
        for new in plan.sites[plan.sites >= quota.old]:
            other = table.plan(np.where(plan.sites == new, old, plan.sites))
            if (
                abs(other.worst - plan.worst) <= TIE
                and abs(other.total - plan.total) <= SAME * plan.total
            ):
                plan = other
                break
    return plan
