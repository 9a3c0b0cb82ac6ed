"""The seconds that each call of a log took, on the clock of a rule."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Column, Floats, Indices
from ...declared.readcalls import Clock
from ..calls.cells import Cells
from ..calls.usable import is_split
from .count import CallCount

FALSE_STAMPS = "zero trip", "arrival at clearing", "held back", "copied stamp"
"""The flaws of a first engine's run that leave its call untimed."""
UNTIMED = "not timed"
_MEASURED = 0.5  # of the timed runs, that must have a call handling for the log to measure it


class Waits(NamedTuple):
    """For each run, the seconds of its call handling and of its turnout in which its unit was still
    out on the run before. A log shows a wait for a busy engine in no other way.
    """

    in_handling: Floats
    in_turnout: Floats


@dataclass(frozen=True)
class Clocks:
    """The times of a log's runs and calls, on any of the three clocks.

    `turnouts` are each run's, for a travel clock in a log with no time en route. `handling`
    stands in for a log with no time of the call.
    """

    count: CallCount
    turnouts: Floats
    handling: float

    @cached_property
    def is_split(self) -> bool:
        """Whether the log tells turnout from travel."""
        return is_split(self.count.runs)

    @cached_property
    def has_handling(self) -> bool:
        """Whether the log times the calls' handling."""
        runs = self.count.runs
        is_timed = np.isfinite(runs.response) | np.isfinite(runs.travel)
        return bool((runs.handling[is_timed] > 0).sum() > _MEASURED * is_timed.sum())

    @cached_property
    def _flaws(self) -> Column:
        """Each run's false stamp, or empty text."""
        flaws = Cells.of(self.count.runs.flaw)
        return flaws.each(lambda text: next((each for each in FALSE_STAMPS if each in text), ""))

    @cached_property
    def waits(self) -> Waits:
        """The runs' waits. A call begins to wait once its handling has taken the usual time."""
        runs = self.count.runs
        unit = self.count.homes.units.codes
        order = np.lexsort((runs.dispatched, unit))
        cleared = (runs.dispatched + runs.busy)[order[:-1]]
        free_at = np.full(len(runs), np.nan)
        free_at[order[1:]] = np.where(np.diff(unit[order]) == 0, cleared, np.nan)
        after_dispatch = free_at - runs.dispatched
        turnout = np.nan_to_num(runs.turnout)
        # Only wrong stamps explain a unit that was still out as it drove off.
        is_known = (after_dispatch <= turnout) & (runs.unit != "")
        after_dispatch = np.where(is_known, after_dispatch, -np.inf)
        handling = np.nan_to_num(runs.handling)
        usual = np.median(handling[handling > 0]) if self.has_handling else np.inf
        in_handling = np.minimum(after_dispatch, 0) + handling - usual
        return Waits(np.maximum(in_handling, 0), np.maximum(after_dispatch, 0))

    @cached_property
    def own_handling(self) -> Floats:
        """Each run's call handling without any wait for its engine."""
        return self.count.runs.handling - self.waits.in_handling

    @cached_property
    def own_turnout(self) -> Floats:
        """Each run's turnout without any wait for its engine."""
        return self.count.runs.turnout - self.waits.in_turnout

    def of_runs(self, clock: Clock) -> Floats:
        """Each run's seconds, or NaN.

        Which of the two stamps of a zero trip is wrong cannot be told, so it is on no clock.
        """
        runs = self.count.runs
        response = np.where(self._flaws == FALSE_STAMPS[0], np.nan, runs.response)
        if clock == Clock.TRAVEL:
            return runs.travel if self.is_split else np.maximum(response - self.turnouts, 0)
        return self._from(clock, response)

    def as_stamped(self, clock: Clock) -> Floats:
        """Each run's seconds if every false stamp were believed."""
        runs = self.count.runs
        flaws = [self._flaws == each for each in FALSE_STAMPS]
        trip = 0 if clock == Clock.TRAVEL else np.nan_to_num(runs.response)
        stamped = np.select(flaws, [trip, runs.busy, np.nan, runs.response], np.nan)
        seconds = self.of_runs(clock)
        return np.where(np.isnan(seconds), self._from(clock, stamped), seconds)

    def _from(self, clock: Clock, seconds: Floats) -> Floats:
        """The runs' seconds, with their call handling if the clock starts at the call."""
        if clock != Clock.CALL:
            return seconds
        return seconds + (self.count.runs.handling if self.has_handling else self.handling)

    def of_calls(self, clock: Clock, rank: int = 1) -> Floats:
        """The seconds of each call's first engine, or second, and so on; NaN if it has none."""
        return picked(
            self.of_runs(clock), self.count.first if rank == 1 else self.count.arrival(rank)
        )

    def left_out(self, clock: Clock) -> Column:
        """Why each call does not count on this clock, or empty text."""
        flaw = np.r_[self._flaws, [""]][self.count.first]
        untimed = np.where(flaw == "", UNTIMED, flaw)
        is_untimed = (self.count.left_out == "") & np.isnan(self.of_calls(clock))
        return np.where(is_untimed, untimed, self.count.left_out)


def picked(values: Floats, runs: Indices) -> Floats:
    """The values of these runs, and NaN for `NO_RUN`."""
    return np.r_[values, np.nan][runs]
