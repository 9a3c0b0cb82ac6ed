"""The planar frame: metres on a plane, and the way there from a layer's coordinates and back."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from pyproj import Transformer

from ..arrays import Floats, Indices, norm, offsets_of
from .crs import Conversion, Crs, transform
from .shapes import SHELL, Shapes

_STEP = 50.0  # metres; an edge this long bends by about 0.05 mm between two projections
_MOST_PIECES = 2000  # of one edge


@dataclass(frozen=True)
class Frame:
    """The plane that distances are measured in.

    Layer coordinates go through `projection`, if any, are scaled to metres and then turned. The
    projection starts from degrees if `is_local`, and from the layer's CRS otherwise.
    """

    name: str
    crs: Crs | None
    unit: float = 1.0
    bearing: float = 0.0
    projection: Transformer | Conversion | None = None
    is_local: bool = False

    def turned(self, xy: Floats, back: bool = False) -> Floats:
        """From north-up metres to the axes of the bearing, or back."""
        if self.bearing % 360 == 0:
            return xy
        angle = math.radians(-self.bearing if back else self.bearing)
        # Rounding makes both exact at right angles.
        cos = round(math.cos(angle), 15)
        sin = round(math.sin(angle), 15)
        x, y = xy.T
        return np.array([x * cos - y * sin, x * sin + y * cos]).T

    def forward(self, xy: Floats, crs: Crs | None = None) -> Floats:
        """Into the frame, from the layer's CRS or from another."""
        if crs and self.crs:
            xy = crs.convert(xy, self.crs)
        if self.crs and self.projection:
            xy = transform(self.projection, self.crs.to_degrees(xy) if self.is_local else xy)
        with np.errstate(invalid="ignore"):
            return self.turned(xy if self.unit == 1 else xy * self.unit)

    def back(self, xy: Floats, crs: Crs | None = None) -> Floats:
        """Out of the frame, to the layer's CRS or to another."""
        xy = self.turned(xy, back=True) / self.unit
        if self.crs and self.projection:
            xy = transform(self.projection, xy, "INVERSE")
            xy = self.crs.from_degrees(xy) if self.is_local else xy
        return self.crs.convert(xy, crs) if crs and self.crs else xy

    def north_at(self, point: Floats) -> Floats | None:
        """A unit vector to the true north, if the coordinates are tied to the Earth."""
        if not (self.crs and (self.crs.is_geographic or self.crs.is_projected)):
            return None
        here = self.crs.to_degrees(self.back(point[None]))
        # The step goes towards the equator, since there is no room for one beyond a pole.
        sign = -1 if here[0, 1] > 0 else 1
        step = sign * (self.forward(self.crs.from_degrees(here + [0, sign * 1e-3]))[0] - point)
        return step / norm(step) if 0 < norm(step) < np.inf else None

    def forward_outlines(self, shapes: Shapes, crs: Crs | None) -> Shapes:
        """Into the frame, with edges that stay where they are straight in their own CRS."""
        if crs or self.projection:
            shapes = shapes.divided(_piece_counts(shapes.moved(self.forward(shapes.xy, crs))))
        return shapes.moved(self.forward(shapes.xy, crs))

    def back_outlines(self, shapes: Shapes) -> Shapes:
        """Out of the frame, with long edges densified and none torn at the antimeridian."""
        if not (self.crs and self.projection):
            return shapes.moved(self.back(shapes.xy))
        shapes = shapes.divided(_piece_counts(shapes))
        shapes = shapes.moved(self.back(shapes.xy)).unwrapped(self.crs.period)
        if self.crs.is_geographic and (shapes.kind == SHELL).any():
            return _closed_over_pole(shapes, math.pi / 2 / self.crs.unit)
        return shapes


def _piece_counts(shapes: Shapes) -> Indices:
    """Into how many pieces each edge must be cut, so that none bends in another projection."""
    lengths = np.nan_to_num(norm(np.diff(shapes.xy, axis=0))[shapes.edges])
    return np.clip(np.ceil(lengths / _STEP), 1, _MOST_PIECES).astype(int)


def _closed_over_pole(shapes: Shapes, pole: float) -> Shapes:
    """The shapes in degrees, with each ring that goes round a pole closed over that pole.

    Such a ring ends a whole turn from its start.
    """
    first = shapes.xy[shapes.offsets[:-1]]
    last = shapes.xy[shapes.offsets[1:] - 1]
    is_open = np.abs(first[:, 0] - last[:, 0]) > pole
    way = np.stack([last, first, first], axis=1)[is_open]
    way[:, :2, 1] = np.copysign(pole, way[:, :2, 1])
    xy = np.insert(shapes.xy, shapes.offsets[1:][is_open].repeat(3), way.reshape(-1, 2), axis=0)
    return replace(shapes, xy=xy, offsets=offsets_of(shapes.counts + 3 * is_open))
