"""What `readcalls` counts: false stamps, the days, the priority, and the standard's clock."""

import math
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from support.data import ROOT
from support.logs import RUNS, rows
from support.readlogs import NAN, assert_usual, frame, read, stored

from centdian import CentdianError
from centdian.algorithms.declared.readcalls import Clock
from centdian.algorithms.results.calls.figures import Performance

TAKEN = ["turnout", "travel", "response", "busy"]
FALSE = [
    ("1", "E1", "2024-02-13 10:00:01", 30, 71, 0, 500),
    ("2", "E1", "2024-02-13 11:00:01", 30, 0, 0, 500),
    ("3", "E1", "2024-02-13 12:00:01", 30, 71, 205, 0),
    ("4", "E1", "2024-02-13 13:00:01", 30, 0, 205, 500),
    ("5", "E1", "2024-02-13 14:00:01", 30, 71, 205, 500),
]
WORDS = ["zero trip", "zero trip", "arrival at clearing", "copied stamp", ""]
KNOWN = [
    [NAN, NAN, 71, 571],
    [NAN, NAN, NAN, 500],
    [71, NAN, NAN, 276],
    [NAN, NAN, 205, 705],
    [71, 205, 276, 776],
]


def test_a_false_stamp_empties_only_what_it_spoils():
    runs = read(rows(runs=FALSE)).runs
    assert list(runs.flaw.fillna("")) == WORDS
    assert_array_equal(runs[TAKEN], KNOWN)
    assert runs["first"].all()


def test_runs_of_version_1_show_the_same_false_stamps():
    new = read(rows(runs=FALSE)).runs
    old = pd.read_csv(ROOT / "tests" / "support" / "runs_v1.csv")
    for runs in (stored(old), stored(new)):
        assert list(runs.flaw) == WORDS
        assert_array_equal(np.transpose([getattr(runs, name) for name in TAKEN]), KNOWN)
        assert not any([runs.is_prioritised, runs.has_stations, *runs.kind])
    assert stored(old.assign(urgent=[1, 0, 1, 1, 1])).is_prioritised


def test_whole_minutes_have_real_zeros():
    runs = read(rows(lambda time: f"{time:%F %H:%M}", FALSE), "whole minutes").runs
    assert runs.flaw.isna().all()
    assert list(stored(runs.assign(centdian=1)).travel) == [0, 0, 240, 180, 240]


def test_a_unit_that_was_staged_before_it_arrived():
    log = frame().assign(Staged=None)
    log.loc[0, "Staged"] = "2024-02-13 00:00:20"
    log.loc[2, "Staged"] = log.Cleared[2]
    runs = read(log).runs
    assert list(runs.flaw.fillna("")) == ["held back", *[""] * 5]
    assert_array_equal(runs[TAKEN].iloc[0], [70, NAN, NAN, 1170])


def test_the_station_and_the_type_of_a_unit():
    kinds, homes = ["Engine", "Ladder"] * 3, ["West", "East", "West", "East", "Port", "West"]
    log = frame().assign(**{"Apparatus Type": kinds, "Station": homes, "Station Area": "7"})
    runs = stored(read(log, type="Apparatus Type", types="engine, ladder").runs)
    assert (list(runs.kind), list(runs.station)) == (kinds, homes)
    assert list(read(frame().assign(Type=kinds)).runs.kind) == kinds
    of_the_call = frame().assign(Type="Chest pain", Station=[1, 1, 2, 3, 4, 5])
    assert read(of_the_call).runs[["kind", "station"]].isna().all(axis=None)
    assert list(read(of_the_call, station="Station").runs.station) == [*"112345"]


@pytest.mark.parametrize(
    "day", ["2024-02-13", "13 Feb 2024", "02/13/2024", date(2024, 2, 13), datetime(2024, 2, 13, 9)]
)
def test_the_days_that_are_asked_for(day):
    assert list(read(frame(), since=day, until=day).calls.call) == ["24-002", "24-003"]
    result = read(frame(), until=day)
    assert list(result.runs.travel) == [run[5] for run in RUNS[:4]]
    assert "2 rows are not between SINCE and UNTIL" in result.report


@pytest.mark.parametrize(
    ("days", "cause"),
    [
        ({"since": "soon"}, "SINCE: “soon” is not a day"),
        ({"until": 2024}, "UNTIL: “2024” is not a day"),
        ({"since": "03/04/2024"}, "month first or with the day first"),
        ({"since": "2024-03-02", "until": "2024-03-01"}, "is after UNTIL"),
        ({"since": "2024-03-01"}, "calls are from 2024-02-12 to 2024-02-29"),
    ],
)
def test_days_that_cannot_be_used(days, cause):
    with pytest.raises(CentdianError, match=cause):
        read(frame(), **days)


def test_columns_that_could_tell_the_runs_apart_are_named():
    log = frame().assign(
        Call_Priority=[1, 1, 1, 2, 1, 1],
        UnitType=["Engine"] * 5 + ["Chief"],
        Nature=["Stroke"] * 4 + ["Interfacility transfer"] * 2,
    )
    result = read(log)
    assert_usual(result)
    for text in ("“1” (5), “2” (1)", "“Engine” (5), “Chief” (1)", "“Interfacility transfer” (2)"):
        assert text in result.report
        assert text in " ".join(result.log)
    assert "Stroke" not in result.report
    assert "urgent" not in result.summary + result.report.split("<body")[1]
    told = read(log, priority="Call_Priority", urgent=[1, 2])
    assert "5 timed urgent calls" in told.summary
    assert "looks like a priority" not in told.report
    assert stored(told.runs).is_prioritised


@pytest.mark.parametrize("target", [50, 80, 97.5, 100])
@pytest.mark.parametrize("clock", Clock)
def test_each_clock_and_target_against_a_loop(clock, target):
    steps = np.random.default_rng(clock).integers(20, 300, (40, 4)).tolist()
    starts = pd.date_range("2024-02-13", periods=40, freq="3601s").astype(str)
    table = rows(runs=[(str(n), "E1", starts[n], *steps[n]) for n in range(40)])
    result = read(table, standard=280, clock=clock, target=target)
    seconds = [sum(each[2 - clock : 3]) for each in steps]
    least = sorted(seconds)[math.ceil(40 * target / 100) - 1]
    assert list(result.calls.late) == [each > 280 for each in seconds]
    whole = result.summary_.iloc[-1]
    assert (whole.at_target, whole.travel) == (least, sorted(each[2] for each in steps)[35])
    assert f"where the goal is {target}%" in result.summary
    assert "90%" not in result.report.split("<body")[1].replace("90.0%", "")
    found = Performance(stored(result.runs), 280, None, target, clock)
    assert found.overall(found.first_arrived)[found.judged] == least


def test_a_log_that_cannot_split_the_time():
    log = frame().drop(columns=["En Route", "Received"])
    exact = read(log, standard=322, clock="dispatch")
    assert list(exact.calls.late) == [0, 1, 0, 0, 1]
    assert "turnout" not in exact.summary
    allowed = read(log, standard=322 + 63, clock="call")
    assert list(allowed.calls.late) == [0, 1, 1, 0, 1]
    assert "64 s of the standard are allowed" in allowed.summary
