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

Z_90 = 1.645
"""Standard errors on each side of a range that holds nine in ten."""
CHANGE_ERROR = 0.1
"""The standard error of a modelled change, as a part of it: about that of a fitted speed."""
# Calls, with which a cell's own figure counts as much as its modelled level.
_HALF_WEIGHT_CALLS = 20
_FULL_CHANGE = 60.0  # seconds of change in the mean, after which a cell's sampling error has faded
_FIXED_SHARE = 0.02  # of the calls, which no station brings in time or makes late: wrong stamps
_HALF_SCATTER_CALLS = 10  # calls, with which a district's own scatter counts as much as the town's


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
    """Both figures of each row, and its `weight`: its calls, or the weight of its buildings."""

    weight: Floats
    mean: Figure
    share: Figure


@dataclass(frozen=True)
class DistrictCells:
    """Weighted places, grouped into cells, and the cells that make up each row of a forecast.

    `cell` is each place's. `rows` is (rows, cells), with 1 where a district has the cell.
    """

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


def modelled(cells: DistrictCells, today: Outcomes | None, variants: list[Outcomes]) -> Figures:
    """The figures where nothing is measured.

    `variants` are the model as it is, and then at its quickest and slowest. A mean is NaN where no
    engine ever comes.
    """

    def figure(field: int) -> Figure:
        value, *ends = (cells.of_rows(cells.mean(each[field])) for each in variants)
        before = cells.of_rows(cells.mean(today[field])) if today else np.where(field, 0, np.nan)
        value, before, *ends = map(_finite, (value, before, *ends))
        change = value - before
        error = Z_90 * CHANGE_ERROR * np.abs(change)
        return Figure(value, np.minimum(*ends), np.maximum(*ends), change, error)

    return Figures(cells.rows @ cells.weight, figure(0), figure(1))


def _finite(values: Floats) -> Floats:
    """The values with NaN for infinity, and without the rounding error of a chance of 0 or 1."""
    return np.where(np.isinf(values), np.nan, values).round(12)


class _Level(NamedTuple):
    """One figure of each cell today: `measured`, `modelled`, and the first `shrunk` towards the
    second. `error` is the standard error of the model in a cell, as the cells themselves show it.
    """

    measured: Floats
    modelled: Floats
    shrunk: Floats
    error: float


class _Change(NamedTuple):
    """What other stations do to one figure.

    For each cell: its figure `after`, how far it is `altered` from 0 to 1, the part of the model's
    miss that is `kept`, and the part of today's sampling error that is left, as `noise`. For each
    place: the modelled change, in `of_places`.
    """

    after: Floats
    altered: Floats
    kept: Floats | float
    noise: Floats
    of_places: Floats


