"""The direction of a street grid."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, norm


def grid_bearing(edges: Floats, weights: Floats) -> tuple[float, float]:
    """The bearing in degrees, from -45 to 45, and the strength from 0 to 1, of edge vectors.

    Four times an angle is the same for all four directions of a grid, so the length-weighted mean
    of those angles points along the grid, and its length says how well the edges agree.
    """
    lengths = norm(edges) * weights
    mean = (lengths * np.exp(4j * np.arctan2(edges[:, 0], edges[:, 1]))).sum() / lengths.sum()
    return float(np.degrees(np.angle(mean)) / 4), min(float(abs(mean)), 1.0)
