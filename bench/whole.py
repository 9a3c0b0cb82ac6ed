"""The whole study from Python, with its layers and its report, against one run of `coverage`.

Each town has a process of its own, so that its peak of memory is its own.
"""

from __future__ import annotations

import multiprocessing
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import centdian

from . import cities
from .data import SHRINK, TOWNS, road_city
from .timing import header, resident, row, timed

Inputs = dict[str, Any]
_CALLS_A_STATION = 1000
_CALLS_A_DAY = 3  # of a station
_BUSY = 1500  # seconds


def _generated(size: int) -> Inputs:
    """The generated city with so many buildings, a call at each, and stations in proportion."""
    homes, roads, _ = road_city(size)
    rng = np.random.default_rng(0)
    count = len(homes)
    stations = homes.iloc[rng.choice(count, max(count // _CALLS_A_STATION, 2), replace=False)]
    stations = stations.assign(name=[f"Station {each + 1}" for each in range(len(stations))])
    by_road = {"roads": roads, "speed": "maxspeed", "metric": "road", "cost": "seconds"}
    trips = centdian.coverage(homes, stations=stations, **by_road).output
    travel = (60 + trips.cost) * np.exp(0.25 * rng.standard_t(4, count))
    seconds = rng.integers(86_400 * count // (_CALLS_A_DAY * len(stations)), size=count)
    runs = homes.assign(
        call=np.arange(count).astype(str),
        unit="E" + trips.station.map(dict(zip(stations.index, range(1, count)))).astype(str),
        dispatched=(np.datetime64("2024-01-01") + seconds.astype("timedelta64[s]")).astype(str),
        handling=45.0,
        turnout=60.0,
        travel=travel,
        response=60 + travel,
        busy=_BUSY + travel,
        urgent=1,
        first=1,
    )
    return {"gdf": homes, "roads": roads, "stations": stations, "runs": runs, "standard": 180}


def _study(inputs: Inputs) -> list[str]:
    """The options that are not proved, after a run with all that the dialog would make."""
    result = centdian.study(**inputs, demand="calls")
    for output in ("report", "sites", "late", "forecast", "options", "levers"):
        getattr(result, output)
    return [line for line in result.log if "TIME_LIMIT" in line]


def _coverage(inputs: Inputs, outputs: list[str]) -> None:
    layers = {name: inputs[name] for name in ("roads", "stations")}
    result = centdian.coverage(inputs["gdf"], **layers, metric="road", cost="seconds")
    for output in outputs:
        getattr(result, output)


def _measure(name: str, read: Callable[[], Inputs]) -> None:
    inputs = read()
    seconds, cuts = timed(partial(_study, inputs))
    peak = f"{resident('VmHWM') / 1e6:,.0f} MB"
    ratios = ["", ""]
    if "stations" in inputs:
        runs = [partial(_coverage, inputs, each) for each in (["report", "output", "areas"], [])]
        ratios = [f"{seconds / timed(run)[0]:.1f}" for run in runs]
    row(name, f"{seconds:.1f} s", *ratios, peak, len(cuts))


def main() -> None:
    header("town", "time", "in runs of coverage", "of its trips alone", "peak", "options cut short")
    towns: dict[str, Callable[[], Inputs]] = {"Kotka, without stations": cities.kotka}
    if TOWNS.exists():
        towns["Cambridge, no log"] = cities.cambridge
        towns["San Francisco, with log"] = cities.san_francisco
    if TOWNS.exists() and SHRINK == 1:
        towns["London, with log"] = cities.london
    for size in (20_000, 200_000):
        towns[f"generated, {size:,} calls"] = partial(_generated, size)
    for name, read in towns.items():
        process = multiprocessing.get_context("fork").Process(target=_measure, args=(name, read))
        process.start()
        process.join()
        if process.exitcode:
            raise RuntimeError(name)
