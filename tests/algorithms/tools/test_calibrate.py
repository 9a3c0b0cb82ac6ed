"""Calibration, against runs drawn from known times and against `coverage` on its roads."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from shapely.geometry import LineString, Point
from support import dispatch
from support.data import shared
from support.dispatch import KMH, NODES, SPREAD, STARTUP, runs, true_times
from support.frames import ORIGIN, UTM, read, shapes
from support.warned import FAR, LOOSE_ROADS, STRAYS, expecting

import centdian
from centdian.algorithms.solvers.scatter import chance

WARNING = centdian.CentdianWarning
ERROR = centdian.CentdianError
OFF = "take the share in time from the log"


def calibrate(log, **more):
    usual = {"stations": dispatch.stations(), "roads": dispatch.roads(), "class_": "kind"}
    return centdian.calibrate(log, **{**usual, "name": "name", **more})


def speeds(result):
    return result.output.groupby("class").kmh_fwd.mean().to_dict()


def moved(log, places):
    places = [places.get(row, place) for row, place in enumerate(log.geometry)]
    return log.set_geometry(shapes([place and place.wkt for place in places], UTM).geometry)


def in_coverage(log, stations, result):
    """Each run's cost from its own station alone."""
    costs = pd.Series(np.nan, log.index)
    for station, own in log.groupby(result.runs.station):
        one = stations.loc[[station]]
        found = centdian.coverage(own, stations=one, metric=2, roads=result.output, cost=1)
        costs[own.index] = found.output.cost.to_numpy()
    return costs


SPOILERS = {
    "stamped at once": lambda log, rng: rng.uniform(1, 12, len(log)),
    "stamped late": lambda log, rng: log.travel + rng.uniform(180, 900, len(log)),
    "either way": lambda log, rng: log.travel * rng.choice([0.2, 4], len(log)),
    "not at home": lambda log, rng: true_times()[rng.integers(len(NODES), size=len(log)), log.node],
}


@expecting(OFF)
@pytest.mark.parametrize("how", SPOILERS)
def test_known_figures_are_recovered_with_a_tenth_spoiled(how):
    log = runs(3000)
    log.loc[::10, "travel"] = SPOILERS[how](log[::10], np.random.default_rng(1))
    result = calibrate(log)
    assert speeds(result) == pytest.approx(KMH, rel=0.1)
    assert (result.startup, result.spread) == pytest.approx((STARTUP, SPREAD), rel=0.1)
    aside = result.runs.unused.notna()
    assert aside[log.index % 10 > 0].mean() < 0.03
    assert how == "not at home" or aside[::10].mean() > 0.6


def test_exact_times_are_fitted_exactly():
    log = runs(300)
    result = calibrate(log.assign(travel=log.true), standard=1000)
    assert_allclose(result.runs.modelled, log.true, rtol=0.005)
    assert result.error < 0.5


def test_a_class_that_two_spoiled_runs_drive_on_keeps_the_common_speed():
    end = NODES[0] + ORIGIN
    spur = shapes([LineString([end, end - 900])], UTM, kind=["spur"])
    log = runs(600, times=true_times(40, 40))
    log = moved(log, {0: Point(end - 900), 1: Point(end - 900)})
    log.loc[:1, "travel"] = 3000.0
    result = calibrate(log, roads=pd.concat([dispatch.roads(), spur], ignore_index=True))
    assert speeds(result) == pytest.approx({"main": 40, "side": 40, "spur": 40}, rel=0.12)


def test_a_day_is_predicted_without_its_own_times():
    log = runs(400)
    day = log.dispatched.str[:10] == "2024-03-02"
    one = calibrate(log)
    other = calibrate(log.assign(travel=log.travel * np.where(day, 1.1, 1)))
    assert_allclose(other.runs.unseen[day], one.runs.unseen[day], rtol=1e-12)
    assert (other.runs.unseen[~day] != one.runs.unseen[~day]).all()
    assert one.error == np.median(abs(log.travel - one.runs.unseen))
    assert "Each of the log&#x27;s 4 days" in one.report


@pytest.mark.parametrize("dispatched", ["2024-03-01 10:00:00", None])
def test_a_log_of_one_day_says_how_it_was_checked(dispatched):
    result = calibrate(runs(300).assign(dispatched=dispatched))
    assert "On runs that the fit did not see" in result.summary
    assert "no other day can check the fit" in result.report


