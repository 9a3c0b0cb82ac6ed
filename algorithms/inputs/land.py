"""The land that may be built on: what ALLOWED covers, less what EXCLUDED covers."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
from shapely.geometry import box as rectangle

from ..arrays import Floats, Indices, Mask, bounds
from ..declared.parameters import ALLOWED, EXCLUDED
from ..geometry import geos
from ..geometry.crs import Crs
from ..geometry.footprints import ring_centroids
from ..geometry.frame import Frame
from ..geometry.geos import Geometry
from ..geometry.shapes import HOLE, SHELL
from ..messages import CentdianError, Feedback, tr
from .buildings import Town
from .framing import NEAR, foreign_crs
from .given import Given
from .source import Source

# Metres across which a polygon keeps its shape well enough to be judged by its box.
_SMALL_POLYGON = 50e3
_METRES_PER_RADIAN = 6.4e6
_HAIRLINE = 1e-7  # metres of area for each metre of outline, under which land is only rounding


class Land:
    """The layers ALLOWED and EXCLUDED, read once for all districts."""

    def __init__(self, given: Given, feedback: Feedback) -> None:
        allowed = given.get(ALLOWED)
        excluded = given.get(EXCLUDED)
        self.allowed = allowed and _Polygons(allowed, feedback)
        self.excluded = excluded and _Polygons(excluded, feedback)

    def around(self, town: Town, feedback: Feedback) -> Plot | None:
        """The land in the town's frame, or None if all land is allowed."""
        return Plot(self, town, feedback) if self.allowed or self.excluded else None


class Plot:
    """The land near one town. `boxes` hold the allowed polygons, and then the excluded ones."""

    def __init__(self, land: Land, town: Town, feedback: Feedback) -> None:
        box = bounds(town.points)
        margin = _margin(box)
        self._land = land
        self._frame = town.frame
        self._reach = box + margin
        self._window = box + 1.1 * margin
        self._layers = [
            (layer, foreign_crs(layer.source, town.frame, feedback))
            for layer in (land.allowed, land.excluded)
            if layer
        ]
        boxes = [layer.boxes(town.frame, crs, self._window) for layer, crs in self._layers]
        self.boxes = np.concatenate(boxes)
        is_near = (boxes[-1][:, 0] <= self._reach[1]) & (boxes[-1][:, 1] >= self._reach[0])
        if land.excluded and not is_near.all(axis=1).any():
            text = tr("it excludes nothing near the buildings. Check its CRS and filter.")
            feedback.warn(land.excluded.source.say(text))

    def area(self, chosen: Mask) -> Geometry:
        """The land as it would be with only some of the polygons. With all, it must have area."""
        land: Geometry = rectangle(*self._reach.ravel())
        first_layer = self._layers[0][0]
        for (layer, crs), own in zip(self._layers, np.split(chosen, [first_layer.count])):
            area = _in_frame(layer.source, layer.dissolved(own), self._frame, crs, self._window)
            if layer is self._land.excluded:
                land = land.difference(area)
            else:
                land = area if land.contains(area.envelope) else land.intersection(area)
                if not land.area and own.all():
                    text = tr(
                        "no land is left, since it has no area near the buildings. "
                        "Check its CRS, filter and selection."
                    )
                    raise layer.source.error(text)
            land = geos.only_area(land)
        # What is left may be hairlines between two outlines that differ only by rounding.
        if chosen.all() and land.area <= _HAIRLINE * land.length:
            raise CentdianError(tr("No land is left: EXCLUDED covers all that is allowed."))
        return land

    @cached_property
    def whole(self) -> Geometry:
        """All the land that may be built on."""
        return self.area(np.ones(len(self.boxes), dtype=bool))


def areas_of(
    source: Source, group: Indices, frame: Frame, box: Floats, feedback: Feedback
) -> list[Geometry]:
    """The valid area of each group of features, in the frame. `box` holds the town."""
    layer = _Polygons(source, feedback)
    crs = foreign_crs(source, frame, feedback)
    window = box + _margin(box)
    own = group[layer.rings.owner[layer.rings.kind == SHELL]]
    areas = (
        layer.dissolved(own == each) if each in own else geos.area_of([])
        for each in range(group.max(initial=-1) + 1)
    )
    return [_in_frame(source, area, frame, crs, window) for area in areas]


def _margin(box: Floats) -> Floats:
    """What to add to the town's box for the box of all land that counts."""
    return max(NEAR, np.ptp(box, axis=0).max()) * np.array([[-1], [1]])


class _Polygons:
    """One layer's polygons, in its own CRS. Each part of a multipolygon counts as one."""

    def __init__(self, source: Source, feedback: Feedback) -> None:
        self.source = source
        rings = source.checked((SHELL, HOLE), tr("polygons"), feedback)
        self.rings = rings
        self.count = int((rings.kind == SHELL).sum())
        self.number = np.cumsum(rings.kind == SHELL) - 1
        may_be_invalid = np.unique(self.number[(rings.kind == HOLE) | ~ring_centroids(rings)[1]])
        polygons = geos.polygons_of(rings.take(np.isin(self.number, may_be_invalid)))
        invalid = [
            number for number, polygon in zip(may_be_invalid, polygons) if not polygon.is_valid
        ]
        if invalid:
            features = source.features(rings.owner[np.isin(self.number, invalid)])
            feedback.warn(source.say(tr("repaired the invalid {features}.", features=features)))

    def dissolved(self, chosen: Mask) -> Geometry:
        """The area of the chosen polygons, in the layer's CRS.

        They are repaired and joined before any reprojection, while shared edges are still exact.
        """
        return geos.area_of(geos.polygons_of(self.rings.take(chosen[self.number])))

    def boxes(self, frame: Frame, crs: Crs | None, window: Floats) -> Floats:
        """A box in the frame around each polygon. Where that is unsure, it is the whole window."""
        whole = replace(
            self.rings, offsets=self.rings.offsets[np.r_[self.rings.kind == SHELL, True]]
        )
        boxes = whole.moved(frame.forward(whole.xy, crs)).boxes
        own = crs or frame.crs
        if own and (crs or frame.projection):
            size = np.ptp(whole.boxes, axis=1).max(axis=1) * own.unit
            size *= _METRES_PER_RADIAN if own.is_geographic else 1
            boxes += size[:, None, None] * [[-0.01], [0.01]]  # edges bend between projections
            boxes[(size > _SMALL_POLYGON) | ~np.isfinite(boxes).all(axis=(1, 2))] = window
        return boxes


def _in_frame(
    source: Source, area: Geometry, frame: Frame, crs: Crs | None, window: Floats
) -> Geometry:
    """The area in the frame. What lies beyond the `window` may be cut off."""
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


def _window_in(crs: Crs | None, frame: Frame, window: Floats) -> Geometry:
    """A rectangle in the layer's CRS that holds the window."""
    grid = np.stack(np.meshgrid(*np.linspace(window[0], window[1], 21).T), axis=-1).reshape(-1, 2)
    xy = frame.back(grid, crs)
    xy = xy[np.isfinite(xy).all(axis=1)]
    if not len(xy):
        return rectangle(0, 0, 0, 0).buffer(0)
    box = bounds(xy)
    return rectangle(*(box + np.ptp(box, axis=0) * [[-0.1], [0.1]]).ravel())
