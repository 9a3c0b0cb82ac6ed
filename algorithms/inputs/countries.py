"""Which country a place lies in, by the map of the world that comes with QGIS."""

from __future__ import annotations

import math
import os
import sqlite3
import struct
import sys
from contextlib import closing
from pathlib import Path

from shapely import wkb
from shapely.errors import ShapelyError
from shapely.geometry import Point

_MAP = Path("resources", "data", "world_map.gpkg")
_BORDER = 0.02  # degrees, or about 2 km, by which the map's simplified borders may be out
_OFFSHORE = 1.0  # degrees within which an island that the map lacks belongs to the nearest coast
_ENVELOPES = 0, 32, 48, 48, 64  # bytes in a GeoPackage geometry's header, by its flags
_SPATIALITE_HEADER = 38  # bytes
_NEARBY = """
    SELECT iso_a2, geom FROM countries JOIN rtree_countries_geom ON fid = id
    WHERE minx <= :lon + :reach AND maxx >= :lon - :reach
    AND miny <= :lat + :reach AND maxy >= :lat - :reach
"""


def world_map() -> Path | None:
    """The map's file: that of the QGIS that is running, or else of one that is installed."""
    running = sys.modules.get("qgis.core")  # Python without QGIS must not import it
    application = running and running.QgsApplication.instance()
    folders = [running.QgsApplication.pkgDataPath()] if running and application else []
    for prefix in filter(None, (os.environ.get("QGIS_PREFIX_PATH"), sys.prefix, "/usr")):
        folders += [prefix, Path(prefix, "share", "qgis"), Path(prefix, "Library")]
    paths = (Path(folder, _MAP) for folder in folders if folder)
    return next((path for path in paths if path.is_file()), None)


def countries_at(lon: float, lat: float) -> set[str]:
    """The ISO codes of the countries that the place may lie in: one, or several at a border.

    There are none on the open sea, and none without the map.
    """
    path = world_map()
    if path is None or not math.isfinite(lon + lat):
        return set()
    lon = (lon + 180) % 360 - 180
    place = Point(lon, lat)
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as map_:
            rows = map_.execute(_NEARBY, {"lon": lon, "lat": lat, "reach": _OFFSHORE}).fetchall()
        away = [(wkb.loads(_as_wkb(blob)).distance(place), code) for code, blob in rows]
    except (sqlite3.Error, struct.error, ShapelyError):  # a map of some other make
        return set()
    nearest = min((degrees for degrees, _ in away), default=0.0)
    return {code for degrees, code in away if degrees <= min(nearest + _BORDER, _OFFSHORE)}


def _as_wkb(blob: bytes) -> bytes:
    """A country's multipolygon as WKB. Newer maps have two of them in SpatiaLite's form."""
    if blob.startswith(b"GP"):
        return blob[8 + _ENVELOPES[blob[3] >> 1 & 7] :]
    # That form has a marker wherever WKB has its byte order: before the whole, and each polygon.
    found = bytearray(blob[_SPATIALITE_HEADER:-1])
    found[0] = blob[1]
    count = struct.Struct("<I" if blob[1] else ">I")
    at = 9
    for _ in range(count.unpack_from(found, 5)[0]):
        found[at] = blob[1]
        (rings,) = count.unpack_from(found, at + 5)
        at += 9
        for _ in range(rings):
            at += 4 + 16 * count.unpack_from(found, at)[0]
    return bytes(found)
