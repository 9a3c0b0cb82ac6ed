"""Why each late call was late, and what would help without building a station."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...arrays import Column, Floats, Indices, Mask
from ...declared.readcalls import HANDLING, TURNOUT, Clock
from ...inputs.calls.units import NO_STATION
from ...inputs.count.clocks import Clocks, picked
from ...inputs.count.count import CallCount
from ...inputs.study import situation as s
from ...inputs.study.situation import Situation
from ...messages import Progress
from ...results.study.answer import CAUSES, Forecast, Lever, TimedCalls
from ...solvers.calibration.routes import from_own
from ...solvers.forecast.response import arrivals
from ...solvers.forecast.turnout import Turnouts
from ...solvers.front import TIE
from ...solvers.scatter import ratios_at
from .forecast import Forecaster

_HIGHEST_GOAL = 0.9  # the most that a place's nearest station is asked to reach in time
_STATIONS = 3  # that are named for a lever
_LEAST_SAVING = 0.05  # seconds of the town's mean, under which a lever is not listed


def time_calls(situation: Situation, clocks: Clocks) -> TimedCalls:
    """Each call of the log on the first rule's clock, with the cause of those that are late."""
    count = clocks.count
    places = situation.places.first_run + count.place
    limits = situation.first_engine_limits(np.maximum(places, 0))
    limits[count.place < 0] = limits[count.place >= 0].max(initial=situation.rules[0].seconds)
    if not situation.rules[0].zone and not situation.rules[0].has_own_limits:
        limits[count.place < 0] = limits[count.place >= 0].min(initial=limits.max())
    seconds = clocks.of_calls(situation.clock)
    left_out = clocks.left_out(situation.clock)
    late = np.flatnonzero((left_out == "") & (seconds > limits + TIE))
    causes = np.full(len(seconds), "", dtype=object)
    if len(late):
        causes[late] = _causes(situation, clocks, late, limits[late])
    return TimedCalls(clocks, situation.clock, seconds, limits, left_out, causes)


def _causes(situation: Situation, clocks: Clocks, calls: Indices, limits: Floats) -> Column:
    """Each call's cause: the largest of its excesses that are on the clock."""
    count = clocks.count
    runs = count.runs
    first = count.first[calls]
    home = count.homes.station[first]
    clock = situation.clock
    turnouts = situation.delays.turnouts.usual
    turnout = np.where(np.isnan(runs.turnout[first]), turnouts[home], runs.turnout[first])
    handling = runs.handling[first] if clocks.has_handling else situation.delays.handling.usual
    is_inferred = situation.delays.turnout_source == s.INFERRED
    usual_turnout = (0 if is_inferred else TURNOUT) * (clock != Clock.TRAVEL)
    turnout = turnout * (clock != Clock.TRAVEL)
    handling = handling * (clock == Clock.CALL)
    travel = picked(clocks.of_runs(clock), first) - turnout - handling
    allowed = limits - usual_turnout - HANDLING * (clock == Clock.CALL)

    least, own = _typical_trips(situation, count, calls, travel, allowed)
    share = situation.first_engine_rules[0].share or 0.5
    # A place is too far if the usual scatter alone makes its calls miss the goal.
    near_enough = allowed / ratios_at(np.array([min(share, _HIGHEST_GOAL)]), situation.spread)
    in_turnout = np.minimum(clocks.waits.in_turnout[first], turnout)
    in_handling = np.minimum(clocks.waits.in_handling[first], handling)
    excesses = {
        "far": least - near_enough,
        "busy": own - least + in_turnout + in_handling,
        "turnout": np.where(clock == Clock.TRAVEL, -np.inf, turnout - in_turnout - usual_turnout),
        "handling": np.where(clock == Clock.CALL, handling - in_handling - HANDLING, -np.inf),
        "slow": travel - own,
    }
    return np.array(CAUSES, dtype=object)[np.argmax([excesses[each] for each in CAUSES], axis=0)]


def _typical_trips(
    situation: Situation, count: CallCount, calls: Indices, travel: Floats, allowed: Floats
) -> tuple[Floats, Floats]:
    """To each call, the typical travel from the first-due station and from the one that came.

    A unit without a station came from elsewhere, as fast as it could. Where nothing can be
    modelled, the trips are taken for short ones.
    """
    least = allowed / 2
    own = least.copy()
    today = situation.today
    placed = np.flatnonzero(count.place[calls] >= 0)
    if not (len(today) and len(placed)):
        return least, own
    trips = situation.trips(today.points, situation.places.first_run + count.place[calls[placed]])
    delays = situation.before_travel(today, situation.clock)
    nearest = arrivals(trips, delays, np.ones(len(today)), 1)
    home = count.homes.station[count.first[calls[placed]]]
    least[placed] = nearest.travel
    own[placed] = from_own(trips, np.where(home == NO_STATION, nearest.station, home))
    if (count.homes.station != NO_STATION).any():
        others = placed[home == NO_STATION]
        own[others] = np.maximum(travel[others], least[others])
    return least, own


