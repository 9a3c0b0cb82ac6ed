"""Stations, candidate sites and lines: another layer, in the buildings' frame."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, bounds, norm
from ..geometry.shapes import LINE, Shapes
from ..messages import Feedback, tr
from .buildings import Town
from .calls.cells import text_of
from .framing import into_frame
from .source import Source

FAR_FROM_ROAD = 500.0
"""Metres of straight leg, from a place to the road, beyond which the log warns."""
_FAR_ZERO = 3  # times the town's size, beyond which a place at 0, 0 looks like a failed geocode


@dataclass(frozen=True)
class Places:
    """A layer's points in the buildings' frame. `rows` are their features in `source`."""

    source: Source
    rows: Indices
    points: Floats

    @staticmethod
    def read(source: Source, town: Town, feedback: Feedback) -> Places:
        xy, rows = source.points(feedback)
        if not len(rows):
            raise source.error(
                tr("there are no points or polygons. Check its filter or selection.")
            )
        box = bounds(town.points)
        points = into_frame(source, xy, rows, town.frame, box, feedback)
        outside = norm(points - np.clip(points, *box))
        lost = ~xy.any(axis=1) & (outside > _FAR_ZERO * np.ptp(box, axis=0).max())
        if lost.any() and source.crs:
            source.warn_of_zeros(rows[lost], feedback)
        return Places(source, rows, points)


def names_of(places: Places, chosen: str | None, usual: tuple[str, ...]) -> list[str]:
    """Each place's name in the `chosen` field, or else in the first of the `usual` that has one."""
    names = [""] * len(places.rows)
    for column in map(places.source.column, [chosen] if chosen else usual):
        texts = [] if column is None else map(text_of, column[places.rows].tolist())
        names = [name or text for name, text in zip(names, texts)] or names
    return names


def read_lines(source: Source, town: Town, feedback: Feedback) -> Shapes:
    """A line layer in the town's frame."""
    shapes = source.with_edges((LINE,), tr("lines"), feedback)
    rows = shapes.owner.repeat(shapes.counts)
    return shapes.moved(
        into_frame(source, shapes.xy, rows, town.frame, bounds(town.points), feedback)
    )


def warn_of_long_legs(places: Town | Places, legs: Floats, way: str, feedback: Feedback) -> None:
    """Warn of the places that are far from the roads or the line, which `way` names."""
    far = legs > FAR_FROM_ROAD
    if far.any():
        text = tr(
            "from {count:,} places ({features}) it is far to {way}: more than {limit:g} m, and up "
            "to {most:,.0f} m. That stretch is measured as a straight line, and counts in full.",
            "from 1 place ({features}) it is far to {way}: more than {limit:g} m, and up to "
            "{most:,.0f} m. That stretch is measured as a straight line, and counts in full.",
            far.sum(),
            way=way,
            limit=FAR_FROM_ROAD,
            most=legs.max(),
            features=places.source.features(places.rows[far]),
        )
        feedback.warn(places.source.say(text))
