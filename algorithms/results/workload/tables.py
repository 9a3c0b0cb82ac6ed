"""The answer of a workload study, and its tables."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Column, Floats, Indices, Mask, with_nulls
from ...declared.readcalls import TURNOUT
from ...inputs.calls.runs import Runs
from ...inputs.given import Given
from ...inputs.measure import Measure
from ...inputs.workload.calls import Calls
from ...inputs.workload.fleets import Fleet, match_by_place
from ...solvers.days import YEAR
from ...solvers.front import TIE
from ...solvers.workload import figures
from ...solvers.workload.demand import RunDemand
from ...solvers.workload.dispatch import Dispatches
from ...solvers.workload.figures import Answers, Estimate, Goal, busy_shares, estimate
from ...solvers.workload.gains import Gains
from ..calls.figures import p90


@dataclass(frozen=True)
class FleetReplay:
    """The replay of the calls on one fleet, with its figures."""

    fleet: Fleet
    goal: Goal
    demand: RunDemand
    sent: Dispatches

    @cached_property
    def answers(self) -> Answers:
        return self.goal.answers(self.demand, self.sent)

    @cached_property
    def busy(self) -> Estimate:
        """The share of the time that each station's engines are out."""
        return busy_shares(self.demand, self.sent, self.fleet.engines)

    @property
    def load(self) -> float:
        """The number of engines that are out on average."""
        return figures.load(self.demand, self.sent)

    @cached_property
    def is_overloaded(self) -> bool:
        return figures.is_overloaded(self.demand, self.sent, self.fleet.engines)

    def count(self, stations: Indices) -> Indices:
        """How often each station is among these. -1 is none."""
        return np.bincount(stations + 1, minlength=len(self.fleet.engines) + 1)[1:]

    def by_hour(self, values: Floats | Mask) -> Estimate:
        """The mean of the judged calls' values in each hour of the day, and last in the whole."""
        both = estimate(values, self.demand.hours, 24), estimate(values)
        return Estimate(*map(np.concatenate, zip(*both)))

    @cached_property
    def hours(self) -> dict[str, Floats]:
        """The figures of each hour of the day, and last of the whole.

        Under overload the waits have no mean, so those that hold a wait are NaN.
        """
        answers = self.answers
        hours = self.demand.hours
        nothing = np.full(25, np.nan)
        share = self.by_hour(answers.in_time)
        mean = self.by_hour(answers.cost)
        slow = np.r_[p90(answers.cost, hours, 24), p90(answers.cost, 0 * hours, 1)]
        times = {"mean": mean.mean, "mean_err": mean.error, "p90": slow}
        if self.is_overloaded and self.goal.is_timed:
            times = dict.fromkeys(times, nothing)
        return {
            **times,
            "calls": np.r_[np.bincount(hours, minlength=24), len(hours)].astype(float),
            "nearest": self.by_hour(answers.is_nearest).mean,
            "waited": self.by_hour(answers.wait > 0).mean,
            "wait": nothing if self.is_overloaded else self.by_hour(answers.wait).mean,
            "covered": self.by_hour(answers.covered).mean,
            "ontime": share.mean if self.goal.spread else nothing,
            "share": share.mean,
            "share_err": share.error,
            "at_home": self.by_hour(answers.at_home).mean,
        }


class Shares(NamedTuple):
    """The real and the replayed share in time, of the `calls` that have a real time.

    `turnout` is the seconds that were taken off the real responses, for want of a time en route.
    """

    calls: int
    real: float
    replayed: float
    turnout: float