class Baseline:
    """Today's calls as the log has them and as the model has them.

    A place that is not measured has NaN, and stands in where a district has no calls.
    """

    def __init__(self, cells: DistrictCells, measured: Outcomes, today: Outcomes) -> None:
        self._cells = cells
        self._measured = measured
        self._today = today
        self._is_call = np.isfinite(measured.seconds) & (cells.weights > 0)
        self._calls = cells.total(self._is_call * 1.0)
        self._own_weight = self._calls / (self._calls + _HALF_WEIGHT_CALLS)
        self.calls: Floats = cells.rows @ self._calls
        self._mean = self._level(measured.seconds, today.seconds, np.inf)
        self._share = self._level(measured.in_time, today.in_time, 1)

    def _level(self, measured: Floats, today: Floats, most: float) -> _Level:
        """Each cell's figure. One without calls has the model's, shifted as the whole town's is."""
        calls = self._calls
        model = self._cells.mean(today)
        own = self._cells.total(np.where(self._is_call, measured, 0)) / np.maximum(calls, 1)
        shift = np.average(own - model, weights=calls)
        level = np.clip(model + shift, 0, most)
        own = np.where(calls > 0, own, level)
        # The cells' misses scatter by sampling and by the model's error. DerSimonian and Laird's
        # estimate of the variance between groups tells the two apart.
        within = np.var((measured - today)[self._is_call])
        excess = calls @ (own - model - shift) ** 2 - (np.count_nonzero(calls) - 1) * within
        between = max(float(excess), 0) / max(float(calls.sum() - calls @ calls / calls.sum()), 1)
        shrunk = level + self._own_weight * (own - level)
        return _Level(own, model, shrunk, float(np.sqrt(between + within / calls.sum())))

    def forecast(self, then: Outcomes) -> Figures:
        """Each row's figures, if `then` takes the place of today's modelled outcomes."""
        of_mean = self._change_of_mean(then.seconds)
        of_share = self._change_of_share(then.in_time, of_mean.altered)
        means = self._figure(self._mean, of_mean, self._mean_margins)
        shares = self._figure(self._share, of_share, self._share_margins)
        shares = shares._replace(high=shares.high.clip(None, 1))
        return Figures((self._cells.rows @ self._cells.weight).round(6), means, shares)

    def _change_of_mean(self, seconds: Floats) -> _Change:
        new = self._cells.mean(seconds)
        altered = np.minimum(np.abs(new - self._mean.modelled) / _FULL_CHANGE, 1)
        after = _after(self._mean, new, 1.0, altered).clip(0)
        noise = 1 - (1 - self._own_weight) * altered
        return _Change(after, altered, 1.0, noise, seconds - self._today.seconds)

    def _change_of_share(self, in_time: Floats, altered: Floats) -> _Change:
        """The change, in which the model's miss shrinks with the room that is left up to 0 or 1."""
        old = self._share.modelled
        new = self._cells.mean(in_time)
        room_above = (1 - new + _FIXED_SHARE) / (1 - old + _FIXED_SHARE)
        room_below = (new + _FIXED_SHARE) / (old + _FIXED_SHARE)
        kept = np.where(new > old, room_above, room_below)
        faded = np.maximum(altered, 1 - kept)
        after = _after(self._share, new, kept, faded).clip(0, 1)
        noise = self._own_weight * kept + (1 - self._own_weight) * (1 - faded)
        return _Change(after, altered, kept, noise, in_time - self._today.in_time)

    def _figure(self, level: _Level, change: _Change, margins: Floats) -> Figure:
        """The rows' figures with their ranges.

        `margins` reach from each row's measured figure to the two ends of today's range.
        """
        cells = self._cells
        has_calls = self._calls > 0
        after, altered, kept, noise, of_places = change
        value = cells.of_rows(after)
        variance = (CHANGE_ERROR * cells.of_rows(kept * (after - level.measured))) ** 2
        variance += cells.of_rows((level.error * kept * altered * has_calls) ** 2, 2)
        # Other calls than these would have gained more or less.
        scatter = np.maximum(cells.mean(of_places**2) - cells.mean(of_places) ** 2, 0)
        variance += cells.of_rows(kept**2 * scatter * has_calls / np.maximum(self._calls, 1), 2)
        unmeasured = cells.of_rows((level.error * kept * ~has_calls) ** 2, 2)
        margins = margins * cells.of_rows(noise * has_calls)
        below, above = np.sqrt(margins**2 + Z_90**2 * (variance + unmeasured))
        return Figure(
            value=value,
            low=(value - below).clip(0),
            high=value + above,
            change=value - cells.of_rows(level.measured),
            change_error=Z_90 * np.sqrt(variance),
        )

    @cached_property
    def _share_margins(self) -> Floats:
        """From each row's measured share to the ends of Wilson's interval."""
        calls = np.maximum(self.calls, 1)
        share = np.nan_to_num(self._cells.of_rows(self._share.measured)).clip(0, 1)
        middle = (calls * share + Z_90**2 / 2) / (calls + Z_90**2)
        half = Z_90 * np.sqrt(calls * share * (1 - share) + Z_90**2 / 4) / (calls + Z_90**2)
        return np.array([share - middle + half, middle + half - share])

    @cached_property
    def _mean_margins(self) -> Floats:
        """From each row's measured mean to the ends of its interval."""
        cells = self._cells
        seconds = np.where(self._is_call, self._measured.seconds, 0)
        calls = np.maximum(self.calls, 1)
        squares = cells.rows @ cells.total(seconds**2)
        own = np.maximum(squares - (cells.rows @ cells.total(seconds)) ** 2 / calls, 0)
        town = np.var(seconds[self._is_call])
        variance = (own + _HALF_SCATTER_CALLS * town) / (calls - 1 + _HALF_SCATTER_CALLS)
        return np.tile(Z_90 * np.sqrt(variance / calls), (2, 1))


def _after(level: _Level, then: Floats, kept: Floats | float, altered: Floats) -> Floats:
    """Each cell's figure, if the model's goes from today's to `then`.

    So much of the model's miss is `kept`. Today's sampling error fades as far as the cell is
    `altered`, but never turns a gain into a loss, or a loss into a gain.
    """
    modelled_change = then - level.modelled
    change = (
        modelled_change
        + (level.shrunk - level.modelled) * (kept - 1)
        - (level.measured - level.shrunk) * altered
    )
    return level.measured + np.where(change * modelled_change > 0, change, 0)
