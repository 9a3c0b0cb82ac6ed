"""The full alarm: the trip by which enough people have come, each station sending all it has."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Indices
from ...messages import Progress, no_progress
from ..trips import Trips

_ROUNDING = 1e-9  # staff may be averages, such as 3.2


def most_needed(staff: Floats, force: float) -> int:
    """How many stations it takes if the smallest are the nearest; 0 if all of them are too few.

    >>> most_needed(np.array([4, 0, 8, 4, 6]), 16), most_needed(np.array([4, 4]), 16)
    (4, 0)
    """
    is_enough = np.cumsum(np.sort(staff[staff > 0])) >= force - _ROUNDING
    return int(is_enough.argmax()) + 1 if is_enough.any() else 0


def full_costs(
    trips: Trips, staff: Floats, force: float, count: int, progress: Progress = no_progress
) -> tuple[Floats, Indices]:
    """For each of `count` buildings, the trip that fills the alarm, and its station.

    The trip is infinite if the stations have too few people.

    Only a building's nearest few stations can matter. So it keeps a place for each of those, and a
    station that is nearer than the last of them takes that one's place.
    """
    needed = most_needed(staff, force)
    staffed = np.flatnonzero(staff > 0)
    if not needed:
        return np.full(count, np.inf), np.zeros(count, dtype=np.int64)
    costs = np.full((count, needed), np.inf)
    stations = np.zeros((count, needed), dtype=np.int64)
    last = np.zeros(count, dtype=np.int64)
    longest = np.full(count, np.inf)
    for done, station in enumerate(staffed.tolist()):
        progress(done / len(staffed))
        own = trips.from_site(station)
        won = np.flatnonzero(own < longest)
        costs[won, last[won]] = own[won]
        stations[won, last[won]] = station
        last[won] = costs.take(won, axis=0).argmax(axis=1)
        longest[won] = costs[won, last[won]]
    order = np.argsort(costs, axis=1)
    rows = np.arange(count)
    people = staff[np.take_along_axis(stations, order, axis=1)].cumsum(axis=1)
    last = order[rows, (people[:, :-1] < force - _ROUNDING).sum(axis=1)]
    return costs[rows, last], stations[rows, last]
