"""The coverage study against QGIS's service areas, and a what-if move, in Liechtenstein."""

from __future__ import annotations

from functools import partial
from tempfile import TemporaryDirectory

import numpy as np
from qgis.core import QgsProject

import centdian
from centdian.algorithms.api.frames import to_source
from centdian.algorithms.messages import Feedback
from centdian.algorithms.results.curves import curves_of
from centdian.algorithms.tools.whatif import WhatIf

from . import data
from .session import announce, opened, run
from .timing import compare, header, ratio_header, row, timed

LIMITS = 1207, 2414, 3621, 4828
PATH = data.TOWNS / "liechtenstein.gpkg"


def coverage() -> None:
    town, roads, stations = (
        opened(f"{PATH}|layername={each}") for each in ("buildings", "roads", "stations")
    )

    def service_areas() -> None:
        for limit in LIMITS:
            options = {"START_POINTS": stations, "TRAVEL_COST2": limit, "OUTPUT_LINES": "memory:"}
            run("native:serviceareafromlayer", roads, STRATEGY=0, OUTPUT=None, **options)

    with TemporaryDirectory() as folder:
        outputs = {
            **dict.fromkeys(["AREAS", "BANDS", "STREETS", "SUMMARY"], "memory:"),
            "REPORT": f"{folder}/r.html",
        }
        ours = partial(
            run, "centdian:coverage", town, STATIONS=stations, ROADS=roads, METRIC=2, **outputs
        )
        ratio_header()
        compare("coverage, all outputs, against service areas", ours, service_areas, 1, 3)
    QgsProject.instance().clear()


def growth() -> None:
    town, roads = (data.read(PATH, each) for each in ("buildings", "roads"))

    def study(stations: int) -> None:
        found = centdian.coverage(
            town, stations=town[:: len(town) // stations], roads=roads, metric=2
        )
        assert len(found.areas) + len(found.bands) + len(found.streets)

    compare("700 stations against 7", partial(study, 700), partial(study, 7), 100, 3)


def additions() -> None:
    """What the full alarm and the scatter cost on the generated city."""
    town, roads, stations = data.road_city(100_000)
    bare, true = (
        centdian.prepareroads(roads, speed="maxspeed", **more).output
        for more in ({}, {"startup": 60, "spread": 0.32})
    )
    options = {"metric": "road", "cost": "seconds"}
    many = town[:: max(len(town) // 44, 1)].assign(crew=4)
    cover = partial(centdian.coverage, town, stations=many, roads=true, **options)
    compare(
        "coverage with the full alarm against without", partial(cover, staff="crew"), cover, 2, 3
    )
    score = partial(centdian.scoresites, town, candidates=town[:1000], existing=stations, **options)
    with_spread = partial(score, roads=true)
    without = partial(score, roads=bare)
    compare("scoresites with a spread against without", with_spread, without, 2, 3)


def what_if() -> None:
    town, roads = (data.read(PATH, each) for each in ("buildings", "roads"))
    found = centdian.planstations(town, add=7, metric="road", roads=roads, candidates=town[::800])
    front, plans = (
        {name: frame[name].to_numpy() for name in frame} for frame in (found.front, found.plans)
    )
    (curve,) = curves_of(front, {}, plans)
    values = {
        "INPUT": to_source("", town, []),
        "ROADS": to_source("", roads, roads.columns[:-1]),
        "METRIC": 2,
    }
    seconds, ready = timed(partial(WhatIf.read, "planstations", values, curve, Feedback()))
    first, *others = curve.stops[0].stations
    moves = [
        timed(partial(ready.tried, [first._replace(x=first.x + i / 1e4), *others]))[0]
        for i in range(50)
    ]
    header("what-if by road", "set-up", "median move", "slowest of 50")
    row(
        "7 stations",
        f"{seconds:.2f} s",
        f"{1000 * np.median(moves):.0f} ms",
        f"{1000 * max(moves):.0f} ms",
    )


def main() -> None:
    if not data.TOWNS.exists():
        print("Skipped: the towns are not beside the checkout.")
        return
    announce()
    coverage()
    growth()
    additions()
    print()
    what_if()
