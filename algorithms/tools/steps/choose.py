"""The study's options: the best new stations, the best move and the best closure."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import NONE, Floats, Indices, norm
from ...declared import study as d
from ...declared.planstations import FIXED
from ...inputs.roads.joining import Routes
from ...inputs.stations import read_flags
from ...inputs.study.crews import Crews
from ...inputs.study.situation import Situation
from ...messages import Feedback
from ...results.study.answer import NEARLY_ALL, Option, Selection
from ...solvers.forecast.response import Arrivals
from ...solvers.options.additions import AdditionSearch, exchanged
from ...solvers.options.losses import Losses, StationLosses, shares_by_rank
from ...solvers.options.single import NO_SITE, Limit, Swap, shares_of, swaps
from ...solvers.options.table import Entries, SiteTable
from ...solvers.plans.programs.clock import RunClock
from .forecast import Forecaster
from .sites import DemandPoints, Sites

_BUSY_RANKS = 3  # engines that a place gains from; a fourth comes to under one call in a hundred
_BUSIEST = 0.6  # the share of the time that an engine is taken to be out, at most
_TIE_BREAK = 1e-7  # of a call, for a trip as long as the standard: the quicker of equal plans wins
_MAY_BE_LATE = 0.01  # of a late place, for one that is late only at the slow end of its range
_ROUNDS = 2  # of adding sites around the best so far
_LATER_SITES = 700  # about so many join the table in those rounds
_MOST_TRIES = 20  # moves or closures whose forecast is tried against MAX_LOSS
_NEARLY_AS_GOOD = 0.9  # of a site's gain
_NEARBY = 1500.0  # metres from it

Loss = Callable[[Crews, Indices, Indices, Floats], Floats]
"""Gives each trip's loss, from the crews and the trip's station, demand point and seconds."""


class _Objective(NamedTuple):
    """What the sites lose and what today's stations do, by the share in time or `by_mean`."""

    losses: Losses
    today: StationLosses
    by_mean: bool

    def total(self, closed: int, sites: Indices) -> float:
        return self.losses.total(self.losses.with_sites(self.today.levels(closed), sites))


def may_close(situation: Situation) -> Indices:
    """Those of today's stations that FIXED does not hold."""
    is_free = np.ones(len(situation.today), dtype=bool)
    if situation.stations and (field := situation.given.get(FIXED)):
        is_free = ~read_flags(situation.stations, field)
    return np.flatnonzero(is_free)


