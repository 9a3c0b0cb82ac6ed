"""The buildings in an order that keeps neighbours together."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....arrays import Floats, Indices, Mask, offsets_of, regions
from .. import tuning


@dataclass(frozen=True)
class Tiles:
    """The buildings in tiles, groups and cells, each of which is part of the one before.

    A tile is the unit of storage, and has `per_tile` groups, which are the units of the cuts. Group
    g is `order[groups[g]:groups[g + 1]]`. `cells` are the same for the aggregate model. `weights`
    are in that order, and so is the mask of those `counted` in the worst.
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
        if count > tuning.OWN_GROUP_UP_TO:
            # With powers of two, `regions` puts the groups of one tile side by side.
            def power(wanted: float) -> int:
                return 2 ** min(math.ceil(math.log2(max(wanted, 1))), int(math.log2(count)))

            groups = power(
                max(
                    tuning.LEAST_GROUPS,
                    tuning.GROUPS_A_STATION * stations,
                    count / tuning.LARGEST_TILE,
                )
            )
            per_tile = groups // min(groups, power(count / tuning.SMALLEST_TILE / 2))
            cells = max(
                groups,
                power(
                    max(tuning.LEAST_CELLS, tuning.CELLS_A_STATION * stations)
                    * (new >= tuning.AGGREGATE_FROM)
                ),
            )
        cell = regions(homes, cells)
        order = np.argsort(cell, kind="stable")
        ends = offsets_of(np.bincount(cell))
        return cls(order, ends[:: cells // groups], ends, per_tile, weights[order], counted[order])

    def is_aggregated(self, new: int) -> bool:
        """Whether plans with so many new stations are sought on the cells."""
        return new >= tuning.AGGREGATE_FROM and len(self.order) > tuning.OWN_GROUP_UP_TO

    @property
    def kind(self) -> type[np.floating]:
        """The type in which trips are kept."""
        return np.float64 if len(self.order) <= tuning.DOUBLE_PRECISION_UP_TO else np.float32

    @property
    def starts(self) -> Indices:
        """Where each tile begins."""
        return self.groups[: -1 : self.per_tile]

    @cached_property
    def slices(self) -> list[slice]:
        return [slice(*ends) for ends in zip(self.starts, [*self.starts[1:], len(self.order)])]

    @cached_property
    def group(self) -> Indices:
        """The group of each building."""
        return np.arange(len(self.groups) - 1).repeat(np.diff(self.groups))

    @cached_property
    def rank(self) -> Indices:
        """Where each building is in the `order`."""
        rank = np.empty_like(self.order)
        rank[self.order] = np.arange(len(rank))
        return rank
