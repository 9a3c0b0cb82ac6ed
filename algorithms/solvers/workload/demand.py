"""The runs that engines are asked to make: those of a log, more of the like, or drawn ones."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Floats, Indices, Mask, offsets_of, spans
from ..days import HOUR, YEAR, hour_of


@dataclass(frozen=True)
class RunDemand:
    """The runs that engines are asked to make, in order of `time`, over a period of `span` seconds.

    `time` is seconds on the local clock, and `busy` the seconds for which a run takes its engine.

    Calls are numbered from 0 in the order of their first runs. All runs keep engines busy, but only
    the calls with a run that `is_judged` enter the figures. `origin` is the caller's own number.
    """

    time: Floats
    busy: Floats
    place: Indices
    call: Indices
    is_judged: Mask
    origin: Indices
    span: float

    def __len__(self) -> int:
        return len(self.time)

    def take(self, runs: Indices) -> RunDemand:
        """These runs, put in order and with their calls numbered anew."""
        runs = runs[np.argsort(self.time[runs], kind="stable")]
        _, firsts, call = np.unique(self.call[runs], return_index=True, return_inverse=True)
        new_numbers = np.argsort(np.argsort(firsts))
        return RunDemand(
            self.time[runs],
            self.busy[runs],
            self.place[runs],
            new_numbers[call],
            self.is_judged[runs],
            self.origin[runs],
            self.span,
        )

    @cached_property
    def firsts(self) -> Indices:
        """Each call's first run."""
        return np.unique(self.call, return_index=True)[1]

    @cached_property
    def by_call(self) -> Indices:
        """The runs, call after call."""
        return np.argsort(self.call, kind="stable")

    @cached_property
    def has_more(self) -> Mask:
        """Whether a later run belongs to the same call."""
        more = np.ones(len(self), dtype=bool)
        more[self.by_call[np.cumsum(np.bincount(self.call)) - 1]] = False
        return more

    @cached_property
    def judged(self) -> Indices:
        """The calls that enter the figures."""
        return np.unique(self.call[self.is_judged])

    @property
    def hours(self) -> Indices:
        """The hour of the day of each judged call."""
        return hour_of(self.time[self.firsts[self.judged]])


def drawn(weights: Floats, per_year: float, busy: float, count: int, seed: int) -> RunDemand:
    """`count` Poisson calls of one run each, with exponential busy times whose mean is `busy`.

    Given their number, Poisson calls fall evenly at random. Places and busy times are shuffled
    quantiles, so that chance decides their order but not how much work there is.
    """
    rng = np.random.default_rng(seed)
    span = count / per_year * YEAR
    time = np.sort(rng.random(count)) * span
    shares = np.cumsum(weights)
    place = np.searchsorted(shares / shares[-1], _strata(count, rng), side="right")
    lengths = -busy * np.log1p(-_strata(count, rng))
    each = np.arange(count)
    is_judged = np.ones(count, dtype=bool)
    return RunDemand(time, lengths, place, call=each, is_judged=is_judged, origin=each, span=span)


def _strata(count: int, rng: np.random.Generator) -> Floats:
    """One random share from each of `count` equal slices of 0 to 1, shuffled."""
    return (rng.permutation(count) + rng.uniform(0.01, 0.99)) / count


def grown(log: RunDemand, factor: float, days: Floats, seed: int) -> RunDemand:
    """The log with `factor` times the calls in each hour of the day.

    A further call copies all runs of a real one, to the same hour of any of the `days`, which are
    the midnights of the log's period. At the real one's own time it would always find the engine
    gone.
    """
    rng = np.random.default_rng(seed)
    starts = log.time[log.firsts]
    by_hour = np.lexsort((rng.random(len(starts)), hour_of(starts)))
    count = max(round(len(starts) * factor), 1)
    wanted = count if factor < 1 else count - len(starts)
    steps = (np.arange(wanted) + rng.random()) / max(wanted, 1)
    originals = by_hour[(steps * len(starts)).astype(np.int64)]
    sizes = np.bincount(log.call)
    ends = offsets_of(sizes)
    copied = log.by_call[spans(ends[originals], ends[originals + 1])]
    if factor < 1:
        return log.take(np.sort(copied))
    shifts = _same_hour(starts[originals], starts[0], starts[-1], days, rng) - starts[originals]
    runs = np.r_[np.arange(len(log)), copied]
    both = RunDemand(
        np.r_[log.time, log.time[copied] + shifts.repeat(sizes[originals])],
        log.busy[runs],
        log.place[runs],
        np.r_[log.call, len(starts) + np.arange(wanted).repeat(sizes[originals])],
        log.is_judged[runs],
        log.origin[runs],
        log.span,
    )
    return both.take(np.arange(len(runs)))


def _same_hour(
    times: Floats, first: float, last: float, days: Floats, rng: np.random.Generator
) -> Floats:
    """For each time a random one in the same hour of a day on which the log has that hour."""
    hour = hour_of(times) * HOUR
    low, high = np.searchsorted(days, [first - hour - HOUR, last - hour], side="right")
    return days[rng.integers(low, high)] + hour + rng.random(len(times)) * HOUR


def latest(demand: RunDemand, count: int) -> RunDemand:
    """The last runs, at most `count` of them, over their part of the period."""
    if count >= len(demand):
        return demand
    runs = np.arange(len(demand) - count, len(demand))
    return replace(demand.take(runs), span=demand.span * count / len(demand))
