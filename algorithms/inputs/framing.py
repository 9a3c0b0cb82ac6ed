"""Choosing the planar frame, and refusing coordinates that cannot be what their CRS says."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, cast

import numpy as np
from pyproj import Transformer

from ..arrays import Floats, Indices, Mask, bounds, norm, sample
from ..geometry.crs import Crs
from ..geometry.frame import Frame
from ..messages import CentdianError, Feedback, tr
from .source import Source

_TRUE_SCALE = 0.005
_RADIUS = 900e3  # where a stereographic projection's scale is 0.5% off
_LARGEST = 1e12
NEAR = 200e3
"""Metres from the buildings within which another layer is taken to be about the same place."""


class Framing:
    """Makes the frame for all of a layer's buildings, or for each district's."""

    def __init__(self, source: Source, crs: Any, bearing: float, feedback: Feedback) -> None:
        self.source, self.bearing = source, bearing
        self.wanted = None if crs is None else Crs(crs)
        if self.wanted and not self.wanted.is_projected:
            text = tr(
                "The CRS to measure in, {name}, is geographic or has no projection. Choose a "
                "projected CRS, or leave CRS empty."
            )
            raise CentdianError(text.format(name=self.wanted.name))
        self.plain = self._plain_frame(feedback)

    def _plain_frame(self, feedback: Feedback) -> Frame | None:
        """The frame of coordinates that are only numbers, with no place on Earth to check."""
        source, crs = self.source, self.source.crs
        if crs and crs.is_geographic:
            return None
        if crs and crs.proj.is_geocentric:
            raise source.error(tr("its CRS is geocentric. Reproject it to a map's CRS."))
        xy = source.shapes.xy
        small = _could_be_degrees(bounds(xy))
        on_earth = bool(crs and crs.is_projected)
        if small and (xy != np.round(xy)).any() and (on_earth or not crs):
            text = tr(
                "the coordinates look like degrees, but {claim}. Assign the right CRS, such as "
                "EPSG:4326, to the layer (assign it; do not reproject).",
                claim=tr("its CRS is {name}", name=crs.name) if crs else tr("it has no CRS"),
            )
            raise source.error(text)
        if on_earth and (self.wanted or not small):
            return None
        if self.wanted:
            raise source.error(tr("it has no CRS to convert from. Assign one, or leave CRS empty."))
        if not crs:
            text = tr("it has no CRS, so its coordinates are taken as planar metres.")
        elif on_earth:
            text = tr("the coordinates are small whole numbers, so they are taken as planar.")
        else:
            text = tr("its CRS is not tied to the Earth, so its coordinates are taken as planar.")
        feedback.warn(source.say(text))
        return Frame(tr("the layer's own axes"), crs, crs.unit if crs else 1.0)

    def choose(self, xy: Floats, rows: Indices, feedback: Feedback) -> tuple[Frame, Floats]:
        """The frame for these points of the layer, and the points in it."""
        crs = self.source.crs
        frame = self.plain or self._on_earth(cast(Crs, crs), xy, rows, feedback)
        if self.bearing:
            name = tr("{name}, turned {bearing:g}°", name=frame.name, bearing=self.bearing)
            frame = replace(frame, name=name, bearing=self.bearing)
        points = frame.forward(xy)
        reach = _RADIUS if frame.is_local else _LARGEST
        if not np.abs(bounds(points)).max() < reach / 2:
            far = ~(np.hypot(*points.T) <= reach)
            if far.any():
                text = tr(
                    "the extent is too large for one plane, which reaches 900 km from the middle. "
                    "Solve it by district or in parts, or check the layer's CRS."
                )
                # A stray drags the middle along, so strays are told by the median instead.
                if crs and frame.is_local:
                    far = _far_from_the_middle(crs.to_degrees(xy))
                raise self._refusal(text, rows, far)
        return frame, points

    def _on_earth(self, crs: Crs, xy: Floats, rows: Indices, feedback: Feedback) -> Frame:
        outer = _outermost(xy)
        if crs.is_geographic and (np.abs(crs.to_degrees(outer)) > [360, 90]).any():
            text = tr(
                "the coordinates are too large for degrees, but its CRS is {name}. They may be "
                "metres or feet, or x and y may be swapped. Assign the right CRS to the layer."
            )
            lon, lat = np.abs(crs.to_degrees(xy)).T
            wrong = (lon > 360) | (lat > 90)
            raise self._refusal(text.format(name=crs.name), rows, wrong)
        for claimed in filter(None, [crs, self.wanted]):
            if claimed.is_far(crs.to_degrees(outer)).any():
                text = tr("the data lies far outside the area of {name}. Check that CRS.")
                wrong = claimed.is_far(crs.to_degrees(xy))
                raise self._refusal(text.format(name=claimed.name), rows, wrong)

        if self.wanted:
            projection = None if crs.same_as(self.wanted) else crs.to(self.wanted.proj)
            frame = Frame(self.wanted.name, crs, self.wanted.unit, projection=projection)
            error = self.wanted.scale_error(frame.forward(outer) / frame.unit)
            if error > _TRUE_SCALE:
                text = tr(
                    "Distances in {name} are up to {error:.1%} off the true ones here. "
                    "Leave CRS empty for true distances."
                )
                feedback.warn(text.format(name=self.wanted.name, error=error))
            return frame
        if crs.is_projected and crs.scale_error(outer) <= _TRUE_SCALE:
            return Frame(tr("the layer's own axes, {name}", name=crs.name), crs, crs.unit)
        lon, lat = np.round(_middle(crs.to_degrees(xy)), 6)
        projection = Transformer.from_pipeline(
            f"+proj=stere +lon_0={lon} +lat_0={lat} +a={crs.geod.a} +b={crs.geod.b}"
        )
        name = tr(
            "a local stereographic projection about longitude {lon}, latitude {lat}, true north up"
        )
        return Frame(name.format(lon=lon, lat=lat), crs, projection=projection, is_local=True)

    def _refusal(self, text: str, rows: Indices, wrong: Mask) -> CentdianError:
        if 0 < wrong.sum() <= max(len(rows) // 10, min(5, (len(rows) - 1) // 2)):
            strays = tr("The cause is a few strays: correct or delete {features}.")
            text += " " + strays.format(features=self.source.features(rows[wrong]))
        return self.source.error(text)


def foreign_crs(source: Source, frame: Frame, feedback: Feedback) -> Crs | None:
    """The CRS that another layer must be converted from, if it is not the buildings' own."""
    if source.crs and frame.crs:
        return None if source.crs.same_as(frame.crs) else source.crs
    if source.crs or frame.crs:
        text = tr("either it or the buildings have no CRS, so both are taken to have the same.")
        feedback.warn(source.say(text))
    return None