class Chooser:
    """Finds the options. One table serves them all, so their proofs hold over the same sites."""

    def __init__(self, forecaster: Forecaster, routes: Routes, feedback: Feedback) -> None:
        self._forecaster = forecaster
        situation = forecaster.situation
        sites = Sites.read(situation, routes, feedback)
        self._situation = situation
        self._sites = sites
        today = situation.today
        replay = forecaster.replay
        is_busy = replay and situation.given[d.DEMAND] == d.Demand.CALLS
        self._ranks = _BUSY_RANKS if is_busy else 1
        self._engines = today.engines if is_busy else np.ones(len(today), dtype=np.int64)
        self._most = min(situation.given[d.ADD], len(sites.trips.points))
        expected = len(sites.first) + (0 if sites.are_all_tried else _LATER_SITES)
        demand = DemandPoints.of(situation, expected, self._ranks + 1)
        self._demand = demand

        access = situation.places.access.take(demand.places)
        trips = situation.trips_on_clock(today, demand.places) if len(today) else None
        serving = np.flatnonzero(self._engines)
        progress = feedback.stage(0, 0.2).progress
        self._table = SiteTable(
            replace(sites.trips, buildings=access), trips, serving, self._ranks + 1, progress
        )
        busy = np.zeros(len(demand.places))
        if replay and is_busy:
            shares = np.minimum(np.nan_to_num(replay.workload.now.busy.mean), _BUSIEST)
            busy = shares[self._table.nearest.stations[0]]
        self._weights = demand.weights * shares_by_rank(busy, self._ranks)
        self._trips = self._late = Entries(NONE, NONE, np.zeros(0))
        self._neighbour = NONE
        self._add(sites.first, feedback.stage(0.2, 1))

    def _add(self, numbers: Indices, feedback: Feedback) -> None:
        """Put these sites in the table."""
        first = len(self._table)
        self._table.add(numbers, feedback.progress)
        new = self._table.entries(first)
        late = self._lateness(self._situation.new, 0 * new.site, new.place, new.value)
        self._trips = self._trips.followed_by(new)
        self._late = self._trips._replace(value=np.r_[self._late.value, late])
        neighbours = self._sites.neighbours(self._situation, self._table.numbers[first:])
        self._neighbour = np.r_[self._neighbour, neighbours]

    def _lateness(self, crews: Crews, station: Indices, place: Indices, trips: Floats) -> Floats:
        """The `Loss` by the rules: the chance of being late, or for a rule on the mean the time."""
        situation = self._situation
        places = self._demand.places
        travel = np.maximum(trips - situation.before_travel(crews, situation.clock)[station], 0)
        arrival = Arrivals(station, travel, np.zeros(len(travel)))
        total = _TIE_BREAK * trips / max(situation.rules[0].seconds, 1)
        for rule in situation.first_engine_rules:
            timing = situation.timing(crews, rule.clock)
            limits = situation.limits(rule, places)[place]
            if rule.share is None:
                loss = timing.typical(arrival) / rule.seconds
            elif rule.is_for_every_place:
                slowest = arrival._replace(travel=situation.model_error * travel)
                loss = 1 - timing.without_scatter.in_time(arrival, limits)
                loss += _MAY_BE_LATE * (1 - timing.without_scatter.in_time(slowest, limits))
            else:
                loss = 1 - timing.in_time(arrival, limits)
            total += loss * situation.holds(rule, places)[place]
        return total

    def _today(self, loss: Loss, entries: Entries, ranks: int) -> StationLosses:
        """What today's nearest stations lose at each place."""
        stations, trips = self._table.nearest
        is_there = np.isfinite(trips)
        losses = np.zeros(trips.shape)
        if is_there.any():
            place = np.nonzero(is_there)[1]
            losses[is_there] = loss(
                self._situation.today, stations[is_there], place, trips[is_there]
            )
        ceiling = np.full(trips.shape[1], max(losses.max(), entries.value.max(initial=0)))
        engines = np.r_[self._engines, 0][stations] * is_there
        return StationLosses(stations, engines, losses, ceiling, ranks)

    def _objectives(self, is_for_moves: bool) -> list[_Objective]:
        """The objective by the rules, and then that by the mean if nearly all may be in time."""
        is_open = np.ones(len(self._table), dtype=bool)
        if not is_for_moves and self._sites.names is None:
            is_apart = self._neighbour < 0
            is_open = is_apart if is_apart.sum() >= self._most else is_open
        kinds: list[tuple[Loss, Entries]] = [(self._lateness, self._late)]
        if all(r.share and not r.is_for_every_place for r in self._situation.first_engine_rules):
            kinds.append((_seconds, self._trips))
        objectives = []
        for loss, entries in kinds:
            today = self._today(loss, entries, self._ranks)
            losses = Losses(entries, len(self._table), self._weights, is_open)
            if not is_for_moves:
                is_gain = entries.value < today.levels()[-1][entries.place]
                losses = losses.only(is_gain & is_open[entries.site])
            objectives.append(_Objective(losses, today, loss is _seconds))
        return objectives

    def _good_plans(self) -> Iterator[tuple[_Objective, Indices]]:
        """For each number of new stations, what it is chosen by and a good plan."""
        objectives = self._objectives(False)
        plans = [NONE] * len(objectives)
        for size in range(1, self._most + 1):
            chosen = 0
            for rank, objective in enumerate(objectives):
                plans[rank] = exchanged(
                    objective.losses, objective.today.levels(), size, plans[rank]
                )
                if objectives[0].total(-1, plans[rank]) > 1 - NEARLY_ALL:
                    break
                chosen = rank
            yield objectives[chosen], plans[chosen]

    def _swaps(self, feedback: Feedback) -> list[tuple[_Objective, list[Swap]]]:
        """The moves and then the closures, best first, each with what they are chosen by."""
        situation = self._situation
        closable = may_close(situation)
        trips = Losses(self._trips, len(self._table), self._weights[:1], self._neighbour < np.inf)
        members = situation.places.members[:, self._demand.places]
        limit = Limit(
            trips,
            self._today(_seconds, self._trips, 1),
            shares_of(members, self._demand.weights),
            situation.given[d.MAX_LOSS],
        )
        neighbour = self._neighbour if self._sites.names is None else np.full(len(self._table), -1)

        def ranked(objective: _Objective) -> list[tuple[_Objective, list[Swap]]]:
            closures, moves = swaps(
                objective.losses,
                objective.today,
                closable,
                neighbour,
                limit,
                _MOST_TRIES,
                feedback.progress,
            )
            return [(objective, moves), (objective, closures[:_MOST_TRIES])]

        def is_nearly_all(found: list[Swap]) -> bool:
            _, station, site = found[0] if found else (0, -1, NO_SITE)
            return objectives[0].total(station, _sites_of(site)) <= 1 - NEARLY_ALL

        objectives = self._objectives(True)
        by_rules = ranked(objectives[0])
        if len(objectives) == 1 or not any(is_nearly_all(found) for _, found in by_rules):
            return by_rules
        pairs = zip(by_rules, ranked(objectives[1]))
        return [by_mean if is_nearly_all(by_mean[1]) else other for other, by_mean in pairs]

    def options(self, feedback: Feedback) -> list[Option]:
        """Add 1 and more, move 1 and close 1."""
        may_move = len(may_close(self._situation)) > 0
        for done in range(0 if self._sites.are_all_tried else _ROUNDS):
            part = feedback.stage(0.4 * done / _ROUNDS, 0.4 * (done + 1) / _ROUNDS)
            best = [site for _, plan in self._good_plans() for site in plan]
            if may_move and done == _ROUNDS - 1:
                best += [each.site for each in self._swaps(part.stage(0, 0.5))[0][1][:1]]
            points = self._table.take(np.unique(np.array(best, dtype=np.int64))).points
            self._add(np.concatenate([NONE, *map(self._sites.around, points)]), part.stage(0.5, 1))
        found = list(self._additions(feedback.stage(0.4, 0.75)))
        if may_move:
            moves, closures = self._swaps(feedback.stage(0.75, 0.85))
            found.append(self._allowed(1, *moves, feedback.stage(0.85, 0.95)))
            if len(self._situation.today) > 1:
                found.append(self._allowed(0, *closures, feedback.stage(0.95, 1)))
        return found

    def _additions(self, feedback: Feedback) -> Iterator[Option]:
        """The best plan for each number of new stations. They share TIME_LIMIT."""
        clock = RunClock(self._situation.given[d.TIME_LIMIT], feedback)
        fewer: dict[tuple[bool, int], float] = {}
        for size, (objective, plan) in enumerate(self._good_plans(), 1):
            part = feedback.stage((size - 1) / self._most, size / self._most)
            levels = objective.today.levels()
            least = (
                objective.losses.total(levels)
                if size == 1
                else fewer.get((objective.by_mean, size - 1), 0)
            )
            search = AdditionSearch(objective.losses, levels, plan, least)
            clock.was_cut = False
            with clock.step(1 / (self._most - size + 1)):
                search.prove(clock.check)
            fewer[objective.by_mean, size] = search.bound
            choice = self._choice(size, 0, objective, levels, search.plan)
            choice = replace(choice, gap=search.total - search.bound, was_cut=clock.was_cut)
            option = self._forecaster.option(
                f"add {size}", self._crews(-1, search.plan), part.progress
            )
            yield replace(option, choice=choice)

    def _allowed(
        self, add: int, objective: _Objective, found: list[Swap], feedback: Feedback
    ) -> Option:
        """The best whose forecast keeps to MAX_LOSS too, or else today's stations."""
        situation = self._situation
        key = "move 1" if add else "close 1"
        for _, station, site in found:
            crews = self._crews(station, _sites_of(site))
            if not crews.engines[crews.is_open].any():
                continue
            option = self._forecaster.option(key, crews, feedback.progress)
            if option.greatest_loss <= situation.given[d.MAX_LOSS] + 1e-6:
                levels = objective.today.levels(station)
                return replace(
                    option, choice=self._choice(add, 1, objective, levels, _sites_of(site))
                )
        option = self._forecaster.option(key, situation.today)
        return replace(
            option, choice=self._choice(add, 1, objective, objective.today.levels(), NONE)
        )

    def _crews(self, closed: int, sites: Indices) -> Crews:
        """Today's crews without the `closed` one, if that is not -1, and with these sites."""
        situation = self._situation
        numbers = self._table.numbers[sites]
        names = None if self._sites.names is None else self._sites.names[numbers]
        new = situation.new.at(self._sites.trips.points[numbers], names)
        return situation.today.without(closed).followed_by(new)

    def _choice(
        self, add: int, close: int, objective: _Objective, levels: Floats, plan: Indices
    ) -> Selection:
        """How a plan was chosen, with the sites that would do nearly as well as each of its own."""
        points = self._sites.trips.points[self._table.numbers]
        plan = plan[np.lexsort(points[plan].T[::-1])]
        alternatives = []
        for rank, site in enumerate(plan if self._sites.names is None else []):
            gains = objective.losses.gains(
                objective.losses.with_sites(levels, np.delete(plan, rank))
            )
            is_good = (gains >= _NEARLY_AS_GOOD * gains[site]) & (gains > 0)
            near = np.flatnonzero(is_good & (norm(points - points[site]) <= _NEARBY))
            alternatives.append(points[near[np.argsort(-gains[near], kind="stable")]])
        return Selection(
            add,
            close,
            sites=len(self._table),
            are_lots=self._sites.names is not None,
            are_all_sites=self._sites.are_all_tried,
            places=len(self._demand.places),
            is_merged=len(self._demand.places) < self._demand.count,
            is_for_calls=self._demand.is_of_calls,
            is_busy=self._ranks > 1,
            by_mean=objective.by_mean,
            neighbours=self._neighbour[plan],
            alternatives=alternatives,
        )


def _seconds(_crews: Crews, _station: Indices, _place: Indices, trips: Floats) -> Floats:
    """The `Loss` by the mean."""
    return trips


def _sites_of(site: int) -> Indices:
    return NONE if site == NO_SITE else np.array([site])
