"""The tool workload, on cases small enough to work out by hand, and on a textbook's."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import t as student
from shapely.geometry import LineString, Point
from support.data import shared
from support.frames import ORIGIN, UTM, points, read, shapes, village
from support.warned import expecting

import centdian
from centdian.algorithms.inputs.workload import calls

WARNING, ERROR = centdian.CentdianWarning, centdian.CentdianError
STREET = shapes([LineString(np.array([(0, 0), (6000, 0)]) + ORIGIN)], UTM)
TIMED = {"metric": "road", "roads": STREET, "cost": "seconds", "default_speed": 36}
"""Ten metres in a second."""


@pytest.fixture
def few(monkeypatch):
    monkeypatch.setattr(calls, "DRAWN", 10_000)


def at(xy, **columns):
    return points(np.array(xy) + ORIGIN, UTM, **columns)


def along(*xs, **columns):
    return at([(x, 0) for x in xs], **columns)


def log(*rows, **more):
    """From rows of call, unit, seconds after 8 o'clock, seconds busy, and x."""
    call, unit, seconds, busy, xs = zip(*rows)
    start = np.datetime64("2024-03-01T08:00:00")
    columns = {
        **{"call": call, "unit": unit, "busy": np.array(busy, dtype=float)},
        "dispatched": [
            None if each is None else str(start + np.timedelta64(each, "s")) for each in seconds
        ],
        **{"handling": 30.0, "turnout": 60.0, "travel": 100.0, "urgent": 1, "first": 1, **more},
    }
    places = [None if x is None else Point(ORIGIN + [x, 0]).wkt for x in xs]
    frame = shapes(places, UTM, busy=columns["busy"])
    return frame.assign(**{k: list(v) if isinstance(v, tuple) else v for k, v in columns.items()})


def whole(found):
    return found.summary_.iloc[-1]


def test_the_case_of_larson_and_odoni():
    stations = at([(0, 0), (-1000, 0), (1000, 0)])
    town = at([(-100, 0), (100, 0), (-900, 0), (900, 0)], rate=[0.5, 0.25, 0.35, 0.4])
    found = centdian.workload(town, "rate", stations=stations, calls_per_year=1.5 * 8760, busy=60)
    assert_allclose(found.output.busy, [0.5574, 0.4734, 0.4693], atol=0.005)
    assert (found.output.busy_err < 0.005).all()
    assert found.output.runs.sum() == pytest.approx(1.5 * 8760)
    assert whole(found).waited == pytest.approx(9 / 38, abs=0.005)  # Erlang's, for 3 and 1.5
    assert found.summary_.hour.tolist()[:24] == [*range(24)]
    assert "Trips are distances here" in found.summary


def test_a_wait_counts_in_the_time_and_in_the_chance():
    runs = log(("a", "E1", 0, 160, 1000), ("b", "E1", 60, 100, 500), ("c", "E1", 7200, 9, 3000))
    roads = centdian.prepareroads(STREET, default_speed=36, startup=20, spread=0.3).output
    options = {**TIMED, "roads": roads, "turnout": 60, "standard": 220}
    found = centdian.workload(runs, stations=along(0), **options)
    last = whole(found)
    assert_allclose(last[["mean", "p90", "wait"]].tolist(), [790 / 3, 380, 100 / 3], atol=0.01)
    assert_allclose(last[["waited", "covered", "nearest"]].tolist(), [1 / 3, 1 / 3, 1])
    chances = student.cdf(np.log(np.array([160, 60, 160]) / [120, 70, 320]) / 0.3, 4)
    assert last.ontime == pytest.approx(chances.mean(), abs=1e-4)
    assert found.summary_.calls[[8, 9, 10]].tolist() == [2, 0, 1]
    assert found.output.busy[0] == pytest.approx(269 / 7209)
    gain = (student.cdf(np.log(160 / 70) / 0.3, 4) - chances[1]) / 3
    assert found.output.gain[0] == pytest.approx(gain, abs=1e-4)


def test_in_metres_a_call_that_waits_is_not_in_time():
    runs = log(("a", "E1", 0, 160, 1000), ("b", "E1", 60, 100, 500))
    last = whole(centdian.workload(runs, stations=along(0)))
    assert_allclose(last[["mean", "covered", "at_home"]].tolist(), [750, 0.5, 1])
    assert np.isnan(last.ontime)


