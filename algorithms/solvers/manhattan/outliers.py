"""The k buildings whose removal lowers the least worst Manhattan distance most.

Turned by 45°, the least worst is half the side of the smallest axis-parallel square around the
buildings. A square that misses at most k of them misses only some among the k + 1 outermost on
each side, so only those are searched. That takes O(k²) at worst, but whole runs of left edges are
ruled out at once.
"""

from __future__ import annotations

from collections import deque

import numpy as np

from ...arrays import Floats, Indices
from ...messages import Progress, no_progress


def outliers(points: Floats, k: int, progress: Progress = no_progress) -> Indices:
    """The ascending indices of the k buildings to leave out, for 0 < k < n."""
    dx, dy = (points - points.min(axis=0)).T
    across = dx + dy
    along = dx - dy
    sides = [np.argpartition(v, k)[: k + 1] for v in (across, -across, along, -along)]
    outer = np.unique(np.concatenate(sides))
    outer = outer[np.lexsort((across[outer], along[outer]))]
    across = across[outer]
    along = along[outer]
    keep = len(outer) - k
    edges = np.sort(across)

    def window(left: float, right: float) -> tuple[float, Indices]:
        """The shortest stretch of the strip that holds enough buildings, and those buildings."""
        strip = np.flatnonzero((across >= left) & (across <= right))
        if len(strip) < keep:
            return np.inf, strip
        heights = along[strip[keep - 1 :]] - along[strip[: len(strip) - keep + 1]]
        first = int(heights.argmin())
        return heights[first], strip[first : first + keep]

    def widest(left: float) -> float:
        """The last right edge that could make a better square."""
        return edges[max(int(np.searchsorted(edges - left, best)) - 1, 0)]

    best = np.inf
    kept = outer[:0]
    lefts = np.unique(edges[: k + 1])
    runs = deque([(0, len(lefts))])
    done = 0
    while runs:
        progress(done / len(lefts))
        first, stop = runs.popleft()
        # One strip holds all the better squares of this run of left edges.
        if first == stop or window(lefts[first], widest(lefts[stop - 1]))[0] >= best:
            done += stop - first
            continue
        half = (first + stop) // 2
        left = lefts[half]
        runs += [(first, half), (half + 1, stop)]
        if window(left, widest(left))[0] >= best:
            continue
        low = 0
        high = int(np.searchsorted(edges, widest(left)))
        while low <= high:  # a wider strip needs less height: the best is where the two cross
            middle = (low + high) // 2
            height, inside = window(left, edges[middle])
            width = edges[middle] - left
            if max(width, height) < best:
                best = max(width, height)
                kept = inside
            if width < height:
                low = middle + 1
            else:
                high = middle - 1
    return np.sort(np.delete(outer, kept))