def levers(forecaster: Forecaster, timed: TimedCalls | None, progress: Progress) -> list[Lever]:
    """What costs no building, best first, in the units of the first rule."""
    if not len(forecaster.situation.today):
        return []
    found = [*_quicker(forecaster, timed, progress), *_engines(forecaster, progress)]
    found = [each for each in found if each.saved > _LEAST_SAVING or each.d_share > 1e-4]
    if forecaster.situation.rules[0].share is None:
        return sorted(found, key=lambda each: (each.d_mean, -each.saved))
    return sorted(found, key=lambda each: (-round(each.d_share, 9), each.d_mean, -each.saved))


def _quicker(
    forecaster: Forecaster, timed: TimedCalls | None, progress: Progress
) -> Iterator[Lever]:
    """The levers that hold turnout and handling to their standards, measured or else modelled."""
    situation = forecaster.situation
    today = situation.today
    delays = situation.delays
    rule = situation.rules[0]
    is_measured = bool(timed and rule.is_first_engine and not rule.zone and timed.counts.any())

    def turnout(stations: Mask, name: str | None) -> Lever:
        if timed and is_measured and delays.turnout_source == s.MEASURED:
            count = timed.clocks.count
            is_chosen = np.r_[stations, name is None][count.homes.station]
            excess = picked((timed.clocks.own_turnout - TURNOUT) * is_chosen, count.first)
            return _measured("turnout", name, situation, timed, excess, Clock.DISPATCH)
        most = 0 if delays.turnout_source == s.INFERRED else TURNOUT
        crews = replace(
            today, turnouts=today.turnouts.where(stations, _capped(today.turnouts, most))
        )
        return _modelled("turnout", name, forecaster.first_rule(situation, crews, progress))

    yield turnout(np.ones(len(today), dtype=bool), None)
    slowest = np.argsort(-today.turnouts.usual, kind="stable")[: 2 * _STATIONS]
    slowest = slowest[today.turnouts.usual[slowest] > today.turnouts.usual.min()]
    each = [turnout(np.arange(len(today)) == slow, today.names[slow]) for slow in slowest]
    yield from sorted(each, key=lambda lever: -lever.saved)[:_STATIONS]

    if timed and is_measured and delays.handling_source == s.MEASURED:
        excess = picked(timed.clocks.own_handling - HANDLING, timed.clocks.count.first)
        yield _measured("handling", None, situation, timed, excess, Clock.CALL)
    elif delays.handling.steps.max() > HANDLING:
        quicker = situation.with_handling(_capped(delays.handling, HANDLING))
        yield _modelled("handling", None, forecaster.first_rule(quicker, today, progress))


def _capped(times: Turnouts, most: float) -> Turnouts:
    return Turnouts(np.minimum(times.usual, most), np.minimum(times.steps, most))


def _measured(
    lever: str,
    station: str | None,
    situation: Situation,
    timed: TimedCalls,
    excess: Floats,
    clock: Clock,
) -> Lever:
    """The lever that takes each call's `excess` off, which shows only from `clock` on."""
    excess = np.maximum(np.nan_to_num(excess), 0)
    shown = max(clock, situation.clock)
    steps = {Clock.TRAVEL: 0.0, Clock.DISPATCH: TURNOUT, Clock.CALL: TURNOUT + HANDLING}
    limits = timed.limits + steps[shown] - steps[situation.clock] + TIE
    seconds = timed.clocks.of_calls(shown)
    calls = timed.counts & np.isfinite(seconds)
    if not calls.any():
        return Lever(lever, station, 0.0, 0.0, 0.0)
    gain = float(((seconds - excess <= limits) & (seconds > limits))[calls].mean())
    saved = float(excess[calls].mean())
    if shown == situation.clock:
        return Lever(lever, station, -saved, gain, saved)
    return Lever(lever, station, 0.0, 0.0, saved, gain)


def _engines(forecaster: Forecaster, progress: Progress) -> Iterator[Lever]:
    """One more engine, at the stations where the replay says that it gains most."""
    situation = forecaster.situation
    today = situation.today
    gains = forecaster.replay.workload.gains if forecaster.replay else None
    for station in np.argsort(gains.ranks)[:_STATIONS] if gains else []:
        crews = replace(today, engines=today.engines + (np.arange(len(today)) == station))
        yield _modelled(
            "engine", today.names[station], forecaster.first_rule(situation, crews, progress)
        )


def _modelled(lever: str, station: str | None, forecast: Forecast) -> Lever:
    d_mean = float(np.nan_to_num(forecast.figures.mean.change[-1]))
    return Lever(lever, station, d_mean, float(forecast.figures.share.change[-1]), -d_mean)
