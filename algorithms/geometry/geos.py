"""The bridge to shapely, for the few geometries that need GEOS. It hides shapely 1.8 from 2."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import Any

import numpy as np
import shapely
from shapely.geometry import LineString, Point
from shapely.ops import unary_union
from shapely.prepared import prep
from shapely.validation import make_valid
from shapely.wkb import loads

from ..arrays import Floats, Mask, expand, offsets_of
from . import wkb
from .shapes import HOLE, SHELL, Shapes

Geometry = Any


def polygons_of(shapes: Shapes) -> list[Geometry]:
    """One polygon per shell, valid or not. Rings that GEOS would refuse are closed first."""
    first = shapes.offsets[:-1]
    last = shapes.offsets[1:] - 1
    is_open = (shapes.xy[first] != shapes.xy[last]).any(axis=1)
    counts = np.maximum(shapes.counts + is_open, 4)
    ring, rank = expand(counts)
    xy = shapes.xy[first[ring] + np.where(rank < shapes.counts[ring], rank, 0)]
    blobs = wkb.write(Shapes(xy, offsets_of(counts), shapes.owner, shapes.kind))
    return [loads(blob) for blob in blobs]


def shapes_of(geometries: Iterable[Geometry]) -> Shapes:
    """Shapely's geometries as `Shapes`, one feature for each."""
    return wkb.read([b"" if geometry.is_empty else geometry.wkb for geometry in geometries])


def parts(geometry: Geometry) -> list[Geometry]:
    """The single points, lines and polygons of any geometry."""
    if hasattr(geometry, "geoms"):
        return [part for member in geometry.geoms for part in parts(member)]
    return [] if geometry.is_empty else [geometry]


def multipolygon(shapes: Shapes) -> Geometry:
    """All the rings as one geometry. Points and lines are left out."""
    rings = shapes.take((shapes.kind == SHELL) | (shapes.kind == HOLE))
    whole = Shapes(rings.xy, rings.offsets, np.zeros(len(rings), dtype=int), rings.kind)
    return loads(wkb.write(whole, multi=True)[0]) if len(rings) else unary_union([])


def only_area(geometry: Geometry) -> Geometry:
    """The geometry without the points and lines that an overlay leaves where outlines touch."""
    return geometry if "Polygon" in geometry.geom_type else multipolygon(shapes_of([geometry]))


def hull(points: Floats) -> Geometry:
    """The convex hull: a point, a line or a polygon."""
    return LineString(np.concatenate([points, points[:1]])).convex_hull


def area_of(polygons: Sequence[Geometry]) -> Geometry:
    """The valid area that the polygons cover.

    Each is repaired on its own, since repairing them together turns an overlap into a hole.
    """
    valid = []
    for polygon in polygons:
        repaired = [polygon] if polygon.is_valid else parts(make_valid(polygon))
        valid += [part for part in repaired if part.geom_type == "Polygon"]
    return unary_union(valid)


def contains(area: Geometry, points: Floats) -> Mask:
    """Whether each point is inside the area, and not on its boundary."""
    if area.is_empty:
        return np.zeros(len(points), dtype=bool)
    if hasattr(shapely, "contains_xy"):
        shapely.prepare(area)
        return shapely.contains_xy(area, points[:, 0], points[:, 1])
    return import_module("shapely.vectorized").contains(area, *np.ascontiguousarray(points.T))


def covers(area: Geometry, points: Floats) -> Mask:
    """Whether each point is inside the area or on its boundary."""
    inside = contains(area, points)
    prepared = prep(area)
    inside[~inside] = [prepared.intersects(Point(xy)) for xy in points[~inside].tolist()]
    return inside
