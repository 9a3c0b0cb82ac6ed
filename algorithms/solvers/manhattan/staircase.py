"""The exact trade-off between total and worst distance in the Manhattan metric.

`total = f(x) + g(y)` with f and g convex, and `worst` is the largest of four linear parts.
The Pareto set starts at the site of M_opt with the least worst, and stays in the region of the
part that rules there. In that region a metre along either axis saves a metre of worst, so the
cheapest way to save is to take the stretches of both axes in the order of their slopes.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Floats, Indices, bounds, manhattan, offsets_of, resolution
from ...geometry.convex import corners, rectangle
from ..front import Front
from ..weights import Weights
from .worst import SIGNS, Worst

_MANY_BUILDINGS = 100_000  # from here on, a thread for each axis saves time


@dataclass(frozen=True)
class Solution(Front):
    """The whole trade-off. Rows run from the median end to the center end.

    `m_opt`, `c_opt` and each of `pieces` hold the vertices of a convex set, anticlockwise:
    one for a point, two for a segment. In one dimension, sites and vertices are numbers.
    """

    m_opt: Floats
    c_opt: Floats
    last_piece: Floats
    worst_at: Worst
    box: Floats

    @property
    def front(self) -> Floats:
        """The breakpoints as rows of (worst, total)."""
        return np.column_stack([self.worst, self.total])

    @property
    def pieces(self) -> list[Floats]:
        """The Pareto set: all the sites of each straight piece of the front."""
        starts = self.sites[:-2]
        ends = self.sites[1:-1]
        if self.sites.ndim == 1:
            return [*np.sort(np.column_stack([starts, ends])), self.last_piece]
        tolerance = resolution(self.box)
        return [*(corners(ring, tolerance) for ring in rectangle(starts, ends)), self.last_piece]

    @property
    def fvd(self) -> list[tuple[int, Floats]]:
        """The index of each farthest building, and its region within the extent plus a tenth."""
        regions = self.worst_at.regions(with_margin(self.box))
        if self.sites.ndim == 1:
            return [(index, bounds(ring)[:, 0]) for index, ring in regions]
        return regions


def with_margin(box: Floats) -> Floats:
    """The box in which a farthest-point diagram is drawn."""
    margin = max(np.ptp(box, axis=0).max() / 10, 1)
    return box + [[-margin], [margin]]


def solve_line(x: Floats, weights: Weights, reach: Floats) -> Solution:
    """The trade-off on a line, where the worst distance is that to the positions `reach`."""
    points = np.array([x, np.zeros(len(x))]).T
    plane = solve_plane(points, weights, Worst.of(reach, np.zeros(len(reach))))
    on_line = ("sites", "m_opt", "c_opt", "last_piece")
    return replace(plane, **{name: getattr(plane, name)[:, 0] for name in on_line})


def solve_plane(points: Floats, weights: Weights, worst: Worst) -> Solution:
    """The trade-off in the plane. `worst` may be that of other buildings than those weighed."""
    box = bounds(points)
    tolerance = max(resolution(box), resolution(worst.extremes))
    medians = np.column_stack(_each_axis(weights.median, points.T))
    part, back, start = _start(medians, worst, tolerance)
    heading = -SIGNS[part]
    to_save = worst.parts(start)[part] - worst.least
    total = sum(_each_axis(weights.total_from, points.T, start))

    saved: Floats
    if to_save <= 4 * tolerance:  # the optima overlap, and their common part is the whole answer
        last_piece = _cut_cell(back, start, worst.parts(back)[part] - worst.least)[2:4]
        sites = last_piece.mean(axis=0)[None]
        saved = np.zeros(1)
        paid = np.zeros(1)
    else:
        # An axis is used up at the edge of the region, and the path then follows that edge.
        stop = np.clip(worst.apexes[part], *np.sort([start, start + 2 * heading * to_save], axis=0))
        axes = _each_axis(partial(_axis_slopes, weights, tolerance), points.T, start, stop)
        sites, slopes = _merge(axes, weights.noise)
        saved = manhattan(start, sites)
        last = max(1, int(np.searchsorted(saved[:-1], to_save - tolerance)))
        sites = sites[: last + 1]
        saved = saved[: last + 1]
        slopes = slopes[:last]
        saved[-1] = to_save
        cell = _cut_cell(sites[-2], sites[-1], to_save - saved[-2])
        last_piece = cell
        sites[-1] = cell[2:4].mean(axis=0)
        paid = np.zeros(len(saved))
        np.cumsum(np.diff(saved) * slopes, out=paid[1:])

    return Solution(
        sites=sites,
        worst=(saved[-1] - saved) + worst.least,
        total=paid * weights.unit + total,
        jump=np.zeros(len(sites), dtype=bool),
        weight=weights.sum,
        m_opt=corners(rectangle(*medians), tolerance),
        c_opt=worst.c_opt,
        last_piece=corners(last_piece, tolerance),
        worst_at=worst,
        box=box,
    )


def _each_axis(job: Callable[..., Any], axes: Floats, *more: Floats) -> list[Any]:
    """The job's result for each axis, from two threads if there are many buildings.

    The axes are independent, and numpy lets go of the interpreter.
    """
    if axes.shape[1] < _MANY_BUILDINGS:
        return list(map(job, axes, *more))
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(job, axes, *more))


def _start(medians: Floats, worst: Worst, tolerance: float) -> tuple[int, Floats, Floats]:
    """The part that rules at the best site of M_opt, and M_opt's box within that part's region.

    The box is given by the corner with the most worst, then by the one with the least.
    """
    back = np.where(SIGNS > 0, medians[1], medians[0])
    start = np.clip(worst.apexes, medians[0], medians[1])
    off_quadrant = (SIGNS * (worst.apexes - back)).max(axis=1)
    outside = np.maximum(off_quadrant, worst.least - worst.parts(back).diagonal())
    meets = outside <= max(outside.min(), tolerance)
    part = int(np.argmin(np.where(meets, worst.parts(start).diagonal(), np.inf)))
    return part, back[part], start[part]


def _axis_slopes(
    weights: Weights, tolerance: float, values: Floats, start: float, stop: float
) -> tuple[Floats, Indices]:
    """The knots of one axis from `start` to `stop`, and the slope of the total between them."""
    heading = 1 if stop > start else -1
    behind = values <= start if heading > 0 else values >= start
    passed = np.flatnonzero((values < stop if heading > 0 else values > stop) & ~behind)
    knots, units = weights.in_order(values, passed)
    knots = np.concatenate([[start], knots[::heading], [stop]])
    # The slope is the weight behind less the weight ahead.
    slopes = np.concatenate([[weights.units_in(behind)], units[::heading]])
    slopes *= 2
    slopes[0] -= weights.count
    np.cumsum(slopes, out=slopes)
    # Repeated coordinates make stretches of no length, and rounding makes some of next to none.
    has_length = np.abs(np.diff(knots)) > tolerance
    has_length[-1] |= not has_length.any() and abs(stop - start) > tolerance
    return knots[np.r_[True, has_length]], slopes[has_length]


def _merge(axes: list[tuple[Floats, Indices]], noise: int) -> tuple[Floats, Indices]:
    """The corners of the staircase that takes the gentler slope first, and each step's slope.

    Where both axes have the same slope, the step is the diagonal of a whole Pareto cell.
    """
    (knots_x, slopes_x), (knots_y, slopes_y) = axes
    slopes = np.concatenate([slopes_x, slopes_y])
    order = np.argsort(slopes, kind="stable")  # linear on two sorted runs
    slopes = slopes[order]
    taken = np.flatnonzero(np.r_[True, np.diff(slopes) > noise, True])
    taken_x = offsets_of(order < len(slopes_x))[taken]
    sites = np.empty((2, len(taken)))
    knots_x.take(taken_x, out=sites[0], mode="clip")  # this mode needs no buffer
    knots_y.take(np.subtract(taken, taken_x, out=taken_x), out=sites[1], mode="clip")
    return sites.T, slopes[taken[:-1]]


def _cut_cell(a: Floats, b: Floats, depth: float) -> Floats:
    """The part of the box from `a` to `b` within `depth` of `a`. Vertices 2 and 3 end the cut."""
    size = np.abs(b - a)
    depth = max(depth, 0)
    dx, dy = np.minimum(size, depth)
    offsets = np.array([[0, 0], [dx, 0], [dx, depth - dx], [depth - dy, dy], [0, dy]])
    return np.where(offsets >= size, b, a + np.sign(b - a) * offsets)
