"""Who serves each place first and second, and where the standard is missed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import NONE, Floats, Indices, groups_of, sums
from ..front import TIE
from ..roads.trips import RoadTrips
from ..trips import Trips, second_nearest

POCKET_CELL = 100.0  # metres, about a block
_TOUCHING = 1.5  # cells between the middles of two that share a side or a corner


class Service(NamedTuple):
    """Each place's trips from its nearest and second-nearest station, and those stations.

    With one station, `cost2` is infinite.
    """

    cost: Floats
    station: Indices
    cost2: Floats
    station2: Indices

    @classmethod
    def of(cls, trips: Trips) -> Service:
        cost, station = trips.from_nearest()
        return cls(cost, station, *second_nearest(trips, station))


def without_route(trips: RoadTrips) -> tuple[Indices, Floats]:
    """The buildings whose trip is shorter than any real route allows, and all the trips."""
    sites = trips.sites
    buildings = trips.buildings
    costs = trips.from_nearest()[0]
    if not len(sites.off) and not len(buildings.off):
        return NONE, costs
    on_main = np.delete(np.arange(len(trips.points)), sites.off)
    origins = sites.locations.take(on_main).followed_by(sites.own)
    real = trips.graph.nearest(origins, buildings.locations)[0]
    real[buildings.off] = trips.graph.nearest(origins, buildings.own)[0]
    return np.flatnonzero(real > costs + TIE), costs


def bands_of(costs: Floats, limits: Floats) -> Indices:
    """How many of the limits each cost is over."""
    return np.searchsorted(limits + TIE, costs)


def pockets(points: Floats, weights: Floats, most: int) -> list[Indices]:
    """The heaviest groups of points whose cells of a grid touch."""
    if not len(points):
        return []
    cells, cell = np.unique(np.floor(points / POCKET_CELL) @ [1, 1j], return_inverse=True)
    tree = cKDTree(np.column_stack([cells.real, cells.imag]))
    pairs = tree.query_pairs(_TOUCHING, output_type="ndarray")
    group = groups_of(pairs[:, 0], pairs[:, 1], len(cells))[cell]
    ranked = np.lexsort((-np.bincount(group), -sums(group, weights)))
    return [np.flatnonzero(group == each) for each in ranked[:most]]
