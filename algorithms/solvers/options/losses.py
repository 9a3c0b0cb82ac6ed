"""What a plan loses, such as the calls that are late, when engines may be busy.

A place is served by its best engine if that is free, else by its second best, and so on. Its loss
is a weighted sum of those engines' losses, with falling weights. The same sum can be written with
the `steps` between the weights, each on the total of the k best. One more engine then gains, for
each k, the step times what it is better than the k-th best. That is all that the searches need.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Floats, Indices, Mask, offsets_of, spans, sums
from .table import Entries


def shares_by_rank(busy: Floats, depth: int) -> Floats:
    """(depth, places): the share of the calls that the first engine takes, the second, and so on.

    >>> shares_by_rank(np.array([0, 0.25]), 2).round(2).tolist()
    [[1.0, 0.8], [0.0, 0.2]]
    """
    shares = busy ** np.arange(depth)[:, None]
    return shares / shares.sum(axis=0)


@dataclass(frozen=True)
class Losses:
    """What each of `count` sites loses at the places, in `entries`, and how much each place counts.

    `weights` are (ranks, places), and a site may be chosen if it `is_open`.

    Levels are (ranks, places) too: the losses of a plan's best engines at each place, rising.
    """

    entries: Entries
    count: int
    weights: Floats
    is_open: Mask

    @cached_property
    def steps(self) -> Floats:
        return self.weights - np.vstack([self.weights[1:], 0 * self.weights[:1]])

    @cached_property
    def _starts(self) -> Indices:
        return offsets_of(np.bincount(self.entries.site, minlength=self.count))

    @cached_property
    def _by_place(self) -> tuple[Indices, Indices]:
        """The entries in the order of their places, and where each place's begin."""
        counts = np.bincount(self.entries.place, minlength=self.weights.shape[1])
        return np.argsort(self.entries.place, kind="stable"), offsets_of(counts)

    def only(self, is_kept: Mask) -> Losses:
        """These losses with only some of the entries."""
        return replace(self, entries=self.entries.take(is_kept))

    def at(self, places: Indices) -> Entries:
        """The entries of some places."""
        order, starts = self._by_place
        chosen = order[spans(starts[places], starts[places + 1])]
        return self.entries.take(chosen)

    def row(self, site: int) -> tuple[Indices, Floats]:
        """A site's places, and its losses there."""
        own = slice(self._starts[site], self._starts[site + 1])
        return self.entries.place[own], self.entries.value[own]

    def total(self, levels: Floats) -> float:
        return float(np.einsum("ki,ki", self.weights, levels))

    def gains(self, levels: Floats, entries: Entries | None = None) -> Floats:
        """What each site would take off the total; by some of its `entries`, if those are given."""
        site, place, value = entries or self.entries
        gained = np.zeros(len(site))
        for level, step in zip(levels, self.steps):
            better = level.take(place)
            better -= value
            np.maximum(better, 0, out=better)
            better *= step.take(place)
            gained += better
        return sums(site, gained, self.count)

    def with_sites(self, levels: Floats, sites: Indices | list[int]) -> Floats:
        """The levels with one more engine at each of these sites."""
        levels = levels.copy()
        for site in sites:
            places, losses = self.row(site)
            for level in levels:
                old = level[places]
                level[places] = np.minimum(old, losses)
                losses = np.maximum(old, losses)
        return levels


@dataclass(frozen=True)
class StationLosses:
    """Today's nearest stations, their engines and their losses, each as (depth, places).

    Where the stations run out there are no engines, and a call loses its `ceiling`.
    """

    stations: Indices
    engines: Indices
    losses: Floats
    ceiling: Floats
    ranks: int

    def levels(self, closed: int = -1, places: Indices | slice = slice(None)) -> Floats:
        """The levels of today's stations but a `closed` one, at some of the places."""
        engines = self.engines[:, places] * (self.stations[:, places] != closed)
        losses = np.vstack([self.losses[:, places], self.ceiling[places]])
        arrived = engines.cumsum(axis=0)
        which = np.array([(arrived <= rank).sum(axis=0) for rank in range(self.ranks)])
        return np.sort(np.take_along_axis(losses, which, axis=0), axis=0)

    def places_of(self, station: int) -> Indices:
        """The places at which the station is among the nearest."""
        return np.flatnonzero(((self.stations == station) & (self.engines > 0)).any(axis=0))
