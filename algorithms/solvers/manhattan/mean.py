"""The mean Manhattan distance at any site, in O(log n) after one sort of each axis."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Indices, offsets_of, run_starts
from ..weights import Weights


@dataclass(frozen=True)
class Axis:
    """The mean distance along one axis: convex, and linear between the distinct `knots`.

    `slopes[i]` holds just before `knots[i]`, and the last one after the last knot.
    """

    knots: Floats
    values: Floats
    slopes: Floats
    median: float

    @classmethod
    def of(cls, positions: Floats, weights: Weights) -> Axis:
        ordered, units = weights.in_order(positions, slice(None))
        starts = run_starts(ordered)
        knots = ordered[starts]
        behind = offsets_of(np.add.reduceat(units, starts))
        lead = 2 * behind - weights.count
        slopes = np.where(np.abs(lead) <= weights.noise, 0, lead) / weights.count
        values = np.concatenate([[0], np.cumsum(slopes[1:-1] * np.diff(knots))])
        least = int(values.argmin())
        at_least = weights.total_from(positions, knots[least]) / weights.sum
        return cls(knots, values - values[least] + at_least, slopes, knots[least])

    def __call__(self, positions: Floats) -> Floats:
        after = np.searchsorted(self.knots, positions)
        knot = np.minimum(after, len(self.knots) - 1)
        return self.values[knot] + self.slopes[after] * (positions - self.knots[knot])


@dataclass(frozen=True)
class ManhattanMean:
    """The mean as a function of the site: `mean(u) = x(u.x) + y(u.y)`."""

    x: Axis
    y: Axis

    @classmethod
    def of(cls, points: Floats, weights: Weights) -> ManhattanMean:
        return cls(Axis.of(points[:, 0], weights), Axis.of(points[:, 1], weights))

    def __call__(self, sites: Floats) -> Floats:
        return self.x(sites[..., 0]) + self.y(sites[..., 1])

    def gradient(self, sites: Floats) -> Floats:
        """The slope along each axis at each site; at a knot, that just before it."""
        pairs = zip((self.x, self.y), sites.T)
        return np.column_stack([axis.slopes[np.searchsorted(axis.knots, v)] for axis, v in pairs])

    def least_in(self, a: Floats, b: Floats) -> Floats:
        """The least mean in each box with the opposite corners `a` and `b`."""
        return self(np.clip([self.x.median, self.y.median], np.minimum(a, b), np.maximum(a, b)))

    def knots_between(self, a: Floats, b: Floats) -> list[tuple[Indices, Indices]]:
        """For each axis, the first knot strictly inside each box, and how many there are."""
        found = []
        for axis, low, high in zip((self.x, self.y), np.minimum(a, b).T, np.maximum(a, b).T):
            first = np.searchsorted(axis.knots, low, side="right")
            found.append((first, np.maximum(np.searchsorted(axis.knots, high) - first, 0)))
        return found
