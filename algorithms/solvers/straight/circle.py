"""The worst straight-line distance: the hull, its smallest circle and farthest-point diagram."""

from __future__ import annotations

from itertools import combinations

import numpy as np
from scipy.spatial import ConvexHull

from ...arrays import Floats, Indices, cross, norm
from ...geometry.convex import clip, rectangle

_THIN = 1e-10  # the share of the extent under which a width is only rounding


def line_through(points: Floats) -> tuple[Floats, Floats] | None:
    """A point and unit direction of the line that holds all the points, if one does."""
    offsets = points - points[0]
    lengths = norm(offsets)
    if not lengths.any():
        return points[0], np.array([1.0, 0.0])
    direction = offsets[lengths.argmax()] / lengths.max()
    if np.abs(cross(direction, offsets)).max() > _THIN * lengths.max():
        return None
    return points[0], direction


def hull_of(points: Floats) -> Indices:
    """The indices of the convex hull's vertices: no other building is ever the farthest."""
    line = line_through(points)
    if line is None:
        return ConvexHull(points).vertices
    along = (points - line[0]) @ line[1]
    return np.unique([along.argmin(), along.argmax()])


def enclosing_centre(hull: Floats) -> Floats:
    """The centre of the smallest circle around the points.

    Elzinga and Hearn's method: add the farthest point to the two or three that fix the circle.
    The radius grows each time, so it ends.
    """
    support = hull[:1]
    centre = hull[0]
    radius = 0.0
    while True:
        distances = norm(hull - centre)
        if distances.max() <= radius * (1 + 1e-13):
            return centre
        new = hull[distances.argmax()]
        groups = [np.array([new, *old]) for size in (1, 2) for old in combinations(support, size)]
        centres = np.array([_circumcentre(group) for group in groups])
        radii = norm(centres[:, None] - np.vstack([support, new])).max(axis=1)
        best = int(np.argmax(radii <= radii.min() * (1 + 1e-14)))
        if radii[best] <= radius:  # only rounding is left
            return centres[best]
        support = groups[best]
        centre = centres[best]
        radius = radii[best]


def _circumcentre(group: Floats) -> Floats:
    """The centre of the circle through three points, or the middle of two."""
    a = group[1] - group[0]
    b = group[-1] - group[0]
    if cross(a, b) == 0:
        return group[0] + a / 2
    x, y = (b * (a @ a) - a * (b @ b)) / (2 * cross(a, b))
    return group[0] + [y, -x]


def farthest_regions(hull: Floats, box: Floats) -> list[tuple[int, Floats]]:
    """Each hull vertex that is the farthest from some area of `box`, with that area."""
    regions = []
    for index, vertex in enumerate(hull):
        others = np.delete(hull, index, axis=0) - vertex
        ring = clip(rectangle(*box) - vertex, -others / norm(others)[:, None], -norm(others) / 2)
        if len(ring) > 2 and cross(ring, np.roll(ring, -1, axis=0)).sum() > _THIN * np.ptp(box):
            regions.append((index, ring + vertex))
    return regions
