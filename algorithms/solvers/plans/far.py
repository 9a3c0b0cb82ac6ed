"""The few buildings for which a limit on the worst is spelt out. The others follow from those."""

from __future__ import annotations

import numpy as np

from ...arrays import NONE, Floats, Mask, least_per_run
from ..front import TIE
from .table.table import OPEN, TripTable

_REACHED = 1 - 1e-4  # a building with this much of a station is not worth a row
_TIE_BREAK = 1e-3  # of a station: among buildings that lack as much, the farthest comes first


class FarRows:
    """Each of the `buildings` must have an open site within the limit."""

    def __init__(self, table: TripTable, at_once: int) -> None:
        """No more than `at_once` are added in one call."""
        self._table = table
        self._most = at_once
        self.buildings = NONE
        self._trips: Floats = np.zeros((0, 0), table.tiles.kind)

    def __len__(self) -> int:
        return len(self.buildings)

    def add(self, y: Floats, limit: float, enough: float = _REACHED) -> int:
        """Add buildings that lack `enough` of a station within the limit. Returns how many.

        `y` are fractions of a station at each site. Of each group, the most neglected is taken.
        """
        if np.isinf(limit):
            return 0
        table = self._table
        support = np.flatnonzero(y > OPEN)
        limit = limit + TIE
        need = np.ones(len(table.weights))
        is_unlisted = table.tiles.counted & (table.ceiling > limit)
        is_unlisted[self.buildings] = False
        for tile, lows in enumerate(table.nearest[:, support]):
            own = table.tiles.slices[tile]
            order = np.argsort(lows, kind="stable")
            near = support[order[: max(np.count_nonzero(lows <= limit), 1)]]
            # Mostly the few nearest sites reach the whole tile, and the others need no look.
            few = np.searchsorted(np.cumsum(y[near]), enough) + 1
            if not is_unlisted[own].any():
                continue
            if few > len(near) or table.block(tile, near[:few]).max() > limit:
                costs = table.block(tile, near)
                served = np.einsum("j,ji->i", y[near], costs <= limit)
                lead = _TIE_BREAK * limit / (costs.min(axis=0).astype(float) + limit)
                need[own] = np.where(is_unlisted[own] & (served < enough), served + lead - 1, 1)
        neglected = least_per_run(table.tiles.group, need)
        neglected = neglected[need[neglected] < 1]
        neglected = neglected[np.argsort(need[neglected], kind="stable")][: self._most]
        self.buildings = np.r_[self.buildings, neglected]
        return len(neglected)

    def reaches(self, limit: float) -> Mask:
        """Which sites are within the limit of each building, as (buildings, sites)."""
        return self.trips() <= limit + TIE

    def trips(self) -> Floats:
        """The trips from all sites of the table, as (buildings, sites)."""
        table = self._table
        rows, columns = self._trips.shape
        sites = np.arange(len(table))
        if rows and columns < len(sites):
            more = table.costs(sites[columns:], self.buildings[:rows]).T
            self._trips = np.hstack([self._trips, more])
        self._trips = self._trips.reshape(rows, len(sites))
        if rows < len(self):
            self._trips = np.vstack([self._trips, table.costs(sites, self.buildings[rows:]).T])
        return self._trips
