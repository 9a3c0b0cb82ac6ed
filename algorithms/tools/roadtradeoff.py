"""The trade-off among the vertices of a road network."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from ..declared import parameters as p
from ..geometry import geos
from ..inputs.buildings import read_town
from ..inputs.given import Given
from ..inputs.land import Land
from ..inputs.places import Places
from ..inputs.roads import Routes
from ..messages import CentdianError, Feedback, tr
from ..results import drawings
from ..results.answer import Answer, Drawing, Today, Ways
from ..results.describe import describe
from ..results.outcome import Outcome
from ..results.study import Study
from ..solvers.roads.front import road_front
from ..solvers.scores import score
from ..units import USUAL_STANDARD
from .fronts import name_sites


def run(given: Given, feedback: Feedback) -> Outcome:
    cost, existing = given[p.COST], given.get(p.EXISTING)
    town = read_town(given, feedback.stage(0, 0.05))
    stations = [Places.read(existing, town, feedback.stage(0.05, 0.05))] if existing else []
    routes = Routes.build(given, town, stations, feedback.stage(0.05, 0.15), given[p.SPACING])
    places, nodes = routes.network.nodes, routes.sites

    plot = Land(given, feedback).around(town, feedback)
    if plot:
        nodes = nodes[geos.covers(plot.whole, places[nodes])]
        if not len(nodes):
            text = tr(
                "No land is left: no vertex of the main road network lies on the allowed land. "
                "Buffer the parcels so that they reach the road, or lower SPACING."
            )
            raise CentdianError(text)

    served = routes.trips.from_nearest(routes.starts[0])[0] if stations else None
    found = road_front(routes.trips, town.weights, nodes, served, feedback.stage(0.15, 1).progress)
    front = found.front
    text = tr("{rows:,} of {all:,} road vertices are unbeaten. That took {searches:,} searches.")
    feedback.info(text.format(rows=len(front), all=len(nodes), searches=found.searches))

    def visit(node: int) -> tuple[Floats, Floats]:
        costs = routes.trips.from_node(node)
        return places[node], costs if served is None else np.minimum(costs, served)

    sites = name_sites(front, visit, town, given, feedback)
    drawn: dict[str, Callable[[], Drawing]] = {
        "SITES": lambda: drawings.sites(town, sites),
        "FRONT": lambda: drawings.front_rows(town, front, places[front.sites]),
    }
    today = None
    if served is not None:
        today = Today(stations[0].points, score(served, town.weights, USUAL_STANDARD[cost]))
    ways = Ways(np.stack(routes.network.segments, axis=1))
    answer = Answer(town, front, sites, drawn, cost, circumstances=(today, ways, plot))
    metric = tr(
        "Trips follow the roads from the station to the point nearest the building, and then go "
        "straight to it. Turns, traffic and the time to turn out are not counted."
    )
    return describe(Study(given, metric, {None: answer}, feedback))
