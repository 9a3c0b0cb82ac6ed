"""The trade-off among the vertices of a road network."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .. import defaults
from ..defaults import Cost
from ..geometry import geos
from ..inputs.buildings import read_town
from ..inputs.land import Land
from ..inputs.options import check_number, choice
from ..inputs.places import Places
from ..inputs.roads import RoadInputs, Routes
from ..inputs.source import Source
from ..messages import CentdianError, Feedback, tr
from ..results import drawings, schema
from ..results.answer import Answer, Drawing, name_sites
from ..results.outcome import Outcome
from ..results.study import Study
from ..solvers.arrays import Array
from ..solvers.roadfront import road_front
from ..solvers.scores import score
from .common import check_front_options, settings


def run(
    feedback: Feedback,
    buildings: Source,
    roads: Source,
    weight: str | None = None,
    existing: Source | None = None,
    cost: Cost | int | str = Cost.METRES,
    speed: str | None = None,
    default_speed: float = defaults.DEFAULT_SPEED,
    oneway: str | None = None,
    allowed: Source | None = None,
    excluded: Source | None = None,
    spacing: float = defaults.SPACING,
    max_worst: float | None = None,
    crs: Any = None,
) -> Outcome:
    check_front_options(max_worst)
    check_number("SPACING", spacing, least=defaults.LEAST_SPACING)
    cost = choice("COST", Cost, cost)
    town = read_town(buildings, weight, crs, 0.0, feedback.stage(0, 0.05))
    stations = [Places.read(existing, town, feedback.stage(0.05, 0.05))] if existing else []
    inputs = RoadInputs(roads, cost, speed, default_speed, oneway)
    routes = Routes.build(inputs, town, stations, feedback.stage(0.05, 0.15), spacing)
    places, nodes = routes.network.nodes, routes.sites

    plot = Land(allowed, excluded, feedback).around(town, feedback)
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

    def visit(node: int) -> tuple[Array, Array]:
        costs = routes.trips.from_node(node)
        return places[node], costs if served is None else np.minimum(costs, served)

    sites = name_sites(front, visit, town, max_worst, feedback, cost)
    drawn: dict[str, Callable[[], Drawing]] = {
        "SITES": lambda: drawings.sites(town, sites),
        "FRONT": lambda: drawings.front_rows(town, front, places[front.sites]),
    }
    answer = Answer(
        town,
        front,
        sites,
        drawn,
        cost,
        before=None if served is None else score(served, town.weights, defaults.STANDARD[cost]),
        stations=stations[0].points if stations else None,
        lines=np.stack(routes.network.segments, axis=1),
        plot=plot,
    )
    metric = tr(
        "Trips follow the roads from the station to the point nearest the building, and then go "
        "straight to it. Turns, traffic and the time to turn out are not counted."
    )
    timed = cost == Cost.SECONDS
    used = settings(
        buildings,
        weight,
        max_worst,
        cost,
        roads=roads,
        oneway=oneway,
        speed=speed if timed else None,
        default_speed=f"{default_speed:g}" if timed else None,
        spacing=f"{spacing:g}",
        existing=existing,
        allowed=allowed,
        excluded=excluded,
    )
    return Study(metric, schema.ROAD, {None: answer}, False, used, feedback).outcome()
