"""What came to each call of a replay, how busy the engines were, and how sure the averages are."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ...arrays import Floats, Indices, Mask, least_per_run, sums
from ..days import HOUR
from ..front import TIE
from ..scatter import Spread, chance
from .demand import RunDemand
from .dispatch import Dispatches

_BATCHES = 20  # stretches of the period, whose means are taken to be independent
_FEWEST_BATCHES = 5  # with calls in fewer, no sampling error is given
_QUANTILE = 0.975  # of Student's t, for an interval of 95%
_FULL = 0.9999  # of the engines' time; drawn busy times miss their mean by less
_BUSY_SPELL = 6 * HOUR  # in a shorter log, most runs may wait and yet the queue clear


class Answers(NamedTuple):
    """How each judged call was answered by its first engine, which came from `station`.

    `area` is the nearest station that has an engine. `trip` is the part of `cost` that is no wait.
    `covered` is whether the cost meets the standard. `in_time` is the chance of that where trips
    scatter, and else `covered`. `at_home` is the same if no engine were ever busy.
    """

    station: Indices
    area: Indices
    is_nearest: Mask
    wait: Floats
    cost: Floats
    trip: Floats
    covered: Mask
    in_time: Floats
    at_home: Floats


@dataclass(frozen=True)
class Goal:
    """What a replay is judged by: each place's standard, and the turnouts in the stations' trips.

    A wait adds to a trip that `is_timed`. It cannot add to metres, so there it makes a call late.
    """

    standards: Floats
    turnouts: Floats
    spread: Spread
    is_timed: bool

    def answers(self, demand: RunDemand, sent: Dispatches) -> Answers:
        """The first engine to arrive at each judged call, and whether it was in time."""
        opening = demand.firsts[demand.judged]
        first = opening
        cost = sent.cost
        if self.is_timed:
            since_call = demand.time - demand.time[demand.firsts][demand.call]
            cost = cost + sent.wait + since_call
            if demand.has_more.any():
                runs = demand.by_call
                first = runs[least_per_run(demand.call[runs], cost[runs])][demand.judged]
        station = sent.station[first]
        area = sent.nearest[opening]
        least = sent.least[opening]
        standard = self.standards[demand.place[opening]]
        trip = sent.cost[first]
        wait = sent.wait
        covered = (cost[first] <= standard + TIE) & (self.is_timed | (wait[opening] == 0))
        in_time = covered.astype(float)
        at_home = (least <= standard + TIE).astype(float)
        if self.spread:
            travel = trip - self.turnouts[station]
            in_time = chance(travel, standard - (cost[first] - travel), self.spread)
            turnout = self.turnouts[area]
            at_home = chance(least - turnout, standard - turnout, self.spread)
        is_nearest = trip <= sent.least[first] + TIE
        return Answers(
            station, area, is_nearest, wait[opening], cost[first], trip, covered, in_time, at_home
        )


class Estimate(NamedTuple):
    """Means, each with the half-width of its 95% interval. NaN is too few calls to say."""

    mean: Floats
    error: Floats


def estimate(values: Floats | Mask, group: Indices | int = 0, count: int = 1) -> Estimate:
    """The mean in each of `count` groups, of values that are in order of time.

    A call that finds engines busy makes it likelier that the next does too. So the error comes from
    the means of batches of calls in a row, and not from single calls.
    """
    cell = group * _BATCHES + np.arange(len(values)) * _BATCHES // len(values)
    sizes = np.bincount(cell, minlength=count * _BATCHES).reshape(count, -1)
    totals = sums(cell, values.astype(float), count * _BATCHES).reshape(count, -1)
    size = sizes.sum(axis=1)
    batches = np.count_nonzero(sizes, axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = totals.sum(axis=1) / size
        misses = ((totals - mean[:, None] * sizes) ** 2).sum(axis=1)
        error = np.sqrt(misses * batches / (batches - 1)) / size
    error *= stdtrit(np.maximum(batches - 1, 1), _QUANTILE)
    return Estimate(mean, np.where(batches < _FEWEST_BATCHES, np.nan, error))


def busy_shares(demand: RunDemand, sent: Dispatches, engines: Indices) -> Estimate:
    """The share of the time that each station's engines are out.

    The error holds only for calls that come evenly.
    """
    made = sent.station >= 0
    times = demand.time
    batch = ((times - times[0]) / (np.ptp(times) + 1) * _BATCHES).astype(np.int64)
    cell = (sent.station * _BATCHES + batch)[made]
    work = sums(cell, demand.busy[made], len(engines) * _BATCHES).reshape(len(engines), -1)
    shares = work * _BATCHES / demand.span / np.where(engines > 0, engines, np.nan)[:, None]
    error = shares.std(axis=1, ddof=1) / _BATCHES**0.5 * stdtrit(_BATCHES - 1, _QUANTILE)
    return Estimate(np.minimum(shares.mean(axis=1), 1), error)


def load(demand: RunDemand, sent: Dispatches) -> float:
    """The number of engines that the runs keep busy on average."""
    return float(demand.busy[sent.station >= 0].sum() / demand.span)


def is_overloaded(demand: RunDemand, sent: Dispatches, engines: Indices) -> bool:
    """Whether the queue would grow without end. A log of one busy hour does not show that."""
    waits = sent.wait[sent.station >= 0]
    is_long = waits.max() > HOUR or (demand.span > _BUSY_SPELL and (waits > 0).mean() > 0.5)
    return bool(is_long and load(demand, sent) >= engines.sum() * _FULL)