@expecting(FAR, STRAYS, OFF, *LOOSE_ROADS, "far from the roads")
@pytest.mark.parametrize("prepared", [False, True])
def test_coverage_gives_the_modelled_times_and_a_second_calibration_keeps_them(prepared):
    """On OpenStreetMap's roads, with one-way streets and legs, and each layer in its own CRS."""
    homes = read("kotka")
    roads = read("kotka", "roads")
    stations = homes.iloc[[5, 900]].assign(name=["1", "2"]).reset_index(drop=True)
    truth = centdian.prepareroads(roads, oneway="oneway", startup=40).output
    log = runs(500).set_geometry(homes.sample(500, random_state=0).geometry.values, crs=homes.crs)
    log = log.to_crs(3067).assign(unit=np.resize(["E1", "E2"], 500))
    for number in range(2):
        own = log.unit == f"E{number + 1}"
        one = stations.iloc[[number]]
        true = centdian.coverage(log[own], stations=one, metric=2, roads=truth, cost=1).output.cost
        log.loc[own, "travel"] *= true / log.true[own]
    given = {"roads": truth} if prepared else {"roads": roads, "oneway": "oneway"}
    first = centdian.calibrate(log, stations=stations, **given)
    assert first.output.crs == roads.crs
    # The two tools measure in frames of their own, whose scales differ a little.
    assert_allclose(in_coverage(log, stations, first), first.runs.modelled, rtol=1e-3)
    again = centdian.calibrate(first.runs, stations=stations, roads=first.output)
    assert np.median(abs(again.runs.modelled / first.runs.modelled - 1)) < 0.02
    assert_allclose(in_coverage(log, stations, again), again.runs.modelled, rtol=1e-3)


def test_roads_without_classes_get_one_factor_on_their_own_speeds():
    roads = dispatch.roads()
    roads["limit"] = roads.kind.map(KMH) * 1.5
    log = runs(1500)
    result = calibrate(log, roads=roads, class_=None, speed="limit")
    factors = result.output.kmh_fwd / roads.limit[result.output.source_fid].to_numpy()
    assert np.ptp(factors.to_numpy()) < 1e-12
    assert factors[0] == pytest.approx(1 / 1.5, rel=0.06)
    assert_allclose(in_coverage(log, dispatch.stations(), result), result.runs.modelled)


def test_every_run_that_is_not_used_says_why():
    log = moved(runs(400).assign(flaw=""), {3: None, 5: Point(ORIGIN - 90_000)})
    log.loc[0, "flaw"] = "doubled"
    log.loc[1, "urgent"] = 0
    log.loc[2, "travel"] = np.nan
    log.loc[4, "unit"] = "M77"
    log.loc[6:7, "travel"] = [1, 5000]
    with pytest.warns(WARNING) as said:
        result = calibrate(log)
    assert result.runs.unused[:8].tolist() == [
        *("repeated", "not urgent", "no travel time", "no place", "no station", "off the roads"),
        *("too quick", "too slow"),
    ]
    assert "no station matches 1 unit (M77), with 1 run." in str(said[0].message)
    assert result.runs.modelled[:8].isna().tolist() == [i in (3, 4) for i in range(8)]
    assert result.runs.unseen[:8].isna().tolist() == [True] * 6 + [False] * 2
    assert "Of 394 urgent runs" in result.summary


def test_ambulances_that_only_share_a_number_with_a_station_are_left_out():
    log = runs(1500)
    rng = np.random.default_rng(2)
    roams = log.index % 3 == 0
    log.loc[roams, "unit"] = rng.choice(["AM1", "AM2", "AM3"], 500)
    log.loc[roams, "travel"] = 300 * np.exp(0.3 * rng.standard_t(4, 500))
    with pytest.warns(WARNING, match=r"3 units are left out.*AM"):
        result = calibrate(log)
    assert ((result.runs.unused == "based elsewhere") == roams).all()
    assert speeds(result) == pytest.approx(KMH, rel=0.15)


@pytest.mark.parametrize(
    ("lists", "units"),
    [
        (["E1, T7", "e-02;T 8", "E3/M9"], ["T7", "E2", "M09"]),
        (["Engine 7 Ladder 1", "Engine 8", "Quint"], ["L1", "E8", "QUINT"]),
        ([12.0, 5.0, 1.0], ["E12", "E05", "1"]),
        (["E1", "EMS1", "A 1-2"], ["E1", "EMS1", "A 1-2"]),
    ],
)
def test_units_are_found_in_the_stations_lists(lists, units):
    log = runs(250)
    home = log.unit.str[-1].astype(int) - 1
    stations = dispatch.stations().assign(units=lists)
    result = calibrate(log.assign(unit=np.array(units)[home]), stations=stations, units="units")
    assert result.runs.station.tolist() == home.tolist()


