"""The Pareto set as convex polygons."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Indices
from ...geometry import geos
from ...geometry.convex import staircase_hulls
from .staircase import Solution


def hulls(free: Solution, rows: Indices) -> tuple[Floats, Indices]:
    """The hull of the pieces between each two rows. Only the very last piece is not a box."""
    last = free.last_piece
    if len(free) > 1 and rows[-2] < len(free) - 2:
        stairs = free.sites[rows[-2] : -1]
        before, _ = staircase_hulls(stairs, np.array([0, len(stairs) - 1]))
        last = geos.shapes_of([geos.hull(np.concatenate([before, last]))]).xy
    if len(rows) <= 2:
        return last, np.array([0, len(last)])
    vertices, offsets = staircase_hulls(free.sites[: rows[-2] + 1], rows[:-1])
    return np.concatenate([vertices, last]), np.append(offsets, offsets[-1] + len(last))
