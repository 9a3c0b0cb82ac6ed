"""The solvers on plain arrays, with their input checked."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Floats
from ..messages import CentdianError, listed, tr
from ..solvers.manhattan.staircase import Solution, solve_line, solve_plane
from ..solvers.manhattan.worst import Worst
from ..solvers.weights import Weights, can_add_up


def solve(points: Any, weights: Any = None) -> Solution:
    """Solve for an (n, 2) array of buildings, or an (n,) array of buildings on a line.

    >>> solve([0, 1, 2, 4, 20]).front.tolist()
    [[18.0, 23.0], [16.0, 25.0], [10.0, 43.0]]
    """
    xy = _points(points)
    weighed = _weights(weights, len(xy))
    if xy.ndim == 1:
        return solve_line(xy, weighed, xy)
    xy = np.asfortranarray(xy)  # each axis is read on its own, many times
    return solve_plane(xy, weighed, Worst.of(*xy.T))


def _numbers(values: Any) -> Floats:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise CentdianError(tr("Points and weights must be numbers: {why}", why=error)) from None


def _points(given: Any) -> Floats:
    points = _numbers(given)
    if points.size == 0:
        raise CentdianError(tr("There are no buildings. Give at least one point."))
    if points.ndim == 0 or points.shape[1:] not in [(), (2,)]:
        text = tr("Points must have the shape (n, 2) or (n,), not {shape}.", shape=points.shape)
        raise CentdianError(text)
    if not np.isfinite(points).all():
        rows = listed(np.unique(np.nonzero(~np.isfinite(points))[0]))
        raise CentdianError(tr("Coordinates must be finite. See row {rows}.", rows=rows))
    return points


def _weights(given: Any, count: int) -> Weights:
    if given is None:
        return Weights.of(None, count)
    weights = _numbers(given)
    if weights.shape != (count,):
        raise CentdianError(tr("Give one weight for each of the {n} points.", n=count))
    heaviest = weights.max()
    if not (weights.min() >= 0 and heaviest < np.inf):
        rows = listed(np.flatnonzero(~((weights >= 0) & (weights < np.inf))))
        text = tr("Weights must be finite and not negative. See row {rows}.", rows=rows)
        raise CentdianError(text)
    if not heaviest:
        raise CentdianError(tr("All weights are zero. At least one must be positive."))
    if not can_add_up(heaviest):
        raise CentdianError(tr("The weights are too large or too small to add up. Scale them."))
    return Weights.of(weights, count)
