"""The exact trade-off between total and worst Manhattan distance, in three to six dimensions."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import NoReturn

import numpy as np

from ...arrays import Floats, resolution
from ...messages import CentdianError, tr
from ..front import Front
from ..weights import Weights
from .walk import BITS, WalkStep, walk

MOST_AXES = 6
"""The most dimensions. Each further one doubles the linear parts of the worst."""


@dataclass(frozen=True)
class SpaceSolution(Front):
    """The whole trade-off. `m_opt` holds the distinct corners of a box, from lowest to highest."""

    m_opt: Floats

    @property
    def front(self) -> Floats:
        """The breakpoints as rows of (worst, total)."""
        return np.column_stack([self.worst, self.total])

    @property
    def c_opt(self) -> NoReturn:
        self._refuse("c_opt", tr("sites[-1] is a site with the least worst."))

    @property
    def pieces(self) -> NoReturn:
        self._refuse("pieces", tr("site_at gives a Pareto site for each position on the front."))

    @property
    def fvd(self) -> NoReturn:
        self._refuse("fvd", tr("worst has the distance from each site to its farthest building."))

    def _refuse(self, name: str, instead: str) -> NoReturn:
        text = tr("{name} is given only on a line or in the plane, not in {n} dimensions.")
        raise CentdianError(f"{text.format(name=name, n=self.sites.shape[1])} {instead}")


def solve_space(points: Floats, weights: Weights) -> SpaceSolution:
    """The trade-off for (n, d) points. They are scaled to whole numbers for the walk."""
    exponent = BITS - math.frexp(np.abs(points).max())[1]
    whole = np.rint(np.ldexp(points, exponent)).astype(np.int64)
    tolerance = points.shape[1] * resolution(whole.astype(float))
    rows = np.ldexp(_breakpoints(walk(whole, weights.units), weights.noise, tolerance), -exponent)
    sites = rows[:, :-2]
    worst = rows[:, -2]
    paid = rows[:, -1] - rows[0, -1]
    return SpaceSolution(
        sites=sites,
        worst=worst,
        total=paid * weights.unit + sum(map(weights.total_from, points.T, sites[0])),
        jump=np.zeros(len(sites), dtype=bool),
        weight=weights.sum,
        m_opt=np.array(list(product(*(np.unique(weights.median(axis)) for axis in points.T)))),
    )


def _breakpoints(steps: Iterator[WalkStep], noise: int, tolerance: float) -> Floats:
    """Rows of site, worst and all that was paid, wherever the price rises.

    The walk takes the rounding of the input at its word. So a rise within the weights' `noise` is
    none, and a piece that saves no more than `tolerance` joins the next, or else the one before.
    """
    rows: list[list[float]] = []
    end: list[float] = []
    price = 0.0
    paid = 0.0
    for step in steps:
        if step.price > price + noise * step.stride:
            price = step.price
            if not rows or end[-2] < rows[-1][-2] - tolerance:
                rows.append(end)
        paid += step.paid
        end = [*step.site, step.worst, paid]
    if rows and end[-2] >= rows[-1][-2] - tolerance:
        rows.pop()
    return np.array([*rows, end])
