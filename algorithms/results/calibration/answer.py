"""What a calibration found, and the figures that follow from it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Column, Floats, Indices, Mask, sums
from ...inputs.calls.runs import Runs
from ...inputs.roads.joining import Router
from ...inputs.roads.lines import Roads
from ...inputs.stations import Stations
from ...solvers.calibration.check import Bias, CrossValidation
from ...solvers.days import hour_of
from ...solvers.scatter import chance


class ClassSpeeds(NamedTuple):
    """Each road class's mean km/h `before` and `after` the fit, and its `share` of the driving."""

    names: list[str]
    before: Floats
    after: Floats
    share: Floats

    @classmethod
    def of(
        cls, names: list[str], edges: Indices, old: Roads, new: Roads, driven: Floats
    ) -> ClassSpeeds:
        """`edges` has each edge's class, and `driven` each run's seconds on each class."""
        metres = sums(edges, old.network.lengths)
        before, after = (
            3.6 * metres / sums(edges, roads.network.costs.min(axis=1)) for roads in (old, new)
        )
        seconds = driven.sum(axis=0) + 1e-9
        return cls(names, before, after, seconds / seconds.sum())

    @property
    def speed(self) -> float:
        """The runs' mean km/h while they drive."""
        return float(self.after @ self.share)

    @property
    def differ(self) -> bool:
        """Whether some classes were changed by other factors than the rest."""
        return bool(np.ptp(np.log(self.after / self.before)) > 1e-3)


@dataclass(frozen=True)
class Calibration:
    """The calibrated roads, in `router`, and how the runs compare with them.

    `home`, `why` and `modelled` are for every run. The rest is for the `counted` runs, which the
    check takes, spoiled or not: their `points`, their times `before` on the `old` roads, and those
    from the `nearest` station on the new ones. `turnout` is what was taken off the responses of a
    log with no time en route. Where that is 0, the times are from the dispatch.
    """

    old: Roads
    router: Router
    stations: Stations
    runs: Runs
    standard: float
    miles: bool
    classes: ClassSpeeds
    home: Indices
    why: Column
    modelled: Floats
    counted: Indices
    points: Floats
    before: Floats
    nearest: Floats
    check: CrossValidation
    turnout: float | None

    @cached_property
    def is_useful(self) -> bool:
        """Whether the calibrated roads tell times better than one figure for all runs would."""
        return self.check.beats_constant

    @property
    def error(self) -> float:
        """The median miss in seconds, on runs that the fit did not see."""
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
        """Each counted run's chance of taking at most this long, by the fit that did not see it."""
        return self.check.expected(limit)

    def expected_before(self, limit: float) -> Floats:
        """The same chance on the roads as they were before the fit."""
        if self.old.spread:
            return chance(self.before, limit, self.old.spread)
        return (self.before <= limit).astype(float)

    @property
    def by_station(self) -> Bias:
        return Bias.of(self.home[self.counted], self.misses)

    @property
    def by_hour(self) -> Bias | None:
        times = self.runs.dispatched[self.counted]
        known = ~np.isnan(times)
        return Bias.of(hour_of(times[known]), self.misses[known]) if known.any() else None
