"""The trips from some sites to all buildings, worked out tile by tile as they are asked for.

A site matters to a tile only if it is nearer than the stations that the tile has, so most of the
table is never asked for.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ....arrays import NONE, Floats, Indices, least_per_run
from ...front import TIE
from .. import tuning
from .plan import Plan
from .sources import TripSource, grown
from .tiles import Tiles

OPEN = 1e-9
"""The least fraction of a station that is more than a solver's rounding."""
_WHOLE = 1 - 1e-7  # fractions that HiGHS says add up to 1 do so within its tolerance

Cost = Callable[[Floats, Any, Any], Floats]
"""Of trips, their buildings' standards and their stations' turnouts. It rises with the trip, and
falls with the standard."""


class FarthestBuildings(NamedTuple):
    """Some buildings, the farthest from a plan among them; their trips, and whose they are."""

    buildings: Indices
    trips: Floats
    owners: Indices


class TripTable:
    """Trips as (sites, buildings). None is over the `ceiling`, that from the stations that stay.

    Buildings are numbered in the order of the `tiles`. The table grows with its source.
    """

    def __init__(self, source: TripSource, tiles: Tiles, ceiling: Floats) -> None:
        self.source = source
        self.tiles = tiles
        self.weights = tiles.weights
        self.ceiling = ceiling.astype(tiles.kind)
        self._tops = np.maximum.reduceat(self.ceiling, tiles.starts)
        self._nearest: Floats = np.zeros((len(tiles.starts), 0), tiles.kind)
        self._rows: Indices = np.zeros(self._nearest.shape, np.int32)
        self._blocks = [np.zeros((0, own.stop - own.start), tiles.kind) for own in tiles.slices]
        self._filled = [0] * len(self._blocks)
        self._bytes = 0
        # The last y with its levels and means: one for fractions, and one for whole plans.
        nothing: tuple[Floats, Floats, Floats] = np.zeros(0), self.ceiling, self.ceiling
        self._last = {False: nothing, True: nothing}
        self._plans: dict[bytes, Plan] = {}

    def __len__(self) -> int:
        return len(self.source)

    @property
    def nearest(self) -> Floats:
        """What no trip to a tile is under, as (tiles, sites); infinity if the site wins nothing."""
        if len(new := np.arange(self._nearest.shape[1], len(self))):
            least = self.source.nearest(new).astype(self.tiles.kind)
            least[least >= self._tops[:, None]] = np.inf
            self._nearest = np.hstack([self._nearest, least])
            self._rows = np.hstack([self._rows, np.full(least.shape, -1, np.int32)])
        return self._nearest

    def costs(self, sites: Indices, buildings: Indices) -> Floats:
        """A new array of (sites, buildings)."""
        costs = self.source.costs(sites, buildings).astype(self.tiles.kind, copy=False)
        return np.minimum(costs, self.ceiling[buildings], out=costs)

    def block(self, tile: int, sites: Indices) -> Floats:
        """The trips to one tile's buildings, which are cached. `nearest` must know the sites."""
        rows = self._rows[tile]
        own = self.tiles.slices[tile]
        if len(new := sites[rows[sites] < 0]):
            buildings = np.arange(own.start, own.stop)
            start = self._filled[tile]
            if self._bytes > tuning.CACHED_BYTES:
                return self.costs(sites, buildings)
            self._filled[tile] = stop = start + len(new)
            self._blocks[tile] = grown(self._blocks[tile], stop)
            self._blocks[tile][start:stop] = self.costs(new, buildings)
            rows[new] = np.arange(start, stop)
            self._bytes += self._blocks[tile][start:stop].nbytes
        return self._blocks[tile].take(rows[sites], axis=0)

    def opened(self, sites: Indices, fractions: Floats | float = 1.0) -> Floats:
        """The vector y with so much of a station at these sites, and none elsewhere."""
        y = np.zeros(len(self))
        y[sites] = fractions
        return y

    def trips(self, sites: Indices) -> Floats:
        """Each building's trip from the nearest of the sites."""
        return self.levels(self.opened(sites))[0]

    def levels(self, y: Floats) -> tuple[Floats, Floats]:
        """Each building's level and mean trip, for fractions y of a station at each site.

        The level is the trip at which the nearest fractions add up to 1, and the mean is that of
        their trips. Only those tiles are worked out anew in which a site has changed.
        """
        support = np.flatnonzero(y > OPEN)
        is_fraction = (y > OPEN) & (y <= 1 - OPEN)
        is_plan = not is_fraction.any()
        last, levels, means = (each.copy() for each in self._last[is_plan])
        lows = self.nearest[:, np.flatnonzero(y != np.pad(last, (0, len(y) - len(last))))]
        highs = np.maximum.reduceat(levels, self.tiles.starts)
        is_changed = ((lows <= highs[:, None]) & np.isfinite(lows)).any(axis=1)
        for tile in np.flatnonzero(is_changed).tolist():
            own = self.tiles.slices[tile]
            near = self._rivals(tile, y, support)
            costs = self.block(tile, near)
            ceiling = self.ceiling[own]
            if is_fraction[near].any():
                levels[own], means[own] = _levels(costs, y[near], ceiling)
            else:
                levels[own] = means[own] = costs.min(axis=0) if len(near) else ceiling
        self._last[is_plan] = y.copy(), levels, means
        return levels, means

    def _rivals(self, tile: int, y: Floats, support: Indices) -> Indices:
        """The open sites that count in a tile: none is beyond a whole station's worth of others."""
        lows = self._nearest[tile, support]
        order = lows.argsort(kind="stable")[: np.count_nonzero(lows < np.inf)]
        near = support[order]
        enough = y[near].cumsum().searchsorted(_WHOLE) + 1
        if enough >= len(near):
            return near
        return near[: max(enough, lows[order].searchsorted(self.block(tile, near[:enough]).max()))]

    def plan(self, sites: Indices) -> Plan:
        """These sites with their figures."""
        sites = np.sort(sites).astype(np.int64)
        if (key := sites.tobytes()) not in self._plans:
            trips = self.trips(sites)
            worst = float(trips.max(where=self.tiles.counted, initial=0))
            self._plans[key] = Plan(worst, float(np.einsum("i,i", trips, self.weights)), sites)
        return self._plans[key]

    def far(self, sites: Indices, spared: Indices = NONE) -> FarthestBuildings:
        """The farthest building of each group, of those that count in the worst."""
        trips = np.where(self.tiles.counted, self.trips(sites), -1)
        trips[spared] = -1
        buildings = least_per_run(self.tiles.group, -trips)
        return FarthestBuildings(
            buildings, trips[buildings], self.costs(sites, buildings).argmin(axis=0)
        )

    def to_building(self, building: int) -> Floats:
        """The trips from all sites to one building."""
        return self.costs(np.arange(len(self)), np.array([building]))[:, 0]

    def below(self, worst: float) -> float:
        """The greatest limit that this worst, and all that ties with it, is over."""
        kind = self.tiles.kind
        return float(np.nextafter(kind(worst - 2 * TIE), kind(-np.inf)))


