"""The trade-off for a site on one line: the problem in one dimension, with a leg to each building.

The distance to a building is `|t - chainage| + leg`. The legs add a constant to the total, and
`|t - c| + leg` is the larger of the distances to `c - leg` and `c + leg`. The center is the middle
of those positions' extremes, which always lies between two buildings and so on the line.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Indices, between, expand, norm, offsets_of
from ...geometry.nearest import join
from ...messages import Progress, no_progress
from ..manhattan.staircase import Solution, solve_line
from ..weights import Weights


@dataclass(frozen=True)
class Corridor:
    """A line's vertices, none repeated, and the distance to each along the line."""

    vertices: Floats
    chainages: Floats

    @classmethod
    def of(cls, vertices: Floats) -> Corridor:
        return cls(vertices, np.concatenate([[0], np.cumsum(norm(np.diff(vertices, axis=0)))]))

    def locate(self, points: Floats, progress: Progress = no_progress) -> tuple[Floats, Floats]:
        """Each point's chainage and leg."""
        joins = join(points, self.vertices[:-1], self.vertices[1:], progress)
        start = self.chainages[joins.segment, None]
        end = self.chainages[joins.segment + 1, None]
        return between(start, end, joins.share)[:, 0], joins.leg

    def at(self, chainages: Floats | float) -> Floats:
        """The points at these distances along the line."""
        return np.stack([np.interp(chainages, self.chainages, v) for v in self.vertices.T], axis=-1)

    def stretches(self, start: Floats, end: Floats, shortest: float) -> tuple[Floats, Indices]:
        """The vertices and offsets of the line between pairs of chainages, `shortest` or longer."""
        low = np.minimum(start, end)
        high = np.maximum(start, end)
        grow = np.maximum(shortest - (high - low), 0) / 2
        low = low - grow
        high = high + grow
        first = np.searchsorted(self.chainages, low, side="right")
        counts = np.searchsorted(self.chainages, high) - first + 2
        stretch, rank = expand(counts)
        vertex = np.clip(first[stretch] + rank - 1, 0, len(self.chainages) - 1)
        chainages = np.clip(self.chainages[vertex], low[stretch], high[stretch])
        return self.at(chainages), offsets_of(counts)


def solve_corridor(chainages: Floats, legs: Floats, weights: Weights) -> Solution:
    """The trade-off, with chainages for sites."""
    solution = solve_line(chainages, weights, np.concatenate([chainages - legs, chainages + legs]))
    return replace(solution, total=solution.total + weights.total(legs))
