"""The program for the least total within a limit on the worst, and the bound that its prices give.

It has a variable y for each site and θ for each group, the `cuts`, and for a few far buildings a
row that asks for an open site within the limit. Cuts and rows are added as the answers break them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...arrays import Floats, Indices, Mask, sums
from . import tuning
from .cuts import Cuts
from .far import FarRows
from .programs.child import SOLVED
from .programs.highs import Highs, ProgramResult
from .table.plan import Quota
from .table.table import TripTable

_SCALE = 1e4  # the size of a total for HiGHS, whose tolerances are absolute
_SLACK = 1e-6  # on that scale: ten times HiGHS's tolerance, so the row is surely not tight
_NOISE = 1e-7  # on that scale: HiGHS's tolerance, under which a site gains nothing
_ROWS_OF_QUOTA = 2  # they come first: one for all stations, and one for the new


class Prices(NamedTuple):
    """No plan within the limit has a total under `base` less the `scores` of its sites.

    A site scores what it saves against the `levels`, and the `rewards` of the `far` buildings that
    it reaches. That holds for any site at all, whether it is in the table or not.
    """

    base: float
    scores: Floats
    levels: Floats
    far: Indices
    rewards: Floats


class Relaxation(NamedTuple):
    """The linear program on some sites. A site with a positive `gain` might better it."""

    value: float
    y: Floats
    gain: Floats
    prices: Prices
    is_slack: Mask


class Program:
    """The master program of the Benders decomposition, with its `cuts` and `far` buildings."""

    def __init__(self, table: TripTable, quota: Quota, highs: Highs, total: float) -> None:
        """`total` is that of some good plan, and sets the scale."""
        self.cuts = Cuts(table)
        self._table = table
        self._quota = quota
        self._highs = highs
        self._unit = total / _SCALE
        self._groups = len(table.tiles.groups) - 1
        self.far = FarRows(table, tuning.FAR_ROWS + tuning.FAR_ROWS_A_STATION * quota.size)

    def priced(self, levels: Floats, rewards: Floats, limit: float) -> Prices:
        """The bound that these levels for the buildings, and rewards for the far ones, give."""
        levels = levels.astype(self._table.tiles.kind)
        is_paid = rewards > 0
        scores = np.einsum("r,rj->j", rewards[is_paid], self.far.reaches(limit)[is_paid])
        base = float(np.einsum("i,i", levels, self._table.weights) + rewards.sum())
        paid = self.far.buildings[is_paid], rewards[is_paid]
        return Prices(base, scores + self.cuts.saved(levels), levels, *paid)

    def _rows(self, limit: float) -> tuple[sparse.csr_matrix, Floats]:
        """The cuts and the far buildings' rows, as `rows · y + θ >= heights`."""
        cuts = self.cuts
        rows = sparse.vstack(
            [cuts.savings / self._unit, sparse.csr_matrix(self.far.reaches(limit), dtype=float)],
            format="csr",
        )
        return rows, np.r_[cuts.height / self._unit, np.ones(len(self.far))]

    def _solve(
        self,
        rows: sparse.csr_matrix,
        heights: Floats,
        sites: Indices,
        gap: float | None = None,
        total: float = 0.0,
    ) -> ProgramResult:
        """Solve on these sites: in fractions of a station, or in whole ones if there is a `gap`."""
        quota = self._quota
        cuts = self.cuts
        on_y = sparse.vstack([sparse.csr_matrix(quota.rows(sites), dtype=float), -rows[:, sites]])
        places = _ROWS_OF_QUOTA + np.arange(len(cuts)), cuts.group
        on_theta = sparse.csr_matrix((-np.ones(len(cuts)), places), (on_y.shape[0], self._groups))
        is_y = np.arange(len(sites) + self._groups) < len(sites)
        return self._highs.solve(
            costs=1.0 - is_y,
            upper=np.where(is_y, 1, np.inf),
            matrix=sparse.hstack([on_y, on_theta], format="csr"),
            heights=np.r_[quota.size, quota.most_new, -heights],
            equal=1,
            whole=None if gap is None else is_y,
            gap=gap or 0.0,
            size=total / self._unit,
        )

    def relaxed(self, sites: Indices, limit: float) -> Relaxation | None:
        """The best fractions of a station at these sites, with prices for the whole table."""
        cuts = self.cuts
        unit = self._unit
        rows, heights = self._rows(limit)
        found = self._solve(rows, heights, sites)
        if found.status != SOLVED:
            return None
        y = self._table.opened(sites, found.x[: len(sites)])
        theta = found.x[len(sites) :]
        # Any prices give a bound, if those of no group add up to more than 1. So the proof does
        # not rest on HiGHS's tolerances.
        station_price, new_station_price = found.prices[:_ROWS_OF_QUOTA]
        prices = np.maximum(found.prices[_ROWS_OF_QUOTA:], 0)
        of_cuts = prices[: len(cuts)]
        rewards = prices[len(cuts) :]
        of_cuts /= np.maximum(sums(cuts.group, of_cuts), 1)[cuts.group]
        scores = rows.T @ prices
        is_paid = rewards > 0
        is_new = np.arange(len(y)) >= self._quota.old
        gain = scores - station_price - new_station_price * is_new - _NOISE
        paid = self.far.buildings[is_paid], rewards[is_paid] * unit
        bound = Prices(float(prices @ heights) * unit, scores * unit, cuts.blend(of_cuts), *paid)
        slack = (rows @ y - heights)[: len(cuts)] + theta[cuts.group]
        return Relaxation(found.bound * unit, y, gain, bound, slack > _SLACK)

    def whole(self, sites: Indices, limit: float, gap: float, total: float) -> ProgramResult:
        """The best plan of these sites, to within the share `gap` of `total`. Its x is y."""
        found = self._solve(*self._rows(limit), sites, gap, total)
        y = self._table.opened(sites, np.round(found.x[: len(sites)])) if len(found.x) else found.x
        return ProgramResult(found.status, y, found.bound * self._unit)
