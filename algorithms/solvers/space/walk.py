"""A walk over Pareto sites, from M_opt to C_opt, in whole numbers.

Over the points (site, limit), the total is linear between the planes on which a coordinate is at a
knot, and `limit >= worst` is 2^d more planes, one for each signed sum. The walk goes from corner to
corner of these planes, by the edge that lowers the limit at the least price in total. That is the
parametric simplex method: every edge minimises `total + price * limit`, and the price never falls.

Nothing is rounded, so a tie is a tie. It goes to the first plane, which is Bland's rule, and so the
walk cannot go round in a corner where many planes meet.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ...arrays import Indices, offsets_of, run_starts

BITS = 60
"""The bits of a coordinate, so that a signed sum of six fits an int64."""

_BEYOND = 2 ** (BITS + 1)  # a knot that no site reaches


class WalkStep(NamedTuple):
    """The end of an edge. It cost `paid` in total, which is `price` for each unit of worst saved.

    The site moved by `stride` for each such unit.
    """

    site: list[float]
    worst: float
    paid: float = 0.0
    price: float = 0.0
    stride: float = 0.0


class _Axis:
    """The total along one axis. The site is on knot `at`, or in the stretch that starts there."""

    def __init__(self, positions: Indices, units: Indices) -> None:
        order = np.argsort(positions)
        starts = run_starts(positions[order])
        behind = offsets_of(np.add.reduceat(units[order], starts))
        knots = np.r_[-_BEYOND, positions[order[starts]], _BEYOND]
        slopes = 2 * behind - behind[-1]
        # Both give Python's integers, which do not overflow.
        self.knot = knots.item
        self.slope = slopes.item
        self.at = int(np.searchsorted(slopes, 0))


class _Edge(NamedTuple):
    """The way out of a corner that leaves `plane`. `rates` are those of the heights along it."""

    plane: int
    rates: list[int]
    moves: list[tuple[int, int]]
    walls: list[int]
    saved: int
    stride: float


def walk(points: Indices, units: Indices) -> Iterator[WalkStep]:
    """A site of M_opt, and then every corner at which the worst is lower than before."""
    size = points.shape[1]
    axes = [_Axis(column[units > 0], units[units > 0]) for column in points.T]
    site = [axis.knot(axis.at) for axis in axes]
    parts = [int(((points - site) @ signs).max()) for signs in _planes(size)[size:-1, :-1]]
    # The site, the limit's lead over each part of the worst, and the limit, all times `scale`.
    heights = [*site, *(max(parts) - part for part in parts), max(parts)]
    scale = 1
    corner = frozenset([*range(size), size + parts.index(max(parts))])
    yield WalkStep([float(value) for value in site], float(heights[-1]))

    while edges := _edges(size, corner):
        edge, cost = _cheapest(edges, axes)
        if edge.plane < size and edge.rates[edge.plane] < 0:
            axes[edge.plane].at -= 1
        met, gap, rate = _first_met(edge, axes, heights, scale)
        if met < size and edge.rates[met] > 0:
            axes[met].at += 1
        # The scale is the determinant of the corner's planes, so this division leaves nothing over.
        heights = [(old * rate + gap * change) // scale for old, change in zip(heights, edge.rates)]
        paid = cost * gap / (rate * scale)
        scale = rate
        corner = corner - {edge.plane} | {met}
        if gap:
            place = [height / scale for height in heights[:size]]
            yield WalkStep(place, heights[-1] / scale, paid, cost / edge.saved, edge.stride)


def _cheapest(edges: list[_Edge], axes: list[_Axis]) -> tuple[_Edge, int]:
    """The edge with the least price, and the rate of the total along it."""
    best = edges[0]
    least = 0
    for edge in edges:
        cost = 0
        for k, rate in edge.moves:
            cost += rate * axes[k].slope(axes[k].at - (k == edge.plane and rate < 0))
        if edge is best or cost * best.saved < least * edge.saved:
            best = edge
            least = cost
    return best, least


def _first_met(
    edge: _Edge, axes: list[_Axis], heights: list[int], scale: int
) -> tuple[int, int, int]:
    """The plane that ends an edge, the gap to it, and the rate at which that closes."""
    ahead = [
        (k, abs(axes[k].knot(axes[k].at + (rate > 0)) * scale - heights[k]), abs(rate))
        for k, rate in edge.moves
    ]
    ahead += [(wall, heights[wall], -edge.rates[wall]) for wall in edge.walls]
    first = ahead[0]
    for other in ahead:
        if other[1] * first[2] < first[1] * other[2]:
            first = other
    return first


@cache
def _planes(size: int) -> Indices:
    """The gradients of the heights, over (site, limit)."""
    own = np.eye(size + 1, dtype=np.int64)
    return np.vstack([own[:-1], list(product(*[(-1, 1)] * size, [1])), own[-1]])


@lru_cache(maxsize=1024)
def _edges(size: int, corner: frozenset[int]) -> list[_Edge]:
    """The edges along which the limit falls. A knot is left to either side, a part only upwards."""
    planes = _planes(size)
    held = sorted(corner)
    # The entries are 0 and ±1 in at most seven rows, so rounding gives the adjugate exactly.
    adjugate = np.rint(np.linalg.inv(planes[held]) * abs(np.linalg.det(planes[held])))
    edges = []
    for plane, way in zip(held, (planes @ adjugate.astype(np.int64)).T):
        rates = (-way if plane < size and way[-1] > 0 else way).tolist()
        if rates[-1] < 0:
            moves = [(k, rate) for k, rate in enumerate(rates[:size]) if rate]
            walls = [wall for wall in range(size, len(rates) - 1) if rates[wall] < 0]
            stride = sum(abs(rate) for _, rate in moves) / -rates[-1]
            edges.append(_Edge(plane, rates, moves, walls, -rates[-1], stride))
    return edges
