"""The modelled response to each place: who comes, how long it takes, and the chance of in time."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices
from ..coverage.force import full_costs
from ..front import TIE
from ..roads.trips import RoadTrips
from ..scatter import Spread, chance, ratios_at
from .turnout import STEPS, Turnouts

_SHUFFLE = np.arange(STEPS) * 3 % STEPS  # pairs long turnouts with short and long handling alike
_SHARES = (np.arange(50) + 0.5) / 50  # the mean of real trips is taken over these, without the rest


class Arrivals(NamedTuple):
    """For each place the station that comes, its typical travel, and any wait for an engine.

    The travel is infinite where none comes.
    """

    station: Indices
    travel: Floats
    wait: Floats


def arrivals(trips: RoadTrips, delays: Floats, crews: Floats, needed: float) -> Arrivals:
    """At each place, the arrival with which the `crews` that have come add up to what is `needed`.

    Every crew is at home, and sets out after its station's delay. `trips` hold no turnout.
    """
    delayed = replace(trips, sites=trips.sites.delayed(delays))
    count = len(trips.buildings.locations)
    if crews.min() >= needed:
        costs, station = delayed.from_nearest()
    else:
        costs, station = full_costs(delayed, crews, needed, count)
    return Arrivals(station, np.maximum(costs - delays[station], 0), np.zeros(count))


@dataclass(frozen=True)
class Timing:
    """What comes on top of the typical travel: the stations' `turnouts`, the `handling` of the
    call, and the `spread` of real trips. A step that is not on the rule's clock is 0.
    """

    turnouts: Turnouts
    handling: Turnouts
    spread: Spread

    @property
    def without_scatter(self) -> Timing:
        """The same if every step always took its usual time."""
        return Timing(Turnouts.fixed(self.turnouts.usual), Turnouts.fixed(self.handling.usual), 0.0)

    @cached_property
    def _steps(self) -> Floats:
        """(stations, steps): equally likely times before the engine drives off."""
        steps = self.turnouts.steps + self.handling.steps[:, _SHUFFLE]
        return steps if np.ptp(steps, axis=1).any() else steps[:, :1]

    def typical(self, arrival: Arrivals) -> Floats:
        """The seconds if every step took its usual time."""
        return (
            arrival.travel
            + arrival.wait
            + self.turnouts.usual[arrival.station]
            + self.handling.usual
        )

    def mean(self, arrival: Arrivals) -> Floats:
        """The mean of real responses, which slow ones raise above the typical one."""
        factor = ratios_at(_SHARES, self.spread).mean()
        return factor * arrival.travel + arrival.wait + self._steps.mean(axis=1)[arrival.station]

    def in_time(self, arrival: Arrivals, limits: Floats) -> Floats:
        """The chance that the response takes at most each place's limit."""
        total = np.zeros(len(arrival.travel))
        for steps in self._steps.T:
            allowed = limits - arrival.wait - steps[arrival.station]
            if self.spread:
                total += chance(arrival.travel, allowed, self.spread)
            else:
                total += arrival.travel <= allowed + TIE
        return total / self._steps.shape[1]
