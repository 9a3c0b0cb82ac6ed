"""What a calibration found, and the figures that follow from it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Column, Floats, Indices, Mask, sums
from ...inputs.calls.runs import Runs
from ...inputs.roads.joining import Ramps
from ...inputs.roads.lines import Roads
from ...inputs.stations import Stations
from ...solvers.calibration.check import Check, Leaning
from ...solvers.days import hour_of
from ...solvers.scatter import chance


class Classes(NamedTuple):
    """For each class of road: its mean speed in km/h `before` and `after`, and its `share` of the
    runs' time at the wheel.
    """

    names: list[str]
    before: Floats
    after: Floats
    share: Floats

    @classmethod
    def of(
        cls, names: list[str], edges: Indices, old: Roads, new: Roads, driven: Floats
    ) -> Classes:
        """`edges` has each edge's class, and `driven` each run's seconds on each class."""
        metres = sums(edges, old.network.lengths)
        before, after = (
            3.6 * metres / sums(edges, roads.network.costs.min(axis=1)) for roads in (old, new)
        )
        seconds = driven.sum(axis=0) + 1e-9
        return cls(names, before, after, seconds / seconds.sum())

    @property
    def speed(self) -> float:
        return float(self.after @ self.share)

    @property
    def differ(self) -> bool:
        """Whether some classes were changed by other factors than the rest."""
        return bool(np.ptp(np.log(self.after / self.before)) > 1e-3)


@dataclass(frozen=True)
class Calibrated:
    """`ramps` are the calibrated roads. `home`, `why` and `modelled` are for every run.

    The rest is for the `counted` runs, which the check takes, spoiled or not: their `points`, their
    times `before` on the `old` roads, and those from the `nearest` station on the new ones.
    `turnout` is what was taken off the responses of a log with no time en route. Where that is
    0, the times are from the dispatch.
    """

    old: Roads
    ramps: Ramps
    stations: Stations
    runs: Runs
    standard: float
    miles: bool
    classes: Classes
    home: Indices
    why: Column
    modelled: Floats
    counted: Indices
    points: Floats
    before: Floats
    nearest: Floats
    check: Check
    turnout: float | None

    @cached_property
    def is_useful(self) -> bool:
        """If not, the calibrated roads tell times no better than one figure for all runs would."""
        return self.check.beats_constant

    @property
    def error(self) -> float:
        return self.check.miss(self.check.unseen)

    @property
    def misses(self) -> Floats:
        return self.check.real - self.check.unseen

    @property
    def is_sound(self) -> Mask:
        return self.why[self.counted] == ""

    @property
    def is_first(self) -> Mask:
        return self.runs.first[self.counted]

    def real(self, limit: float) -> Floats:
        """For each counted run, 1 if it took at most this long."""
        return (self.check.real <= limit).astype(float)

    def expected(self, limit: float) -> Floats:
        """The chance of that, by the fit that did not see the run."""
        return self.check.expected(limit)

    def expected_before(self, limit: float) -> Floats:
        if self.old.spread:
            return chance(self.before, limit, self.old.spread)
        return (self.before <= limit).astype(float)

    @property
    def by_station(self) -> Leaning:
        return Leaning.of(self.home[self.counted], self.misses)

    @property
    def by_hour(self) -> Leaning | None:
        times = self.runs.dispatched[self.counted]
        known = ~np.isnan(times)
        return Leaning.of(hour_of(times[known]), self.misses[known]) if known.any() else None
