"""The real towns, as the keyword arguments of `study`."""

from __future__ import annotations

from typing import Any

import geopandas as gpd
import pandas as pd

import centdian

from .data import SHRINK, TOWNS, read

LATER_LOGS = "later.csv.gz", "2018.csv.gz"


def kotka() -> dict[str, Any]:
    town = centdian.SAMPLE_TOWN
    return {"gdf": read(town, "buildings"), "roads": read(town, "roads")}


def cambridge() -> dict[str, Any]:
    town = TOWNS / "cambridge.gpkg"
    layers = {layer: read(town, layer) for layer in ("roads", "stations")}
    return {"gdf": read(town, "buildings"), **layers, "name": "SITE_NAME", "oneway": "Direction"}


def san_francisco_runs(name: str) -> gpd.GeoDataFrame:
    """The engines' runs in one of its logs."""
    path = TOWNS / f"sanfrancisco_{name}"
    columns = {each.lower().replace("_", " "): each for each in pd.read_csv(path, nrows=0)}
    engines = {"type": columns["unit type"], "types": "ENGINE"}
    return centdian.readcalls(path, **engines, priority=columns["final priority"], urgent="3").runs


def san_francisco() -> dict[str, Any]:
    city = TOWNS / "sanfrancisco.gpkg"
    homes = pd.read_csv(TOWNS / "sanfrancisco_addresses.csv.gz")
    return {
        "gdf": gpd.GeoSeries(gpd.points_from_xy(homes.lon, homes.lat), crs=4326)[::SHRINK],
        **{layer: read(city, layer) for layer in ("roads", "stations")},
        "runs": san_francisco_runs("calls.csv"),
        **{"name": "name", "units": "engine", "oneway": "oneway"},
        **{"class_": "classcode", "no_frontage": "1,6"},
    }


def london() -> dict[str, Any]:
    """London in 2012. The places of its calls stand in for its buildings."""
    log = centdian.readcalls(TOWNS / "london_2012.csv.gz")
    layers = {layer: read(TOWNS / "london.gpkg", layer) for layer in ("roads", "stations")}
    standard = {"standard": 360, "clock": "dispatch"}
    return {"gdf": log.calls[["geometry"]], **layers, "runs": log.runs, **standard}
