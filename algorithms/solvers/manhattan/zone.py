"""The sites whose mean and worst are both within a slack of some Pareto site.

The sites with one worst distance form four diagonal lines. Along each the mean is convex, so the
zone meets it in one interval. The zone is found exactly on evenly spaced such lines, and joined
straight between them, which puts its outline off by no more than their spacing.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Mask, between, run_starts
from ..front import TIE, Front
from .mean import ManhattanMean
from .worst import SIGNS, Worst

_LEVELS = 1000, 20_000  # the fewest and the most lines
_SPACING = 0.5  # metres between two lines, where their number allows it
_HALVINGS = 40  # of a search along a line, which leave about 1e-12 of its length


def zone(
    front: Front, worst: Worst, mean: ManhattanMean, slack: float
) -> tuple[list[Floats], float]:
    """Rings whose union is the zone for a relative `slack`, and the spacing of the lines."""
    factor = 1 + slack
    span = factor * front.worst[0] - worst.least
    count = int(np.clip(span / _SPACING, *_LEVELS))
    # The front's own levels keep a zone that is thinner than the spacing from slipping through.
    own = front.worst[front.thinned(_LEVELS[0])]
    levels = np.unique(np.concatenate([worst.least + np.linspace(0, span, count + 1), own]))
    budget = factor * _most_mean(front, levels / factor) + TIE
    rings = [ring for part in range(4) for ring in _rings(part, levels, budget, worst, mean)]
    return rings, span / count


def _most_mean(front: Front, floors: Floats) -> Floats:
    """The greatest mean among the Pareto sites whose worst is at least each floor."""
    row = np.maximum(np.searchsorted(-front.worst, TIE - floors, side="right") - 1, 0)
    return np.where(front.jump[row], front.mean[row], np.interp(-floors, -front.worst, front.mean))


def _rings(
    part: int, levels: Floats, budget: Floats, worst: Worst, mean: ManhattanMean
) -> list[Floats]:
    """The zone within the region of one part of the worst distance."""
    apex = worst.apexes[part]
    sign = SIGNS[part]
    depth = np.maximum(levels - worst.parts(apex)[part], 0)[:, None]
    a = apex + depth * sign * [1, 0]
    b = apex + depth * sign * [0, 1]
    zero = np.zeros(len(levels))
    one = np.ones(len(levels))

    def rising(share: Floats) -> Mask:
        return (mean.gradient(between(a, b, share)) * (b - a)).sum(axis=1) >= 0

    def affordable(share: Floats) -> Mask:
        return mean(between(a, b, share)) <= budget

    best = _bisect(rising, one, zero)
    left, right = (between(a, b, _bisect(affordable, best, end)) for end in (zero, one))
    inside = affordable(best)
    starts = run_starts(inside)
    return [
        np.concatenate([left[first:stop], right[first:stop][::-1]])
        for first, stop in zip(starts, [*starts[1:], len(levels)])
        if inside[first]
    ]


def _bisect(holds: Callable[[Floats], Mask], good: Floats, far: Floats) -> Floats:
    """How far from `good` towards `far` the condition goes on holding."""
    good = np.where(holds(far), far, good)
    for _ in range(_HALVINGS):
        middle = (good + far) / 2
        fine = holds(middle)
        good = np.where(fine, middle, good)
        far = np.where(fine, far, middle)
    return good
