"""Every closure of one station, and every move of one, in order of their loss.

Closing a station changes only the places at which it is among the nearest. So each site's gain
needs mending only there, which is Whitaker's fast interchange (1983).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

from ...arrays import Floats, Indices, Mask
from ...messages import Progress
from ..front import TIE
from .losses import Losses, StationLosses

NO_SITE = -1


class Swap(NamedTuple):
    """The total loss if a station closes, and a site opens unless that is `NO_SITE`."""

    total: float
    station: int
    site: int


@dataclass(frozen=True)
class Limit:
    """The limit that no district's mean trip may rise by more than `seconds`.

    `trips` and `today` hold the first engine's seconds in place of losses. `shares` is (districts,
    places): each place's part of a district's weight.
    """

    trips: Losses
    today: StationLosses
    shares: csr_matrix
    seconds: float

    def allows(self, station: int) -> tuple[bool, Mask]:
        """Whether the station may close, and to which sites it may move."""
        before = self.today.levels()[0]
        after = self.today.levels(station)[0]
        excess = self.shares @ (after - before) - self.seconds - TIE
        is_allowed = np.ones(self.trips.count, dtype=bool)
        for district in np.flatnonzero(excess > 0):
            row = self.shares[district]
            weights = np.zeros(len(after))
            weights[row.indices] = row.data
            site, place, trips = self.trips.at(row.indices)
            saved = np.maximum(after[place] - trips, 0) * weights[place]
            is_allowed &= np.bincount(site, saved, len(is_allowed)) >= excess[district]
        return not (excess > 0).any(), is_allowed


def swaps(
    losses: Losses,
    today: StationLosses,
    may_close: Indices,
    neighbour: Indices,
    limit: Limit,
    most: int,
    progress: Progress,
) -> tuple[list[Swap], list[Swap]]:
    """The closures that the limit allows, and the `most` best moves that gain, each best first.

    A site whose `neighbour` is a station, and not -1, is open only to that station.
    """
    levels = today.levels()
    total = losses.total(levels)
    gains = losses.gains(levels)
    closures: list[Swap] = []
    moves: list[Swap] = []
    for done, station in enumerate(may_close.tolist()):
        progress(done / len(may_close))
        places = today.places_of(station)
        without = levels.copy()
        without[:, places] = today.levels(station, places)
        closed = losses.total(without)
        near = losses.at(places)
        totals = closed - (gains - losses.gains(levels, near) + losses.gains(without, near))
        may_go, is_allowed = limit.allows(station)
        closures += [Swap(closed, station, NO_SITE)] * may_go
        is_allowed &= ((neighbour < 0) | (neighbour == station)) & (totals < _better_than(total))
        best = np.flatnonzero(is_allowed)[np.argsort(totals[is_allowed], kind="stable")[:most]]
        moves += [Swap(float(totals[site]), station, site) for site in best.tolist()]
    return sorted(closures), sorted(moves)[:most]


def _better_than(total: float) -> float:
    """A total under which a plan gains more than rounding."""
    return total - 1e-11 * max(abs(total), 1)


def shares_of(members: csr_matrix, weights: Floats) -> csr_matrix:
    """Each place's part of the weight of each district that `members` puts it in."""
    weighted = members.multiply(weights[None]).tocsr()
    totals = np.asarray(weighted.sum(axis=1)).ravel()
    return weighted.multiply(1 / np.maximum(totals, 1e-300)[:, None]).tocsr()
