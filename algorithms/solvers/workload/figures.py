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
from .demand import Demand
from .dispatch import Sent

_BATCHES = 20
_FEWEST_BATCHES = 5
_FULL = 0.9999  # drawn busy times miss their mean by less


class Answers(NamedTuple):
    """For each judged call, its first engine. `area` is the nearest station that has an engine.

    `trip` is the part of its `cost` that is no wait. `in_time` is the chance of being in time where
    trips scatter, and else `covered`. `at_home` is the same if no engine were ever busy.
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
    """`standards` are those of the places, and `turnouts` are those in the stations' trips.

    A wait adds to a trip that `is_timed`. It cannot add to metres, so there it makes a call late.
    """

    standards: Floats
    turnouts: Floats
    spread: Spread
    is_timed: bool

    def answers(self, demand: Demand, sent: Sent) -> Answers:
        opening = first = demand.firsts[demand.judged]
        cost = sent.cost
        if self.is_timed:
            cost = cost + sent.wait + (demand.time - demand.time[demand.firsts][demand.call])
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
    """The mean in each group, of values in order of time.

    One call's luck carries over to the next, so the error comes from batches of many in a row.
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
    error *= stdtrit(np.maximum(batches - 1, 1), 0.975)
    return Estimate(mean, np.where(batches < _FEWEST_BATCHES, np.nan, error))


def busy_shares(demand: Demand, sent: Sent, engines: Indices) -> Estimate:
    """Of the time of each station's engines. The error holds for calls that come evenly."""
    made = sent.station >= 0
    times = demand.time
    batch = ((times - times[0]) / (np.ptp(times) + 1) * _BATCHES).astype(np.int64)
    cell = (sent.station * _BATCHES + batch)[made]
    work = sums(cell, demand.busy[made], len(engines) * _BATCHES).reshape(len(engines), -1)
    shares = work * _BATCHES / demand.span / np.where(engines > 0, engines, np.nan)[:, None]
    error = shares.std(axis=1, ddof=1) / _BATCHES**0.5 * stdtrit(_BATCHES - 1, 0.975)
    return Estimate(np.minimum(shares.mean(axis=1), 1), error)


def load(demand: Demand, sent: Sent) -> float:
    """The engines that the runs keep busy on average."""
    return float(demand.busy[sent.station >= 0].sum() / demand.span)


def is_overloaded(demand: Demand, sent: Sent, engines: Indices) -> bool:
    """Whether the queue would grow without end. A log of one busy hour does not show that."""
    waits = sent.wait[sent.station >= 0]
    is_long = waits.max() > HOUR or (demand.span > 6 * HOUR and (waits > 0).mean() > 0.5)
    return bool(is_long and load(demand, sent) >= engines.sum() * _FULL)
