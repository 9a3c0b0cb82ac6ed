"""The pruned road search against a search from every vertex, and Manhattan sites by road."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

import centdian
from centdian.algorithms.api.frames import to_source
from centdian.algorithms.declared.parameters import SPACING
from centdian.algorithms.declared.roadtradeoff import RoadTradeoff
from centdian.algorithms.inputs.buildings import read_town
from centdian.algorithms.inputs.given import Given
from centdian.algorithms.inputs.places import Places
from centdian.algorithms.inputs.roads import Routes
from centdian.algorithms.messages import Feedback
from centdian.algorithms.solvers.front import beaten
from centdian.algorithms.solvers.roads.front import road_front

from .data import TOWNS, read
from .timing import header, row, timed


def every_vertex(routes: Routes, served: Any) -> Any:
    trips = (routes.trips.from_node(node) for node in routes.sites)
    trips = trips if served is None else (np.minimum(costs, served) for costs in trips)
    worst, mean = np.array([(costs.max(), costs.mean()) for costs in trips]).T
    return routes.sites[~beaten(worst, mean, worst, mean)]


def pruning() -> None:
    header("Liechtenstein", "vertices", "searches", "pruned", "every vertex", "ratio", "same front")
    path, quiet = TOWNS / "liechtenstein.gpkg", Feedback()
    town = read_town(
        Given(RoadTradeoff, {"INPUT": to_source("", read(path, "buildings"), [])}), quiet
    )
    roads = to_source("", read(path, "roads"), ["oneway"])
    stations = Places.read(to_source("", read(path, "stations"), []), town, quiet)
    for what, oneway, layers in [
        ("two-way", None, []),
        ("one-way streets", "oneway", []),
        ("existing stations", None, [stations]),
    ]:
        inputs = Given(RoadTradeoff, {"ROADS": roads, "ONEWAY": oneway})
        routes = Routes.build(inputs, town, layers, quiet, SPACING.default)
        served = routes.trips.from_nearest(routes.starts[0])[0] if layers else None
        quick, found = timed(partial(road_front, routes.trips, town.weights, routes.sites, served))
        slow, nodes = timed(partial(every_vertex, routes, served))
        same = "yes" if sorted(nodes) == sorted(found.front.sites) else "NO"
        times = f"{quick:.1f} s", f"{slow:.0f} s", f"{slow / quick:.0f}"
        row(what, f"{len(routes.sites):,}", found.searches, *times, same)


def manhattan_by_road() -> None:
    header("town", "median: mean above the best", "apart", "center: worst above the best", "apart")
    for name in ("kotka", "lauf", "liechtenstein", "swellendam"):
        town, roads = (read(TOWNS / f"{name}.gpkg", layer) for layer in ("buildings", "roads"))
        best = centdian.roadtradeoff(town, roads=roads).sites
        sites = centdian.tradeoff(town).sites
        scored = centdian.scoresites(town, candidates=sites, metric="road", roads=roads).output
        utm = town.estimate_utm_crs()
        apart = sites.to_crs(utm).distance(best.to_crs(utm))
        mean, worst = scored["mean"][0] / best["mean"][0], scored.worst[2] / best.worst[2]
        row(
            name.title(),
            f"{mean - 1:.1%}",
            f"{apart[0]:,.0f} m",
            f"{worst - 1:.1%}",
            f"{apart[2]:,.0f} m",
        )


def main() -> None:
    if not TOWNS.exists():
        print("Skipped: the towns are not beside the checkout.")
        return
    pruning()
    print()
    manhattan_by_road()
