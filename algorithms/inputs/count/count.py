"""The calls of a log that count for a town, and the runs that its fit and its replay take."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Column, Floats, Indices, Mask, run_ranks, sums
from ...messages import Feedback, tr
from ...solvers.count.boundary import Boundary, on_the_way
from ...solvers.count.changes import storms
from ...solvers.days import DAY
from ...solvers.roads.trips import Access, RoadTrips
from ...solvers.weights import Weights
from ..calls.cells import Cells
from ..calls.period import days_asked
from ..calls.runs import Runs
from ..calls.units import NO_STATION, with_stations_as_units
from ..calls.usable import is_split
from ..given import Given
from ..roads.joining import Routes
from ..stations import Stations
from .days import Change, find_changes
from .homes import Homes, read_homes
from .kinds import Kind, kinds_of, stops_clock

OTHER_DAYS = "other days"
OUTSIDE = "outside the town"
BEFORE = "before a change"
NOT_URGENT = "not urgent"
NO_ENGINE = "no engine"
NO_RUN = -1
_FOREIGN = 0.1  # of the calls with a place; with more outside, those without one may be too
_UNTIMED_ARRIVALS = "zero trip", "held back"


@dataclass(frozen=True)
class CallCount:
    """A log, with what counts in it for one town.

    `places` are where the runs with a place join the roads. `stops` says whether each of the
    homes' units stops the clock.

    For each call: `left_out` is why it does not count, or empty, and `leading` is one of its runs,
    with a place if any has one. `storms` are midnights, with their numbers of calls.
    """

    runs: Runs
    places: Access
    homes: Homes
    stops: Mask
    leading: Indices
    left_out: Column
    changes: list[Change]
    storms: dict[float, int]

    @property
    def place(self) -> Indices:
        """Each call's number among the runs' places, or -1."""
        return self.runs.place[self.leading]

    @cached_property
    def is_stopping(self) -> Mask:
        """The runs of the units that stop the clock."""
        return self.stops[self.homes.units.codes] & ~self.runs.doubled

    @cached_property
    def is_storm(self) -> Mask:
        """The calls of the days with many times the usual calls."""
        return np.isin(self.runs.dispatched[self.leading] // DAY * DAY, list(self.storms))

    @cached_property
    def first(self) -> Indices:
        """For each call, the run that stopped the clock, or `NO_RUN`."""
        return self.arrival(1)

    @cached_property
    def first_of_any(self) -> Indices:
        """The same if every unit stopped the clock."""
        return self.arrival(1, ~self.runs.doubled)

    def arrival(self, rank: int, among: Mask | None = None) -> Indices:
        """For each call, the run that came first, or second, and so on; or `NO_RUN`.

        It is one of those that stop the clock, unless `among` says otherwise.
        """
        runs = self.runs
        has_come = Cells.of(runs.flaw).each(_came_untimed, bool)
        taken = np.where(np.isnan(runs.response), runs.travel, runs.response)
        taken = np.where(np.isnan(taken) & (has_come | runs.first), 0, taken)
        rows = np.flatnonzero((self.is_stopping if among is None else among) & ~np.isnan(taken))
        moment = np.nan_to_num(runs.dispatched[rows]) + taken[rows]
        rows = rows[np.lexsort((moment, ~runs.first[rows], runs.incident[rows]))]
        rows = rows[run_ranks(runs.incident[rows])[0] == rank - 1]
        found = np.full(len(self.leading), NO_RUN)
        found[runs.incident[rows]] = rows
        return found

    @cached_property
    def kinds(self) -> list[Kind]:
        """The kinds of unit, with how often each came first to the town's urgent calls."""
        is_judged = np.isin(self.left_out, ["", NO_ENGINE])[self.runs.incident]
        return kinds_of(self.runs, self.homes, self.stops, self.runs.first & is_judged)

    @cached_property
    def in_town(self) -> Indices:
        """The runs that stop the clock, to the town's calls since the last change."""
        is_ours = np.isin(self.left_out, ["", NOT_URGENT])[self.runs.incident]
        return np.flatnonzero(self.is_stopping & is_ours)

    @property
    def to_fit(self) -> Indices:
        """Those of `in_town` that were made on usual days."""
        return self.in_town[~self.is_storm[self.runs.incident[self.in_town]]]

    @property
    def to_replay(self) -> Indices:
        """Those of `in_town`, and the runs that took the town's engines out of it meanwhile."""
        is_away = (self.left_out == OUTSIDE)[self.runs.incident] & self.is_stopping
        is_away &= (self.homes.station != NO_STATION) & ~(self.runs.dispatched < self.since)
        return np.union1d(self.in_town, np.flatnonzero(is_away))

    @property
    def since(self) -> float:
        """The time of the last major change of stations, or minus infinity."""
        return _since(self.changes)

    def take(self, rows: Indices) -> Runs:
        """These runs alone. Those out of the town are not urgent, so that no figure has them."""
        runs = self.runs
        is_first = np.zeros(len(runs), dtype=bool)
        is_first[self.first[self.first != NO_RUN]] = True
        is_urgent = runs.urgent & (self.left_out != OUTSIDE)[runs.incident]
        runs = replace(runs, first=is_first, urgent=is_urgent)
        columns = {
            name: each[rows] for name, each in vars(runs).items() if isinstance(each, np.ndarray)
        }
        columns["incident"] = np.unique(columns["incident"], return_inverse=True)[1]
        source = replace(runs.source, ids=runs.source.ids[rows], columns={})
        placed = np.flatnonzero(runs.place[rows] >= 0)
        points = np.asfortranarray(runs.town.points[runs.place[rows[placed]]])
        weights = Weights.of(None, len(placed))
        town = replace(runs.town, source=source, rows=placed, points=points, weights=weights)
        return replace(runs, source=source, town=town, **columns)


