"""Places that may have joined the wrong road, such as a motorway that passes over their street."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import minimum_filter
from scipy.spatial import cKDTree

from ...arrays import (
    NONE,
    Floats,
    Indices,
    Mask,
    bounds,
    least_per_run,
    norm,
    regions,
    sums,
)
from ...geometry.nearest import pairs_within
from ...solvers.roads.streets import RoadLocations, Streets

_TIMES = 3  # another road must make the trip under a third as long
_LEAST_GAIN = 1500.0  # metres; a hillside or a cul-de-sac behind the station often gives less
# Another road is nearly as near within this many times the leg plus some metres, up to a limit.
_LEG_TIMES = 2.0
_LEG_METRES = 5.0
_FARTHEST = 100.0
_FEW = 100  # buildings, which it does not pay to sift
_SAMPLE = 4000  # buildings that stand for the town
_REACH = 2500.0  # metres across the part of town that one station usually serves
_LEAST_SERVED = 50  # buildings of the sample for each assumed station


@dataclass(frozen=True)
class WrongRoadCheck:
    """Tries the other roads near the buildings, which stand at `points` and join at `locations`.

    `pace` is the cost of a metre of leg. No location may hold a turnout or start-up.
    """

    streets: Streets
    pace: float
    points: Floats
    locations: RoadLocations

    def buildings(self, stations: RoadLocations, most: int | None = None) -> Indices:
        """The buildings to which another road gives a far shorter trip, the farthest first.

        If `most` is given, only so many of the farthest are tried.
        """
        graph = self.streets.graph
        costs = graph.nearest(stations, self.locations)[0]
        far = np.flatnonzero(costs > _LEAST_GAIN * self.pace)
        far = far[np.argsort(-costs[far])[:most]] if most else far
        if len(far) > _FEW:
            far = far[
                self._is_far_shorter(costs[far], self._least_around(stations, self.points[far]))
            ]
        if not len(far):
            return NONE
        building, others = self._alternatives(self.points[far], self.locations.take(far))
        building = far[building]
        found = np.unique(
            building[self._is_far_shorter(costs[building], graph.nearest(stations, others)[0])]
        )
        return found[np.argsort(-costs[found])]

    def stations(self, points: Floats, stations: RoadLocations) -> Indices:
        """The stations for which another road makes most of the trips that gain far shorter."""
        station, others = self._alternatives(points, stations)
        if not len(station):
            return NONE
        locations = self.locations.take(slice(None, None, 1 + len(self.points) // _SAMPLE))
        costs = self.streets.graph.nearest(stations, locations)[0]
        shorter, which = self.streets.graph.nearest(others, locations)
        votes = np.where(self._is_far_shorter(costs, shorter), 1.0, -1.0) * (shorter < costs)
        return np.flatnonzero(sums(station[np.maximum(which, 0)], votes) > 0)

    def assumed_stations(self) -> RoadLocations:
        """A building in the middle of each part of town, to try trips from if there are no
        stations.
        """
        numbers = np.arange(0, len(self.points), 1 + len(self.points) // _SAMPLE)
        points = self.points[numbers]
        cells = len(np.unique(np.floor((points - points.min(axis=0)) / _REACH) @ [1, 1j]))
        region = regions(points, max(1, min(cells, len(points) // _LEAST_SERVED)))
        middles = np.column_stack([sums(region, axis) for axis in points.T])
        away = norm(points - (middles / np.bincount(region)[:, None])[region])
        # The place nearest to the middle may be the very one that joined the motorway.
        own = self.locations.take(numbers)
        point, others = self._alternatives(points, own)
        away[point[others.street != own.street[point]]] += _REACH
        order = np.argsort(region, kind="stable")
        return own.take(order[least_per_run(region[order], away[order])])

    def _least_around(self, stations: RoadLocations, points: Floats) -> Floats:
        """For each point, a cost that no trip to a road nearly as near is under."""
        streets = self.streets
        network = self.streets.network
        # A street is reached by one of its ends, or from a station on it.
        least = streets.graph.search(stations)[streets.junctions].min(axis=0)
        least[stations.street] = 0
        edge, along = network.middles(_FARTHEST)
        low, high = bounds(np.concatenate([along, points]))
        size = max(1.5 * _FARTHEST, (high - low).max() / 1000)
        grid = np.full(((high - low) / size).astype(int) + 1, np.inf)
        road_cells, point_cells = (
            tuple(((xy - low) / size).astype(int).T) for xy in (along, points)
        )
        np.minimum.at(grid, road_cells, least[streets.street[edge]])
        return minimum_filter(grid, 3)[point_cells]

    def _is_far_shorter(self, costs: Floats, shorter: Floats) -> Mask:
        return (_TIMES * shorter < costs) & (shorter + _LEAST_GAIN * self.pace < costs)

    def _alternatives(self, points: Floats, own: RoadLocations) -> tuple[Indices, RoadLocations]:
        """The places on other roads that are nearly as near, and the point that each is for."""
        network = self.streets.network
        reach = np.minimum(own.leg / self.pace * _LEG_TIMES + _LEG_METRES, _FARTHEST)
        edges = np.flatnonzero(network.is_main & network.frontage)
        a, b = network.segments(edges)
        radius = network.lengths[edges] / 2 + reach.max()
        tree = cKDTree(points, balanced_tree=False)
        near = tree.query((a + b) / 2, distance_upper_bound=radius.max(initial=1))[0] <= radius
        if not near.any():
            return NONE, own.take(NONE)
        point, edge, share, leg = pairs_within(points, a[near], b[near], reach)
        edge = edges[near][edge]
        kept = edge != own.edge[point]
        return point[kept], self.streets.locate(edge[kept], share[kept], leg[kept] * self.pace)
