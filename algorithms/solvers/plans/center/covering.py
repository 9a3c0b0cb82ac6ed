"""Whether some plan reaches a few buildings within a radius: a covering problem.

Exchanges find such a plan. Prices on the buildings, or else an integer program, show that there is
none.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy import optimize, sparse

from ....arrays import Floats, Indices, Mask, offsets_of
from .. import tuning
from ..programs.child import INFEASIBLE
from ..programs.clock import OutOfTimeError
from ..programs.highs import Highs
from ..table.plan import Quota

_SURE = 1 + 1e-9  # far more than sums in double precision are off


class CoveringProblem:
    """The buildings that a plan must reach within the `radius`, and the sites that reach each.

    Each building has its sites in the order of their trips, a bit in each site that is within the
    radius, and a weight that grows for as long as it is hard to reach.
    """

    def __init__(self, quota: Quota, sites: int) -> None:
        self._quota = quota
        self.radius = -np.inf
        self._random = np.random.default_rng(0)
        self._rows: list[tuple[Indices, Floats]] = []
        self._within: list[Indices] = []
        self._bits = np.zeros((sites, 0), np.uint8)
        # Sites that reach the same buildings are alike, and a sum of random numbers tells which.
        self._hashes = list[int]()
        self._keys = np.zeros(sites, np.int64)
        self._weights = np.zeros(0, np.float32)
        self._prices = np.zeros(0)

    def __len__(self) -> int:
        return len(self._rows)

    def add(self, sites: Indices, trips: Floats) -> None:
        """Add a building, with the trips from all sites that could be within a radius of it."""
        order = np.argsort(trips, kind="stable")
        row = len(self)
        self._rows.append((sites[order].astype(np.int32), trips[order]))
        self._within.append(self._rows[row][0][:0])
        self._hashes.append(int(self._random.integers(2**62)))
        self._weights = np.append(self._weights, np.float32(1))
        self._prices = np.append(self._prices, 0)
        if row == 8 * self._bits.shape[1]:
            self._bits = np.pad(self._bits, [(0, 0), (0, 8 + row // 32)])
        self._update(row)

    def set_radius(self, radius: float) -> None:
        self.radius = radius
        self._weights = np.sqrt(self._weights)  # what was hard at another radius may still be
        for row in range(len(self)):
            self._update(row)

    def _update(self, row: int) -> None:
        """Bring one building's bits, and its sites' keys, to the current radius."""
        sites, trips = self._rows[row]
        before = len(self._within[row])
        now = int(trips.searchsorted(self.radius, side="right"))
        changed = sites[min(before, now) : max(before, now)]
        self._bits[changed, row // 8] ^= np.uint8(0x80 >> row % 8)
        self._keys[changed] ^= self._hashes[row]
        self._within[row] = sites[:now]

    def _covers(self, sites: Indices) -> Mask:
        """Which buildings these sites reach, as (sites, buildings)."""
        return np.unpackbits(self._bits[sites], axis=1, count=len(self)).view(bool)

    def _distinct(self, sites: Indices) -> Indices:
        """The old sites, and one of each kind of new one."""
        new = sites[sites >= self._quota.old]
        firsts = np.unique(self._keys[new], return_index=True)[1]
        return np.r_[sites[sites < self._quota.old], new[firsts]]

    def by_swaps(self, plan: Indices, steps: int, check: Callable[[], None]) -> Indices | None:
        """A plan that reaches all the buildings, or None if so many exchanges do not find one.

        Each exchange reaches a missed building. One that stays missed comes to weigh more.
        """
        if not all(map(len, self._within)):
            return None
        quota = self._quota
        plan = plan.copy()
        own = self._covers(plan)
        last_in = last_out = -1
        times = own.sum(axis=0)
        choices = dict[int, Indices]()
        for _ in range(steps):
            check()
            if not len(missed := np.flatnonzero(times == 0)):
                return plan
            self._weights[missed] += 1
            building = int(missed[self._random.integers(len(missed))])
            if building not in choices:
                choices[building] = self._distinct(self._within[building])
            if len(into := choices[building]) > tuning.COVERING_BLOCK:
                into = self._random.permutation(into)[: tuning.COVERING_BLOCK]
            gains = self._gains(own, times, into)
            gains[plan == last_in] -= self._weights.sum()  # the last exchange is not undone
            gains[:, into == last_out] -= self._weights.sum()
            if (plan >= quota.old).sum() == quota.most_new and quota.old:
                gains[np.ix_(plan < quota.old, into >= quota.old)] = -np.inf
            out, best = divmod(int(gains.argmax()), len(into))
            if np.isfinite(gains[out, best]):
                last_in = into[best]
                last_out = plan[out]
                plan[out] = into[best]
                times -= own[out]
                own[out] = self._covers(plan[out, None])
                times += own[out]
        return None

    def _gains(self, own: Mask, times: Indices, into: Indices) -> Floats:
        """The weight that is won by putting each of `into` in the place of each of the plan's."""
        bits = self._bits.take(into, axis=0)
        at_stake = self._weights * (times <= 1)
        touched = np.unpackbits(np.bitwise_or.reduce(bits, axis=0), count=len(self))
        rows = np.flatnonzero(touched * at_stake)
        reaches = (bits.T[rows // 8] & (0x80 >> rows[:, None] % 8).astype(np.uint8)) > 0
        won = (own[:, rows] | (times[rows] == 0)) * at_stake[rows]
        return won @ reaches.astype(np.float32) - np.einsum("jr,r->j", own, at_stake)[:, None]

    def is_disproved(self, check: Callable[[], None]) -> bool:
        """Whether the buildings can be given prices of which no plan collects the whole.

        The prices rise for as long as no site collects much over 1. Any prices would do for the
        proof, so it does not rest on how well they are found.
        """
        sites = self._distinct(np.arange(len(self._keys)))
        cells = np.concatenate(self._within)
        ends = offsets_of([*map(len, self._within)])
        covers = sparse.csr_matrix((np.ones(len(cells)), cells, ends), (len(self), len(self._keys)))
        covers = covers[:, sites].T.tocsr()

        def loss(prices: Floats, penalty: float) -> tuple[float, Floats]:
            check()
            over = covers @ prices - 1
            paid = np.flatnonzero(over > 0)
            slope = penalty * (covers[paid].T @ over[paid]) - 1
            return penalty / 2 * (over[paid] ** 2).sum() - prices.sum(), slope

        for penalty in tuning.FLOOR_PENALTIES:
            self._prices = optimize.minimize(
                loss,
                self._prices,
                (penalty,),
                "L-BFGS-B",
                jac=True,
                bounds=optimize.Bounds(0 * self._prices, np.inf),
                options={"maxiter": tuning.FLOOR_ITERATIONS},
            ).x.clip(0)
            # A plan may have several sites of one kind, but collects each price only once.
            if refutes(self._prices, covers @ self._prices, self._quota):
                return True
        return False

    @property
    def entries(self) -> int:
        """The size of the integer program."""
        return len(self) * len(np.unique(self._keys))

    def by_program(self, highs: Highs) -> Indices | None:
        """A plan that reaches them all. None proves that there is none."""
        quota = self._quota
        sites = self._distinct(np.arange(len(self._keys)))
        sites = sites[_undominated(self._covers(sites), sites >= quota.old)]
        rows = sparse.csr_matrix(np.vstack([quota.rows(sites), self._covers(sites).T]), dtype=float)
        signs = np.r_[1, 1, -np.ones(len(self))]
        ones = np.ones(len(sites))
        heights = np.r_[quota.size, quota.most_new, signs[2:]]
        rows = sparse.diags(signs) @ rows
        found = highs.solve(ones, ones, rows, heights, whole=ones > 0, gap=1, size=quota.size)
        if found.status == INFEASIBLE:
            return None
        if not len(found.x):
            raise OutOfTimeError
        return quota.completed(sites[found.x > 0.5], len(self._keys))


def refutes(prices: Floats, scores: Floats, quota: Quota) -> bool:
    """Whether no plan collects all the buildings' `prices`, when each site collects its score."""
    return bool(prices.sum() > scores[quota.best(scores)].sum() * _SURE)


def _undominated(covers: Mask, is_new: Mask) -> Mask:
    """The sites to keep: all but new ones that reach only part of what another new one does."""
    kept = ~is_new
    sizes = covers.sum(axis=1)
    order = np.flatnonzero(is_new)[np.argsort(-sizes[is_new], kind="stable")]
    for block in np.split(order, range(tuning.COVERING_BLOCK, len(order), tuning.COVERING_BLOCK)):
        rivals = np.r_[np.flatnonzero(kept & is_new), block]
        own = sizes[block, None]
        shared = covers[block].astype(np.float32) @ covers[rivals].T.astype(np.float32)
        kept[block] = ~((shared == own) & (sizes[rivals] > own)).any(axis=1)
    return kept
