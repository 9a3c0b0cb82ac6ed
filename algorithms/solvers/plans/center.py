"""The plan with the least worst, exactly.

A few buildings decide it. If no plan reaches those within a radius, none reaches all. If one does,
the buildings that it misses join the few. Each costs one search, so the sites may be every vertex
of a city's roads.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

from ...arrays import NONE, Floats, Indices, Mask
from ..front import TIE
from .clock import OutOfTimeError
from .highs import INFEASIBLE, Highs
from .table import Quota, Table

_STEPS = 150
_BLOCK = 512
_FEW, _HALVINGS = 100, 5


class Center:
    """`sites` is the best plan so far, with its `worst`. No plan's is under `floor`."""

    def __init__(
        self,
        from_site: Callable[[int], Floats],
        to_building: Callable[[int], Floats],
        quota: Quota,
        start: Indices,
    ) -> None:
        self._from_site, self._to_building, self._quota = from_site, to_building, quota
        self._known: dict[int, Floats] = {}
        self._reach: list[tuple[Indices, Floats]] = []
        self.sites, self.worst, self.floor, self._count = start, np.inf, 0.0, 0
        self._try(start, 0.0)

    @classmethod
    def of(cls, table: Table, quota: Quota, start: Indices) -> Center:
        return cls(table.costs.__getitem__, lambda building: table.costs[:, building], quota, start)

    @property
    def is_exact(self) -> bool:
        return self.floor >= self.worst - TIE

    def solve(self, highs: Highs, prove: bool = True) -> None:
        """Exchanges come near the answer by bisection. Proofs are dear, and start there."""
        low = self.floor
        while len(radii := self._radii(max(low, self.floor))):
            radius = float(radii[len(radii) * 2 // 3])
            if not self._reaches(radius, highs, prove=False):
                low = np.nextafter(radius, np.inf)
        if prove:
            self._raise_floor(highs)
        while prove and not self.is_exact:
            if not self._reaches(np.nextafter(self.worst - TIE, -np.inf), highs, prove=True):
                self.floor = self.worst

    def _raise_floor(self, highs: Highs) -> None:
        """By linear programs, so that a proof that is cut short leaves a floor near the answer."""
        high = self.worst
        for _ in range(_HALVINGS if len(self._reach) > _FEW else 0):
            radius = (self.floor + 2 * high) / 3
            if self._program(*self._covers(radius), highs, is_whole=False).status == INFEASIBLE:
                self.floor = radius
            else:
                high = radius

    def _radii(self, low: float) -> Floats:
        """The trips to the few that could be the least worst."""
        radii = np.concatenate([np.zeros(0), *(costs for _, costs in self._reach)])
        return np.unique(radii[(radii >= low) & (radii < self.worst - TIE)])

    def _reaches(self, radius: float, highs: Highs, prove: bool) -> bool:
        plan: Indices | None = self.sites
        while plan is not None and self.worst > radius:
            highs.clock.check()
            plan = self._covering(radius, plan, highs if prove else None)
            if plan is not None:
                self._try(plan, radius)
        return plan is not None

    def _try(self, plan: Indices, radius: float) -> None:
        """Keep the plan if it is the best, and note the farthest building that each site misses."""
        self._known = {
            s: self._known[s] if s in self._known else self._from_site(s) for s in plan.tolist()
        }
        costs = np.array(list(self._known.values()), dtype=float)
        trips, nearest = costs.min(axis=0), costs.argmin(axis=0)
        if trips.max() < self.worst:
            self.sites, self.worst = plan, float(trips.max())
        missed = np.flatnonzero(trips > radius)
        missed = missed[np.argsort(-trips[missed], kind="stable")]
        for building in missed[np.unique(nearest[missed], return_index=True)[1]]:
            to_building = self._to_building(building).astype(float)
            to_building[list(self._known)] = costs[:, building]  # a search back rounds differently
            near = np.flatnonzero(to_building < self.worst)
            self._reach.append((near, to_building[near]))
            self.floor, self._count = max(self.floor, to_building.min()), len(to_building)

    def _covers(self, radius: float, plan: Indices = NONE) -> tuple[Indices, Mask]:
        """The sites that differ, and those of the plan; and which of the few each reaches."""
        old, rows = self._quota.old, [near[costs <= radius] for near, costs in self._reach]
        # Sites that reach the same buildings are alike, and a sum of random numbers tells which.
        keys = np.zeros(self._count, dtype=np.uint64)
        for row, key in zip(
            rows, np.random.default_rng(0).integers(2**63, size=len(rows), dtype=np.uint64)
        ):
            keys[row] += key
        sites = np.union1d(
            np.r_[np.arange(old), old + np.unique(keys[old:], return_index=True)[1]], plan
        )
        column = np.full(self._count, len(sites))
        column[sites] = np.arange(len(sites))
        covers = np.zeros((len(rows), len(sites) + 1), dtype=bool)
        for cells, row in zip(covers, rows):
            cells[column[row]] = True
        return sites, covers[:, :-1]

    def _covering(self, radius: float, plan: Indices, highs: Highs | None) -> Indices | None:
        """A plan that reaches the few within the radius, as like `plan` as comes easily.

        With `highs`, None proves that there is none.
        """
        quota, (sites, covers) = self._quota, self._covers(radius, plan)
        if not covers.any(axis=1).all():
            return None
        chosen = _by_swaps(covers, np.searchsorted(sites, plan), sites >= quota.old, quota.most_new)
        if chosen is not None or highs is None:
            return None if chosen is None else sites[chosen]
        found = self._program(sites, covers, highs, is_whole=True)
        if found.status == INFEASIBLE:
            return None
        if found.x is None:
            raise OutOfTimeError
        return quota.completed(found.sites[found.x > 0.5], self._count)

    def _program(self, sites: Indices, covers: Mask, highs: Highs, is_whole: bool) -> Any:
        quota, kept = self._quota, _undominated(covers, sites >= self._quota.old)
        sites, ones = sites[kept], np.ones(kept.sum())
        found = highs.solve(
            "milp",
            {"mip_rel_gap": 1},
            c=ones,
            integrality=ones * is_whole,
            bounds=Bounds(0, 1),
            constraints=[
                LinearConstraint(sparse.csr_matrix(covers[:, kept], dtype=float), 1, np.inf),
                LinearConstraint(quota.rows(sites).astype(float), 0, [quota.size, quota.most_new]),
            ],
        )
        found.sites = sites
        return found


def _undominated(covers: Mask, is_new: Mask) -> Mask:
    """Without the new sites that reach only part of what another new site does."""
    kept, sizes = ~is_new, covers.sum(axis=0)
    order = np.flatnonzero(is_new)[np.argsort(-sizes[is_new], kind="stable")]
    for block in np.split(order, range(_BLOCK, len(order), _BLOCK)):
        rivals = np.r_[np.flatnonzero(kept & is_new), block]
        shared = covers[:, block].T.astype(np.float32) @ covers[:, rivals].astype(np.float32)
        kept[block] = ~((shared == sizes[block, None]) & (sizes[rivals] > sizes[block, None])).any(
            axis=1
        )
    return kept


def _by_swaps(covers: Mask, plan: Indices, is_new: Mask, most_new: int) -> Indices | None:
    """Exchange sites to reach a missed building. One that stays missed comes to weigh more."""
    weights = np.ones(len(covers), dtype=np.float32)
    by_site, sizes, last = covers.T.copy(), covers.sum(axis=0), -1
    for step in range(_STEPS):
        own = by_site[plan].T
        times = own.sum(axis=1)
        missed = np.flatnonzero(times == 0)
        if not len(missed):
            return plan
        into = np.flatnonzero(covers[missed[step % len(missed)]])
        once = np.flatnonzero(times == 1)
        if len(into) > _BLOCK:  # those that reach the most are enough to choose among
            into = into[np.argpartition(-sizes[into], _BLOCK)[:_BLOCK]]
        others = by_site.take(into, axis=0).T.astype(np.float32)
        alone = own[once].T * weights[once]
        gains = weights[missed] @ others[missed] - alone @ (1 - others[once])
        gains[plan == last] -= weights.sum()
        if is_new[plan].sum() == most_new:
            gains[np.ix_(~is_new[plan], is_new[into])] = -np.inf
        if np.isfinite(gains).any():
            out, best = np.unravel_index(gains.argmax(), gains.shape)
            plan[out] = last = into[best]
        weights[missed] += 1
    return None
