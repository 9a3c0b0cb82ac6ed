"""`readcalls` on made-up logs of each length and form, from Python and from the toolbox."""

from __future__ import annotations

import csv
import multiprocessing
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from functools import partial
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, process_time
from typing import Any

import numpy as np

import centdian

from .data import FOLDER, SHRINK
from .timing import header, resident, row

Row = dict[str, Any]
Form = Callable[[Iterator[Row]], Iterator[Row]]
_NAMES = "Call Number", "Unit ID", "Location"
_STEPS = "Received", "Entry", "Dispatch", "Response", "On Scene", "Available"
_TIMES = [f"{step} DtTm" for step in _STEPS]
_DURATIONS = "Handling Time", "Turnout Time", "Travel Time", "Time Committed"
_OTHERS = [f"Other {letter}" for letter in "ABCDEFGHIJKLMNOPQRSTU"]


def log(size: int, form: str = "plain") -> list[Path]:
    """Three years of two runs to a call, with 12-hour clocks and 21 columns that are not read.

    The log has `size` rows. A second file is its table of calls.
    """
    paths = [FOLDER / f"calls_{size}_{form.replace(' ', '_')}.csv"]
    paths += [paths[0].with_suffix(".incidents.csv")] * (form == "two tables")
    if all(path.exists() for path in paths):
        return paths
    FOLDER.mkdir(parents=True, exist_ok=True)
    count = 2 * size if form in ("side by side", "one cell") else size
    for path, rows in zip(paths, FORMS[form]):
        draft = FOLDER / "draft.csv"
        with draft.open("w", newline="") as file:
            cells = islice(rows(_runs(count)), size)
            first = {**next(cells), **dict.fromkeys(_OTHERS, "some text")}
            writer = csv.writer(file)
            writer.writerows([first.keys(), first.values()])
            writer.writerows([*row.values(), *["some text"] * len(_OTHERS)] for row in cells)
        draft.rename(path)
    return paths


def _runs(size: int) -> Iterator[Row]:
    random = np.random.default_rng(0)
    start = datetime(2021, 1, 1)
    received = np.sort(random.integers(0, 1095 * 86_400, size // 2 + 1)).repeat(2)[:size]
    steps = random.lognormal(np.log([40, 40, 70, 180, 900]), 0.4, (size, 5)).astype(int)
    times = received[:, None] + np.c_[np.zeros(size, int), steps.cumsum(axis=1)]
    places = random.normal([37.77, -122.43], 0.02, (size // 2 + 1, 2))
    days = [f"{start + timedelta(day):%m/%d/%Y}" for day in range(1100)]
    clocks = [f"{start + timedelta(seconds=second):%I:%M:%S %p}" for second in range(86_400)]
    for run, seconds in enumerate(times):
        cells = [f"{days[each // 86_400]} {clocks[each % 86_400]}" for each in seconds.tolist()]
        yield {
            "Call Number": run // 2,
            "Unit ID": f"E{run % 150}",
            "Location": "({:.12f}, {:.12f})".format(*places[run // 2]),
            **dict(zip(_TIMES, cells)),
            **{name: f"{s // 60}:{s % 60:02}" for name, s in zip(_DURATIONS, _taken(steps[run]))},
        }


def _taken(steps: Any) -> list[int]:
    entry, dispatch, turnout, travel, at_scene = steps.tolist()
    return [entry + dispatch, turnout, travel, turnout + travel + at_scene]


def _only(*names: str, every: int = 1) -> Form:
    return lambda runs: ({n: run[n] for n in names} for run in islice(runs, 0, None, every))


def _statuses(runs: Iterator[Row]) -> Iterator[Row]:
    for run in runs:
        for name in _TIMES[2:]:
            status = name.removesuffix(" DtTm")
            yield {**{each: run[each] for each in _NAMES}, "Status": status, "Time": run[name]}


def _side_by_side(runs: Iterator[Row]) -> Iterator[Row]:
    for first, second in zip(runs, runs):
        row = {name: first[name] for name in ("Call Number", "Location", _TIMES[2])}
        for word, run in [("First", first), ("Second", second)]:
            row[f"{word} Pump Station"] = run["Unit ID"]
            row[f"{word} Pump Attendance Time"] = run["Travel Time"]
        yield row


def _one_cell(runs: Iterator[Row]) -> Iterator[Row]:
    for first, second in zip(runs, runs):
        units = f"{first['Unit ID']}, {second['Unit ID']}"
        yield {**{name: first[name] for name in (*_NAMES, *_TIMES)}, "Unit ID": units}


FORMS: dict[str, list[Form]] = {
    "plain": [_only(*_NAMES, *_TIMES)],
    "durations": [_only(*_NAMES, _TIMES[2], *_DURATIONS)],
    "statuses": [_statuses],
    "two tables": [
        _only(*_NAMES[:2], *_TIMES[2:]),
        _only("Call Number", "Location", *_TIMES[:2], every=2),
    ],
    "side by side": [_side_by_side],
    "one cell": [_one_cell],
}
"""The rows of each file. In the last two forms a row has two runs."""


def from_python(paths: list[Path], folder: Path) -> None:
    tables = dict(zip(("gdf", "incidents"), paths))
    result = centdian.readcalls(
        **tables, time_zone="America/Los_Angeles", report=folder / "calls.html"
    )
    _ = result.runs, result.calls, result.summary_


def from_the_toolbox(paths: list[Path], folder: Path, is_temporary: bool = False) -> None:
    from .session import run, start

    start()
    outputs = {
        name: "TEMPORARY_OUTPUT" if is_temporary else str(folder / f"{name}.gpkg")
        for name in ("RUNS", "CALLS", "SUMMARY")
    }
    run("centdian:readcalls", str(paths[0]), REPORT=str(folder / "calls.html"), **outputs)


WAYS: dict[str, Callable[[list[Path], Path], None]] = {
    "Python, to GeoDataFrames": from_python,
    "toolbox, to GeoPackages": from_the_toolbox,
    "toolbox, to temporary layers": partial(from_the_toolbox, is_temporary=True),
}


def measured(way: str, paths: list[Path]) -> tuple[str, ...]:
    with TemporaryDirectory() as folder:
        wall = perf_counter()
        cpu = process_time()
        WAYS[way](paths, Path(folder))
        wall = perf_counter() - wall
        cpu = process_time() - cpu
    return f"{wall:.1f} s", f"{cpu:.1f} s", f"{resident('VmHWM') / 1e9:.2f} GB"


def main() -> None:
    header("way, with the report", "form", "rows", "time", "CPU", "peak memory")
    sizes = 100_000 // SHRINK, 1_000_000 // SHRINK
    trials = [(way, "plain", size) for way in WAYS for size in sizes]
    trials += [(next(iter(WAYS)), form, sizes[1]) for form in FORMS if form != "plain"]
    for way, form, size in trials:
        # A process for each, since the peak never falls.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            row(way, form, f"{size:,}", *pool.submit(measured, way, log(size, form)).result())
