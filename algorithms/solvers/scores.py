"""The figures of given sites: worst, mean, p90 and the share of weight within a standard."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..messages import Progress, no_progress
from .front import TIE
from .weights import Weights


class Score(NamedTuple):
    worst: float
    mean: float
    p90: float
    covered: float


class Scores(NamedTuple):
    """The same for many sites."""

    worst: Floats
    mean: Floats
    p90: Floats
    covered: Floats

    def of(self, site: int) -> Score:
        return Score(*(float(column[site]) for column in self))


def score(costs: Floats, weights: Weights, standard: Floats | float) -> Score:
    """The figures of the site that has these costs to the buildings."""
    return Score(
        float(costs.max()),
        weights.total(costs) / weights.sum,
        weights.quantile(costs, 0.9),
        weights.units_in(costs <= standard + TIE) / weights.count,
    )


def score_each(
    costs_from: Callable[[int], Floats],
    count: int,
    weights: Weights,
    standard: Floats | float,
    progress: Progress = no_progress,
) -> Scores:
    """The figures of `count` sites, holding one site's costs at a time."""
    scores = []
    for site in range(count):
        progress(site / count)
        scores.append(score(costs_from(site), weights, standard))
    return Scores(*np.array(scores).T)