def test_the_runs_of_one_call_go_to_different_engines_and_only_urgent_calls_are_judged():
    rows = [("a", "E1", 0, 10, 100), ("a", "E2", 60, 600, 100), ("b", "E2", 100, 5, 2900)]
    runs = log(*rows, ("c", "E2", 200, 5, 2900), urgent=[1, 1, 1, 0])
    found = centdian.workload(runs, stations=along(0, 3000, n=["1", "2"]), name="n", **TIMED)
    assert found.output.runs.tolist() == [3, 1]
    assert found.output.real_runs.tolist() == [1, 3]
    assert found.output.own.tolist() == [1, 0]
    assert_allclose(whole(found)[["calls", "mean", "nearest"]].tolist(), [2, 150, 0.5])
    assert "differences are 100% of all runs" in found.summary
    with pytest.warns(WARNING) as caught:
        assert centdian.workload(runs, stations=along(0)).output.runs.tolist() == [3]
    assert any("so 1 run is not made" in str(each.message) for each in caught)


def test_flawed_runs_stay_out_of_only_what_they_would_spoil():
    runs = log(
        ("a", "E2", 0, 100, 2900),
        ("b", "E2", 1000, 500, None),  # keeps station 2 busy
        ("c", "E1", 1100, None, 2900),
        ("c", "E1", 1100, None, 2900),
        ("d", "E1", None, 50, 0),
        ("", "E1", 5000, 300, 100),
        ("", "E1", 6000, 300, 100),
        flaw=["", "no place", "", "doubled", "", "", ""],
    )
    found = centdian.workload(runs, stations=along(0, 3000), **TIMED)
    assert found.output.runs.tolist() == [3, 2]
    assert_allclose(found.output.busy, np.array([900, 600]) / 6300)
    assert_allclose(whole(found)[["calls", "mean"]].tolist(), [4, 80])
    for start in ("another row", "of dispatch", "Without a place", "Without a busy time"):
        assert f"{start}: 1 run" in found.report


def test_a_log_without_busy_times_needs_them_given():
    runs = log(("a", "E1", 0, None, 0), ("b", "E1", 540, None, 900))
    with pytest.raises(ERROR, match="Give BUSY"):
        centdian.workload(runs, stations=along(0))
    assert centdian.workload(runs, stations=along(0), busy=1).output.busy[0] == pytest.approx(0.2)


def test_a_number_that_comes_again_next_year_is_another_call():
    runs = log(("1", "E1", 0, 60, 0), ("1", "E1", 365 * 86_400, 60, 900))
    assert whole(centdian.workload(runs, stations=along(0))).calls == 2


def test_units_of_no_station_are_replayed_and_named_but_not_compared():
    runs = log(("a", "E1", 0, 9, 0), ("b", "M77", 99, 9, 3000), ("c", "E2", 200, 9, 3000))
    with pytest.warns(WARNING, match=r"1 unit of the log \(M77\), with 1 run"):
        found = centdian.workload(runs, stations=along(0, 3000, n=[1, 2]), name="n")
    assert found.output.runs.tolist() == [1, 2]
    assert "differences are 0% of" in found.summary
    assert found.report.index("M77") < found.report.index("<img")


@pytest.mark.parametrize(("count", "travel", "is_belied"), [(40, 500, 1), (40, 90, 0), (2, 500, 0)])
def test_a_share_that_the_log_belies_does_not_stand_alone(count, travel, is_belied):
    rows = [(str(i), "E1", 600 * i, 90, 900 + i) for i in range(count)]
    runs = log(*rows, travel=np.resize([travel, 90.0], count))
    found = centdian.workload(runs, stations=along(0), **TIMED)
    said = "But the log itself shows 50.0% in time where the replay gives 100%"
    assert (said in found.summary, said in found.report) == (is_belied, is_belied)


def test_a_plan_goes_straight_in_and_keeps_the_baseline_s_engines():
    today = along(0, 6000, name=["Station 1", "Station 2"], engines=[2, 1])
    runs = log(*((str(i), "E1", 60 * i, 90, 2900 + i) for i in range(30)))
    options = {"existing": today, "name": "name", "add": 1, "close": 1, "fixed": "stay"}
    options["existing"] = today.assign(stay=[1, 0])
    sites = centdian.planstations(runs, **options).sites.query("role == 'median'")
    assert sites.status.tolist() == ["kept", "closed", "new"]
    options = {"stations": sites, "baseline": today, "baseline_engines": "engines", "name": "name"}
    found = centdian.workload(runs, **options)
    assert found.output.name.tolist() == ["Station 1", "New 1"]
    assert found.output.engines.tolist() == [2, 1]
    assert found.output.runs.tolist() == [15, 15]
    assert found.output.real_runs[0] == 30
    assert np.isnan(found.output.busy_was[1])
    assert whole(found).change == pytest.approx(0.5)
    alone = centdian.workload(runs, stations=sites)  # where E1 must not be taken for “New 1”
    assert alone.output.real_runs.isna().all()
    assert "These stations are a plan" in alone.report


