"""Weights as whole numbers, so that their sums are exact, and quantiles by weight."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, Mask

_BITS = 61  # twice the sum still fits an int64
_EXTREME = 1e200  # a weight beyond it, or under its inverse, could overflow when scaled
_GOLDEN = (5**0.5 - 1) / 2
_BRACKET = 4  # standard errors of a sample's quantile, to each side
_FEW = 16_384  # values; up to here, a sample saves no time


def can_add_up(heaviest: float) -> bool:
    """Whether weights of which this is the largest can be summed without overflow or underflow."""
    return 1 / _EXTREME < heaviest < _EXTREME


@dataclass(frozen=True)
class Weights:
    """The buildings' weights, as `values` and as whole `units` whose sum is `count`.

    `units * unit` are the weights, to one part in 2**61 of their sum. Two sums of units that differ
    by at most `noise` differ only by rounding: 0.1 + 0.2 is 0.3.
    """

    values: Floats
    units: Indices
    unit: float
    count: int
    noise: int

    @classmethod
    def of(cls, values: Floats | None, size: int) -> Weights:
        """These weights, or with None a weight of 1 for each of `size` buildings."""
        if values is None:
            return cls(np.broadcast_to(1.0, size), np.broadcast_to(np.int64(1), size), 1.0, size, 0)
        exponent = _BITS - math.frexp(values.sum())[1]
        units = np.empty(size, dtype=np.int64)
        np.multiply(values, math.ldexp(1, exponent), out=units, casting="unsafe")
        # Each weight is off by one unit from the cut, and by 2**-53 of itself from its decimals.
        noise = 2 * size + 2 ** (_BITS - 50)
        return cls(values, units, math.ldexp(1, -exponent), int(units.sum()), noise)

    @property
    def are_ones(self) -> bool:
        return not self.noise

    @property
    def sum(self) -> float:
        return self.count * self.unit

    def total(self, distances: Floats) -> float:
        """The weighted sum of the distances."""
        # Unlike a BLAS product, this starts no threads that fight QGIS's for the cores.
        return float(np.einsum("i,i", self.values, distances))

    def total_from(self, positions: Floats, site: float) -> float:
        """The total distance along one axis."""
        offsets = positions - site
        return self.total(np.abs(offsets, out=offsets))

    def units_in(self, chosen: Mask) -> int:
        """The sum of the chosen buildings' units."""
        if self.are_ones:
            return int(np.count_nonzero(chosen))
        return int(np.einsum("i,i", self.units, chosen))

    def in_order(self, values: Floats, chosen: Indices | slice) -> tuple[Floats, Indices]:
        """The chosen values in ascending order, and their units."""
        values = values[chosen]
        if self.are_ones:
            return np.sort(values), self.units[: len(values)]
        order = np.argsort(values)
        return values[order], self.units[chosen][order]

    def units_for(self, share: float) -> int:
        """The fewest units that count as this share of the weight."""
        thousandths = round(share * 1000)
        rounded_up = -(-self.count * thousandths // 1000)
        return rounded_up - self.noise

    def quantile(self, values: Floats, share: float) -> float:
        """The least value at or under which lies this share of the weight."""
        if self.are_ones and len(values) <= _FEW:
            rank = self.units_for(share) - 1
            return float(np.partition(values, rank)[rank])
        return float(self._select(values, [self.units_for(share)])[0])

    def median(self, values: Floats) -> Floats:
        """Both ends of the interval on which the weighted distance to the values is least."""
        half = self.count - self.noise, self.count + self.noise
        return self._select(values, [-(-half[0] // 2), half[1] // 2 + 1])

    def _select(self, values: Floats, targets: Sequence[int]) -> Floats:
        """The values at which the running weight reaches the ascending targets."""
        chosen: Indices | slice = slice(None)
        before = 0
        if len(values) > _FEW:
            # A sample brackets the answer, so that only the bracket is sorted.
            # It is checked, and a sample that misleads costs only time.
            # Its steps are uneven, since the rows of a layer may repeat a pattern.
            steps = np.arange(min(len(values) ** (2 / 3), _FEW / 2)) * _GOLDEN
            few, units = self.in_order(values, (steps % 1 * len(values)).astype(np.int64))
            share = max(targets[0] / self.count, 0)
            standard_error = math.sqrt(share * (1 - share) / len(few))
            shares = share + np.array([-_BRACKET, _BRACKET]) * standard_error
            low, high = few[np.searchsorted(np.cumsum(units[:-1]), shares * units.sum())]
            is_below = values < low
            inside = np.flatnonzero((values <= high) & ~is_below)
            below = self.units_in(is_below)
            if below < targets[0] and targets[-1] <= below + int(self.units[inside].sum()):
                chosen = inside
                before = below
        ordered, units = self.in_order(values, chosen)
        return ordered[np.searchsorted(np.cumsum(units), np.array(targets, np.int64) - before)]
