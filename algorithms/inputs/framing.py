"""Choosing the planar frame, and refusing coordinates that cannot be what their CRS says."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, cast

import numpy as np
from pyproj import Transformer

from ..arrays import Floats, Indices, Mask, bounds, norm, sample
from ..geometry.convex import rectangle
from ..geometry.crs import Crs
from ..geometry.frame import Frame
from ..geometry.shapes import LINE, Shapes
from ..messages import CentdianError, Feedback, tr
from .source import Source

_TRUE_SCALE = 0.005  # the share by which a frame's lengths may be off the true ones
_RADIUS = 900e3  # metres from the middle at which a stereographic projection is that far off
_LARGEST = 1e12  # metres; a coordinate beyond it is taken for a mistake
_EARTH_RADIUS = 6371e3
_SAMPLE = 1000  # points that stand for a layer in the search for strays and stacks
_STACK = 300  # a point that holds over one in so many of a layer's places is a stack
_SWAP_SLACK = 5000  # metres beyond the town's size within which swapped coordinates count as a fit
NEAR = 200e3
"""Metres from the buildings within which another layer is taken to be about the same place."""


class Framing:
    """Makes the frame for all of a layer's buildings, or for each district's."""

    def __init__(self, source: Source, crs: Any, bearing: float, feedback: Feedback) -> None:
        self.source = source
        self.bearing = bearing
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
        source = self.source
        crs = self.source.crs
        if crs and crs.is_geographic:
            return None
        if crs and crs.proj.is_geocentric:
            raise source.error(tr("its CRS is geocentric. Reproject it to a map's CRS."))
        xy = source.shapes.xy
        small = _could_be_degrees(bounds(xy))
        on_earth = bool(crs and crs.is_projected)
        if small and (xy != np.round(xy)).any() and (on_earth or not crs):
            raise source.error(_look_like_degrees(crs))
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
                raise self._refusal(text, xy, rows, far)
        return frame, points

    def _on_earth(self, crs: Crs, xy: Floats, rows: Indices, feedback: Feedback) -> Frame:
        """The frame for points whose CRS is tied to the Earth: CRS, their own, or a local one."""
        outer = _outermost(xy)
        if crs.is_geographic and (np.abs(crs.to_degrees(outer)) > [360, 90]).any():
            text = tr(
                "the coordinates are too large for degrees, but its CRS is {name}. They may be "
                "metres or feet, or x and y may be swapped. Assign the right CRS to the layer."
            )
            lon, lat = np.abs(crs.to_degrees(xy)).T
            wrong = (lon > 360) | (lat > 90)
            raise self._refusal(text.format(name=crs.name), xy, rows, wrong)
        for claimed in filter(None, [crs, self.wanted]):
            if claimed.is_far(crs.to_degrees(outer)).any():
                text = tr("the data lies far outside the area of {name}. Check that CRS.")
                wrong = claimed.is_far(crs.to_degrees(xy))
                if not claimed.is_far(crs.to_degrees(outer[:, ::-1])).any():
                    text += " " + tr("With x and y swapped, it would lie inside.")
                raise self._refusal(text.format(name=claimed.name), xy, rows, wrong)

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
        local = Transformer.from_pipeline(
            f"+proj=stere +lon_0={lon} +lat_0={lat} +a={crs.geod.a} +b={crs.geod.b}"
        )
        name = tr(
            "a local stereographic projection about longitude {lon}, latitude {lat}, true north up"
        )
        return Frame(name.format(lon=lon, lat=lat), crs, projection=local, is_local=True)

    def _refusal(self, text: str, xy: Floats, rows: Indices, wrong: Mask) -> CentdianError:
        """The error with this text. If only a few places are `wrong`, it names them."""
        places, others = (len(np.unique(xy[each] @ [1, 1j])) for each in (wrong, ~wrong))
        count = places + others
        few = max(count // 10, min(5, (count - 1) // 2))
        if 0 < places <= few:
            strays = tr(
                "The cause is strays, such as failed geocodes: correct or delete {features}."
            )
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
    """The points of another layer in the frame.

    They are refused if they lie far from `box`, which holds the buildings.
    """
    crs = foreign_crs(source, frame, feedback)
    size = np.ptp(box, axis=0).max()

    def away(places: Floats, area: Floats) -> float:
        """The distance from the box `area` to the nearest of the places."""
        with np.errstate(invalid="ignore"):
            return float(np.nan_to_num(norm(places - np.clip(places, *area)), nan=np.inf).min())

    points = frame.forward(xy, crs)
    text = ""
    if crs and frame.crs and (crs.is_offline or frame.crs.is_offline):
        note = tr(
            "PROJ could not download a datum grid, so the best transformation that is installed "
            "places it beside the buildings. That is usually right to within a few metres."
        )
        feedback.info(source.say(note))
    lost = ~np.isfinite(points).all(axis=1)
    apart = away(points, box)
    if lost.any():
        text = tr("{features} cannot be placed beside the buildings. Check both layers' CRS.")
        text = text.format(features=source.features(rows[lost]))
    elif apart > size:
        text = tr(
            "it lies {km:,.0f} km from the buildings. Check both layers' CRS.", km=apart / 1000
        )
    is_refused = lost.any() or apart > max(NEAR, size)
    if text and frame.crs:
        swapped_box = bounds(frame.forward(frame.back(rectangle(box[0], box[1]))[:, ::-1]))
        near = min(size + _SWAP_SLACK, apart / 10)
        is_layer_swapped = away(frame.forward(xy[:, ::-1], crs), box) < near
        is_town_swapped = away(points, swapped_box) < near
        if is_layer_swapped or is_town_swapped:
            text += " " + _swap_hint(is_layer_swapped, is_town_swapped)
            if not is_refused:
                feedback.warn(source.say(text))
    if is_refused:
        raise source.error(text)
    return points


def _swap_hint(is_layer_swapped: bool, is_town_swapped: bool) -> str:
    if is_layer_swapped and is_town_swapped:
        return tr(
            "With its or the buildings' x and y swapped, they would meet: see “Swap X and Y "
            "coordinates”."
        )
    if is_layer_swapped:
        return tr("With its x and y swapped, they would meet: see “Swap X and Y coordinates”.")
    return tr(
        "With the buildings' x and y swapped, they would meet: see “Swap X and Y coordinates”."
    )


def frame_of(
    source: Source, kinds: tuple[int, ...], crs: Any, feedback: Feedback
) -> tuple[Frame, Shapes]:
    """The frame of a layer of lines or outlines, which the log names, and the layer in it."""
    needed = tr("lines") if kinds == (LINE,) else tr("lines or polygons")
    shapes = source.with_edges(kinds, needed, feedback)
    framing = Framing(source, crs, 0.0, feedback)
    frame, points = framing.choose(shapes.xy, shapes.owner.repeat(shapes.counts), feedback)
    feedback.info(tr("Frame: {name}.", name=frame.name))
    return frame, shapes.moved(points)


def distinct_points(points: Floats) -> tuple[Floats, Indices]:
    """The distinct points in a sample of the points, and how often each occurs there."""
    distinct, counts = np.unique(sample(points, _SAMPLE) @ [1, 1j], return_counts=True)
    return np.column_stack([distinct.real, distinct.imag]), counts


def middle_and_stacks(points: Floats) -> tuple[Floats, Floats]:
    """The median of the distinct points, and the stacks: the points that occur many times."""
    distinct, counts = distinct_points(points)
    return np.median(distinct, axis=0), distinct[counts > max(1, counts.sum() / _STACK)]


def _look_like_degrees(crs: Crs | None) -> str:
    if crs:
        return tr(
            "the coordinates look like degrees, but its CRS is {name}. Assign the right CRS, such "
            "as EPSG:4326, to the layer (assign it; do not reproject).",
            name=crs.name,
        )
    return tr(
        "the coordinates look like degrees, but it has no CRS. Assign the right CRS, such as "
        "EPSG:4326, to the layer (assign it; do not reproject)."
    )


def _could_be_degrees(box: Floats) -> bool:
    smaller, larger = np.sort(np.abs(box).max(axis=0))
    # Longitudes may run to 360, which a street of a few hundred metres is not mistaken for.
    return smaller <= 90 and larger <= (360 if np.ptp(box, axis=0).max() < 10 else 180)


def _outermost(xy: Floats) -> Floats:
    """A few points that stand for the whole extent."""
    ends = [end(column) for column in xy.T for end in (np.argmin, np.argmax)]
    return np.concatenate([xy[ends], sample(xy, 16)])


def _directions(lonlat: Floats) -> Floats:
    """Unit vectors from the Earth's centre."""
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
    """Which places lie beyond the reach of a local projection about their median."""
    directions = _directions(lonlat)
    middle = _directions(middle_and_stacks(lonlat)[0][None])
    return np.linalg.norm(directions - middle, axis=1) > _RADIUS / _EARTH_RADIUS
