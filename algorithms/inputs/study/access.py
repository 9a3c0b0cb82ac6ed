"""Where stations join the roads. Each is joined once, however many options it is in."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats
from ...solvers.roads.trips import Access
from ..roads.joining import Router


class StationAccess:
    """The stations that have been joined to the roads so far, found again by their points."""

    def __init__(self, router: Router) -> None:
        self._ramps = router
        self._numbers: dict[tuple[float, float], int] = {}
        self._joined: Access | None = None

    def at(self, points: Floats) -> Access:
        """The ways on to the roads from these points, of which there is at least one."""
        keys = [(x, y) for x, y in points.tolist()]
        new = [key for key in dict.fromkeys(keys) if key not in self._numbers]
        if new or not self._joined:
            joined = self._ramps.access(np.array(new), True)[0]
            self._joined = self._joined.followed_by(joined) if self._joined else joined
            for key in new:
                self._numbers[key] = len(self._numbers)
        return self._joined.take(np.array([self._numbers[key] for key in keys]))
