"""What every road vertex would save, against a level for each building.

A site saves `Σ w_i·max(λ_i − d_i, 0)`, which takes only the trips that are shorter than λ. So short
searches backwards from the buildings give it for every junction. Along a street each trip is the
lesser of two that change linearly, so the saving is convex, and the two ends bound it. The vertices
whose bounds are high are then worked out exactly.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from ....arrays import NONE, Floats, Indices, offsets_of, regions, sums
from ...roads.streets import Graph, RoadLocations, direct
from ...roads.trips import RoadTrips
from .. import tuning

_MARGIN = 1e-5  # levels are raised by this share, a hundred times single precision's rounding
_SAME = 1 + 10 * _MARGIN  # what was saved at levels that are at most this much higher will do
_TICKS = 2**16 - 1  # trips are kept in so many parts of the radius, rounded down
_ON_THE_LINE = 1 - 1e-9  # shares of a street that add up to this differ from 1 by rounding


def _trips_from(matrix: csr_matrix, starts: Indices, radius: float) -> Floats:
    """The costs from neighbouring `starts` to all nodes. Those over the radius may be infinite.

    A route stays among the starts until it leaves them at an exit. So only the exits need a long
    search, and the other starts follow from those.
    """
    leaving = matrix[starts]
    inner = leaving[:, starts]
    is_exit = np.diff(leaving.indptr) > np.diff(inner.indptr)
    among = dijkstra(inner)[~is_exit].astype(np.float32)
    trips = np.empty((len(starts), matrix.shape[0]), np.float32)
    if is_exit.any():
        trips[is_exit] = dijkstra(matrix, indices=starts[is_exit], limit=radius)
    inside = np.full((len(among), matrix.shape[0]), np.inf, np.float32)
    inside[:, starts] = among
    for exit_ in np.flatnonzero(is_exit):
        np.minimum(inside, among[:, exit_, None] + trips[exit_], out=inside)
    trips[~is_exit] = inside
    return trips


@dataclass
class _Patch:
    """Neighbouring buildings, whose streets have the junctions `ends`; `at` says which.

    `ticks` are the trips from the `near` junctions to those ends, up to the `radius`. The junctions
    `saved` that much at the `levels` of the last time.
    """

    buildings: Indices
    places: RoadLocations
    shares: Floats
    ends: Indices
    at: Indices
    radius: float = 0.0
    near: Indices = field(default_factory=lambda: NONE)
    ticks: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    levels: Floats | float = -np.inf
    saved: tuple[Indices, Floats] = (NONE, np.zeros(0))

    def within(self, back: Graph, radius: float) -> Indices:
        """The junctions from which some end is within the radius."""
        found = dijkstra(back.matrix, indices=self.ends, min_only=True, limit=radius)
        return np.flatnonzero(np.isfinite(found))

    def search(self, back: Graph, radius: float) -> None:
        """Find the trips up to this radius, unless they are known.

        No such route leaves the junctions within the radius, so only those are searched.
        """
        if radius > self.radius:
            self.radius = radius * tuning.SEARCH_HEADROOM
            self.near = near = self.within(back, self.radius)
            starts = near.searchsorted(self.ends)
            trips = _trips_from(back.matrix[near][:, near], starts, self.radius)
            self.ticks = (np.minimum(trips / self.radius, 1) * _TICKS).astype(np.uint16)

    def trips(self, columns: Indices) -> Floats:
        return self.ticks.take(columns, axis=1) * np.float32(self.radius / _TICKS)

    def gains(self, slack: Floats, to_ends: Floats) -> Floats:
        """Savings as (buildings, sites). `slack` is what a trip may cost up to a street's ends."""
        first, second = (to_ends.take(side, axis=0) for side in self.at)
        np.subtract(slack[0, :, None], first, out=first)
        np.subtract(slack[1, :, None], second, out=second)
        return np.maximum(np.maximum(first, second, out=first), 0, out=first)

    def chunks(self, count: int) -> list[slice]:
        step = tuning.CHUNK_TRIPS // len(self.buildings) + 1
        return [slice(start, start + step) for start in range(0, count, step)]


