"""Plans for the demands. One that no site serves costs its `top`."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ....arrays import Floats, Indices, sums
from ..table.plan import Quota
from .demands import Demands

_GAIN = 1e-9  # a smaller share of the total is rounding, on which exchanges could go round


def rounded(demands: Demands, quota: Quota, prices: Floats, favour: Floats) -> Indices:
    """Greedy: the site that saves most against the prices, as far as it is in `favour`."""
    demands = demands.take(favour[demands.site] > 0)
    prices = prices.copy()
    plan = list[int]()
    for _ in range(quota.size):
        scores = demands.by_site(demands.savings(prices)) * favour
        scores[plan] = -1
        if sum(site >= quota.old for site in plan) == quota.most_new:
            scores[quota.old :] = -1
        plan.append(int(scores.argmax()))
        served, costs = demands.of(plan[-1])
        prices[served] = np.minimum(prices[served], costs)
    return np.array(plan)


def two_best(demands: Demands, plan: Indices, tops: Floats) -> tuple[Indices, Floats, Floats]:
    """Each demand's place in the plan, or else the plan's size; its cost, and its next best."""
    owner = np.full(len(tops), len(plan))
    first = tops.copy()
    second = tops.copy()
    for place, site in enumerate(plan):
        served, costs = demands.of(site)
        best = first[served]
        second[served] = np.minimum(second[served], np.maximum(best, costs))
        first[served] = np.minimum(best, costs)
        owner[served[costs < best]] = place
    return owner, first, second


def descend(
    demands: Demands, quota: Quota, plan: Indices, tops: Floats, check: Callable[[], None]
) -> Indices:
    """Exchange sites until none helps. Exchanges that share no demand are made at once."""
    plan, size, sites = plan.copy(), len(plan), demands.sites
    while True:
        check()
        owner, first, second = two_best(demands, plan, tops)
        # Closing a site sends its demands to their second best, or to the site that opens.
        saved = demands.savings(first)
        spared = demands.savings(second) - saved
        pairs = (owner * sites).take(demands.demand) + demands.site
        gains = sums(pairs, spared, (size + 1) * sites).reshape(-1, sites)[:size]
        gains += demands.by_site(saved) - sums(owner, second - first, size + 1)[:size, None]
        gains[:, plan] = -np.inf
        if (plan >= quota.old).sum() == quota.most_new:
            gains[plan < quota.old, quota.old :] = -np.inf
        best = gains.max(axis=1)
        is_touched = np.zeros(len(tops), dtype=bool)
        helpful = np.argsort(-best)[: np.count_nonzero(best > _GAIN * first.sum())]
        if not len(helpful):
            return plan
        for place in helpful:
            into = gains[place].argmax()
            offers = demands.of(plan[place]), demands.of(into)
            touched = np.concatenate([own[costs <= second[own]] for own, costs in offers])
            is_new = np.r_[np.delete(plan, place), into] >= quota.old
            if (
                not is_touched[touched].any()
                and into not in plan
                and is_new.sum() <= quota.most_new
            ):
                plan[place] = into
                is_touched[touched] = True
