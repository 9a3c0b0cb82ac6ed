"""First-due areas and bands. A place on the map costs what a building there would.

The costs are found on a grid and at the buildings themselves, and the borders run between those
points. So a building within reach of a road lies in its own area and band, unless it is one
of the few in a sliver that was taken away.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from ...arrays import Floats, Indices, Mask, bounds
from ...geometry.partition import OUTSIDE, partition, triangulate
from ...geometry.shapes import Shapes
from .service import Service, bands_of
from .slivers import absorbed, enclosed, widened

_SAMPLES = 40_000  # grid points within reach, whose trips are found
_CELLS = 1_500_000  # of the whole grid at most, however thinly the town is spread
_JITTER = 0.05  # of a cell: points in general position triangulate faster, and without ties
_STRIPS = 120, 100, 80, 60, 40  # metres: from a street with the plots on both sides, to a freeway
_MOST_MISPLACED = 0.0095  # the share of the buildings that tidying may leave outside their own area
_SMALLEST = 40_000.0  # square metres: two or three blocks

Probe = Callable[[Floats], tuple[Service, Floats]]
"""The service at some places, and how far each is from what the map keeps to, such as the roads."""


class _Allowance(NamedTuple):
    """What tidying the map may still cost.

    Each point stands for some `buildings`, and `spare` of them may yet go to another's area.
    """

    buildings: Indices
    spare: int


@dataclass(frozen=True)
class Surface:
    """The service at triangulated points, from which areas and bands are cut.

    `beyond` is how far each point is past the reach of the map, and `owner` whose area it is in.
    Where slivers were taken away, that is not always its nearest station.
    """

    points: Floats
    service: Service
    beyond: Floats
    limits: Floats
    triangles: Indices
    owner: Indices
    allowance: _Allowance | None

    @classmethod
    def of(
        cls,
        known: Floats,
        anchors: Floats,
        reach: float,
        limits: Floats,
        probe: Probe,
        has_slivers: bool,
    ) -> Surface:
        """The surface within `reach` of the closely spaced `anchors`, exact at `known` points."""
        tree = cKDTree(anchors)
        grid, origin, step = _grid(known, anchors, reach)
        points = np.vstack([grid.reshape(-1, 2), known])

        is_near = np.isfinite(tree.query(points, distance_upper_bound=1.1 * reach + step)[0])
        near, away = probe(points[is_near])
        beyond = np.full(len(points), step)
        row = np.maximum(np.cumsum(is_near) - 1, 0)
        beyond[is_near] = away - reach
        cell = ((points - origin) // step).astype(int)
        sides = grid.shape[:2]
        on_grid = slice(sides[0] * sides[1])
        is_inner = enclosed(beyond[on_grid].reshape(sides) > 0, ~is_near[on_grid].reshape(sides))
        beyond[is_inner[tuple(cell.T)] & is_near & (beyond > 0)] = -step / 2
        owner = np.where(beyond > 0, OUTSIDE, near.station[row])
        spare = max(int(_MOST_MISPLACED * len(known) - (beyond[-len(known) :] > 0).sum()), 0)
        if has_slivers:
            owner, spare = _without_strips(owner, cell, sides, step, spare)
        kinds = owner * (len(limits) + 1) + bands_of(near.cost, limits)[row]
        kept = _near_a_border(cell, np.where(beyond > 0, OUTSIDE, kinds), sides)
        points = points[kept]
        row = row[kept]
        service = Service(near.cost[row], near.station[row], near.cost2[row], near.station2[row])
        allowance = _Allowance(_buildings_at(points, known), spare) if has_slivers else None
        return cls(
            points, service, beyond[kept], limits, triangulate(points), owner[kept], allowance
        )

    def areas(self) -> Shapes:
        """The first-due areas as rings, each owned by its station."""
        lead = np.minimum(self.service.cost2 - self.service.cost, 1e12)
        owner = self._without_small_patches(self.owner, may_move=True)
        lead[owner != self.service.station] = np.nan
        return self._split(owner, lambda low, high: (lead[low], lead[high]))

    def bands(self) -> Shapes:
        """The bands as rings, each owned by its band. What lies past the last limit is one more."""
        own = np.where(self.beyond > 0, OUTSIDE, bands_of(self.service.cost, self.limits))
        # However small a late patch is, it must be seen if there is a building in it.
        bands = self._without_small_patches(own, may_move=False)
        costs = np.where(bands == own, self.service.cost, np.nan)

        def margins(low: Indices, high: Indices) -> tuple[Floats, Floats]:
            limit = self.limits[np.minimum(bands[low], len(self.limits) - 1)]
            return limit - costs[low], costs[high] - limit

        return self._split(bands, margins)

    def _without_small_patches(self, labels: Indices, may_move: bool) -> Indices:
        """The labels, with small patches given to their neighbours.

        Patches with buildings in them go only if those `may_move`, and not too many do.
        """
        if not self.allowance:
            return labels
        buildings, spare = self.allowance
        if may_move:
            tidy = absorbed(self.points, self.triangles, labels, _SMALLEST, buildings < 0)
            if buildings[tidy != labels].sum() <= spare:
                return tidy
        return absorbed(self.points, self.triangles, labels, _SMALLEST, buildings > 0)

    def _split(
        self, labels: Indices, margins: Callable[[Indices, Indices], tuple[Floats, Floats]]
    ) -> Shapes:
        """The rings around each label.

        `margins` say how far from the border each end of an edge is, in one unit, or NaN.
        """

        def share(low: Indices, high: Indices) -> Floats:
            outer = self.beyond[low], -self.beyond[high]
            one, other = np.maximum(np.where(self.beyond[low] > 0, outer, margins(low, high)), 1e-9)
            return np.nan_to_num(one / (one + other), nan=0.5)

        return partition(self.points, self.triangles, labels, share)


def _grid(known: Floats, anchors: Floats, reach: float) -> tuple[Floats, Floats, float]:
    """A point in each cell of a grid over the map, as (x, y, 2); its corner; and a cell's side."""
    box = bounds(np.vstack([known, anchors])) + [[-reach], [reach]]
    area = np.ptp(box, axis=0).prod()
    squares = len(np.unique(np.floor(anchors / (2 * reach)) @ [1, 1j]))
    within_reach = min(area, squares * (2 * reach) ** 2)
    step = max(np.sqrt(within_reach / _SAMPLES), np.sqrt(area / _CELLS))
    origin = box[0] - 3 * step  # a rim of three cells lies outside on every side
    shape = np.ptp(box, axis=0) // step + 7
    cells = np.indices([int(each) for each in shape]).transpose(1, 2, 0)
    jitter = np.random.default_rng(0).uniform(-_JITTER, _JITTER, cells.shape)
    return origin + step * (cells + 0.5 + jitter), origin, step


