"""The front of plans, and the gap that is proved for it.

Every plan whose worst is within a limit has a total of at least that limit's bound. Take the row
with the least worst among those within the gap of the bound. It is within the gap, on both figures,
of every plan from the limit down to its own worst less the gap. There lies the next limit.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Indices
from ..front import TIE, Front
from . import tuning
from .center.center import Center
from .center.relaxation import rising_floors
from .median import Bounds, Median, within
from .table.plan import SAME, Plan

_ROUNDING = 1 + 1e-12  # a bound that was set to a total less the gap does prove that total
_HOPELESS = 1e6  # no larger gap is worth stating
_HALVINGS = 50  # of the range in which the proved gap lies: down to rounding
_DIGITS = 3  # significant ones, of a gap in percent


@dataclass(frozen=True)
class Plans(Front):
    """The front of plans. Rows run from the median end to the center end, each with its `sites`.

    For every plan of the table's sites, some row is within `gap` percent of it or better, on both
    figures.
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


def unproved(
    median: Median, bounds: Callable[[], Bounds], top: float, floor: float, gap: float
) -> Iterator[float]:
    """The limits, downwards, at which the bounds do not prove the gap. The caller may mend each."""

    def proved_down_to(limit: float) -> float:
        """The least worst that this limit's bound proves the gap for, or infinity for none."""
        bound = bounds().at(limit) * (1 + max(gap, SAME)) * _ROUNDING
        worst = min((plan.worst for plan in median.plans if plan.total <= bound), default=np.inf)
        end = worst / (1 + gap)
        return end if end <= limit + TIE else np.inf

    limit = top
    while limit >= floor - TIE:
        if np.isinf(proved_down_to(limit)):
            yield limit
        if np.isinf(end := proved_down_to(limit)):
            end = min(median.best(limit).worst, limit) / (1 + gap)
        limit = median.table.below(min(end, limit + TIE))


def share_above(median: Median, limit: float) -> float:
    """How much of the front lies above the limit."""
    first = median.plans[0].worst
    least = median.plans[-1].worst
    return (first - min(limit, first)) / (first - least + TIE)


def gaps_down_to(median: Median, gap: float) -> list[float]:
    """The gaps to prove in turn. Rough ones come first, so that a run that is cut short has one."""
    if median.aggregate:
        return [*(each for each in tuning.AGGREGATE_GAPS if each > gap), gap]
    return [*(each for each in tuning.ROUGH_GAPS if each > tuning.ROUGH_GAP_FACTOR * gap), gap]


def lowest_limit(median: Median, gap: float, floor: float) -> float:
    """Where a sweep for this gap ends. No plan's worst is under `floor`.

    The linear program needs a plan within its limit. The aggregate model does not, so it also
    bounds the plans that may lie between the floor and the least worst found.
    """
    least = median.plans[-1].worst
    return max(floor, least / (1 + gap)) if median.aggregate else least


def proved_gap(
    median: Median, bounds: Bounds, top: float, floor: float, aims: list[float]
) -> float:
    """The least gap that the bounds prove, in percent. They were made for one of the `aims`."""

    def holds(gap: float) -> bool:
        return next(unproved(median, lambda: bounds, top, floor, gap), None) is None

    if holds(0):
        return 0.0
    aim = next(filter(holds, [*aims, _HOPELESS]), np.inf)
    if np.isinf(aim):
        return np.inf
    low = 0.0
    high = aim
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if holds(middle):
            high = middle
        else:
            low = middle
    return min(in_percent(high), float(f"{100 * aim:.12g}"))


def in_percent(gap: float) -> float:
    """A share as a percentage, rounded up."""
    if not 0 < gap < np.inf:
        return max(gap, 0.0)
    scale = 10.0 ** (_DIGITS - 1 - math.floor(math.log10(100 * gap)))
    return float(f"{math.ceil(100 * gap * scale) / scale:.{_DIGITS}g}")


def settle(median: Median, limit: float, gap: float, is_named: bool = False) -> None:
    """Prove the best plan within a limit. One that gets a name is exact where that is cheap."""
    if is_named:
        median.relax(limit, within(0), gap * tuning.NAMED_PRECISION_OF_GAP)
    else:
        median.aim(limit, gap)
    median.close(limit, within(gap))
    if is_named:
        median.polish(limit)


def prove_front(
    median: Median, gap: float, top: float = np.inf, floor: float = 0.0, named: float | None = None
) -> Plans:
    """The front of the table's plans whose worst is at most `top`, if there are any.

    `floor` is a worst that no plan is known to be under, and `named` a limit that gets its own row.
    """
    clock = median.highs.clock
    table = median.table
    if median.plans[-1].worst <= top and not median.is_proved(top, within(tuning.ROUGH_GAPS[-1])):
        with clock.step(tuning.TIME_FOR_MEDIAN_END):
            median.aim(top, gap)
    center = Center.of(table, median.quota, median.plans[-1].sites, median.highs)
    center.floor = max(center.floor, float(table.tiles.kind(floor)))
    with clock.step(tuning.TIME_FOR_CENTER_AGAIN if floor else tuning.TIME_FOR_CENTER_END):
        center.solve()
    median.consider(center.sites)
    if not center.is_exact:
        with clock.step(tuning.TIME_FOR_CENTER_FLOOR):
            best = median.plans[-1]
            for radius in rising_floors(table, median.quota, median.highs, best, center.floor):
                center.floor = radius
    if median.plans[-1].worst <= top:
        with clock.step():
            _sweep(median, gap, top, center.floor, named)

    least = median.plans[-1].worst
    floor = least if center.is_exact else center.floor
    rows = [_fewest_moves(median, plan) for plan in median.plans if plan.worst <= max(top, least)]
    worst, total, sites = map(np.array, zip(*rows))
    jump = np.arange(len(rows)) < len(rows) - 1
    proved = proved_gap(median, median.bounds, top, floor, [gap, 2 * gap])
    return Plans(sites, worst, total, jump, float(table.weights.sum()), proved, center.is_exact)


def _sweep(median: Median, gap: float, top: float, floor: float, named: float | None) -> None:
    """Lower the limit from `top` to the least worst: for each rough gap, and then for `gap`."""
    for rough in gaps_down_to(median, gap)[:-1]:
        for _ in range(tuning.AGGREGATE_SWEEPS if median.aggregate else 1):
            last = lowest_limit(median, rough, floor)
            for limit in unproved(median, lambda: median.bounds, top, last, rough):
                median.aim(limit, rough)
    least = median.plans[-1].worst
    settle(median, top, gap, is_named=True)
    if named is not None and least <= named + TIE:
        settle(median, min(named, top), gap, is_named=True)
    for limit in unproved(median, lambda: median.bounds, top, least, gap):
        settle(median, limit, gap)
        median.highs.clock.advance(0.6 + 0.4 * share_above(median, limit))
    settle(median, least, gap, is_named=True)


def _fewest_moves(median: Median, plan: Plan) -> Plan:
    """The plan with closed stations back in the place of new ones, where no figure changes."""
    for old in np.setdiff1d(np.arange(median.quota.old), plan.sites):
        for new in plan.sites[plan.sites >= median.quota.old]:
            other = median.table.plan(np.where(plan.sites == new, old, plan.sites))
            is_same = abs(other.total - plan.total) <= SAME * plan.total
            if is_same and abs(other.worst - plan.worst) <= TIE:
                plan = other
                break
    return plan
