"""Joining roads, the pruned search against one from every vertex, and Manhattan sites by road."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

import centdian
from centdian.algorithms.api.frames import to_source
from centdian.algorithms.declared.parameters import SPACING
from centdian.algorithms.declared.roadtradeoff import RoadTradeoff
from centdian.algorithms.geometry import wkb
from centdian.algorithms.geometry.shapes import LINE
from centdian.algorithms.inputs.buildings import read_town
from centdian.algorithms.inputs.framing import frame_of
from centdian.algorithms.inputs.given import Given
from centdian.algorithms.inputs.places import Places
from centdian.algorithms.inputs.roads.joining import Routes
from centdian.algorithms.inputs.roads.lines import read_roads
from centdian.algorithms.messages import Feedback
from centdian.algorithms.solvers.front import beaten
from centdian.algorithms.solvers.roads.beside import AddedStationTrips
from centdian.algorithms.solvers.roads.bounds import AddedStationBounds, SingleStationBounds
from centdian.algorithms.solvers.roads.front import road_front
from centdian.algorithms.solvers.roads.streets import Streets
from centdian.algorithms.solvers.roads.trips import RoadTrips

from .data import SHRINK, TOWNS, read, road_city
from .timing import header, row, timed


def joining() -> None:
    def network(roads: Any) -> None:
        source = to_source("", roads, ["maxspeed"])
        quiet = Feedback()
        given = Given(RoadTradeoff, {"ROADS": source, "SPEED": "maxspeed", "COST": 1})
        Streets.of(
            read_roads(
                given, source, frame_of(source, (LINE,), None, quiet)[1], True, quiet
            ).network
        )

    header("segments, each a feature", "reading and joining", "the same, each moved by up to 5 cm")
    for buildings in (118_000, 1_180_000):
        roads = road_city(buildings)[1]
        lines = wkb.read(list(roads.geometry.to_wkb()))
        moves = np.random.default_rng(0).uniform(-0.05, 0.05, (len(roads), 2)).repeat(2, axis=0)
        shaken = roads.set_geometry(
            roads.geometry.from_wkb(wkb.write(lines.moved(lines.xy + moves)), crs=roads.crs)
        )
        row(
            f"{len(roads):,}",
            *(f"{timed(partial(network, each))[0]:.1f} s" for each in (roads, shaken)),
        )


def every_vertex(trips: RoadTrips, served: Any) -> Any:
    each = (np.minimum(trips.from_site(site), served) for site in range(len(trips.points)))
    worst, mean = np.array([(costs.max(), costs.mean()) for costs in each]).T
    return np.flatnonzero(~beaten(worst, mean, worst, mean))


def pruning() -> None:
    header("Liechtenstein", "vertices", "searches", "pruned", "every vertex", "ratio", "same front")
    path = TOWNS / ("liechtenstein.gpkg" if SHRINK == 1 else "lauf.gpkg")
    quiet = Feedback()
    roads = read(path, "roads")
    sources = {
        "INPUT": to_source("", read(path, "buildings"), []),
        "ROADS": to_source("", roads, roads.columns[:-1]),
    }
    town = read_town(Given(RoadTradeoff, sources), quiet)
    stations = Places.read(to_source("", read(path, "stations"), []), town, quiet)
    for what, oneway in [
        ("two-way", None),
        ("one-way streets", "oneway"),
        ("existing stations", None),
    ]:
        routes = Routes.read(Given(RoadTradeoff, {**sources, "ONEWAY": oneway}), town, quiet)
        trips = routes.from_vertices(SPACING.default, 0)
        bounds: SingleStationBounds | AddedStationBounds = SingleStationBounds(
            trips, town.weights, town.points
        )
        if what == "existing stations":
            bounds = AddedStationBounds(
                AddedStationTrips.of(trips, routes.from_places(stations, 0, quiet)), town.weights
            )
        quick, found = timed(partial(road_front, trips, town.weights, bounds))
        slow, sites = timed(
            partial(every_vertex, trips, np.inf if bounds.served is None else bounds.served)
        )
        same = "yes" if sorted(sites) == sorted(found.front.sites) else "NO"
        times = f"{quick:.1f} s", f"{slow:.0f} s", f"{slow / quick:.0f}"
        row(what, f"{len(trips.points):,}", found.searches, *times, same)


def manhattan_by_road() -> None:
    header("town", "median: mean above the best", "apart", "center: worst above the best", "apart")
    for name in ("kotka", "lauf", "liechtenstein", "swellendam"):
        town, roads = (read(TOWNS / f"{name}.gpkg", layer) for layer in ("buildings", "roads"))
        best = centdian.roadtradeoff(town, roads=roads).sites
        sites = centdian.tradeoff(town).sites
        scored = centdian.scoresites(town, candidates=sites, metric="road", roads=roads).output
        utm = town.estimate_utm_crs()
        apart = sites.to_crs(utm).distance(best.to_crs(utm))
        mean = scored["mean"][0] / best["mean"][0]
        worst = scored.worst[2] / best.worst[2]
        row(
            name.title(),
            f"{mean - 1:.1%}",
            f"{apart[0]:,.0f} m",
            f"{worst - 1:.1%}",
            f"{apart[2]:,.0f} m",
        )


def main() -> None:
    joining()
    print()
    if not TOWNS.exists():
        print("Skipped: the towns are not beside the checkout.")
        return
    pruning()
    print()
    manhattan_by_road()
