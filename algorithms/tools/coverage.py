"""Each building's nearest station, and whether it is near enough."""

from __future__ import annotations

from typing import Any

from ..declared.coverage import COVERAGE, STATIONS
from ..inputs.buildings import read_town
from ..inputs.given import Given
from ..messages import Feedback, tr
from ..results.outcome import Layer, Outcome
from ..results.words import service
from ..solvers.front import TIE
from ..solvers.scores import score
from ..units import UNIT
from .measuring import Measure


def run(given: Given, feedback: Feedback) -> Outcome:
    stations = given[STATIONS]
    town = read_town(given, feedback.stage(0, 0.3))
    measure = Measure.of(given, town, [stations], feedback.stage(0.3, 0.9))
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
    layer = Layer(COVERAGE, columns, unit, rows=town.rows)

    def figure() -> Any:
        from ..results.report import figures

        return figures.coverage(town, places.points, costs, covered, unit)

    return Outcome([summary], {"OUTPUT": lambda: layer}, figure=figure)
