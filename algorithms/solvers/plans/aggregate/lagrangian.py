"""Prices for the demands that maximise their Lagrangian bound.

The bound is the sum of the prices, less what the best plan's sites save against them. Choosing that
plan is smoothed by a penalty on leaving the last fractions of a station, so that L-BFGS applies. In
the limit those fractions solve the linear program: it is the augmented Lagrangian method.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import optimize

from ....arrays import Floats
from .. import tuning
from ..table.plan import Quota
from .offers import Offers

_FLAT = 1e-10  # a relative gain at which L-BFGS scaps


def _projected(wishes: Floats, count: int) -> Floats:
    """The nearest values from 0 to 1 that add up to `count`."""
    if not 0 < count < len(wishes):
        return np.full(len(wishes), float(count > 0))

    def excess(shift: float) -> float:
        return np.clip(wishes - shift, 0, 1).sum() - count

    return np.clip(wishes - optimize.brentq(excess, wishes.min() - 1, wishes.max()), 0, 1)


def fractions(wishes: Floats, quota: Quota) -> Floats:
    """The nearest fractions of a station that the quota allows."""
    y = _projected(wishes, quota.size)
    old = quota.old
    if old and y[old:].sum() > quota.most_new:
        kept = _projected(wishes[:old], quota.size - quota.most_new)
        y = np.r_[kept, _projected(wishes[old:], quota.most_new)]
    return y


def ascend(
    offers: Offers,
    quota: Quota,
    start: tuple[Floats, Floats],
    caps: Floats,
    scales: Floats,
    penalty: float,
    check: Callable[[], None],
) -> tuple[Floats, Floats]:
    """Better prices and fractions than those of `start`, with no price over its cap.

    `scales` are how far each price is apt to move.
    """
    prices, last = start
    unit = np.median(scales)

    def answer(prices: Floats) -> tuple[Floats, Floats, Floats]:
        savings = offers.savings(prices)
        scores = offers.by_site(savings)
        return fractions(last + scores / penalty, quota), scores, savings

    def loss(x: Floats) -> tuple[float, Floats]:
        check()
        y, scores, savings = answer(prices := x * scales)
        value = prices.sum() - (y * scores).sum() + penalty / 2 * ((y - last) ** 2).sum()
        return -value / unit, (offers.served(y, savings, len(x)) - 1) * scales / unit

    found = optimize.minimize(
        loss,
        np.minimum(prices, caps) / scales,
        jac=True,
        method="L-BFGS-B",
        bounds=optimize.Bounds(0 * caps, caps / scales),
        options={
            "maxiter": tuning.ASCENT_ITERATIONS,
            "maxfun": 2 * tuning.ASCENT_ITERATIONS,
            "maxcor": tuning.ASCENT_MEMORY,
            "ftol": _FLAT,
        },
    )
    prices = np.clip(found.x * scales, 0, caps)
    return prices, answer(prices)[0]
