"""The tool `roadtradeoff`: the trade-off among the vertices of a road network."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ..arrays import Floats
from ..declared import parameters as p
from ..inputs.buildings import read_town
from ..inputs.given import Given
from ..inputs.land import Land
from ..inputs.measure import Measure, check_turnout
from ..inputs.roads.joining import Routes
from ..inputs.stations import read_stations
from ..messages import Feedback, tr
from ..results.curves import MapStation, Stop
from ..results.outcome import Outcome
from ..results.site import drawings
from ..results.site.answer import Drawing, DrivenLines, ExistingStations, SiteAnswer
from ..results.site.describe import describe
from ..results.site.run import TradeoffRun
from ..results.unrouted import unrouted_beside
from ..results.words import how_measured
from ..solvers.roads.beside import AddedStationTrips
from ..solvers.roads.bounds import AddedStationBounds, SingleStationBounds
from ..solvers.roads.front import road_front
from ..solvers.scores import Score
from ..units import Metric
from .fronts import name_sites
from .sites import road_sites


def run(given: Given, feedback: Feedback) -> Outcome:
    check_turnout(given)
    town = read_town(given, feedback.stage(0, 0.05))
    routes = Routes.read(given, town, feedback.stage(0.05, 0.15))
    measure = Measure.on(given, town, routes, feedback)
    plot = Land(given, feedback).around(town, feedback)
    trips = road_sites(given, routes, plot)
    beside = None
    today = None
    stay = None
    stations = None
    judge: Callable[[Floats], Score] = measure.score
    if p.EXISTING in given:
        stations = read_stations(given, p.EXISTING, town, feedback.stage(0.15, 0.15))
        existing = routes.from_places(stations, stations.turnouts, feedback.stage(0.15, 0.15))
        beside = AddedStationTrips.of(trips, existing)
        judge = measure.beside(stations, existing)
        today = ExistingStations(stations.points, judge(beside.served))
        places = zip(
            town.frame.back(stations.points).tolist(), stations.names, stations.turnouts.tolist()
        )
        kept = [MapStation(x, y, "kept", name, turnout) for (x, y), name, turnout in places]
        stay = Stop(today.score.worst, today.score.mean, kept, ["today"])

    bounds = (
        AddedStationBounds(beside, town.weights)
        if beside
        else SingleStationBounds(trips, town.weights, town.points)
    )
    found = road_front(trips, town.weights, bounds, feedback.stage(0.15, 1).progress)
    front = found.front
    points = trips.points
    text = tr("{rows:,} of {all:,} road vertices are unbeaten. That took {searches:,} searches.")
    feedback.info(text.format(rows=len(front), all=len(points), searches=found.searches))

    def visit(site: int) -> tuple[Floats, Floats]:
        return points[site], (beside or trips).from_site(site)

    sites = name_sites(front, visit, town, measure.standard, given, feedback, judge=judge)
    drawn: dict[str, Callable[[], Drawing]] = {
        "SITES": lambda: drawings.sites(town, sites),
        "FRONT": lambda: drawings.front_rows(town, front, points[front.sites]),
    }
    besides = today, DrivenLines(routes.segments, routes), plot
    notes = unrouted_beside(measure, stations, sites[1].point)
    answer = SiteAnswer(town, front, sites, drawn, given.units, measure.standard, notes, besides)
    solved = TradeoffRun(given, how_measured(Metric.ROAD, given), {None: answer}, feedback)
    return replace(describe(solved), today=stay)
