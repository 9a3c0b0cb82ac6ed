"""The figures of given sites: worst, mean, p90 and the share of weight within a standard."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..messages import Progress, no_progress
from .arrays import Array
from .counting import BoxCounter
from .front import TIE
from .mean import Mean
from .weights import Weights
from .worst import Worst

_HALVINGS = 46


class Score(NamedTuple):
    """The figures of one site, or an array of each for many."""

    worst: Array
    mean: Array
    p90: Array
    covered: Array


def score(costs: Array, weights: Weights, standard: float) -> Score:
    """The figures of the site that has these costs to the buildings."""
    return Score(
        float(costs.max()),
        weights.total(costs) / weights.sum,
        weights.quantile(costs, 0.9),
        weights.units_in(costs <= standard + TIE) / weights.count,
    )


def score_each(
    costs_from: Callable[[int], Array],
    count: int,
    weights: Weights,
    standard: float,
    progress: Progress = no_progress,
) -> Score:
    """The figures of `count` sites, holding one site's costs at a time."""
    scores = []
    for site in range(count):
        progress(site / count)
        scores.append(score(costs_from(site), weights, standard))
    return Score(*np.array(scores).T)


def score_manhattan(
    sites: Array, points: Array, weights: Weights, standard: float, progress: Progress = no_progress
) -> Score:
    """The Manhattan figures of many sites, in O(log n) for each after O(n log n)."""
    worst = Worst.of(*points.T)(sites)
    # Turned by 45°, the buildings within a distance of a site are those in a box.
    turn = np.array([[1, 1], [1, -1]])
    counter = BoxCounter.of((points - points[0]) @ turn, weights.units, progress)
    turned = (sites - points[0]) @ turn

    def within(distance: Array) -> Array:
        return counter.count(turned - distance[:, None], turned + distance[:, None])

    short, enough = np.zeros(len(sites)), worst
    for done in range(_HALVINGS):
        progress(done / _HALVINGS)
        middle = (short + enough) / 2
        reaches = within(middle) >= weights.units_for(0.9)
        short, enough = np.where(reaches, short, middle), np.where(reaches, middle, enough)
    covered = within(np.full(len(sites), standard + TIE)) / weights.count
    return Score(worst, Mean.of(points, weights)(sites), enough, covered)
