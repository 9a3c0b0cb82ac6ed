"""From OpenStreetMap's features to a town's buildings, roads and fire stations."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import cKDTree
from shapely.affinity import scale

from ...arrays import Column, Floats, Mask, norm, offsets_of
from ...declared.kinds import WGS84
from ...geometry import geos, wkb
from ...geometry.crs import Crs
from ...geometry.footprints import centroids, ring_centroids
from ...geometry.shapes import HOLE, SHELL, Shapes
from ...messages import Feedback, listed, tr
from ..source import Source
from .extract import Box, Features

_DEGREE = 111_320.0  # metres
_NO_BUILDING = None, "no", "none", "entrance", "demolished", "razed", "destroyed", "proposed"
_SAME_BUILDING = 10.0  # metres from a footprint's middle within which a point stands for it too
_SAME_STATION = 60.0  # metres; a station's point may be at its gate
_SQUARE = 2.5 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
"""The corners, in metres, that stand in for the outline of a building that has none."""
_STATION = "fire_station"


def _metres_per_degree(latitude: Any) -> Floats:
    """The metres in a degree of longitude and of latitude, at one latitude or at several."""
    along_x = _DEGREE * np.cos(np.radians(np.clip(latitude, -89, 89)))
    return np.stack([along_x, np.full_like(along_x, _DEGREE)], axis=-1)


@dataclass(frozen=True)
class Area:
    """The `town`, and its `reach`, which is the town with its margin. Both are in degrees."""

    town: geos.Geometry
    reach: geos.Geometry

    @classmethod
    def read(cls, source: Source, margin: float, feedback: Feedback) -> Area:
        """The area of a layer's polygons, with a margin of so many metres."""
        rings = source.with_edges((SHELL, HOLE), tr("polygons"), feedback)
        if not source.crs:
            raise source.error(tr("it has no CRS. Assign one to it."))
        lonlat = source.crs.convert(rings.xy, Crs(WGS84))
        if not (np.abs(lonlat) <= [180, 90]).all():
            raise source.error(tr("it cannot be placed on the Earth. Check its CRS."))
        town = geos.area_of(geos.polygons_of(rings.moved(lonlat)))
        if town.is_empty:
            raise source.error(tr("its polygons have no area."))
        x, y = _metres_per_degree(town.centroid.y)
        widened = scale(town, x, y, origin=(0, 0)).simplify(margin / 100).buffer(margin)
        return cls(town, scale(widened, 1 / x, 1 / y, origin=(0, 0)).union(town))

    @property
    def box(self) -> Box:
        return self.reach.bounds


@dataclass(frozen=True)
class OsmPlaces:
    """Nodes and areas with their tags. An area has WKB, and its point is its centroid."""

    blobs: Column
    points: Floats
    is_area: Mask
    tags: dict[str, Column]

    @classmethod
    def of(cls, nodes: Features, areas: Features) -> OsmPlaces:
        """The nodes and then the areas. Invalid outlines are repaired."""
        ids = [f"node/{each}" for each in nodes.fields["osm_id"]]
        for relation, way in zip(areas.fields["osm_id"], areas.fields["osm_way_id"]):
            ids.append(f"relation/{relation}" if relation else f"way/{way}")
        tags = {key: _objects(nodes.fields[key] + areas.fields[key]) for key in nodes.fields}
        middles = np.full((len(areas.blobs), 2), np.nan)
        outlines = list(areas.blobs)
        if len(rings := wkb.read(outlines)):
            xy, rows = centroids(rings)
            middles[rows] = xy
            for row in np.unique(rings.owner[~ring_centroids(rings)[1]]).tolist():
                outlines[row] = _repaired(outlines[row])
        blobs = [b""] * len(nodes.blobs) + outlines
        found = cls(
            _objects(blobs),
            np.concatenate([wkb.read(nodes.blobs).xy, middles]),
            np.array([*map(bool, blobs)], dtype=bool),
            {**tags, "osm_id": _objects(ids)},
        )
        return found.take(~np.isnan(found.points[:, 0]))

    def __len__(self) -> int:
        return len(self.points)

    def take(self, rows: Any) -> OsmPlaces:
        tags = {key: values[rows] for key, values in self.tags.items()}
        return OsmPlaces(self.blobs[rows], self.points[rows], self.is_area[rows], tags)

    def tagged(self, key: str, *values: str | None) -> Mask:
        """Marks the places whose tag has one of these values. None stands for no such tag."""
        return np.array([each in values for each in self.tags[key].tolist()], dtype=bool)


def _repaired(blob: bytes) -> bytes:
    """A valid multipolygon, or nothing where the edge of the extract has left no area."""
    area = geos.area_of(geos.polygons_of(wkb.read([blob])))
    return b"" if area.is_empty else wkb.write(geos.shapes_of([area]), multi=True)[0]


