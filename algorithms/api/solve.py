"""One station on plain arrays."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Floats
from ..messages import CentdianError, listed, tr
from ..solvers.manhattan.staircase import Solution, solve_line, solve_plane
from ..solvers.manhattan.worst import Worst
from ..solvers.space.solution import MOST_AXES, SpaceSolution, solve_space
from .checked import as_numbers, as_weights

_LARGEST_COORDINATE = 1e50  # beyond it, a heavy total times a worst can overflow


def solve(points: Any, weights: Any = None) -> Solution | SpaceSolution:
    """Solve for an (n, d) array of buildings with d from 2 to 6, or an (n,) array on a line.

    >>> solve([0, 1, 2, 4, 20]).front.tolist()
    [[18.0, 23.0], [16.0, 25.0], [10.0, 43.0]]
    """
    xy = _points(points)
    checked_weights = as_weights(weights, len(xy))
    if xy.ndim == 1:
        return solve_line(xy, checked_weights, xy)
    xy = np.asfortranarray(xy)  # each axis is read on its own, many times
    if xy.shape[1] > 2:
        if np.abs(xy).max() > _LARGEST_COORDINATE:
            raise CentdianError(tr("The coordinates are too large to add up. Scale them."))
        return solve_space(xy, checked_weights)
    return solve_plane(xy, checked_weights, Worst.of(*xy.T))


def _points(given: Any) -> Floats:
    """The points as an array, if they have a shape that can be solved and are finite."""
    points = as_numbers(given)
    if points.size == 0:
        raise CentdianError(tr("There are no buildings. Give at least one point."))
    if points.ndim != 1 and not (points.ndim == 2 and 2 <= points.shape[1] <= MOST_AXES):
        text = tr(
            "Points must have the shape (n,), or (n, d) with one row for each point and 2 to "
            "{most} dimensions, not {shape}."
        )
        raise CentdianError(text.format(most=MOST_AXES, shape=points.shape))
    if not np.isfinite(points).all():
        rows = listed(np.unique(np.nonzero(~np.isfinite(points))[0]))
        raise CentdianError(tr("Coordinates must be finite. See row {rows}.", rows=rows))
    return points
