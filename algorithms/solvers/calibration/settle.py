"""Fitting and routing in turn until both settle, since speeds and routes decide each other."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ...arrays import Floats, Indices
from ...messages import Progress
from ..progress import part_of
from .fit import T90, Fit, fit
from .routes import RunRoutes

# The fitted km/h over all roads. Where the runs tell no speed, the fit ends at one of these.
_SLOWEST = 5.0
_FASTEST = 130.0
_ROUNDS = 10  # of routing and fitting, at most
_SETTLED = 0.01  # the classes' factors have moved this little against one another
_SAMPLE = 10_000  # runs that settle the routes of a longer log
_SAME_ROUTES = 0.04
"""A longer log is not routed again for factors that have moved less than this. Only routes that
were nearly tied would change, so the times err by about the square of it."""


@dataclass(frozen=True)
class RoutedFit:
    """A fit, with the seconds `driven` on each class and the `times` that it gives all runs.

    `fit.sound` is only for the runs that were fitted.
    """

    fit: Fit
    driven: Floats
    times: Floats


@dataclass(frozen=True)
class Calibrator:
    """The runs and their `real` times, of which any part can be fitted.

    `driven` is along the routes of the old speeds. The common factor stays within `limits`.
    `turnout` was taken off the real times.
    """

    routes: RunRoutes
    driven: Floats
    real: Floats
    limits: tuple[float, float]
    turnout: float
    _routings: list[tuple[Floats, Floats]] = field(default_factory=list, compare=False)

    @classmethod
    def of(cls, routes: RunRoutes, real: Floats, turnout: float, progress: Progress) -> Calibrator:
        network = routes.network
        seconds = network.costs.min(axis=1)[network.is_main].sum()
        kmh = float(3.6 * network.lengths[network.is_main].sum() / seconds)
        limits = kmh / _FASTEST, kmh / _SLOWEST
        return cls(routes, routes.driven(np.ones(routes.count), progress), real, limits, turnout)

    def settled(self, chosen: Indices, progress: Progress, is_rough: bool = False) -> RoutedFit:
        """The fit to the chosen runs, from the old speeds: the other runs' times play no part.

        A sample of them settles the routes. The last fit takes them all, unless it `is_rough`.
        """
        sample = chosen[np.linspace(0, len(chosen) - 1, min(len(chosen), _SAMPLE)).astype(int)]
        driven = self.driven
        routed_for: Floats = np.ones(self.routes.count)
        moves: list[float] = []
        for done in range(_ROUNDS):
            progress(done / _ROUNDS)
            found = self._fit(driven, sample)
            moves.append(_moved(found.factors / routed_for, driven[sample]))
            is_swinging = len(moves) > 2 and moves[-1] >= moves[-2]  # between routes that are alike
            routed_for = found.factors
            before = driven
            driven = self._routed(routed_for, driven, part_of(progress, done, _ROUNDS))
            if moves[-1] < _SETTLED or is_swinging or driven is before:
                break
        if len(sample) < len(chosen) and not is_rough:
            found = self._fit(driven, chosen)
            driven = self._routed(found.factors, driven, lambda _: progress(1))
        return RoutedFit(found, driven, found.times(driven, self.routes.legs))

    def _fit(self, driven: Floats, runs: Indices) -> Fit:
        """The fit to these runs on fixed routes.

        It is made with the turnout in the times, since without it the quick ones fall to nothing.
        The spread is then that which gives the usual run the same 90% time.
        """
        driven = driven[runs]
        legs = self.routes.legs[runs]
        turnout = self.turnout
        found = fit(driven, legs + turnout, self.real[runs] + turnout, self.limits)
        usual = np.median(found.times(driven, legs))
        slow = (usual + turnout) * np.exp(T90 * found.spread) - turnout
        return replace(found, spread=float(np.log(slow / usual) / T90))

    def _routed(self, factors: Floats, known: Floats, progress: Progress) -> Floats:
        """The seconds on each class along the fastest routes for these factors.

        `known` is the same for any other routes. The fits to the parts of a long log hardly
        differ, so they share the routes that were found for factors close to their own.
        """
        if not np.ptp(factors):
            return self.driven
        if len(self.real) <= _SAMPLE:
            return self.routes.driven(factors, progress, known)
        moves = [_moved(factors / other, driven) for other, driven in self._routings]
        if moves and min(moves) < _SAME_ROUTES:
            return self._routings[int(np.argmin(moves))][1]
        driven = self.routes.driven(factors, progress, known)
        self._routings.append((factors, driven))
        return driven


def _moved(ratios: Floats, driven: Floats) -> float:
    """How far the classes' factors have moved against one another, as a share.

    A change that all classes share moves no route, and one that few runs drive on moves few.
    """
    seconds = np.ones(len(driven)) @ driven + 1e-9
    changes = np.log(ratios)
    apart = changes - np.average(changes, weights=seconds)
    return float(np.sqrt(np.average(apart**2, weights=seconds)))
