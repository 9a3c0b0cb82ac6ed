"""The replay: each run goes to the nearest free engine, in order of time, or waits for one."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, offsets_of
from ...messages import Progress, no_progress
from ..progress import part_of
from .demand import RunDemand
from .ranking import MOST_CELLS, AnyTrips, Ranking, rank_places

NO_ENGINE = -1
_CHECKS_PER_STEP = 1_000_000  # runs times engines between two looks at Cancel: 0.1 s at the worst


class Dispatches(NamedTuple):
    """For each run, the `station` that made it, its `wait` for an engine in seconds, and its trip's
    `cost`.

    Where a call has had every engine already, the station is -1 and the trip infinite. `nearest` is
    the nearest station that has an engine, and `least` the trip from there.
    """

    station: Indices
    wait: Floats
    cost: Floats
    nearest: Indices
    least: Floats

    def take(self, runs: Indices) -> Dispatches:
        """What was sent to these runs."""
        return Dispatches(
            self.station[runs],
            self.wait[runs],
            self.cost[runs],
            self.nearest[runs],
            self.least[runs],
        )


def replay(
    demand: RunDemand,
    trips: AnyTrips,
    engines: Indices,
    progress: Progress = no_progress,
) -> Dispatches:
    """What is sent to each run, if the stations have so many `engines`. One must have some.

    A `Ranking` has a column for each of the demand's places, and spares all searches.
    """
    count = len(demand)
    step = MOST_CELLS // len(engines)
    if isinstance(trips, Ranking) or len(np.unique(demand.place)) <= step:
        step = count
    dispatcher = Dispatcher(engines)
    parts = []
    for start in range(0, count, step):
        runs = slice(start, min(start + step, count))
        part = part_of(progress, start, count, runs.stop - start)
        ranking, columns = rank_places(trips, demand.place[runs], part_of(part, 0, 2))
        queue = RunQueue(demand, runs, ranking, columns)
        engine, wait = dispatcher.send(queue, 0, len(columns), part_of(part, 1, 2))
        parts.append(queue.sent(dispatcher.station_of(engine), wait, engines))
        del ranking, queue  # or two tables would be held at once
    return Dispatches(*map(np.concatenate, zip(*parts)))


class RunQueue:
    """Consecutive runs as the dispatcher reads them. `columns` are their places in the ranking."""

    def __init__(self, demand: RunDemand, runs: slice, ranking: Ranking, columns: Indices) -> None:
        self.ranking = ranking
        self.columns = columns
        of_runs = (demand.time, demand.busy, demand.call, demand.has_more)
        self.fields = [
            *(field[runs].data for field in of_runs),
            columns.data,
            ranking.nearest[columns].data,
        ]

    def costs_from(self, station: Indices, runs: Indices | slice = slice(None)) -> Floats:
        """The trips of these runs from a station for each. From -1 they are infinite."""
        return np.where(station < 0, np.inf, self.ranking.costs[station, self.columns[runs]])

    def sent(self, station: Indices, wait: Floats, engines: Indices) -> Dispatches:
        """The result of a replay in which the runs had these stations and waits."""
        nearest = self.ranking.nearest_among(engines > 0)[self.columns]
        return Dispatches(
            station, wait, self.costs_from(station), nearest, self.costs_from(nearest)
        )


class Dispatcher:
    """Knows when each engine is free again, and which have been to each call that is still open.

    Engines are numbered station by station. An `extra` engine, in the station of that number, comes
    after all others. `free_at` has one more entry, for `NO_ENGINE`, which is never free.
    """

    def __init__(self, engines: Indices, extra: int | None = None) -> None:
        ends = offsets_of(engines).tolist()
        self._housed = [list(range(*pair)) for pair in zip(ends, ends[1:])]
        homes = np.arange(len(engines)).repeat(engines).tolist()
        if extra is not None:
            self._housed[extra].append(len(homes))
            homes.append(extra)
        self._homes = np.array([*homes, -1])
        self._first_engines = [housed[0] if housed else NO_ENGINE for housed in self._housed]
        self._sent_to: dict[int, tuple[int, ...]] = {}
        self.free_at = [-np.inf] * len(homes) + [np.inf]

    def station_of(self, engine: Indices) -> Indices:
        """The station of each engine, and -1 for `NO_ENGINE`."""
        return self._homes[engine]

    def send(
        self, queue: RunQueue, start: int, stop: int, progress: Progress = no_progress
    ) -> tuple[Indices, Floats]:
        """The engine and the wait of each of the queue's runs from `start` to before `stop`."""
        engine = np.empty(stop - start, dtype=np.int64)
        wait = np.empty(stop - start)
        step = _CHECKS_PER_STEP // len(self.free_at) + 1
        for done in range(0, stop - start, step):
            progress(done / (stop - start))
            runs = slice(start + done, min(start + done + step, stop))
            engine[done : done + step], wait[done : done + step] = self._choose(queue, runs)
        return engine, wait

    def _choose(self, queue: RunQueue, runs: slice) -> tuple[list[int], list[float]]:
        """The engines and waits of some runs.

        Each choice depends on all before it, so this is a plain loop over plain numbers.
        """
        free_at = self.free_at
        first_engines = self._first_engines
        sent_to = self._sent_to
        chosen = []
        waits = []
        fields = (field[runs] for field in queue.fields)
        for time, busy, call, has_more, column, nearest in zip(*fields):
            taken = sent_to.pop(call, ()) if sent_to else ()
            engine = first_engines[nearest]
            start = time
            if free_at[engine] > time or engine in taken:
                engine, start = self._soonest(queue.ranking.stations_for(column), time, taken)
            free_at[engine] = start + busy  # infinite for NO_ENGINE, as before
            if has_more:
                sent_to[call] = (*taken, engine)
            chosen.append(engine)
            waits.append(start - time)
        return chosen, waits

    def _soonest(
        self, stations: memoryview, time: float, taken: tuple[int, ...]
    ) -> tuple[int, float]:
        """The nearest free engine that is not `taken`, or else the next back, and its start."""
        free_at = self.free_at
        housed = self._housed
        best = NO_ENGINE
        start = np.inf
        for station in stations:
            for engine in housed[station]:
                if free_at[engine] < start and engine not in taken:
                    best = engine
                    start = free_at[engine]
                    if start <= time:
                        return engine, time
        return best, start
