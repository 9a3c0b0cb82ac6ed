"""The Manhattan trade-off on restricted land: which polygons and segments need searching."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ...arrays import Floats, Indices, Mask, cross, expand, resolution, run_starts
from ...geometry import geos
from ...geometry.convex import rectangle
from ...geometry.geos import Geometry
from ...geometry.shapes import Shapes
from ...messages import Progress
from ..front import TIE, least_mean_within
from .mean import ManhattanMean
from .pieces import hulls
from .restricted import RestrictedFront, restrict, split
from .staircase import Solution

_FIRST_ROUND = 250  # polygons tried at first; each further round takes four times as many
_NEAR = 0.001  # metres by which a box is widened, so that what touches it counts
_PATH_SITES = 1000  # sites of the free front that serve as rivals to a polygon


class LandPolygons(Protocol):
    """Polygons that add to the land or take from it, each known at first only by its box."""

    boxes: Floats

    def area(self, chosen: Mask) -> Geometry:
        """The land as it would be with only the chosen polygons."""


@dataclass(frozen=True)
class OnLand:
    """The trade-off on `land`, beside the `free` one on all land.

    `boundary` are the segments of its `rings`. They come first among those that `found` searched.
    """

    free: Solution
    land: Geometry
    rings: Shapes
    boundary: Floats
    found: RestrictedFront

    @property
    def tie(self) -> float:
        return 4 * self.found.tie


def solve_on(
    plot: LandPolygons, free: Solution, mean: ManhattanMean, progress: Progress
) -> OnLand | None:
    """The trade-off on the plot, or None if that holds the whole free Pareto set."""
    land = _deciding_land(plot, free, mean, progress)
    if land.covers(geos.hull(hulls(free, free.thinned(2))[0])):
        return None
    rings = geos.shapes_of([land])
    boundary = rings.segments()[0]

    # The path through the free front's rows, cut wherever it crosses the line of a nearby edge.
    path = np.stack([free.sites[row] for row in free.row_pairs], axis=1)
    piece, edge = meetings(np.sort(path, axis=1), boundary)
    start, end = cross(np.diff(boundary[edge], axis=1), path[piece] - boundary[edge, :1]).T
    crosses = start * end < 0
    pieces, parent = split(path, piece[crosses], start[crosses] / (start - end)[crosses])
    middles = pieces.mean(axis=1)
    is_near = np.isin(parent, piece)
    is_on = is_inside(land, middles, is_near)
    is_on[is_near] = geos.contains(land, middles[is_near])
    found = restrict(free, mean, np.concatenate([boundary, pieces[is_on]]), progress)
    return OnLand(free, land, rings, boundary, found)


def _deciding_land(
    plot: LandPolygons, free: Solution, mean: ManhattanMean, progress: Progress
) -> Geometry:
    """The land made of only those polygons that can bear on the answer.

    Suppose some sites of this land beat every site in the boxes of the polygons left out. The
    best of them then lie in none of those boxes, so they are on the true land, and neither land
    has a Pareto site where the two differ.
    """
    low, high = plot.boxes.swapaxes(0, 1)
    least_worst = free.worst_at.floor_in(low, high)
    least_mean = mean.least_in(low, high)
    behind = least_mean - np.interp(-least_worst, -free.worst, free.mean)
    waiting = order = np.argsort(behind + np.maximum(least_worst - free.worst[0], 0))
    chosen = np.zeros(len(low), dtype=bool)
    count = _FIRST_ROUND
    on_the_path = free.sites[free.thinned(_PATH_SITES)]
    while True:
        progress(0)
        chosen[waiting[:count]] = True
        land = plot.area(chosen)
        sites = np.concatenate(
            [geos.shapes_of([land]).xy, on_the_path[geos.contains(land, on_the_path)]]
        )
        ceiling = least_mean_within(least_worst, free.worst_at(sites), mean(sites))
        # All are judged anew, since a site that beat a box may since have been excluded.
        waiting = order[(~chosen & (least_mean <= ceiling + 10 * TIE))[order]]
        if not len(waiting):
            return land
        count *= 4


def meetings(boxes: Floats, segments: Floats) -> tuple[Indices, Indices]:
    """The pairs of a box and a segment that meet. The boxes (n, 2, 2) follow a staircase."""
    boxes = boxes + np.array([[-1], [1]]) * (_NEAR + resolution(boxes))
    first = np.zeros(len(segments), dtype=int)
    stop = np.full(len(segments), len(boxes))
    for axis in (0, 1):
        sign = 1 if boxes[-1, :, axis].sum() >= boxes[0, :, axis].sum() else -1
        low, high = np.sort(sign * boxes[..., axis]).T
        start, end = np.sort(sign * segments[..., axis]).T
        first = np.maximum(first, np.searchsorted(high, start))
        stop = np.minimum(stop, np.searchsorted(low, end, side="right"))
    segment, rank = expand(np.maximum(stop - first, 0))
    box = first[segment] + rank
    ends = segments[segment]
    sides = cross(np.diff(ends, axis=1), rectangle(boxes[box, 0], boxes[box, 1]) - ends[:, :1])
    meet = (sides.min(axis=1) <= 0) & (sides.max(axis=1) >= 0)
    return box[meet], segment[meet]


def is_inside(land: Geometry, middles: Floats, is_cut: Mask) -> Mask:
    """Which pieces of a chain lie wholly on the land: one of each uncut run tells for them all."""
    starts = run_starts(is_cut)
    run_lengths = np.diff(starts, append=len(is_cut))
    return geos.contains(land, middles[starts]).repeat(run_lengths) & ~is_cut
