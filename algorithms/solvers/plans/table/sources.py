"""Where a table's trips come from. None of these holds a row of trips for each site."""

from __future__ import annotations

from typing import Any, Protocol

import numpy as np

from ....arrays import NONE, Floats, Indices, bounds, run_starts
from ...roads.trips import RoadTrips
from ...trips import PlaneTrips
from .. import tuning
from .tiles import Tiles


class TripSource(Protocol):
    """What a table asks for its trips. Buildings are numbered in the tiles' order."""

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


class MatrixSource:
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


def proxy_coordinates(costs: Floats, top: float) -> Floats:
    """Coordinates for buildings that have none: the trips from a few sites that lie far apart."""
    axes = [np.minimum(costs[0], top)]
    while len(axes) < tuning.PROXY_AXES:
        farthest = np.min(axes, axis=0).argmax()
        axes.append(np.minimum(costs[costs[:, farthest].argmin()], top))
    return np.transpose(axes)


class PlaneSource:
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


class RoadSource:
    """By road, a site keeps its trips to the junctions at the ends of the buildings' streets.

    The buildings of a street differ only by their offsets from those two ends. The few trips that
    pass neither are kept beside them, as exceptions.
    """

    def __init__(self, like: RoadTrips, tiles: Tiles) -> None:
        places = like.buildings.locations
        self._tiles = tiles
        is_end = np.bincount(places.junctions.ravel(), minlength=like.graph.size) > 0
        self.junctions = np.flatnonzero(is_end)
        self._ends = (np.cumsum(is_end) - 1)[places.junctions.take(tiles.order, axis=1)]
        self._enter = places.enter.take(tiles.order, axis=1).astype(tiles.kind)
        self._by_street = np.argsort(places.street, kind="stable")
        self._streets = places.street[self._by_street]
        self._rows: Floats = np.zeros((0, len(self.junctions)), tiles.kind)
        self._exceptions: list[tuple[Indices, Floats]] = []

        # For each tile its streets' ends, and the least way from each to one of its buildings.
        self._tile = tiles.group // tiles.per_tile
        keys = (self._tile * len(self.junctions) + self._ends).ravel()
        order = np.argsort(keys)
        firsts = run_starts(keys[order])
        tile, self._tile_ends = np.divmod(keys[order[firsts]], len(self.junctions))
        self._tile_enter = np.minimum.reduceat(self._enter.ravel()[order], firsts)
        self._tile_starts = run_starts(tile)

    def __len__(self) -> int:
        return len(self._exceptions)

    def add(self, trips: Any, site: int, reached: Floats | None = None) -> None:
        """Append the row of one of the sites of `trips`. `reached` is its search, if known."""
        origin = trips.sites.locations.one(site)
        off = trips.buildings.off
        if reached is None:
            reached = trips.graph.shortcuts.search(origin.junctions[:, 0], origin.leave[:, 0])
        own = self._by_street[slice(*self._streets.searchsorted(origin.street[0] + np.arange(2)))]
        if len(off) and site in trips.sites.off:
            own = np.union1d(own, off)
            costs = trips.to_only(own).from_site(site)
        else:
            costs = trips.graph.costs(origin, trips.buildings.locations, reached, own)
        self._rows = grown(self._rows, len(self) + 1)
        self._rows[len(self)] = reached.take(self.junctions)
        self._exceptions.append((self._tiles.rank[own], costs))

    def _excepted(self, sites: Indices) -> tuple[Indices, Indices, Floats]:
        """Each exception's place among the sites, its building and its trip."""
        buildings, costs = zip((NONE, np.zeros(0)), *map(self._exceptions.__getitem__, sites))
        rows = np.arange(-1, len(sites)).repeat([*map(len, buildings)])
        return rows, np.concatenate(buildings), np.concatenate(costs)

    def costs(self, sites: Indices, buildings: Indices) -> Floats:
        ends, at = np.unique(self._ends[:, buildings], return_inverse=True)
        to_ends = self._rows[np.ix_(sites, ends)].T.copy()
        first, second = (to_ends.take(side, axis=0) for side in at.reshape(2, -1))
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
        ways = (self._rows[site].take(self._tile_ends) + self._tile_enter for site in sites)
        least = np.array([np.minimum.reduceat(each, self._tile_starts) for each in ways])
        rows, buildings, costs = self._excepted(sites)
        np.minimum.at(least, (rows, self._tile[buildings]), costs.astype(least.dtype))
        return least.T
