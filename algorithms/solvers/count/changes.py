"""When a station's runs begin, end or come from another place, and which days were storms."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import pdtrc, xlogy

from ...arrays import Floats, Indices
from ..days import DAY

_EVIDENCE = 16.0  # ln of a likelihood ratio: odds of millions, since every station is tried
_SILENT = 0.1  # of its usual share of the runs, under which a station is out of service
_FEWEST = 15  # runs on each side of a move
_SPLITS = 200  # moments at which a move is looked for
_MOVED = 0.1  # the root mean square change of ln(time) that a move of some 300 m makes
_SLOWER = np.log(1.35)  # the change in an area's times that a station's coming or going makes
_STORM = 3.0  # times the usual day's calls
_RARE = 1e-7  # the chance of so many calls on a usual day
_FEWEST_DAYS = 4  # of a log, from which it has a usual day


def start_of(own: Indices, times: Floats) -> float | None:
    """When a station's runs begin, or None if they are there from the start of the log.

    `times` are those of all runs, in order, and `own` are the station's places among them.

    >>> start_of(np.arange(500, 1000, 2), np.arange(1000) * 3600.0) / 3600
    500.0
    """
    before = np.arange(len(own))
    after = len(own) - before
    rest = len(times) - own
    evidence = _likelihood(before, own) + _likelihood(after, rest)
    evidence -= _likelihood(np.array([len(own)]), np.array([len(times)]))
    is_possible = (before * rest <= _SILENT * after * own) & (after >= _FEWEST)
    is_possible &= np.abs(times[own] - times[0]) >= DAY
    # A neighbour's many runs to one storm are no station that opens.
    is_possible &= np.abs(times[own[-1:]] - times[own]) >= DAY
    best = np.where(is_possible, evidence, 0)
    return float(times[own[best.argmax()]]) if best.max(initial=0) > _EVIDENCE else None


def end_of(own: Indices, times: Floats) -> float | None:
    """When a station's runs end, or None if they go on to the end of the log."""
    last = start_of(len(times) - 1 - own[::-1], times[::-1])
    return None if last is None else last + 1


def _likelihood(hits: Indices, tries: Indices) -> Floats:
    """The binomial log-likelihood of so many hits, at the share that suits them best."""
    share = hits / np.maximum(tries, 1)
    return xlogy(hits, share) + xlogy(tries - hits, 1 - share)


def move_of(times: Floats, misses: Floats, ways: Floats) -> float | None:
    """When a station moved, or None. Its runs are in order of time.

    `misses` are ln(real / modelled) from today's place. `ways` has three columns: the direction of
    each run from there as a unit vector, and the logarithm of its modelled time. A move shortens
    the runs in one direction and lengthens those in the other, and a long one makes the short runs
    long. A season or a new way of stamping changes all alike, and so is not taken for one.
    """
    count = len(times)
    if count < 2 * _FEWEST:
        return None
    terms = np.column_stack([np.ones(count), ways - ways.mean(axis=0)])
    misses = np.clip(misses - np.median(misses), -1, 1)
    splits = np.unique(np.linspace(_FEWEST, count - _FEWEST, _SPLITS).astype(int))
    before = _Regressions.of(terms, misses, splits)
    after = _Regressions.of(terms[::-1], misses[::-1], count - splits)
    deviance = splits * np.log(before.variance) + (count - splits) * np.log(after.variance)
    best = int(deviance.argmin())
    shift = (after.fit - before.fit)[best, 1:]
    covariance = (before.covariance + after.covariance)[best, 1:, 1:]
    evidence = shift @ np.linalg.solve(covariance, shift) / 2
    is_moved = evidence > _EVIDENCE and (ways @ shift).std() > _MOVED
    return float(times[splits[best]]) if is_moved else None


class _Regressions(NamedTuple):
    """Least squares on the first so many rows, for each of several sizes."""

    fit: Floats
    variance: Floats
    covariance: Floats

    @classmethod
    def of(cls, terms: Floats, values: Floats, sizes: Indices) -> _Regressions:
        """The fits. The variance of few rows is shrunk towards that of all, as it may be chance."""
        squares = np.cumsum(terms[:, :, None] * terms[:, None], axis=0)[sizes - 1]
        products = np.cumsum(terms * values[:, None], axis=0)[sizes - 1]
        inverse = np.linalg.inv(squares + 1e-3 * np.eye(terms.shape[1]))
        fit = np.einsum("sij,sj->si", inverse, products)
        rest = np.cumsum(values**2)[sizes - 1] - (fit * products).sum(axis=1)
        variance = (rest + _FEWEST * values.var() + 1e-9) / (sizes - terms.shape[1] + _FEWEST)
        return cls(fit, variance, inverse * variance[:, None, None])


def step_of(times: Floats, misses: Floats, all_times: Floats, all_misses: Floats) -> float | None:
    """When an area's times got much longer or shorter than the rest of the town's, or None.

    That is all that a log without units shows of a station that opens or closes.
    """
    if min(len(times), len(all_times)) < 2 * _FEWEST:
        return None
    misses = np.clip(misses - np.median(misses), -1, 1)
    splits = np.arange(_FEWEST, len(times) - _FEWEST + 1)
    totals = np.cumsum(misses)
    steps = (totals[-1] - totals[splits - 1]) / (len(times) - splits) - totals[splits - 1] / splits
    evidence = steps**2 * splits * (len(times) - splits) / len(times) / max(misses.var(), 1e-6) / 2
    best = int(evidence.argmax())
    is_after = all_times >= times[splits[best]]
    if evidence[best] <= _EVIDENCE or is_after.all() or not is_after.any():
        return None
    common = np.median(all_misses[is_after]) - np.median(all_misses[~is_after])
    is_step = min(abs(steps[best]), abs(steps[best] - common)) > _SLOWER
    return float(times[splits[best]]) if is_step else None


def storms(times: Floats) -> dict[float, int]:
    """The midnights of the days with many times the usual calls, and their numbers of calls.

    >>> storms(np.r_[np.arange(0, 30, 0.1), np.full(50, 7.5)] * DAY)
    {604800.0: 60}
    """
    days, counts = np.unique(times // DAY, return_counts=True)
    if len(days) < _FEWEST_DAYS:
        return {}
    usual = float(np.median(counts))
    is_storm = (counts >= _STORM * usual) & (pdtrc(counts - 1, usual) < _RARE)
    return dict(zip((days[is_storm] * DAY).tolist(), counts[is_storm].tolist()))
