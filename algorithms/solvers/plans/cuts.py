"""Linear bounds on the total of any plan: Benders cuts, one group of buildings at a time.

Let y be 1 at the open sites. For any numbers λ, building i's trip is at least
`λ_i − Σ_j y_j·max(λ_i − d_ij, 0)`. Weighted and summed over a group, that is a cut on the group's
total θ. It is tight when λ_i is the trip at which the y nearest to i add up to 1, so every building
counts in full, and the groups cost no accuracy.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Indices, Mask
from .table import Table


def levels(table: Table, y: Floats) -> tuple[Floats, Floats]:
    """The tightest λ for these fractions of a station, and each building's trip by that cut."""
    support, kind = np.flatnonzero(y > 1e-9), np.result_type(table.costs, np.float32)
    if (y[support] > 1 - 1e-9).all():
        return (table.trips(support).astype(kind),) * 2
    if len(table.weights) < 20 * len(table.offsets):
        return _levels(table.costs[support].astype(kind), y[support])
    # In a group, only those sites count that are no further than a whole station's worth of others.
    order = np.argsort(table.farthest[:, support], axis=1)
    enough = support[order[np.arange(len(order)), _reaching_one(y[support][order])]]
    parts = []
    for group, (start, stop) in enumerate(zip(table.offsets, table.offsets[1:])):
        near = support[table.nearest[group, support] <= table.farthest[group, enough[group]]]
        parts.append(_levels(table.costs[near, start:stop].astype(kind), y[near]))
    level, trips = map(np.concatenate, zip(*parts))
    return level, trips


def _levels(costs: Floats, shares: Floats) -> tuple[Floats, Floats]:
    order, homes = np.argsort(costs.T, axis=1), np.arange(costs.shape[1])
    level = costs[order[homes, _reaching_one(shares[order])], homes]
    return level, level - np.einsum("j,ji->i", shares, np.maximum(level - costs, 0))


def _reaching_one(shares: Floats) -> Indices:
    """Where along each row the sum comes to 1."""
    return (np.cumsum(shares, axis=1) >= min(1, shares[0].sum()) - 1e-7).argmax(axis=1)


class Cuts:
    """Cut c says `θ[group[c]] + savings[c] · y >= height[c]`. It holds for every limit."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.group: Indices = np.zeros(0, dtype=np.int64)
        self.height: Floats = np.zeros(0)
        self.savings: Floats = np.zeros((0, len(table)))
        self._idle: Indices = np.zeros(0, dtype=np.int64)

    def __len__(self) -> int:
        return len(self.group)

    def totals(self, y: Floats) -> Floats:
        """What the cuts so far say of each group's total."""
        totals, support = np.zeros(len(self._table.offsets) - 1), np.flatnonzero(y)
        np.maximum.at(
            totals, self.group, self.height - (self.savings[:, support] * y[support]).sum(axis=1)
        )
        return totals

    def tighten(self, y: Floats) -> float:
        """Add the cuts that are tight at y. Returns by how much the total at y rose."""
        table = self._table
        level, trips = levels(table, y)
        true = np.add.reduceat(trips * table.weights, table.offsets[:-1])
        short = true - self.totals(y)
        groups = np.flatnonzero(short > max(1e-10, 10 * np.finfo(level.dtype).eps) * true + 1e-12)
        savings = np.zeros((len(groups), len(table)))
        for row, group in zip(savings, groups):
            own = slice(*table.offsets[group : group + 2])
            near = np.flatnonzero(table.nearest[group] < level[own].max())
            saved = np.maximum(level[own] - table.costs[near, own], 0)
            row[near] = np.einsum("ji,i->j", saved, table.weights[own])
        heights = np.add.reduceat(level * table.weights, table.offsets[:-1])[groups]
        self.group, self.height = np.r_[self.group, groups], np.r_[self.height, heights]
        self.savings, self._idle = np.vstack([self.savings, savings]), np.r_[self._idle, 0 * groups]
        return float(short[groups].sum())

    def age(self, is_slack: Mask, most: int) -> None:
        """Drop the cuts that have been slack `most` times in a row."""
        self._idle = (self._idle + 1) * is_slack
        kept = self._idle < most
        self.group, self.height = self.group[kept], self.height[kept]
        self.savings, self._idle = self.savings[kept], self._idle[kept]