def into_frame(
    source: Source, xy: Floats, rows: Indices, frame: Frame, box: Floats, feedback: Feedback
) -> Floats:
    """Points of another layer in the frame. It must be about the place that `box` holds."""
    points = frame.forward(xy, foreign_crs(source, frame, feedback))
    lost = ~np.isfinite(points).all(axis=1)
    if lost.any():
        text = tr("{features} cannot be placed beside the buildings. Check both layers' CRS.")
        raise source.error(text.format(features=source.features(rows[lost])))
    away = norm(points - np.clip(points, *box)).min()
    if away > max(NEAR, np.ptp(box, axis=0).max()):
        text = tr("it lies {km:,.0f} km from the buildings. Check both layers' CRS.")
        raise source.error(text.format(km=away / 1000))
    return points


def _could_be_degrees(box: Floats) -> bool:
    smaller, larger = np.sort(np.abs(box).max(axis=0))
    # Longitudes may run to 360, which a street of a few hundred metres is not mistaken for.
    return smaller <= 90 and larger <= (360 if np.ptp(box, axis=0).max() < 10 else 180)


def _outermost(xy: Floats) -> Floats:
    """A few points that stand for the whole extent."""
    ends = [end(column) for column in xy.T for end in (np.argmin, np.argmax)]
    return np.concatenate([xy[ends], sample(xy, 16)])


def _directions(lonlat: Floats) -> Floats:
    lon, lat = np.radians(lonlat).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _middle(lonlat: Floats) -> Floats:
    """The middle of the extent, also across the antimeridian and around a pole."""
    box = bounds(lonlat)
    if box[1, 0] - box[0, 0] > 180:
        box[:, 0] = bounds(lonlat[:, :1] % 360)[:, 0]
    if box[1, 0] - box[0, 0] <= 90:
        return box.mean(axis=0)
    x, y, z = bounds(_directions(lonlat)).mean(axis=0)
    return np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])


def _far_from_the_middle(lonlat: Floats) -> Mask:
    directions = _directions(lonlat)
    return np.linalg.norm(directions - np.median(directions, axis=0), axis=1) > _RADIUS / 6371e3
