"""Rid a map of slivers and specks, by giving their points the label of what is around them.

By road they are real: a freeway or one side of a divided street is reached first from afar.
But nobody would draw a district so. Figures never come from the map.
"""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from ...arrays import Floats, Indices, Mask, cross, groups_of, least_per_run, sums
from ...geometry.partition import OUTSIDE


def enclosed(is_outside: Mask, is_deep: Mask) -> Mask:
    """The cells of a grid that are inside the map, or in a small hole of it.

    A hole is small if none of its cells `is_deep`. The cells beside a larger one do not count.
    """
    hole = ndimage.label(is_outside, np.ones((3, 3)))[0]
    return ~ndimage.maximum_filter(np.isin(hole, hole[is_deep]), 3)


def widened(labels: Indices, cell: Indices, grid: Indices, width: int) -> Indices:
    """The labels of points in their `cell`s, less the strips that are under `width` cells wide.

    That is a morphological opening, after which the nearest label that is left takes the rest. The
    outside wears nothing away, so a lone road keeps its area. So does a label that is all strips.
    """
    most = ndimage.maximum_filter(grid, width)
    least = ndimage.minimum_filter(np.where(grid == OUTSIDE, grid.max(), grid), width)
    cores = np.where(least == most, most, OUTSIDE)
    # An even window is off centre, and must grow back the other way.
    wide = ndimage.maximum_filter(cores, width, origin=width % 2 - 1) == grid
    wide &= grid != OUTSIDE
    if not wide.any():
        return labels
    nearest = grid[tuple(ndimage.distance_transform_edt(~wide, None, False, True))]
    around = np.pad(np.where(wide, grid, OUTSIDE), 1, "edge")
    x, y = cell.T
    stays = (labels == OUTSIDE) | ~np.isin(labels, grid[wide])
    for dx, dy in np.ndindex(3, 3):
        stays |= around[x + dx, y + dy] == labels
    return np.where(stays, labels, nearest[x, y])


def absorbed(
    points: Floats, triangles: Indices, labels: Indices, least: float, is_held: Mask
) -> Indices:
    """The labels after each patch under the `least` area has joined its largest neighbour.

    A patch stays if one of its points `is_held`, or if it is its label's largest.
    """
    one = triangles.ravel()
    other = np.roll(triangles, -1, axis=1).ravel()
    a, b, c = points[triangles.T]
    own_area = sums(one, np.abs(cross(b - a, c - a)).repeat(3) / 6, len(points))
    while True:
        is_same = labels[one] == labels[other]
        patch = groups_of(one[is_same], other[is_same], len(points))
        area = sums(patch, own_area)[patch]
        largest = np.zeros(labels.max() + 2)
        np.maximum.at(largest, labels, area)
        is_speck = (area < np.minimum(least, largest[labels])) & (labels != OUTSIDE)
        is_speck &= ~np.isin(patch, patch[is_held])
        # Only a patch that stays may take another, so that no two change places.
        edges = np.flatnonzero(is_speck[one] & ~is_speck[other] & (labels[other] != OUTSIDE))
        if not len(edges):
            return labels
        edges = edges[np.argsort(patch[one[edges]], kind="stable")]
        edges = edges[least_per_run(patch[one[edges]], -area[other[edges]])]
        taker = np.full(len(points), OUTSIDE)
        taker[patch[one[edges]]] = labels[other[edges]]
        labels = np.where(taker[patch] == OUTSIDE, labels, taker[patch])
