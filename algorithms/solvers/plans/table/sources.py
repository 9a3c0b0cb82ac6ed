"""Where a table's trips come from. None of these holds a row of trips for each site."""

from __future__ import annotations

from typing import Any, Protocol

import numpy as np

from ....arrays import NONE, Floats, Indices, bounds, run_starts
from ...roads.trips import RoadTrips
from ...trips import PlaneTrips
from .tiles import Tiles

_AXES = 8  # trips from this many sites tell buildings apart about as well as coordinates do


class Source(Protocol):
    """Buildings are numbered in the tiles' order."""

    def __len__(self) -> int: ...

    def costs(self, sites: Indices, buildings: Indices) -> Floats:
        """A new array of (sites, buildings)."""

    def nearest(self, sites: Indices) -> Floats:
        """Values that no trip to a tile is under, as (tiles, sites)."""


def grown(rows: Floats, count: int) -> Floats:
    """The array with room for `count` rows, and some to spare if it had to be copied."""
    if count <= len(rows):
        return rows
    larger = np.empty((max(count, len(rows) * 3 // 2), rows.shape[1]), rows.dtype)
    larger[: len(rows)] = rows
    return larger


class Matrix:
    """The user's own table."""

    def __init__(self, costs: Floats, tiles: Tiles) -> None:
        self._costs = costs
        self._tiles = tiles

    def __len__(self) -> int:
        return len(self._costs)

    def costs(self, sites: Indices, buildings: Indices) -> Floats:
        return self._costs[np.ix_(sites, self._tiles.order[buildings])]

    def nearest(self, sites: Indices) -> Floats:
        order = self._tiles.order
        starts = self._tiles.starts
        return np.array([np.minimum.reduceat(self._costs[s].take(order), starts) for s in sites]).T


def homes_in(costs: Floats, top: float) -> Floats:
    """Where no coordinates are known, the trips from a few sites that lie far apart stand in."""
    axes = [np.minimum(costs[0], top)]
    while len(axes) < _AXES:
        axes.append(np.minimum(costs[costs[:, np.min(axes, axis=0).argmax()].argmin()], top))
    return np.transpose(axes)


class Plane:
    """Trips are worked out from the coordinates."""

    def __init__(self, like: PlaneTrips, tiles: Tiles) -> None:
        self._homes = like.buildings[tiles.order]
        self._is_manhattan = like.is_manhattan
        self._boxes = np.array([bounds(self._homes[tile]) for tile in tiles.slices])
        self._points = np.zeros((0, 2))

    def __len__(self) -> int:
        return len(self._points)

    def add(self, trips: Any, site: int) -> None:
        self._points = np.vstack([self._points, trips.points[site]])

    def _length(self, dx: Floats, dy: Floats) -> Floats:
        return np.abs(dx) + np.abs(dy) if self._is_manhattan else np.sqrt(dx * dx + dy * dy)

    def costs(self, sites: Indices, buildings: Indices) -> Floats:
        return self._length(
            *map(np.subtract.outer, self._points[sites].T, self._homes[buildings].T)
        )

    def nearest(self, sites: Indices) -> Floats:
        points = self._points[sites]
        away = points - np.clip(points, self._boxes[:, None, 0], self._boxes[:, None, 1])
        return self._length(away[..., 0], away[..., 1])


class Doors:
    """By road, a site keeps its trips to the junctions at the ends of the buildings' streets.

    The buildings of a street differ only by their offsets from those two doors. The few trips that
    pass neither are kept beside them, as exceptions.
    """

    def __init__(self, like: RoadTrips, tiles: Tiles) -> None:
        spots = like.buildings.spots
        self._tiles = tiles
        is_door = np.bincount(spots.doors.ravel(), minlength=like.graph.size) > 0
        self.junctions = np.flatnonzero(is_door)
        self._doors = (np.cumsum(is_door) - 1)[spots.doors.take(tiles.order, axis=1)]
        self._enter = spots.enter.take(tiles.order, axis=1).astype(tiles.kind)
        self._by_street = np.argsort(spots.street, kind="stable")
        self._streets = spots.street[self._by_street]
        self._rows: Floats = np.zeros((0, len(self.junctions)), tiles.kind)
        self._exceptions: list[tuple[Indices, Floats]] = []

        # For each tile its doors, and the least way from each to one of its buildings.
        self._tile = tiles.group // tiles.per_tile
        keys = (self._tile * len(self.junctions) + self._doors).ravel()
        order = np.argsort(keys)
        firsts = run_starts(keys[order])
        tile, self._tile_doors = np.divmod(keys[order[firsts]], len(self.junctions))
        self._tile_enter = np.minimum.reduceat(self._enter.ravel()[order], firsts)
        self._tile_starts = run_starts(tile)

    def __len__(self) -> int:
        return len(self._exceptions)

    def add(self, trips: Any, site: int) -> None:
        origin = trips.sites.spots.one(site)
        off = trips.buildings.off
        reached = trips.graph.shortcuts.search(origin.doors[:, 0], origin.leave[:, 0])
        own = self._by_street[slice(*self._streets.searchsorted(origin.street[0] + np.arange(2)))]
        if len(off) and site in trips.sites.off:
            own = np.union1d(own, off)
            costs = trips.to_only(own).from_site(site)
        else:
            costs = trips.graph.costs(origin, trips.buildings.spots, reached, own)
        self._rows = grown(self._rows, len(self) + 1)
        self._rows[len(self)] = reached.take(self.junctions)
        self._exceptions.append((self._tiles.rank[own], costs))

    def _excepted(self, sites: Indices) -> tuple[Indices, Indices, Floats]:
        """Each exception's place among the sites, its building and its trip."""
        buildings, costs = zip((NONE, np.zeros(0)), *map(self._exceptions.__getitem__, sites))
        rows = np.arange(-1, len(sites)).repeat([*map(len, buildings)])
        return rows, np.concatenate(buildings), np.concatenate(costs)

    def costs(self, sites: Indices, buildings: Indices) -> Floats:
        doors, at = np.unique(self._doors[:, buildings], return_inverse=True)
        to_doors = self._rows[np.ix_(sites, doors)].T.copy()
        first, second = (to_doors.take(side, axis=0) for side in at.reshape(2, -1))
        first += self._enter[0, buildings, None]
        second += self._enter[1, buildings, None]
        costs = np.minimum(first, second, out=first).T
        rows, excepted, values = self._excepted(sites)
        order = np.argsort(buildings, kind="stable")
        columns = order.take(buildings.searchsorted(excepted, sorter=order), mode="clip")
        is_asked = buildings[columns] == excepted
        costs[rows[is_asked], columns[is_asked]] = values[is_asked]
        return costs

    def nearest(self, sites: Indices) -> Floats:
        ways = (self._rows[site].take(self._tile_doors) + self._tile_enter for site in sites)
        least = np.array([np.minimum.reduceat(each, self._tile_starts) for each in ways])
        rows, buildings, costs = self._excepted(sites)
        np.minimum.at(least, (rows, self._tile[buildings]), costs.astype(least.dtype))
        return least.T
