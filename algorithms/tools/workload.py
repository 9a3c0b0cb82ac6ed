"""How busy the engines are, and what that costs the calls."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Indices
from ..declared.parameters import BEARING, COST, CRS
from ..declared.workload import BASELINE, INPUT, STATIONS
from ..inputs.buildings import read_town
from ..inputs.calls.runs import Runs, is_runs, read_runs
from ..inputs.calls.units import read_named_stations, with_stations_as_units
from ..inputs.given import Given
from ..inputs.measure import Measure
from ..inputs.workload.calls import (
    Calls,
    check_for_buildings,
    check_for_runs,
    draw_calls,
    logged_calls,
)
from ..inputs.workload.fleets import (
    Fleet,
    homes_of,
    is_proposal,
    names_units,
    read_fleets,
    warn_of_other_units,
)
from ..messages import Feedback
from ..results.outcome import Outcome
from ..results.workload.describe import describe
from ..results.workload.tables import FleetReplay, LogComparison, WorkloadStudy
from ..results.workload.words import overload_warnings
from ..solvers.workload.demand import RunDemand
from ..solvers.workload.dispatch import replay
from ..solvers.workload.figures import Goal
from ..solvers.workload.gains import gains
from ..solvers.workload.ranking import AnyTrips, Ranking, ranked_if_small
from ..units import Cost


def run(given: Given, feedback: Feedback) -> Outcome:
    """Replays a log's runs, or calls drawn at buildings, on the stations and on the baseline."""
    runs = None
    reading = feedback.stage(0, 0.1)
    if is_runs(given[INPUT]):
        runs = read_runs(given[INPUT], reading, crs=given.get(CRS))
        check_for_runs(given, runs, reading)
        frame = replace(runs.town.frame, bearing=given[BEARING])
        town = replace(runs.town, frame=frame, points=frame.turned(runs.town.points))
        runs = replace(with_stations_as_units(runs), town=town)
    else:
        check_for_buildings(given)
        town = read_town(given, reading)
    measure = Measure.read(given, town, feedback.stage(0.1, 0.3))
    quiet = feedback.stage(0.3, 0.3)
    stations = read_named_stations(given, STATIONS, town, quiet)
    baseline = read_named_stations(given, BASELINE, town, quiet) if BASELINE in given else None
    fleet, other = read_fleets(given, stations, baseline, quiet)
    answer = study_workload(given, measure, fleet, feedback.stage(0.3, 0.9), runs, other)
    return describe(answer, feedback)


def study_workload(
    given: Given,
    measure: Measure,
    fleet: Fleet,
    feedback: Feedback,
    runs: Runs | None = None,
    other: Fleet | None = None,
    homes: Indices | None = None,
    ranking: Ranking | None = None,
) -> WorkloadStudy:
    """The calls served by the fleet, and by the `other` if there is one to compare with.

    With `runs`, the measure's town is `runs.town`. Without, calls are drawn for its town. `homes`
    are the runs' stations in the fleet, if the caller has matched them. `ranking` has the trips
    from the fleet's stations to the town's places, if the caller has searched them.
    """
    town = measure.town
    calls = logged_calls(given, runs, feedback) if runs else draw_calls(given, town, feedback)
    standards = np.broadcast_to(measure.standard.each, len(town.points))

    def serve(fleet: Fleet, ready: Ranking | None, part: Feedback) -> tuple[FleetReplay, AnyTrips]:
        trips = measure.from_places(fleet.stations, part.stage(0, 0))
        searching = part.stage(0, 0.5).progress
        ranked = ready or ranked_if_small(trips, len(town.points), searching)
        goal = Goal(standards, fleet.stations.turnouts, measure.spread, given[COST] == Cost.SECONDS)
        sent = replay(calls.demand, ranked, fleet.engines, part.stage(0.5, 1).progress)
        return FleetReplay(fleet, goal, calls.demand, sent), ranked

    now, trips_now = serve(fleet, ranking, feedback.stage(0, 0.2))
    before, trips_before = serve(other, None, feedback.stage(0.2, 0.35)) if other else (None, None)
    today = min(filter(None, [before, now]), key=partial(_unlike_the_log, given))
    checking = feedback.stage(0.35, 0.5)
    trips_today = trips_before if trips_before and today is before else trips_now
    check = _compare_with_log(given, calls, today, trips_today, homes, checking)
    extra_engine = None
    if not now.is_overloaded or now.load < fleet.engines.sum() + 1:
        progress = feedback.stage(0.5, 1).progress
        extra_engine = gains(calls.demand, trips_now, fleet.engines, now.goal, progress)
    answer = WorkloadStudy(
        given, measure, calls, now, before, check, extra_engine, checking.warnings
    )
    for text in overload_warnings(answer):
        feedback.warn(text)
    return answer


def _unlike_the_log(given: Given, served: FleetReplay) -> tuple[bool, bool]:
    """A key that sorts first the stations that are likeliest to be those of the log's time."""
    stations = served.fleet.stations
    return is_proposal(stations), not names_units(given, stations)


def _compare_with_log(
    given: Given,
    calls: Calls,
    today: FleetReplay,
    trips: AnyTrips,
    homes: Indices | None,
    feedback: Feedback,
) -> LogComparison | None:
    """The log without growth beside its replay; None without a log, or on a plan's stations."""
    if not (calls.runs and calls.logged):
        return None
    logged = calls.logged
    if homes is None:
        homes = homes_of(calls.runs, today.fleet.stations, given)
        warn_of_other_units(
            calls.runs.unit[logged.origin], homes[logged.origin], today.fleet, feedback
        )
    homes = homes[logged.origin]
    if is_proposal(today.fleet.stations):
        return None

    def again(demand: RunDemand, part: Feedback) -> FleetReplay:
        sent = replay(demand, trips, today.fleet.engines, part.progress)
        return replace(today, demand=demand, sent=sent)

    served = today if logged is calls.demand else again(logged, feedback.stage(0, 0.5))
    idle = None
    if (homes >= 0).any():
        idle = again(replace(logged, busy=np.zeros(len(logged))), feedback.stage(0.5, 1))
    return LogComparison(calls.runs, homes, served, idle)
