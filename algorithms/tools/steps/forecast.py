"""The study's judge and forecast: each rule in each district, today and with any other stations."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix, vstack

from ...arrays import NONE, Column, Floats, Indices, Mask, run_ranks, sums
from ...declared.readcalls import Clock
from ...inputs.count.clocks import Clocks
from ...inputs.measure import Measure
from ...inputs.study import situation as s
from ...inputs.study.crews import Crews
from ...inputs.study.rules import Rule
from ...inputs.study.situation import Situation
from ...messages import Progress, no_progress
from ...results.plans.layout import Layout
from ...results.study.answer import Farthest, Forecast, Option
from ...solvers.forecast.baseline import Baseline, DistrictCells, Figures, Outcomes, modelled
from ...solvers.forecast.response import Arrivals, Timing, arrivals
from ...solvers.front import TIE
from .replay import Replay

_STAND_INS = 40  # buildings of each cell, by which one without calls is modelled
_STAND_IN_WEIGHT = 1e-12  # their weight, beside the 1 of a call
_FEWEST_SECOND = 20  # calls with a second engine, from which the log measures its time


class _PlaceSet(NamedTuple):
    """Some of the situation's places. `calls` has the log's number of each that is a call, and -1
    for the others. A call that `has_no_place` has no place, and borrows another's.
    """

    places: Indices
    weights: Floats
    calls: Indices
    has_no_place: Mask


ArrivalsOf = Callable[[bool, Clock, int, float], Arrivals]
"""The arrivals at the calls or else at the buildings: on a clock, of an engine or of people."""


class Forecaster:
    """Judges any stations by all the rules. `measure` is on the first rule's clock."""

    def __init__(self, situation: Situation, measure: Measure, replay: Replay | None) -> None:
        self.situation = situation
        self.replay = replay
        self.measure = measure
        places = situation.places
        every = np.r_[places.buildings, places.planned]
        self._buildings = _PlaceSet(every, places.weights, np.full(len(every), -1), every < 0)
        self._calls = _calls(situation, situation.clocks) if situation.clocks else None
        arrivals_of = self._arrivals_of(situation.today, no_progress)[0]
        self._by_rule = [
            _RuleForecaster(situation, rule, self._buildings, self._calls, arrivals_of)
            for rule in situation.rules
        ]

    def option(self, key: str, crews: Crews, progress: Progress = no_progress) -> Option:
        """These stations with their forecasts, and with the model's own figures."""
        situation = self.situation
        arrivals_of, replayed = self._arrivals_of(crews, progress)
        opened = crews.take(crews.is_open)
        forecasts = [each.forecast(situation, opened, arrivals_of) for each in self._by_rule]
        if not len(opened):
            return Option(key, crews, forecasts, None, np.zeros(0))
        first = arrivals_of(False, situation.clock, 1, 0)
        count = len(situation.town.points)
        station = np.flatnonzero(crews.is_open)[first.station[:count]]
        delays = situation.before_travel(crews, situation.clock)
        costs = first.travel[:count] + delays[station]
        weights = situation.town.weights
        status = np.where(crews.is_open, "kept", "closed").astype(object)
        status[len(situation.today) :] = "new"
        layout = Layout(
            crews.points,
            status,
            crews.names,
            delays,
            sums(station, weights.values, len(crews)) / weights.sum,
            self.measure.score(costs, delays[station]),
            NONE,
            NONE,
        )
        return Option(key, crews, forecasts, layout, costs, replayed)

    def first_rule(self, situation: Situation, crews: Crews, progress: Progress) -> Forecast:
        """The forecast for the first rule alone, in a situation that may have other delays."""
        arrivals_of = self._arrivals_of(crews, progress)[0]
        return self._by_rule[0].forecast(situation, crews.take(crews.is_open), arrivals_of)

    def _arrivals_of(self, crews: Crews, progress: Progress) -> tuple[ArrivalsOf, float]:
        """The arrivals of the open crews, and the share in time in a replay on them."""
        situation = self.situation
        crews = crews.take(crews.is_open)
        busy = None
        share = np.nan
        if self.replay and len(crews):
            busy, share = self.replay.on(crews, progress)

        @cache
        def at_home(is_calls: bool, has_turnout: bool, engines: int, people: float) -> Arrivals:
            places = (self._calls if is_calls and self._calls else self._buildings).places
            if not len(crews):
                return Arrivals(0 * places, np.full(len(places), np.inf), np.zeros(len(places)))
            progress(1)
            sizes: Floats = crews.engines.astype(float) if engines > 1 else np.ones(len(crews))
            sizes = crews.staff if people else sizes
            trips = situation.trips(crews.points, places)
            return arrivals(trips, crews.turnouts.usual * has_turnout, sizes, people or engines)

        def arrivals_of(is_calls: bool, clock: Clock, engines: int, people: float) -> Arrivals:
            arrival = at_home(is_calls, clock != Clock.TRAVEL, engines, people)
            replay = self.replay
            if not (is_calls and self._calls and replay and busy and engines == 1):
                return arrival
            if replay.workload.now.is_overloaded:
                return arrival
            row = np.full(max(self._calls.calls.max(), replay.calls.max()) + 2, -1)
            row[replay.calls] = np.arange(len(replay.calls))
            row = row[self._calls.calls]
            return Arrivals(*(np.where(row < 0, old, new[row]) for old, new in zip(arrival, busy)))

        return arrivals_of, share


