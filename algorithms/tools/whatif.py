"""The figures of any plan in the terms of an earlier run, as `coverage` would give them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats, Mask
from ..declared import parameters as p
from ..declared.corridortradeoff import LINE
from ..declared.scoresites import ScoreSites
from ..declared.tradeoff import OUTLIERS
from ..inputs.buildings import Buildings
from ..inputs.framing import Framing
from ..inputs.given import Given
from ..inputs.line import read_corridor
from ..inputs.measure import Measure
from ..inputs.source import Source
from ..messages import CentdianError, Feedback, tr
from ..results.curves import Curve, Station
from ..results.words import service
from ..solvers.front import TIE
from ..solvers.scores import Score, score
from ..units import Metric, Units

_METRICS = {"straighttradeoff": Metric.STRAIGHT, "roadtradeoff": Metric.ROAD}


class Tried(NamedTuple):
    score: Score
    is_beyond: Mask
    words: str


@dataclass(frozen=True)
class WhatIf:
    """`homes` are the buildings in their layer's CRS, which is also that of the stations."""

    measure: Measure
    homes: Floats
    units: Units
    costs_from: Callable[[Floats, Floats], Floats]
    note: str

    @classmethod
    def read(cls, tool: str, values: Mapping[str, Any], curve: Curve, feedback: Feedback) -> WhatIf:
        """`values` are the run's parameters. It is refused if they no longer give the curve."""
        # The curve has each station with its turnout, so their layer is not needed.
        given = Given(
            ScoreSites, {"METRIC": _METRICS.get(tool), **values, p.TURNOUT_FIELD.name: None}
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

        def by_metric(points: Floats, turnouts: Floats) -> Floats:
            return measure.from_points(points, turnouts).from_nearest()[0]

        costs_from: Callable[[Floats, Floats], Floats] = by_metric
        if LINE.name in values:
            costs_from = _along(values[LINE.name], measure, feedback)
        left_out = values.get(OUTLIERS.name)
        note = " " + tr("The outliers count in this worst.") if left_out else ""
        made = cls(measure, buildings.xy, given.units, costs_from, note)
        for stop in [curve.stops[0], curve.stops[-1], *curve.others]:
            worst, mean, *_ = made.tried(stop.stations).score
            if not np.allclose([stop.worst if left_out else worst, mean], stop[:2], 1e-6, 1e-4):
                raise changed()
        return made

    def tried(self, stations: list[Station]) -> Tried:
        measure, opened = self.measure, [each for each in stations if each.status != "closed"]
        points = measure.town.frame.forward(np.array([each[:2] for each in opened]))
        if not np.abs(points - measure.town.points[0]).max() < 1e7:
            raise CentdianError(tr("A station is too far from the buildings to measure."))
        turnouts = [measure.turnout if each.turnout is None else each.turnout for each in opened]
        costs = self.costs_from(points, np.array(turnouts))
        found = score(costs, measure.town.weights, measure.standard.each)
        words = tr("This gives {service}.", service=service(found, measure.standard, self.units))
        return Tried(found, costs > measure.standard.each + TIE, words + self.note)


def changed() -> CentdianError:
    return CentdianError(tr("The inputs have changed since the run. Run the tool again."))


def _along(
    line: Source, measure: Measure, feedback: Feedback
) -> Callable[[Floats, Floats], Floats]:
    corridor = read_corridor(line, measure.town, feedback)
    chainages, legs = corridor.locate(measure.town.points)

    def costs_from(points: Floats, _turnouts: Floats) -> Floats:
        at, off = corridor.locate(points)
        return (np.abs(at[:, None] - chainages) + off[:, None]).min(axis=0) + legs

    return costs_from