def _objects(values: list[Any]) -> Column:
    return np.array(values, dtype=object)


def buildings_of(places: OsmPlaces, area: Area | None, feedback: Feedback) -> OsmPlaces:
    """The buildings in the area, all as multipolygons."""
    found = places.take(~places.tagged("building", *_NO_BUILDING))
    if area:
        found = found.take(geos.contains(area.town, found.points))
    if found.is_area.any() and not found.is_area.all():
        metres = found.points * _metres_per_degree(np.median(found.points[:, 1]))
        apart = cKDTree(metres[found.is_area]).query(metres)[0]
        found = found.take(found.is_area | (apart > _SAME_BUILDING))
    nodes = found.points[~found.is_area]
    if not len(nodes):
        return found
    corners = nodes[:, None] + _SQUARE / _metres_per_degree(nodes[:, 1])[:, None]
    squares = Shapes.each(corners.reshape(-1, 2), offsets_of([len(_SQUARE)] * len(nodes)), SHELL)
    blobs = found.blobs.copy()
    blobs[~found.is_area] = _objects(wkb.write(squares, multi=True))
    text = tr("Buildings without an outline, which are drawn as a small square: {count:,}.")
    feedback.info(text.format(count=len(nodes)))
    return replace(found, blobs=blobs)


def levels_of(buildings: OsmPlaces) -> Floats:
    """The floors of each building, or NaN."""
    texts = buildings.tags["building_levels"].tolist()
    found = (re.match(r"\d{1,3}(\.\d+)?", text or "") for text in texts)
    return np.array([float(each[0]) if each else np.nan for each in found])


def roads_of(lines: Features, name: str, area: Area | None) -> Source:
    """The ways that come within the area's reach, whole. Their ids are OpenStreetMap's."""
    shapes = wkb.read(lines.blobs)
    rows = np.unique(shapes.owner)
    if area:
        is_near = geos.contains(area.reach, shapes.xy)
        rows = np.unique(shapes.owner.repeat(shapes.counts)[is_near])
    columns = {key: _objects(values)[rows] for key, values in lines.fields.items()}
    ids = columns.pop("osm_id").astype(np.int64)
    return Source(name, WGS84, ids, wkb.read([lines.blobs[row] for row in rows]), columns)


class OsmStation(NamedTuple):
    """A fire station in use, with the id of the object at whose point it stands."""

    point: Floats
    name: str | None
    osm_id: str


def stations_of(places: OsmPlaces, area: Area | None, feedback: Feedback) -> list[OsmStation]:
    """The stations in use, each once, whether mapped as a point, a building, grounds or all."""
    is_station = places.tagged("amenity", _STATION)
    is_built_as_one = places.tagged("building", _STATION) & places.tagged("amenity", None)
    is_in_use = places.tagged("disused", None, "no")
    is_in_use &= is_station | places.tagged("disused_amenity", None)
    parts = places.take((is_station | is_built_as_one) & is_in_use)
    if area:
        parts = parts.take(geos.contains(area.reach, parts.points))
    # The engines leave from the building, so its place comes first, and that of the grounds last.
    is_building = parts.is_area & ~parts.tagged("building", None, "no")
    parts = parts.take(np.lexsort((parts.is_area, ~is_building)))
    stations = []
    unsure = []
    for group in map(parts.take, _groups(parts)):
        is_marked = group.tagged("amenity", _STATION)
        names = [*group.tags["name"][is_marked], *group.tags["name"]]
        station = OsmStation(
            group.points[0], next(filter(None, names), None), group.tags["osm_id"][0]
        )
        if is_marked.any():
            stations.append(station)
        else:
            unsure.append(station.name or station.osm_id)
    if unsure:
        text = tr(
            "These were built as fire stations, but are not mapped as being in use, so they are "
            "left out: {names}. If one is in use, add a point for it to the stations."
        )
        feedback.warn(text.format(names=listed(unsure)))
    return stations


def _groups(parts: OsmPlaces) -> list[list[int]]:
    """The rows of each station: parts that lie in one another, or near and without two names."""
    names = parts.tags["name"]
    labels = np.arange(len(parts))
    for row, point in enumerate(parts.points):
        is_same = norm((parts.points - point) * _metres_per_degree(point[1])) <= _SAME_STATION
        if names[row]:
            is_same &= parts.tagged("name", None, names[row])
        if parts.is_area[row]:
            outline = geos.area_of(geos.polygons_of(wkb.read([parts.blobs[row]])))
            is_same |= geos.contains(outline, parts.points)
        joined = np.isin(labels, labels[is_same])
        labels[joined] = labels[joined].min()
    return [np.flatnonzero(labels == label).tolist() for label in np.unique(labels)]
