"""The Manhattan Pareto set as polygons, and the zone around it."""

from __future__ import annotations

import numpy as np
from shapely.geometry import LineString

from ...arrays import Column, Floats, Indices, resolution
from ...geometry import geos
from ...geometry.geos import Geometry
from ...geometry.shapes import SHELL, Shapes
from ...solvers.manhattan.pieces import hulls
from ...solvers.manhattan.staircase import Solution
from . import drawings
from .answer import Drawing


def free_set(free: Solution, rows: Indices) -> Drawing:
    """The Pareto set on all land: one polygon for each two neighbours of `rows`."""
    front = free.take(rows)
    shapes = drawings.polygons(*hulls(free, rows))
    shape = piece_shapes(free) if len(rows) == len(free) else np.full(len(shapes), "hull", object)
    return drawings.steps(front, *front.row_pairs, shape, shapes)


def piece_shapes(free: Solution) -> Column:
    """What each piece really is: a point, a segment or an area."""
    sides = np.abs(np.diff(free.sites[:-1], axis=0)) > resolution(free.box)
    return drawings.shape_of(np.append(1 + sides.sum(axis=1), len(free.last_piece)))


def zone_area(rings: list[Floats], land: Geometry | None) -> Shapes:
    """The union of the zone's rings, on the land."""
    # A ring is drawn with a pen and then filled. That closes the hairlines between the four
    # regions, and shows a zone that has no area.
    outlines = [
        LineString([*ring, ring[0]]).simplify(drawings.WIDTH / 4, preserve_topology=False)
        for ring in rings
    ]
    drawn = geos.shapes_of(outline.buffer(drawings.WIDTH / 2, 2) for outline in outlines)
    area = geos.area_of(geos.polygons_of(drawn.take(drawn.kind == SHELL)))
    if land is not None:
        area = area.intersection(land)
    return geos.shapes_of([geos.only_area(area)])
