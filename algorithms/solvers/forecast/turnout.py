"""Each station's turnout and its scatter, from the runs of a log."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Indices, Mask
from ..calibration.check import medians

STEPS = 8
"""The equally likely times that stand for a scatter."""
_SHARES = (np.arange(STEPS) + 0.5) / STEPS
_MOST_EXTRAPOLATION = 2.0  # times the span of two points, that a line through them is drawn beyond
_MEDIAN_ERROR = np.pi / 2  # the variance of a median, in that of a mean
_HALF_SCATTER_RUNS = 20  # runs, with which a station's own scatter counts as much as the town's
_LEAST_DIFFERENCE = 90.0  # seconds by which a station must differ, where turnout is not logged
_STANDARD_ERRORS = 3.0  # standard errors, likewise
_FEWEST_RUNS = 10  # runs, likewise


@dataclass(frozen=True)
class Turnouts:
    """For each station its `usual` seconds, and `steps`, which are (stations, STEPS)."""

    usual: Floats
    steps: Floats

    @classmethod
    def fixed(cls, seconds: Floats) -> Turnouts:
        """Turnouts that always take these seconds."""
        return cls(seconds, seconds[:, None].repeat(STEPS, axis=1))

    @classmethod
    def of_all(cls, seconds: Floats) -> Turnouts:
        """One station that is like all these runs together."""
        return cls(np.array([np.median(seconds)]), np.quantile(seconds, _SHARES)[None])

    def take(self, stations: Indices | Mask) -> Turnouts:
        return Turnouts(self.usual[stations], self.steps[stations])

    def followed_by(self, other: Turnouts) -> Turnouts:
        return Turnouts(np.r_[self.usual, other.usual], np.vstack([self.steps, other.steps]))

    def where(self, chosen: Mask, other: Turnouts) -> Turnouts:
        """These turnouts, with the other's at the chosen stations."""
        steps = np.where(chosen[:, None], other.steps, self.steps)
        return Turnouts(np.where(chosen, other.usual, self.usual), steps)


def measure_turnouts(seconds: Floats, station: Indices, count: int) -> Turnouts:
    """The turnouts of `count` stations and last that of a new one, from the runs' `seconds`.

    A station with few runs is drawn towards the town, by as much as chance could explain
    its difference. A run whose `station` is -1 counts only for the town.
    """
    logs = np.log(np.maximum(seconds, 1))
    town = np.median(logs)
    group = np.where(station < 0, count, station)
    runs = np.bincount(group, minlength=count + 1)
    own = np.full(count + 1, town)
    own[runs > 0] = medians(group, logs)[runs[: group.max() + 1] > 0]
    residuals = logs - own[group]
    is_shown = runs[group] > 1
    pooled = np.quantile(residuals[is_shown], _SHARES) if is_shown.any() else np.zeros(STEPS)
    sampling_variance = _MEDIAN_ERROR * max(pooled.var(), 1e-12) / np.maximum(runs, 1e-12)
    apart = max(np.mean(((own - town) ** 2 - sampling_variance)[runs > 0]), 0)
    shrunk = town + (own - town) * apart / (apart + sampling_variance)
    shrunk[count] = town

    scatter = np.tile(pooled, (count + 1, 1))
    for each in np.flatnonzero(runs[:count]):
        own_weight = runs[each] / (runs[each] + _HALF_SCATTER_RUNS)
        scatter[each] += own_weight * (np.quantile(residuals[group == each], _SHARES) - pooled)
    return Turnouts(np.exp(shrunk), np.exp(shrunk[:, None] + scatter))


def inferred_delays(responses: Floats, trips: Floats, station: Indices, count: int) -> Floats:
    """How much later than the quickest each of `count` stations sets out, and last the usual one.

    This is all that a log without times en route shows of turnout. `responses` are from dispatch to
    arrival, and `trips` the bare driving. A longer turnout delays a station's shortest runs and its
    usual ones alike. Slow roads delay only the second, and a misplaced station mostly the first. So
    only a large and certain difference in both counts.
    """
    runs = np.bincount(station, minlength=count + 1)
    timed = np.flatnonzero(runs >= _FEWEST_RUNS)
    delays = np.zeros(count + 1)
    if not len(timed):
        return delays
    lines = [_line(responses[station == each], trips[station == each]) for each in timed]
    intercepts, slopes, errors = np.transpose(lines)
    usual_slope = _of_usual_run(slopes, runs[timed])
    levels = medians(station, responses - usual_slope * trips)[timed]
    of_shortest = intercepts - _of_usual_run(intercepts, runs[timed])
    of_all = levels - _of_usual_run(levels, runs[timed])
    least = np.minimum(np.abs(of_shortest), np.abs(of_all)) * (of_shortest * of_all > 0)
    is_sure = least > np.maximum(_LEAST_DIFFERENCE, _STANDARD_ERRORS * errors)
    delays[timed] = np.where(is_sure, of_all, 0)
    return delays - delays.min()


def _of_usual_run(values: Floats, runs: Indices) -> float:
    """The stations' median value, if each counts by its runs."""
    return float(np.sort(values.repeat(runs))[runs.sum() // 2])


def _line(responses: Floats, trips: Floats) -> tuple[float, float, float]:
    """The line through the medians of one station's short runs and of its middling ones.

    It is given by its intercept, its slope, and the intercept's standard error.
    """
    short, middling, _ = np.array_split(np.argsort(trips, kind="stable"), 3)
    near, far = (float(np.median(trips[part])) for part in (short, middling))
    quick, slow = (float(np.median(responses[part])) for part in (short, middling))
    rise = max(slow - quick, 0)
    run = max(far - near, 1)
    extrapolation = min(near / run, _MOST_EXTRAPOLATION)
    scatter = np.ptp(np.quantile(responses[short], [0.25, 0.75]))
    error = scatter / np.sqrt(len(short)) * np.hypot(1 + extrapolation, extrapolation)
    return quick - extrapolation * rise, rise / run, float(error)
