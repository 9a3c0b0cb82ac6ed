"""A whole city, through the Python functions: each tool against a quicker one on the same data."""

from __future__ import annotations

import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import geopandas as gpd
import numpy as np

import centdian

from . import data
from .timing import compare, header, ratio_header, resident, row, timed

BY_ROAD = {"cost": "seconds", "speed": "maxspeed"}


def by_road() -> None:
    """The tools for one station by road, on a generated city."""
    town, roads, stations = data.road_city(100_000)
    small = data.road_city(10_000)
    options = {"roads": roads, **BY_ROAD}
    one = partial(centdian.roadtradeoff, town, **options)
    cover = partial(centdian.coverage, town, stations=stations, metric="road", **options)
    score = partial(centdian.scoresites, town, candidates=town[:1000], metric="road", **options)
    compare("roadtradeoff against coverage", one, cover, 8, 3)
    tenth = partial(centdian.roadtradeoff, small[0], roads=small[1], **BY_ROAD)
    compare("roadtradeoff against a city of 10,000", one, tenth, 16, 3)
    compare(
        "roadtradeoff beside 12 stations against coverage",
        partial(one, existing=stations),
        cover,
        5,
        3,
    )
    compare(
        "scoresites, 1,000 beside those, against coverage",
        partial(score, existing=stations),
        cover,
        3,
        3,
    )


def portland() -> None:
    """The options of the plane's tools, on Portland's buildings."""
    lon, lat = np.loadtxt(
        data.TOWNS / "portland_metro.csv.gz", delimiter=",", skiprows=1, usecols=(0, 1)
    )[:: data.SHRINK].T
    town = gpd.GeoDataFrame(
        {"d": np.arange(len(lon)) // 57}, geometry=gpd.points_from_xy(lon, lat), crs=4326
    )
    free = partial(centdian.tradeoff, town)
    compare(
        "Portland, straighttradeoff against tradeoff",
        partial(centdian.straighttradeoff, town),
        free,
        10,
        3,
    )
    compare(
        "Portland, 10% as OUTLIERS against none",
        partial(free, outliers=len(town) // 10),
        free,
        8,
        3,
    )
    compare("Portland, 9,902 districts against one", partial(free, district="d"), free, None, 1)


def districts_on_land() -> None:
    """What restricting the land costs, for a station in each of 100 districts."""
    xy = data.city(100_000)
    strips = np.argsort(np.argsort(xy[:, 0])) * 100 // len(xy)
    town = gpd.GeoDataFrame({"d": strips}, geometry=gpd.points_from_xy(*xy.T), crs=data.UTM)
    free = partial(centdian.tradeoff, town, district="d")
    parcels = gpd.read_file(data.parcels())
    compare(
        "100 districts, 10,000 parcels as ALLOWED against no land",
        partial(free, allowed=parcels),
        free,
        None,
        1,
    )


def _peak(n: int, tool: str) -> tuple[int, float, int]:
    """The buildings, the seconds and the peak bytes of one run on a generated city."""
    warnings.simplefilter("ignore")
    town, roads, stations = data.road_city(n)
    centdian.coverage(town[:1], stations=stations, roads=roads[:1], metric="road")
    Path("/proc/self/clear_refs").write_text("5")  # the peak starts anew
    before = resident("VmRSS")
    more = {"stations": stations, "metric": "road"} if tool == "coverage" else {}
    seconds, _ = timed(partial(getattr(centdian, tool), town, roads=roads, **BY_ROAD, **more))
    return len(town), seconds, resident("VmHWM") - before


def memory() -> None:
    header("tool, by road", "buildings", "time", "peak bytes a building")
    for tool in ("coverage", "roadtradeoff"):
        for n in (250_000, 10**6):
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                count, seconds, peak = process.submit(_peak, n, tool).result()
            row(tool, f"{count:,}", f"{seconds:.1f} s", peak // count)


def main() -> None:
    ratio_header()
    by_road()
    if data.TOWNS.exists():
        portland()
    districts_on_land()
    print()
    memory()
