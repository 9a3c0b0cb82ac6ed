"""The worst Manhattan distance: its four linear parts, C_opt and the farthest-point diagram."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Indices, resolution, run_starts
from ...geometry.convex import corners

SIGNS = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]])
"""The gradients of the four linear parts. Part k rules the k-th quadrant, anticlockwise."""


@dataclass(frozen=True)
class Worst:
    """The worst as a function of the site: `max over k of SIGNS[k] · (u - extremes[k])`.

    `farthest[k]` is the index of the building at `extremes[k]`.
    """

    farthest: Indices
    extremes: Floats

    @classmethod
    def of(cls, x: Floats, y: Floats) -> Worst:
        rising = x + y
        falling = x - y
        tied = [
            np.flatnonzero(values == extreme(values))
            for values, extreme in [
                (rising, np.min),
                (falling, np.max),
                (rising, np.max),
                (falling, np.min),
            ]
        ]
        farthest = np.array([_shared_most(candidates, tied, x) for candidates in tied])
        return cls(farthest, np.column_stack([x[farthest], y[farthest]]))

    def parts(self, sites: Floats) -> Floats:
        """The four linear parts at each site: shape (4, ...)."""
        x = sites[..., 0]
        y = sites[..., 1]
        return np.array(
            [sx * (x - px) + sy * (y - py) for (sx, sy), (px, py) in zip(SIGNS, self.extremes)]
        )

    def __call__(self, sites: Floats) -> Floats:
        return self.parts(sites).max(axis=0)

    def floor_in(self, low: Floats, high: Floats) -> Floats:
        """A lower bound on the worst in each box between two corners."""
        offsets = np.where(SIGNS[:, None] > 0, low, high) - self.extremes[:, None]
        return np.maximum((SIGNS[:, None] * offsets).sum(axis=2).max(axis=0), self.least)

    @property
    def _radii(self) -> Floats:
        """Half the extent of the buildings along each diagonal."""
        return (SIGNS[:2] * (self.extremes[2:] - self.extremes[:2])).sum(axis=1) / 2

    @property
    def least(self) -> float:
        """The least worst of any site."""
        return float(self._radii.max())

    @property
    def apexes(self) -> Floats:
        """For each part, the corner of the quadrant in which it beats both its neighbours."""
        (x0, y0), (x1, y1), (x2, y2), (x3, y3) = self.extremes
        north = x0 + (x1 - x0 + y0 - y1) / 2
        south = x3 + (x2 - x3 + y2 - y3) / 2
        east = y0 + (y3 - y0 + x0 - x3) / 2
        west = y1 + (y2 - y1 + x2 - x1) / 2
        return np.array([[north, east], [north, west], [south, west], [south, east]])

    @property
    def _narrow(self) -> int:
        """The part, 0 or 1, that spans the shorter diagonal with its opposite.

        Both only touch C_opt.
        """
        return int(self._radii[0] >= self._radii[1])

    @property
    def c_opt(self) -> Floats:
        """The one or two ends of the segment of sites with the least worst."""
        return corners(self.apexes[self._narrow :: 2], resolution(self.extremes))

    def regions(self, box: Floats) -> list[tuple[int, Floats]]:
        """Each farthest building with its region inside `box`, which holds all the buildings."""
        outer = np.where(SIGNS > 0, box[1], box[0])
        starts = run_starts(self.farthest)
        if len(starts) == 1:
            return [(int(self.farthest[0]), outer)]
        if self.farthest[0] == self.farthest[3]:
            starts = starts[1:]
        # The edge between parts k - 1 and k leaves an end of C_opt along an axis.
        inner = self.apexes[[k if k % 2 == self._narrow else k - 1 for k in range(4)]]
        border = np.where([[1, 0], [0, 1], [1, 0], [0, 1]], outer, inner)
        regions = []
        for first, stop in zip(starts, [*starts[1:], starts[0] + 4]):
            ring = [inner[first], border[first], *outer[np.arange(first, stop) % 4]]
            ring += [border[stop % 4], inner[stop % 4]]
            if np.abs(ring[0] - ring[-1]).max() <= resolution(self.extremes):
                ring.pop()
            regions.append((int(self.farthest[first]), np.array(ring)))
        return regions


def _shared_most(candidates: Indices, tied: list[Indices], x: Floats) -> int:
    """Of equally far buildings, the one that serves most parts, so that their regions merge."""
    if len(candidates) > 1:
        served = np.sum([np.isin(candidates, others) for others in tied], axis=0)
        candidates = candidates[served == served.max()]
    return int(candidates[np.argmin(x[candidates])])
