"""How real trips scatter about a modelled one.

`ln(real / travel) / spread` follows Student's t with 4 degrees of freedom, after Budge, Ingolfsson
and Zerom (2010). `travel` holds the start-up but not the turnout. Where a log shows another shape,
such as a long slow tail, that law is stretched to pass through the log's own quantiles.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Union

import numpy as np

from ..arrays import Floats, sums
from .weights import Weights

FREEDOM = 4
SHARES = 0.02, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.98
"""At which a log's own quantiles are kept. They are part of the format of prepared roads."""
_FAR = 1e8  # beyond this t the chance is 0 or 1 to the last digit
_CLOSE = 1e-4  # a step of Newton's that is this small leaves an error of about its square
_HALVINGS = 60  # of the bracket at most, which leaves no digit
_MANY = 10_000  # over this many trips, pooling them saves time
_POOLS = 200  # for each spread; the error is about a millionth of the time
_DECIMALS = 3  # of a quantile, as it is stored


@dataclass(frozen=True)
class Skewed:
    """A log's own scatter. `quantiles` are those of `ln(real / travel) / spread`, at `SHARES`."""

    spread: float
    quantiles: tuple[float, ...]

    @classmethod
    def of(cls, spread: float, ratios: Floats) -> Skewed:
        """The scatter of runs that took these `ratios` of their modelled times."""
        step = 10.0**-_DECIMALS * np.arange(len(SHARES))  # so that no two are equal
        quantiles = np.quantile(np.log(ratios), SHARES).round(_DECIMALS) / spread + 2 * step
        return cls(spread, tuple(quantiles.round(_DECIMALS).tolist()))

    @cached_property
    def knots(self) -> tuple[Floats, Floats]:
        """The quantiles, and Student's at the same shares. Both tails go on as they end."""
        own = np.array(self.quantiles)
        student = _student(np.array(SHARES))
        slopes = np.diff(own) / np.diff(student)
        return (
            np.r_[own[0] - _FAR * slopes[0], own, own[-1] + _FAR * slopes[-1]],
            np.r_[student[0] - _FAR, student, student[-1] + _FAR],
        )


Spread = Union[float, Skewed]
"""A plain spread, which is 0 for no scatter, or one with a log's own quantiles."""


def width_of(spread: Spread) -> float:
    """The spread as one number."""
    return spread.spread if isinstance(spread, Skewed) else spread


def _student(shares: Floats) -> Floats:
    """The quantiles of Student's t with 4 degrees of freedom."""
    sine = 2 * np.sin(np.arcsin(2 * shares - 1) / 3)
    return 2 * sine / np.sqrt(1 - sine * sine)


def ratios_at(shares: Floats, spread: Spread) -> Floats:
    """How many times the typical trip these shares of real trips stay within.

    >>> ratios_at(np.array([0.1, 0.5, 0.9]), 0.3).round(2).tolist()
    [0.63, 1.0, 1.58]
    """
    t = _student(shares)
    if isinstance(spread, Skewed):
        t = np.interp(t, spread.knots[1], spread.knots[0])
    return np.exp(t * width_of(spread))


def chance(travel: Floats, allowed: Floats | float, spread: Spread) -> Floats:
    """The chance that a real trip takes at most `allowed`, the standard less the turnout.

    >>> chance(np.array([0, 120, 240, np.inf]), 240, 0.3).round(3).tolist()
    [1.0, 0.959, 0.5, 0.0]
    """
    sine = _sine(_t(travel, allowed, spread))
    return 0.5 + sine * (3 - sine * sine) / 4


def _t(travel: Floats, allowed: Floats | float, spread: Spread) -> Floats:
    """The value of Student's t at which a real trip takes just the time that is allowed."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        t = np.log(np.maximum(allowed, 0) / np.maximum(travel, 0)) / width_of(spread)
    if np.isnan(t).any():
        t = np.where(np.isnan(t), np.where(travel <= allowed, _FAR, -_FAR), t)
    t = np.clip(t, -_FAR, _FAR)
    return np.interp(t, *spread.knots) if isinstance(spread, Skewed) else t


def _sine(t: Floats) -> Floats:
    """t / sqrt(4 + t²). With 4 degrees of freedom, Student's distribution is a cubic in it."""
    return t / np.sqrt(FREEDOM + t * t)


def _stretch(t: Floats, spread: Spread) -> Floats | float:
    """How fast Student's t rises with the logarithm of the time."""
    if not isinstance(spread, Skewed):
        return 1 / spread
    own, student = spread.knots
    return (np.diff(student) / np.diff(own))[student[1:-1].searchsorted(t)] / spread.spread


def expected_p90(
    travel: Floats, turnouts: Floats | float, weights: Weights, spread: Spread, guess: float
) -> float:
    """The time by which 90% of the weight is expected to be reached: Newton's method, bracketed.

    >>> round(expected_p90(np.array([100.0]), 60, Weights.of(None, 1), 0.3, 160), 1)
    218.4
    """
    shares = weights.values / weights.sum
    if len(travel) > _MANY:
        travel, turnouts, shares = _pooled(travel, turnouts, shares, width_of(spread))
    too_short = 0.0
    enough = float(np.max(turnouts + travel * ratios_at(np.array([0.90001]), spread)))
    time = min(guess, enough)
    for _ in range(_HALVINGS):
        allowed = time - turnouts
        t = _t(travel, allowed, spread)
        sine = _sine(t)
        cosine2 = 1 - sine * sine
        lack = 0.4 - (shares * sine * (2 + cosine2)).sum() / 4
        density = cosine2 * cosine2 * np.sqrt(cosine2) / np.maximum(allowed, 1 / _FAR)
        slope = (shares * density * _stretch(t, spread)).sum() * 3 / 8
        if lack > 0:
            too_short = time
        else:
            enough = time
        if abs(lack) < slope * time * _CLOSE * width_of(spread):
            return float(time + lack / slope)
        is_inside = slope * (too_short - time) < lack < slope * (enough - time)
        time = time + lack / slope if is_inside else (too_short + enough) / 2
    return enough


def _pooled(
    travel: Floats, turnouts: Floats | float, shares: Floats, spread: float
) -> tuple[Floats, Floats | float, Floats]:
    """Trips that have one turnout and nearly one length, as one trip of their mean length."""
    logs = np.log(np.maximum(travel, 1 / _FAR))
    pool = ((logs - logs.min()) * (_POOLS / spread)).astype(np.int64)
    waits = np.unique(turnouts if np.ptp(turnouts) else np.max(turnouts))
    size = int(pool.max()) + 1
    if len(waits) * size > 10 * len(travel):
        return travel, turnouts, shares
    if len(waits) > 1:
        pool += size * waits.searchsorted(turnouts)
    pooled = sums(pool, shares)
    used = np.flatnonzero(pooled)
    return sums(pool, shares * travel)[used] / pooled[used], waits[used // size], pooled[used]
