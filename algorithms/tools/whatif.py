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
from ..inputs.buildings import Buildings
from ..inputs.framing import Framing
from ..inputs.given import Given
from ..inputs.line import read_corridor
from ..inputs.measure import Measure
from ..inputs.places import FAR_FROM_ROAD
from ..inputs.source import Source
from ..messages import CentdianError, Feedback, counted, listed, tr
from ..results.curves import Curve, Station, Stop, against, change
from ..results.names import METRICS, short
from ..results.unrouted import unrouted
from ..results.words import service
from ..solvers.front import TIE
from ..solvers.scores import Score
from ..units import Units, amount
from .planning import counted_in_worst

_FARTHEST = 1e7  # metres: a quarter of the way round the earth, where no frame holds
Nearest = Callable[[Floats, Floats], tuple[Floats, Indices]]
"""From stations and their turnouts, each building's trip off the roads, and its station."""


class Tried(NamedTuple):
    stations: list[Station]
    score: Score
    is_beyond: Mask
    words: str


@dataclass(frozen=True)
class WhatIf:
    """`homes` are the buildings in their layer's CRS, which is also that of the stations."""

    measure: Measure
    homes: Floats
    units: Units
    nearest: Nearest
    curve: Curve
    note: str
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
            raise changed()
        town = buildings.place(
            Framing(given[p.INPUT], given.get(p.CRS), given[p.BEARING], feedback), feedback
        )
        measure = Measure.read(given, town, feedback)

        def by_metric(points: Floats, turnouts: Floats) -> tuple[Floats, Indices]:
            return measure.from_points(points, turnouts).from_nearest()

        nearest = _along(values[LINE.name], measure, feedback) if LINE.name in values else by_metric
        left_out = values.get(OUTLIERS.name)
        note = " " + tr("The outliers count in this worst.") if left_out else ""
        exempt = {name: values.get(name) for name in (p.INPUT.name, EXEMPT.name)}
        in_worst = counted_in_worst(Given(PlanStations, exempt), town)
        if not in_worst.all():
            note = " " + tr("The worst leaves out those that are exempt.")
        made = cls(measure, buildings.xy, given.units, nearest, curve, note, in_worst)
        for stop in [curve.stops[0], curve.stops[-1], *curve.others]:
            now = made._measured(stop.stations)
            then = stop._replace(worst=now.worst) if left_out else stop
            if not _agree(now, then):
                raise changed()
        # An older record lacks today's shares, so they are measured.
        return replace(made, today=curve.today and made._measured(curve.today.stations))

    def _points(self, stations: list[Station]) -> Floats:
        town = self.measure.town
        points = town.frame.forward(np.array([each[:2] for each in stations]))
        if not np.abs(points - town.points[0]).max() < _FARTHEST:
            raise CentdianError(tr("A station is too far from the buildings to measure."))
        return points

    def _turnouts(self, stations: list[Station]) -> Floats:
        usual = self.measure.turnout
        return np.array([usual if each.turnout is None else each.turnout for each in stations])

    def _scored(self, stations: list[Station]) -> tuple[Score, Floats, list[str]]:
        """With warnings. Joining the roads takes most of the time, so it is done once for both."""
        opened = _open(stations)
        routes = self.measure.routes
        warnings = []
        points = self._points(opened)
        turnouts = self._turnouts(opened)
        if routes:
            access, is_cut_off = routes.ramps.access(points, True)
            warnings = self._warnings(opened, access.spots.leg / routes.ramps.pace, is_cut_off)
            trips = routes.trips(points, access.delayed(turnouts + routes.startup))
            costs, station = trips.from_nearest()
        else:
            costs, station = self.nearest(points, turnouts)
        found = self.measure.score(costs, turnouts[station])
        return found._replace(worst=float(costs[self.in_worst].max())), costs, warnings

    def _measured(self, stations: list[Station]) -> Stop:
        return _as_stop(self._scored(stations)[0], stations)

    def tried(self, stations: list[Station]) -> Tried:
        (found, costs, warnings) = self._scored(stations)
        standard = self.measure.standard
        is_beyond = costs > standard.each + TIE
        gives = tr("This gives {service}.", service=service(found, standard, self.units))
        late = tr(
            "The map has {places} beyond the standard in red.",
            places=counted(int(is_beyond.sum()), standard.place, standard.places),
        )
        lines = [*warnings, gives + f" {late}" * bool(is_beyond.any()) + self.note]
        if self.today and stations != self.today.stations:
            lines.append(change(_as_stop(found, stations), self.today, self.units))
        lines.append(against(self.curve, found.worst, found.mean, self.units))
        return Tried(stations, found, is_beyond, "\n".join(lines))

    def notes(self, stations: list[Station]) -> list[str]:
        """What takes longer to find out than the figures, and can wait until a drag rests."""
        opened = _open(stations)
        return unrouted(self.measure, self._points(opened), self._turnouts(opened))

    def _warnings(self, stations: list[Station], legs: Floats, is_cut_off: Mask) -> list[str]:
        """Of stations that join the roads badly, as `coverage` warns of them."""
        said = []
        names = np.array([each.name or tr("the new site") for each in stations], dtype=object)
        far = tr(
            "Warning: it is {leg} from {names} to the main roads, counted as a straight drive."
        )
        if (legs > FAR_FROM_ROAD).sum() > 1:
            far = tr(
                "Warning: it is up to {leg} from {names} to the main roads, counted as a straight "
                "drive."
            )
        cut_off = tr("Warning: the road at {names} is cut off, or a one-way dead end.")
        for text, is_so in [(far, legs > FAR_FROM_ROAD), (cut_off, is_cut_off)]:
            if is_so.any():
                shown = listed([short(each) for each in names[is_so]], 3)
                said.append(text.format(names=shown, leg=amount(legs.max(), self.units.of_length)))
        return said


def _open(stations: list[Station]) -> list[Station]:
    return [each for each in stations if each.status != "closed"]


def _as_stop(score: Score, stations: list[Station]) -> Stop:
    ontime = score.ontime if score.has_scatter else None
    return Stop(score.worst, score.mean, stations, [], True, score.covered, ontime)


def _agree(now: Stop, then: Stop) -> bool:
    """The share in time shows a change of the roads' spread, which moves no typical trip."""
    is_same = then.ontime is None or np.isclose(now.ontime or 0, then.ontime, 0, 1e-4)
    return bool(is_same and np.allclose(now[:2], then[:2], 1e-6, 1e-4))


def changed() -> CentdianError:
    return CentdianError(tr("The inputs have changed since the run. Run the tool again."))


def _along(line: Source, measure: Measure, feedback: Feedback) -> Nearest:
    corridor = read_corridor(line, measure.town, feedback)
    chainages, legs = corridor.locate(measure.town.points)

    def nearest(points: Floats, _turnouts: Floats) -> tuple[Floats, Indices]:
        at, off = corridor.locate(points)
        costs = np.abs(at[:, None] - chainages) + off[:, None]
        return costs.min(axis=0) + legs, costs.argmin(axis=0)

    return nearest