def _calls(situation: Situation, clocks: Clocks) -> _PlaceSet | None:
    """The calls that count, a few buildings of each cell, and the planned buildings."""
    places = situation.places
    calls = np.flatnonzero(clocks.count.left_out == "")
    if not len(calls):
        return None
    own = places.first_run + clocks.count.place[calls]
    has_no_place = own < places.first_run
    known = places.buildings if has_no_place.all() else own[~has_no_place]
    own[has_no_place] = known[np.linspace(0, len(known) - 1, has_no_place.sum()).astype(int)]
    order = np.argsort(places.cell[places.buildings], kind="stable")
    rank, size = run_ranks(places.cell[order])
    others = np.r_[order[rank % -(-size // _STAND_INS) == 0], places.planned]
    weights = places.weights[others] * len(calls) / situation.town.weights.sum
    weights = np.where(places.is_planned[others], weights, _STAND_IN_WEIGHT)
    return _PlaceSet(
        np.r_[own, others],
        np.r_[np.ones(len(calls)), weights],
        np.r_[calls, np.full(len(others), -1)],
        np.r_[has_no_place, others < 0],
    )


def _cells(situation: Situation, among: _PlaceSet, weights: Floats) -> DistrictCells:
    """The places' cells, with rows for each district, the planned buildings and the whole town."""
    places = situation.places
    numbers = np.where(among.has_no_place, -1, places.cell[among.places])
    _, firsts, cell = np.unique(numbers, return_index=True, return_inverse=True)
    is_planned = places.is_planned[among.places[firsts]]
    is_built = ~is_planned & ~among.has_no_place[firsts]
    districts = places.members[:, among.places[firsts]].multiply(is_built[None])
    rows = vstack([districts, csr_matrix(np.array([is_planned, ~is_planned], dtype=float))])
    return DistrictCells(cell, weights, rows.tocsr())


class _RuleForecaster:
    """Forecasts by one rule: from the log if that times its engine, and else on the buildings."""

    def __init__(
        self,
        situation: Situation,
        rule: Rule,
        buildings: _PlaceSet,
        calls: _PlaceSet | None,
        today: ArrivalsOf,
    ) -> None:
        self._rule = rule
        self._applies = situation.holds(rule, buildings.places)
        self._limits = situation.limits(rule, buildings.places)
        self._cells = _cells(situation, buildings, buildings.weights * self._applies)
        self._every_place = _cells(situation, buildings, self._applies * 1.0)
        self._today = self._on_buildings(situation, situation.today, today)[0]
        self._baseline = None
        if not (calls and situation.clocks) or rule.people:
            return
        seconds = np.r_[situation.clocks.of_calls(rule.clock, rule.engines), np.nan][calls.calls]
        holds = situation.holds(rule, calls.places) & ~(calls.has_no_place & bool(rule.zone))
        seconds[~holds] = np.nan
        if np.isfinite(seconds).sum() < (1 if rule.engines == 1 else _FEWEST_SECOND):
            return
        self._call_limits = situation.limits(rule, calls.places)
        self._usual = float(np.nanmean(seconds))
        is_used = np.isfinite(seconds) | (holds & (calls.calls < 0))
        self._baseline = Baseline(
            _cells(situation, calls, calls.weights * is_used),
            Outcomes(seconds, (seconds <= self._call_limits + TIE).astype(float)),
            self._on_calls(situation, situation.today, today),
        )

    def _timing(self, situation: Situation, crews: Crews) -> Timing:
        return situation.timing(crews if len(crews) else situation.new, self._rule.clock)

    def _on_calls(self, situation: Situation, crews: Crews, arrivals_of: ArrivalsOf) -> Outcomes:
        """The calls' outcomes. Where the town has too few engines, a neighbour's comes as now."""
        rule = self._rule
        arrival = arrivals_of(True, rule.clock, rule.engines, 0)
        timing = self._timing(situation, crews)
        is_short = np.isinf(arrival.travel)
        seconds = np.where(is_short, self._usual, timing.mean(arrival))
        in_time = timing.in_time(arrival, self._call_limits)
        return Outcomes(seconds, np.where(is_short, self._usual <= self._call_limits, in_time))

    def _on_buildings(
        self, situation: Situation, crews: Crews, arrivals_of: ArrivalsOf
    ) -> list[Outcomes]:
        """The buildings' outcomes by the model as it is, and then at its quickest and slowest.

        A rule for every place is about typical trips, as are roads without a spread.
        """
        rule = self._rule
        arrival = arrivals_of(False, rule.clock, rule.engines, rule.people)
        timing = self._timing(situation, crews)
        error = situation.model_error
        factors = [1, 1 / error, error] if error > 1 else [1]
        timing = timing.without_scatter if rule.is_for_every_place else timing
        scaled = (arrival._replace(travel=factor * arrival.travel) for factor in factors)
        found = [
            Outcomes(timing.typical(each), timing.in_time(each, self._limits)) for each in scaled
        ]
        return found if len(found) > 1 else 3 * found

    def forecast(self, situation: Situation, crews: Crews, arrivals_of: ArrivalsOf) -> Forecast:
        """The forecast for these crews, which are all open."""
        rule = self._rule
        is_measured = self._baseline and (len(situation.today) or not len(crews))
        outcomes = []
        if not is_measured or rule.is_for_every_place:
            outcomes = self._on_buildings(situation, crews, arrivals_of)
        if self._baseline and is_measured:
            figures = self._baseline.forecast(self._on_calls(situation, crews, arrivals_of))
            basis = np.where(self._baseline.calls > 0, s.LOG, situation.basis)
        else:
            figures = modelled(self._cells, self._today, outcomes)
            basis = np.full(len(figures.weight), situation.basis)
        basis = basis.astype(object)
        is_shown = np.r_[situation.districts.are_in(rule.zone), False, True]
        is_shown[-2] = self._applies[situation.places.planned].any()
        if not rule.is_for_every_place:
            return Forecast(rule, figures, _met(rule, figures), basis, is_shown)
        return self._at_every_place(situation, crews, figures, outcomes, basis, is_shown)

    def _at_every_place(
        self,
        situation: Situation,
        crews: Crews,
        figures: Figures,
        outcomes: list[Outcomes],
        basis: Column,
        is_shown: Mask,
    ) -> Forecast:
        """The forecast of a rule that every call and every building's typical trip must meet.

        It is too close to call where only the model's slowest times would miss a building.
        """
        share = figures.share.value.round(9)
        figures = figures._replace(share=figures.share._replace(value=share, low=share, high=share))
        cells = self._every_place
        typical, _, slowest = outcomes
        is_late, may_be_late = (
            (cells.of_rows(cells.mean(1 - each.in_time)) > 0) & (len(crews) > 0)
            for each in (typical, slowest)
        )
        met = np.select(
            [np.isnan(share), (share < 1) | is_late, may_be_late], [np.nan, 0, np.nan], 1
        )
        is_built = self._applies & ~situation.places.is_planned[: len(self._applies)]
        farthest = Farthest(
            *(float(each.seconds.max(where=is_built, initial=0)) for each in outcomes)
        )
        return Forecast(self._rule, figures, met, basis, is_shown, farthest)


def _met(rule: Rule, figures: Figures) -> Floats:
    """1 or 0 for each row, or NaN where its range holds the goal or it has no places."""
    if rule.share is None:
        is_met = figures.mean.high <= rule.seconds + TIE
        is_missed = (figures.mean.low > rule.seconds + TIE) | np.isnan(figures.mean.value)
    else:
        is_met = figures.share.low >= rule.share - 1e-12
        is_missed = figures.share.high < rule.share - 1e-12
    return np.select([np.isnan(figures.share.value), is_met, is_missed], [np.nan, 1, 0], np.nan)
