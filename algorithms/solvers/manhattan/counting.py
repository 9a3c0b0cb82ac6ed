"""The weight of the points in a box, in O(log n) for each box: a wavelet matrix."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Indices, offsets_of
from ...messages import Progress, no_progress


@dataclass(frozen=True)
class BoxCounter:
    """The points in order of x, sorted anew by one bit of their rank in y on each level.

    A level holds the running count and the running weight of the points whose bit is 0. A range
    of positions stays a range from level to level, so a query follows just its two ends down.
    """

    x: Floats
    y: Floats
    levels: list[tuple[int, Indices, Indices]]

    @classmethod
    def of(cls, points: Floats, units: Indices, progress: Progress = no_progress) -> BoxCounter:
        by_x = np.argsort(points[:, 0])
        x = points[by_x, 0]
        y = points[by_x, 1]
        units = units[by_x]
        by_y = np.argsort(y)
        ranks = np.empty(len(y), dtype=np.int32)
        ranks[by_y] = np.arange(len(y))
        levels = []
        for bit in reversed(range(len(y).bit_length())):
            progress(0)
            low = (ranks >> bit) & 1 == 0
            levels.append((bit, offsets_of(low).astype(np.int32), offsets_of(units * low)))
            order = np.concatenate([np.flatnonzero(low), np.flatnonzero(~low)])
            ranks = ranks[order]
            units = units[order]
        return cls(x, y[by_y], levels)

    def count(self, low: Floats, high: Floats) -> Indices:
        """The weight in each closed box between two corners."""
        ends = [np.searchsorted(self.x, low[:, 0]), np.searchsorted(self.x, high[:, 0], "right")]
        under = self._under(np.array(ends), np.searchsorted(self.y, high[:, 1], "right"))
        return under - self._under(np.array(ends), np.searchsorted(self.y, low[:, 1]))

    def _under(self, ends: Indices, rank: Indices) -> Indices:
        """The weight of the points between the two ends whose rank in y is under `rank`."""
        weight = np.zeros(len(rank), dtype=np.int64)
        for bit, zeros, units in self.levels:
            is_set = (rank >> bit) & 1 == 1
            weight += (units[ends[1]] - units[ends[0]]) * is_set
            low = zeros[ends]
            ends = np.where(is_set, zeros[-1] + ends - low, low)
        return weight
