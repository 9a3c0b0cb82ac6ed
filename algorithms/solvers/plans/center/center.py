"""The plan with the least worst, exactly.

A few buildings decide it. If no plan reaches those within a radius, none reaches all. If one does,
the buildings that it misses join the few. Each costs one search, so the sites may be every vertex
of a city's roads.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ....arrays import NONE, Floats, Indices, least_per_run
from ...front import TIE
from .. import tuning
from ..programs.highs import Highs
from ..table.plan import Quota
from ..table.table import FarthestBuildings, TripTable
from .covering import CoveringProblem


class Center:
    """The search for the least worst: the best `sites` so far, their `worst`, and a `floor`.

    No plan's worst is under the floor. `far_from` gives the buildings farthest from a plan,
    and `to_building` the trips from all sites to one building.
    """

    def __init__(
        self,
        far_from: Callable[[Indices], FarthestBuildings],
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
        self._swaps = min(
            tuning.COVERING_SWAPS + tuning.COVERING_SWAPS_A_STATION * quota.most_new, sites
        )
        self._covering = CoveringProblem(quota, sites)
        self.sites = start
        self.worst = np.inf
        self.floor = 0.0
        self._try(start, 0.0)

    @classmethod
    def of(
        cls, table: TripTable, quota: Quota, start: Indices, highs: Highs, spared: Indices = NONE
    ) -> Center:
        """The search among a table's sites. The `spared` buildings do not count."""
        return cls(lambda plan: table.far(plan, spared), table.to_building, quota, start, highs)

    @property
    def is_exact(self) -> bool:
        return self.floor >= self.worst - TIE

    @property
    def _just_under(self) -> float:
        """The largest radius that would better the worst."""
        return float(np.nextafter(self.worst - TIE, -np.inf))

    def search(self) -> None:
        """Come near the answer by exchanges, in a bisection that leans towards the easier radii."""
        low = self.floor
        while not self.is_exact:
            low = max(low, self.floor)
            is_last = self.worst - low <= tuning.BISECTION_END * self.worst
            radius = self._just_under if is_last else (low + 2 * self.worst) / 3
            if not self.reaches(radius):
                if is_last:
                    return
                low = radius

    def solve(self) -> None:
        """Find the answer and prove it. Proofs are dear, so exchanges go first."""
        with self._highs.clock.step(tuning.TIME_FOR_CENTER_SEARCH):
            self.search()
        if len(self._covering) > tuning.EASY_COVERING_ROWS:
            self._raise_floor()
            self._search_harder()
        while not (self.is_exact or self._is_too_large):
            if not self.reaches(self._just_under, prove=True):
                self.floor = self.worst
        with self._highs.clock.step(tuning.TIME_FOR_HARD_CENTER):
            while not self.is_exact:
                self._raise_floor()
                self._search_harder()
                if not (self._is_too_large or self.reaches(self._just_under, prove=True)):
                    self.floor = self.worst

    @property
    def _is_too_large(self) -> bool:
        """Whether there is no hope of solving the integer program."""
        return self._covering.entries > tuning.MOST_COVERING_ENTRIES

    def _search_harder(self) -> None:
        """Try to better the worst with more exchanges than before."""
        self._swaps *= tuning.COVERING_EFFORT_FACTOR
        while not self.is_exact and self.reaches(self._just_under):
            pass

    def _raise_floor(self) -> None:
        """Refute radii by prices, so that a proof that is cut short leaves a floor near it."""
        high = self.worst
        for _ in range(0 if self.is_exact else tuning.FLOOR_HALVINGS):
            radius = max((self.floor + high) / 2, tuning.FLOOR_FIRST_RADIUS * high)
            self._covering.set_radius(radius)
            if self._covering.is_disproved(self._highs.clock.check):
                self.floor = radius
            else:
                high = radius

    def reaches(self, radius: float, prove: bool = False) -> bool:
        """Look for a plan within the radius, as like the best as comes easily.

        If it is to `prove`, False means that there is none.
        """
        self._covering.set_radius(radius)
        plan: Indices | None = self.sites
        while plan is not None and self.worst > radius >= self.floor:
            plan = self._covering.by_swaps(plan, self._swaps, self._highs.clock.check)
            if plan is None and prove:
                plan = self._covering.by_program(self._highs)
            if plan is not None:
                self._try(plan, radius)
        return self.worst <= radius

    def _try(self, plan: Indices, radius: float) -> None:
        """Keep the plan if it is the best, and note the farthest building that each site misses."""
        far = self._far_from(plan)
        if (worst := float(far.trips.max(initial=0))) < self.worst:
            self.sites = plan
            self.worst = worst
        missed = np.flatnonzero(far.trips > np.full(1, radius))  # an array keeps double precision
        missed = missed[np.argsort(far.owners[missed], kind="stable")]
        for row in missed[least_per_run(far.owners[missed], -far.trips[missed])]:
            trips = self._to_building(far.buildings[row]).astype(float)
            trips[plan] = np.maximum(trips[plan], far.trips[row])  # a search back rounds otherwise
            near = np.flatnonzero(trips < self.worst)
            self._covering.add(near, trips[near])
            self.floor = max(self.floor, trips.min())
