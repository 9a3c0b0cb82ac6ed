"""What one search tells of the mean at the sites that have not been searched.

After a search from s, the triangle inequality gives `d(v, b) >= d(s, b) - d(s, v)` for every site v
and building b, and on two-way roads `d(v, b) >= d(s, v) - d(s, b)` as well.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, Mask, regions, sums
from ..weights import Weights
from .beside import AddedStationTrips, ByStreet
from .trips import RoadTrips

_MARGIN = 0.5  # of today's mean trip, by which an added station is searched beyond where it wins
_BINS = 512  # of the histogram of trips; more tighten the bounds next to nothing
_REGIONS = 32  # parts of town, each with a bound of its own
_LEAST_IN_REGION = 16  # buildings
# The arrays are cut down when under this share of their sites is still in question.
_SHRINK_AT = 0.9
_CELLS = 3_000_000  # of sites by regions, from which on each region keeps its own best bound


class SiteSearch(NamedTuple):
    """One site's cost to each building, and values that the mean at some sites is not under."""

    costs: Floats
    sites: Indices
    least_mean: Floats


class SingleStationBounds:
    """Lower bounds on the mean trip of a single station, at each site.

    `points` are the buildings'. A search that is only a guess may stop at a `limit`.
    """

    served = None

    def __init__(
        self, trips: RoadTrips, weights: Weights, points: Floats, limit: float = np.inf
    ) -> None:
        self._trips = trips
        self._shares = weights.values / weights.sum
        self._limit = limit
        self._legs = trips.buildings.locations.leg + trips.sites.locations.leg[0]
        self._floor = weights.total(self._legs) / weights.sum
        self._region = regions(points, min(_REGIONS, 1 + len(points) // _LEAST_IN_REGION))
        self._sites: Indices = np.arange(len(trips.points))
        self._locations = trips.sites.locations
        self._weight = sums(self._region, self._shares)
        self._best: Floats | None = None

    def search(self, site: int, alive: Mask) -> SiteSearch:
        """The trips from one site, and the bounds that they give at the sites that are `alive`."""
        self._shrink(alive[self._sites])
        graph = self._trips.graph
        origin = self._trips.sites.locations.one(site)
        if np.isinf(self._limit):
            reached = graph.shortcuts.search(origin.junctions[:, 0], origin.leave[:, 0])
        else:
            reached = graph.search_near(origin.junctions[:, 0], origin.leave[:, 0], self._limit)
            reached = np.minimum(reached, self._limit)
        costs = graph.costs(origin, self._trips.buildings.locations, reached)
        # The legs are part of every trip, so the inequality is applied to the rest.
        away = graph.costs(origin, self._locations, reached) - 2 * origin.leg[0]
        drives = costs - self._legs
        if self._best is None:
            bound = excess(drives, self._shares, away)
            if graph.is_two_way:
                bound = 2 * bound + away - np.einsum("i,i", drives, self._shares)
            return SiteSearch(costs, self._sites, bound + self._floor)
        # A search bounds best the regions that lie beyond v, so the searches all round v add up.
        means = sums(self._region, drives * self._shares) / np.maximum(self._weight, 1e-300)
        lead = means - away[:, None]
        np.maximum(self._best, np.abs(lead, out=lead) if graph.is_two_way else lead, out=self._best)
        bound = np.einsum("vr,r->v", self._best, self._weight)
        return SiteSearch(costs, self._sites, bound + self._floor)

    def _shrink(self, kept: Mask) -> None:
        """Drops the beaten sites, and starts the bounds by region once those fit in memory."""
        if kept.mean() < _SHRINK_AT:
            self._sites = self._sites[kept]
            self._locations = self._locations.take(kept)
            self._best = None if self._best is None else self._best[kept]
        if self._best is None and len(self._sites) * len(self._weight) <= _CELLS:
            self._best = np.zeros((len(self._sites), len(self._weight)))


class AddedStationBounds:
    """Lower bounds on the mean trip when one station is added to others, at each site.

    A search goes a margin farther than its site wins, and so bounds the sites within that margin.
    """

    def __init__(self, beside: AddedStationTrips, weights: Weights) -> None:
        self._beside = beside
        self._shares = weights.values / weights.sum
        self.served = beside.served
        self._before = weights.total(self.served) / weights.sum
        self._sites = ByStreet(beside.trips.sites.locations, beside.trips.graph.size)
        self._margin = self._before * _MARGIN

    def search(self, site: int, alive: Mask) -> SiteSearch:
        """The trips with one site added, and the bounds that they give at `alive` sites near it."""
        trips = self._beside.trips
        nearby = self._beside.search(site, self._margin)
        origin = trips.sites.locations.one(site)
        is_within = nearby.to_junctions - origin.leg[0] <= self._margin
        near = self._sites.around(is_within, origin.street[0])
        near = near[alive[self._sites.order[near]]]
        away = trips.graph.costs(origin, self._sites.locations, nearby.to_junctions, near)
        away -= 2 * origin.leg[0]
        near = self._sites.order[near[away <= self._margin]]
        away = away[away <= self._margin]
        gains = np.maximum(nearby.served - nearby.costs, -self._margin)
        most = excess(gains, self._shares.take(nearby.buildings), -away, from_above=True)
        return SiteSearch(self._beside.costs(nearby), near, self._before - most)


def excess(values: Floats, shares: Floats, floors: Floats, from_above: bool = False) -> Floats:
    """For each floor, a bound on the weighted sum of how far the values are above it.

    The sum is convex in the floor, and exact at the edges of the bins: tangents lie under it, and
    chords over it.
    """
    low = values.min(initial=0)
    width = max(values.max(initial=0) - low, 1e-9) / (_BINS - 1)
    bins = ((values - low) / width).astype(np.int64)
    weight, moment = (
        np.cumsum(np.bincount(bins, each, _BINS + 1)[::-1])[::-1]
        for each in (shares, shares * values)
    )
    if from_above:
        edges = low + width * np.arange(_BINS + 1)
        chords = np.interp(floors, edges, moment - weight * edges)
        return chords + weight[0] * np.maximum(low - floors, 0)
    edge = np.clip(np.rint((floors - low) / width), 0, _BINS).astype(np.int64)
    return np.maximum(moment[edge] - weight[edge] * floors, 0)
