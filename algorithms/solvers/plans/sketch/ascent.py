"""Prices for the demands, by climbing their bound.

The bound is the sum of the prices, less what the best plan's sites save against them. Choosing that
plan is smoothed by a penalty on leaving the last fractions of a station, so that L-BFGS applies. In
the limit those fractions solve the linear program: it is the augmented Lagrangian method.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import optimize

from ....arrays import Floats
from ..table.plan import Quota
from .demands import Demands

_STEPS = 25
_MEMORY = 5  # of L-BFGS, between two updates of the fractions
_FLAT = 1e-10


def fractions(wishes: Floats, quota: Quota) -> Floats:
    """The nearest fractions of a station that the quota allows."""

    def filled(wishes: Floats, count: int) -> Floats:
        if not 0 < count < len(wishes):
            return np.full(len(wishes), float(count > 0))
        low = wishes.min() - 1
        high = wishes.max()
        return np.clip(
            wishes - optimize.brentq(lambda t: np.clip(wishes - t, 0, 1).sum() - count, low, high),
            0,
            1,
        )

    y = filled(wishes, quota.size)
    old = quota.old
    if old and y[old:].sum() > quota.most_new:
        y = np.r_[
            filled(wishes[:old], quota.size - quota.most_new), filled(wishes[old:], quota.most_new)
        ]
    return y


def climb(
    demands: Demands,
    quota: Quota,
    start: tuple[Floats, Floats],
    tops: Floats,
    scales: Floats,
    stiffness: float,
    check: Callable[[], None],
) -> tuple[Floats, Floats]:
    """From prices and fractions to better ones. `scales` are how far each price is apt to move."""
    (prices, last) = start
    unit = np.median(scales)

    def answer(prices: Floats) -> tuple[Floats, Floats, Floats]:
        savings = demands.savings(prices)
        scores = demands.by_site(savings)
        return fractions(last + scores / stiffness, quota), scores, savings

    def loss(x: Floats) -> tuple[float, Floats]:
        check()
        y, scores, savings = answer(prices := x * scales)
        value = prices.sum() - (y * scores).sum() + stiffness / 2 * ((y - last) ** 2).sum()
        return -value / unit, (demands.served(y, savings, len(x)) - 1) * scales / unit

    found = optimize.minimize(
        loss,
        np.minimum(prices, tops) / scales,
        jac=True,
        method="L-BFGS-B",
        bounds=optimize.Bounds(0 * tops, tops / scales),
        options={"maxiter": _STEPS, "maxfun": 2 * _STEPS, "maxcor": _MEMORY, "ftol": _FLAT},
    )
    prices = np.clip(found.x * scales, 0, tops)
    return prices, answer(prices)[0]
