"""Logs that lack a column which most have: the time en route, the dispatch, or the unit."""

import gzip

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from support import dispatch
from support.dispatch import HOMES, KMH, STARTUP, true_times
from support.logs import INTERVALS, rows
from support.warned import expecting

import centdian
from centdian.algorithms.solvers.calibration.fit import fit

WARNING = centdian.CentdianWarning
ASSUMED = "does not say when the units set out"


def calibrate(log, **more):
    town = {"stations": dispatch.stations(), "roads": dispatch.roads(), "class_": "kind"}
    return centdian.calibrate(log, **town, **more)


def with_no_time_en_route(turnout):
    log = dispatch.runs(2000)
    turnouts = turnout + np.random.default_rng(1).uniform(-25, 25, len(log))
    return log.assign(response=log.travel + turnouts, turnout=np.nan, travel=np.nan)


def named(*names):
    """The small log with other names for its five times. Those without a name are left out."""
    header, *table = rows()
    log = pd.DataFrame(table, columns=[*header[:2], *names, *header[7:]])
    return log.loc[:, log.columns != ""]


@pytest.mark.parametrize(("real", "given"), [(80, None), (50, 50), (110, None)])
def test_the_assumed_turnout_is_taken_off_once(real, given):
    log = with_no_time_en_route(real)
    assumed = given or 80
    with pytest.warns(WARNING, match=ASSUMED):
        result = calibrate(log, turnout=given)
    assert result.startup == pytest.approx(STARTUP + real - assumed, abs=8)
    assert result.output.groupby("class").kmh_fwd.mean().to_dict() == pytest.approx(KMH, rel=0.1)
    assert f"{(log.response <= 240 + assumed).mean():.1%} arrived" in result.summary
    assert ASSUMED in result.report


@expecting(ASSUMED)
def test_workload_sets_such_a_log_beside_its_replay():
    log = with_no_time_en_route(80).assign(busy=60.0)
    roads = {"roads": calibrate(log).output, "metric": "road", "cost": "seconds"}
    said = centdian.workload(log, stations=dispatch.stations(), **roads).summary
    assert f"really in time at {(log.response <= 320).mean():.1%}" in said
    assert "a turnout of 80 s is assumed" in said


def test_a_turnout_is_not_taken_off_real_travel_times():
    log = dispatch.runs(300)
    with pytest.warns(WARNING, match="TURNOUT is not used"):
        assert calibrate(log, turnout=50).startup == calibrate(log).startup


def test_runs_without_units_come_from_the_nearest_station():
    log = dispatch.runs(300)
    times = true_times()[HOMES][:, log.node]
    with pytest.warns(WARNING, match="names no units"):
        result = calibrate(log.assign(unit=None, travel=times.min(axis=0)), standard=1000)
    assert result.startup == pytest.approx(STARTUP, rel=0.1)
    assert (result.runs.station == times.argmin(axis=0)).mean() > 0.9


def test_an_incident_time_stands_for_the_dispatch_but_a_time_received_does_not():
    with pytest.warns(WARNING, match="“Incident time” is taken for the dispatch"):
        runs = centdian.readcalls(named("", "Incident time", "", "Arrival", "Cleared")).runs
    assert_array_equal(runs.response, [turnout + travel for _, turnout, travel, _ in INTERVALS])
    with pytest.warns(WARNING, match="no arrival is timed"):
        runs = centdian.readcalls(named("Received", "", "", "Arrival", "Cleared")).runs
    assert runs.response.isna().all()


@pytest.mark.parametrize(
    "names",
    [
        "rcv_dttm|notif_dttm|roll_dttm|arv_dttm|clr_dttm",
        "911 Call|Toned|Out of Station|onsc_ts|Time back in quarters",
        "Call Taken|Alarm|Responding|Arrived|Returned to service",
    ],
)
def test_more_names_from_a_packed_file(names, tmp_path):
    path = tmp_path / "log.csv.gz"
    path.write_bytes(gzip.compress(named(*names.split("|")).to_csv(index=False).encode()))
    runs = centdian.readcalls(path).runs
    assert_array_equal(runs[["handling", "turnout", "travel", "busy"]], INTERVALS)
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(centdian.CentdianError, match="cannot be read"):
        centdian.readcalls(path)


def test_a_time_en_route_that_copies_the_dispatch_is_pointed_out():
    log = named("Received", "Dispatched", "En route", "Arrived", "Cleared")
    with pytest.warns(WARNING, match="a copy of the dispatch in 6 runs"):
        result = centdian.readcalls(log.assign(**{"En route": log.Dispatched}))
    assert "judged together" in result.summary


def test_arrivals_stamped_five_minutes_late_do_not_bend_the_start_up():
    rng = np.random.default_rng(0)
    count = 30_000
    driven = rng.triangular(0, 120, 300, (count, 1))
    real = (STARTUP + driven[:, 0]) * np.exp(0.3 * rng.standard_t(4, count))
    real[::10] += 300
    found = fit(driven, np.zeros(count), real, (0.1, 10))
    assert (found.startup, *found.factors) == pytest.approx((STARTUP, 1), rel=0.04)


def test_stations_are_called_by_the_field_that_their_units_are_matched_by():
    log = dispatch.runs(300).assign(busy=60.0)
    stations = dispatch.stations()
    assert [*centdian.workload(log, stations=stations).output.name] == [*stations.name]
    assert "Station 0" not in calibrate(log).report


@expecting("no better than a constant")
def test_times_that_tell_no_speed_give_no_absurd_one():
    assert calibrate(dispatch.runs(120).assign(travel=100.0)).output.kmh_fwd.max() < 131
