"""The seconds that a study works with: turnouts, call handling and travel, from a log or else as
they are assumed.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...declared import study as d
from ...declared.readcalls import Clock
from ...inputs.calls.units import NO_STATION
from ...inputs.calls.usable import FEWEST, is_split, with_travel
from ...inputs.count.clocks import Clocks
from ...inputs.given import Given, warn_of_unused
from ...inputs.measure import warn_of_short_delay
from ...inputs.roads.joining import Router
from ...inputs.stations import Stations
from ...inputs.study import situation as s
from ...inputs.study.rules import Rule
from ...inputs.study.situation import Delays
from ...messages import CentdianError, Feedback, tr
from ...results.calibration.answer import Calibration
from ...solvers.calibration.routes import from_own
from ...solvers.forecast.turnout import Turnouts, inferred_delays, measure_turnouts
from ...solvers.roads.trips import RoadTrips
from ..calibrate import calibrate

_SHORTEST_TRAVEL = 60.0  # seconds that the fit is checked against, however little a rule leaves


def source_without_log(given: Given) -> str:
    """Where the turnouts come from if no log measures them."""
    if d.TURNOUT_FIELD in given:
        return s.FIELD
    return s.USUAL if given[d.TURNOUT] == d.TURNOUT.default else s.GIVEN


def measure_delays(
    given: Given,
    rules: list[Rule],
    stations: Stations | None,
    router: Router,
    assumed: Floats,
    clocks: Clocks | None,
    feedback: Feedback,
) -> Delays:
    """What the log measures, and else what is `assumed` for each station and for a new one."""
    for parameter in (d.TURNOUT, d.HANDLING):
        warn_of_short_delay(parameter.name, given[parameter], feedback)
    handling = Turnouts.fixed(np.array([given[d.HANDLING]]))
    source = s.USUAL if given[d.HANDLING] == d.HANDLING.default else s.GIVEN
    found = Delays(Turnouts.fixed(assumed), source_without_log(given), handling, source)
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
    sites = router.access(stations.points, True)[0]
    places = count.places.take(runs.place[rows])
    bare = from_own(RoadTrips(stations.points, sites, places, router.streets.graph), home[rows])
    later = inferred_delays(runs.response[rows], bare, home[rows], len(stations.points))
    return found._replace(turnouts=Turnouts.fixed(later), turnout_source=s.INFERRED)


def fit_to_log(
    given: Given,
    rules: list[Rule],
    router: Router,
    stations: Stations | None,
    clocks: Clocks,
    found: Delays,
    feedback: Feedback,
) -> Calibration | None:
    """The fit to the runs that count. A log that is too thin to fit still gives the verdict."""
    if not stations:
        _warn_of_no_fit(tr("That takes STATIONS, as does the engines' workload."), feedback)
        return None
    count = clocks.count
    runs = count.take(count.to_fit)
    home = count.homes.station[count.to_fit]
    places = count.places.take(count.runs.place[count.to_fit[runs.town.rows]])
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
            router,
            stations,
            runs,
            home if is_matched else None,
            taken_off,
            standard,
            feedback,
            places,
        )
    except CentdianError as error:
        _warn_of_no_fit(str(error), feedback)
        return None
    if not fit.is_useful:
        _warn_of_no_fit(tr("The fit is no better than one time for all runs."), feedback)
    return fit


def _warn_of_no_fit(why: str, feedback: Feedback) -> None:
    feedback.warn(tr("The times are not fitted to the log. {why}", why=why))


def best_times(
    given: Given, router: Router, calibration: Calibration | None, feedback: Feedback
) -> tuple[Router, str]:
    """The roads with the best times that there are, and what those rest on."""
    asked = [each.name for each in (d.STARTUP, d.SPREAD) if each in given]
    if calibration and calibration.is_useful:
        warn_of_unused(asked, tr("The times are fitted to the log."), feedback)
        return calibration.router, s.MODEL
    if router.startup and d.STARTUP not in given or given.get(d.STARTUP) == 0:
        return router, s.MODEL
    startup = router.startup or d.TYPICAL_STARTUP
    spread = router.spread if router.spread or d.SPREAD in given else d.TYPICAL_SPREAD
    roads = replace(router.roads, startup=startup, spread=spread)
    return replace(router, roads=roads), s.MODEL if len(asked) == 2 else s.TYPICAL
