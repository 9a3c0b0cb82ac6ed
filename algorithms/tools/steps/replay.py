"""The calls that count, replayed on today's engines and on those of any option."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Indices
from ...declared import study as d
from ...declared.readcalls import Clock
from ...inputs.measure import Measure
from ...inputs.roads.joining import Routes
from ...inputs.stations import Stations
from ...inputs.study.crews import Crews
from ...inputs.study.situation import Situation
from ...inputs.workload.fleets import Fleet
from ...messages import CentdianError, Feedback, Progress, listed, tr
from ...results.workload.tables import WorkloadStudy
from ...solvers.forecast.response import Arrivals
from ...solvers.workload.dispatch import Dispatches, replay
from ...solvers.workload.figures import is_overloaded
from ...solvers.workload.ranking import AnyTrips, Ranking, ranked_if_small
from ..workload import study_workload


@dataclass(frozen=True)
class Replay:
    """Today's replay, from which those of the options follow.

    `calls` are the log's numbers of the calls that it judges, and `places` are the situation's
    numbers of its runs' places. `ranking` has today's trips to those, unless it would be too large.
    """

    situation: Situation
    workload: WorkloadStudy
    calls: Indices
    places: Indices
    ranking: Ranking | None

    @classmethod
    def of(
        cls, situation: Situation, measure: Measure, stations: Stations, feedback: Feedback
    ) -> Replay | None:
        """The replay, or None if the log does not serve. All is on the first rule's clock."""
        given = situation.given
        clocks = situation.clocks
        if not clocks or not len(clocks.count.in_town):
            return None
        count = clocks.count
        rows = count.to_replay
        if d.BUSY not in given and np.isnan(count.runs.busy[rows]).all():
            text = tr(
                "The log does not say how long its runs took, so every engine is taken to be at "
                "home. To allow for busy engines, give BUSY."
            )
            feedback.info(text)
            return None
        seconds = clocks.of_runs(situation.clock)[rows]
        runs = replace(count.take(rows), travel=seconds, response=seconds)
        if situation.clock == Clock.CALL:  # the replay must find the log's waits by itself
            runs = replace(runs, dispatched=runs.dispatched - clocks.waits.in_handling[rows])
        places = situation.places.first_run + count.runs.place[rows[runs.town.rows]]
        routes = Routes(situation.router, situation.places.access.take(places), runs.town, [places])
        limits = situation.first_engine_limits(places)
        standard = measure.standard._replace(of=tr("calls"), place=tr("call"), places=tr("calls"))
        standard = standard._replace(each=limits if standard.varies else standard.usual)
        on_calls = replace(measure, town=runs.town, standard=standard, routes=routes)
        fleet = Fleet(stations, situation.today.engines)
        trips = situation.trips_on_clock(situation.today, places)
        ranked = ranked_if_small(trips, len(places), feedback.stage(0, 0.4).progress)
        ranking = ranked if isinstance(ranked, Ranking) else None
        homes = count.homes.station[rows]
        try:
            working = feedback.stage(0.4, 1)
            workload = study_workload(
                given, on_calls, fleet, working, runs, homes=homes, ranking=ranking
            )
        except CentdianError as error:
            feedback.warn(tr("The engines' workload is left out. {why}", why=error))
            return None
        if len(empty := stations.names[fleet.engines == 0]):
            text = tr(
                "ENGINES is 0 for {names}. Only the figures with busy engines allow for that. To "
                "leave a station out of the others too, take it out of the layer."
            )
            feedback.warn(text.format(names=listed(empty)))
        demand = workload.now.demand
        openers = rows[demand.origin[demand.firsts[demand.judged]]]
        return cls(situation, workload, count.runs.incident[openers], places, ranking)

    def on(self, crews: Crews, progress: Progress) -> tuple[Arrivals, float]:
        """The first engine to each of the calls, and their share in time.

        All the crews are open. The share is NaN if they could never serve so many calls.
        """
        now = self.workload.now
        delays = self.situation.before_travel(crews, self.situation.clock)
        sent: Dispatches = now.sent
        is_today = np.array_equal(crews.points, now.fleet.stations.points)
        is_today = is_today and (crews.engines == now.fleet.engines).all()
        if not (is_today and (delays == now.goal.turnouts).all()):
            sent = replay(now.demand, self._trips(crews, delays), crews.engines, progress)
        answers = replace(now.goal, turnouts=delays).answers(now.demand, sent)
        travel = np.maximum(answers.trip - delays[answers.station], 0)
        come = Arrivals(answers.station, travel, answers.cost - answers.trip)
        is_too_much = is_overloaded(now.demand, sent, crews.engines)
        return come, np.nan if is_too_much else float(answers.in_time.mean())

    def _trips(self, crews: Crews, delays: Floats) -> AnyTrips:
        """The crews' trips to the runs' places. Only those of a new station are searched."""
        trips = self.situation.trips_on_clock(crews, self.places)
        if not self.ranking:
            return trips
        today = self.situation.today.points.tolist()
        old_delays = self.workload.now.goal.turnouts
        costs = np.empty((len(crews), len(self.places)))
        for station, point in enumerate(crews.points.tolist()):
            if point in today:
                old = today.index(point)
                costs[station] = self.ranking.costs[old] + (delays[station] - old_delays[old])
            else:
                costs[station] = trips.from_site(station)
        return Ranking(costs)
