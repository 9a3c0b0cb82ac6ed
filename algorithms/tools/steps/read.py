"""The study's first step: read the town, count its calls, and time its roads and crews."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...arrays import NONE, Floats, Indices, Mask
from ...declared import study as d
from ...declared.readcalls import SINCE, UNTIL, Clock
from ...inputs.alarm import read_staff
from ...inputs.buildings import Town, read_town
from ...inputs.calls.runs import read_runs
from ...inputs.calls.units import read_named_stations
from ...inputs.count.clocks import Clocks
from ...inputs.count.count import CallCount, count_calls
from ...inputs.count.homes import engines_of
from ...inputs.given import Given, warn_of_unused
from ...inputs.measure import read_standard
from ...inputs.numbers import read_numbers
from ...inputs.roads.joining import Router, Routes
from ...inputs.stations import Stations
from ...inputs.study import situation as s
from ...inputs.study.access import StationAccess
from ...inputs.study.crews import Crews
from ...inputs.study.districts import Districts, read_districts
from ...inputs.study.places import Destinations, Planned, nearest_values, read_planned
from ...inputs.study.rules import read_rules
from ...inputs.study.situation import Situation
from ...inputs.workload.fleets import read_fleets
from ...messages import Feedback, listed, tr
from ...results.calibration.answer import Calibration
from ...solvers.forecast.response import arrivals
from ...solvers.forecast.turnout import Turnouts
from ...solvers.roads.trips import Access, RoadTrips
from .times import best_times, fit_to_log, measure_delays, source_without_log

_SMALLEST_DISTRICT = 0.05  # of an average district's buildings; with fewer it is a neighbour's


def read_situation(
    given: Given, feedback: Feedback
) -> tuple[Situation, Routes, Calibration | None]:
    """The situation, the buildings on its roads, and the fit to the log if there is one."""
    town = read_town(given, feedback.stage(0, 0.1))
    reading = feedback.stage(0.1, 0.2)
    stations = (
        read_named_stations(given, d.STATIONS, town, reading) if d.STATIONS in given else None
    )
    districts = Districts.first_due(stations.names if stations else np.zeros(0, dtype=object))
    if d.DISTRICTS in given:
        districts = read_districts(given, town, reading)
    read_standard(given, town, reading)  # so that a wrong field is refused before the long steps
    rules = read_rules(given, town, districts.words, reading)
    runs = read_runs(given[d.RUNS], reading, town) if d.RUNS in given else None
    if not runs:
        unused = [each.name for each in (SINCE, UNTIL, d.FIRST_UNITS) if given[each].strip()]
        warn_of_unused(unused, tr("There are no RUNS."), feedback)
    router = Router.read(given, town, feedback.stage(0.2, 0.35))
    routes = Routes.on(router, town, feedback.stage(0.35, 0.45))
    planned = read_planned(given, routes, reading)

    count = None
    if runs:
        is_in_district = _in_districts(districts, town, runs.town.points)
        counting = feedback.stage(0.45, 0.6)
        count = count_calls(given, runs, routes, stations, is_in_district, counting)
    assumed = np.r_[stations.turnouts if stations else [], given[d.TURNOUT]]
    clocks = Clocks(count, assumed[count.homes.station], given[d.HANDLING]) if count else None
    delays = measure_delays(given, rules, stations, router, assumed, clocks, feedback)
    calibration = None
    if clocks:
        fitting = feedback.stage(0.6, 0.95)
        calibration = fit_to_log(given, rules, router, stations, clocks, delays, fitting)
    router, basis = best_times(given, router, calibration, feedback)
    if delays.turnout_source == s.INFERRED and not (calibration and calibration.is_useful):
        delays = delays._replace(
            turnouts=Turnouts.fixed(assumed), turnout_source=source_without_log(given)
        )

    crews = _crews(given, stations, delays.turnouts, count, feedback)
    today = crews.take(np.arange(len(crews) - 1))
    new = crews.take(np.array([len(today)]))
    station_access = StationAccess(router)

    def first_due(places: Access) -> Indices:
        sites = station_access.at(today.points)
        trips = RoadTrips(today.points, sites, places, router.streets.graph)
        turnouts = today.turnouts.usual * (rules[0].clock != Clock.TRAVEL)
        return arrivals(trips, turnouts, np.ones(len(today)), 1).station

    places = _destinations(given, routes, router, planned, count, districts, first_due)
    situation = Situation(
        given=given,
        town=town,
        router=router,
        basis=basis,
        rules=rules,
        districts=districts,
        places=places,
        stations=stations,
        today=today,
        new=new,
        delays=delays,
        clocks=clocks,
        station_access=station_access,
    )
    routes = replace(routes, router=router, buildings=places.access.take(places.buildings))
    return situation, routes, calibration


def _destinations(
    given: Given,
    routes: Routes,
    router: Router,
    planned: Planned,
    count: CallCount | None,
    districts: Districts,
    first_due: Callable[[Access], Indices],
) -> Destinations:
    """The buildings of `routes`, the planned ones and the calls, at the speeds of `router`."""
    town = routes.town
    points = np.vstack([town.points, planned.points])
    access = routes.buildings.followed_by(planned.access)
    if count:
        points = np.vstack([points, count.runs.town.points])
        access = access.followed_by(count.places)
    access = router.retimed(access)
    buildings = np.arange(len(town.points))
    standards = np.full(len(points), np.nan)
    if field := given.get(d.STANDARD_FIELD):
        own = read_numbers(town.source, field, town.rows)
        standards = nearest_values(town, own, points[len(buildings) :])
    return Destinations(
        points,
        access,
        np.r_[town.weights.values, planned.weights],
        buildings,
        len(buildings) + np.arange(len(planned.points)),
        districts.members(points, lambda: first_due(access)),
        standards,
    )


def _in_districts(districts: Districts, town: Town, points: Floats) -> Mask:
    """Whether each point is in one of the user's districts that has buildings of the town.

    A neighbour's district may overlap a few, so it must have a part of an average one's.
    """
    if districts.outlines is None:
        return np.zeros(len(points), dtype=bool)
    buildings = districts.members(town.points, lambda: NONE).getnnz(axis=1)
    own = np.flatnonzero(buildings >= max(_SMALLEST_DISTRICT * buildings[buildings > 0].mean(), 1))
    return districts.members(points, lambda: NONE)[own].getnnz(axis=0) > 0


def _crews(
    given: Given,
    stations: Stations | None,
    turnouts: Turnouts,
    count: CallCount | None,
    feedback: Feedback,
) -> Crews:
    """Today's stations, and last a new one. That has one engine, and the usual station's people."""
    points = np.zeros((1, 2))
    names = np.array([""], dtype=object)
    if not stations:
        return Crews(points, names, np.ones(1, int), np.zeros(1), turnouts, np.ones(1, bool))
    engines = read_fleets(given, stations, None, feedback)[0].engines
    if count and d.ENGINES not in given:
        rows = count.to_replay[np.argsort(count.runs.dispatched[count.to_replay], kind="stable")]
        engines = engines_of(count.take(rows), count.homes.station[rows], len(engines))
        if (engines > 1).any():
            text = tr(
                "The log shows more than one engine or ladder at {names}. ENGINES overrules it."
            )
            feedback.info(text.format(names=listed(stations.names[engines > 1])))
    staff = read_staff(given, stations, feedback) if d.STAFF in given else np.zeros(len(engines))
    return Crews(
        np.vstack([stations.points, points]),
        np.r_[stations.names, names],
        np.r_[engines, 1],
        np.r_[staff, np.median(staff[staff > 0]) if staff.any() else 0],
        turnouts,
        np.ones(len(engines) + 1, dtype=bool),
    )
