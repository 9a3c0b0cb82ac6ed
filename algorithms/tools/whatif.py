"""The figures of any plan in the terms of an earlier run, as `coverage` would give them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Indices, Mask
from ..declared import parameters as p
from ..declared.corridortradeoff import LINE
from ..declared.planstations import EXEMPT, PlanStations
from ..declared.scoresites import ScoreSites
from ..declared.tradeoff import OUTLIERS
from ..inputs.buildings import Buildings, Town
from ..inputs.framing import Framing
from ..inputs.given import Given
from ..inputs.line import read_corridor
from ..inputs.measure import Measure
from ..inputs.places import FAR_FROM_ROAD
from ..inputs.source import Source
from ..messages import CentdianError, Feedback, listed, tr
from ..results.curves import Curve, MapStation, Stop, change_from_today, gap_to_front
from ..results.names import METRICS, short
from ..results.unrouted import unrouted
from ..results.words import service
from ..solvers.front import TIE
from ..solvers.scores import Score
from ..units import Units, amount
from .planning import counted_in_worst

_FARTHEST = 1e7  # metres: a quarter of the way round the earth, where no frame holds
_MOST_NAMED = 3  # stations in one warning
SAME_SHARE = 1e-4
_SAME_COST = 1e-4
_SAME_COST_PART = 1e-6
"""By so much a figure may differ from the stored one, through rounding and other libraries."""
NearestStation = Callable[[Floats, Floats], tuple[Floats, Indices]]
"""From stations and their turnouts, each building's trip off the roads, and its station."""


class TrialScore(NamedTuple):
    """The figures of a plan that is tried. `is_beyond` marks the buildings beyond the standard."""

    stations: list[MapStation]
    score: Score
    is_beyond: Mask
    words: str


@dataclass(frozen=True)
class WhatIf:
    """Measures any plan as a run measured its front.

    `buildings` are in their layer's CRS, which is also that of the stations. `worst_note` says
    which buildings the worst is taken over, if that needs saying.
    """

    measure: Measure
    buildings: Floats
    units: Units
    nearest: NearestStation
    curve: Curve
    worst_note: str
    in_worst: Mask
    today: Stop | None = None

    @classmethod
    def read(cls, tool: str, values: Mapping[str, Any], curve: Curve, feedback: Feedback) -> WhatIf:
        """`values` are the run's parameters. It is refused if they no longer give the curve."""
        # The curve has each station with its turnout, so their layer is not needed.
        given = Given(
            ScoreSites, {"METRIC": METRICS.get(tool), **values, p.TURNOUT_FIELD.name: None}
        )
        buildings: Buildings | None = Buildings.read(given[p.INPUT], given.get(p.WEIGHT), feedback)
        if buildings and p.DISTRICT.name in values:
            buildings = dict(buildings.by(values[p.DISTRICT.name])).get(curve.district)
        if buildings is None:
            raise inputs_changed()
        framing = Framing(given[p.INPUT], given.get(p.CRS), given[p.BEARING], feedback)
        town = buildings.place(framing, feedback)
        measure = Measure.read(given, town, feedback)

        def by_metric(points: Floats, turnouts: Floats) -> tuple[Floats, Indices]:
            return measure.from_points(points, turnouts).from_nearest()

        nearest = _along(values[LINE.name], measure, feedback) if LINE.name in values else by_metric
        has_outliers = bool(values.get(OUTLIERS.name))
        note = tr("The outliers count in this worst.") if has_outliers else ""
        exempt = {name: values.get(name) for name in (p.INPUT.name, EXEMPT.name)}
        in_worst = counted_in_worst(Given(PlanStations, exempt), town)
        if not in_worst.all():
            note = tr("The worst leaves out those that are exempt.")
        what_if = cls(measure, buildings.xy, given.units, nearest, curve, note, in_worst)
        for stop in [curve.stops[0], curve.stops[-1], *curve.others]:
            now = what_if._stop_of(stop.stations)
            then = stop._replace(worst=now.worst) if has_outliers else stop
            if not _agree(now, then):
                raise inputs_changed()
        # An older record lacks today's shares, so they are measured.
        return replace(what_if, today=curve.today and what_if._stop_of(curve.today.stations))

    def _turnouts(self, stations: list[MapStation]) -> Floats:
        usual = self.measure.turnout
        return np.array([usual if each.turnout is None else each.turnout for each in stations])

    def _score(self, stations: list[MapStation]) -> tuple[Score, Floats, list[str]]:
        """The plan's score, each building's trip, and warnings of its stations.

        Joining the stations to the roads takes most of the time, so it is done once for all three.
        """
        opened = open_stations(stations)
        routes = self.measure.routes
        warnings = []
        points = in_frame(opened, self.measure.town)
        turnouts = self._turnouts(opened)
        if routes:
            access, is_cut_off = routes.router.access(points, True)
            legs = access.locations.leg / routes.router.pace
            warnings = road_warnings(opened, legs, is_cut_off, self.units)
            trips = routes.trips(points, access.delayed(turnouts + routes.startup))
            costs, station = trips.from_nearest()
        else:
            costs, station = self.nearest(points, turnouts)
        score = self.measure.score(costs, turnouts[station])
        return score._replace(worst=float(costs[self.in_worst].max())), costs, warnings

    def _stop_of(self, stations: list[MapStation]) -> Stop:
        return _as_stop(self._score(stations)[0], stations)

    def tried(self, stations: list[MapStation]) -> TrialScore:
        """The plan's figures, in words too: against the standard, today and the front."""
        score, costs, warnings = self._score(stations)
        standard = self.measure.standard
        is_beyond = costs > standard.each + TIE
        sentences = [
            service(tr("This gives {service}."), score, standard, self.units),
            _in_red(int(is_beyond.sum()), self.measure.town.source.is_calls),
            self.worst_note,
        ]
        lines = [*warnings, " ".join(filter(None, sentences))]
        if self.today and stations != self.today.stations:
            lines.append(change_from_today(_as_stop(score, stations), self.today, self.units))
        lines.append(gap_to_front(self.curve, score.worst, score.mean, self.units))
        return TrialScore(stations, score, is_beyond, "\n".join(lines))

    def notes(self, stations: list[MapStation]) -> list[str]:
        """Warnings of places that no real route leads to. They are slower to find than figures."""
        opened = open_stations(stations)
        return unrouted(self.measure, in_frame(opened, self.measure.town), self._turnouts(opened))


