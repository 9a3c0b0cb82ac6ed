"""Land, the straight line, the corridor and scoring, against the Manhattan tool."""

from functools import partial

import geopandas as gpd
import numpy as np
from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsProject, QgsVectorLayer

import centdian

from . import data
from .session import announce, opened, run
from .timing import compare, ratio_header
from .toolbox import loop, tradeoff


def winding_line() -> QgsVectorLayer:
    along = np.linspace(-4000, 14000, 2000)
    xy = data.ORIGIN + np.column_stack([along, 0.8 * along + 700 * np.sin(along / 600)])
    layer = QgsVectorLayer(f"LineString?crs=EPSG:{data.UTM}", "", "memory")
    feature = QgsFeature()
    feature.setGeometry(QgsGeometry.fromPolylineXY([QgsPointXY(*point) for point in xy]))
    layer.dataProvider().addFeatures([feature])
    return layer


def country() -> gpd.GeoDataFrame:
    """139,000 addresses over 500 km: a third in one city, and the rest in villages on the coast."""
    rng = np.random.default_rng(0)
    n = 139_000 // data.SHRINK
    around = rng.vonmises(3.6, 1, 200)
    villages = np.column_stack([250_000 * np.cos(around), 170_000 * np.sin(around)])
    xy = villages[rng.choice(200, n, p=rng.dirichlet(np.ones(200)))] + rng.normal(0, 600, (n, 2))
    xy[: n // 3] = rng.normal([-210_000, -90_000], 3000, (n // 3, 2))
    xy = data.ORIGIN + rng.permutation(xy)
    return gpd.GeoDataFrame(geometry=gpd.points_from_xy(*xy.T), crs=data.UTM)


def main() -> None:
    announce()
    ratio_header()
    town = opened(data.points(100_000))
    parcels = opened(data.parcels())
    free = partial(tradeoff, town)

    def free_and_reading() -> None:
        free()
        loop(parcels.getFeatures)

    for name in ("ALLOWED", "EXCLUDED"):
        what = f"100,000 buildings, 10,000 parcels as {name}"
        compare(what, partial(free, **{name: parcels}), free_and_reading, 5)
    compare(
        "100,000 buildings, straight line",
        partial(run, "centdian:straighttradeoff", town),
        free,
        10,
    )
    thin = country()
    compare(
        "139,000 addresses over 500 km, straight line, from Python",
        partial(centdian.straighttradeoff, thin),
        partial(centdian.tradeoff, thin),
        10,
    )
    corridor = partial(run, "centdian:corridortradeoff", town, LINE=winding_line())
    compare("100,000 buildings, corridor of 2,000 vertices", corridor, free, None)

    score = partial(run, "centdian:scoresites", opened(data.points(10**6)))
    many, few = (partial(score, CANDIDATES=opened(data.points(n))) for n in (10_000, 100))
    compare("10^6 buildings, 10,000 candidates against 100", many, few, None, 3)
    QgsProject.instance().clear()
