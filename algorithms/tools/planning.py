"""What the tools for several stations read alike: today's stations, and where new ones may go."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .. import limits
from ..about import require_milp
from ..arrays import NONE, Floats, Indices, Mask
from ..declared import parameters as p
from ..declared.planstations import CANDIDATES, EXEMPT, FIXED
from ..geometry import geos
from ..inputs.buildings import Town, read_town
from ..inputs.given import Given
from ..inputs.land import Land, Plot
from ..inputs.measure import Measure
from ..inputs.places import Places
from ..inputs.stations import Stations, read_flags, read_stations
from ..messages import Feedback, counted, tr
from ..results.plans.layout import Layout, lay_out
from ..solvers.plans.programs.clock import Clock
from ..solvers.plans.sites.ground import Ground, InThePlane, OnRoads
from ..solvers.plans.sites.pool import Pool, Problem
from ..solvers.roads.trips import RoadTrips
from ..solvers.trips import PlaneTrips
from ..units import Metric
from .sites import road_sites

_KEPT_BACK = 0.1
_MOST_KEPT_BACK = 10  # a share of the time, and seconds, for layers and report
_SITES_A_STATION = 8  # with less room in the table, the choice of sites would be a poor one


def start_clock(seconds: float, feedback: Feedback) -> Clock:
    require_milp()
    return Clock(seconds - min(seconds * _KEPT_BACK, _MOST_KEPT_BACK), feedback.stage(0, 0.9))


@dataclass(frozen=True)
class Setting:
    """It keeps its tables, so that several questions about one town share them."""

    measure: Measure
    stations: Stations | None
    fixed: Mask
    problem: Problem
    _pools: dict[bytes, Pool] = field(default_factory=dict)
    _kept: dict[bytes, tuple[Floats, Indices]] = field(default_factory=dict)

    @classmethod
    def read(cls, given: Given, feedback: Feedback) -> Setting:
        town = read_town(given, feedback)
        measure = Measure.read(given, town, feedback)
        stations = read_stations(given, p.EXISTING, town, feedback) if p.EXISTING in given else None
        stays = given.get(FIXED)
        limits.check_buildings(len(town.points))
        plot = Land(given, feedback).around(town, feedback)
        candidates = None
        fixed = np.zeros(len(stations.rows) if stations else 0, dtype=bool)
        if stations and stays is not None:
            fixed = read_flags(stations, stays)
        if CANDIDATES in given:
            places = _on_land(Places.read(given[CANDIDATES], town, feedback), plot, feedback)
            candidates = measure.from_places(places, feedback)
        ground = None if candidates else _ground(given, measure, plot)
        like = ground.anywhere if ground else candidates
        doors = min(like.graph.size, 2 * len(town.points)) if isinstance(like, RoadTrips) else 1
        problem = Problem(
            town.points,
            town.weights,
            counted_in_worst(given, town),
            np.broadcast_to(measure.standard.each, len(town.points)),
            measure.spread,
            measure.from_places(stations, feedback) if stations else None,
            np.r_[stations.turnouts if stations else [], measure.turnout],
            candidates,
            ground,
            limits.room_in_table(doors),
        )
        return cls(measure, stations, fixed, problem)

    @property
    def existing(self) -> int:
        return len(self.fixed)

    @property
    def most_new(self) -> int:
        return len(self.problem.everywhere.points)

    def pool(self, may_close: Mask, add: int, clock: Clock) -> Pool:
        """The table for plans with up to `add` new sites."""
        old = int(may_close.sum())
        problem = self.problem
        limits.check_table("EXISTING", old, problem.room)
        if problem.ground:
            limits.check_new(add, (problem.room - old) // _SITES_A_STATION)
        elif add:
            limits.check_table("CANDIDATES", self.most_new, problem.room - old)
        if (key := may_close.tobytes()) not in self._pools:
            self._pools[key] = Pool(problem, may_close, add)
        if add and not len(self._pools[key].numbers):
            self._pools[key].start(add, lambda _: clock.advance())
        return self._pools[key]

    def layout(self, may_close: Mask | None = None, sites: Indices = NONE) -> Layout:
        """The plan with these sites of the pool and the stations that stay; by default, today's."""
        is_open = np.ones(self.existing, dtype=bool)
        today = self.problem.today
        new = None
        if may_close is not None:
            is_open[may_close] = np.isin(np.arange(may_close.sum()), sites)
            if (sites >= may_close.sum()).any():
                new = self.problem.take(self._pools[may_close.tobytes()].new(sites))
        if (key := is_open.tobytes()) not in self._kept and today and is_open.any():
            self._kept.clear()  # the plans of a front that close the same stations come in a row
            self._kept[key] = today.take(np.flatnonzero(is_open)).from_nearest()
        exempt = np.flatnonzero(~self.problem.counted)
        return lay_out(self.measure, self.stations, is_open, self._kept.get(key), new, exempt)

    def sites_of(self, pool: Pool | None) -> str:
        """What follows “every plan of”: the sites that a proof on this table holds for."""
        if not (pool and len(pool.numbers)):
            return tr("today's stations")
        if self.problem.candidates:
            return tr(
                "the {sites}", sites=counted(self.most_new, tr("candidate"), tr("candidates"))
            )
        if pool.is_whole:
            return self.all_sites
        count = counted(len(pool.numbers), tr("site that was"), tr("sites that were"))
        return tr("the {count} chosen and tried", count=count)

    @property
    def all_sites(self) -> str:
        return tr("the {count:,} possible sites along the roads", count=self.most_new)


def _ground(given: Given, measure: Measure, plot: Plot | None) -> Ground:
    town = measure.town
    if measure.routes:
        return OnRoads(road_sites(given, measure.routes, plot), town.points, town.weights)
    trips = PlaneTrips(town.points, town.points, measure.metric == Metric.MANHATTAN)
    return InThePlane(trips, town.weights, plot)


def counted_in_worst(given: Given, town: Town) -> Mask:
    if (name := given.get(EXEMPT)) is None:
        return np.ones(len(town.points), dtype=bool)
    if (is_exempt := read_flags(town, name)).all():
        text = tr(
            "“{field}” is true everywhere, so nothing would count in the worst trip. Give EXEMPT a "
            "field that is true only for the few remote places."
        )
        raise town.source.error(text.format(field=name))
    return ~is_exempt


def _on_land(places: Places, plot: Plot | None, feedback: Feedback) -> Places:
    is_on = (
        geos.covers(plot.whole, places.points) if plot else np.ones(len(places.rows), dtype=bool)
    )
    if not is_on.any():
        raise places.source.error(tr("no candidate lies on the allowed land."))
    if not is_on.all():
        count = counted(int((~is_on).sum()), tr("candidate is"), tr("candidates are"))
        text = tr("{count} not on the allowed land, and left out ({features}).")
        features = places.source.features(places.rows[~is_on])
        feedback.info(places.source.say(text.format(count=count, features=features)))
    return Places(places.source, places.rows[is_on], places.points[is_on])