@pytest.mark.parametrize(
    ("change", "names", "message"),
    [
        (lambda log: log[:29], None, "at least 30.* 29 runs are of use. Give a longer log"),
        (lambda log: log.assign(travel=np.nan), None, r"no travel time \(99\).*EN_ROUTE"),
        (lambda log: log.assign(urgent=0), None, r"not urgent \(99\).*URGENT"),
        (lambda log: log, ["North", None, "South"], "match no station: give UNITS"),
        (lambda log: log, ["1", "Old 1", "1"], "match no station: give UNITS"),
        (lambda log: log[["geometry"]], None, "these are not runs"),
    ],
)
def test_a_log_of_no_use_is_refused_with_the_cause(change, names, message):
    stations = dispatch.stations()
    with pytest.raises(ERROR, match=message):
        calibrate(change(runs(99)), stations=stations.assign(name=names or stations.name))


@pytest.mark.parametrize("seed", range(3))
def test_times_that_have_nothing_to_do_with_the_routes_are_not_trusted(seed):
    log = runs(400, seed)
    shuffled = np.random.default_rng(seed).permutation(log.travel) if seed else 200.0
    with pytest.warns(WARNING) as said:
        result = calibrate(log.assign(travel=shuffled))
    assert any("no better than a constant" in str(each.message) for each in said)
    assert "Do not plan with these roads" in result.report


def test_doubts_are_warned_of():
    log = runs(400)
    for changed, more, message in [
        (log[::4], {}, "rough guide"),
        (log.assign(travel=(log.travel / 60).round() * 60), {}, "whole minutes"),
        (log.assign(travel=log.travel + 120), {}, "unusually long"),
        (log, {"default_speed": 30}, "the same DEFAULT_SPEED"),
    ]:
        with pytest.warns(WARNING) as said:
            calibrate(changed, **more)
        assert any(message in str(each.message) for each in said)


def test_the_report_names_the_slow_station_and_keeps_names_as_text():
    log = runs(900)
    stations = dispatch.stations()
    log.loc[log.unit == "E02", "travel"] += 50
    stations.loc[1, "name"] = "<b>$2$</b>"
    result = calibrate(log, stations=stations, miles=True)
    (row,) = re.findall(r"<tr><td>&lt;b&gt;\$2\$.*</tr>", result.report)
    assert "slower" in row
    assert "<b>" not in result.report
    assert " mph" in result.summary
    assert len(result.plot().axes) == 2


def test_a_town_with_one_station_needs_no_matching():
    log = runs(900).query("unit == 'E01'")
    result = calibrate(log, stations=dispatch.stations()[:1].assign(name="Fire Hall"))
    assert set(result.runs.station) == {0}
    assert any("all units are taken to be its own" in line for line in result.log)


def in_san_francisco(**kept):
    path = shared("data/sanfrancisco_calls.csv")
    log = centdian.readcalls(path, priority="Final Priority", urgent=3, **kept).runs
    stations, roads = (read("sanfrancisco", layer) for layer in ("stations", "roads"))
    return calibrate(log, stations=stations, roads=roads, oneway="oneway", class_="classcode")


def test_san_franciscos_days_are_predicted_from_one_another():
    result = in_san_francisco(type="Unit Type", types="ENGINE")
    checked = result.runs[result.runs.unseen.notna()]
    expected = chance(checked.unseen.to_numpy(), 240, result.spread).mean()
    assert len(checked) > 800
    assert result.error <= 35
    assert expected == pytest.approx((checked.travel <= 240).mean(), abs=0.03)


@pytest.mark.slow
@expecting("no station matches", "do not seem to start from the station")
def test_a_whole_log_gives_what_its_engines_give():
    engines = in_san_francisco(type="Unit Type", types="ENGINE")
    whole = in_san_francisco()
    assert speeds(whole) == pytest.approx(speeds(engines), rel=0.1)
    roaming = whole.runs.unit[whole.runs.unused == "based elsewhere"]
    assert not roaming.str.match(r"[ET]\d").any()
