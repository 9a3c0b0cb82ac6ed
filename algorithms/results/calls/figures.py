"""The measured performance of a department, from its runs."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Column, Floats, Indices, Mask, run_starts, sums
from ...declared.readcalls import FLAWS, HANDLING, TARGET, TURNOUT, Clock
from ...inputs.buildings import Town
from ...inputs.calls.cells import Cells
from ...inputs.calls.runs import RunTable
from ...solvers.days import HOUR, hour_of, period

STEPS = "handling", "turnout", "travel", "response"
SHOWN = (*STEPS, "wait")
"""The last is the whole wait, from the call to the arrival."""
_RARE = 0.1  # a step that is timed in fewer of the runs does not speak for the log


@dataclass(frozen=True)
class Performance:
    """How fast a log's calls were reached, against a standard.

    `target` percent of the calls should be reached within `standard` seconds, on the `clock`.
    `town` has the runs with a place, if there is a map of them.
    """

    runs: RunTable
    standard: float
    town: Town | None
    target: float = TARGET.default
    clock: Clock = Clock.TRAVEL

    @cached_property
    def seconds(self) -> dict[str, Floats]:
        """Each run's time for each of `SHOWN`."""
        steps = {step: getattr(self.runs, step) for step in STEPS}
        return {**steps, "wait": self.runs.handling + self.runs.response}

    @property
    def limits(self) -> dict[str, float]:
        """The seconds allowed for each step that has a limit.

        A standard for travel goes with NFPA 1710's limits for the other steps.
        """
        if self.clock == Clock.TRAVEL:
            return dict(zip(STEPS, (HANDLING, TURNOUT, self.standard, TURNOUT + self.standard)))
        if self.clock == Clock.CALL and self.judged == "response":
            return {"response": max(self.standard - HANDLING, 0)}
        return {self.judged: self.standard}

    @cached_property
    def judged(self) -> str:
        """The step that decides what is late: the clock's, or the response in a log without it."""
        step = ("travel", "response", "wait")[self.clock]
        timed = {each: (~np.isnan(self.seconds[each])).sum() for each in (step, "response")}
        return "response" if timed[step] < _RARE * timed["response"] else step

    @cached_property
    def late(self) -> Floats:
        """For each run 1 or 0, or NaN if it was not timed."""
        seconds = self.seconds[self.judged]
        return np.where(np.isnan(seconds), np.nan, seconds > self.limits[self.judged])

    @cached_property
    def is_run(self) -> Mask:
        """Marks the rows that are runs, and do not only repeat another."""
        return ~self.runs.doubled

    @cached_property
    def first_sent(self) -> Indices:
        """For each call, the run that was sent first."""
        return self.per_call(self.runs.dispatched)

    def per_call(self, key: Column) -> Indices:
        """For each call, its run with the least key."""
        rows = np.flatnonzero(self.is_run)
        rows = rows[np.lexsort((key[rows], self.runs.incident[rows]))]
        return rows[run_starts(self.runs.incident[rows])]

    def placed(self, has_place: Mask) -> Indices:
        """For each call, the run that gives its place: its first unit's, or any that has one."""
        return self.per_call(2 * ~has_place - self.runs.first)

    @cached_property
    def first_arrived(self) -> Indices:
        """The first unit on scene of each urgent call."""
        runs = self.runs
        is_urgent = sums(runs.incident, (runs.urgent & self.is_run).astype(float)) > 0
        return np.flatnonzero(runs.first & is_urgent[runs.incident])

    @cached_property
    def period(self) -> tuple[float, float]:
        """The seconds that the log covers, and those of the long pauses that do not count."""
        rows = np.flatnonzero(~np.isnan(self.runs.dispatched))
        if not len(rows):
            return np.nan, 0.0
        rows = rows[np.argsort(self.runs.dispatched[rows], kind="stable")]
        span, _, holes = period(self.runs.dispatched[rows], np.nan_to_num(self.runs.busy[rows]))
        return span, float(holes.sum())

    @cached_property
    def _units(self) -> tuple[list[str], Indices]:
        """The names of the units, or else of the stations, and each run's place in them or -1."""
        cells = Cells.of(self.runs.unit if self.runs.has_units else self.runs.station)
        names = sorted(filter(None, cells.texts), key=_in_order)
        number = {name: index for index, name in enumerate(names)}
        return names, cells.each(lambda name: number.get(name, -1), int)

    @cached_property
    def by_unit(self) -> dict[str, Column]:
        """The runs, busy share and figures of each unit, and last those of the whole."""
        names, unit = self._units
        rows = np.flatnonzero(self.is_run & (unit >= 0))
        busy = self._busy(unit, len(names))
        known = busy[~np.isnan(busy)]
        return {
            "unit": np.array([*names, None], dtype=object),
            "runs": np.r_[np.bincount(unit[rows], minlength=len(names)), self.is_run.sum()],
            "busy": np.r_[busy, known.mean() if len(known) else np.nan],
            **self.unit_times(self.target / 100),
        }

    def unit_times(self, share: float) -> dict[str, Floats]:
        """The figures of each unit's urgent runs, and last of all, with times at this share."""
        names, unit = self._units
        urgent = np.flatnonzero(self.is_run & self.runs.urgent)
        named = urgent[unit[urgent] >= 0]
        each = self.by_group(named, unit[named], len(names), share)
        whole = self.by_group(urgent, 0 * urgent, 1, share)
        return {name: np.r_[each[name], whole[name]] for name in each}

    def _busy(self, unit: Indices, count: int) -> Floats:
        """Each unit's busy share of the log's period, or NaN.

        Where a unit's runs overlap, as when it is diverted, the time counts once.
        """
        runs = self.runs
        span, paused = self.period
        rows = np.flatnonzero((unit >= 0) & ~np.isnan(runs.dispatched + runs.busy))
        if not len(rows):
            return np.full(count, np.nan)
        rows = rows[np.lexsort((runs.dispatched[rows], unit[rows]))]
        start = runs.dispatched[rows] + unit[rows] * (span + paused)  # a stretch for each unit
        until = np.maximum.accumulate(start + runs.busy[rows])
        added = until - np.maximum(start, np.r_[-np.inf, until[:-1]])
        is_known = np.bincount(unit[rows], minlength=count) > 0
        return np.where(is_known, sums(unit[rows], added, count) / span, np.nan)

    def by_group(
        self, rows: Indices, group: Indices, count: int, share: float = 0
    ) -> dict[str, Floats]:
        """The figures of each of `count` groups of these runs.

        They are `covered`, the share in time, and for each step the time that `share` of the runs
        do not exceed. That is the target's share, unless it is given.
        """
        share = share or self.target / 100
        found = {step: quantiles(self.seconds[step][rows], group, count, share) for step in SHOWN}
        timed = ~np.isnan(self.late[rows])
        with np.errstate(invalid="ignore"):
            in_time = sums(group[timed], 1 - self.late[rows][timed], count)
            return {**found, "covered": in_time / np.bincount(group[timed], minlength=count)}

    def overall(self, rows: Indices) -> dict[str, float]:
        """The figures of these runs as one group."""
        return {name: float(each[0]) for name, each in self.by_group(rows, 0 * rows, 1).items()}

    @cached_property
    def by_hour(self) -> dict[str, Floats]:
        """The figures of the first units to urgent calls, in each hour of the day."""
        rows = self.first_arrived[~np.isnan(self.runs.dispatched[self.first_arrived])]
        return self.by_group(rows, hour_of(self.runs.dispatched[rows]), 24)

    @cached_property
    def week(self) -> Indices:
        """Calls in each hour of each weekday, from Monday."""
        sent = self.runs.dispatched[self.first_sent]
        hours = (sent[~np.isnan(sent)] // HOUR).astype(np.int64) + 3 * 24  # 1970 began on Thursday
        return np.bincount(hours % (7 * 24), minlength=7 * 24).reshape(7, 24)

    @cached_property
    def flaws(self) -> dict[str, int]:
        """The number of rows with each flaw that some have."""
        counts = Cells.of(self.runs.flaw).counts()
        found = {flaw: sum(n for text, n in counts.items() if flaw in text) for flaw in FLAWS}
        return {flaw: count for flaw, count in found.items() if count}


def quantiles(values: Floats, group: Indices, count: int, share: float) -> Floats:
    """In each group, the least value that this share do not exceed; NaN if it has none.

    >>> quantiles(np.r_[1:11, np.nan], np.r_[[0] * 10, 1], 2, 0.9)
    array([ 9., nan])
    """

    def quantile(part: Floats) -> float:
        rank = math.ceil(round(len(part) * share, 6)) - 1
        return float(np.partition(part, rank)[rank]) if len(part) else np.nan

    is_known = ~np.isnan(values)
    values = values[is_known]
    group = group[is_known]
    ends = np.cumsum(np.bincount(group, minlength=count))
    parts = np.split(values[np.argsort(group, kind="stable")], ends)[:count]
    return np.array([quantile(part) for part in parts])


def p90(values: Floats, group: Indices, count: int) -> Floats:
    """In each group, the least value that nine in ten do not exceed."""
    return quantiles(values, group, count, 0.9)


def _in_order(name: str) -> tuple[str, int, str]:
    """A key that sorts units by name and then by number, so that E2 comes before E10."""
    stem = name.rstrip("0123456789")
    return stem.casefold(), int(name[len(stem) :] or -1), name
