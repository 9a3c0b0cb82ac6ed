"""What each site offers to each cell, and to each far building."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....arrays import NONE, Floats, Indices, Mask, offsets_of, spans, sums
from ..table.table import Table
from ..table.tiles import Tiles

_FREE = -1e-300  # a far building's cost within the limit: it counts as reached at a price of 0 too


class Pooled:
    """The source of a table of the cells' mean trips."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._ends = table.tiles.cells

    def __len__(self) -> int:
        return len(self._table)

    def means(self, trips: Floats, cells: Indices) -> Floats:
        """From the trips to the buildings of these cells, along the last axis."""
        members = spans(self._ends[cells], self._ends[cells + 1])
        sizes = np.diff(self._ends)[cells]
        weights = self._table.weights[members]
        starts = offsets_of(sizes)[:-1]
        weights = weights + self._table.weights.max() * 1e-9  # a cell may weigh nothing
        shares = weights / np.add.reduceat(weights, starts).repeat(sizes)
        return np.add.reduceat(trips * shares.astype(trips.dtype), starts, axis=-1)

    def costs(self, sites: Indices, buildings: Indices) -> Floats:
        members = spans(self._ends[buildings], self._ends[buildings + 1])
        return self.means(self._table.costs(sites, members), buildings)

    def nearest(self, sites: Indices) -> Floats:
        return self._table.nearest[:, sites]

    def table(self) -> Table:
        table = self._table
        cells = np.arange(len(self._ends) - 1)
        ends = np.r_[self._ends.searchsorted(table.tiles.starts), len(cells)]
        weights = np.add.reduceat(table.weights, self._ends[:-1])
        tiles = Tiles(cells, ends, ends, 1, weights, cells >= 0)
        return Table(self, tiles, self.means(table.ceiling, cells))


@dataclass(frozen=True)
class Demands:
    """Offers in the order of their sites: `site` serves `demand` at a `cost`, in shares of weight
    times trip. Cells come first among the demands, and then far buildings.
    """

    site: Indices
    demand: Indices
    cost: Floats
    sites: int

    @classmethod
    def of_cells(cls, cells: Table, reach: Floats) -> Demands:
        """With the trips that are under each cell's `reach`."""
        parts = [(NONE, NONE, np.zeros(0))]
        shares = cells.weights / cells.weights.sum()
        for tile, own in enumerate(cells.tiles.slices):
            near = np.flatnonzero(cells.nearest[tile] < reach[own].max())
            trips = cells.block(tile, near)
            site, cell = np.nonzero(trips < reach[own])
            parts.append((near[site], own.start + cell, trips[site, cell] * shares[own][cell]))
        site, cell, cost = map(np.concatenate, zip(*parts))
        return cls._sorted(site, cell, cost, len(cells))

    @classmethod
    def _sorted(cls, site: Indices, demand: Indices, cost: Floats, sites: int) -> Demands:
        order = np.argsort(site.astype(np.uint16), kind="stable")  # by radix
        return cls(site[order], demand[order], cost[order], sites)

    def with_far(self, reaches: Mask, numbers: Indices) -> Demands:
        """`reaches` is (far buildings, sites), and `numbers` are theirs among the demands."""
        site, row = np.nonzero(reaches.T)
        cost = np.r_[self.cost, np.full(len(row), _FREE)]
        return self._sorted(
            np.r_[self.site, site], np.r_[self.demand, numbers[row]], cost, self.sites
        )

    def take(self, offers: Mask | Indices) -> Demands:
        return Demands(self.site[offers], self.demand[offers], self.cost[offers], self.sites)

    def under(self, tops: Floats) -> Demands:
        return self.take(np.flatnonzero(self.cost < tops.take(self.demand)))

    @cached_property
    def ends(self) -> Indices:
        return self.site.searchsorted(np.arange(self.sites + 1))

    def of(self, site: int) -> tuple[Indices, Floats]:
        """The demands that it serves, and their costs."""
        own = slice(self.ends[site], self.ends[site + 1])
        return self.demand[own], self.cost[own]

    def savings(self, prices: Floats) -> Floats:
        """Of each offer."""
        savings = prices.take(self.demand)
        savings -= self.cost
        return np.maximum(savings, 0, out=savings)

    def by_site(self, values: Floats) -> Floats:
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
