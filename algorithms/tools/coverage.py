"""Each building's nearest station, and whether it is near enough."""

from __future__ import annotations

from typing import Any

from ..declared.coverage import COVERAGE, STATIONS
from ..inputs.buildings import read_town
from ..inputs.given import Given
from ..inputs.measure import Measure
from ..inputs.stations import read_stations
from ..messages import Feedback, tr
from ..results.outcome import Layer, Outcome
from ..results.words import service
from ..solvers.front import TIE
from ..solvers.scores import score


def run(given: Given, feedback: Feedback) -> Outcome:
    stations = given[STATIONS]
    town = read_town(given, feedback.stage(0, 0.3))
    measure = Measure.read(given, town, feedback.stage(0.3, 0.9))
    places, standard, unit = (
        read_stations(given, STATIONS, town, feedback),
        measure.standard,
        given.units.symbol,
    )
    costs, nearest = measure.from_places(places, feedback).from_nearest()
    covered = costs <= standard.each + TIE

    summary = tr(
        "The stations give {service}. {missed:,} of {all:,} buildings are beyond that standard.",
        service=service(score(costs, town.weights, standard.each), standard, given.units),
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