def _buildings_at(points: Floats, buildings: Floats) -> Indices:
    """How many buildings each point is the nearest to, of those that could be in a small patch."""
    nearest = cKDTree(points).query(buildings, distance_upper_bound=np.sqrt(_SMALLEST / np.pi))[1]
    return np.bincount(nearest, minlength=len(points) + 1)[:-1]


def _without_strips(
    labels: Indices, cell: Indices, sides: tuple[int, ...], step: float, spare: int
) -> tuple[Indices, int]:
    """The labels without narrow strips, and how many buildings are still `spare`.

    The widest strips go that cost at most the spare buildings. The labels are those of the grid,
    and then those of the buildings.
    """
    grid = labels[: sides[0] * sides[1]].reshape(sides)
    for width in dict.fromkeys(max(round(metres / step), 2) for metres in _STRIPS):
        tidy = widened(labels, cell, grid, width)
        if (moved := int((tidy != labels)[grid.size :].sum())) <= spare:
            return tidy, spare - moved
    return labels, spare


def _near_a_border(cell: Indices, labels: Indices, shape: tuple[int, ...]) -> Mask:
    """The points with another label within two cells. Only they shape the polygons."""
    where = cell[:, 0], cell[:, 1]
    least = np.full(shape, labels.max())
    most = np.full(shape, OUTSIDE)
    np.minimum.at(least, where, labels)
    np.maximum.at(most, where, labels)
    return (ndimage.minimum_filter(least, 5) != ndimage.maximum_filter(most, 5))[where]
