"""Each run goes to the nearest free engine, in order of time, or waits its turn for one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, cast

import numpy as np

from ...arrays import Floats, Indices, offsets_of
from ...messages import Progress, no_progress
from ..progress import part_of
from ..roads.trips import RoadTrips
from ..trips import PlaneTrips, Trips
from .demand import Demand

CELLS = 20_000_000
"""The most trips that are held at once, at 10 bytes each. A longer log goes in parts."""
_STRIDE = 1_000_000  # cells between two looks at Cancel


class Sent(NamedTuple):
    """For each run the station that made it, its wait for a free engine in seconds, and its trip.

    Where a call has had every engine already, the station is -1 and the trip infinite.
    `nearest` is the nearest station that has an engine, and `least` the trip from there.
    """

    station: Indices
    wait: Floats
    cost: Floats
    nearest: Indices
    least: Floats


@dataclass(frozen=True)
class Table:
    """Some consecutive `runs`, and each one's `row`: its trips, and the stations in their order."""

    runs: slice
    row: Indices
    costs: Floats
    order: Indices

    @classmethod
    def of(cls, demand: Demand, runs: slice, trips: Trips, progress: Progress) -> Table:
        places, row = np.unique(demand.place[runs], return_inverse=True)
        if isinstance(trips, RoadTrips):
            trips = trips.to_only(places)
        else:
            plane = cast(PlaneTrips, trips)
            trips = replace(plane, buildings=np.asfortranarray(plane.buildings[places]))
        count = len(trips.points)
        costs = np.empty((count, len(places)))
        for station in range(count):
            progress(station / count / 2)
            costs[station] = trips.from_site(station)
        order = np.empty((len(places), count), dtype=np.int16)
        step = _STRIDE // count
        for start in range(0, len(places), step):
            progress(0.5 + start / len(places) / 2)
            order[start : start + step] = np.argsort(costs.T[start : start + step], kind="stable")
        return cls(runs, row, costs.T, order)

    def nearest(self, engines: Indices) -> Indices:
        """For each run, the first station in its order that has an engine."""
        first = self.order[:, 0].copy()
        empty = np.flatnonzero(engines[first] == 0)
        first[empty] = self.order[empty, (engines > 0)[self.order[empty]].argmax(axis=1)]
        return first[self.row].astype(np.int64)


class Dispatcher:
    """Knows when each engine is free again, and which have been to each call that is still open."""

    def __init__(self, engines: Indices) -> None:
        ends = offsets_of(engines).tolist()
        self._engines = engines
        self._housed = [tuple(range(*pair)) for pair in zip(ends, ends[1:])]
        self._free = [-np.inf] * ends[-1]
        self._been: dict[int, tuple[int, ...]] = {}

    def send(self, demand: Demand, table: Table, progress: Progress) -> Sent:
        count = len(table.row)
        step = _STRIDE // len(self._free) + 1
        columns = [
            *(
                each[table.runs]
                for each in (demand.time, demand.busy, demand.call, demand.has_more)
            ),
            table.row * len(self._housed),
        ]
        engine = np.empty(count, dtype=np.int64)
        wait = np.empty(count)
        for start in range(0, count, step):
            progress(start / count)
            part = slice(start, start + step)
            runs = zip(*(each[part].data for each in columns))
            engine[part], wait[part] = self._choose(runs, table.order.ravel().data)
        station = np.r_[np.arange(len(self._housed)).repeat(self._engines), -1][engine]
        cost = np.where(station < 0, np.inf, table.costs[table.row, station])
        nearest = table.nearest(self._engines)
        return Sent(station, wait, cost, nearest, table.costs[table.row, nearest])

    def _choose(
        self, runs: Iterator[tuple[float, float, int, bool, int]], order: memoryview
    ) -> tuple[list[int], list[float]]:
        """Each choice depends on all before it, so this is a plain loop over plain numbers."""
        housed = self._housed
        free = self._free
        been = self._been
        width = len(self._housed)
        chosen = []
        waits = []
        for time, busy, call, has_more, at in runs:
            taken = been.pop(call, ()) if been else ()
            best = -1
            start = np.inf
            for station in order[at : at + width]:
                for engine in housed[station]:
                    if free[engine] < start and engine not in taken:
                        best = engine
                        start = free[engine]
                        if start <= time:
                            break
                if start <= time:
                    start = time
                    break
            if best >= 0:
                free[best] = start + busy
            if has_more:
                been[call] = taken if best < 0 else (*taken, best)
            chosen.append(best)
            waits.append(start - time)
        return chosen, waits


def replay(
    demand: Demand, trips: Trips, engines: Indices, progress: Progress = no_progress
) -> Sent:
    """`engines` are how many each of the trips' stations has. Some station must have one."""
    count = len(demand)
    step = CELLS // len(engines)
    if len(np.unique(demand.place)) <= step:
        step = count
    dispatcher = Dispatcher(engines)
    parts = []
    for start in range(0, count, step):
        part = part_of(progress, start, count, min(step, count - start))
        table = Table.of(demand, slice(start, start + step), trips, part_of(part, 0, 2))
        parts.append(dispatcher.send(demand, table, part_of(part, 1, 2)))
        del table
    return Sent(*map(np.concatenate, zip(*parts)))
