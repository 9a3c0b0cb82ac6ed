"""Polygons round labelled points: each point lies in the polygon of its label, and none overlap.

The points are triangulated. A border crosses every edge whose ends differ, and runs through the
triangles from crossing to crossing, by way of the middle where all three corners differ.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.spatial import Delaunay

from ..arrays import Floats, Indices, between, cross, groups_of, offsets_of
from .shapes import HOLE, SHELL, Shapes

OUTSIDE = -1
"""The label of the points that get no polygon."""
_CLEAR = 0.05  # the least share of an edge between a border and a point


def triangulate(points: Floats) -> Indices:
    """Anticlockwise triangles, as (m, 3)."""
    return Delaunay(points - points.mean(axis=0)).simplices.astype(np.int64)


def partition(
    points: Floats, triangles: Indices, labels: Indices, share: Callable[[Indices, Indices], Floats]
) -> Shapes:
    """The rings of each label but OUTSIDE, which all points on the hull must have.

    `share` says how far along each edge the border is, from the end with the lower label.
    """
    count = len(points)
    own = labels[triangles]
    following = np.roll(triangles, -1, axis=1)
    is_crossed = own != labels[following]
    part = groups_of(triangles[~is_crossed], following[~is_crossed], count)
    is_lower = own < labels[following]
    keys = np.where(is_lower, triangles * count + following, following * count + triangles)
    edges = np.unique(keys[is_crossed])
    low, high = np.divmod(edges, count)
    crossings = between(points[low], points[high], np.clip(share(low, high), _CLEAR, 1 - _CLEAR))

    # With its label on the left, a border enters a triangle by the edge that leaves that label's
    # corners, and goes out by the edge that comes back to them.
    triangle, side = np.nonzero(is_crossed & (own != OUTSIDE))
    back = np.where(is_crossed[triangle, side - 1], side - 1, side - 2)
    start, end = (np.searchsorted(edges, keys[triangle, each]) for each in (side, back))
    corner = triangles[triangle, side]
    is_fork = is_crossed[triangle].all(axis=1)
    middles = crossings[np.searchsorted(edges, keys[triangle[is_fork]])].mean(axis=1)
    leaving = np.zeros((len(edges), 2), dtype=np.int64)
    leaving[start, is_lower[triangle, side].astype(int)] = np.arange(len(start))
    order, sizes = _cycles(leaving[end, (labels[low[end]] == labels[corner]).astype(int)])

    steps = np.stack([crossings[start]] * 2, axis=1)
    steps[is_fork, 1] = middles
    is_used = np.column_stack([np.ones(len(order), dtype=bool), is_fork[order]])
    firsts = offsets_of(sizes)
    rings = Shapes.each(steps[order][is_used], offsets_of(is_used.sum(axis=1))[firsts], SHELL)
    local = rings.xy - rings.xy[rings.offsets[:-1]].repeat(rings.counts, axis=0)
    is_hole = np.add.reduceat(cross(local, np.roll(local, -1, axis=0)), rings.offsets[:-1]) < 0
    inside = corner[order[firsts[:-1]]]
    rings = Shapes(rings.xy, rings.offsets, labels[inside], np.where(is_hole, HOLE, SHELL))
    return rings.take(np.lexsort((is_hole, part[inside], labels[inside])))


def _cycles(successors: Indices) -> tuple[Indices, list[int]]:
    """A permutation's members, cycle after cycle, and the size of each cycle."""
    following = successors.tolist()
    order = list[int]()
    sizes = []
    for member in range(len(following)):
        before = len(order)
        while following[member] >= 0:
            order.append(member)
            successor = following[member]
            following[member] = -1
            member = successor
        if len(order) > before:
            sizes.append(len(order) - before)
    return np.array(order, dtype=np.int64), sizes