class Pricer:
    """Works out the savings of the main network's vertices, which all have the same delay."""

    def __init__(self, vertices: RoadTrips, homes: Floats, weights: Floats) -> None:
        self._sites = vertices.sites.locations
        self._homes = vertices.buildings.locations
        self._back = vertices.graph.reversed
        self._delay = float(self._sites.leg[0])
        self._weight = weights.sum()
        self._shares = weights / weights.sum()
        junctions = len(np.unique(self._homes.junctions))
        patch = regions(
            homes,
            1 + max(junctions // tuning.PATCH_JUNCTIONS, len(homes) // tuning.PATCH_BUILDINGS),
        )
        members = np.split(np.argsort(patch, kind="stable"), offsets_of(np.bincount(patch))[1:-1])
        self._patches = [self._patch(each) for each in members]

    def _patch(self, buildings: Indices) -> _Patch:
        places = self._homes.take(buildings)
        ends, at = np.unique(places.junctions, return_inverse=True)
        shares = self._shares[buildings].astype(np.float32)
        return _Patch(buildings, places, shares, ends, at.reshape(2, -1))

    def _slack(self, patch: _Patch, levels: Floats) -> Floats:
        """What is left of each level for the way to the two ends of the building's street."""
        return (levels - self._delay - patch.places.enter).astype(np.float32)

    def work(self, levels: Floats) -> tuple[float, float]:
        """About how many trips these levels take: to junctions (kept), and to buildings."""
        counts = []
        for patch in self._patches[:: 1 + len(self._patches) // tuning.SAMPLED_PATCHES]:
            radius = max(float(self._slack(patch, levels[patch.buildings]).max()), 0)
            near = len(patch.within(self._back, radius))
            counts.append([near * len(patch.ends), near * len(patch.buildings)])
        to_junctions, to_buildings = np.mean(counts, axis=0) * len(self._patches)
        return to_junctions, to_buildings

    def bounds(self, levels: Floats, check: Callable[[], None]) -> Floats:
        """For each vertex, a value that its saving is not over."""
        saved = np.zeros(self._back.size)
        for patch in self._patches:
            check()
            own = levels[patch.buildings]
            if not ((own * (1 + _MARGIN) <= patch.levels) & (patch.levels <= own * _SAME)).all():
                self._price(patch, own * (1 + 2 * _MARGIN))
            saved[patch.saved[0]] += patch.saved[1]
        return self._weight * (self._between(saved) + self._on_own_street(levels))

    def _price(self, patch: _Patch, levels: Floats) -> None:
        """Note in the patch what the junctions near it save at these levels."""
        slack = self._slack(patch, levels)
        most = np.zeros(len(patch.ends))
        patch.levels = levels
        patch.saved = (NONE, np.zeros(0))
        patch.search(self._back, float(slack.max()))
        if slack.max() > 0:
            np.maximum.at(most, patch.at.ravel(), slack.ravel())
            is_near = patch.ticks < most[:, None] * (_TICKS / patch.radius)
            trips = patch.trips(columns := np.flatnonzero(is_near.any(axis=0)))
            parts = (patch.gains(slack, trips[:, each]) for each in patch.chunks(len(columns)))
            saved = [np.einsum("i,ij->j", patch.shares, part) for part in parts]
            patch.saved = patch.near[columns], np.concatenate([np.zeros(0), *saved])

    def _between(self, saved: Floats) -> Floats:
        """What each vertex saves by way of its street's ends, at most, from what those save."""
        sites = self._sites
        ends = saved[self._sites.junctions]
        ways = sites.leave - self._delay
        with np.errstate(invalid="ignore", divide="ignore"):
            along = ways / (ways + sites.enter[::-1] - self._delay)
        # Off the line, as where the speeds each way are out of step, only the sum is a bound.
        mixed = (1 - along[0]) * ends[0] + along[0] * ends[1]
        bounds = np.where(along.sum(axis=0) >= _ON_THE_LINE, mixed, ends.sum(axis=0))
        for side in (0, 1):
            is_only_way = (ways[side] == 0) | np.isinf(ways[1 - side])
            bounds[is_only_way] = ends[side, is_only_way]
        return bounds

    def _on_own_street(self, levels: Floats) -> Floats:
        """What a vertex saves besides, at most, on the trips that do not leave its street."""
        homes = self._homes
        sites = self._sites
        there_and_back = (homes.enter + homes.leave).sum(axis=0) - 4 * homes.leg
        gains = np.clip(levels - homes.leg - self._delay, 0, np.maximum(there_and_back, 0))
        on_street = sums(homes.street, gains * self._shares, sites.street.max() + 1)
        return on_street[sites.street] * (sites.leave > self._delay).all(axis=0)

    def exact(self, vertices: Indices, check: Callable[[], None]) -> Floats:
        """What these vertices save at the levels that were last given to `bounds`."""
        sites = self._sites.take(vertices)
        saved = np.zeros(len(vertices))
        ways = (sites.leave - self._delay).astype(np.float32)
        for patch in self._patches:
            check()
            column = np.full(self._back.size, -1, np.int32)
            column[patch.saved[0]] = patch.near.searchsorted(patch.saved[0])
            columns = column[sites.junctions]
            is_own = np.isin(sites.street, patch.places.street)
            near = np.flatnonzero((columns >= 0).any(axis=0) | is_own)
            if not len(near):
                continue
            trips = np.full((len(patch.ends), len(near)), np.inf, np.float32)
            for side, way in zip(columns[:, near], ways[:, near]) if len(patch.saved[0]) else ():
                np.minimum(trips, patch.trips(side) + np.where(side < 0, np.inf, way), out=trips)
            levels = np.asarray(patch.levels)
            slack = self._slack(patch, levels)
            for chunk in patch.chunks(len(near)):
                gains = patch.gains(slack, trips[:, chunk])
                own = near[chunk]
                if len(mates := np.flatnonzero(is_own[own])):
                    home, mate = np.nonzero(
                        patch.places.street[:, None] == sites.street[own[mates]]
                    )
                    along = levels[home] - direct(sites, own[mates[mate]], patch.places, home)
                    gains[home, mates[mate]] = np.maximum(gains[home, mates[mate]], along)
                saved[own] += np.einsum("i,ij->j", patch.shares, gains)
        return self._weight * saved
