"""Stations, candidate sites and lines: another layer, in the buildings' frame."""

from __future__ import annotations

from dataclasses import dataclass

from ..arrays import Floats, Indices, bounds
from ..geometry.shapes import LINE
from ..messages import Feedback, tr
from .buildings import Town
from .framing import into_frame
from .source import Source


@dataclass(frozen=True)
class Places:
    source: Source
    rows: Indices
    points: Floats

    @classmethod
    def read(cls, source: Source, town: Town, feedback: Feedback) -> Places:
        xy, rows = source.points(feedback)
        if not len(rows):
            raise source.error(
                tr("there are no points or polygons. Check its filter or selection.")
            )
        box = bounds(town.points)
        return cls(source, rows, into_frame(source, xy, rows, town.frame, box, feedback))


def read_segments(source: Source, town: Town, feedback: Feedback) -> tuple[Floats, Indices]:
    """The edges of a line layer in the town's frame, as (m, 2, 2), and the row of each."""
    shapes = source.with_edges((LINE,), tr("lines"), feedback)
    rows = shapes.owner.repeat(shapes.counts)
    xy = into_frame(source, shapes.xy, rows, town.frame, bounds(town.points), feedback)
    return shapes.moved(xy).segments()
