"""First-due areas and bands. A place on the map costs what a building there would.

The costs are found on a grid and at the buildings themselves, and the borders run between those
points. So a building within reach of a road lies in its own area and band by construction.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from ...arrays import Floats, Indices, Mask, bounds
from ...geometry.partition import OUTSIDE, partition, triangulate
from ...geometry.shapes import Shapes
from .service import Service, bands_of

_SAMPLES = 40_000
_CELLS = 1_500_000

Probe = Callable[[Floats], tuple[Service, Floats]]
"""The service at some places, and how far each is from what the map keeps to, such as the roads."""


@dataclass(frozen=True)
class Surface:
    """`beyond` is how far each point is past the reach of the map."""

    points: Floats
    service: Service
    beyond: Floats
    limits: Floats
    triangles: Indices

    @classmethod
    def of(
        cls, known: Floats, spine: Floats, reach: float, limits: Floats, probe: Probe
    ) -> Surface:
        """Within `reach` of the closely spaced points `spine`, and exact at `known`."""
        tree, box = cKDTree(spine), bounds(np.vstack([known, spine])) + [[-reach], [reach]]
        area = np.ptp(box, axis=0).prod()
        used = min(area, len(np.unique(np.floor(spine / (2 * reach)) @ [1, 1j])) * (2 * reach) ** 2)
        step = max(np.sqrt(used / _SAMPLES), np.sqrt(area / _CELLS))
        origin, shape = box[0] - 3 * step, tuple(np.ptp(box, axis=0) // step + 7)
        cells = np.indices([int(each) for each in shape]).transpose(1, 2, 0)
        # Points in general position triangulate faster, and without ties.
        grid = origin + step * (
            cells + 0.5 + np.random.default_rng(0).uniform(-0.05, 0.05, cells.shape)
        )
        points = np.vstack([grid.reshape(-1, 2), known])

        is_near = np.isfinite(tree.query(points, distance_upper_bound=1.1 * reach + step)[0])
        near, away = probe(points[is_near])
        beyond, row = np.full(len(points), step), np.maximum(np.cumsum(is_near) - 1, 0)
        beyond[is_near] = away - reach
        kinds = near.station * (len(limits) + 1) + bands_of(near.cost, limits)
        cell = ((points - origin) // step).astype(int)
        kept = _near_a_border(cell, np.where(beyond > 0, OUTSIDE, kinds[row]), cells.shape[:2])
        row = row[kept]
        service = Service(near.cost[row], near.station[row], near.cost2[row], near.station2[row])
        return cls(points[kept], service, beyond[kept], limits, triangulate(points[kept]))

    def areas(self) -> Shapes:
        """Each ring's owner is its station."""
        lead = np.minimum(self.service.cost2 - self.service.cost, 1e12)
        return self._split(self.service.station, lambda low, high: (lead[low], lead[high]))

    def bands(self) -> Shapes:
        """Each ring's owner is its band. What lies past the last limit has none."""
        costs, bands = self.service.cost, bands_of(self.service.cost, self.limits)

        def margins(low: Indices, high: Indices) -> tuple[Floats, Floats]:
            limit = self.limits[np.minimum(bands[low], len(self.limits) - 1)]
            return limit - costs[low], costs[high] - limit

        rings = self._split(bands, margins)
        return rings.take(rings.owner < len(self.limits))

    def _split(
        self, labels: Indices, margins: Callable[[Indices, Indices], tuple[Floats, Floats]]
    ) -> Shapes:
        """`margins` say how far from the border each end of an edge is, in any one unit."""

        def share(low: Indices, high: Indices) -> Floats:
            outer = self.beyond[low], -self.beyond[high]
            one, other = np.maximum(np.where(self.beyond[low] > 0, outer, margins(low, high)), 1e-9)
            return one / (one + other)

        return partition(
            self.points, self.triangles, np.where(self.beyond > 0, OUTSIDE, labels), share
        )


def _near_a_border(cell: Indices, labels: Indices, shape: tuple[int, ...]) -> Mask:
    """The points with another label within two cells. Only they shape the polygons."""
    where = cell[:, 0], cell[:, 1]
    least, most = np.full(shape, labels.max()), np.full(shape, OUTSIDE)
    np.minimum.at(least, where, labels)
    np.maximum.at(most, where, labels)
    return (ndimage.minimum_filter(least, 5) != ndimage.maximum_filter(most, 5))[where]
