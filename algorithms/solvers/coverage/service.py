"""Who serves each place first and second, and where the standard is missed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Floats, Indices, groups_of, sums
from ..front import TIE
from ..trips import Trips, second_nearest

POCKET_CELL = 100.0


class Service(NamedTuple):
    """With one station, `cost2` is infinite."""

    cost: Floats
    station: Indices
    cost2: Floats
    station2: Indices

    @classmethod
    def of(cls, trips: Trips) -> Service:
        cost, station = trips.from_nearest()
        return cls(cost, station, *second_nearest(trips, station))


def bands_of(costs: Floats, limits: Floats) -> Indices:
    """How many of the limits each cost is over."""
    return np.searchsorted(limits + TIE, costs)


def pockets(points: Floats, weights: Floats, most: int) -> list[Indices]:
    """The heaviest groups of points whose cells of a grid touch."""
    if not len(points):
        return []
    cells, cell = np.unique(np.floor(points / POCKET_CELL) @ [1, 1j], return_inverse=True)
    pairs = cKDTree(np.column_stack([cells.real, cells.imag])).query_pairs(
        1.5, output_type="ndarray"
    )
    group = groups_of(pairs[:, 0], pairs[:, 1], len(cells))[cell]
    ranked = np.lexsort((-np.bincount(group), -sums(group, weights)))
    return [np.flatnonzero(group == each) for each in ranked[:most]]
