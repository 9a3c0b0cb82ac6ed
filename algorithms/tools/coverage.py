"""Each building's nearest station, and whether it is near enough."""

from __future__ import annotations

from typing import Any

from ..defaults import UNIT
from ..inputs.buildings import read_town
from ..inputs.source import Source
from ..messages import Feedback, tr
from ..results import schema
from ..results.outcome import Layer, Outcome, figures
from ..results.words import service
from ..solvers.front import TIE
from ..solvers.scores import score
from .measuring import Measure


def run(
    feedback: Feedback,
    buildings: Source,
    stations: Source,
    weight: str | None = None,
    bearing: float = 0.0,
    crs: Any = None,
    **measuring: Any,
) -> Outcome:
    town = read_town(buildings, weight, crs, bearing, feedback.stage(0, 0.3))
    measure = Measure.of(feedback.stage(0.3, 0.9), town, [stations], **measuring)
    places, standard, unit = measure.layers[0], measure.standard, UNIT[measure.cost]
    costs, nearest = measure.from_nearest(0)
    covered = costs <= standard + TIE

    summary = tr(
        "The stations give {service}. {missed:,} of {all:,} buildings are beyond that standard.",
        service=service(score(costs, town.weights, standard), standard, measure.cost),
        missed=int((~covered).sum()),
        all=len(covered),
    )
    station = stations.ids[places.rows[nearest]]
    columns = {"station": station, "cost": costs, "covered": covered.astype(int)}
    layer = Layer(schema.COVERAGE, columns, unit, rows=town.rows)
    return Outcome(
        [summary],
        {"OUTPUT": lambda: layer},
        figure=lambda: figures().coverage(town, places.points, costs, covered, unit),
    )
