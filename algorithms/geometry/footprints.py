"""One point for each footprint: the centroid of its area, also when its outline is invalid."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Indices, Mask, bounds, expand, run_ranks, run_starts
from ..messages import Progress, no_progress
from . import geos
from .shapes import Shapes

_RINGS_AT_ONCE = 8192  # rings at a time, so that the temporaries stay in the processor's cache
_FEW_EDGES = 80  # up to here, trying all pairs of edges is quicker than asking GEOS


def centroids(rings: Shapes, progress: Progress = no_progress) -> tuple[Floats, Indices]:
    """The centroid of each feature, and the feature it is for."""
    starts = run_starts(rings.owner)
    stops = np.append(starts[1:], len(rings))
    points, is_simple = ring_centroids(rings, progress)
    points = points[starts]
    for feature in np.flatnonzero(~is_simple[starts] | (stops - starts > 1)):
        progress(1)
        points[feature] = _repaired_centroid(rings, starts[feature], stops[feature])
    return points, rings.owner[starts]


def ring_centroids(rings: Shapes, progress: Progress = no_progress) -> tuple[Floats, Mask]:
    """The shoelace centroid of each ring, and whether the ring is known not to cross itself."""
    points = np.empty((len(rings), 2))
    simple = np.empty(len(rings), dtype=bool)
    for first in range(0, len(rings), _RINGS_AT_ONCE):
        progress(first / len(rings))
        block = slice(first, first + _RINGS_AT_ONCE)
        offsets = rings.offsets[first : first + _RINGS_AT_ONCE + 1]
        xy = rings.xy[offsets[0] : offsets[-1]]
        points[block], simple[block] = _survey_block(xy, offsets - offsets[0])
    return points, simple


def _survey_block(xy: Floats, offsets: Indices) -> tuple[Floats, Mask]:
    """The centroids of one block of rings, and which of the rings are known to be simple."""
    first = offsets[:-1]
    counts = np.diff(offsets)
    x, y = (column - np.repeat(column[first], counts) for column in xy.T)
    # Every ring starts at 0, 0 now, so the step on to the next ring's start closes this one.
    next_x = np.append(x[1:], 0)
    next_y = np.append(y[1:], 0)
    twice_area = x * next_y - next_x * y
    area = np.add.reduceat(twice_area, first)
    moments = [np.add.reduceat(v * twice_area, first) for v in (x + next_x, y + next_y)]
    centre = np.array(moments) / np.where(area, 3 * area, 1)

    # A ring that goes once round its centroid and never turns back is simple. Most do.
    cx, cy = np.repeat(centre, counts, axis=1)
    swept = ((x - cx) * (next_y - y) - (y - cy) * (next_x - x)) * np.repeat(np.sign(area), counts)
    rounds = np.add.reduceat((y <= cy) & (next_y > cy), first, dtype=int)
    simple = (rounds == 1) & (np.minimum.reduceat(swept, first) >= 0)
    others = ~simple & (counts <= _FEW_EDGES)
    edges = np.flatnonzero(np.repeat(others, counts) & ((x != next_x) | (y != next_y)))
    ring = np.repeat(np.arange(len(first)), counts)[edges]
    simple |= others
    simple[ring[_meets_another(x[edges], y[edges], next_x[edges], next_y[edges], ring)]] = False
    return xy[first] + centre.T, simple & (area != 0)


def _meets_another(x: Floats, y: Floats, next_x: Floats, next_y: Floats, ring: Indices) -> Indices:
    """The edges that cross or touch a later edge of their ring, other than a neighbour."""
    rank, size = run_ranks(ring)
    one, skip = expand(np.maximum(size - rank - 2 - (rank == 0), 0))
    two = one + 2 + skip
    dx = next_x - x
    dy = next_y - y

    def sides(line: Indices, edge: Indices) -> tuple[Floats, Floats]:
        """Which side of one edge's line each end of another edge is on."""
        along_x = dx[line]
        along_y = dy[line]
        start = along_x * (y[edge] - y[line]) - along_y * (x[edge] - x[line])
        return start, start + along_x * dy[edge] - along_y * dx[edge]

    start, end = sides(one, two)
    # Edges on one line need no test: where they overlap, a neighbour of one touches the other.
    straddles = np.flatnonzero((start * end <= 0) & (start != end))
    start, end = sides(two[straddles], one[straddles])
    return one[straddles[start * end <= 0]]


def _repaired_centroid(rings: Shapes, first: int, stop: int) -> Floats:
    """The centroid by GEOS of the rings from `first` to `stop`, or their middle without an area."""
    offsets = rings.offsets[first : stop + 1]
    paths = slice(first, stop)
    xy = rings.xy[offsets[0] : offsets[-1]]
    own = Shapes(xy, offsets - offsets[0], rings.owner[paths], rings.kind[paths])
    area = geos.area_of(geos.polygons_of(own))
    return bounds(xy).mean(axis=0) if area.is_empty else area.centroid.coords[0]