def _levels(costs: Floats, shares: Floats, ceiling: Floats) -> tuple[Floats, Floats]:
    """`TripTable.levels` for one tile, whose sites have these `shares` of a station."""
    order = np.argsort(costs.T, axis=1)
    homes = np.arange(costs.shape[1])
    is_whole = np.cumsum(shares[order], axis=1) >= _WHOLE
    is_whole[:, -1] |= np.isinf(ceiling)
    level = np.where(is_whole[:, -1], costs[order[homes, is_whole.argmax(axis=1)], homes], ceiling)
    return level, level - np.einsum("j,ji->i", shares, np.maximum(level - costs, 0))


class CostSource:
    """The source of a table of some other cost than the trip, such as the chance of being late.

    A building that the site does not win keeps the `ceiling`, its cost from the stations that stay.
    """

    def __init__(
        self,
        table: TripTable,
        cost: Cost,
        standards: Floats,
        turnouts: Callable[[Indices], Floats],
    ) -> None:
        self._table = table
        self._cost = cost
        self._turnouts = turnouts
        self._standards = standards.astype(table.tiles.kind)

    def __len__(self) -> int:
        return len(self._table)

    def costs(self, sites: Indices, buildings: Indices) -> Floats:
        trips = self._table.costs(sites, buildings)
        turnouts = self._turnouts(sites).astype(trips.dtype)[:, None]
        costs = self._cost(trips, self._standards[buildings], turnouts)
        return np.where(trips < self._table.ceiling[buildings], costs, np.inf)

    def nearest(self, sites: Indices) -> Floats:
        trips = self._table.nearest[:, sites]
        standards = np.maximum.reduceat(self._standards, self._table.tiles.starts)[:, None]
        costs = self._cost(trips, standards, self._turnouts(sites).astype(trips.dtype))
        return np.where(np.isfinite(trips), costs, np.inf)
