"""The verdict counts the right calls. Each spoiled log is held to its true share in time."""

import numpy as np
import pandas as pd
import pytest
from support import dispatch, town
from support.data import shared
from support.dispatch import SIZE
from support.frames import ORIGIN, UTM, points, read, shapes
from support.town import EVERYWHERE, HOMES, as_runs, in_time, log, study
from support.warned import FAR, LOOSE_ROADS, expecting

import centdian

SIZES = pytest.mark.parametrize(("seed", "count"), [(1, 900), (2, 2500)])
TWO = {"E1": (3, 3), "E2": (9, 4)}
WEST = EVERYWHERE[EVERYWHERE // SIZE <= 5]
WEST_HOMES = {"E1": (2, 3), "E2": (3, 10)}
CHANGE = "The runs show a change of stations"


def left_out(result):
    return result.calls.left_out.value_counts().to_dict()


def with_roaming(runs, names, seed, **columns):
    """Each call also gets a unit that is somewhere near, and is often there first."""
    rng = np.random.default_rng(seed)
    others = runs.assign(unit=rng.choice(names, len(runs)), turnout=20, **columns)
    return as_runs(runs, others.assign(travel=rng.uniform(60, 300, len(runs)).round()))


def test_a_clean_log_counts_whole_and_gets_no_warning():
    runs = log(700, busy=1200)
    result = study(runs)
    assert result.share == pytest.approx(in_time(runs), abs=1e-9)
    assert left_out(result) == {}
    assert result.calls.seconds.tolist() == runs.travel.tolist()
    assert result.calls.late.tolist() == (runs.travel > 240).astype(int).tolist()
    assert "urgent calls reached" not in result.summary
    assert "No priority told the urgent calls" in result.summary


@SIZES
@pytest.mark.parametrize("names", [["B1"], ["Chief 1", "Medic 2"], ["84", "85"]])
def test_chiefs_and_units_that_roam_do_not_stop_the_clock(seed, count, names):
    runs = log(count, seed, TWO)
    spoiled = with_roaming(runs, names, seed)
    result = study(spoiled, TWO)
    assert result.share == pytest.approx(in_time(runs))
    assert set(result.calls.unit) == set(TWO)
    assert "units that do not stop the clock" in result.summary
    assert f"would be {in_time(spoiled):.1%}" in result.summary


def test_a_units_type_comes_before_its_name_and_first_units_before_both():
    runs = log(500).assign(kind="Pumper")
    spoiled = with_roaming(runs, ["E9"], 0, kind="EMS supervisor")
    result = study(spoiled)
    assert result.share == pytest.approx(in_time(runs))
    firsts = (spoiled["first"] == 1) & (spoiled.unit == "E9")
    assert f"EMS supervisor 1 {firsts.sum()} ({firsts.sum() / 500:.1%}) no" in town.words(
        result.report
    )
    assert study(spoiled, first_units="e").share == pytest.approx(in_time(spoiled))
    with pytest.warns(centdian.CentdianWarning, match="begins with “L” of FIRST_UNITS"):
        assert study(spoiled, first_units="E1, E 02,e3, L").share == pytest.approx(in_time(runs))
    with pytest.raises(centdian.CentdianError, match="begins with “X” .* E1, E2, E3, E9"):
        study(spoiled, first_units="X")


def test_the_only_units_of_their_stations_stop_the_clock_whatever_their_letters():
    homes = dict(zip(["A241", "B12", "E331"], HOMES.values()))
    runs = log(500, homes=homes)
    assert study(runs).share == pytest.approx(in_time(runs))


@SIZES
@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        (HOMES, TWO, "The station of E3, which is none of today's, closed on about"),
        (TWO, HOMES, "Station 3 opened on about"),
        ({**HOMES, "E3": (12, 12)}, HOMES, "Station 3 moved on about"),
    ],
)
def test_the_verdict_rests_on_the_days_since_the_last_change(seed, count, before, after, said):
    since = log(count // 2, seed, after, days=(60, 120))
    with pytest.warns(centdian.CentdianWarning, match=f"{CHANGE}. {said} .* (February|March) 2024"):
        result = study(as_runs(log(count // 2, seed, before, days=(0, 60)), since), after)
    assert result.share == pytest.approx(in_time(since), abs=0.02)
    assert left_out(result)["before a change"] == pytest.approx(count / 2, rel=0.1)
    assert "The verdict rests on the days since then." in result.summary


def test_a_unit_that_only_takes_another_name_is_no_change():
    runs = log(1500, 3)
    runs = runs.assign(unit=runs.unit.where((runs.unit != "E3") | (runs.index > 750), "Reserve A"))
    result = study(runs)
    assert left_out(result) == {}
    assert "Reserve A → Station 3" in result.summary


@expecting(CHANGE, "Take these roads as a rough guide")
def test_too_few_days_since_a_change_are_said():
    runs = as_runs(log(900, 0, TWO, days=(0, 110)), log(80, 0, days=(110, 120)))
    with pytest.warns(centdian.CentdianWarning, match="too few for a firm verdict"):
        study(runs)


def test_since_and_until_choose_the_days():
    runs = log(900)
    result = study(runs, since="2024-02-01", until="2024-03-31")
    chosen = runs[runs.dispatched.between("2024-02-01", "2024-04")]
    assert result.share == pytest.approx(in_time(chosen))
    assert left_out(result) == {"other days": len(runs) - len(chosen)}
    with pytest.raises(centdian.CentdianError, match="runs from 2024-01-01 to 2024-04-29"):
        study(runs, since="2025-01-01")


@SIZES
def test_aid_to_a_neighbour_does_not_count_but_keeps_the_engines_busy(seed, count):
    far = EVERYWHERE[EVERYWHERE // SIZE >= 11]
    runs = log(count, seed, WEST_HOMES, np.r_[WEST.repeat(4), far], busy=1500)
    result = study(runs, WEST_HOMES, WEST)
    ours = runs[runs.node.isin(WEST)]
    assert result.share == pytest.approx(in_time(ours))
    assert left_out(result) == {"outside the town": len(runs) - len(ours)}
    assert "Outside the town" in result.summary
    assert result.options.replayed[0] < study(ours, WEST_HOMES, WEST).options.replayed[0]


@SIZES
def test_of_a_countys_log_only_the_towns_calls_count(seed, count):
    """The neighbour's Engine 7 is the nearest to some of the town's own calls."""
    county = {**WEST_HOMES, "Engine 7": (7, 7), "Engine 8": (12, 0)}
    runs = log(2 * count, seed, county, busy=600)
    result = study(runs, WEST_HOMES, WEST)
    assert result.share == pytest.approx(in_time(runs[runs.node.isin(WEST)]), abs=0.015)
    assert "Engine 7" in set(result.calls.unit[result.calls.left_out.isna()])
    assert "belong to none of the stations" in result.summary


@expecting("not fitted to the log")
def test_a_crash_on_the_road_between_two_villages_is_inside():
    """The road bends far away from the straight line between them, and goes on out of the town."""
    road = shapes(["LINESTRING(0 0, 500 0, 3000 4000, 5500 0, 6000 0, 12000 0)"], UTM)
    houses = [(x, 10) for x in [*range(0, 500, 20), *range(5500, 6000, 20)]]
    places = np.array([(100, 0), (3000, 4000), (5700, 0), (11_000, 0)] * 5)
    runs = log(len(places)).assign(geometry=points(places + ORIGIN, UTM).geometry, unit="E1")
    result = centdian.study(
        points(np.add(houses, ORIGIN), UTM),
        roads=road.translate(*ORIGIN),
        stations=points([ORIGIN + (200, 0)], UTM),
        runs=runs,
        add=0,
    )
    assert result.calls.left_out.fillna("").tolist() == ["", "", "", "outside the town"] * 5


@SIZES
def test_a_copied_stamp_spoils_the_travel_but_leaves_the_response_good(seed, count):
    runs = log(count, seed)
    is_copied = np.random.default_rng(seed).random(count) < 0.3
    spoiled = runs.assign(turnout=runs.turnout.where(~is_copied, 0))
    spoiled["travel"] = spoiled.response - spoiled.turnout
    result = study(spoiled)
    assert result.share == pytest.approx(in_time(runs), abs=0.02)
    assert left_out(result) == {"copied stamp": is_copied.sum()}
    assert "copy of the dispatch" in result.summary
    from_dispatch = study(spoiled, clock="dispatch", standard=300)
    assert from_dispatch.share == pytest.approx(in_time(runs, 300, "response"))


def test_a_zero_trip_leaves_its_call_out_and_the_second_engine_does_not_stand_in():
    runs = log(600, engines=2)
    is_zero = (runs["first"] == 1) & (runs.index % 20 < 2)
    result = study(as_runs(runs.assign(travel=runs.travel.where(~is_zero, 0))))
    assert left_out(result) == {"zero trip": is_zero.sum()}
    assert result.share == pytest.approx(in_time(runs[~is_zero]))


def test_a_storm_counts_and_does_not_bend_the_fit():
    usual = log(1000)
    storm = log(200, 5, days=(40.1, 40.9))
    runs = as_runs(usual, storm.assign(travel=3 * storm.travel))
    result = study(runs)
    assert result.share == pytest.approx(in_time(runs))
    calm = runs[~runs.dispatched.str.startswith("2024-02-10")]
    assert f"10 February 2024 ({len(runs) - len(calm)}), as in a storm" in result.summary
    assert f"without them the share in time is {in_time(calm):.1%}" in result.summary
    assert result.options["mean"][0] == pytest.approx(study(calm).options["mean"][0])


@pytest.mark.parametrize(
    "names",
    [["2-46-1", "2-46-2", "2-47-1"], ["E3", "E1", "E2"], ["Engine 51", "Engine 12", "Ladder 8"]],
)
def test_where_names_do_not_settle_a_units_station_the_places_of_its_runs_do(names):
    result = study(log(600, homes=dict(zip(names, HOMES.values()))))
    assert f"{names[0]} → Station 1" in result.summary
    assert f"{names[2]} → Station 3" in result.summary
    assert result.options["mean"][0] == pytest.approx(study(log(600)).options["mean"][0])


@pytest.mark.parametrize("column", ["unit", "station"])
def test_a_log_may_name_the_stations_in_place_of_units(column):
    runs = log(400, busy=900)
    names = runs.unit.map({"E1": "SOHO", "E2": "St Johns Wood", "E3": "Bow"})
    named = runs.assign(**{"unit": None, column: names})
    stations = town.stations(name=["Soho Fire Station", "St. John's Wood", "Bow"])
    alike = {"roads": dispatch.roads(), "stations": stations}
    fit = centdian.calibrate(named, **alike)
    assert fit.runs.station.tolist() == (runs.unit.str[1].astype(int) - 1).tolist()
    assert centdian.calibrate(fit.runs, **alike).startup == fit.startup
    found = centdian.workload(named, metric="road", cost="seconds", **alike).output
    assert found.real_runs.tolist() == runs.unit.value_counts().sort_index().tolist()
    assert "by the places" not in study(named, stations=stations, max_loss=0).summary


def test_without_name_the_stations_are_called_by_their_field_name():
    stations = town.stations(name=["Station 2", "Station 3", "Station 1"])
    assert study(stations=stations, max_loss=0).areas["name"].tolist() == stations["name"].tolist()


def test_a_station_with_an_engine_and_a_ladder_has_two_in_the_replay():
    homes = {**HOMES, "L1": HOMES["E1"]}
    result = study(log(1500, homes=homes, busy=9000))
    assert "more than one engine or ladder at Station 1." in " ".join(result.log)


@pytest.mark.slow
@expecting(
    *LOOSE_ROADS,
    FAR,
    "wrong road",
    "not chosen as",
    "times are in UTC",
    "RS2. Ambulances that roam",
)
@pytest.mark.parametrize(
    ("name", "priority", "kind"),
    [
        ("calls.csv", "Final Priority", "Unit Type"),
        ("later.csv.gz", "Final Priority", "Unit Type"),
        ("2018.csv.gz", "final_priority", "unit_type"),
    ],
)
def test_san_franciscos_logs_give_the_share_of_a_plain_loop(name, priority, kind):
    path = shared(f"data/sanfrancisco_{name}")
    table = pd.read_csv(path)
    table = table[table[kind].isin(["ENGINE", "TRUCK", "RESCUE SQUAD"]) & (table[priority] == 3)]
    sent, out, there = (
        pd.to_datetime(table[table.filter(regex=f"(?i)^{step}.(dttm|timestamp)").columns[0]])
        for step in ("dispatch", "response", "on.scene")
    )
    first = there.dropna().groupby(table.iloc[:, 0]).idxmin()
    travel = (there - out).dt.total_seconds()[first]
    addresses = pd.read_csv(shared("data/sanfrancisco_addresses.csv.gz"))[::5]
    result = centdian.study(
        points(addresses[["lon", "lat"]], 4326),
        roads=read("sanfrancisco", "roads"),
        stations=read("sanfrancisco", "stations").assign(stay=1),
        runs=centdian.readcalls(path, priority=priority, urgent=3).runs,
        fixed="stay",
        add=0,
    )
    is_copied = (out == sent)[first]
    in_time = travel[travel > 0] <= 240
    assert result.share == pytest.approx(in_time.mean(), abs=0.005)
    assert result.share == pytest.approx(in_time[~is_copied].mean(), abs=0.0025)
    assert not (result.calls.left_out == "before a change").any()
