"""The replay of San Francisco's log beside its real runs, and a million runs on its stations."""

from __future__ import annotations

import sqlite3
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from functools import partial
from multiprocessing import get_context
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any

import numpy as np
from qgis.core import QgsProject

import centdian
from centdian.algorithms.geometry import wkb
from centdian.algorithms.geometry.shapes import Shapes

from . import data
from .cities import san_francisco_runs
from .session import run, start
from .timing import header, resident, row, timed

CITY = data.TOWNS / "sanfrancisco.gpkg"
COLUMNS = {
    **dict.fromkeys(["call", "unit", "dispatched"], "TEXT"),
    **dict.fromkeys(["handling", "turnout", "travel", "busy"], "REAL"),
    **dict.fromkeys(["urgent", "first"], "INTEGER"),
}


def against_the_log() -> None:
    runs = san_francisco_runs("calls.csv")
    stations = {"stations": data.read(CITY, "stations"), "name": "name"}
    roads = {"roads": data.read(CITY, "roads"), "oneway": "oneway", "class_": "classcode"}
    is_early = runs.dispatched.astype(str) < "2017-01-02"
    header("roads fitted on", "replayed", "what the tool says")
    for fitted, replayed, chosen, others in [
        ("all four days", "all four days", runs, runs),
        ("the first two", "the last two", runs[is_early], runs[~is_early]),
    ]:
        fitted_roads = centdian.calibrate(chosen, **stations, **roads).output
        found = centdian.workload(
            others, **stations, metric="road", roads=fitted_roads, cost="seconds"
        )
        row(
            fitted,
            replayed,
            " ".join(line for line in found.log if "replay gives" in line),
        )


def long_log(count: int) -> str:
    """At the city's own rate, each call at a place of its own, and every eighth with two runs."""
    rng = np.random.default_rng(0)
    count = max(count // data.SHRINK, 100)
    call = np.cumsum(np.arange(count) % 9 != 8)
    homes = np.loadtxt(data.TOWNS / "sanfrancisco_addresses.csv.gz", delimiter=",", skiprows=1)
    xy = (rng.choice(homes, count + 1) + rng.normal(0, 1e-4, (count + 1, 2)))[call]
    seconds = np.cumsum(rng.exponential(280, count + 1))[call].astype(int)
    times = np.datetime_as_string(np.datetime64("2015-01-01T00:00:00") + seconds)
    units = [f"E{number}" for number in rng.integers(1, 45, count)]
    rows = zip(map(str, call), units, times.tolist(), rng.exponential(1500, count).tolist())
    path = data._stored(f"runs_{count}", "Point", 4326, lambda: wkb.write(Shapes.of_points(xy)))
    with closing(sqlite3.connect(path)) as database, database:
        if len(database.execute("PRAGMA table_info(data)").fetchall()) < len(COLUMNS):
            for name, kind in COLUMNS.items():
                database.execute(f"ALTER TABLE data ADD {name} {kind}")
            database.executemany(
                "UPDATE data SET call = ?, unit = ?, dispatched = ?, busy = ?, handling = 60, "
                "turnout = 60, travel = 180, urgent = 1, first = 1 WHERE fid = ?",
                ((*values, fid) for fid, values in enumerate(rows, 1)),
            )
    return path


def measure(path: str) -> tuple[float, float, int]:
    start()
    options: dict[str, Any] = {
        **{name.upper(): f"{CITY}|layername={name}" for name in ("stations", "roads")},
        **{"NAME": "name", "METRIC": 2, "COST": 1, "ONEWAY": "oneway", "SUMMARY": "memory:"},
    }
    used = process_time()
    with TemporaryDirectory() as folder:
        seconds, _ = timed(
            partial(run, "centdian:workload", path, REPORT=f"{folder}/r.html", **options)
        )
    QgsProject.instance().clear()
    return seconds, process_time() - used, resident("VmHWM")


def at_scale() -> None:
    header(
        "from a GeoPackage, with the ranking and the report", "time", "CPU", "QGIS's peak memory"
    )
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        seconds, cpu, peak = process.submit(measure, long_log(10**6)).result()
    row("1,000,000 runs on 44 stations", f"{seconds:.0f} s", f"{cpu:.0f} s", f"{peak / 1e9:.2f} GB")


def main() -> None:
    if not CITY.exists():
        print("Skipped: the towns are not beside the checkout.")
        return
    against_the_log()
    print()
    at_scale()
