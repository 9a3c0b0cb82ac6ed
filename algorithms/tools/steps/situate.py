"""The study's first step: read the town, count its calls, and time its roads and crews."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import NONE, Floats, Indices, Mask
from ...declared import study as d
from ...declared.readcalls import SINCE, UNTIL, Clock
from ...inputs.alarm import read_staff
from ...inputs.buildings import Town, read_town
from ...inputs.calls.runs import read_runs
from ...inputs.calls.units import NO_STATION, read_named
from ...inputs.calls.usable import FEWEST, is_split, with_travel
from ...inputs.count.clocks import Clocks
from ...inputs.count.count import Count, count_calls
from ...inputs.count.homes import engines_of
from ...inputs.given import Given
from ...inputs.measure import read_standard, warn_of_short_delay
from ...inputs.numbers import read_numbers
from ...inputs.roads.joining import Ramps, Routes
from ...inputs.stations import Stations
from ...inputs.study import situation as s
from ...inputs.study.crews import Crews
from ...inputs.study.districts import Districts, read_districts
from ...inputs.study.places import Destinations, nearest_values, read_planned
from ...inputs.study.rules import Rule, read_rules
from ...inputs.study.situation import Delays, Situation
from ...inputs.workload.fleets import read_fleets
from ...messages import CentdianError, Feedback, listed, tr
from ...results.calibration.answer import Calibrated
from ...solvers.calibration.ways import from_own
from ...solvers.forecast.response import arrivals
from ...solvers.forecast.turnout import Turnouts, delays, measure_turnouts
from ...solvers.roads.trips import RoadTrips
from ..calibrate import calibrate

_SHORTEST_TRAVEL = 60.0  # seconds that the fit is checked against, however little a rule leaves


def situate(given: Given, feedback: Feedback) -> tuple[Situation, Routes, Calibrated | None]:
    """The situation, the buildings on its roads, and the fit to the log if there is one."""
    town = read_town(given, feedback.stage(0, 0.1))
    reading = feedback.stage(0.1, 0.2)
    stations = read_named(given, d.STATIONS, town, reading) if d.STATIONS in given else None
    districts = Districts.first_due(stations.names if stations else np.zeros(0, dtype=object))
    if d.DISTRICTS in given:
        districts = read_districts(given, town, reading)
    read_standard(given, town, reading)  # so that a wrong field is refused before the long steps
    rules = read_rules(given, town, districts.words, reading)
    runs = read_runs(given[d.RUNS], reading, town) if d.RUNS in given else None
    if not runs and (unused := [p.name for p in (SINCE, UNTIL, d.FIRST_UNITS) if given[p].strip()]):
        feedback.warn(tr("There are no RUNS, so {names} is not used.", names=listed(unused)))
    ramps = Ramps.read(given, town, feedback.stage(0.2, 0.35))
    routes = Routes.on(ramps, town, feedback.stage(0.35, 0.45))
    planned, planned_access, planned_weights = read_planned(given, routes, reading)

    count = None
    if runs:
        is_in_district = _in_districts(districts, town, runs.town.points)
        count = count_calls(
            given, runs, routes, stations, is_in_district, feedback.stage(0.45, 0.6)
        )
    assumed = np.r_[stations.turnouts if stations else [], given[d.TURNOUT]]
    clocks = Clocks(count, assumed[count.homes.station], given[d.HANDLING]) if count else None
    found = _delays(given, rules, stations, ramps, assumed, clocks, feedback)
    calibrated = None
    if clocks:
        calibrated = _fitted(
            given, rules, ramps, stations, clocks, found, feedback.stage(0.6, 0.95)
        )
    ramps, basis = _timed(given, ramps, calibrated, feedback)
    if found.turnout_source == s.INFERRED and not (calibrated and calibrated.is_useful):
        found = found._replace(turnouts=Turnouts.fixed(assumed), turnout_source=_source(given))

    crews = _crews(given, stations, found.turnouts, count, feedback)
    points = np.vstack([town.points, planned, *([count.runs.town.points] if count else [])])
    access = routes.buildings.followed_by(planned_access)
    access = ramps.retimed(access.followed_by(count.places) if count else access)
    buildings = np.arange(len(town.points))
    today = crews.take(np.arange(len(crews) - 1))

    def first_due() -> Indices:
        trips = RoadTrips(
            today.points, ramps.access(today.points, True)[0], access, ramps.streets.graph
        )
        turnouts = today.turnouts.usual * (rules[0].clock != Clock.TRAVEL)
        return arrivals(trips, turnouts, np.ones(len(today)), 1).station

    standards = np.full(len(points), np.nan)
    if field := given.get(d.STANDARD_FIELD):
        own = read_numbers(town.source, field, town.rows)
        standards = nearest_values(town, own, points[len(buildings) :])
    places = Destinations(
        points,
        access,
        np.r_[town.weights.values, planned_weights],
        buildings,
        len(buildings) + np.arange(len(planned)),
        districts.members(points, first_due),
        standards,
    )
    new = crews.take(np.array([len(today)]))
    situation = Situation(
        given, town, ramps, basis, rules, districts, places, stations, today, new, found, clocks
    )
    return situation, replace(routes, ramps=ramps, buildings=access.take(buildings)), calibrated


def _in_districts(districts: Districts, town: Town, points: Floats) -> Mask:
    """Whether each point is in one of the user's districts that has buildings of the town.

    A neighbour's district may overlap a few, so it must have a part of an average one's.
    """
    if districts.outlines is None:
        return np.zeros(len(points), dtype=bool)
    buildings = districts.members(town.points, lambda: NONE).getnnz(axis=1)
    own = np.flatnonzero(buildings >= max(buildings[buildings > 0].mean() / 20, 1))
    return districts.members(points, lambda: NONE)[own].getnnz(axis=0) > 0


def _source(given: Given) -> str:
    if d.TURNOUT_FIELD in given:
        return s.FIELD
    return s.USUAL if given[d.TURNOUT] == d.TURNOUT.default else s.GIVEN


def _delays(
    given: Given,
    rules: list[Rule],
    stations: Stations | None,
    ramps: Ramps,
    assumed: Floats,
    clocks: Clocks | None,
    feedback: Feedback,
) -> Delays:
    """What the log measures, and else what is `assumed` for each station and for a new one."""
    for parameter in (d.TURNOUT, d.HANDLING):
        warn_of_short_delay(parameter.name, given[parameter], feedback)
    handling = Turnouts.fixed(np.array([given[d.HANDLING]]))
    source = s.USUAL if given[d.HANDLING] == d.HANDLING.default else s.GIVEN
    found = Delays(Turnouts.fixed(assumed), _source(given), handling, source)
    if not clocks:
        return found
    count = clocks.count
    runs = count.runs
    rows = count.to_fit[runs.urgent[count.to_fit]]
    firsts = np.intersect1d(rows, count.first)
    if clocks.has_handling and len(firsts := firsts[np.isfinite(runs.handling[firsts])]):
        handling = Turnouts.of_all(clocks.own_handling[firsts])
        found = found._replace(handling=handling, handling_source=s.MEASURED)
    home = count.homes.station
    if clocks.is_split and len(timed := rows[np.isfinite(runs.turnout[rows])]):
        turnouts = measure_turnouts(clocks.own_turnout[timed], home[timed], len(assumed) - 1)
        return found._replace(turnouts=turnouts, turnout_source=s.MEASURED)
    if clocks.is_split or not stations or any(rule.clock == Clock.TRAVEL for rule in rules):
        return found
    rows = rows[(home[rows] != NO_STATION) & (runs.place[rows] >= 0) & (runs.response[rows] > 0)]
    sites = ramps.access(stations.points, True)[0]
    places = count.places.take(runs.place[rows])
    bare = from_own(RoadTrips(stations.points, sites, places, ramps.streets.graph), home[rows])
    later = delays(runs.response[rows], bare, home[rows], len(stations.points))
    return found._replace(turnouts=Turnouts.fixed(later), turnout_source=s.INFERRED)


def _fitted(
    given: Given,
    rules: list[Rule],
    ramps: Ramps,
    stations: Stations | None,
    clocks: Clocks,
    found: Delays,
    feedback: Feedback,
) -> Calibrated | None:
    """The fit to the runs that count. A log that is too thin to fit still gives the verdict."""
    text = tr("The times are not fitted to the log. {why}")
    if not stations:
        feedback.warn(text.format(why=tr("That takes STATIONS, as does the engines' workload.")))
        return None
    count = clocks.count
    runs = count.take(count.to_fit)
    home = count.homes.station[count.to_fit]
    turnouts = found.turnouts.usual
    turnout = d.TURNOUT.default
    if not is_split(runs):
        turnout = 0.0 if found.turnout_source == s.INFERRED else float(turnouts[-1])
        runs = replace(runs, response=runs.response - turnouts[home] + turnout)
    rule = next((rule for rule in rules if rule.is_first_engine), rules[0])
    travel = rule.seconds - (rule.clock != Clock.TRAVEL) * turnouts[-1]
    travel -= (rule.clock == Clock.CALL) * found.handling.usual[0]
    is_matched = (home != NO_STATION).sum() >= min(FEWEST, len(home) / 2)
    try:
        runs, taken_off = with_travel(runs, turnout, feedback)
        if not is_matched:  # `calibrate` then says that each run is taken from the nearest station
            runs = replace(runs, unit=np.full(len(runs), "", dtype=object))
        standard = max(round(float(travel)), _SHORTEST_TRAVEL)
        fit = calibrate(
            given,
            ramps,
            stations,
            runs,
            home if is_matched else None,
            taken_off,
            standard,
            feedback,
        )
    except CentdianError as error:
        feedback.warn(text.format(why=error))
        return None
    if not fit.is_useful:
        feedback.warn(text.format(why=tr("The fit is no better than one time for all runs.")))
    return fit


def _timed(
    given: Given, ramps: Ramps, calibrated: Calibrated | None, feedback: Feedback
) -> tuple[Ramps, str]:
    """The roads with the best times that there are, and what those rest on."""
    asked = [each.name for each in (d.STARTUP, d.SPREAD) if each in given]
    if calibrated and calibrated.is_useful:
        if asked:
            text = tr("The times are fitted to the log, so {names} is not used.")
            feedback.warn(text.format(names=listed(asked)))
        return calibrated.ramps, s.MODEL
    if ramps.startup and d.STARTUP not in given or given.get(d.STARTUP) == 0:
        return ramps, s.MODEL
    startup = ramps.startup or d.TYPICAL_STARTUP
    spread = ramps.spread if ramps.spread or d.SPREAD in given else d.TYPICAL_SPREAD
    roads = replace(ramps.roads, startup=startup, spread=spread)
    return replace(ramps, roads=roads), s.MODEL if len(asked) == 2 else s.TYPICAL


def _crews(
    given: Given,
    stations: Stations | None,
    turnouts: Turnouts,
    count: Count | None,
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
