"""`planstations` with its defaults and no candidates, each case in a process of its own.

`python3 -m bench.plans WORDS...` runs only the cases whose titles contain one of the words.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np

import centdian

from . import data
from .timing import header, resident, row, side_by_side, timed


class Case(NamedTuple):
    """`town` is empty for the generated city, and `close` is None if today's stations do not count.

    The targets are the most runs of `coverage` that it may take, and the largest gaps in percent.
    """

    title: str
    town: str
    add: int
    close: int | None = None
    runs: float | None = None
    gap: float | None = None
    gap_anywhere: float | None = None


CASES = [
    Case("Lauf, 4 stations", "lauf", 4),
    Case("Liechtenstein, 7", "liechtenstein", 7),
    Case("Liechtenstein, 12", "liechtenstein", 12),
    Case("Cambridge, moving 1 of 8", "cambridge", 1, 1),
    Case("San Francisco, adding 2 to 44", "sanfrancisco", 2, 0, runs=2),
    Case("San Francisco, moving 3 of 44", "sanfrancisco", 3, 3, runs=4),
    Case("San Francisco, all 44 anew", "sanfrancisco", 44, gap=2, gap_anywhere=8),
    Case("Portland, Manhattan, moving 3 of 60", "portland", 3, 3),
    Case("generated city, 20", "", 20 if data.SHRINK == 1 else 2, gap=3),
]
_ONEWAY = {"cambridge": "Direction", "sanfrancisco": "oneway"}


def _points_of(name: str) -> Any:
    """The points of a file of longitudes and latitudes."""
    lon, lat = np.loadtxt(data.TOWNS / name, delimiter=",", skiprows=1, usecols=(0, 1)).T
    return gpd.GeoDataFrame(geometry=gpd.points_from_xy(lon, lat), crs=4326)


def inputs(name: str) -> tuple[Any, Any, dict[str, Any]]:
    """Buildings, stations, and how to measure. Portland's stations are on buildings, by chance."""
    if not name:
        town, roads, stations = data.road_city(100_000)
        return town, stations, {"metric": "road", "roads": roads, "cost": 1, "speed": "maxspeed"}
    if name == "portland":
        town = _points_of("portland_metro.csv.gz")
        chosen = np.random.default_rng(0).choice(len(town), 60, replace=False)
        return town, town.iloc[chosen], {"metric": "manhattan"}
    read = partial(data.read, data.TOWNS / f"{name}.gpkg")
    town = _points_of(f"{name}_addresses.csv.gz") if name == "sanfrancisco" else read("buildings")
    options = {"metric": "road", "roads": read("roads"), "oneway": _ONEWAY.get(name)}
    return town, read("stations"), options


def _cell(value: float | None, unit: str, target: float | None) -> str:
    """A figure, with its target if it has one."""
    if value is None:
        return ""
    if target is None:
        return f"{value:.3g}{unit}"
    verdict = "MISSED" if value > target else "met"
    return f"{value:.3g}{unit} ({target:g}{unit} {verdict})"


def measure(case: Case) -> list[str]:
    """The cells of one row. The yardstick is a run of `coverage` that makes no layer or report."""
    warnings.simplefilter("ignore")
    town, stations, options = inputs(case.town)
    coverage = partial(centdian.coverage, town, stations=stations, **options)
    (yardstick,) = side_by_side(coverage, rounds=3)
    existing = None if case.close is None else stations
    options.update(add=case.add, close=case.close, existing=existing)
    seconds, found = timed(partial(centdian.planstations, town, **options))
    unit = "m" if case.town else "s"
    return [
        f"{seconds:.1f} s",
        _cell(seconds / yardstick, "×", case.runs),
        f"{found.front['mean'].min():,.0f} {unit}",
        f"{found.front.worst.min():,.0f} {unit}",
        str(len(found.front)),
        _cell(found.gap, "%", case.gap),
        _cell(found.gap_anywhere, "%", case.gap_anywhere),
        f"{resident('VmHWM') / 2**20:,.0f} MB",
    ]


def main(words: Sequence[str] = ()) -> None:
    figures = "least mean", "least worst", "plans", "GAP", "GAP_ANYWHERE", "peak"
    header("case", "time", "coverage runs", *figures)
    has_towns = data.TOWNS.exists() and data.SHRINK == 1
    for case in CASES:
        is_chosen = not words or any(word in case.title for word in words)
        if is_chosen and (has_towns or not case.town):
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                row(case.title, *process.submit(measure, case).result())


if __name__ == "__main__":
    main(sys.argv[1:])
