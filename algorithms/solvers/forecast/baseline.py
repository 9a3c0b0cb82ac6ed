"""A forecast for each district: what was measured, plus the modelled change on the same calls.

Places that lie in the same districts form a cell. The forecast is made for each cell, so districts
that share no place add up to the town.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

from ...arrays import Floats, Indices, sums

SURE = 1.645
"""Standard errors on each side of a range that holds nine in ten."""
CHANGE_ERROR = 0.1
"""The standard error of a modelled change, as a part of it: about that of a fitted speed."""
_TRUSTED = 20  # calls, with which a cell's own figure counts as much as its modelled level
_WHOLLY = 60.0  # seconds of change in the mean, after which nothing is left of a cell's luck
_STUBBORN = 0.02  # of the calls, which no station brings in time or makes late: wrong stamps
_OWN_SCATTER = 10  # calls, with which a district's own scatter counts as much as the town's


class Outcomes(NamedTuple):
    """For each place its seconds, and its chance of being in time. Measured, that is 1 or 0."""

    seconds: Floats
    in_time: Floats


class Figure(NamedTuple):
    """A mean or a share for each row: its value, its range, its change from today, and how far that
    change may be off, nine times in ten.
    """

    value: Floats
    low: Floats
    high: Floats
    change: Floats
    change_error: Floats


class Figures(NamedTuple):
    """`weight` is each row's calls, or the weight of its buildings."""

    weight: Floats
    mean: Figure
    share: Figure


@dataclass(frozen=True)
class Cells:
    """`cell` is each place's. `rows` is (rows, cells), with 1 where a district has the cell."""

    cell: Indices
    weights: Floats
    rows: csr_matrix

    def total(self, values: Floats) -> Floats:
        """The sum over each cell's places."""
        return sums(self.cell, values, self.rows.shape[1])

    @cached_property
    def weight(self) -> Floats:
        return self.total(self.weights)

    def mean(self, values: Floats) -> Floats:
        """The weighted mean of each cell, or 0 for one without weight."""
        values = np.where(self.weights > 0, values, 0)
        return self.total(self.weights * values) / np.where(self.weight > 0, self.weight, 1)

    def of_rows(self, values: Floats, power: int = 1) -> Floats:
        """The weighted mean of each row's cells; NaN without weight. With a `power` of 2, the
        variance of that mean, from the cells' variances.
        """
        with np.errstate(invalid="ignore", divide="ignore"):
            return self.rows @ (self.weight**power * values) / (self.rows @ self.weight) ** power


def modelled(cells: Cells, today: Outcomes | None, runs: list[Outcomes]) -> Figures:
    """The figures where nothing is measured.

    `runs` are the model as it is, and then at its quickest and slowest. A mean is NaN where no
    engine ever comes.
    """

    def figure(field: int) -> Figure:
        value, *ends = (cells.of_rows(cells.mean(each[field])) for each in runs)
        before = cells.of_rows(cells.mean(today[field])) if today else np.where(field, 0, np.nan)
        value, before, *ends = map(_finite, (value, before, *ends))
        change = value - before
        error = SURE * CHANGE_ERROR * np.abs(change)
        return Figure(value, np.minimum(*ends), np.maximum(*ends), change, error)

    return Figures(cells.rows @ cells.weight, figure(0), figure(1))


def _finite(values: Floats) -> Floats:
    """With NaN for infinity, and without the rounding of a chance that is 0 or 1."""
    return np.where(np.isinf(values), np.nan, values).round(12)


class _Level(NamedTuple):
    """One figure of each cell today: `measured`, `modelled`, and `drawn` from the first towards the
    second. `error` is the standard error of the model in a cell, as the cells themselves show it.
    """

    measured: Floats
    modelled: Floats
    drawn: Floats
    error: float


