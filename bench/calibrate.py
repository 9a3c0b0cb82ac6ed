"""Calibration: real logs on days that the fit did not see, its speed, and a simulated truth."""

from __future__ import annotations

import warnings
from functools import partial
from time import process_time
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

import centdian
from centdian.algorithms.solvers.scatter import FREEDOM, Skewed, Spread, chance

from .cities import LATER_LOGS, san_francisco_runs
from .data import SHRINK, TOWNS, read
from .timing import compare, header, ratio_header, row, timed

CITY = TOWNS / "sanfrancisco.gpkg"
LONDON = TOWNS / "london.gpkg"
STANDARD = 240  # seconds of travel
LONDON_STANDARD = 360  # seconds from the dispatch
STARTUP = 55.0
SPREAD = 0.3
KMH = {0: 40, 1: 80, 2: 65, 3: 55, 4: 45, 5: 35, 6: 50}
"""The simulated truth, by the roads' `classcode`."""


def calibrated(runs: Any, roads: Any, stations: Any) -> Any:
    return centdian.calibrate(
        runs, stations=stations, units="engine", roads=roads, oneway="oneway", class_="classcode"
    )


def by_coverage(places: Any, stations: Any, roads: Any) -> Any:
    return centdian.coverage(
        places[["geometry"]], stations=stations, metric="road", roads=roads, cost="seconds"
    ).output


def spread_of(fit: Any) -> Spread:
    """The scatter that the calibrated roads store."""
    quantiles = fit.output["quantiles"].iloc[0]
    if not isinstance(quantiles, str):
        return fit.spread
    return Skewed(fit.spread, tuple(map(float, quantiles.strip("[]").split())))


def judge(what: str, fit: Any, real: Any, limit: float) -> None:
    """A row for the runs whose `real` times are known. The fit must not have had those times."""
    modelled = fit.runs.modelled.to_numpy()
    is_judged = (real > 0) & (fit.runs.urgent == 1).to_numpy() & np.isfinite(modelled)
    share = (real[is_judged] <= limit).mean()
    expected = chance(modelled[is_judged], limit, spread_of(fit)).mean()
    symmetric = chance(modelled[is_judged], limit, fit.spread).mean()
    shares = (f"{each:.1%}" for each in (share, expected, symmetric))
    row(what, f"{is_judged.sum():,}", f"{limit} s", *shares, f"{100 * (expected - share):+.1f}")


def later_logs(roads: Any, stations: Any) -> None:
    """San Francisco's first log is fitted, and its two later ones are judged."""
    names = "calls.csv", *LATER_LOGS
    runs = pd.concat(
        [san_francisco_runs(name).assign(log=name) for name in names], ignore_index=True
    )
    fit = calibrated(runs.assign(travel=runs.travel.where(runs.log == names[0])), roads, stations)
    for name in names[1:]:
        judge(f"sanfrancisco_{name}", fit, runs.travel.where(runs.log == name).to_numpy(), STANDARD)


def london() -> None:
    """Half of 2012's days are fitted and the others judged. Then the fit to all of it is timed."""
    roads = read(LONDON, "roads")
    stations = read(LONDON, "stations")
    runs = centdian.readcalls(TOWNS / "london_2012.csv.gz").runs
    calibrate = partial(
        centdian.calibrate, stations=stations, roads=roads, class_="roadclass", turnout=0
    )
    dates = pd.to_datetime(runs.dispatched.astype(str).str[:10])
    for what, is_fitted in [
        ("London 2012, every other day", dates.dt.dayofyear % 2 == 0),
        ("London 2012, July to December", dates.dt.month <= 6),
    ]:
        fit = calibrate(runs.assign(response=runs.response.where(is_fitted)))
        judge(what, fit, runs.response.where(~is_fitted).to_numpy(), LONDON_STANDARD)
    print()
    ratio_header()
    cover = partial(
        centdian.coverage, stations=stations, metric="road", roads=roads, cost="seconds"
    )
    what = "London: `calibrate` against `coverage` of its calls"
    compare(what, partial(calibrate, runs), partial(cover, runs[["geometry"]]), 3, rounds=3)


