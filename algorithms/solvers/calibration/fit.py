"""The start-up, speeds and spread that make the real times of runs most likely, on fixed routes.

A sound run scatters about its modelled time as `scatter` says. Its long tails keep the speeds true
when some runs are spoiled, but not the spread, which a tenth of them raises by a third. So spoiled
runs have laws of their own, and each run counts by the chance that it is sound: the EM algorithm.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import lsq_linear

from ...arrays import Floats
from ..scatter import FREEDOM

_WRONG_STAMPS = np.array([[-3.5, 1], [-1.8, 0.5], [-1.1, 0.35], [1.1, 0.35], [1.8, 0.5], [3, 1]])
"""Mean and deviation of ln(real / modelled): about 3, 6 and 25 times too short or too long."""
_FORGOTTEN = np.log(330), 0.45
"""The same of ln(real - modelled), for an arrival that is stamped some minutes late."""
_BENEFIT = np.r_[15, np.full(len(_WRONG_STAMPS) + 1, 50)]
"""Of the doubt: each kind's share is found as if there were this many more sound runs. Engines
that were not at home come first, and get less, since most of them pass for sound already."""
_MOST_SPOILED = 0.12  # of each kind, so that a log that fits nowhere is not explained away
_QUARTILE = 0.7407
T90 = 1.533  # of Student's t with 4 degrees of freedom
_INFORMATION = (FREEDOM + 1) / (FREEDOM + 3)  # of such a run, against one with normal scatter
_LEAST_STARTUP = 1.0
_LEAST_SPREAD = 0.01
_ALIKE = 0.02
_UNLIKE = 0.5  # the least and the most that classes usually differ, as logarithms
_LONGEST_STEP = 0.5
_STEPS = 200
_STILL = 2e-4


@dataclass(frozen=True)
class Fit:
    """Driving on each class of road takes `factors` times as long as it did. `sound` is each
    run's chance of not being spoiled.
    """

    startup: float
    factors: Floats
    spread: float
    sound: Floats

    def times(self, driven: Floats, legs: Floats) -> Floats:
        return self.startup + legs + driven @ self.factors


def fit(driven: Floats, legs: Floats, real: Floats, limits: tuple[float, float]) -> Fit:
    """`driven` is (runs, classes), the seconds on each class at the old speeds.

    Each class is drawn towards a common factor, which stays within `limits`. How strongly follows
    from how much the classes are seen to differ.
    """
    logs = np.log(real)
    classes = driven.shape[1]
    usual = float(np.median(real))
    # The unknowns: the start-up in usual trips, ln of the common factor, ln of each class's own.
    least = np.r_[_LEAST_STARTUP / usual, np.log(limits[0]), np.full(classes, -np.inf)]
    most = np.r_[np.inf, np.log(limits[1]), np.full(classes, np.inf)]
    common = np.log(0.7 * usual / max(float(np.median(driven.sum(axis=1))), 1.0))
    x = np.clip(np.r_[0.3, common, np.zeros(classes)], least, most)
    # The time of an engine that was not at home is like any other, whatever the route.
    away = _density(logs - np.log(usual), _spread_of(logs - np.log(usual)))
    shares = np.r_[0.9, np.full(len(_BENEFIT), 0.1 / len(_BENEFIT))]
    spread = 0.0
    unlike = _UNLIKE
    for _ in range(_STEPS):
        factors = np.exp(x[1] + x[2:])
        driving = driven @ factors
        times = usual * x[0] + legs + driving
        misses = logs - np.log(times)
        spread = spread or _spread_of(misses)
        delay = np.maximum(real - times, 1e-3)
        late = _normal(np.log(delay), *_FORGOTTEN) * real / delay
        wrong = _normal(misses, *_WRONG_STAMPS.T[:, :, None])
        sound, shares = _sorted_out(
            np.vstack([_density(misses, spread), away, late, wrong]), shares
        )
        weights = sound * (FREEDOM + 1) / (FREEDOM + (misses / spread) ** 2)

        slopes = np.vstack([np.full(len(real), usual), driving, (driven * factors).T]) / times
        weighted = slopes * (weights / spread**2)
        seen = weighted @ slopes.T
        pull = np.r_[1e-3, 1e-3, np.full(classes, unlike**-2)]
        uphill = weighted @ misses - pull * np.r_[0, 0, x[2:]]
        step = _step(seen + np.diag(pull), uphill, least - x, most - x)
        x = x + step
        before = spread
        spread = max(float(np.sqrt(weights @ misses**2 / weights.sum())), _LEAST_SPREAD)
        unlike = _unlike(x[2:], _INFORMATION * seen, pull)
        if max(np.abs(step).max(), abs(spread / before - 1)) < _STILL:
            break
    factors = np.maximum(np.exp(x[1] + x[2:] * (unlike > _ALIKE)), limits[0])
    return Fit(float(usual * x[0]), factors, spread, sound)


def _spread_of(misses: Floats) -> float:
    return max(float(np.median(np.abs(misses))) / _QUARTILE, _LEAST_SPREAD)


def _density(misses: Floats, spread: float) -> Floats:
    """Of Student's t with 4 degrees of freedom."""
    base = 1 + (misses / spread) ** 2 / FREEDOM
    return 0.375 / spread / (base * base * np.sqrt(base))


def _normal(values: Floats, mean: Floats | float, deviation: Floats | float) -> Floats:
    return np.exp(-0.5 * ((values - mean) / deviation) ** 2) / (deviation * np.sqrt(2 * np.pi))


def _sorted_out(densities: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """Each run's chance of being sound, and from that the new shares of the sound and of each kind
    of spoiled run. `densities` has a row for each of those.
    """
    inverse = 1 / (shares @ densities)
    found = shares[1:] * (densities[1:] @ inverse) / (len(inverse) + _BENEFIT)
    found = np.minimum(found, _MOST_SPOILED)
    return shares[0] * densities[0] * inverse, np.r_[1 - found.sum(), found]


def _step(curvature: Floats, uphill: Floats, least: Floats, most: Floats) -> Floats:
    """Gauss and Newton's, within the bounds."""
    root = cholesky(curvature)
    bounds = np.maximum(least, -_LONGEST_STEP), np.minimum(most, _LONGEST_STEP)
    return lsq_linear(root, solve_triangular(root, uphill, trans="T"), bounds, method="bvls").x


def _unlike(own: Floats, seen: Floats, pull: Floats) -> float:
    """How much classes differ: the sum of squares over the number of them that the runs decide."""
    decided = np.trace(np.linalg.solve(seen + np.diag(pull), seen)[2:, 2:])
    return float(np.clip(np.sqrt(own @ own / max(decided, 1e-3)), _ALIKE, _UNLIKE))
