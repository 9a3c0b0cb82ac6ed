"""Which country a place lies in, by the map of the world that comes with QGIS."""

from __future__ import annotations

import math
import os
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

from shapely import wkb
from shapely.geometry import Point

_MAP = Path("resources", "data", "world_map.gpkg")
_BORDER = 0.02  # degrees, or about 2 km, by which the map's simplified borders may be out
_OFFSHORE = 1.0  # degrees within which an island that the map lacks belongs to the nearest coast
_ENVELOPES = 0, 32, 48, 48, 64  # bytes in a GeoPackage geometry's header, by its flags
_NEARBY = """
    SELECT iso_a2, geom FROM countries JOIN rtree_countries_geom ON fid = id
    WHERE minx <= :lon + :reach AND maxx >= :lon - :reach
    AND miny <= :lat + :reach AND maxy >= :lat - :reach
"""


def world_map() -> Path | None:
    """The map's file: that of the QGIS that is running, or else of one that is installed."""
    running = sys.modules.get("qgis.core")  # Python without QGIS must not import it
    folders = [running.QgsApplication.pkgDataPath()] if running else []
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
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as map_:
            rows = map_.execute(_NEARBY, {"lon": lon, "lat": lat, "reach": _OFFSHORE}).fetchall()
    except sqlite3.Error:
        return set()
    place = Point(lon, lat)
    away = [
        (wkb.loads(blob[8 + _ENVELOPES[blob[3] >> 1 & 7] :]).distance(place), code)
        for code, blob in rows
    ]
    nearest = min((degrees for degrees, _ in away), default=0.0)
    return {code for degrees, code in away if degrees <= min(nearest + _BORDER, _OFFSHORE)}
