"""Speeds decide the routes and routes the speeds, so they are found in turn until both settle."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Indices
from ...messages import Progress
from ..progress import part_of
from .fit import T90, Fit, fit
from .ways import Ways

_SLOWEST = 5.0
_FASTEST = 130.0  # km/h, over all roads: where the runs tell no speed, it ends here
_ROUNDS = 10
_SETTLED = 0.01  # the classes' factors have moved this little against one another
_ENOUGH = 10_000  # runs to settle the routes with; the last fit takes all


@dataclass(frozen=True)
class Settled:
    """`driven` and `times` are for all runs, and `fit.sound` for those that were fitted."""

    fit: Fit
    driven: Floats
    times: Floats


@dataclass(frozen=True)
class Problem:
    """`driven` is along the routes of the old speeds. The common factor stays within `limits`.

    `turnout` was taken off the `real` times.
    """

    ways: Ways
    driven: Floats
    real: Floats
    limits: tuple[float, float]
    turnout: float

    @classmethod
    def of(cls, ways: Ways, real: Floats, turnout: float, progress: Progress) -> Problem:
        network = ways.network
        seconds = network.costs.min(axis=1)[network.is_main].sum()
        kmh = float(3.6 * network.lengths[network.is_main].sum() / seconds)
        limits = kmh / _FASTEST, kmh / _SLOWEST
        return cls(ways, ways.driven(np.ones(ways.count), progress), real, limits, turnout)

    def settled(self, chosen: Indices, progress: Progress) -> Settled:
        """Fitted to the chosen runs, from the old speeds: the other runs' times play no part."""
        few = chosen[np.linspace(0, len(chosen) - 1, min(len(chosen), _ENOUGH)).astype(int)]
        ways = self.ways.take(few)
        driven = self.driven[few]
        routed: Floats = np.ones(ways.count)
        moves: list[float] = []
        for done in range(_ROUNDS):
            progress(done / _ROUNDS)
            found = self._fit(driven, few)
            moves.append(_moved(np.log(found.factors / routed), driven.sum(axis=0) + 1e-9))
            is_swinging = len(moves) > 2 and moves[-1] >= moves[-2]  # between routes that are alike
            if moves[-1] < _SETTLED or is_swinging:
                break
            routed = found.factors
            driven = ways.driven(routed, part_of(progress, done, _ROUNDS))
        if len(few) < len(chosen):
            driven = self._routed(found.factors, progress)[chosen]
            found = self._fit(driven, chosen)
        driven = self._routed(found.factors, progress)
        return Settled(found, driven, found.times(driven, self.ways.legs))

    def _fit(self, driven: Floats, runs: Indices) -> Fit:
        """With the turnout in them, the times scatter as the fit expects. Without, the quick ones
        fall to nothing. The spread is then that which gives the usual run the same 90% time.
        """
        legs = self.ways.legs[runs]
        turnout = self.turnout
        found = fit(driven, legs + turnout, self.real[runs] + turnout, self.limits)
        usual = np.median(found.times(driven, legs))
        slow = (usual + turnout) * np.exp(T90 * found.spread) - turnout
        return replace(found, spread=float(np.log(slow / usual) / T90))

    def _routed(self, factors: Floats, progress: Progress) -> Floats:
        return self.ways.driven(factors, lambda _: progress(1)) if np.ptp(factors) else self.driven


def _moved(changes: Floats, seconds: Floats) -> float:
    """A change that all classes share moves no route, nor does much one that few runs drive on."""
    apart = changes - np.average(changes, weights=seconds)
    return float(np.sqrt(np.average(apart**2, weights=seconds)))
