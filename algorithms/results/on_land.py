"""Where the free Pareto set meets the land: the segments to search, and the set that results."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from shapely.geometry import box

from ..geometry import geos
from ..geometry.geos import Geometry
from ..geometry.shapes import SHELL, Shapes
from ..messages import Progress
from ..solvers.arrays import Array, bounds, norm, run_starts
from ..solvers.front import Front
from ..solvers.manhattan import Solution
from ..solvers.mean import Mean
from ..solvers.restricted import Restricted, restrict
from . import drawings, pareto
from .answer import Drawing
from .drawings import WIDTH

_DIMENSIONS = {"LineString": 1, "Polygon": 2}


class _Parts(NamedTuple):
    shapes: Shapes
    step: Array
    shape: Array


@dataclass(frozen=True)
class OnLand:
    """The trade-off on the land. The first searched segments are its `boundary`."""

    free: Solution
    land: Geometry
    boundary: Array
    found: Restricted

    @classmethod
    def solve(cls, free: Solution, mean: Mean, land: Geometry, progress: Progress) -> OnLand:
        boundary = geos.shapes_of([land]).segments()[0]
        way = np.stack([free.sites[row] for row in drawings.row_pairs(free)], axis=1)
        segments = [boundary]
        for run, near in _runs_on(land, way):
            progress(0)
            if near is None:
                segments.append(way[run])
            else:
                common = geos.shapes_of([geos.hull(way[run.start]).intersection(near)])
                segments += [path[None, [0, -1]] for path in common.paths]
        return cls(free, land, boundary, restrict(free, mean, np.concatenate(segments), progress))

    def pareto_set(self, rows: Array) -> Drawing:
        """One polygon for each connected part of each step between two of `rows`."""
        front, thinned = self.found.front.take(rows), len(rows) < len(self.found.front)
        inner, cut = self._free_parts(front, thinned)
        batches = [inner, cut, self._boundary_parts(front, cut.shapes)]
        shapes = Shapes.joined([b.shapes for b in batches], [len(b.step) for b in batches])
        step = np.concatenate([batch.step for batch in batches])
        shape = np.concatenate([batch.shape for batch in batches])
        if thinned:
            shape[: len(inner.step) + len(cut.step)] = "hull"
        order = np.argsort(step, kind="stable")
        shapes = replace(shapes, owner=np.argsort(order)[shapes.owner])
        shapes, step = shapes.take(np.argsort(shapes.owner, kind="stable")), step[order]
        # What stands at a jump, or at the last row, is on that row alone.
        alone = np.append(front.jump[:-1] & (np.diff(rows) == 1), True)
        return drawings.steps(front, step, step + ~alone[step], shape[order], shapes)

    def _step(self, front: Front, worst: Array) -> Array:
        """The first row with this worst, or else the last row with a greater one."""
        tie = 4 * self.found.tie
        row = np.minimum(np.searchsorted(-front.worst, -worst - tie), len(front) - 1)
        return np.maximum(row - (front.worst[row] < worst - tie), 0)

    def _free_parts(self, front: Front, thinned: bool) -> tuple[_Parts, _Parts]:
        """The free pieces that lie wholly on the land, and what the land leaves of the others."""
        free = self.free
        step = self._step(front, np.mean([free.worst[r] for r in drawings.row_pairs(free)], axis=0))
        firsts = run_starts(step) if thinned else np.arange(len(step))
        vertices, offsets = pareto.hulls(free, np.append(firsts, len(free) - 1))
        boxes = np.stack(
            [end.reduceat(vertices, offsets[:-1]) for end in (np.minimum, np.maximum)], 1
        )
        inside, cut = np.zeros(len(firsts), dtype=bool), []
        for run, near in _runs_on(self.land, boxes):
            inside[run] = near is None
            if near is not None:
                piece = geos.hull(vertices[offsets[run.start] : offsets[run.stop]])
                cut += geos.parts(piece.intersection(near))
        # A piece that only touches the land does so on the boundary, which has its own parts.
        cut = [part for part in cut if part.length > 4 * self.found.tie]
        middles = np.array([part.centroid.coords[0] for part in cut]).reshape(-1, 2)
        whole = drawings.polygons(vertices, offsets).take(inside)
        whole = replace(whole, owner=np.arange(len(whole)))
        shape = drawings.SHAPES[np.array([_DIMENSIONS[part.geom_type] for part in cut], dtype=int)]
        return (
            _Parts(whole, step[firsts[inside]], pareto.piece_shapes(free)[firsts[inside]]),
            _Parts(
                geos.shapes_of(map(_drawn, cut)), self._step(front, free.worst_at(middles)), shape
            ),
        )

    def _boundary_parts(self, front: Front, drawn: Shapes) -> _Parts:
        """The Pareto sites on the boundary that are not already the rim of a free piece."""
        on_boundary = self.found.sources < len(self.boundary)
        ends, edge = self.found.segments[on_boundary], self.found.sources[on_boundary]
        is_spot = norm(ends[:, 1] - ends[:, 0]) <= 4 * self.found.tie
        # A spot is kept once, and only where no stretch ends.
        places = np.concatenate([ends[~is_spot].reshape(-1, 2), ends[is_spot, 0]])
        first = np.unique(np.round(places * 10 / WIDTH) @ [1, 1j], return_index=True)[1]
        kept = ~is_spot
        kept[is_spot] = np.isin(np.arange(len(places)), first)[2 * kept.sum() :]
        ends, edge = ends[kept], edge[kept]
        step = self._step(front, self.free.worst_at(ends.mean(axis=1)))
        ends, step = _joined_up(ends, step, edge, self.boundary, 4 * self.found.tie)
        if len(drawn) and len(ends):
            area = geos.area_of(geos.polygons_of(drawn)).buffer(WIDTH / 100)
            new = ~np.all([geos.covers(area, xy) for xy in (*ends.swapaxes(0, 1), ends.mean(1))], 0)
            ends, step = ends[new], step[new]
        ribbons = drawings.ribbons(ends[:, 0], ends[:, 1]).reshape(-1, 2)
        shape = drawings.shape_of(1 + (norm(ends[:, 1] - ends[:, 0]) > 4 * self.found.tie))
        return _Parts(Shapes.each(ribbons, np.arange(len(ends) + 1) * 4, SHELL), step, shape)


def holds_all(land: Geometry, free: Solution) -> bool:
    """Whether the land surely holds the whole free Pareto set."""
    return bool(land.covers(geos.hull(pareto.hulls(free, free.thinned(2))[0])))


def _runs_on(land: Geometry, boxes: Array) -> Iterator[tuple[slice, Geometry | None]]:
    """Runs of boxes (n, 2, 2) wholly on the land, and single ones with the land that is near.

    Halving the run, and the land with it, keeps every overlay small.
    """
    ahead = [(0, len(boxes), land)]
    while ahead:
        first, stop, near = ahead.pop()
        window = box(*(bounds(boxes[first:stop].reshape(-1, 2)) + [[-WIDTH], [WIDTH]]).ravel())
        common = geos.only_area(near.intersection(window))
        if common.is_empty:
            continue
        if common.area > 0.999 * window.area and near.covers(window):
            yield slice(first, stop), None
        elif stop - first == 1:
            yield slice(first, stop), common
        else:
            ahead += [((first + stop) // 2, stop, common), (first, (first + stop) // 2, common)]


def _drawn(part: Geometry) -> Geometry:
    """The part as one polygon, with a width if it has none."""
    if part.area > part.length * WIDTH / 40:
        return part
    return part.buffer(WIDTH / 2, cap_style=3, join_style=3)


def _joined_up(
    ends: Array, step: Array, edge: Array, boundary: Array, tie: float
) -> tuple[Array, Array]:
    """Merge the stretches of one step that follow each other along one edge."""
    start, direction = boundary[edge, 0], boundary[edge, 1] - boundary[edge, 0]
    reach = ((ends - start[:, None]) * direction[:, None]).sum(axis=2)
    ends = np.where((reach[:, 0] > reach[:, 1])[:, None, None], ends[:, ::-1], ends)
    order = np.lexsort((reach.min(axis=1), edge, step))
    ends, step, edge = ends[order], step[order], edge[order]
    gaps = np.cumsum(norm(ends[:, 0] - np.roll(ends[:, 1], 1, axis=0)) > tie)
    firsts = run_starts(step, edge, gaps)
    lasts = np.append(firsts, len(ends))[1:] - 1
    return np.stack([ends[firsts, 0], ends[lasts, 1]], axis=1), step[firsts]