def unseen_days(roads: Any, stations: Any) -> None:
    """Each fit is given a log without the day's times, so this does not rest on its own check."""
    runs = san_francisco_runs("calls.csv")
    days = runs.dispatched.astype(str).str[:10]
    tried = []
    for day in sorted(set(days))[:: 1 if SHRINK == 1 else 4]:
        fit = calibrated(runs.assign(travel=runs.travel.where(days != day)), roads, stations)
        own = runs.assign(day=day, modelled=fit.runs.modelled, constant=np.nan)
        own["constant"] = fit.runs.travel[fit.runs.unseen.notna()].median()
        own["expected"] = chance(own.modelled.to_numpy(), STANDARD, spread_of(fit))
        tried.append(
            own[(days == day) & (own.urgent == 1) & (own.travel > 0) & own.modelled.notna()]
        )
    header("day left out", "runs", "median miss", "of a constant", "within 240 s", "expected")
    for name, own in [*((each.day.iloc[0], each) for each in tried), ("all", pd.concat(tried))]:
        misses = (f"{abs(own.travel - own[by]).median():.1f} s" for by in ("modelled", "constant"))
        shares = (own.travel <= STANDARD).mean(), own.expected.mean()
        row(name, len(own), *misses, *(f"{share:.1%}" for share in shares))


def simulated(count: int, roads: Any, stations: Any) -> Any:
    """A year's runs to the addresses. 5% have a wrong stamp, and 5% start elsewhere."""
    rng = np.random.default_rng(0)
    addresses = pd.read_csv(TOWNS / "sanfrancisco_addresses.csv.gz")
    chosen = addresses.sample(count, random_state=0)
    runs = gpd.GeoDataFrame(geometry=gpd.points_from_xy(chosen.lon, chosen.lat), crs=4326)
    truth = centdian.prepareroads(
        roads, oneway="oneway", class_="classcode", class_speeds=KMH, startup=STARTUP
    )
    trips = by_coverage(runs, stations, truth.output)
    is_second = rng.random(count) < 0.25
    fate = rng.random(count)
    travel = np.where(is_second, trips.cost2, trips.cost)
    travel = np.where(fate < 0.05, rng.permutation(travel), travel)
    travel *= np.exp(SPREAD * rng.standard_t(FREEDOM, count))
    when = rng.integers(365 * 86_400, size=count).astype("timedelta64[s]")
    return runs.assign(
        call=np.arange(count),
        unit=stations.engine[np.where(is_second, trips.station2, trips.station)].to_numpy(),
        dispatched=(np.datetime64("2023-01-01") + when).astype(str),
        travel=np.where(fate > 0.95, rng.uniform(1, 1200, count), travel).round(),
        **dict.fromkeys(["handling", "turnout", "busy"], np.nan),
        **dict.fromkeys(["urgent", "first"], 1),
    )


def long_log(roads: Any, stations: Any) -> None:
    runs = simulated(max(100_000 // SHRINK, 300), roads, stations)

    def everything() -> tuple[Any, ...]:
        result = calibrated(runs, roads, stations)
        return result, result.output, result.runs, result.report

    start = process_time()
    seconds, (result, output, *_) = timed(everything)
    header("runs", "with both layers and the report", "of the processor", "target")
    row(f"{len(runs):,}", f"{seconds:.0f} s", f"{process_time() - start:.0f} s", "60 s")
    print()
    header("figure", "true", "fitted")
    row("start-up", f"{STARTUP:g} s", f"{result.startup:g} s")
    row("spread", SPREAD, result.spread)
    speeds = output[["kmh_fwd", "kmh_back"]].max(axis=1).groupby(output["class"]).mean()
    for code, kmh in speeds.items():
        row(f"class {code}", f"{KMH[int(code)]} km/h", f"{kmh:.1f} km/h")


def main() -> None:
    if not CITY.exists():
        print("Skipped: San Francisco is not beside the checkout.")
        return
    roads, stations = map(partial(read, CITY), ("roads", "stations"))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", centdian.CentdianWarning)
        unseen_days(roads, stations)
        print()
        long_log(roads, stations)
        print()
        header("unseen runs", "count", "within", "real", "expected", "by Student's t", "points out")
        later_logs(roads, stations)
        if SHRINK == 1:
            london()
