"""The answer of a coverage study, and its tables."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Column, Floats, Indices, Mask, offsets_of, straight, sums
from ...geometry.shapes import Shapes
from ...inputs.alarm import Alarm
from ...inputs.given import Given
from ...inputs.measure import Measure
from ...inputs.stations import Stations
from ...solvers.coverage.service import Service, bands_of
from ...solvers.coverage.stretches import Stretches
from ...solvers.front import TIE
from ...solvers.scores import Score, score
from ...solvers.weights import Weights
from ..unrouted import unrouted
from ..words import district_name

_NO_CHANGE = 1e-3  # metres or seconds: a station that went through a layer may move by rounding


class BaselineTrips(NamedTuple):
    """The stations to compare with, and each building's trip from them with the turnout in it."""

    stations: Stations
    costs: Floats
    turnouts: Floats


@dataclass(frozen=True)
class StationCoverage:
    """How the stations serve the town. What takes time, such as the `areas`, is made on demand.

    `full_costs` are the trips of the `alarm`, or NaN.
    """

    given: Given
    measure: Measure
    stations: Stations
    service: Service
    baseline: BaselineTrips | None
    alarm: Alarm | None
    full_costs: Floats
    districts: list[tuple[Any, Indices]]
    limits: Floats
    reach: float
    areas: Callable[[], Shapes]
    bands: Callable[[], Shapes]
    streets: Callable[[], Stretches | None]
    pockets: Callable[[], list[Indices]]

    @cached_property
    def shares(self) -> Floats:
        """Each building's share of the town's weight."""
        weights = self.measure.town.weights
        return weights.values / weights.sum

    @cached_property
    def turnouts(self) -> Floats:
        """The turnout of each building's station."""
        return self.stations.turnouts[self.service.station]

    def meets(self, costs: Floats) -> Mask:
        """Whether each building's trip in `costs` is within its standard."""
        return costs <= self.measure.standard.each + TIE

    @cached_property
    def score(self) -> Score:
        return self.measure.score(self.service.cost, self.turnouts)

    @cached_property
    def score_before(self) -> Score | None:
        old = self.baseline
        return self.measure.score(old.costs, old.turnouts) if old else None

    @cached_property
    def chances(self) -> Floats:
        return self.measure.chances(self.service.cost, self.turnouts)

    @cached_property
    def _chances2(self) -> Floats:
        turnouts = self.stations.turnouts[self.service.station2]
        return self.measure.chances(self.service.cost2, turnouts)

    @cached_property
    def is_full(self) -> Floats:
        """1 where the full alarm is in time, and else 0; NaN if there is none."""
        if not self.alarm:
            return self.full_costs
        return (self.full_costs <= self.alarm.standard.each + TIE).astype(float)

    @cached_property
    def gaps(self) -> list[str]:
        """What the summary must say of places without a real route."""
        return unrouted(self.measure, self.stations.points, self.stations.turnouts)

    @cached_property
    def change(self) -> Floats:
        """Each building's trip less that from the baseline, or NaN without one."""
        if not self.baseline:
            return np.full(len(self.shares), np.nan)
        change = self.service.cost - self.baseline.costs
        return np.where(np.abs(change) < _NO_CHANGE, 0, change)

    def _figures(self, groups: list[Indices]) -> dict[str, Column]:
        """The columns of a table with a row for each group of buildings.

        A group without weight has only a worst trip.
        """
        costs = self.service.cost
        weights = self.measure.town.weights
        spread = self.measure.spread
        standard = np.broadcast_to(self.measure.standard.each, len(costs))
        averaged = {
            "covered2": self.meets(self.service.cost2).astype(float),
            "ontime2": self._chances2,
            "full_share": self.is_full,
        }
        names = [*Score._fields, *averaged]
        rows = np.full((len(groups), len(names)), np.nan)
        for row, group in zip(rows, groups):
            if weights.values[group].any():
                own = Weights.of(None if weights.are_ones else weights.values[group], len(group))
                row[:] = [
                    *score(costs[group], own, standard[group], spread, self.turnouts[group]),
                    *(np.average(each[group], weights=own.values) for each in averaged.values()),
                ]
            elif len(group):
                row[names.index("worst")] = costs[group].max()
        return {"buildings": np.array([len(group) for group in groups]), **dict(zip(names, rows.T))}

    def _if_closed(self, first: Floats, second: Floats) -> Floats:
        """The town's share without each station, from the buildings' shares with and without it."""
        lost = sums(self.service.station, self.shares * (first - second), len(self.stations.rows))
        return np.clip((self.shares * first).sum() - lost, 0, 1)

    @cached_property
    def by_station(self) -> dict[str, Column]:
        cost, nearest, cost2, _ = self.service
        count = len(self.stations.rows)
        starts = offsets_of(np.bincount(nearest, minlength=count))[1:-1]
        return {
            "station": self.stations.ids,
            "name": self.stations.names,
            "load": sums(nearest, self.shares, count),
            "if_closed": self._if_closed(*(self.meets(each) * 1.0 for each in (cost, cost2))),
            "closed_exp": self._if_closed(self.chances, self._chances2),
            **self._figures(np.split(np.argsort(nearest, kind="stable"), starts)),
        }

    @cached_property
    def by_district(self) -> dict[str, Column]:
        """A row for each district, and last one for the whole, whose district alone is NULL."""
        values = [value for value, _ in self.districts]
        values = [*map(district_name, values)] if None in values else values
        groups = [*(group for _, group in self.districts), np.arange(len(self.shares))]
        return {"district": np.array([*values, None], dtype=object), **self._figures(groups)}

    @property
    def by_band(self) -> dict[str, Column]:
        loads = sums(bands_of(self.service.cost, self.limits), self.shares, len(self.limits) + 1)
        return {"cost_from": np.r_[0, self.limits[:-1]], "cost_to": self.limits, "load": loads[:-1]}

    @property
    def pocket_middles(self) -> Floats:
        """The building of each pocket that is nearest to its middle."""
        groups = (self.measure.town.points[pocket] for pocket in self.pockets())
        middles = [each[straight(each.mean(axis=0), each).argmin()] for each in groups]
        return np.reshape(middles, (-1, 2))
