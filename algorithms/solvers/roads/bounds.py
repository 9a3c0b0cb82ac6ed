"""What one search tells of the mean at the sites that have not been searched.

After a search from s, the triangle inequality gives `d(v, b) >= d(s, b) - d(s, v)` for every site v
and building b, and on two-way roads `d(v, b) >= d(s, v) - d(s, b)` as well.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, Mask, regions, sums
from ..weights import Weights
from .beside import Beside, ByStreet
from .trips import RoadTrips

_MARGIN = 0.5
_BINS = 512
_REGIONS = 32
_CELLS = 3_000_000  # of sites by regions, from which on each region keeps its own best bound


class Searched(NamedTuple):
    """One site's cost to each building, and values that the mean at some sites is not under."""

    costs: Floats
    sites: Indices
    least_mean: Floats


class Alone:
    """For one station with no other. A search that is only a guess may stop at a `limit`."""

    served = None

    def __init__(
        self, trips: RoadTrips, weights: Weights, homes: Floats, limit: float = np.inf
    ) -> None:
        self._trips = trips
        self._shares = weights.values / weights.sum
        self._limit = limit
        self._legs = trips.buildings.spots.leg + trips.sites.spots.leg[0]
        self._floor = weights.total(self._legs) / weights.sum
        self._region = regions(homes, min(_REGIONS, 1 + len(homes) // 16))
        self._sites: Indices = np.arange(len(trips.points))
        self._spots = trips.sites.spots
        self._weight = sums(self._region, self._shares)
        self._best: Floats | None = None

    def search(self, site: int, alive: Mask) -> Searched:
        self._shrink(alive[self._sites])
        graph = self._trips.graph
        origin = self._trips.sites.spots.one(site)
        if np.isinf(self._limit):
            reached = graph.shortcuts.search(origin.doors[:, 0], origin.leave[:, 0])
        else:
            reached = np.minimum(
                graph.search_near(origin.doors[:, 0], origin.leave[:, 0], self._limit), self._limit
            )
        costs = graph.costs(origin, self._trips.buildings.spots, reached)
        # The legs are part of every trip, so the inequality is applied to the rest.
        away = graph.costs(origin, self._spots, reached) - 2 * origin.leg[0]
        drives = costs - self._legs
        if self._best is None:
            bound = excess(drives, self._shares, away)
            if graph.is_two_way:
                bound = 2 * bound + away - np.einsum("i,i", drives, self._shares)
            return Searched(costs, self._sites, bound + self._floor)
        # A search bounds best the regions that lie beyond v, so the searches all round v add up.
        lead = (
            sums(self._region, drives * self._shares) / np.maximum(self._weight, 1e-300)
            - away[:, None]
        )
        np.maximum(self._best, np.abs(lead, out=lead) if graph.is_two_way else lead, out=self._best)
        return Searched(
            costs, self._sites, np.einsum("vr,r->v", self._best, self._weight) + self._floor
        )

    def _shrink(self, kept: Mask) -> None:
        if kept.mean() < 0.9:
            self._sites = self._sites[kept]
            self._spots = self._spots.take(kept)
            self._best = None if self._best is None else self._best[kept]
        if self._best is None and len(self._sites) * len(self._weight) <= _CELLS:
            self._best = np.zeros((len(self._sites), len(self._weight)))


class BesideOthers:
    """For one more station. A search looks a `margin` further than it wins, to bound that far."""

    def __init__(self, beside: Beside, weights: Weights) -> None:
        self._beside = beside
        self._shares = weights.values / weights.sum
        self.served = beside.served
        self._before = weights.total(self.served) / weights.sum
        self._sites = ByStreet(beside.trips.sites.spots, beside.trips.graph.size)
        self._margin = self._before * _MARGIN

    def search(self, site: int, alive: Mask) -> Searched:
        trips = self._beside.trips
        won = self._beside.search(site, self._margin)
        origin = trips.sites.spots.one(site)
        near = self._sites.around(
            won.to_junctions - origin.leg[0] <= self._margin, origin.street[0]
        )
        near = near[alive[self._sites.order[near]]]
        away = (
            trips.graph.costs(origin, self._sites.spots, won.to_junctions, near) - 2 * origin.leg[0]
        )
        near = self._sites.order[near[away <= self._margin]]
        away = away[away <= self._margin]
        gains = np.maximum(won.served - won.costs, -self._margin)
        most = excess(gains, self._shares.take(won.buildings), -away, from_above=True)
        return Searched(self._beside.costs(won), near, self._before - most)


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
        return np.interp(floors, edges, moment - weight * edges) + weight[0] * np.maximum(
            low - floors, 0
        )
    edge = np.clip(np.rint((floors - low) / width), 0, _BINS).astype(np.int64)
    return np.maximum(moment[edge] - weight[edge] * floors, 0)
