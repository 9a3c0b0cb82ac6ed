"""The study's forecasts and options, held to real logs that it did not see.

With PICTURE set to a path, the back-test's figure is written there.
"""

from __future__ import annotations

import os
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.spatial import Voronoi
from shapely.geometry import Polygon

import centdian

from . import cities
from .data import SHRINK, TOWNS
from .timing import header, row

_LIMIT = 360  # seconds from the dispatch
_FAR = 200_000  # metres from London to four points that close its outer cells


def _cells(stations: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The land that is nearer to each station than to any other, in a straight line."""
    points = np.column_stack([stations.geometry.x, stations.geometry.y])
    corners = points.mean(axis=0) + _FAR * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    diagram = Voronoi(np.vstack([points, corners]))
    regions = [diagram.regions[each] for each in diagram.point_region[: len(points)]]
    outlines = [Polygon(diagram.vertices[region]).convex_hull for region in regions]
    return gpd.GeoDataFrame({"name": stations["name"]}, geometry=outlines, crs=stations.crs)


def _outcome(cells: gpd.GeoDataFrame) -> pd.DataFrame:
    """The first engines' mean and share in time in each cell in 2017, straight from the file."""
    log = pd.read_csv(TOWNS / "london_2017.csv.gz")
    points = gpd.points_from_xy(
        log.easting_m.fillna(log.easting_rounded), log.northing_m.fillna(log.northing_rounded)
    )
    seconds = {"seconds": log.first_pump_arriving_attendance_time}
    calls = gpd.GeoDataFrame(seconds, geometry=points, crs=cells.crs).dropna()
    found = {
        name: calls.seconds[calls.within(cell)] for name, cell in cells.itertuples(index=False)
    }
    figures = {name: (each.mean(), (each <= _LIMIT).mean()) for name, each in found.items()}
    return pd.DataFrame.from_dict(figures, orient="index", columns=["mean", "share"])


def back_test() -> None:
    """London closed ten stations in 2014. A study of 2012 forecasts their cells in 2017."""
    inputs = cities.london()
    stations = inputs["stations"]
    cells = _cells(stations)
    result = centdian.study(
        **inputs, districts=cells, proposal=stations[stations.closed == 0], add=0
    )
    real = _outcome(cells[stations.closed == 1])
    today, then = (
        result.forecast[result.forecast.option == key].set_index("district").loc[real.index]
        for key in ("today", "proposal")
    )
    header("closed station", "2012", "forecast", "range", "2017", "in time: forecast", "2017")
    for name in real.index:
        span = f"{then.mean_lo[name]:.0f} to {then.mean_hi[name]:.0f} s"
        before, forecast, after = (f"{each['mean'][name]:.0f} s" for each in (today, then, real))
        row(
            name,
            before,
            forecast,
            span,
            after,
            f"{then.share[name]:.1%}",
            f"{real.share[name]:.1%}",
        )
    print()
    header("forecast", "mean miss", "in points in time", "ranges that hold the mean")
    for name, forecast in [("nothing changes", today), ("the study's", then)]:
        miss = (forecast[["mean", "share"]] - real).abs().mean()
        held = real["mean"].between(forecast.mean_lo, forecast.mean_hi).sum()
        row(name, f"{miss['mean']:.1f} s", f"{100 * miss.share:.1f}", f"{held} of {len(real)}")
    if path := os.environ.get("PICTURE"):
        _draw(today, then, real, path)


def _draw(today: pd.DataFrame, then: pd.DataFrame, real: pd.DataFrame, path: str) -> None:
    from matplotlib.figure import Figure

    names = then["mean"].sort_values().index
    rows = np.arange(len(names))
    figure = Figure(figsize=(6.4, 3.3), constrained_layout=True)
    axes: Any = figure.subplots()
    axes.scatter(today["mean"][names], rows, marker="|", s=90, color="#80868b", label="2012")
    low = then.mean_lo[names]
    high = then.mean_hi[names]
    axes.hlines(rows, low, high, color="#a8c7f0", linewidth=7, label="forecast, with its range")
    axes.scatter(then["mean"][names], rows, marker="|", s=50, color="#1f5fbf", zorder=3)
    axes.scatter(real["mean"][names], rows, s=26, color="#b3121b", zorder=4, label="2017")
    axes.set(yticks=rows, yticklabels=names, xlabel="Mean seconds from dispatch to first engine")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncol=3, frameon=False)
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=100)


def for_calls_or_buildings() -> None:
    """San Francisco's options are chosen on four days, and replayed on the two later logs."""
    inputs = cities.san_francisco()
    runs = inputs["runs"]
    stations = inputs["stations"]
    fit = {name: value for name, value in inputs.items() if name not in ("gdf", "runs")}
    alike = {"roads": centdian.calibrate(runs, **fit).output, "metric": "road", "cost": "seconds"}
    later = [cities.san_francisco_runs(name) for name in cities.LATER_LOGS]

    def in_time(sites: gpd.GeoDataFrame) -> float:
        replays = [centdian.workload(log, stations=sites[["geometry"]], **alike) for log in later]
        return 100 * float(np.mean([each.summary_.ontime.iloc[-1] for each in replays]))

    today = in_time(stations)
    header("chosen for", "add 1", "add 2", "add 3", "closed or moved")
    gains = {}
    for demand in ("buildings", "calls"):
        sites = centdian.study(**inputs, demand=demand).sites
        plans = [sites[sites.option == f"add {count}"] for count in (1, 2, 3)]
        gains[demand] = np.array([*map(in_time, plans)]) - today
        closed = ", ".join(sorted({*sites.name[sites.status == "closed"]}))
        row(f"the {demand}", *(f"{gain:.2f} points" for gain in gains[demand]), closed)
    row("ratio", *(f"{each:.1f}" for each in gains["calls"] / gains["buildings"]), "")


def main() -> None:
    if not TOWNS.exists() or SHRINK > 1:
        print("These take the whole of the real towns.")
        return
    back_test()
    print()
    for_calls_or_buildings()
