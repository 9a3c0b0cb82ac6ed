"""The cells' mean trips, and the sparse list of the sites that could serve each demand."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....arrays import NONE, Floats, Indices, Mask, offsets_of, spans, sums
from ..table.table import TripTable
from ..table.tiles import Tiles

_FREE = -1e-300  # a far building's cost within the limit: it counts as reached at a price of 0 too


class CellMeans:
    """The source of a table of the cells' mean trips."""

    def __init__(self, table: TripTable) -> None:
        self._table = table
        self._ends = table.tiles.cells

    def __len__(self) -> int:
        return len(self._table)

    def of(self, trips: Floats, cells: Indices) -> Floats:
        """The means of these cells, from the trips to their buildings along the last axis."""
        members = spans(self._ends[cells], self._ends[cells + 1])
        sizes = np.diff(self._ends)[cells]
        weights = self._table.weights[members]
        starts = offsets_of(sizes)[:-1]
        weights = weights + self._table.weights.max() * 1e-9  # a cell may weigh nothing
        shares = weights / np.add.reduceat(weights, starts).repeat(sizes)
        return np.add.reduceat(trips * shares.astype(trips.dtype), starts, axis=-1)

    def costs(self, sites: Indices, buildings: Indices) -> Floats:
        members = spans(self._ends[buildings], self._ends[buildings + 1])
        return self.of(self._table.costs(sites, members), buildings)

    def nearest(self, sites: Indices) -> Floats:
        return self._table.nearest[:, sites]

    def table(self) -> TripTable:
        """The table whose buildings are the cells, in the same tiles."""
        table = self._table
        cells = np.arange(len(self._ends) - 1)
        ends = np.r_[self._ends.searchsorted(table.tiles.starts), len(cells)]
        weights = np.add.reduceat(table.weights, self._ends[:-1])
        tiles = Tiles(cells, ends, ends, 1, weights, cells >= 0)
        return TripTable(self, tiles, self.of(table.ceiling, cells))


@dataclass(frozen=True)
class Offers:
    """A list in the order of the sites: `site` serves `demand` at a `cost`.

    A cost is the share of the weight times the trip. Cells come first among the demands, and then
    far buildings.
    """

    site: Indices
    demand: Indices
    cost: Floats
    sites: int

    @classmethod
    def of_cells(cls, cells: TripTable, radii: Floats) -> Offers:
        """The offers whose trips are under the cells' `radii`."""
        parts = [(NONE, NONE, np.zeros(0))]
        shares = cells.weights / cells.weights.sum()
        for tile, own in enumerate(cells.tiles.slices):
            near = np.flatnonzero(cells.nearest[tile] < radii[own].max())
            trips = cells.block(tile, near)
            site, cell = np.nonzero(trips < radii[own])
            parts.append((near[site], own.start + cell, trips[site, cell] * shares[own][cell]))
        site, cell, cost = map(np.concatenate, zip(*parts))
        return cls._sorted(site, cell, cost, len(cells))

    @classmethod
    def _sorted(cls, site: Indices, demand: Indices, cost: Floats, sites: int) -> Offers:
        order = np.argsort(site.astype(np.uint16), kind="stable")  # by radix
        return cls(site[order], demand[order], cost[order], sites)

    def with_far(self, reaches: Mask, numbers: Indices) -> Offers:
        """With offers to more demands, which have these `numbers`. `reaches` is (those, sites)."""
        site, row = np.nonzero(reaches.T)
        cost = np.r_[self.cost, np.full(len(row), _FREE)]
        return self._sorted(
            np.r_[self.site, site], np.r_[self.demand, numbers[row]], cost, self.sites
        )

    def take(self, offers: Mask | Indices) -> Offers:
        return Offers(self.site[offers], self.demand[offers], self.cost[offers], self.sites)

    def under(self, caps: Floats) -> Offers:
        """The offers that cost less than their demand's cap."""
        return self.take(np.flatnonzero(self.cost < caps.take(self.demand)))

    def dense(self, sites: Indices, caps: Floats, merged: int) -> Floats:
        """The costs as (demands, sites), with every `merged` demands in a row added up to one.

        Where there is no offer, a demand costs its cap.
        """
        offers = spans(self.ends[sites], self.ends[sites + 1])
        column = np.arange(len(sites)).repeat(np.diff(self.ends)[sites])
        demand = self.demand[offers]
        costs = np.add.reduceat(caps, np.arange(0, len(caps), merged))
        entry = demand // merged * len(sites) + column
        saved = sums(entry, caps[demand] - self.cost[offers], len(costs) * len(sites))
        return (costs[:, None] - saved.reshape(len(costs), -1)).astype(np.float32)

    @cached_property
    def ends(self) -> Indices:
        """Where each site's offers begin, and where the last one's end."""
        return self.site.searchsorted(np.arange(self.sites + 1))

    def of(self, site: int) -> tuple[Indices, Floats]:
        """The demands that the site serves, and their costs."""
        own = slice(self.ends[site], self.ends[site + 1])
        return self.demand[own], self.cost[own]

    def savings(self, prices: Floats) -> Floats:
        """By how much each offer is under its demand's price."""
        savings = prices.take(self.demand)
        savings -= self.cost
        return np.maximum(savings, 0, out=savings)

    def by_site(self, values: Floats) -> Floats:
        """For each site, the sum of the values of its offers."""
        totals = np.zeros(self.sites)
        has_any = np.diff(self.ends) > 0
        totals[has_any] = np.add.reduceat(values, self.ends[:-1][has_any])
        return totals

    def served(self, y: Floats, savings: Floats, count: int) -> Floats:
        """For each demand, how much of a station saves it anything."""
        sites = np.flatnonzero(y)
        offers = spans(self.ends[sites], self.ends[sites + 1])
        shares = y[sites].repeat(np.diff(self.ends)[sites]) * (savings.take(offers) > 0)
        return sums(self.demand.take(offers), shares, count)
