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
from ..messages import Feedback, tr
from ..results.plans.layout import Layout, lay_out
from ..solvers.plans.programs.clock import RunClock
from ..solvers.plans.sites.locations import InThePlane, Locations, OnRoads
from ..solvers.plans.sites.pool import Pool, SitingProblem
from ..solvers.roads.trips import RoadTrips
from ..solvers.trips import PlaneTrips
from ..units import Metric
from .sites import road_sites

_REPORT_SHARE = 0.1  # of TIME_LIMIT, kept back for the layers and the report
_REPORT_SECONDS = 10  # the most that is kept back
_SITES_A_STATION = 8  # with less room in the table, the choice of sites would be a poor one


def start_clock(seconds: float, feedback: Feedback) -> RunClock:
    """The clock of the search, which ends early enough to write the results within `seconds`."""
    require_milp()
    kept_back = min(seconds * _REPORT_SHARE, _REPORT_SECONDS)
    return RunClock(seconds - kept_back, feedback.stage(0, 0.9))


@dataclass(frozen=True)
class Setting:
    """The checked inputs of a tool for several stations, and the tables that are made of them."""

    measure: Measure
    stations: Stations | None
    fixed: Mask
    problem: SitingProblem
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
        locations = None if candidates else _locations(given, measure, plot)
        like = locations.anywhere if locations else candidates
        junctions = 1
        if isinstance(like, RoadTrips):  # the table keeps the trips to both ends of each street
            junctions = min(like.graph.size, 2 * len(town.points))
        problem = SitingProblem(
            town.points,
            town.weights,
            counted_in_worst(given, town),
            np.broadcast_to(measure.standard.each, len(town.points)),
            measure.spread,
            measure.from_places(stations, feedback) if stations else None,
            np.r_[stations.turnouts if stations else [], measure.turnout],
            candidates,
            locations,
            limits.room_in_table(junctions),
        )
        return cls(measure, stations, fixed, problem)

    @property
    def existing(self) -> int:
        """How many stations there are today."""
        return len(self.fixed)

    @property
    def most_new(self) -> int:
        """How many sites there are for new stations."""
        return len(self.problem.everywhere.points)

    def pool(self, may_close: Mask, add: int, clock: RunClock) -> Pool:
        """The table for plans with up to `add` new sites."""
        old = int(may_close.sum())
        problem = self.problem
        limits.check_table("EXISTING", old, problem.room)
        if problem.locations:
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
        """The words for the sites that a proof on this table holds for, as in “every plan of …”."""
        if not (pool and len(pool.numbers)):
            return tr("today's stations")
        if self.problem.candidates:
            return tr("the {count:,} candidates", "the 1 candidate", self.most_new)
        if pool.is_whole:
            return self.all_sites
        return tr(
            "the {count:,} sites that were chosen and tried",
            "the 1 site that was chosen and tried",
            len(pool.numbers),
        )

    @property
    def all_sites(self) -> str:
        """The words for every vertex of the roads."""
        return tr("the {count:,} possible sites along the roads", count=self.most_new)


def _locations(given: Given, measure: Measure, plot: Plot | None) -> Locations:
    """Where new stations may stand, if there are no candidates."""
    town = measure.town
    if measure.routes:
        return OnRoads(road_sites(given, measure.routes, plot), town.points, town.weights)
    trips = PlaneTrips(town.points, town.points, measure.metric == Metric.MANHATTAN)
    return InThePlane(trips, town.weights, plot)


def counted_in_worst(given: Given, town: Town) -> Mask:
    """Which buildings count in the worst trip: all but those that EXEMPT marks."""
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
    """The candidates that lie on the allowed land. The log names the others."""
    if not plot:
        return places
    is_on = geos.covers(plot.whole, places.points)
    if not is_on.any():
        raise places.source.error(tr("no candidate lies on the allowed land."))
    if not is_on.all():
        text = tr(
            "{count:,} candidates are not on the allowed land, and left out ({features}).",
            "1 candidate is not on the allowed land, and left out ({features}).",
            int((~is_on).sum()),
            features=places.source.features(places.rows[~is_on]),
        )
        feedback.info(places.source.say(text))
    return Places(places.source, places.rows[is_on], places.points[is_on])
