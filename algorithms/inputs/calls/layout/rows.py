"""What the layouts share: picking a log's rows anew, with their cells and their points."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....arrays import Column, Floats, Indices
from ....geometry.shapes import Shapes
from ....messages import Feedback
from ...source import Source


def points_of(source: Source) -> Floats:
    """The first point of each feature's geometry, or NaN."""
    xy = np.full((len(source.ids), 2), np.nan)
    if len(source.shapes):
        points, rows = source.points(Feedback())
        xy[rows[::-1]] = points[::-1]
    return xy


def shapes_at(xy: Floats) -> Shapes:
    """A point for each row that is not NaN."""
    placed = np.flatnonzero(~np.isnan(xy[:, 0]))
    return replace(Shapes.of_points(xy[placed]), owner=placed)


def cells_at(column: Column, rows: Indices) -> Column:
    """The cells of these rows, and an empty one for -1."""
    cells = column[rows]
    cells[rows < 0] = b""
    return cells


def with_rows(source: Source, rows: Indices, columns: dict[str, Column]) -> Source:
    """The features `rows` with new columns. The old ones are dropped, to make room."""
    source.columns.clear()
    shapes = shapes_at(points_of(source)[rows]) if len(source.shapes) else source.shapes
    return replace(source, ids=source.ids[rows], shapes=shapes, columns=columns)
