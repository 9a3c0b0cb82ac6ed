"""The least total within a limit on the worst, and a value that no such plan is under.

The program has a variable y for each site and θ for each group, the `cuts`, and for a few buildings
a row that asks for an open site within the limit. Cuts and rows are added as the answers break
them. The linear program is solved on a core of sites. Its prices bound all plans, and rule out most
sites before the integer program is needed, which is seldom.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint

from ...arrays import Floats, Indices, Mask, least_per_run, sums
from ..front import TIE
from .clock import OutOfTimeError
from .cuts import Cuts
from .highs import SOLVED, Highs
from .swaps import Swaps
from .table import Plan, Quota, Table

SAME = 1e-8
"""The share by which two totals may differ and be the same."""
_SCALE = 1e4  # the size of a total for HiGHS, whose tolerances are absolute
_ENTERING = 25
_PATIENCE = 4


class Median:
    """`plans` are those seen so far that no other beats. `bounds` maps limits to least totals."""

    def __init__(self, table: Table, quota: Quota, highs: Highs, starts: list[Indices]) -> None:
        self.table, self.quota, self.highs = table, quota, highs
        self.plans: list[Plan] = []
        self.bounds: dict[float, float] = {np.inf: 0.0}
        self._cuts, self._groups = Cuts(table), len(table.offsets) - 1
        self._far: Indices = np.zeros(0, dtype=np.int64)
        self._core: Indices = np.unique(np.concatenate(starts))
        self._penalties: dict[float, Floats] = {}
        for sites in starts:
            self.consider(sites)
        self._unit = (self.best(np.inf).total or table.weights.sum()) / _SCALE

    def consider(self, sites: Indices) -> None:
        """Of two plans with the same figures, the earlier stays."""
        new = self.table.plan(sites)
        if not any(
            p.worst <= new.worst + TIE and p.total <= new.total * (1 + SAME) for p in self.plans
        ):
            kept = [
                p
                for p in self.plans
                if p.worst < new.worst - TIE or p.total < new.total * (1 - SAME)
            ]
            self.plans = sorted([*kept, new], key=lambda plan: plan.total)

    def best(self, limit: float) -> Plan:
        return next(plan for plan in self.plans if plan.worst <= limit + TIE)

    def bound(self, limit: float) -> float:
        return max(total for known, total in self.bounds.items() if known >= limit)

    def _proved(self, limit: float, total: float) -> None:
        self.bounds[limit] = max(self.bound(limit), min(total, self.best(limit).total))

    def _y(self, sites: Indices, values: Floats | float = 1.0) -> Floats:
        y = np.zeros(len(self.table))
        y[sites] = values
        return y

    def _add_far(self, y: Floats, limit: float) -> bool:
        """Add rows for buildings that y leaves without a site, the most neglected of each group."""
        support, offsets = np.flatnonzero(y > 1e-9), self.table.offsets
        costs = self.table.costs[support]
        served = np.einsum("j,ji->i", y[support], costs <= limit + TIE)
        served[self._far] = 1
        if served.min() > 1 - 1e-4:
            return False
        need = served - costs.min(axis=0) / (1e3 * costs.max())
        worst = least_per_run(np.arange(self._groups).repeat(np.diff(offsets)), need)
        worst = worst[served[worst] <= 1 - 1e-4]
        self._far = np.r_[self._far, worst[np.argsort(need[worst])][: 10 + 2 * self.quota.size]]
        return True

    def _rows(self, sites: Indices, limit: float) -> tuple[sparse.csr_matrix, Floats, Mask]:
        """The cuts and the far buildings' rows as `A · (y, θ) >= b`, and who reaches those."""
        cuts, reach = self._cuts, (self.table.costs[:, self._far] <= limit + TIE).T
        on_y = sparse.csr_matrix(np.vstack([cuts.savings[:, sites] / self._unit, reach[:, sites]]))
        ones = np.ones(len(cuts)), (np.arange(len(cuts)), cuts.group)
        on_theta = sparse.csr_matrix(ones, (on_y.shape[0], self._groups))
        heights = np.r_[cuts.height / self._unit, np.ones(len(reach))]
        return sparse.hstack([on_y, on_theta], format="csr"), heights, reach

    def _quota_rows(self, sites: Indices) -> Floats:
        return np.hstack([self.quota.rows(sites), np.zeros((2, self._groups))])

    def relax(self, limit: float, enough: Callable[[float], float], precision: float) -> None:
        """Raise the bound by linear programs, and find plans near their answers.

        It stops at the bound that is `enough` for the best total, or when less than the share
        `precision` is left to gain.
        """
        quota, cuts, start = self.quota, self._cuts, self.best(limit).sites
        cuts.tighten(self._y(start))
        core, value, penalties = np.union1d(self._core, start), -np.inf, np.zeros(len(self.table))
        while True:
            rows, heights, reach = self._rows(core, limit)
            counts = self._quota_rows(core)
            found = self.highs.solve(
                "linprog",
                {"presolve": False},
                c=np.r_[np.zeros(len(core)), np.ones(self._groups)],
                A_ub=sparse.vstack([-rows, counts[1:]]),
                b_ub=np.r_[-heights, quota.most_new],
                A_eq=counts[:1],
                b_eq=[quota.size],
                bounds=[(0, 1)] * len(core) + [(0, None)] * self._groups,
                method="highs-ds",
            )
            if found.status != SOLVED:
                self.highs.clock.check()
                break
            y, prices = self._y(core, found.x[: len(core)]), np.maximum(-found.ineqlin.marginals, 0)
            # Any prices give a bound, if those of no group add up to more than 1. So the proof
            # does not rest on HiGHS's tolerances.
            prices[: len(cuts)] /= np.maximum(sums(cuts.group, prices[: len(cuts)]), 1)[cuts.group]
            used, far = np.flatnonzero(prices[: len(cuts)]), prices[len(cuts) : -1]
            scores = np.einsum("c,cj->j", prices[used], cuts.savings[used]) / self._unit
            scores += np.einsum("r,rj->j", far, reach)
            chosen = quota.best(scores)
            bound = (prices[:-1] @ heights - scores[chosen].sum()) * self._unit
            self._proved(limit, bound)
            penalties = np.maximum(penalties, bound + (scores[chosen].min() - scores) * self._unit)
            self._penalties = {limit: penalties}

            gain = scores + found.eqlin.marginals[0] - prices[-1] * (np.arange(len(y)) >= quota.old)
            rises = found.fun > value * (1 + 1e-9)
            value = max(value, found.fun)
            cuts.age(found.ineqlin.residual[: len(cuts)] > 1e-6, _PATIENCE if rises else 10**9)
            ranked = np.argsort(-gain, kind="stable")
            entering = np.setdiff1d(ranked[gain[ranked] > 1e-7][: _ENTERING + 2 * quota.size], core)
            near = np.union1d(ranked[: 2 * _ENTERING + 2 * quota.size], np.flatnonzero(y > 1e-9))
            self.consider(quota.best(y))
            is_proved = self.bound(limit) >= enough(self.best(limit).total)
            if is_proved:
                break
            left = cuts.tighten(y) + (found.fun * self._unit - bound if len(entering) else 0)
            if not self._add_far(y, limit) and left <= precision * value * self._unit:
                break
            core = np.union1d(np.union1d(near, start) if rises else core, entering)
        if np.isfinite(value):
            self._core = near
            self._improve(limit, near, [quota.best(y), self.best(limit).sites])

    def _improve(self, limit: float, sites: Indices, starts: list[Indices]) -> None:
        if self.bound(limit) < self.best(limit).total * (1 - SAME):
            swaps = Swaps(
                self.table,
                self.quota,
                np.unique(np.r_[sites, np.ravel(starts)]),
                limit + TIE,
                starts[0],
            )
            for start in np.unique(starts, axis=0):
                for plan in swaps.descend(start, self.highs.clock.check):
                    self.consider(plan)

    def hopeful(self, limit: float, target: float) -> Indices:
        """The sites that a plan with a total under the target could have."""
        return np.flatnonzero(self._penalties.get(limit, np.zeros(len(self.table))) < target)

    def close(self, limit: float, enough: Callable[[float], float]) -> None:
        """Raise the bound to what is `enough` for the best total, by integer programs."""
        quota = self.quota
        while self.bound(limit) < (target := enough(self.best(limit).total)):
            sites = self.hopeful(limit, target)
            if not len(sites):
                self._proved(limit, target)
                return
            self._cuts.tighten(self._y(self.best(limit).sites))
            sites = np.union1d(sites, self.best(limit).sites)
            rows, heights, _ = self._rows(sites, limit)
            is_theta = np.r_[np.zeros(len(sites)), np.ones(self._groups)]
            slack = 1 - target / self.best(limit).total
            found = self.highs.solve(
                "milp",
                {"mip_rel_gap": slack * 0.9},
                c=is_theta,
                integrality=1 - is_theta,
                bounds=Bounds(0, np.where(is_theta, np.inf, 1)),
                constraints=[
                    LinearConstraint(rows, heights, np.inf),
                    LinearConstraint(
                        self._quota_rows(sites), [quota.size, 0], [quota.size, quota.most_new]
                    ),
                ],
            )
            if found.x is None:
                raise OutOfTimeError
            y = self._y(sites, np.round(found.x[: len(sites)]))
            plan = quota.best(y)
            self.consider(plan)
            self._proved(limit, min(found.mip_dual_bound * self._unit, target))
            if found.status != SOLVED:
                raise OutOfTimeError
            is_news = self._add_far(y, limit) | (self._cuts.tighten(y) > 0)
            self._improve(limit, self._core, [plan])
            if not is_news and enough(self.best(limit).total) >= target:
                # Only HiGHS's tolerance let this plan under the target.
                self._proved(limit, target)
