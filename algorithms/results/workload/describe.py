"""A workload study as layers."""

from __future__ import annotations

from functools import partial
from typing import Any

from ...declared.workload import LOADS, SUMMARY
from ...geometry import wkb
from ...geometry.shapes import Shapes
from ...messages import Feedback
from ..outcome import Outcome, ResultLayer
from .tables import WorkloadStudy
from .words import findings


def describe(answer: WorkloadStudy, feedback: Feedback) -> Outcome:
    """The study's findings, its two layers, its report and its figure."""

    def report() -> str:
        from .page import page

        return page(answer, feedback)

    def figure() -> Any:
        from .drawings import overview

        return overview(answer)

    layers = {
        LOADS.name: partial(_stations_layer, answer),
        SUMMARY.name: partial(_hours_layer, answer),
    }
    return Outcome(findings(answer), dict(layers), report=report, figure=figure)


def _stations_layer(answer: WorkloadStudy) -> ResultLayer:
    xy = answer.measure.town.frame.back(answer.now.fleet.stations.points)
    columns = {name: answer.by_station[name] for name in LOADS.fields}
    return ResultLayer(LOADS, columns, answer.given.units.symbol, wkb.write(Shapes.of_points(xy)))


def _hours_layer(answer: WorkloadStudy) -> ResultLayer:
    columns = {name: answer.by_hour[name] for name in SUMMARY.fields}
    return ResultLayer(SUMMARY, columns, answer.given.units.symbol)
