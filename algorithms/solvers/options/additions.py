"""The new stations that lose the least, and a total that no other choice of the sites is under.

For any levels λ, the k best engines of a place lose at least k·λ, less what each engine is under λ.
Summed over the places, no plan loses less than a constant, less its sites' savings at those levels.
Levels that raise this bound rule out most sites, and the few plans that are left are all tried.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from ...arrays import NONE, Floats, Indices, Mask
from .losses import Losses

_ROUNDING = 1e-11  # of the total loss
_STEPS = 150  # of the ascent
_PATIENCE = 6  # steps without a better bound, after which the step is halved
_LEAST_SCALE = 0.05  # of a place's range of levels, so that every level can move
_COMPACT_UNDER = 0.8  # the share of the entries still in play, under which the rest are dropped
_FEW_PLANS = 300  # so many are tried sooner than the bound is raised further
_MOST_PLANS = 20_000  # that are tried one by one, after which the gap is given
_MOST_WORK = 60_000_000  # plans times places, which take about a second


def exchanged(losses: Losses, today: Floats, size: int, start: Indices = NONE) -> Indices:
    """A good plan: the best site is added to `start` in turn, and then exchanged while that helps.

    Each place's `today` are the levels of the stations that stay.
    """
    plan = start.tolist()

    def best_beside(others: list[int]) -> tuple[int, Floats]:
        gains = losses.gains(losses.with_sites(today, others))
        gains[~losses.is_open] = -1
        gains[others] = -1
        return int(gains.argmax()), gains

    while len(plan) < size:
        plan.append(best_beside(plan)[0])
    settled = 1
    while settled < size:
        old, *others = plan
        new, gains = best_beside(others)
        is_better = gains[new] > gains[old] + _ROUNDING
        plan = [*others, new if is_better else old]
        settled = 1 if is_better else settled + 1
    return np.array(plan)


class AdditionSearch:
    """The search for the best plan of one size.

    `plan` is the best that is found so far, and loses `total`. None loses less than `bound`.
    """

    def __init__(self, losses: Losses, today: Floats, plan: Indices, fewer: float) -> None:
        """Start from a good `plan`. No plan with one site fewer loses less than `fewer`."""
        self._losses = losses
        self._today = today
        self.plan = plan
        self.total = losses.total(losses.with_sites(today, plan))
        # A site gains no more beside others than it does alone.
        gains = losses.gains(today)
        self.bound = min(max(fewer - gains.max(), 0), self.total)
        self._is_open: Mask = (fewer - gains < self._enough) & losses.is_open
        self._is_open[plan] = True

    @property
    def _enough(self) -> float:
        """The bound that proves the plan."""
        return self.total - _ROUNDING * max(self.total, 1)

    def prove(self, check: Callable[[], object]) -> None:
        """Better the plan and the bound until they meet, or the work's limit is reached."""
        if self.bound < self._enough:
            constant, savings = self._ascend(check)
            most = min(_MOST_PLANS, _MOST_WORK // self._today.size)
            plans = self._plans_left(constant, savings)
            for plan in islice(plans, most):
                check()
                self._consider(plan)
            if next(plans, None) is not None:
                return
        self.bound = self.total

    def _consider(self, plan: Indices | list[int]) -> None:
        total = self._losses.total(self._losses.with_sites(self._today, plan))
        if total < self._enough:
            self.plan = np.array(plan)
            self.total = total

    def _ascend(self, check: Callable[[], object]) -> tuple[float, Floats]:
        """The constant and the savings of the best levels that a subgradient ascent finds."""
        today = self._today
        size = len(self.plan)
        ranks = np.arange(1, len(today) + 1)[:, None]
        losses = self._losses.only(self._is_open[self._losses.entries.site])
        floor = today[0].copy()
        np.minimum.at(floor, losses.entries.place, losses.entries.value)
        levels = losses.with_sites(today, self.plan)
        scale = np.maximum(levels - floor, _LEAST_SCALE * (today - floor))
        best = -np.inf, 0.0, np.zeros(0)
        pace = 1.0
        stalled = 0
        for step in range(_STEPS):
            check()
            under = np.maximum(levels[:, None] - today, 0).sum(axis=1)
            constant = float(np.einsum("ki,ki", losses.steps, ranks * levels - under))
            savings = np.where(self._is_open, losses.gains(levels), -np.inf)
            chosen = np.argsort(-savings, kind="stable")[:size]
            bound = constant - savings[chosen].sum()
            self._consider(chosen)
            stalled = 0 if bound > best[0] else stalled + 1
            if not stalled:
                best = bound, constant, savings
                self.bound = min(max(self.bound, bound), self.total)
            self._is_open &= bound + savings[chosen[-1]] - savings < self._enough
            self._is_open[self.plan] = True
            if bound >= self._enough or (step % _PATIENCE == 0 and self._are_few(*best[1:])):
                break
            if stalled and stalled % _PATIENCE == 0:
                pace /= 2
            is_kept = self._is_open[losses.entries.site]
            losses = losses.only(is_kept) if is_kept.mean() < _COMPACT_UNDER else losses

            slope = ranks - (today < levels[:, None]).sum(axis=1)
            for site in chosen:
                places, values = losses.row(site)
                slope[:, places] -= values < levels[:, places]
            slope = slope * ((slope < 0) | (levels < today))
            length = np.einsum("ki,ki,ki", losses.steps, scale, slope**2)
            if not length:
                break
            levels += pace * (self.total - bound) / length * scale * slope
            levels = np.clip(levels, floor, today)
        return best[1:]

    def _are_few(self, constant: float, savings: Floats) -> bool:
        return next(islice(self._plans_left(constant, savings), _FEW_PLANS, None), None) is None

    def _plans_left(self, constant: float, savings: Floats) -> Iterator[list[int]]:
        """The plans whose savings are so large that they may beat the best one."""
        sites = np.flatnonzero(self._is_open & np.isfinite(savings))
        sites = sites[np.argsort(-savings[sites], kind="stable")]
        running = np.r_[0, np.cumsum(savings[sites])].tolist()

        def completed(plan: list[int], saved: float, first: int) -> Iterator[list[int]]:
            more = len(self.plan) - len(plan)
            if not more:
                yield plan
                return
            for rank in range(first, len(sites) - more + 1):
                if constant - saved - (running[rank + more] - running[rank]) >= self._enough:
                    return
                site = int(sites[rank])
                yield from completed([*plan, site], saved + savings[site], rank + 1)

        return completed([], 0.0, 0)