def open_stations(stations: list[MapStation]) -> list[MapStation]:
    return [each for each in stations if each.status != "closed"]


def in_frame(stations: list[MapStation], town: Town) -> Floats:
    """The stations' points in the town's frame. One that the frame cannot hold is refused."""
    points = town.frame.forward(np.array([each[:2] for each in stations]))
    if not np.abs(points - town.points[0]).max() < _FARTHEST:
        raise CentdianError(tr("A station is too far from the buildings to measure."))
    return points


def road_warnings(
    stations: list[MapStation], legs: Floats, is_cut_off: Mask, units: Units
) -> list[str]:
    """Warnings of stations that join the roads badly. `legs` are their metres from the roads."""
    names = np.array([short(each.name) or tr("the new site") for each in stations], dtype=object)
    is_far = legs > FAR_FROM_ROAD
    warnings = []
    if is_far.any():
        text = tr(
            "Warning: it is up to {leg} from {names} to the main roads, counted as a straight "
            "drive.",
            "Warning: it is {leg} from {names} to the main roads, counted as a straight drive.",
            int(is_far.sum()),
            leg=amount(legs.max(), units.of_length),
            names=listed(names[is_far], _MOST_NAMED),
        )
        warnings.append(text)
    if is_cut_off.any():
        text = tr("Warning: the road at {names} is cut off, or a one-way dead end.")
        warnings.append(text.format(names=listed(names[is_cut_off], _MOST_NAMED)))
    return warnings


def inputs_changed() -> CentdianError:
    return CentdianError(tr("The inputs have changed since the run. Run the tool again."))


def _in_red(count: int, are_calls: bool) -> str:
    """What the red on the map means, or empty text if there is none."""
    if not count:
        return ""
    if are_calls:
        return tr(
            "The map has {count:,} calls beyond the standard in red.",
            "The map has 1 call beyond the standard in red.",
            count,
        )
    return tr(
        "The map has {count:,} buildings beyond the standard in red.",
        "The map has 1 building beyond the standard in red.",
        count,
    )


def _as_stop(score: Score, stations: list[MapStation]) -> Stop:
    ontime = score.ontime if score.has_scatter else None
    return Stop(score.worst, score.mean, stations, [], True, score.covered, ontime)


def _agree(now: Stop, then: Stop) -> bool:
    """Whether a plan still has its stored figures.

    The share in time is compared too, as a change of the roads' spread moves no typical trip.
    """
    if then.ontime is not None and abs((now.ontime or 0) - then.ontime) > SAME_SHARE:
        return False
    return bool(np.allclose(now[:2], then[:2], _SAME_COST_PART, _SAME_COST))


def _along(line: Source, measure: Measure, feedback: Feedback) -> NearestStation:
    """Trips along a corridor: to the line, along it, and off it to the building."""
    corridor = read_corridor(line, measure.town, feedback)
    chainages, legs = corridor.locate(measure.town.points)

    def nearest(points: Floats, _turnouts: Floats) -> tuple[Floats, Indices]:
        own_chainages, own_legs = corridor.locate(points)
        costs = np.abs(own_chainages[:, None] - chainages) + own_legs[:, None]
        return costs.min(axis=0) + legs, costs.argmin(axis=0)

    return nearest
