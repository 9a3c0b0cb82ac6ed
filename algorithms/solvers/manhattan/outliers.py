"""The k buildings whose removal lowers the least worst Manhattan distance most.

Turned by 45°, the least worst is half the side of the smallest axis-parallel square around the
buildings. A square that misses at most k of them misses only some among the k + 1 outermost on
each side, so only those are searched, in O(k²).
"""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Indices
from ...messages import Progress, no_progress


def outliers(points: Floats, k: int, progress: Progress = no_progress) -> Indices:
    """The ascending indices of the k buildings to leave out, for 0 < k < n."""
    dx, dy = (points - points.min(axis=0)).T
    across, along = dx + dy, dx - dy
    sides = [np.argpartition(v, k)[: k + 1] for v in (across, -across, along, -along)]
    outer = np.unique(np.concatenate(sides))
    outer = outer[np.lexsort((across[outer], along[outer]))]
    across, along, keep = across[outer], along[outer], len(outer) - k
    edges = np.sort(across)

    def window(left: float, right: float) -> tuple[float, Indices]:
        """The shortest stretch of the strip that holds enough buildings, and those buildings."""
        strip = np.flatnonzero((across >= left) & (across <= right))
        if len(strip) < keep:
            return np.inf, strip
        heights = along[strip[keep - 1 :]] - along[strip[: len(strip) - keep + 1]]
        first = int(heights.argmin())
        return heights[first], strip[first : first + keep]

    best, kept = np.inf, outer[:0]
    # In random order only O(log k) left edges improve on the best, and need the inner search.
    lefts = np.random.default_rng(0).permutation(np.unique(edges[: k + 1]))
    for done, left in enumerate(lefts):
        progress(done / len(lefts))
        low, high = 0, int(np.searchsorted(edges - left, best)) - 1
        if high < 0 or window(left, edges[high])[0] >= best:
            continue
        while low <= high:  # a wider strip needs less height: the best is where the two cross
            middle = (low + high) // 2
            height, inside = window(left, edges[middle])
            width = edges[middle] - left
            if max(width, height) < best:
                best, kept = max(width, height), inside
            low, high = (middle + 1, high) if width < height else (low, middle - 1)
    return np.sort(np.delete(outer, kept))
