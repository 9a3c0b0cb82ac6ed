"""`planstations` with its defaults and no candidates, each case in a process of its own."""

from __future__ import annotations

import cProfile
import pstats
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any

import centdian

from . import data
from .timing import header, resident, row, timed

CASES: list[tuple[str, str, dict[str, Any]]] = [
    ("Lauf, 4 stations", "lauf", {"add": 4}),
    ("Liechtenstein, 7", "liechtenstein", {"add": 7}),
    ("Liechtenstein, 12", "liechtenstein", {"add": 12}),
    ("Cambridge, moving 1 of 8", "cambridge", {"add": 1, "close": 1, "oneway": "Direction"}),
    (
        "generated city, 20",
        "",
        {"add": 20 if data.SHRINK == 1 else 2, "cost": 1, "speed": "maxspeed"},
    ),
]


def measure(name: str, options: dict[str, Any]) -> list[str]:
    warnings.simplefilter("ignore")
    layers = (
        data.read(data.TOWNS / f"{name}.gpkg", each) for each in ("buildings", "roads", "stations")
    )
    town, roads, stations = layers if name else data.road_city(100_000)
    options = {**options, "existing": stations if "close" in options else None}
    profile = cProfile.Profile(builtins=False)
    run = partial(centdian.planstations, town, metric="road", roads=roads, **options)
    seconds, found = timed(partial(profile.runcall, run))
    calls: dict[tuple[str, int, str], Any] = vars(pstats.Stats(profile))["stats"]

    def share(*places: str) -> str:
        spent = sum(v[3] for (path, _, own), v in calls.items() if f"{path}:{own}".endswith(places))
        return f"{spent / seconds:.0%}"

    unit = "m" if name else "s"
    return [
        f"{seconds:.0f} s",
        f"{found.front['mean'].min():,.0f} {unit}",
        f"{found.front.worst.min():,.0f} {unit}",
        str(len(found.front)),
        f"{found.gap:.1f}%",
        share("highs.py:solve"),
        share(
            "median.py:relax", "median.py:close", "center.py:_covering", "center.py:_raise_floor"
        ),
        f"{resident('VmHWM') / 2**20:,.0f} MB",
    ]


def main() -> None:
    header(
        "by road",
        "time",
        "least mean",
        "least worst",
        "plans",
        "GAP",
        "in HiGHS",
        "in the solver",
        "peak",
    )
    for title, name, options in CASES:
        if not name or (data.TOWNS.exists() and data.SHRINK == 1):
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                row(title, *process.submit(measure, name, options).result())
