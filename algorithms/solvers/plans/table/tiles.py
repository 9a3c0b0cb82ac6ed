"""The buildings in an order that keeps neighbours together."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....arrays import Floats, Indices, Mask, offsets_of, regions

_EACH_ALONE = 1000  # so few buildings can have a group each
_GROUPS = 60
_GROUPS_A_STATION = 8  # more groups take fewer programs, but larger ones
_MANY = 14  # from so many new stations on, the search works on a sketch
_CELLS = 4000
_CELLS_A_STATION = 80  # then the bounds lose about a percent
_TILE = 800, 4000  # a smaller tile is all overhead, and a larger one is near to too many sites
_DOUBLES = 25_000  # the trips to more buildings are kept in single precision


@dataclass(frozen=True)
class Tiles:
    """A tile is the unit of storage, and has `per_tile` groups, which are the units of the cuts.

    Group g is `order[groups[g]:groups[g + 1]]`. It is cut in the same way into `cells`, for a
    sketch. `weights` are in that order, and so is the mask of those `counted` in the worst.
    """

    order: Indices
    groups: Indices
    cells: Indices
    per_tile: int
    weights: Floats
    counted: Mask

    @classmethod
    def of(cls, homes: Floats, weights: Floats, counted: Mask, stations: int, new: int) -> Tiles:
        """Buildings whose `homes` are close, in any number of dimensions, share a group."""
        cells = groups = per_tile = count = len(homes)
        if count > _EACH_ALONE:
            # With powers of two, `regions` puts the groups of one tile side by side.
            def power(wanted: float) -> int:
                return 2 ** min(math.ceil(math.log2(max(wanted, 1))), int(math.log2(count)))

            groups = power(max(_GROUPS, _GROUPS_A_STATION * stations, count / _TILE[1]))
            per_tile = groups // min(groups, power(count / _TILE[0] / 2))
            cells = max(groups, power(max(_CELLS, _CELLS_A_STATION * stations) * (new >= _MANY)))
        cell = regions(homes, cells)
        order = np.argsort(cell, kind="stable")
        ends = offsets_of(np.bincount(cell))
        return cls(order, ends[:: cells // groups], ends, per_tile, weights[order], counted[order])

    def is_worth_sketching(self, new: int) -> bool:
        return new >= _MANY and len(self.order) > _EACH_ALONE

    @property
    def kind(self) -> type[np.floating]:
        return np.float64 if len(self.order) <= _DOUBLES else np.float32

    @property
    def starts(self) -> Indices:
        """Where each tile begins."""
        return self.groups[: -1 : self.per_tile]

    @cached_property
    def slices(self) -> list[slice]:
        return [slice(*ends) for ends in zip(self.starts, [*self.starts[1:], len(self.order)])]

    @cached_property
    def group(self) -> Indices:
        """That of each building."""
        return np.arange(len(self.groups) - 1).repeat(np.diff(self.groups))

    @cached_property
    def rank(self) -> Indices:
        """Where each building is in the `order`."""
        rank = np.empty_like(self.order)
        rank[self.order] = np.arange(len(rank))
        return rank
