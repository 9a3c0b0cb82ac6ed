"""How the trips to the buildings are measured, and the standard that they are judged by."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..about import require
from ..arrays import Floats
from ..declared import parameters as p
from ..messages import CentdianError, Feedback, tr
from ..solvers.trips import PlaneTrips, Trips
from ..units import USUAL_STANDARD, Cost, Metric
from .buildings import Town
from .given import Given
from .numbers import read_numbers, refusal
from .places import Places
from .stations import Stations

if TYPE_CHECKING:
    from .roads.joining import Routes


class Standard(NamedTuple):
    """`each` is one value for all buildings, or else a value for each."""

    usual: float
    each: Floats | float

    @property
    def varies(self) -> bool:
        return isinstance(self.each, np.ndarray)


def read_standard(given: Given, town: Town, feedback: Feedback) -> Standard:
    usual = given[p.STANDARD] if p.STANDARD in given else USUAL_STANDARD[given[p.COST]]
    field, source = given.get(p.STANDARD_FIELD), town.source
    if field is None:
        return Standard(usual, usual)
    own = read_numbers(source, field, town.rows)
    if (own < 0).any():
        raise refusal(source, field, town.rows, own < 0, tr("but a standard cannot be negative."))
    if np.isnan(own).any():
        text = tr("“{field}” is empty for {count:,} of the buildings, whose standard is {usual:g}.")
        feedback.info(source.say(text.format(field=field, count=np.isnan(own).sum(), usual=usual)))
    return Standard(usual, np.where(np.isnan(own), usual, own))


def check_turnout(given: Given) -> None:
    if given[p.COST] != Cost.SECONDS and (given[p.TURNOUT] or p.TURNOUT_FIELD in given):
        text = tr("A turnout is a time, but COST is metres. Set COST to seconds, or leave it out.")
        raise CentdianError(text)


@dataclass(frozen=True)
class Measure:
    """`turnout` is that of a new station."""

    town: Town
    metric: Metric
    standard: Standard
    turnout: float
    routes: Routes | None

    @classmethod
    def read(cls, given: Given, town: Town, feedback: Feedback) -> Measure:
        metric, routes = given[p.METRIC], None
        check_turnout(given)
        if metric == Metric.ROAD:
            if p.ROADS not in given:
                raise CentdianError(tr("METRIC is road, but there is no ROADS layer. Give one."))
            require(["scipy"])
            from .roads.joining import Routes

            routes = Routes.read(given, town, feedback)
        elif given[p.COST] == Cost.SECONDS:
            text = tr("COST in seconds needs roads. Set METRIC to road, or use metres.")
            raise CentdianError(text)
        elif p.ROADS in given:
            feedback.warn(tr("ROADS is not used, since METRIC is not road."))
        return cls(town, metric, read_standard(given, town, feedback), given[p.TURNOUT], routes)

    def from_places(self, places: Places, feedback: Feedback) -> Trips:
        """The trips from a layer's stations or candidates. The log names those that join badly."""
        if not self.routes:
            return self.from_points(places.points, 0.0)
        turnouts = places.turnouts if isinstance(places, Stations) else self.turnout
        return self.routes.from_places(places, turnouts, feedback)

    def from_points(self, points: Floats, turnouts: Floats | float) -> Trips:
        if not self.routes:
            return PlaneTrips(points, self.town.points, self.metric == Metric.MANHATTAN)
        return self.routes.trips(
            points, self.routes.ramps.access(points, True)[0].delayed(turnouts)
        )
