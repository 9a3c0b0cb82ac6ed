"""The start-up, speeds and spread that make the real times of runs most likely, on fixed routes.

A sound run scatters about its modelled time as `scatter` says. A spoiled run has a wrong stamp, or
its engine was not at home. The law's long tails keep the speeds true when some runs are spoiled,
but not the spread, which a tenth of them raises by a quarter or more. So each kind of spoiled run
has a law of its own, and each run counts by the chance that it is sound. That is the EM algorithm
for a mixture.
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
_LATE_STAMP = np.log(330), 0.45
"""The same of ln(real - modelled), for an arrival that is stamped some minutes late."""
_PRIOR_SOUND_RUNS = np.r_[15, np.full(len(_WRONG_STAMPS) + 1, 50)]
"""The share of each kind of spoiled run is found as if there were this many more sound runs, so
that a short log does not call its tails spoiled. The first kind, engines that were not at home,
gets fewer, since most of those pass for sound already."""
_MOST_SPOILED = 0.12  # of each kind, so that a log that fits nowhere is not explained away
_QUARTILE = 0.7407  # the upper one of Student's t with 4 degrees of freedom
T90 = 1.533  # its 90% quantile
_INFORMATION = (FREEDOM + 1) / (FREEDOM + 3)  # of such a run, against one with normal scatter
_LEAST_STARTUP = 1.0  # seconds, so that every modelled time has a logarithm
_LEAST_SPREAD = 0.01
# The width of the prior on ln of a class's own factor. At the least, all classes share one factor.
_LEAST_WIDTH = 0.02
_MOST_WIDTH = 0.5
# The precision of the start-up and the common factor, which only keeps them finite.
_FLAT_PRIOR = 1e-3
_FIRST_STARTUP = 0.3  # of the median run, as the first guess
_FIRST_SPOILED = 0.1  # of the runs, likewise
_LONGEST_STEP = 0.5  # of any unknown in one iteration
_MOST_ITERATIONS = 200
_CONVERGED = 2e-4  # the largest step of any unknown, or of the spread as a share of itself


@dataclass(frozen=True)
class Fit:
    """The fitted model: driving on each class of road takes `factors` times as long as it did.

    `sound` is each run's chance of not being spoiled.
    """

    startup: float
    factors: Floats
    spread: float
    sound: Floats

    def times(self, driven: Floats, legs: Floats) -> Floats:
        """The modelled seconds of runs with these seconds on each class, and these legs."""
        return self.startup + legs + driven @ self.factors


def fit(driven: Floats, legs: Floats, real: Floats, limits: tuple[float, float]) -> Fit:
    """The most likely model for runs that took the `real` seconds.

    `driven` is (runs, classes), the seconds on each class at the old speeds. Each class is drawn
    towards a common factor, which stays within `limits`. How strongly follows from how much the
    classes are seen to differ.
    """
    logs = np.log(real)
    classes = driven.shape[1]
    usual = float(np.median(real))
    # The unknowns: the start-up in usual trips, ln of the common factor, ln of each class's own.
    least = np.r_[_LEAST_STARTUP / usual, np.log(limits[0]), np.full(classes, -np.inf)]
    most = np.r_[np.inf, np.log(limits[1]), np.full(classes, np.inf)]
    usual_drive = max(float(np.median(driven.sum(axis=1))), 1.0)
    common = np.log((1 - _FIRST_STARTUP) * usual / usual_drive)
    unknowns = np.clip(np.r_[_FIRST_STARTUP, common, np.zeros(classes)], least, most)
    # The time of an engine that was not at home is like any other, whatever the route.
    away = _density(logs - np.log(usual), _spread_of(logs - np.log(usual)))
    kinds = len(_PRIOR_SOUND_RUNS)
    shares = np.r_[1 - _FIRST_SPOILED, np.full(kinds, _FIRST_SPOILED / kinds)]
    spread = 0.0
    width = _MOST_WIDTH
    for _ in range(_MOST_ITERATIONS):
        factors = np.exp(unknowns[1] + unknowns[2:])
        driving = driven @ factors
        times = usual * unknowns[0] + legs + driving
        misses = logs - np.log(times)
        spread = spread or _spread_of(misses)
        delay = np.maximum(real - times, 1e-3)
        late = _normal(np.log(delay), *_LATE_STAMP) * real / delay
        wrong = _normal(misses, *_WRONG_STAMPS.T[:, :, None])
        densities = np.vstack([_density(misses, spread), away, late, wrong])
        sound, shares = _expectation(densities, shares)
        weights = sound * (FREEDOM + 1) / (FREEDOM + (misses / spread) ** 2)

        slopes = np.vstack([np.full(len(real), usual), driving, (driven * factors).T]) / times
        weighted = slopes * (weights / spread**2)
        curvature = weighted @ slopes.T
        precision = np.r_[_FLAT_PRIOR, _FLAT_PRIOR, np.full(classes, width**-2)]
        gradient = weighted @ misses - precision * np.r_[0, 0, unknowns[2:]]
        step = _step(curvature + np.diag(precision), gradient, least - unknowns, most - unknowns)
        unknowns = unknowns + step
        before = spread
        spread = max(float(np.sqrt(weights @ misses**2 / weights.sum())), _LEAST_SPREAD)
        width = _prior_width(unknowns[2:], _INFORMATION * curvature, precision)
        if max(np.abs(step).max(), abs(spread / before - 1)) < _CONVERGED:
            break
    factors = np.maximum(np.exp(unknowns[1] + unknowns[2:] * (width > _LEAST_WIDTH)), limits[0])
    return Fit(float(usual * unknowns[0]), factors, spread, sound)


def _spread_of(misses: Floats) -> float:
    """A robust first guess of the spread, from the median of the logarithmic misses."""
    return max(float(np.median(np.abs(misses))) / _QUARTILE, _LEAST_SPREAD)


def _density(misses: Floats, spread: float) -> Floats:
    """The density of Student's t with 4 degrees of freedom, scaled by the spread."""
    base = 1 + (misses / spread) ** 2 / FREEDOM
    return 0.375 / spread / (base * base * np.sqrt(base))


