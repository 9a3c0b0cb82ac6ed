"""The figures of given sites: worst, mean, p90, and the shares that meet a standard."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..messages import Progress, no_progress
from .front import TIE
from .scatter import Spread, chance, expected_p90, width_of
from .weights import Weights


class Score(NamedTuple):
    """The figures of one plan.

    The first four are of typical trips. The last two allow for their scatter, or are NaN.
    """

    worst: float
    mean: float
    p90: float
    covered: float
    ontime: float = math.nan
    p90_exp: float = math.nan

    @property
    def has_scatter(self) -> bool:
        return not math.isnan(self.ontime)

    @property
    def share(self) -> float:
        """The headline: `ontime` where there is one, and else `covered`."""
        return self.ontime if self.has_scatter else self.covered


class Scores(NamedTuple):
    """The figures of `Score`, each as an array over many sites."""

    worst: Floats
    mean: Floats
    p90: Floats
    covered: Floats
    ontime: Floats
    p90_exp: Floats

    def of(self, site: int) -> Score:
        return Score(*(float(column[site]) for column in self))


def score(
    costs: Floats,
    weights: Weights,
    standard: Floats | float,
    spread: Spread = 0.0,
    turnouts: Floats | float = 0.0,
) -> Score:
    """The figures of these costs to the buildings, which hold their stations' `turnouts`."""
    typical = Score(
        float(costs.max()),
        weights.total(costs) / weights.sum,
        weights.quantile(costs, 0.9),
        weights.units_in(costs <= standard + TIE) / weights.count,
    )
    if not spread:
        return typical
    travel = np.maximum(costs - turnouts, 0)
    guess = typical.p90 * (1 + width_of(spread) / 2)
    return typical._replace(
        ontime=weights.total(chance(travel, standard - turnouts, spread)) / weights.sum,
        p90_exp=expected_p90(travel, turnouts, weights, spread, guess),
    )


def score_each(
    score_of: Callable[[int], Score], count: int, progress: Progress = no_progress
) -> Scores:
    """The figures of `count` sites, holding one site's costs at a time."""
    scores = []
    for site in range(count):
        progress(site / count)
        scores.append(score_of(site))
    return Scores(*np.array(scores).T)
