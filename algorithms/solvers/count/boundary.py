"""Which calls lie in the town. The buildings show where it is, since no layer gives its border."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import cKDTree

from ...arrays import Floats, Indices, Mask, sample
from ...geometry import geos
from ..roads.streets import Graph, RoadLocations
from ..straight.circle import hull_of

_BESIDE = 100.0  # metres from a building, within which a call is at it or on its street
_KERB = 30.0  # metres by which a call's place may lie outside the outermost buildings
_OUTSKIRTS = 1000.0  # metres from a building: a beach, a pier or a bridge
_MOST_IN_OUTSKIRTS = 0.02  # of the town's calls; more than this in the outskirts are a neighbour's
_DIRECTIONS = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])


@dataclass(frozen=True)
class Boundary:
    """For each place: whether it surely `is_inside`, whether it `is_among` the buildings, as in a
    gap between them, and whether it `is_near` them.
    """

    is_inside: Mask
    is_among: Mask
    is_near: Mask

    @classmethod
    def of(cls, places: Floats, buildings: Floats, is_known: Mask) -> Boundary:
        """`is_known` are the places that something else shows to be in the town."""
        distinct = np.unique(buildings @ [1, 1j])
        buildings = np.column_stack([distinct.real, distinct.imag])
        tree = cKDTree(buildings)
        beside = _BESIDE
        if len(buildings) > 1:  # census tracts, or a sample, stand for the land between them
            gaps = tree.query(sample(buildings, 2000), 2)[0][:, 1]
            beside = max(beside, 2 * float(np.quantile(gaps, 0.9)))
        away = tree.query(places, distance_upper_bound=beside + _OUTSKIRTS)[0]
        hull = geos.hull(buildings[hull_of(buildings - buildings[0])])
        is_in_hull = geos.contains(hull.buffer(_KERB), places)
        is_inside = is_known | (is_in_hull & (away <= beside))
        is_among = is_inside | is_in_hull | (away <= beside)
        return cls(is_inside, is_among, is_among | np.isfinite(away))

    def take(self, places: Indices) -> Boundary:
        return Boundary(self.is_inside[places], self.is_among[places], self.is_near[places])

    def holds(self, is_attended: Mask) -> Mask:
        """Whether each call is the town's. `is_attended` is whether one of its own units went."""
        is_ours = self.is_inside | (self.is_among & is_attended)
        are_few = (self.is_near & ~is_ours).sum() <= _MOST_IN_OUTSKIRTS * is_ours.sum()
        return self.is_near if are_few else is_ours


def on_the_way(
    graph: Graph,
    buildings: RoadLocations,
    points: Floats,
    places: RoadLocations,
    metres_off: Floats,
) -> Mask:
    """Whether each place is on a quickest route from one of the outermost buildings to another
    building, as a crash between two villages is. `metres_off` is from each place to its road.
    """
    is_driven = np.zeros(graph.size, dtype=bool)
    ends = np.unique(buildings.junctions)
    for start in np.unique((points @ _DIRECTIONS.T).argmax(axis=0)):
        start_junctions = buildings.junctions[:, start]
        before = dijkstra(
            graph.matrix, indices=start_junctions, min_only=True, return_predecessors=True
        )[1]
        is_passed = np.zeros(graph.size, dtype=bool)
        junctions = ends
        while len(junctions):
            is_passed[junctions] = True
            junctions = np.unique(before[junctions])
            junctions = junctions[(junctions >= 0) & ~is_passed[np.maximum(junctions, 0)]]
        is_driven |= is_passed
    # A street with buildings on it may lead on for miles, out of the town.
    is_built_on = np.isin(places.street, buildings.street)
    is_through = is_driven[places.junctions].all(axis=0) & ~is_built_on
    return (is_through | _between(buildings, places)) & (metres_off <= _BESIDE)


def _between(buildings: RoadLocations, places: RoadLocations) -> Mask:
    """Whether each place has buildings before and after it on its own street."""
    count = max(buildings.street.max(), places.street.max()) + 1
    least = np.full(count, np.inf)
    most = np.full(count, -np.inf)
    np.fmin.at(least, buildings.street, _position(buildings))
    np.fmax.at(most, buildings.street, _position(buildings))
    position = _position(places)
    return (least[places.street] <= position) & (position <= most[places.street])


def _position(locations: RoadLocations) -> Floats:
    """How far along its street each location is, in whichever direction is open."""
    return np.fmax(locations.along[0], -locations.along[1])