def test_engines_may_be_empty_or_none(few):
    options = {"gdf": at(village()), "calls_per_year": 3000, "engines": "n"}
    stations = at([(0, 0), (200, 200), (900, 900)], n=[None, 0, 2])
    found = centdian.workload(stations=stations, **options)
    without = centdian.workload(stations=stations.iloc[[0, 2]], **options)
    assert found.output.engines.tolist() == [1, 0, 2]
    assert found.output.runs[1] == 0
    assert np.isnan(found.output.busy[1])
    assert found.summary_.equals(without.summary_)
    assert found.plot().axes
    for wrong in (-1, 1.5, 1987, np.inf):
        with pytest.raises(ERROR, match="whole number from 0 to 100"):
            centdian.workload(stations=stations.assign(n=wrong), **options)
    with pytest.raises(ERROR, match="no station has an engine"):
        centdian.workload(stations=stations.assign(n=0), **options)


def test_the_baseline_runs_on_the_same_calls(few):
    stations = at([(100, 100), (700, 700)], now=[1, 1], more=[2, 1], name=["<b>$a$", "b"])
    options = {"stations": stations, "calls_per_year": 4000, "standard": 500, "name": "name"}
    alone = centdian.workload(at(village()), **options)
    same = whole(centdian.workload(at(village()), baseline=stations, **options))
    assert (same.change, same.change_err) == (0, 0)
    both = {"baseline": stations, "engines": "more", "baseline_engines": "now"}
    found = centdian.workload(at(village()), **both, **options)
    assert alone.output["rank"].tolist() == [1, 2]
    assert whole(found).change == pytest.approx(alone.output.gain[0])
    assert whole(found).change_err == pytest.approx(alone.output.gain_err[0])
    assert 0 < whole(found).change_err < whole(found).change / 5
    assert "&lt;b&gt;$a$" in found.report
    assert "<b>" not in found.report
    assert whole(centdian.workload(at(village()), seed=1, **options)).covered != same.covered


@pytest.mark.parametrize("per_year", [8760, 20_000])
def test_overload_gets_a_warning_and_no_mean(per_year, few):
    options = {"stations": along(0), "calls_per_year": per_year, "busy": 60, **TIMED}
    with pytest.warns(WARNING, match="more calls than the engines can ever serve"):
        found = centdian.workload(along(100, 900), **options)
    assert found.summary_[["mean", "p90", "wait"]].isna().all(axis=None)
    assert found.output.busy[0] == pytest.approx(1, abs=1e-3)
    assert "no limit" in found.report


def test_growth_of_a_log_is_repeatable_and_may_overload():
    runs = log(*((str(i), "E1", 3000 * i, 1500, 10 * i) for i in range(200)))
    options = {"stations": along(0, n=[1]), "name": "n", **TIMED}
    first, again = (centdian.workload(runs, growth=25, **options) for _ in range(2))
    assert first.summary_.equals(again.summary_)
    assert (whole(first).calls, first.output.real_runs[0]) == (250, 200)
    assert first.output.busy[0] == pytest.approx(0.625, abs=0.005)
    with pytest.warns(WARNING, match="can ever serve"):
        assert np.isnan(whole(centdian.workload(runs, growth=150, **options))["mean"])


def test_a_bearing_turns_the_runs():
    runs = log(("a", "E1", 0, 9, 1000), ("b", "E1", 99, 9, 3000))
    found = centdian.workload(runs, stations=along(0), bearing=45)
    assert whole(found)["mean"] == pytest.approx(2000 * 2**0.5)
    assert found.output.geometry[0].distance(Point(ORIGIN)) < 1e-6


def test_buildings_need_the_calls_in_a_year():
    with pytest.raises(ERROR, match="Give CALLS_PER_YEAR"):
        centdian.workload(at(village()), stations=along(0))


@pytest.mark.parametrize("seconds", [[0], [0, 0], [0, 30_000]])
def test_the_shortest_logs_have_a_report(seconds):
    runs = log(*((str(i), "E1", each, 25_000 // 100**i, 0) for i, each in enumerate(seconds)))
    found = centdian.workload(runs, stations=along(0, 900, n=[1, 2]), name="n", **TIMED)
    assert found.output.runs.sum() == len(seconds)
    assert "nan" not in found.summary
    assert ">nan" not in found.report


@pytest.mark.slow
@expecting("may have joined the wrong road")
def test_san_francisco_s_engines_make_about_their_real_runs():
    kept = {"type": "Unit Type", "types": "ENGINE", "priority": "Final Priority", "urgent": 3}
    runs = centdian.readcalls(shared("data/sanfrancisco_calls.csv"), **kept).runs
    stations = {"stations": read("sanfrancisco", "stations"), "name": "name"}
    roads = {"roads": read("sanfrancisco", "roads"), "oneway": "oneway", "class_": "classcode"}
    fitted = centdian.calibrate(runs, **stations, **roads).output
    found = centdian.workload(runs, **stations, metric="road", roads=fitted, cost="seconds").output
    assert found.runs.sum() == found.real_runs.sum() == 1405
    assert (found.runs - found.real_runs).abs().sum() <= 0.15 * 1405