def _normal(values: Floats, mean: Floats | float, deviation: Floats | float) -> Floats:
    return np.exp(-0.5 * ((values - mean) / deviation) ** 2) / (deviation * np.sqrt(2 * np.pi))


def _expectation(densities: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """Each run's chance of being sound, and the new shares of the mixture.

    `densities` and `shares` have a row for the sound runs, and one for each kind of spoiled run.
    """
    inverse = 1 / (shares @ densities)
    found = shares[1:] * (densities[1:] @ inverse) / (len(inverse) + _PRIOR_SOUND_RUNS)
    found = np.minimum(found, _MOST_SPOILED)
    return shares[0] * densities[0] * inverse, np.r_[1 - found.sum(), found]


def _step(curvature: Floats, gradient: Floats, least: Floats, most: Floats) -> Floats:
    """A Gauss-Newton step of the unknowns, between `least` and `most`."""
    root = cholesky(curvature)
    bounds = np.maximum(least, -_LONGEST_STEP), np.minimum(most, _LONGEST_STEP)
    return lsq_linear(root, solve_triangular(root, gradient, trans="T"), bounds, method="bvls").x


def _prior_width(own: Floats, curvature: Floats, precision: Floats) -> float:
    """How much the classes' `own` logarithmic factors differ.

    It is their sum of squares over the number of them that the runs decide (empirical Bayes).
    """
    decided = np.trace(np.linalg.solve(curvature + np.diag(precision), curvature)[2:, 2:])
    return float(np.clip(np.sqrt(own @ own / max(decided, 1e-3)), _LEAST_WIDTH, _MOST_WIDTH))
