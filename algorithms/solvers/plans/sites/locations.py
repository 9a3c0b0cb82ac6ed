"""Where a new station may stand, and the best place for one that serves given buildings."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy.spatial import cKDTree
from shapely.geometry import Point
from shapely.ops import nearest_points

from ....arrays import Column, Floats, Indices, bounds, norm, regions, sample, sums
from ....geometry import geos
from ....geometry.geos import Geometry
from ....messages import Progress, no_progress
from ...front import Front
from ...manhattan.land import LandPolygons, solve_on
from ...manhattan.mean import ManhattanMean
from ...manhattan.staircase import Solution, solve_plane
from ...manhattan.worst import Worst
from ...roads.bounds import SingleStationBounds
from ...roads.front import road_front
from ...roads.trips import RoadTrips
from ...straight.chords import solve_straight
from ...straight.circle import hull_of
from ...trips import PlaneTrips, Trips
from ...weights import Weights
from .. import tuning
from .pricing import Pricer

# Points on a spiral into the unit circle. Each turns by the golden angle, so no two are in line.
_SPIRAL = np.exp(2j * np.pi * 0.382 * np.arange(24)) * 0.87 ** np.arange(24)


class AllowedLand(LandPolygons, Protocol):
    """The land on which a station may stand, also as one `whole` geometry."""

    @property
    def whole(self) -> Geometry: ...


class Locations:
    """All the places where a new station may stand, which are more than a table holds.

    They have numbers, and those of `anywhere` come first. `hubs` are those worth trying first.
    """

    def __init__(self, anywhere: Trips, hubs: Indices, homes: Floats, weights: Weights) -> None:
        self.anywhere = anywhere
        self.homes = homes
        self.weights = weights
        self._hubs = hubs

    def take(self, sites: Indices) -> Trips:
        return self.anywhere.take(sites)

    @cached_property
    def _tree(self) -> cKDTree:
        return cKDTree(self.anywhere.points)

    @cached_property
    def _hub_tree(self) -> cKDTree:
        return cKDTree(self.anywhere.points[self._hubs])

    def nearest(self, points: Floats) -> Indices:
        """The site that is nearest to each point."""
        return self._tree.query(points)[1]

    def spread(self, count: int) -> Indices:
        """Sites where the buildings are, and a third as many wherever sites can be."""
        points = self.anywhere.points
        if len(points) <= count:
            return np.arange(len(points))
        middles = [_middles(self.homes, count * 3 // 4), _middles(points, count // 4)]
        return np.unique(self._hubs[self._hub_tree.query(np.vstack(middles))[1]])

    def around(self, point: Floats, radius: float, are_hubs: bool) -> Indices:
        """Sites on a spiral round a point."""
        places = point + radius * np.column_stack([_SPIRAL.real, _SPIRAL.imag])
        return np.unique(
            self._hubs[self._hub_tree.query(places)[1]] if are_hubs else self.nearest(places)
        )

    def to_only(self, sites: Indices, buildings: Indices) -> Trips:
        """The trips from these sites to these buildings alone."""
        raise NotImplementedError

    def better(self, point: Floats, own: Indices, limit: float) -> Indices:
        """Three sites for the `own` buildings of the station at `point`.

        They are the median, the site with the least mean within the limit, and the center.
        """
        raise NotImplementedError

    def for_one(self, progress: Progress) -> Indices:
        """Sites along the front that the exact solver for one station finds."""
        raise NotImplementedError

    def _weights(self, own: Indices) -> Weights:
        weights = self.weights.values[own]
        return Weights.of(weights if weights.any() else None, len(own))


class OnRoads(Locations):
    """The vertices of the main road network."""

    anywhere: RoadTrips

    def __init__(self, vertices: RoadTrips, homes: Floats, weights: Weights) -> None:
        """The hubs are the junctions, from which one gets away in three directions or more."""
        places = vertices.sites.locations
        ways = np.diff(vertices.graph.matrix.indptr)[places.junctions]
        is_hub = ((places.leave == places.leg) & (ways > 2)).any(axis=0)
        super().__init__(
            vertices,
            np.flatnonzero(is_hub | (is_hub.mean() < tuning.LEAST_JUNCTION_SHARE)),
            homes,
            weights,
        )

    @cached_property
    def pricer(self) -> Pricer:
        return Pricer(self.anywhere, self.homes, self.weights.values)

    def to_only(self, sites: Indices, buildings: Indices) -> RoadTrips:
        return self.anywhere.take(sites).to_only(buildings)

    def better(self, point: Floats, own: Indices, limit: float) -> Indices:
        nearby = self._tree.query_ball_point(
            point, norm(self.homes[own] - point).max() * tuning.RELOCATION_RADIUS
        )
        near = np.union1d(nearby, self.nearest(point[None])).astype(int)
        local = self.to_only(near, own)
        weights = self._weights(own)
        alone = SingleStationBounds(
            local, weights, self.homes[own], tuning.RELOCATION_TRIPS * limit + 1
        )
        found = road_front(local, weights, alone, most=tuning.RELOCATION_SEARCHES)
        return near[_ends_and_limit(found.front, limit).astype(int)]

    def for_one(self, progress: Progress) -> Indices:
        alone = SingleStationBounds(self.anywhere, self.weights, self.homes)
        return road_front(self.anywhere, self.weights, alone, progress).front.sites


class InThePlane(Locations):
    """Any point of the allowed land. Points are numbered as they are found."""

    anywhere: PlaneTrips

    def __init__(self, trips: PlaneTrips, weights: Weights, plot: AllowedLand | None) -> None:
        """It starts with a fine grid and the buildings; on restricted land with its outline too."""
        homes = trips.buildings
        self._plot = plot
        low, high = bounds(homes)
        grid = np.stack(
            np.meshgrid(*np.linspace(low, high, tuning.GRID_CELLS + 1).T), axis=-1
        ).reshape(-1, 2)
        points = np.vstack([grid, sample(homes, tuning.GRID_BUILDINGS)])
        if plot:
            edge = _outline(plot.whole, low, high)
            points = np.vstack([points[geos.contains(plot.whole, points)], edge])
        self._points = points = np.unique(points, axis=0)
        super().__init__(replace(trips, points=points), np.arange(len(points)), homes, weights)

    def take(self, sites: Indices) -> PlaneTrips:
        return replace(self.anywhere, points=self._points[sites])

    def to_only(self, sites: Indices, buildings: Indices) -> PlaneTrips:
        return replace(self.take(sites), buildings=self.homes[buildings])

    def better(self, point: Floats, own: Indices, limit: float) -> Indices:
        if len(own) > 2 * tuning.RELOCATION_SAMPLE and not self.anywhere.is_manhattan:
            own = np.union1d(
                own[:: len(own) // tuning.RELOCATION_SAMPLE], own[hull_of(self.homes[own] - point)]
            )
        tolerance = max(
            np.ptp(self.homes[own], axis=0).max() * tuning.RELOCATION_PRECISION,
            tuning.ONE_STATION_METRES / 100,
        )
        return self._numbers(_ends_and_limit(self._front(own, tolerance), limit))

    def for_one(self, progress: Progress) -> Indices:
        front = self._front(np.arange(len(self.homes)), tuning.ONE_STATION_METRES, progress)
        if self._plot and isinstance(front, Solution):
            on_land = solve_on(
                self._plot, front, ManhattanMean.of(self.homes, self.weights), progress
            )
            front = on_land.found.path if on_land else front
        limits = np.linspace(front.worst[0], front.worst[-1], tuning.ONE_STATION_SITES)[1:-1]
        positions = [0, len(front) - 1, front.balanced(), *(front.within(at) or 0 for at in limits)]
        return self._numbers(np.array([front.site_at(position) for position in positions]))

    def _front(self, own: Indices, tolerance: float, progress: Progress = no_progress) -> Front:
        """The front of one station for these buildings, whatever the land."""
        homes = np.asfortranarray(self.homes[own])
        weights = self._weights(own)
        if self.anywhere.is_manhattan:
            return solve_plane(homes, weights, Worst.of(*homes.T))
        return solve_straight(homes, weights, tolerance, progress).front

    def _numbers(self, points: Floats) -> Indices:
        """Numbers for these points. One that is off the land moves to the nearest place on it."""
        if self._plot:
            for row in np.flatnonzero(~geos.covers(self._plot.whole, points)):
                points[row] = nearest_points(self._plot.whole, Point(points[row]))[0].coords[0]
        self._points = np.vstack([self._points, points])
        x, y = self._points.T
        return np.array([((x == each[0]) & (y == each[1])).argmax() for each in points])


def _outline(land: Geometry, low: Floats, high: Floats) -> Floats:
    """Places along the edge of the land, as fine as the grid and not far from it."""
    outline = geos.shapes_of([land])
    size = (high - low).max()
    steps = norm(np.diff(outline.xy, axis=0))[outline.edges] * tuning.GRID_CELLS / max(size, 1)
    edge = outline.divided(np.clip(np.ceil(steps), 1, 4 * tuning.GRID_CELLS).astype(int)).xy
    away = norm(edge - np.clip(edge, low, high))
    return sample(edge[away <= away.min() + size / 2], tuning.GRID_OUTLINE)


def _ends_and_limit(front: Front, limit: float) -> Column:
    """The sites at the median end, within the limit, and at the center end."""
    return np.array([front.site_at(at) for at in (0, front.within(limit) or 0, len(front) - 1)])


def _middles(points: Floats, count: int) -> Floats:
    """The centroids of `count` regions with about as many of the points in each."""
    points = sample(points, 40 * count)
    region = regions(points, count)
    return np.column_stack([sums(region, axis) for axis in points.T]) / np.bincount(region)[:, None]
