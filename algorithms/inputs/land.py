"""The land that may be built on: what ALLOWED covers, less what EXCLUDED covers."""

from __future__ import annotations

import numpy as np
from shapely.geometry import box as rectangle

from ..geometry import geos
from ..geometry.crs import Crs
from ..geometry.frame import Frame
from ..geometry.geos import Geometry
from ..geometry.shapes import HOLE, SHELL
from ..messages import CentdianError, Feedback, tr
from ..solvers.arrays import Array, bounds
from .buildings import Town
from .framing import NEAR, foreign_crs
from .source import Source


class Land:
    """Both layers, repaired and dissolved once in their own CRS, where shared edges are exact."""

    def __init__(self, allowed: Source | None, excluded: Source | None, feedback: Feedback) -> None:
        self.allowed = allowed and (allowed, _dissolved(allowed, feedback))
        self.excluded = excluded and (excluded, _dissolved(excluded, feedback))

    def __bool__(self) -> bool:
        return bool(self.allowed or self.excluded)

    def around(self, town: Town, feedback: Feedback) -> Geometry:
        """The land in the town's frame. Land that is not near the town may be left out."""
        box = bounds(town.points)
        margin = max(NEAR, np.ptp(box, axis=0).max()) * np.array([[-1], [1]])
        land, window = rectangle(*(box + margin).ravel()), box + 1.1 * margin
        if self.allowed:
            allowed = _in_frame(*self.allowed, town.frame, window, feedback)
            land = allowed if land.contains(allowed.envelope) else land.intersection(allowed)
            land = geos.only_area(land)
            if not land.area:
                text = tr(
                    "no land is left, since it has no area near the buildings. "
                    "Check its CRS, filter and selection."
                )
                raise self.allowed[0].error(text)
        if self.excluded:
            excluded = _in_frame(*self.excluded, town.frame, window, feedback)
            if not excluded.envelope.intersects(rectangle(*window.ravel())):
                text = tr("it excludes nothing near the buildings. Check its CRS and filter.")
                feedback.warn(self.excluded[0].say(text))
            land = land.difference(excluded)
        # What is left may be hairlines between two outlines that differ only by rounding.
        if land.area <= 1e-7 * land.length:
            text = tr("No land is left: EXCLUDED covers all the land that is allowed.")
            raise CentdianError(text)
        return geos.only_area(land)


def _dissolved(source: Source, feedback: Feedback) -> Geometry:
    rings = source.checked((SHELL, HOLE), tr("polygons"), feedback)
    polygons = geos.polygons_of(rings)
    invalid = np.array([not polygon.is_valid for polygon in polygons], dtype=bool)
    if invalid.any():
        features = source.features(rings.owner[rings.kind == SHELL][invalid])
        feedback.warn(source.say(tr("repaired the invalid {features}.", features=features)))
    feedback.progress(1)
    return geos.area_of(polygons)


def _in_frame(
    source: Source, area: Geometry, frame: Frame, window: Array, feedback: Feedback
) -> Geometry:
    crs = foreign_crs(source, frame, feedback)
    if not (crs or frame.projection or frame.bearing or frame.unit != 1) or area.is_empty:
        return area
    if crs or frame.projection:  # a continent does not fit the frame, and is not needed
        near = _window_in(crs, frame, window)
        area = area if near.contains(area.envelope) else area.intersection(near)
    shapes = frame.forward_outlines(geos.shapes_of([area]), crs)
    if not np.isfinite(shapes.xy).all():
        raise source.error(tr("it cannot be placed beside the buildings. Check both layers' CRS."))
    area = geos.multipolygon(shapes)
    return area if area.is_valid else geos.area_of(geos.parts(area))


def _window_in(crs: Crs | None, frame: Frame, window: Array) -> Geometry:
    """A rectangle in the layer's CRS that holds the window."""
    grid = np.stack(np.meshgrid(*np.linspace(*window, 21).T), axis=-1).reshape(-1, 2)
    xy = frame.back(grid, crs)
    xy = xy[np.isfinite(xy).all(axis=1)]
    if not len(xy):
        return rectangle(0, 0, 0, 0).buffer(0)
    box = bounds(xy)
    return rectangle(*(box + np.ptp(box, axis=0) * [[-0.1], [0.1]]).ravel())
