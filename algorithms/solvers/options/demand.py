"""How much each place counts when options are chosen, and fewer places that stand for many."""

from __future__ import annotations

import numpy as np
from scipy.ndimage import gaussian_filter

from ...arrays import Floats, Indices, bounds, least_per_run, norm, sums

_WIDTHS = 100.0, 200.0, 400.0, 800.0, 1600.0  # metres over which a call may be spread
_CELL = 50.0  # metres
_MOST_CELLS = 600  # across the town
_FLOOR = 0.05  # of the calls, taken to fall anywhere when a width is tried
_FINEST = 5.0  # metres, within which places are merged at first
_COARSER = 1.25  # the least factor by which that distance grows, while the places are too many


def smoothed(points: Floats, base: Floats, calls: Floats, is_late_half: Floats) -> Floats:
    """Each point's share of the `calls`, when a call is spread over the points around it.

    It goes to them in proportion to `base`. The width is that with which either half of the log
    best foretells the other, so a short log is spread more widely. `calls` are for each point, and
    `is_late_half` is how many of them belong to the second half.
    """
    box = bounds(points)
    size = max(_CELL, np.ptp(box, axis=0).max() / _MOST_CELLS)
    shape = tuple((np.ptp(box, axis=0) // size + 1).astype(int))
    cell = np.ravel_multi_index(tuple(((points - box[0]) // size).astype(int).T), shape)

    def blurred(values: Floats, width: float) -> Floats:
        grid = sums(cell, values, int(np.prod(shape))).reshape(shape)
        return gaussian_filter(grid, width / size, mode="constant", truncate=3).ravel()[cell]

    def spread(counts: Floats, width: float) -> Floats:
        shares = base * blurred(counts / np.maximum(blurred(base, width), 1e-300), width)
        return shares / max(shares.sum(), 1e-300)

    def likelihood(width: float) -> float:
        halves = calls - is_late_half, is_late_half
        anywhere = _FLOOR * base / base.sum()
        return sum(
            float(unseen[unseen > 0] @ np.log((spread(seen, width) + anywhere)[unseen > 0]))
            for seen, unseen in (halves, halves[::-1])
        )

    return spread(calls, max(_WIDTHS, key=likelihood))


def merged(points: Floats, weights: Floats, kind: Indices, most: int) -> tuple[Indices, Floats]:
    """At most about `most` of the points, and the weight of the neighbours that each stands for.

    Points of different kinds are never merged. If there are no more than `most`, all stay.
    """
    if len(points) <= most:
        return np.arange(len(points)), weights
    box = bounds(points)
    extent = np.ptp(box, axis=0).max()
    most = max(most, len(np.unique(kind)) * 4)
    size = max(_FINEST, extent / most)
    while True:
        x, y = ((points - box[0]) // size).astype(np.int64).T
        keys = (kind * (x.max() + 1) + x) * (y.max() + 1) + y
        count = len(np.unique(keys))
        if count <= most or size > extent:
            break
        size *= max(_COARSER, np.sqrt(count / most))
    group = np.unique(keys, return_inverse=True)[1]
    total = sums(group, weights + 1e-300)
    middles = np.column_stack([sums(group, axis * (weights + 1e-300)) / total for axis in points.T])
    order = np.argsort(group, kind="stable")
    away = norm(points - middles[group])
    return order[least_per_run(group[order], away[order])], sums(group, weights)
