"""The trips from some sites to all buildings, and what counts as a plan."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, Mask, offsets_of, regions
from ..front import TIE

_DOUBLES = 25_000_000  # a larger table is kept in single precision
_EACH_ALONE = 1000


class Quota(NamedTuple):
    """A plan has `size` sites, at most `most_new` of them new. The first `old` sites are not."""

    size: int
    most_new: int
    old: int = 0

    def best(self, scores: Floats) -> Indices:
        """The plan whose sites have the highest scores."""
        order = np.argsort(-scores, kind="stable")
        is_new = order >= self.old
        return np.sort(order[~is_new | (np.cumsum(is_new) <= self.most_new)][: self.size])

    def completed(self, sites: Indices, count: int) -> Indices:
        """A plan with these sites, of the `count` that there are."""
        return self.best(np.isin(np.arange(count), sites).astype(float))

    def rows(self, sites: Indices) -> Mask:
        """Which of the sites count against `size`, and against `most_new`."""
        return np.array([sites >= 0, sites >= self.old])


class Plan(NamedTuple):
    worst: float
    total: float
    sites: Indices


@dataclass(frozen=True)
class Table:
    """`costs` is (sites, buildings). The buildings of group g are `offsets[g]:offsets[g + 1]`."""

    costs: Floats
    weights: Floats
    offsets: Indices

    def __len__(self) -> int:
        return len(self.costs)

    @cached_property
    def nearest(self) -> Floats:
        """From each site to the nearest building of each group: (groups, sites)."""
        return np.minimum.reduceat(self.costs, self.offsets[:-1], axis=1).T.copy()

    @cached_property
    def farthest(self) -> Floats:
        return np.maximum.reduceat(self.costs, self.offsets[:-1], axis=1).T.copy()

    def trips(self, sites: Indices) -> Floats:
        return self.costs[sites].min(axis=0)

    def plan(self, sites: Indices) -> Plan:
        trips = self.trips(sites).astype(float)
        return Plan(
            float(trips.max()), float(np.einsum("i,i", trips, self.weights)), np.sort(sites)
        )

    def below(self, worst: float) -> float:
        """The greatest limit that this worst, and all that ties with it, is over."""
        kind = self.costs.dtype.type
        return float(np.nextafter(kind(worst - 2 * TIE), kind(-np.inf)))


class Shelf:
    """Room for a table that grows. Its buildings are in the `order` of their groups."""

    def __init__(self, homes: Floats, weights: Floats, sites: int, stations: int) -> None:
        """Buildings whose `homes` are close, in any number of dimensions, share a group."""
        groups = len(homes) if len(homes) <= _EACH_ALONE else max(100, 12 * stations)
        group = regions(homes, groups)
        self.order = np.argsort(group, kind="stable")
        self._weights, self._offsets = weights[self.order], offsets_of(np.bincount(group))
        kind = np.float64 if sites * len(homes) <= _DOUBLES else np.float32
        self._costs, self.count = np.empty((sites, len(homes)), dtype=kind), 0

    @property
    def room(self) -> int:
        return len(self._costs) - self.count

    def extend(self, rows: Iterable[Floats]) -> None:
        for row in rows:
            self._costs[self.count] = row.take(self.order)
            self.count += 1

    @property
    def table(self) -> Table:
        return Table(self._costs[: self.count], self._weights, self._offsets)


def homes_in(costs: Floats, top: float) -> Floats:
    """Where no coordinates are known, the trips from a few sites that lie far apart stand in."""
    axes = [np.minimum(costs[0], top)]
    for _ in range(7):
        axes.append(np.minimum(costs[costs[:, np.min(axes, axis=0).argmax()].argmin()], top))
    return np.transpose(axes)
