"""The Manhattan figures of many sites at once."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats, Indices
from ...messages import Progress, no_progress
from ..front import TIE
from ..scores import Scores
from ..weights import Weights
from .counting import BoxCounter
from .mean import ManhattanMean
from .worst import Worst

_HALVINGS = 46  # of the search for p90, which leave about 1e-14 of the worst


def score_manhattan(
    sites: Floats,
    points: Floats,
    weights: Weights,
    standard: float,
    progress: Progress = no_progress,
) -> Scores:
    """The Manhattan figures of many sites, in O(log n) for each after O(n log n)."""
    worst = Worst.of(*points.T)(sites)
    # Turned by 45°, the buildings within a distance of a site are those in a box.
    turn = np.array([[1, 1], [1, -1]])
    counter = BoxCounter.of((points - points[0]) @ turn, weights.units, progress)
    turned = (sites - points[0]) @ turn

    def within(distance: Floats) -> Indices:
        return counter.count(turned - distance[:, None], turned + distance[:, None])

    short = np.zeros(len(sites))
    enough = worst
    for done in range(_HALVINGS):
        progress(done / _HALVINGS)
        middle = (short + enough) / 2
        reaches = within(middle) >= weights.units_for(0.9)
        short = np.where(reaches, short, middle)
        enough = np.where(reaches, middle, enough)
    covered = within(np.full(len(sites), standard + TIE)) / weights.count
    none = np.full(len(sites), np.nan)
    return Scores(worst, ManhattanMean.of(points, weights)(sites), enough, covered, none, none)
