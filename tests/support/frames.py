"""GeoDataFrames for tests."""

from functools import cache

import geopandas as gpd
import numpy as np

from .data import town

UTM = "EPSG:32633"
ORIGIN = np.array([500_000.0, 5_000_000.0])


def points(xy, crs=None, **columns):
    xy = np.asarray(xy, dtype=float).reshape(-1, 2)
    return gpd.GeoDataFrame(columns, geometry=gpd.points_from_xy(*xy.T), crs=crs)


def shapes(geometries, crs=None, **columns):
    """From WKT or shapely geometries."""
    if all(isinstance(each, (str, type(None))) for each in geometries):
        return gpd.GeoDataFrame(columns, geometry=gpd.GeoSeries.from_wkt(geometries), crs=crs)
    blobs = [each.wkb for each in geometries]
    return gpd.GeoDataFrame(columns, geometry=gpd.GeoSeries.from_wkb(blobs), crs=crs)


def village(seed=0, n=60, size=1000):
    """Skewed, so that the two optima lie apart."""
    return np.random.default_rng(seed).random((n, 2)) ** 2 * size


def xy_of(frame):
    return np.column_stack([frame.geometry.x, frame.geometry.y])


@cache
def _read(name, layer):
    return gpd.read_file(town(name), layer=layer)


def read(name, layer="buildings"):
    return _read(name, layer).copy()


def in_metres(frame):
    return frame.to_crs(frame.estimate_utm_crs())
