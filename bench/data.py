"""The benchmark's inputs. Generated files are kept under build/bench."""

from __future__ import annotations

import os
import shutil
import sqlite3
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from centdian.algorithms.arrays import Floats
from centdian.algorithms.geometry import wkb
from centdian.algorithms.geometry.shapes import LINE, SHELL, Shapes

from . import ROOT

TOWNS = ROOT.parent / "shared" / "data"
FOLDER = ROOT / "build" / "bench"
SHRINK = int(os.environ.get("SHRINK", 1))  # the tests run every section on tiny inputs
UTM = 32633
ORIGIN = np.array([500_000, 5_000_000])


def city(n: int) -> Floats:
    """A dense core and three suburbs to one side, so that the two optima lie 5 km apart."""
    rng = np.random.default_rng(0)
    n = max(n // SHRINK, 10)
    centres = np.array([[0, 0], [3000, 1000], [2000, 6000], [11000, 9000]])
    cluster = rng.choice(4, n, p=[0.7, 0.12, 0.1, 0.08])
    return ORIGIN + centres[cluster] + rng.normal(0, 1200, (n, 2))


def _stored(name: str, kind: str, epsg: int, blobs: Callable[[], Iterable[bytes]]) -> str:
    """A GeoPackage with a field `district` of 1,000 values. SQLite fills it faster than OGR."""
    from osgeo import ogr, osr

    path = FOLDER / f"{name}_{SHRINK}.gpkg"
    draft = FOLDER / "draft.gpkg"
    if not path.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        draft.unlink(missing_ok=True)
        crs = osr.SpatialReference()
        crs.ImportFromEPSG(epsg)
        dataset = ogr.GetDriverByName("GPKG").CreateDataSource(str(draft))
        table = dataset.CreateLayer("data", crs, getattr(ogr, f"wkb{kind}"), ["SPATIAL_INDEX=NO"])
        table.CreateField(ogr.FieldDefn("district", ogr.OFTInteger))
        del table, dataset
        head = b"GP\x00\x01" + epsg.to_bytes(4, "little")
        rows = ((head + blob, index % 1000) for index, blob in enumerate(blobs()))
        database = sqlite3.connect(draft)
        with database:
            database.executemany("INSERT INTO data (geom, district) VALUES (?, ?)", rows)
            database.execute(
                "UPDATE gpkg_ogr_contents SET feature_count = (SELECT max(fid) FROM data)"
            )
        database.close()
        draft.rename(path)
    return str(path)


def points(n: int) -> str:
    return _stored(f"points_{n}", "Point", UTM, lambda: wkb.write(Shapes.of_points(city(n))))


def edited_points(n: int) -> str:
    """The same with two features deleted, which leaves gaps in the ids."""
    from osgeo import ogr

    path = FOLDER / f"edited_{n}_{SHRINK}.gpkg"
    if not path.exists():
        dataset = ogr.Open(str(shutil.copy(points(n), path)), 1)
        for fid in (3, 7):
            dataset.GetLayer(0).DeleteFeature(fid)
    return str(path)


def portland() -> str | None:
    path = TOWNS / "portland_metro.csv.gz"

    def blobs() -> list[bytes]:
        return wkb.write(
            Shapes.of_points(np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1)))
        )

    return _stored("portland", "Point", 4326, blobs) if path.exists() else None


def footprints(n: int) -> str:
    """Kotka's real outlines, holes and all, moved to the city's points."""

    def blobs() -> Iterable[bytes]:
        town = read(ROOT / "resources" / "kotka.gpkg", "buildings").to_crs(3067)
        shapes = wkb.read(list(town.geometry.to_wkb()))
        owner = shapes.owner.repeat(shapes.counts)
        local = shapes.xy - shapes.xy[np.searchsorted(owner, owner)]
        for places in np.resize(city(n), (n // SHRINK // len(town) + 1, len(town), 2)):
            yield from wkb.write(shapes.moved(local + places[owner]), multi=True)

    return _stored(f"footprints_{n}", "MultiPolygon", UTM, lambda: list(blobs())[:n])


def parcels() -> str:
    """10,000 crooked parcels of about 100 m, scattered over both optima and all between."""

    def blobs() -> list[bytes]:
        rng = np.random.default_rng(1)
        grid = np.stack(np.meshgrid(np.arange(100), np.arange(100)), axis=-1).reshape(-1, 1, 2)
        corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * 100 + rng.uniform(
            -15, 15, (10_000, 4, 2)
        )
        xy = (ORIGIN - 2000 + grid * 125 + corners).reshape(-1, 2)
        return wkb.write(Shapes.each(xy, np.arange(10_001) * 4, SHELL))

    return _stored("parcels", "Polygon", UTM, blobs)


def road_city(n: int) -> tuple[Any, Any, Any]:
    """Buildings, roads and 12 stations. For 100,000 buildings, 158 × 158 junctions 100 m apart.

    The junctions are jittered, 15% of the streets are missing, and half of the buildings stand in
    one quarter.
    """
    import geopandas as gpd

    rng = np.random.default_rng(0)
    n = max(n // SHRINK, 200)
    side = round((n / 4) ** 0.5)
    nodes = np.stack(np.meshgrid(*[np.arange(side) * 100.0] * 2), axis=-1)
    nodes += rng.uniform(-20, 20, nodes.shape) + ORIGIN
    pairs = [
        np.stack([a, b], axis=2).reshape(-1, 2, 2)
        for a, b in [(nodes[1:], nodes[:-1]), (nodes[:, 1:], nodes[:, :-1])]
    ]
    streets = np.concatenate(pairs)
    streets = streets[rng.random(len(streets)) > 0.15]
    blobs = wkb.write(Shapes.each(streets.reshape(-1, 2), np.arange(len(streets) + 1) * 2, LINE))
    speeds = {"maxspeed": rng.choice([30, 50, 70], len(streets))}
    roads = gpd.GeoDataFrame(speeds, geometry=gpd.GeoSeries.from_wkb(blobs, crs=UTM))
    homes = rng.random((n, 2))
    stations = rng.uniform(0.1, 0.9, (12, 2))
    homes[::2] /= 2
    homes, stations = (
        gpd.GeoDataFrame(geometry=gpd.points_from_xy(*(xy * (side - 1) * 100 + ORIGIN).T), crs=UTM)
        for xy in (homes, stations)
    )
    return homes, roads, stations


def read(path: Path, layer: str) -> Any:
    import geopandas

    return geopandas.read_file(path, layer=layer)
