"""The planar frame: metres on a plane, and the way there from a layer's coordinates and back."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from pyproj import Transformer

from ..solvers.arrays import Array, norm
from . import geos
from .crs import Crs, transform
from .shapes import SHELL, Shapes

_STEP = 50.0  # an edge this long bends by about 0.05 mm between two projections
_MOST_PIECES = 2000


@dataclass(frozen=True)
class Frame:
    """Layer coordinates go through `projection`, if any, are scaled to metres and then turned.

    The projection starts from degrees if `is_local`, and from the layer's CRS otherwise.
    """

    name: str
    crs: Crs | None
    unit: float = 1.0
    bearing: float = 0.0
    projection: Transformer | None = None
    is_local: bool = False

    def turned(self, xy: Array, back: bool = False) -> Array:
        """From north-up metres to the axes of the bearing, or back."""
        if self.bearing % 360 == 0:
            return xy
        angle = math.radians(-self.bearing if back else self.bearing)
        cos, sin = round(math.cos(angle), 15), round(math.sin(angle), 15)  # exact at right angles
        x, y = xy.T
        return np.array([x * cos - y * sin, x * sin + y * cos]).T

    def forward(self, xy: Array, crs: Crs | None = None) -> Array:
        """Into the frame, from the layer's CRS or from another."""
        if crs and self.crs:
            xy = transform(crs.to(self.crs.proj), xy)
        if self.crs and self.projection:
            xy = transform(self.projection, self.crs.to_degrees(xy) if self.is_local else xy)
        with np.errstate(invalid="ignore"):
            return self.turned(xy if self.unit == 1 else xy * self.unit)

    def back(self, xy: Array, crs: Crs | None = None) -> Array:
        """Out of the frame, to the layer's CRS or to another."""
        xy = self.turned(xy, back=True) / self.unit
        if self.crs and self.projection:
            xy = transform(self.projection, xy, "INVERSE")
            xy = self.crs.from_degrees(xy) if self.is_local else xy
        return transform(crs.to(self.crs.proj), xy, "INVERSE") if crs and self.crs else xy

    def forward_outlines(self, shapes: Shapes, crs: Crs | None) -> Shapes:
        """Into the frame, with edges that stay where they are straight in their own CRS."""
        if crs or self.projection:
            shapes = shapes.divided(_pieces(shapes.moved(self.forward(shapes.xy, crs))))
        return shapes.moved(self.forward(shapes.xy, crs))

    def back_outlines(self, shapes: Shapes) -> Shapes:
        """Out of the frame, with long edges densified and none torn at the antimeridian."""
        if not (self.crs and self.projection):
            return shapes.moved(self.back(shapes.xy))
        shapes = shapes.divided(_pieces(shapes))
        shapes = shapes.moved(self.back(shapes.xy)).unwrapped(self.crs.period)
        if self.crs.is_geographic and (shapes.kind == SHELL).any():
            pole = math.pi / 2 / self.crs.unit
            if np.abs(shapes.xy[:, 1]).max() > 0.9 * pole:
                return _mended_at_pole(shapes, math.copysign(pole, shapes.xy[0, 1]))
        return shapes


def _pieces(shapes: Shapes) -> Array:
    lengths = np.nan_to_num(norm(np.diff(shapes.xy, axis=0))[shapes.edges])
    return np.clip(np.ceil(lengths / _STEP), 1, _MOST_PIECES).astype(int)


def _mended_at_pole(shapes: Shapes, pole: float) -> Shapes:
    """Valid polygons in degrees: a ring round the pole does not close, and is led over it."""
    rings = [
        ring
        if abs(ring[0, 0] - ring[-1, 0]) < abs(pole)
        else np.vstack([ring, [ring[-1, 0], pole], [ring[0, 0], pole]])
        for ring in shapes.paths
    ]
    closed = Shapes.of_paths(rings, SHELL)
    closed = Shapes(closed.xy, closed.offsets, shapes.owner, shapes.kind)
    polygons = [geos.parts(geos.area_of([polygon])) for polygon in geos.polygons_of(closed)]
    mended = geos.shapes_of(max(found, key=lambda part: part.area) for found in polygons)
    owner = shapes.owner[shapes.kind == SHELL][mended.owner]
    return Shapes(mended.xy, mended.offsets, owner, mended.kind)
