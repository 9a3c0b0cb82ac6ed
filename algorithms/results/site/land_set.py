"""The Pareto set on restricted land, as polygons."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Column, Floats, Indices, norm, run_starts
from ...geometry import geos
from ...geometry.geos import Geometry
from ...geometry.shapes import SHELL, Shapes
from ...solvers.front import Front
from ...solvers.manhattan.land import OnLand, is_inside, meetings
from ...solvers.manhattan.pieces import hulls
from . import drawings, pareto
from .answer import Drawing
from .drawings import WIDTH

_VERTICES = {"LineString": 2, "Polygon": 3}


class _Parts(NamedTuple):
    """Polygons of the Pareto set, with the step and the true shape of each."""

    shapes: Shapes
    step: Indices
    shape: Column


def land_set(solved: OnLand, rows: Indices) -> Drawing:
    """One polygon for each connected part of each step between two of `rows`."""
    front = solved.found.front.take(rows)
    thinned = len(rows) < len(solved.found.front)
    whole, cut = _free_parts(solved, front, thinned)
    batches = [whole, cut, _boundary_parts(solved, front, cut.shapes)]
    shapes = Shapes.joined((batch.shapes, len(batch.step)) for batch in batches)
    step = np.concatenate([batch.step for batch in batches])
    shape = np.concatenate([batch.shape for batch in batches])
    if thinned:
        shape[: len(whole.step) + len(cut.step)] = "hull"
    order = np.argsort(step, kind="stable")
    shapes = replace(shapes, owner=np.argsort(order)[shapes.owner])
    shapes = shapes.take(np.argsort(shapes.owner, kind="stable"))
    step = step[order]
    # What stands at a jump, or at the last row, is on that row alone.
    alone = np.append(front.jump[:-1] & (np.diff(rows) == 1), True)
    return drawings.steps(front, step, step + ~alone[step], shape[order], shapes)


def _step(solved: OnLand, front: Front, sites: Floats) -> Indices:
    """The first row with each site's worst, or else the last row with a greater one."""
    worst = solved.free.worst_at(sites)
    tie = solved.tie
    row = np.minimum(np.searchsorted(-front.worst, -worst - tie), len(front) - 1)
    return np.maximum(row - (front.worst[row] < worst - tie), 0)


def _free_parts(solved: OnLand, front: Front, thinned: bool) -> tuple[_Parts, _Parts]:
    """The free pieces that lie wholly on the land, and what the land leaves of the others."""
    free = solved.free
    rings = solved.rings
    middles = np.mean([free.sites[row] for row in free.row_pairs], axis=0)
    step = _step(solved, front, middles)
    firsts = run_starts(step) if thinned else np.arange(len(step))
    pieces = Shapes.each(*hulls(free, np.append(firsts, len(free) - 1)), SHELL)
    boxes = pieces.boxes
    is_cut = np.isin(np.arange(len(pieces)), meetings(boxes, solved.boundary)[0])
    inside = is_inside(solved.land, middles[firsts], is_cut)

    cut = []
    ring_boxes = rings.boxes
    for box, outline in zip(boxes[is_cut], pieces.take(is_cut).paths):
        near = ((ring_boxes[:, 0] <= box[1]) & (ring_boxes[:, 1] >= box[0])).all(axis=1)
        # A piece that only touches the land does so on the boundary, which has its own parts.
        common = geos.hull(outline).intersection(geos.multipolygon(rings.take(near)))
        cut += [part for part in geos.parts(common) if part.length > solved.tie]
    centres = np.array([part.centroid.coords[0] for part in cut]).reshape(-1, 2)
    shape = drawings.shape_of(np.array([_VERTICES[part.geom_type] for part in cut], dtype=int))

    whole = pieces.take(inside)
    open_rings = np.delete(whole.xy, whole.offsets[1:] - 1, axis=0)
    whole = drawings.polygons(open_rings, whole.offsets - np.arange(len(whole) + 1))
    return (
        _Parts(whole, step[firsts[inside]], pareto.piece_shapes(free)[firsts[inside]]),
        _Parts(geos.shapes_of(map(_with_width, cut)), _step(solved, front, centres), shape),
    )


def _boundary_parts(solved: OnLand, front: Front, drawn: Shapes) -> _Parts:
    """The Pareto sites on the boundary that are not already the rim of a free piece."""
    on_boundary = solved.found.sources < len(solved.boundary)
    ends = solved.found.segments[on_boundary]
    edge = solved.found.sources[on_boundary]
    is_point = norm(ends[:, 1] - ends[:, 0]) <= solved.tie
    # A single point is kept once, and only where no stretch ends.
    places = np.concatenate([ends[~is_point].reshape(-1, 2), ends[is_point, 0]])
    rounded = np.round(places * 10 / WIDTH).view(complex)
    first = np.unique(rounded, return_index=True)[1]
    kept = ~is_point
    kept[is_point] = np.isin(np.arange(len(places)), first)[2 * kept.sum() :]
    ends = ends[kept]
    edge = edge[kept]
    step = _step(solved, front, ends.mean(axis=1))
    ends, step = _merged_stretches(ends, step, edge, solved.boundary, solved.tie)
    if len(drawn) and len(ends):
        area = geos.area_of([part.buffer(WIDTH / 100, 1) for part in geos.polygons_of(drawn)])
        along = np.concatenate([ends, ends.mean(axis=1, keepdims=True)], axis=1)
        new = ~geos.contains(area, along.reshape(-1, 2)).reshape(-1, 3).all(axis=1)
        ends = ends[new]
        step = step[new]
    ribbons = drawings.ribbons(ends[:, 0], ends[:, 1]).reshape(-1, 2)
    shape = drawings.shape_of(1 + (norm(ends[:, 1] - ends[:, 0]) > solved.tie))
    return _Parts(Shapes.each(ribbons, np.arange(len(ends) + 1) * 4, SHELL), step, shape)


def _with_width(part: Geometry) -> Geometry:
    """The part as one polygon, with a width if it has none."""
    if part.area > part.length * WIDTH / 40:
        return part
    return part.buffer(WIDTH / 2, cap_style=3, join_style=3)


def _merged_stretches(
    ends: Floats, step: Indices, edge: Indices, boundary: Floats, tie: float
) -> tuple[Floats, Indices]:
    """Merge the stretches of one step that follow each other along one edge."""
    start = boundary[edge, 0]
    direction = boundary[edge, 1] - boundary[edge, 0]
    reach = ((ends - start[:, None]) * direction[:, None]).sum(axis=2)
    ends = np.where((reach[:, 0] > reach[:, 1])[:, None, None], ends[:, ::-1], ends)
    order = np.lexsort((reach.min(axis=1), edge, step))
    ends = ends[order]
    step = step[order]
    edge = edge[order]
    gaps = np.cumsum(norm(ends[:, 0] - np.roll(ends[:, 1], 1, axis=0)) > tie)
    firsts = run_starts(step, edge, gaps)
    lasts = np.append(firsts, len(ends))[1:] - 1
    return np.stack([ends[firsts, 0], ends[lasts, 1]], axis=1), step[firsts]
