"""Where a new station may stand, and the best place for one that serves given buildings."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree
from shapely.geometry import Point
from shapely.ops import nearest_points

from ...arrays import Column, Floats, Indices, bounds, norm, regions, sample, sums
from ...geometry import geos
from ...geometry.geos import Geometry
from ...messages import Progress, no_progress
from ..front import Front
from ..manhattan.staircase import solve_plane
from ..manhattan.worst import Worst
from ..roads.bounds import Alone
from ..roads.front import road_front
from ..roads.trips import RoadTrips
from ..straight.chords import solve_straight
from ..straight.circle import hull_of
from ..trips import PlaneTrips, Trips
from ..weights import Weights

_GRID = 150
_SEARCHES = 24
_SAMPLE = 1500


@dataclass(frozen=True)
class Ground:
    """`anywhere` has far more sites than a table holds. `hubs` are those worth trying first."""

    anywhere: Trips
    hubs: Indices
    homes: Floats
    weights: Floats

    @cached_property
    def _tree(self) -> cKDTree:
        return cKDTree(self.anywhere.points)

    @cached_property
    def _hub_tree(self) -> cKDTree:
        return cKDTree(self.anywhere.points[self.hubs])

    def nearest(self, points: Floats) -> Indices:
        return self._tree.query(points)[1]

    def spread(self, count: int) -> Trips:
        """Sites where the buildings are, and a third as many wherever sites can be."""
        if len(self.anywhere.points) <= count:
            return self.anywhere
        middles = [_middles(self.homes, count * 3 // 4), _middles(self.anywhere.points, count // 4)]
        return self.anywhere.take(np.unique(self.hubs[self._hub_tree.query(np.vstack(middles))[1]]))

    def around(self, point: Floats, radius: float) -> Trips:
        """Sites in rings round a point."""
        turns = np.exp(2j * np.pi * 0.382 * np.arange(24)) * radius * 0.87 ** np.arange(24)
        places = point + np.column_stack([turns.real, turns.imag])
        return self.anywhere.take(np.unique(self.hubs[self._hub_tree.query(places)[1]]))

    def better(self, point: Floats, own: Indices, limit: float) -> Trips:
        """For the buildings of the station at `point`: the median, the center, and the site with
        the least mean within the limit.
        """
        raise NotImplementedError

    def _weights(self, own: Indices) -> Weights:
        return Weights.of(self.weights[own] if self.weights[own].any() else None, len(own))


@dataclass(frozen=True)
class OnRoads(Ground):
    anywhere: RoadTrips

    @classmethod
    def of(cls, sites: RoadTrips, homes: Floats, weights: Floats) -> OnRoads:
        """The hubs are the junctions, from which one gets away in three directions or more."""
        spots = sites.sites.spots
        at_door = spots.leave == spots.leg
        ways = np.diff(sites.graph.matrix.indptr)[spots.doors]
        hubs = np.flatnonzero((at_door & (ways > 2)).any(axis=0))
        return cls(
            sites, hubs if len(hubs) > len(spots) / 30 else np.arange(len(spots)), homes, weights
        )

    def better(self, point: Floats, own: Indices, limit: float) -> Trips:
        reach = norm(self.homes[own] - point).max() * 0.6
        near = np.union1d(self._tree.query_ball_point(point, reach), self.nearest(point[None]))
        local = self.anywhere.take(near.astype(int)).to_only(own)
        weights = self._weights(own)
        front = road_front(
            local, weights, Alone(local, weights, self.homes[own], 1.5 * limit + 1), most=_SEARCHES
        ).front
        return self.anywhere.take(near[_three(front, limit)].astype(int))


@dataclass(frozen=True)
class InThePlane(Ground):
    anywhere: PlaneTrips
    land: Geometry | None

    @classmethod
    def of(cls, trips: PlaneTrips, weights: Floats, land: Geometry | None) -> InThePlane:
        """A fine grid and the buildings themselves; on restricted land its outline too."""
        homes = trips.buildings
        low, high = bounds(homes)
        grid = np.stack(np.meshgrid(*np.linspace(low, high, _GRID + 1).T), axis=-1).reshape(-1, 2)
        points = np.vstack([grid, sample(homes, 5000)])
        if land is not None:
            outline = geos.shapes_of([land])
            steps = (
                norm(np.diff(outline.xy, axis=0))[outline.edges]
                * _GRID
                / max((high - low).max(), 1)
            )
            edge = outline.divided(np.clip(np.ceil(steps), 1, 4 * _GRID).astype(int)).xy
            away = norm(edge - np.clip(edge, low, high))
            edge = sample(edge[away <= away.min() + (high - low).max() / 2], 20_000)
            points = np.vstack([points[geos.contains(land, points)], edge])
        points = np.unique(points, axis=0)
        return cls(replace(trips, points=points), np.arange(len(points)), homes, weights, land)

    def better(self, point: Floats, own: Indices, limit: float) -> Trips:
        if len(own) > 2 * _SAMPLE and not self.anywhere.is_manhattan:
            own = np.union1d(own[:: len(own) // _SAMPLE], own[hull_of(self.homes[own] - point)])
        size = np.ptp(self.homes[own], axis=0).max()
        return self.at(_three(self.front(own, max(size / 2000, 0.001)), limit))

    def front(self, own: Indices, tolerance: float, progress: Progress = no_progress) -> Front:
        """That of one station for these buildings, whatever the land."""
        homes, weights = np.asfortranarray(self.homes[own]), self._weights(own)
        if self.anywhere.is_manhattan:
            return solve_plane(homes, weights, Worst.of(*homes.T))
        return solve_straight(homes, weights, tolerance, progress).front

    def at(self, points: Floats) -> Trips:
        """A point that is off the land moves to the nearest place on it."""
        if self.land is not None:
            for row in np.flatnonzero(~geos.covers(self.land, points)):
                points[row] = nearest_points(self.land, Point(points[row]))[0].coords[0]
        return replace(self.anywhere, points=points)


def _three(front: Front, limit: float) -> Column:
    return np.array([front.site_at(at) for at in (0, front.within(limit) or 0, len(front) - 1)])


def _middles(points: Floats, count: int) -> Floats:
    region = regions(points, count)
    return np.column_stack([sums(region, axis) for axis in points.T]) / np.bincount(region)[:, None]
