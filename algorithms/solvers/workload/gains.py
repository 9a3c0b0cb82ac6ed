"""What one more engine would gain in each station.

The extra engine changes a run only if that run passed its station by, or waited; and the change is
forgotten once the engines concerned are home again. So today's replay is kept, with the engines'
state at checkpoints, and only the stretches that can differ are replayed. The result is exact.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, Mask
from ...messages import Progress
from ..progress import part_of
from .demand import RunDemand, latest
from .dispatch import Dispatcher, Dispatches, RunQueue
from .figures import Estimate, Goal, estimate
from .ranking import AnyTrips, rank_places

_MOST_TRIALS = 10_000_000  # runs times stations, which take about ten seconds if all must be made
_RUNS_PER_BLOCK = 64  # between checkpoints, of which each costs about as much as 30 runs


class Gains(NamedTuple):
    """For one more engine in each station: the share gained in time, and the mean trip saved.

    They are measured on the same number of `runs`, which are all unless that would take too long.
    """

    share: Estimate
    saved: Floats
    runs: int

    @property
    def ranks(self) -> Indices:
        """Each station's rank by its gain, from 1 for the best."""
        best_first = np.lexsort((-self.saved, -self.share.mean.round(12)))
        return np.argsort(best_first) + 1


def gains(
    demand: RunDemand,
    trips: AnyTrips,
    engines: Indices,
    goal: Goal,
    progress: Progress,
) -> Gains | None:
    """The gains of all stations, or None if no call among the latest runs is judged."""
    count = len(engines)
    demand = latest(demand, _MOST_TRIALS // count)
    if not len(demand.judged):
        return None
    ranking, columns = rank_places(trips, demand.place, part_of(progress, 0, count + 2))
    queue = RunQueue(demand, slice(None), ranking, columns)
    today = RecordedReplay(demand, queue, engines, part_of(progress, 1, count + 2))
    before = goal.answers(demand, today.sent)
    rows = []
    for station in range(count):
        sent = today.with_extra_engine(station, part_of(progress, station + 2, count + 2))
        is_changed = (sent.station != today.sent.station) | (sent.wait != today.sent.wait)
        is_affected = np.zeros(len(demand.firsts), dtype=bool)
        is_affected[demand.call[is_changed]] = True
        calls = np.flatnonzero(is_affected[demand.judged])
        gained = np.zeros(len(demand.judged))
        saved = np.zeros(len(demand.judged))
        if len(calls):
            runs = np.flatnonzero(is_affected[demand.call])
            after = goal.answers(demand.take(runs), sent.take(runs))
            gained[calls] = after.in_time - before.in_time[calls]
            saved[calls] = before.cost[calls] - after.cost
        share = estimate(gained)
        rows.append([share.mean[0], share.error[0], saved.mean()])
    mean, error, mean_saved = np.transpose(rows)
    return Gains(Estimate(mean, error), mean_saved, len(demand))


class RecordedReplay:
    """A replay in blocks of runs, which keeps the times when the engines are free before each."""

    def __init__(
        self, demand: RunDemand, queue: RunQueue, engines: Indices, progress: Progress
    ) -> None:
        self._queue = queue
        self._engines = engines
        self._time = demand.time
        # With blocks as long as the fleet, the checkpoints take no more room than the runs.
        self._starts = _block_starts(demand, max(_RUNS_PER_BLOCK, int(engines.sum())))
        self._bounds = [*self._starts.tolist(), len(demand)]
        self._free_at = np.empty((len(self._starts), engines.sum()))
        dispatcher = Dispatcher(engines)
        blocks = []
        for block, (start, stop) in enumerate(zip(self._bounds, self._bounds[1:])):
            self._free_at[block] = dispatcher.free_at[:-1]
            part = part_of(progress, start, len(demand), stop - start)
            blocks.append(dispatcher.send(queue, start, stop, part))
        engine, wait = map(np.concatenate, zip(*blocks))
        self.sent = queue.sent(dispatcher.station_of(engine), wait, engines)

    def with_extra_engine(self, home: int, progress: Progress) -> Dispatches:
        """The replay with one more engine in that station. `nearest` and `least` stay today's."""
        station = self.sent.station.copy()
        wait = self.sent.wait.copy()
        cost = self.sent.cost.copy()
        dispatcher = Dispatcher(self._engines, extra=home)
        is_needed = np.logical_or.reduceat(self._could_use(home), self._starts).tolist()
        count = len(is_needed)
        block = 0
        for first in np.flatnonzero(is_needed).tolist():
            if first < block:
                continue
            block = first
            dispatcher.free_at = [*self._free_at[block].tolist(), -np.inf, np.inf]
            while block < count and (is_needed[block] or self._differs(dispatcher, block)):
                end = block + 1
                while end < count and is_needed[end]:
                    end += 1
                runs = slice(self._bounds[block], self._bounds[end])
                part = part_of(progress, block, count, end - block)
                engine, wait[runs] = dispatcher.send(self._queue, runs.start, runs.stop, part)
                station[runs] = dispatcher.station_of(engine)
                block = end
        moved = np.flatnonzero(station != self.sent.station)
        cost[moved] = self._queue.costs_from(station[moved], moved)
        return self.sent._replace(station=station, wait=wait, cost=cost)

    def _could_use(self, home: int) -> Mask:
        """The runs of today that might have taken a free engine from that station instead."""
        from_home = self._queue.ranking.costs[home][self._queue.columns]
        passed_by = (from_home <= self.sent.cost) & (self.sent.station != home)
        return passed_by | (self.sent.wait > 0)

    def _differs(self, dispatcher: Dispatcher, block: int) -> bool:
        """Whether, as the block begins, the extra engine is out or another is not as today."""
        now = self._time[self._bounds[block]]
        *usual, extra, _ = dispatcher.free_at
        today = np.maximum(self._free_at[block], now)
        return bool(extra > now or (np.maximum(usual, now) != today).any())


def _block_starts(demand: RunDemand, size: int) -> Indices:
    """The first runs of blocks of about `size` runs. No call has runs in two blocks."""
    is_first = np.zeros(len(demand), dtype=np.int64)
    is_first[demand.firsts] = 1
    open_calls = np.cumsum(is_first - ~demand.has_more)
    possible = np.r_[0, np.flatnonzero(open_calls[:-1] == 0) + 1]
    return possible[np.unique(possible // size, return_index=True)[1]]
