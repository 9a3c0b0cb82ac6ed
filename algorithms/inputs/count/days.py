"""The stations that opened, closed or moved within a log."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, norm
from ...solvers.calibration.routes import from_own
from ...solvers.count import changes
from ...solvers.count.origins import misses
from ...solvers.roads.trips import RoadTrips
from ..calls.runs import Runs
from ..calls.units import NO_STATION
from ..stations import Stations
from .homes import Homes

OPENED = "opened"
CLOSED = "closed"
MOVED = "moved"
CHANGED = "changed"
# Of the town's runs; a smaller station moves its share in time by about a point.
_MAJOR_SHARE = 0.04
_QUICKER = np.log(0.85)  # a unit's median miss against its station's others, if it is elsewhere
_FEWEST_RUNS = 15  # runs


class Change(NamedTuple):
    """A station that opened, closed or moved.

    `name` is the station's, if it `is_listed` among today's, and else a unit's. `share` is its
    part of the town's runs while it served.
    """

    time: float
    what: str
    name: str
    is_listed: bool
    share: float

    @property
    def is_major(self) -> bool:
        """Whether the days before it tell of another town than today's."""
        return self.share >= _MAJOR_SHARE


def find_changes(
    runs: Runs, rows: Indices, homes: Homes, stations: Stations, trips: RoadTrips, real: Floats
) -> list[Change]:
    """The changes among these runs, in order of time. They are in the town, and stop the clock.

    `trips` lead to the runs with a place, and `real` are the runs' seconds.
    """
    rows = rows[np.isfinite(runs.dispatched[rows])]
    rows = rows[np.argsort(runs.dispatched[rows], kind="stable")]
    if len(rows) < 2 * _FEWEST_RUNS:
        return []
    trips = trips.to_only(runs.place[rows])
    home = homes.station[rows]
    origin = np.where(home == NO_STATION, trips.from_nearest()[1], home)
    is_timed = real[rows] > 0
    seconds = np.where(is_timed, real[rows], np.nan)
    own = from_own(trips, origin)
    missed = misses(seconds, own, is_timed)
    ways = runs.town.points[runs.place[rows]] - stations.points[origin]
    log = _RunSeries(
        runs.dispatched[rows],
        homes.units.codes[rows],
        home if runs.has_units else origin,
        missed,
        np.column_stack([ways / np.maximum(norm(ways), 1)[:, None], np.log(seconds) - missed]),
    )
    found: list[Change] = []
    while True:  # a later change may hide behind an earlier one of the same station
        gone = list(_of_units(log, homes))
        # The runs of a station that is gone would pass for a move of the one next to it.
        is_gone = np.isin(log.unit, [homes.units.texts.index(each.name) for each in gone])
        listed = log._replace(station=np.where(is_gone, NO_STATION, log.station))
        new = [*gone, *_of_stations(listed, stations, runs.has_units)]
        found += [each for each in new if each[1:3] not in [old[1:3] for old in found]]
        latest = max((each.time for each in new if each.is_major), default=None)
        if latest is None:
            return sorted(found)
        found += [each for each in new if each.time == latest and each not in found]
        log = _RunSeries._make(column[log.time > latest] for column in log)


class _RunSeries(NamedTuple):
    """Runs in order of time. `miss` is ln(real / modelled), and `way` is as `move_of` takes it."""

    time: Floats
    unit: Indices
    station: Indices
    miss: Floats
    way: Floats


def _openings_and_closings(
    log: _RunSeries, own: Indices, name: str, is_listed: bool
) -> Iterator[Change]:
    """The moments at which the runs in `own` begin or end within the log."""
    if (start := changes.start_of(own, log.time)) is not None:
        share = (log.time[own] >= start).sum() / (log.time >= start).sum()
        yield Change(start, OPENED, name, is_listed, float(share))
    if (end := changes.end_of(own, log.time)) is not None:
        share = (log.time[own] < end).sum() / (log.time < end).sum()
        yield Change(end, CLOSED, name, is_listed, float(share))


def _of_units(log: _RunSeries, homes: Homes) -> Iterator[Change]:
    """Units that come or go, from a place where today's stations are not.

    One that only takes another name at its station, or is its second engine, is no change.
    """
    is_timed = np.isfinite(log.miss)
    for unit in np.flatnonzero(np.bincount(log.unit) >= _FEWEST_RUNS):
        is_own = log.unit == unit
        name = homes.units.texts[unit]
        found = list(_openings_and_closings(log, np.flatnonzero(is_own), name, False))
        if not (found and name and (is_own & is_timed).any()):
            continue
        station = log.station[is_own][-1]
        mates = (log.station == station) & ~is_own & is_timed
        if station == NO_STATION:
            yield from found
        elif mates.sum() >= _FEWEST_RUNS and homes.is_placed[unit]:
            lead = np.median(log.miss[is_own & is_timed]) - np.median(log.miss[mates])
            yield from found if lead < _QUICKER else ()


def _of_stations(log: _RunSeries, stations: Stations, has_units: bool) -> Iterator[Change]:
    """The changes of today's stations."""
    is_timed = np.isfinite(log.miss)
    for station, name in enumerate(stations.names):
        is_own = log.station == station
        if is_own.sum() < _FEWEST_RUNS:
            continue
        if has_units:
            yield from _openings_and_closings(log, np.flatnonzero(is_own), name, True)
        own = is_own & is_timed
        others = ~is_own & is_timed
        what = MOVED if has_units else CHANGED
        time = changes.move_of(log.time[own], log.miss[own], log.way[own])
        if time is None and not has_units:
            time = changes.step_of(log.time[own], log.miss[own], log.time[others], log.miss[others])
        if time is not None:
            yield Change(time, what, name, True, float(is_own.mean()))
