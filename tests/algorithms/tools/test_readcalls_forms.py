"""One simulated log gives the same runs in each form in which departments publish theirs."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from support import logforms as forms
from support.data import shared
from support.logforms import PLACE, TIMES, clean, clocks, durations, hms, statuses, taken
from support.readlogs import read, stored

from centdian import CentdianError

STEPS = ["handling", "turnout", "travel", "response", "busy"]
FIELDS = ["call", "unit", "dispatched", *STEPS, "first", "flaw", "lon", "lat"]
NUMBERS = ["9", "A", "3", "4", "1"]


@cache
def expected():
    return read(clean()).runs


def assert_same(runs, fields=FIELDS):
    one, other = (each.sort_values(["call", "unit"])[fields] for each in (runs, expected()))
    assert_frame_equal(one.reset_index(drop=True), other.reset_index(drop=True), rtol=1e-12)


def renamed(log, names):
    return log.rename(columns=dict(zip(["Incident", "Unit", *TIMES], names.split())))


def with_coarse_places(log):
    """The coarse pair is exact for the homes, so that the runs are the same."""
    is_home = log.Incident.str[-1] < "5"
    coarse = log[PLACE].round(3).mask(is_home, log[PLACE])
    exact = log[PLACE].mask(is_home)
    return log.assign(**exact, longitude_rounded=coarse.Longitude, latitude_rounded=coarse.Latitude)


def with_the_call_s_date(log):
    rows = statuses(log)
    days = rows.groupby("Incident").Time.transform("min").dt.strftime("%m/%d/%Y")
    return rows.assign(Date=days, Time=rows.Time.dt.strftime("%H:%M:%S"))


def with_moving_units(log):
    """A unit reports where it is, and the place of the call is known only from its receipt."""
    rows = statuses(log)
    rows.loc[rows.Status != "Received", PLACE] = np.nan
    return rows.assign(unit_latitude=45.0, unit_longitude=-93.0)


def cleared_without_a_call(log):
    rows = statuses(log)
    is_alone = ~log.Unit.groupby(log.Received.dt.date).transform(lambda u: u.duplicated(keep=False))
    is_alone &= log.Received.dt.hour.between(3, 20)
    rows.loc[(rows.Status == "Cleared") & rows.Time.isin(log.Cleared[is_alone]), "Incident"] = ""
    return rows


FORMS = {
    "seconds": forms.seconds,
    "minutes": lambda log: durations(log, lambda s: round(s / 60, 2)),
    "minutes with a comma": lambda log: durations(log, lambda s: f"{s / 60:.3f}".replace(".", ",")),
    "seconds with thousands": lambda log: durations(log, lambda s: f"{s:,.0f}"),
    "m:ss": lambda log: durations(log, lambda s: f"{s // 60:.0f}:{s % 60:02.0f}"),
    "h:mm:ss": lambda log: durations(log, hms),
    "a workbook's clocks": lambda log: durations(log, lambda s: f"1899-12-30T{hms(s)}"),
    "fractions of a day": lambda log: durations(log, lambda s: s / 86_400),
    "timedeltas": lambda log: durations(log, lambda s: pd.Timedelta(seconds=s)),
    "words": lambda log: durations(log, lambda s: f"{s // 60:.0f} min {s % 60:.0f} s"),
    "units in the names": lambda log: durations(
        log, int, ["call_processing_sec", "TurnoutTimeSeconds", "Travel (s)", "Busy"]
    ),
    "durations after the receipt": lambda log: (
        forms.seconds(log).drop(columns="Dispatched").assign(Received=log.Received)
    ),
    "a response from the call": lambda log: forms.seconds(log).assign(
        response_time=taken(log).handling + taken(log).response
    ),
    "a total response": lambda log: log.drop(columns="On Scene").assign(
        TotalResponseTime=taken(log).handling + taken(log).response
    ),
    "elapsed times": forms.elapsed,
    "elapsed, 0 for none": lambda log: forms.elapsed(log).fillna("00:00:00"),
    "numbered units": forms.side_by_side,
    "first and second": lambda log: forms.side_by_side(log, "First {}", "Second {}"),
    "a second unit": lambda log: forms.side_by_side(log, "{}", "2nd {}"),
    "the call's first and second beside the unit's own": lambda log: log.assign(
        FirstPumpArriving_AttendanceTime=301,
        SecondPumpArriving_AttendanceTime=402,
        first_unit_on_scene=log.groupby("Incident")["On Scene"].transform("min"),
        second_unit_on_scene=log.groupby("Incident")["On Scene"].transform("max"),
    ),
    "statuses": statuses,
    "status codes": lambda log: statuses(log, ["RCVD", "DP", "ER", "OS", "AV"]),
    "statuses in any order": lambda log: statuses(log).sample(frac=1, random_state=0),
    "statuses under other names": lambda log: statuses(log).rename(
        columns={"Status": "Event Type", "Time": "Zeit"}
    ),
    "statuses with the call's date": with_the_call_s_date,
    "statuses of moving units": with_moving_units,
    "statuses without a call": cleared_without_a_call,
    "a last status": lambda log: log.assign(Status=np.resize(TIMES, len(log))),
    "coarse places": with_coarse_places,
    "millionths": lambda log: log.assign(**(log[PLACE] * 1e6).round().astype(int)),
    "an accountant's minus": lambda log: log.assign(Longitude=(-log.Longitude).map("({})".format)),
    "a trailing minus": lambda log: log.assign(Longitude=(-log.Longitude).map("{}-".format)),
    "Dublin": lambda log: renamed(clocks(log), "EMSCallNumber Unit TOC ORD MOB IA MAV"),
    "NERIS": lambda log: renamed(log, "dispatch_internal_id linked_unit_id").assign(
        unit_dispatch_point="POINT (-93 45)"
    ),
    "NERIS's incidents": lambda log: renamed(log, "incident_internal_id"),
    "midnight for none": lambda log: clocks(log, empty="00:00:00"),
    "midnight of the day for none": lambda log: log.assign(
        **{"On Scene": log["On Scene"].fillna(log.Received.dt.normalize())}
    ),
    "2000-01-01": lambda log: clocks(log, "2000-01-01 "),
    "1900-01-00": lambda log: clocks(log, "1900-01-00 "),
    "1/0/1900": lambda log: clocks(log, "1/0/1900 "),
    "the day of the export": lambda log: clocks(log, "03/04/2024 "),
    "a dummy beside a full time": lambda log: (
        clocks(log, "2000-01-01 ").drop(columns="Date").assign(Received=log.Received)
    ),
    "a shared dispatch centre": lambda log: log.assign(Agency=log.Unit.str[1]),
}


def test_the_clean_form_against_its_own_differences():
    assert_allclose(expected()[STEPS], taken(clean()), 1e-12)
    assert set(expected().flaw.dropna()) == {"cancelled"}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_runs(form):
    assert_same(read(FORMS[form](clean())).runs)


def test_a_response_time_says_where_it_was_taken_to_start():
    log = clean().drop(columns=TIMES[1:]).assign(response_time=taken(clean()).response)
    runs = read(log, "“response_time” is taken to start at the dispatch").runs
    assert_same(runs, ["response", "first", "flaw"])
    assert runs[["handling", "turnout", "travel"]].isna().all(axis=None)
    assert_same(read(log, response_time="response_time").runs, ["response"])
    daily = log.assign(Received=log.Received.dt.date).rename(columns={"Received": "created_date"})
    warned = "start at the dispatch", "no time of dispatch"
    runs = read(daily, *warned, since="2023-06-01").runs
    assert_allclose(runs.response, log.response_time[log.Received >= "2023-06-01"], 1e-12)
    assert runs.dispatched.isna().all()


def test_durations_that_are_not_clear():
    log = clean().drop(columns=TIMES[2:]).assign(Attendance=np.resize([38.5, 43, 47], len(clean())))
    with pytest.raises(CentdianError, match="“Attendance” holds seconds or minutes"):
        read(log)
    assert read(log, duration_unit="minutes").runs.response[0] == 38.5 * 60
    assert read(log, duration_unit=1).runs.response[0] == 38.5
    with pytest.raises(CentdianError, match="“Unit” holds “E.” in feature 0, which is not a time"):
        read(log, response_time="Unit")
    log = forms.seconds(clean()).astype({"Travel Time": object})
    log.loc[:1, "Travel Time"] = "soon", -5
    runs = read(log, "cannot be read in 1 run").runs
    assert list(runs.flaw[:2]) == ["unreadable time", "out of order"]
    minutes = durations(clean(), lambda s: round(s / 60))
    assert_array_equal(read(minutes, "whole minutes").runs.busy, minutes["Time Committed"] * 60)


def test_several_units_in_one_cell():
    log = clean().dropna()
    log[TIMES] = log.groupby("Incident")[TIMES].transform("first")
    units = log.groupby("Incident").Unit.transform(", ".join)
    runs = read(log.assign(Unit=units).drop_duplicates(), "One arrival stands for several").runs
    fields = [name for name in FIELDS if name != "flaw"]
    assert_frame_equal(runs[fields], read(log).runs[fields])
    assert_array_equal(runs.flaw == "shared times", log.Incident.duplicated())
    assert_array_equal(np.isnan(stored(runs).response), log.Incident.duplicated())
    own = forms.seconds(clean().dropna()).astype(str)
    listed = own.groupby(["Incident", "Dispatched", *PLACE], as_index=False).agg("; ".join)
    assert_frame_equal(read(listed).runs[FIELDS], read(own).runs[FIELDS])


def test_units_that_are_marked_or_have_foreign_headings():
    log = clean()[:3].drop(columns="Unit").assign(Incident=[1, 2, 3])
    log = log.assign(**{"Engine 1": ["X", "", "x"], "Engine 2": ["", "X", "X"]})
    runs = read(log, "One arrival stands for several").runs
    assert list(runs.unit) == ["Engine 1", "Engine 2", "Engine 1", "Engine 2"]
    assert list(runs.flaw == "shared times") == [False, False, False, True]
    assert list(stored(runs).response > 0) == [True, True, True, False]
    wide = forms.side_by_side(clean()).rename(columns={"Unit 1": "Wagen 1", "Unit 2": "Wagen 2"})
    assert_same(read(wide, unit="Wagen 1").runs)


def test_a_duration_that_is_not_needed_stops_nothing():
    log = clean().drop(columns="Cleared").assign(Duration=0.3)
    assert_same(read(log, "“Duration” holds seconds or minutes").runs, ["travel", "flaw"])
    assert set(read(log.rename(columns={"Duration": "Duration (h)"}), "whole").runs.busy) == {1080}


def test_statuses_that_are_not_known_are_asked_for():
    log = statuses(clean(), NUMBERS)
    with pytest.raises(CentdianError, match="a row for each change .* Choose the fields STATUS"):
        read(log.rename(columns={"Status": "FMS"}))
    with pytest.raises(
        CentdianError, match="in this order: “9”, “A”, “3”, “4”, “1”. Give as STATU"
    ):
        read(log)
    assert_same(read(log, statuses=NUMBERS).runs)
    assert_same(read(log, statuses=",A,3,4,1|2").runs, ["turnout", "travel", "busy"])
    with pytest.raises(CentdianError, match="STATUSES needs five values"):
        read(log, statuses="A,4")


def test_statuses_that_repeat_or_stage_or_send_a_unit_again():
    changes = (
        "DSP 0 DSP 20 ENR 61 STAGED 200 ARRIVED 500 AT_HOSPITAL 900 AVAIL 1500 DSP 2000 ARR 2305"
    )
    words, seconds = changes.split()[::2], np.array(changes.split()[1::2], int)
    times = pd.Timestamp("2023-05-13 10:00:01") + pd.to_timedelta(seconds, unit="s")
    log = pd.DataFrame(
        {"Call": 7, "Unit": "E1", "Status": words, "Time": times, "Point": "4.5 5.5"}
    )
    result = read(log)
    assert_array_equal(
        result.runs[["turnout", "response", "busy"]], [[61, np.nan, 1500], [np.nan, 305, np.nan]]
    )
    assert result.runs.flaw[0] == "held back"
    assert any("not used: “AT_HOSPITAL” (1)" in line for line in result.log)


def london_s_tables():
    log = clean()
    names = (
        "IncidentNumber Resource_Code - DateAndTimeMobilised DateAndTimeMobile DateAndTimeArrived"
    )
    units = renamed(log.drop(columns=["Received", *PLACE]), f"{names} DateAndTimeLeft")
    units["DeployedFromStation_Name"] = "Station " + log.Unit.str[1]
    units["DeployedFromStation_Code"] = "A" + log.Unit.str[1]
    calls = clocks(log).drop_duplicates("Incident")[["Incident", "Date", "Received", *PLACE]]
    calls.columns = ["IncidentNumber", "DateOfCall", "TimeOfCall", *PLACE]
    calls["FirstPumpArriving_AttendanceTime"] = 301
    calls["SecondPumpArriving_AttendanceTime"] = 402
    return units, calls.assign(Group="Fire").sample(frac=1, random_state=0)


def test_two_tables():
    units, calls = london_s_tables()
    runs = read(units, incidents=calls, type="Group", types="fire").runs
    assert_same(runs)
    assert_array_equal(runs.station, units.DeployedFromStation_Name)
    fewer = calls[calls.IncidentNumber != "23-0003"]
    runs = read(units, "1 row is not in INCIDENTS (23-0003)", incidents=fewer).runs
    assert_array_equal(runs.lon.isna(), runs.call == "23-0003")
    again = pd.concat([calls, calls[:1].assign(Latitude=45.0)], ignore_index=True)
    runs = read(units, "come again at another place", incidents=again).runs
    assert_array_equal(runs.lon.isna(), runs.call == calls.IncidentNumber.iloc[0])
    with pytest.raises(CentdianError, match="Swap INPUT and INCIDENTS"):
        read(calls, incidents=units)
    with pytest.raises(CentdianError, match="no field has the call numbers of “IncidentNumber”"):
        read(units, incidents=calls.assign(IncidentNumber=range(len(calls))))


def test_times_under_unknown_names_are_offered_in_their_order():
    log = renamed(clean(), "Incident Unit Eingang Alarmiert Aus An Frei")
    with pytest.raises(CentdianError, match="“Eingang”, “Alarmiert”, “Aus”, “An”, “Frei” nearly"):
        read(log[sorted(log.columns)])


def test_a_unit_s_point_is_not_the_call_s_place():
    log = clean().drop(columns=PLACE).assign(unit_dispatch_point="POINT (-93 45)")
    assert read(log, "have no place").runs.lon.isna().all()


def test_midnight_for_a_missing_clearing_and_a_real_midnight():
    log = clean()
    log.loc[::7, "Cleared"] = pd.NaT
    assert_allclose(read(clocks(log, empty="00:00:00")).runs.busy, taken(log).busy, 1e-12)
    log = clean()
    log[TIMES] += log["On Scene"][0].ceil("D") - log["On Scene"][0]
    assert_array_equal(read(clocks(log)).runs.travel, taken(log).travel)


@pytest.mark.parametrize("text", ["%d/%m/%Y %X", "%m/%d/%Y %X"])
def test_a_spreadsheet_has_swapped_day_and_month(text):
    def spell(time):
        return time.strftime(text if time.day > 12 else "%Y-%d-%m %X")

    log = clean()
    swapped = log.assign(**{name: log[name].map(spell, na_action="ignore") for name in TIMES})
    assert_same(read(swapped, "swapped day and month").runs)


def test_a_unit_that_is_sent_again_at_once_makes_one_run():
    log = clean()
    again = log[::5].assign(Dispatched=log.Dispatched + pd.Timedelta(seconds=20))
    runs = read(pd.concat([again, log], ignore_index=True)).runs
    assert_same(runs[~runs.flaw.str.contains("doubled", na=False)])
    later = log[:1].assign(**(log[TIMES[1:]][:1] + pd.Timedelta(hours=2)))
    assert list(read(pd.concat([log[:1], later], ignore_index=True)).calls.units) == [2]


def test_each_department_numbers_its_own_calls():
    log = clean()[~clean().Incident.duplicated()][:6].reset_index(drop=True)
    log = log.assign(Incident=[1, 2] * 3, FDID=np.repeat(["01A", "02B", "03C"], 2), Unit="E1")
    calls = read(log.drop(columns=PLACE), incidents=log[["FDID", "Incident", *PLACE]]).calls
    assert list(calls.call) == ["01A-1", "01A-2", "02B-1", "02B-2", "03C-1", "03C-2"]
    assert_allclose(calls[["lon", "lat"]], log[PLACE])


@pytest.mark.parametrize("text", ["%d/%m/%Y %X", "%m/%d/%Y %X"])
def test_runs_across_midnight_settle_the_order_of_day_and_month(text):
    log = clean()[clean().Received < "2023-05-12"]
    spelt = log.assign(**{name: log[name].dt.strftime(text) for name in TIMES})
    assert_array_equal(read(spelt).runs.dispatched, log.Dispatched.astype(str))


def test_london_against_its_own_columns():
    path = shared("data/london_2017.csv.gz")
    log, result = pd.read_csv(path), read(path, source_crs=27700, standard=360, clock="dispatch")
    timed = result.runs.dropna(subset=["response"])
    for is_first, pump in [(1, "first_pump_arriving"), (0, "second_pump_arriving")]:
        own = log[[f"{pump}_attendance_time", f"{pump}_deployed_from_station"]].dropna()
        assert_array_equal(timed[timed["first"] == is_first][["response", "station"]], own)
    assert_array_equal(result.calls.geometry.x, log.easting_m.fillna(log.easting_rounded))
    assert_array_equal(result.calls.late.dropna(), log.iloc[:, 10].dropna() > 360)
