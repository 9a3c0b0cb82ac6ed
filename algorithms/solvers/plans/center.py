"""The plan with the least worst, exactly.

A few buildings decide it. If no plan reaches those within a radius, none reaches all. If one does,
the buildings that it misses join the few. Each costs one search, so the sites may be every vertex
of a city's roads.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...arrays import NONE, Floats, Indices, least_per_run
from ..front import TIE
from .programs.highs import Highs
from .reach import Reach
from .table.plan import Quota
from .table.table import Far, Table

_STEPS = 60
_STEPS_A_STATION = 20  # exchanges before a radius is given up, at first
_HARDER = 5  # times as many in each further round
_SEARCH = 0.75  # of the time, so that some is left for a floor
_CLOSE = 0.01  # bisection ends this share under the worst; from there it goes plan by plan
_FEW = 100
_HALVINGS = 6  # with fewer buildings the integer program is quick, and needs no floor
_CELLS = 3_000_000  # a larger integer program is never seen to end


class Center:
    """`sites` is the best plan so far, with its `worst`. No plan's is under `floor`."""

    def __init__(
        self,
        far_from: Callable[[Indices], Far],
        to_building: Callable[[int], Floats],
        quota: Quota,
        start: Indices,
        highs: Highs,
    ) -> None:
        self._far_from = far_from
        self._to_building = to_building
        self._highs = highs
        sites = len(to_building(0))
        # With few sites the integer program is quick, and takes over sooner.
        self._steps = min(_STEPS + _STEPS_A_STATION * quota.most_new, sites)
        self._reach = Reach(quota, sites)
        self.sites = start
        self.worst = np.inf
        self.floor = 0.0
        self._try(start, 0.0)

    @classmethod
    def of(
        cls, table: Table, quota: Quota, start: Indices, highs: Highs, spared: Indices = NONE
    ) -> Center:
        return cls(lambda plan: table.far(plan, spared), table.to_building, quota, start, highs)

    @property
    def is_exact(self) -> bool:
        return self.floor >= self.worst - TIE

    @property
    def _just_under(self) -> float:
        return float(np.nextafter(self.worst - TIE, -np.inf))

    def search(self) -> None:
        """Come near the answer by exchanges."""
        low = self.floor
        while not self.is_exact:
            low = max(low, self.floor)
            is_last = self.worst - low <= _CLOSE * self.worst
            radius = self._just_under if is_last else (low + 2 * self.worst) / 3
            if not self.reaches(radius):
                if is_last:
                    return
                low = radius

    def solve(self) -> None:
        """Proofs are dear, so they start from the best that exchanges find."""
        with self._highs.clock.step(_SEARCH):
            self.search()
        if len(self._reach) > _FEW:
            self._raise_floor()
            self._search_harder()
        while not self.is_exact:
            if self._reach.cells > _CELLS:
                self._raise_floor()
                self._search_harder()
            elif not self.reaches(self._just_under, prove=True):
                self.floor = self.worst

    def _search_harder(self) -> None:
        self._steps *= _HARDER
        while not self.is_exact and self.reaches(self._just_under):
            pass

    def _raise_floor(self) -> None:
        """So that a proof that is cut short leaves a floor near the answer."""
        high = self.worst
        for _ in range(0 if self.is_exact else _HALVINGS):
            self._reach.set_radius(radius := max((self.floor + high) / 2, 0.9 * high))
            if self._reach.is_disproved(self._highs.clock.check):
                self.floor = radius
            else:
                high = radius

    def reaches(self, radius: float, prove: bool = False) -> bool:
        """Look for a plan within the radius, as like the best as comes easily.

        If it is to `prove`, False means that there is none.
        """
        self._reach.set_radius(radius)
        plan: Indices | None = self.sites
        while plan is not None and self.worst > radius >= self.floor:
            plan = self._reach.by_swaps(plan, self._steps, self._highs.clock.check)
            if plan is None and prove:
                plan = self._reach.by_program(self._highs)
            if plan is not None:
                self._try(plan, radius)
        return self.worst <= radius

    def _try(self, plan: Indices, radius: float) -> None:
        """Keep the plan if it is the best, and note the farthest building that each site misses."""
        far = self._far_from(plan)
        if (worst := float(far.trips.max(initial=0))) < self.worst:
            self.sites = plan
            self.worst = worst
        missed = np.flatnonzero(far.trips > np.full(1, radius))
        missed = missed[np.argsort(far.owners[missed], kind="stable")]
        for row in missed[least_per_run(far.owners[missed], -far.trips[missed])]:
            trips = self._to_building(far.buildings[row]).astype(float)
            trips[plan] = np.maximum(trips[plan], far.trips[row])  # a search back rounds otherwise
            near = np.flatnonzero(trips < self.worst)
            self._reach.add(near, trips[near])
            self.floor = max(self.floor, trips.min())
