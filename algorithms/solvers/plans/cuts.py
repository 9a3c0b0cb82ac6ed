"""Linear bounds on the total of any plan: Benders cuts, one group of buildings at a time.

Let y be 1 at the open sites. For any levels λ, building i's trip is at least
`λ_i − Σ_j y_j·max(λ_i − d_ij, 0)`. Weighted and summed over a group, that is a cut on the group's
total θ. It is tight when λ_i is the trip at which the y nearest to i add up to 1, so every building
counts in full, and the groups cost no accuracy.
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ...arrays import NONE, Floats, Indices, Mask, offsets_of, spans, sums
from .table.table import TripTable

_ROUNDING = 1e-10  # of a group's total: a cut that gains less would only repeat another
_ROUNDING_STEPS = 10  # the same in single precision, in steps of its last digit


class Cuts:
    """The cuts so far. Cut c says `θ[group[c]] + savings[c] · y >= height[c]`, for every limit.

    Each keeps its levels, and so can say what a site saves that joins the table later.
    """

    def __init__(self, table: TripTable) -> None:
        self._table = table
        self._ends = table.tiles.groups
        self._weight = table.weights.sum()
        self._shares = (table.weights / self._weight).astype(table.tiles.kind)
        self.group = NONE
        self._idle = NONE
        self.height: Floats = np.zeros(0)
        self._levels: Floats = np.zeros(0, table.tiles.kind)
        self._savings = sparse.csr_matrix((0, len(table)))

    def __len__(self) -> int:
        return len(self.group)

    @property
    def savings(self) -> sparse.csr_matrix:
        """The cuts' coefficients as (cuts, sites), also for the sites that joined since."""
        if len(new := np.arange(self._savings.shape[1], len(self._table))):
            more = self._saved(self.group, self._levels, new)
            self._savings = sparse.hstack([self._savings, more], format="csr")
        return self._savings

    def _members(self, groups: Indices) -> Indices:
        """The buildings of these groups, one group after the other."""
        return spans(self._ends[groups], self._ends[groups + 1])

    def _saved(self, groups: Indices, levels: Floats, sites: Indices) -> sparse.csr_matrix:
        """What each site saves in each of these groups, whose levels follow one another."""
        table = self._table
        sizes = np.diff(self._ends)[groups]
        ends = offsets_of(sizes)
        tiles = groups // table.tiles.per_tile
        lows = table.nearest[:, sites]
        parts = [(np.zeros(0), NONE, NONE)]
        for tile in np.unique(tiles[lows.min(axis=1)[tiles] < np.inf]):
            cuts = np.flatnonzero(tiles == tile)
            own = table.tiles.slices[tile]
            level = levels[spans(ends[cuts], ends[cuts + 1])]
            members = self._members(groups[cuts])
            if not len(near := np.flatnonzero(lows[tile] < level.max())):
                continue
            saved = table.block(tile, sites[near])
            if not np.array_equal(members, np.arange(own.start, own.stop)):
                saved = saved.take(members - own.start, axis=1)
            np.maximum(np.subtract(level, saved, out=saved), 0, out=saved)
            saved *= self._shares[members]
            saved = np.add.reduceat(saved, offsets_of(sizes[cuts])[:-1], axis=1)
            site, cut = np.nonzero(saved)
            parts.append((saved[site, cut].astype(float), cuts[cut], near[site]))
        values, *places = map(np.concatenate, zip(*parts))
        return sparse.csr_matrix((values * self._weight, places), (len(groups), len(sites)))

    def saved(self, levels: Floats) -> Floats:
        """What each site saves against these levels in all."""
        groups = np.arange(len(self._ends) - 1)
        sites = np.arange(len(self._table))
        return np.ones(len(groups)) @ self._saved(groups, levels, sites)

    def _sums(self, trips: Floats) -> Floats:
        """The weighted total of each group."""
        return np.add.reduceat(trips * self._table.weights, self._ends[:-1])

    def tighten(self, y: Floats) -> float:
        """Add the cuts that are tight at y. Returns by how much the total at y rose."""
        level, trips = self._table.levels(y)
        true = self._sums(trips)
        known = np.zeros(len(self._ends) - 1)
        np.maximum.at(known, self.group, self.height - self.savings @ y)
        heights = self._sums(level)
        noise = max(_ROUNDING, _ROUNDING_STEPS * float(np.finfo(level.dtype).eps))
        groups = np.flatnonzero(true - known > noise * heights)
        levels = level[self._members(groups)]
        savings = self._saved(groups, levels, np.arange(len(y)))
        self._savings = sparse.vstack([self.savings, savings], format="csr")
        self.group = np.r_[self.group, groups]
        self.height = np.r_[self.height, heights[groups]]
        self._levels = np.r_[self._levels, levels]
        self._idle = np.r_[self._idle, 0 * groups]
        return float((true - known)[groups].sum())

    def blend(self, prices: Floats) -> Floats:
        """One level for each building: those of the cuts, mixed by their prices.

        What a site saves is convex in the levels, so these bound the total at least as well as the
        mixed cuts do.
        """
        sizes = np.diff(self._ends)[self.group]
        used = np.flatnonzero(prices)
        ends = offsets_of(sizes)
        levels = self._levels[spans(ends[used], ends[used + 1])] * prices[used].repeat(sizes[used])
        return sums(self._members(self.group[used]), levels, len(self._shares))

    def age(self, is_slack: Mask, most: float) -> None:
        """Drop the cuts that have been slack `most` times in a row."""
        self._idle = (self._idle + 1) * is_slack
        if not (kept := self._idle < most).all():
            self._savings = self.savings[kept]
            self._levels = self._levels[kept.repeat(np.diff(self._ends)[self.group])]
            self.group = self.group[kept]
            self.height = self.height[kept]
            self._idle = self._idle[kept]