@dataclass(frozen=True)
class LogComparison:
    """A log beside its replay, and beside one in which no engine is ever busy (`idle`).

    `homes` are the stations of the units that really made the replayed runs, or -1.
    """

    runs: Runs
    homes: Indices
    served: FleetReplay
    idle: FleetReplay | None

    @property
    def real(self) -> Indices:
        """The runs that each station's units really made."""
        return self.served.count(self.homes)

    @property
    def real_busy(self) -> Floats:
        """The share of the time that each station's engines were really out."""
        sent = self.served.sent._replace(station=self.homes)
        return busy_shares(self.served.demand, sent, self.served.fleet.engines).mean

    def made(self, served: FleetReplay) -> Indices:
        """The runs that each station makes in a replay, of those whose real unit has a station."""
        return served.count(served.sent.station[self.homes >= 0])

    def miss(self, served: FleetReplay) -> float:
        """The differences from the real runs, summed over the stations, as a share of all."""
        return float(np.abs(self.made(served) - self.real).sum() / self.real.sum())

    @cached_property
    def shares(self) -> Shares | None:
        """The real and the replayed share in time; None in metres, or without real times."""
        runs = self.runs
        demand = self.served.demand
        goal = self.served.goal
        has_turnouts = goal.turnouts.any()
        taken_off = TURNOUT if np.isnan(runs.travel).all() and not has_turnouts else 0
        seconds = runs.response - taken_off if taken_off or has_turnouts else runs.travel
        real = np.full(len(demand.firsts), np.nan)
        firsts = runs.first[demand.origin]
        real[demand.call[firsts]] = seconds[demand.origin[firsts]]
        real = real[demand.judged]
        answers = self.served.answers
        is_known = np.isfinite(real)
        if not (goal.is_timed and is_known.any()):
            return None
        is_met = real <= goal.standards[demand.place[demand.firsts[demand.judged]]] + TIE
        met = float(is_met[is_known].mean())
        replayed = float(answers.in_time[is_known].mean())
        return Shares(int(is_known.sum()), met, replayed, taken_off)


@dataclass(frozen=True)
class WorkloadStudy:
    """The answer of a workload study: the calls replayed on the stations, which is `now`.

    `before` is the baseline on the same calls, and `check` sets the replay beside the log. Under
    overload there may be no `gains`. `unit_warnings` say that the log's units are not the stations'
    engines.
    """

    given: Given
    measure: Measure
    calls: Calls
    now: FleetReplay
    before: FleetReplay | None
    check: LogComparison | None
    gains: Gains | None
    unit_warnings: list[str]

    @property
    def scale(self) -> float:
        """The factor for counts, which are those of a log's own period, or else of a year."""
        return 1 if self.calls.runs else YEAR / self.calls.demand.span

    @cached_property
    def by_hour(self) -> dict[str, Column]:
        """The columns of the table of hours. The last row is the whole, whose hour is NULL."""
        change = Estimate(*np.full((2, 25), np.nan))
        if self.before:
            change = self.now.by_hour(self.now.answers.in_time - self.before.answers.in_time)
        return {
            **self.now.hours,
            "hour": np.array([*range(24), None], dtype=object),
            "calls": self.now.hours["calls"] * self.scale,
            "change": change.mean,
            "change_err": change.error,
        }

    @cached_property
    def by_station(self) -> dict[str, Column]:
        """The columns of the table of stations."""
        now = self.now
        stations = self.now.fleet.stations
        answers = now.answers
        count = len(stations.rows)
        nothing = np.full(count, np.nan)
        gains = self.gains

        def of_area(values: Floats | Mask) -> Estimate:
            return estimate(values, answers.area, count)

        share = of_area(answers.in_time)
        real = nothing
        if self.check and self.check.idle:
            real = self._at_same_places(self.check.served, self.check.real)
        busy_before = nothing
        if self.before:
            busy_before = self._at_same_places(self.before, self.before.busy.mean)
        return {
            "name": stations.names,
            "engines": now.fleet.engines,
            "runs": now.count(now.sent.station) * float(self.scale),
            "busy": now.busy.mean,
            "own": of_area(answers.station == answers.area).mean,
            "ontime": share.mean if now.goal.spread else nothing,
            "covered": of_area(answers.covered).mean,
            "calls": now.count(answers.area) * float(self.scale),
            "share": share.mean,
            "at_home": of_area(answers.at_home).mean,
            "gain": gains.share.mean if gains else nothing,
            "rank": gains.ranks if gains else np.full(count, None),
            "real_runs": with_nulls(np.nan_to_num(real).astype(int), np.isnan(real)),
            "busy_was": busy_before,
            "busy_err": nothing if self.calls.runs else now.busy.error,
            "share_err": share.error,
            "gain_err": gains.share.error if gains else nothing,
            "station": stations.ids,
        }

    def _at_same_places(self, served: FleetReplay, values: Floats | Indices) -> Floats:
        """The values of another fleet's stations, for each of ours at the same place; else NaN."""
        match = match_by_place(self.now.fleet.stations, served.fleet.stations)
        return np.where(match >= 0, values[match], np.nan)
