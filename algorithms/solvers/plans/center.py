"""The plan with the least worst, exactly.

A few buildings decide it. If no plan reaches those within a radius, none reaches all. If one does,
the buildings that it misses join the few. Each costs one search, so the sites may be every vertex
of a city's roads.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

from ...arrays import Floats, Indices, Mask
from ..front import TIE
from .clock import OutOfTimeError
from .highs import INFEASIBLE, Highs
from .table import Quota, Table

_STEPS = 150
_BLOCK = 512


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

    def solve(self, highs: Highs) -> None:
        plan, is_hard = self.sites, False
        while not self.is_exact:
            radii = np.unique(np.concatenate([costs for _, costs in self._reach]))
            radii = radii[(radii >= self.floor) & (radii < self.worst - TIE)]
            if not len(radii):
                self.floor = self.worst
                return
            # Proofs are dear near the answer, so once one was, only the last is asked for.
            radius = float(radii[-1] if is_hard else radii[len(radii) * 2 // 3])
            while self.worst > radius:
                highs.clock.check()
                found = self._covering(radius, plan, highs)
                if found is None:
                    is_hard = radius > 0.97 * self.worst
                    self.floor = min(
                        self.worst, *(c[c > radius].min(initial=np.inf) for _, c in self._reach)
                    )
                    break
                plan = found
                self._try(plan, radius)

    def _try(self, plan: Indices, radius: float) -> None:
        """Keep the plan if it is the best, and note the farthest building that each site misses."""
        self._known = {
            s: self._known[s] if s in self._known else self._from_site(s) for s in plan.tolist()
        }
        costs = np.array(list(self._known.values()))
        trips, nearest = costs.min(axis=0), costs.argmin(axis=0)
        if trips.max() < self.worst:
            self.sites, self.worst = plan, float(trips.max())
        missed = np.flatnonzero(trips > radius)
        missed = missed[np.argsort(-trips[missed], kind="stable")]
        for building in missed[np.unique(nearest[missed], return_index=True)[1]]:
            to_building = self._to_building(building).astype(float)
            near = np.flatnonzero(to_building < self.worst)
            self._reach.append((near, to_building[near]))
            self.floor, self._count = max(self.floor, to_building.min()), len(to_building)

    def _covering(self, radius: float, plan: Indices, highs: Highs) -> Indices | None:
        """A plan that reaches the few within the radius, as like `plan` as comes easily."""
        quota, rows = self._quota, [near[costs <= radius] for near, costs in self._reach]
        if not all(map(len, rows)):
            return None
        # Sites that reach the same buildings are alike, and a sum of random numbers tells which.
        keys = np.zeros(self._count, dtype=np.uint64)
        for row, key in zip(
            rows, np.random.default_rng(0).integers(2**63, size=len(rows), dtype=np.uint64)
        ):
            keys[row] += key
        alike = quota.old + np.unique(keys[quota.old :], return_index=True)[1]
        sites = np.union1d(np.r_[np.arange(quota.old), alike], plan)
        column = np.full(self._count, len(sites))
        column[sites] = np.arange(len(sites))
        covers = np.zeros((len(rows), len(sites) + 1), dtype=bool)
        for cells, row in zip(covers, rows):
            cells[column[row]] = True
        kept = _undominated(covers[:, :-1], sites >= quota.old) | np.isin(sites, plan)
        sites, covers = sites[kept], covers[:, :-1][:, kept]

        chosen = _by_swaps(covers, np.searchsorted(sites, plan), sites >= quota.old, quota.most_new)
        if chosen is not None:
            return sites[chosen]
        found = highs.solve(
            "milp",
            {"mip_rel_gap": 1},
            c=np.ones(len(sites)),
            integrality=np.ones(len(sites)),
            bounds=Bounds(0, 1),
            constraints=[
                LinearConstraint(sparse.csr_matrix(covers, dtype=float), 1, np.inf),
                LinearConstraint(quota.rows(sites).astype(float), 0, [quota.size, quota.most_new]),
            ],
        )
        if found.status == INFEASIBLE:
            return None
        if found.x is None:
            raise OutOfTimeError
        return quota.completed(sites[found.x > 0.5], self._count)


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
    matrix, weights = covers.astype(np.float32), np.ones(len(covers), dtype=np.float32)
    last = -1
    for step in range(_STEPS):
        own = matrix[:, plan]
        times = own.sum(axis=1)
        missed = np.flatnonzero(times == 0)
        if not len(missed):
            return plan
        into = np.flatnonzero(covers[missed[step % len(missed)]])
        once = np.flatnonzero(times == 1)
        alone = own[once].T * weights[once]
        gains = weights[missed] @ matrix[np.ix_(missed, into)] - alone @ (
            1 - matrix[np.ix_(once, into)]
        )
        gains[plan == last] -= weights.sum()
        if is_new[plan].sum() == most_new:
            gains[np.ix_(~is_new[plan], is_new[into])] = -np.inf
        if np.isfinite(gains).any():
            out, best = np.unravel_index(gains.argmax(), gains.shape)
            plan[out] = last = into[best]
        weights[missed] += 1
    return None