class Baseline:
    """Today's calls as the log has them and as the model has them.

    A place that is not measured has NaN, and stands in where a district has no calls.
    """

    def __init__(self, cells: Cells, measured: Outcomes, today: Outcomes) -> None:
        self._cells = cells
        self._measured = measured
        self._today = today
        self._is_call = np.isfinite(measured.seconds) & (cells.weights > 0)
        self._calls = cells.total(self._is_call * 1.0)
        self._trust = self._calls / (self._calls + _TRUSTED)
        self.calls: Floats = cells.rows @ self._calls
        self._mean = self._level(measured.seconds, today.seconds, np.inf)
        self._share = self._level(measured.in_time, today.in_time, 1)

    def _level(self, measured: Floats, today: Floats, most: float) -> _Level:
        """A cell without calls has its modelled level, shifted as the whole town's is."""
        calls = self._calls
        model = self._cells.mean(today)
        own = self._cells.total(np.where(self._is_call, measured, 0)) / np.maximum(calls, 1)
        shift = np.average(own - model, weights=calls)
        level = np.clip(model + shift, 0, most)
        own = np.where(calls > 0, own, level)
        # The cells' misses scatter by luck and by the model's error: DerSimonian and Laird's sum.
        luck = np.var((measured - today)[self._is_call])
        beyond = calls @ (own - model - shift) ** 2 - (np.count_nonzero(calls) - 1) * luck
        error = max(float(beyond), 0) / max(float(calls.sum() - calls @ calls / calls.sum()), 1)
        drawn = level + self._trust * (own - level)
        return _Level(own, model, drawn, float(np.sqrt(error + luck / calls.sum())))

    def forecast(self, then: Outcomes) -> Figures:
        """With `then` in the place of today's modelled outcomes."""
        cells = self._cells
        seconds = cells.mean(then.seconds)
        altered = np.minimum(np.abs(seconds - self._mean.modelled) / _WHOLLY, 1)
        mean = _after(self._mean, seconds, 1.0, altered).clip(0)

        # What the model misses today shrinks with the room that is left for it.
        old = self._share.modelled
        new = cells.mean(then.in_time)
        kept = np.where(
            new > old,
            (1 - new + _STUBBORN) / (1 - old + _STUBBORN),
            (new + _STUBBORN) / (old + _STUBBORN),
        )
        share = _after(self._share, new, kept, np.maximum(altered, 1 - kept)).clip(0, 1)

        luck = self._trust * kept + (1 - self._trust) * (1 - np.maximum(altered, 1 - kept))
        changes = then.in_time - self._today.in_time
        shares = self._figure(self._share, share, changes, altered, kept, luck, self._wilson)
        luck = 1 - (1 - self._trust) * altered
        changes = then.seconds - self._today.seconds
        means = self._figure(self._mean, mean, changes, altered, 1.0, luck, self._normal)
        shares = shares._replace(high=shares.high.clip(None, 1))
        return Figures((cells.rows @ cells.weight).round(6), means, shares)

    def _figure(
        self,
        level: _Level,
        after: Floats,
        changes: Floats,
        altered: Floats,
        room: Floats | float,
        luck: Floats,
        arms: Floats,
    ) -> Figure:
        """The rows' figures, from each cell's `after` the change, and each place's `changes`.

        The model's errors shrink with the `room` that a share has left, and each cell keeps some of
        today's `luck`. `arms` reach from each row's measured figure to the ends of its range.
        """
        cells = self._cells
        has_calls = self._calls > 0
        value = cells.of_rows(after)
        change = value - cells.of_rows(level.measured)
        variance = (CHANGE_ERROR * cells.of_rows(room * (after - level.measured))) ** 2
        variance += cells.of_rows((level.error * room * altered * has_calls) ** 2, 2)
        # Other calls than these would have gained more or less.
        scatter = np.maximum(cells.mean(changes**2) - cells.mean(changes) ** 2, 0)
        variance += cells.of_rows(room**2 * scatter * has_calls / np.maximum(self._calls, 1), 2)
        unmeasured = cells.of_rows((level.error * room * ~has_calls) ** 2, 2)
        arms = arms * cells.of_rows(luck * has_calls)
        below, above = np.sqrt(arms**2 + SURE**2 * (variance + unmeasured))
        return Figure(value, (value - below).clip(0), value + above, change, SURE * variance**0.5)

    @cached_property
    def _wilson(self) -> Floats:
        """From each row's measured share to the ends of Wilson's interval."""
        calls = np.maximum(self.calls, 1)
        share = np.nan_to_num(self._cells.of_rows(self._share.measured)).clip(0, 1)
        middle = (calls * share + SURE**2 / 2) / (calls + SURE**2)
        half = SURE * np.sqrt(calls * share * (1 - share) + SURE**2 / 4) / (calls + SURE**2)
        return np.array([share - middle + half, middle + half - share])

    @cached_property
    def _normal(self) -> Floats:
        """From each row's measured mean to the ends of its interval."""
        cells = self._cells
        seconds = np.where(self._is_call, self._measured.seconds, 0)
        calls = np.maximum(self.calls, 1)
        squares = cells.rows @ cells.total(seconds**2)
        own = np.maximum(squares - (cells.rows @ cells.total(seconds)) ** 2 / calls, 0)
        town = np.var(seconds[self._is_call])
        variance = (own + _OWN_SCATTER * town) / (calls - 1 + _OWN_SCATTER)
        return np.tile(SURE * np.sqrt(variance / calls), (2, 1))


def _after(level: _Level, then: Floats, kept: Floats | float, altered: Floats) -> Floats:
    """Each cell's figure, if the model's goes from today's to `then`.

    So much of the model's miss is `kept`. Today's luck fades as far as the cell is `altered`, but
    never turns a gain into a loss, or a loss into a gain.
    """
    modelled_change = then - level.modelled
    change = (
        modelled_change
        + (level.drawn - level.modelled) * (kept - 1)
        - (level.measured - level.drawn) * altered
    )
    return level.measured + np.where(change * modelled_change > 0, change, 0)
