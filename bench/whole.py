"""The whole study of three real towns, from Python, with its layers and its report."""

from __future__ import annotations

from functools import partial
from typing import Any

import geopandas as gpd
import pandas as pd

import centdian

from .data import SHRINK, TOWNS, read
from .timing import header, resident, row, timed


def _san_francisco() -> dict[str, Any]:
    city = TOWNS / "sanfrancisco.gpkg"
    homes = pd.read_csv(TOWNS / "sanfrancisco_addresses.csv.gz")
    engines = {"type": "Unit Type", "types": "ENGINE", "priority": "Final Priority", "urgent": "3"}
    return {
        "gdf": gpd.GeoSeries(gpd.points_from_xy(homes.lon, homes.lat), crs=4326)[::SHRINK],
        **{layer: read(city, layer) for layer in ("roads", "stations")},
        "runs": centdian.readcalls(TOWNS / "sanfrancisco_calls.csv", **engines).runs,
        **{"name": "name", "units": "engine", "oneway": "oneway"},
        **{"class_": "classcode", "no_frontage": "1,6"},
    }


def _cambridge() -> dict[str, Any]:
    town = TOWNS / "cambridge.gpkg"
    layers = {layer: read(town, layer) for layer in ("roads", "stations")}
    return {"gdf": read(town, "buildings"), **layers, "name": "SITE_NAME", "oneway": "Direction"}


def _kotka() -> dict[str, Any]:
    town = centdian.SAMPLE_TOWN
    return {"gdf": read(town, "buildings"), "roads": read(town, "roads"), "oneway": "oneway"}


def _whole(inputs: dict[str, Any]) -> list[Any]:
    result = centdian.study(**inputs)
    return [result.report, result.sites, result.late, result.areas, result.bands, result.options]


def main() -> None:
    header("town", "time", "peak so far", "target")
    towns = {"Kotka, without stations": _kotka}
    if TOWNS.exists():
        towns.update({"Cambridge, no log": _cambridge, "San Francisco, with log": _san_francisco})
    for name, inputs in towns.items():
        seconds = timed(partial(_whole, inputs()))[0]
        row(name, f"{seconds:.0f} s", f"{resident('VmHWM') / 1e6:,.0f} MB", "300 s")