def _came_untimed(flaw: str) -> bool:
    return any(each in flaw for each in _UNTIMED_ARRIVALS)


def _since(changes: list[Change]) -> float:
    return max((each.time for each in changes if each.is_major), default=-np.inf)


def count_calls(
    given: Given,
    runs: Runs,
    routes: Routes,
    stations: Stations | None,
    is_in_district: Mask,
    feedback: Feedback,
) -> CallCount:
    """The calls that count, and why the others do not.

    `routes` have the town's buildings. `is_in_district` is for each run with a place.
    """
    runs = with_stations_as_units(runs)
    router = routes.router
    places = router.access(runs.town.points, False, feedback.stage(0, 0.2).progress)[0]
    is_between = on_the_way(
        router.streets.graph,
        routes.buildings.locations,
        routes.town.points,
        places.locations,
        places.legs / router.pace,
    )
    boundary = Boundary.of(runs.town.points, routes.town.points, is_between | is_in_district)
    leading = _leading(runs)
    time = runs.dispatched[leading]
    is_asked = _asked(given, runs, time)
    real = runs.travel if is_split(runs) else runs.response
    real = np.where(runs.urgent & ~runs.doubled & is_asked[runs.incident], real, np.nan)

    homes = Homes.none(runs)
    if stations:
        sites = router.access(stations.points, True)[0]
        trips = RoadTrips(stations.points, sites, places, router.streets.graph)
        is_among = np.r_[boundary.is_among, False][runs.place]
        progress = feedback.stage(0.3, 0.7).progress
        homes = read_homes(given, runs, stations, trips, real, is_among, progress)
    stops = stops_clock(given, runs, homes, feedback)
    is_stopping = stops[homes.units.codes] & ~runs.doubled
    is_inside = _inside(runs, leading, boundary, homes)

    changes = []
    if stations:
        is_ours = (is_inside & is_asked)[runs.incident] & is_stopping & (runs.place >= 0)
        changes = find_changes(runs, np.flatnonzero(is_ours), homes, stations, trips, real)
    reasons = {
        OTHER_DAYS: ~is_asked,
        OUTSIDE: ~is_inside,
        BEFORE: time < _since(changes),
        NOT_URGENT: ~_any(runs, runs.urgent & ~runs.doubled),
        NO_ENGINE: ~_any(runs, is_stopping),
    }
    left_out = np.select(list(reasons.values()), list(reasons), "").astype(object)
    is_dated = np.isin(left_out, ["", NOT_URGENT, NO_ENGINE]) & np.isfinite(time)
    return CallCount(runs, places, homes, stops, leading, left_out, changes, storms(time[is_dated]))


def _any(runs: Runs, is_so: Mask) -> Mask:
    """Whether each call has such a run."""
    return sums(runs.incident, is_so * 1.0) > 0


def _leading(runs: Runs) -> Indices:
    """For each call its earliest run with a place, or else its earliest run."""
    order = np.lexsort((runs.dispatched, runs.place < 0, runs.incident))
    return order[run_ranks(runs.incident[order])[0] == 0]


def _asked(given: Given, runs: Runs, time: Floats) -> Mask:
    """The calls from SINCE to UNTIL."""
    start, end = days_asked(given)
    is_asked = (time >= start) & (time < end) | (np.isinf(start) & np.isinf(end))
    if is_asked.any():
        return is_asked
    text = tr("no call has a date, so SINCE and UNTIL cannot be used.")
    if np.isfinite(time).any():
        days = (np.array([np.nanmin(time), np.nanmax(time)]) // DAY).astype("datetime64[D]")
        text = tr(
            "no call lies between SINCE and UNTIL. The log runs from {first} to {last}.",
            first=days[0],
            last=days[1],
        )
    raise runs.source.error(text)


def _inside(runs: Runs, leading: Indices, boundary: Boundary, homes: Homes) -> Mask:
    """The town's calls. One without a place is its own, unless the log is a wider region's too."""
    is_own = homes.station != NO_STATION
    is_attended = _any(runs, is_own | ~is_own.any())
    place = runs.place[leading]
    is_placed = place >= 0
    is_inside = is_attended.copy()
    is_inside[is_placed] = boundary.take(place[is_placed]).holds(is_attended[is_placed])
    if is_inside[is_placed].mean() >= 1 - _FOREIGN:
        is_inside[~is_placed] = True
    return is_inside
