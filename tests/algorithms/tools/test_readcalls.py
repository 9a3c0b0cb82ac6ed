"""`readcalls` from Python: the places and files of real logs, their flaws and figures."""

import csv
import math
from datetime import datetime, timedelta

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support.data import shared
from support.logs import HEADER, INTERVALS, RUNS, rows, write
from support.readlogs import NAN, PLACES, SENT, STEPS, assert_usual, frame, read, stored

from centdian import CentdianError
from centdian.algorithms.inputs.calls.files import delimited, sheet
from centdian.algorithms.results.calls.figures import Performance
from centdian.algorithms.results.calls.page import chapter


def test_san_francisco_against_a_loop_over_its_rows():
    path = shared("data/sanfrancisco_calls.csv")
    result = read(path, type="Unit Type", types="ENGINE", priority="Final Priority", urgent=3)
    with open(path, newline="") as file:
        engines = [row for row in csv.DictReader(file) if row["Unit Type"] == "ENGINE"]

    def at(row, step):
        text = row[f"{step} DtTm"]
        since = text and datetime.strptime(text, "%m/%d/%Y %I:%M:%S %p") - datetime(2016, 1, 1)
        return since.total_seconds() if text else NAN

    pairs = [("Received", "Dispatch"), ("Dispatch", "Response"), ("Response", "On Scene")]
    pairs.append(("Dispatch", "Available"))
    seconds = np.array([[at(row, b) - at(row, a) for a, b in pairs] for row in engines])
    for row, each in zip(engines, seconds):
        if row["Response DtTm"] in (row["Dispatch DtTm"], row["On Scene DtTm"]):
            each[1:3] = NAN
        if row["On Scene DtTm"] == row["Available DtTm"]:
            each[2] = NAN
    assert (len(result.runs), len(result.calls)) == (1405, 1240)
    assert set(result.runs.kind) == {"ENGINE"}
    assert result.runs.station.isna().all()
    assert_array_equal(result.runs[STEPS], seconds)

    arrived = sorted(
        (r for r in engines if r["On Scene DtTm"]), key=lambda row: at(row, "On Scene")
    )
    first = {row["Call Number"]: row["Unit ID"] for row in reversed(arrived)}
    assert dict(result.calls[["call", "unit"]].dropna().to_numpy()) == first

    start = min(at(row, "Dispatch") for row in engines)
    period = np.nanmax([at(row, "Available") for row in engines]) - start
    for unit in result.summary_.itertuples():
        own = [
            i for i, row in enumerate(engines) if pd.isna(unit.unit) or row["Unit ID"] == unit.unit
        ]
        urgent = seconds[[i for i in own if engines[i]["Final Priority"] == "3"]]
        timed = [sorted(column[~np.isnan(column)]) for column in urgent.T[:3]]
        p90 = [each[math.ceil(len(each) * 9 / 10) - 1] if each else NAN for each in timed]
        covered = np.mean(np.array(timed[2]) <= 240) if timed[2] else NAN
        found = [unit.runs, unit.handling, unit.turnout, unit.travel, unit.covered]
        assert_allclose(found, [len(own), *p90, covered])
        if not pd.isna(unit.unit):
            is_busy = np.zeros(int(period), dtype=bool)
            for i in own:
                sent = int(at(engines[i], "Dispatch") - start)
                is_busy[sent : sent + int(np.nan_to_num(seconds[i, 3]))] = True
            assert unit.busy == pytest.approx(is_busy.mean())


@pytest.mark.parametrize("duration", ["00:04:30", 270])
def test_without_a_time_en_route_turnout_and_travel_are_judged_together(duration):
    result = read(frame().drop(columns="En Route").assign(**{"Response Time": duration}))
    assert result.runs.travel.isna().all()
    assert list(result.calls.response) == [240, 362, 322, 140, 500]
    assert list(result.calls.late) == [0, 1, 1, 0, 1]
    assert "within 5 min 20 s of its dispatch at 40.0% of 5" in result.summary


def test_one_row_for_each_call():
    log = frame()[["Received", "Longitude", "Latitude"]].rename(columns={"Received": "Datetime"})
    result = read(log[1:], "each row counts as a call")
    assert list(result.calls.dispatched) == [run[2] for run in RUNS[1:]]
    assert "No call has the times" in result.report


def test_whole_minutes():
    table = rows(lambda time: int(f"{time:%m%d%Y%H%M}"))
    assert list(read(table, "whole minutes").runs.travel) == [180, 180, 300, 240, 60, 360]


def test_each_flaw_spoils_only_its_own_figures():
    table = rows()
    table[1][5] = ""
    table[2][7:9] = 0, 0
    table[3][5] = "2024-02-13 00:31:00"
    table[4][4] = "soon"
    table[5][6] = "2025-02-14 13:00:00"
    table[6][2] = "1900-01-01 00:00:00"
    table += [[*table[6][:6], "NULL", *table[6][7:]], [""] * 10, HEADER, ["Total", *[""] * 9]]
    result = read(table, "cannot be read in 1 run (features 3)")
    assert list(result.runs.flaw) == [
        *("cancelled", "no place", "out of order", "unreadable time", "too long", "missing time"),
        "doubled, missing time",
    ]
    expected = np.array([*INTERVALS, [NAN] * 4])
    expected[[0, 2, 3, 3, 4, 5], [2, 2, 1, 2, 3, 0]] = NAN
    assert_array_equal(result.runs[STEPS], expected)
    assert list(result.calls.units) == [2, 1, 1, 1, 1]
    assert result.calls.geometry[0].x == table[1][7]
    assert list(result.summary_.runs) == [3, 2, 1, 6]
    assert any(line.startswith("3 rows are left out") for line in result.log)


def test_call_numbers_that_are_used_again_or_rounded():
    again = rows(runs=[*RUNS[:2], ("24-001", "E1", "2025-02-13 10:00:01", 1, 2, 3, 4)])
    assert list(read(again, "are used again").calls.call) == ["24-001", "24-001 (2)"]
    for rounded in ("1.64E+11", 1.64e11):
        with pytest.raises(CentdianError, match="rounded the numbers in “Incident Number”"):
            read(frame().assign(**{"Incident Number": rounded}))


def test_types_and_priorities():
    log = frame().assign(Kind=["Fire, large", "ems", "EMS ", "EMS", "Other", "EMS"], P=3.0)
    log.loc[3, "P"] = NAN
    result = read(log, type="kind", types="ems,fire, large", priority="P", urgent=[3], standard=310)
    assert list(result.runs.source_fid) == [0, 1, 2, 3, 5]
    assert list(result.calls.urgent) == [1, 1, 0, 1]
    assert list(result.summary_.covered) == [2 / 3, 1, 3 / 4]
    assert "not told apart by priority" not in result.report
    assert "not told apart by priority" in read(log).report
    read(log, "no row has “boat”", type="Kind", types="EMS, boat")
    with pytest.raises(CentdianError, match="no row has “engine” of TYPES .* values are: EMS"):
        read(log, type="Kind", types="ENGINE")
    with pytest.raises(CentdianError, match="URGENT needs PRIORITY"):
        read(log, urgent=3)


@pytest.mark.parametrize(
    "spell",
    [
        *("POINT ({x} {y})", "SRID=4326;Point({x} {y})", "({y}, {x})", "{y},{x}"),
        *("1 Main St\nKotka\n({y}°, {x}°)", '{{"type": "Point", "coordinates": [{x}, {y}]}}'),
    ],
)
def test_a_place_in_one_field(spell):
    log = frame().drop(columns=["Longitude", "Latitude"])
    assert_usual(read(log.assign(Location=[spell.format(x=x, y=y) for x, y in PLACES])))


def test_places_in_metres_and_as_geometry():
    log = frame().drop(columns=["Longitude", "Latitude"])
    points = gpd.GeoSeries(gpd.points_from_xy(*np.transpose(PLACES)), crs=4326).to_crs(3067)
    table = log.assign(Easting=points.x, Northing=points.y)
    with pytest.raises(CentdianError, match="are not degrees. Set SOURCE_CRS"):
        read(table)
    for result in (
        read(table, source_crs=3067),
        read(gpd.GeoDataFrame(log.copy(), geometry=points)),
    ):
        assert result.runs.crs.to_epsg() == 3067
        assert_allclose(result.runs.geometry.x, points.x)
        assert_allclose(result.runs[["lon", "lat"]], PLACES)
    with pytest.raises(CentdianError, match="look like degrees"):
        read(frame(), source_crs=3067)
    assert set(read(log, "have no place").runs.flaw) == {"no place"}
    stray = frame()
    stray.loc[2, "Longitude"] = -77.0
    assert read(stray, "feature 2 is far from all").runs.flaw[2] == "no place"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t|^")
def test_text_files(tmp_path, encoding, separator):
    table = [[str(cell).replace(".", ",") for cell in row] for row in rows()]
    table = [["Dispatch log"], [], table[0], [], *table[1:], [""] * 10]
    result = read(write(tmp_path / "log.csv", table, encoding, delimiter=separator))
    assert_usual(result)
    assert list(result.runs.source_fid) == [*range(5, 11)]


def test_text_files_that_cannot_be_trusted(tmp_path, monkeypatch):
    table, path = rows(), tmp_path / "log.csv"
    table[1][1] = "Löschzug"
    assert read(write(path, table, "cp1252"), "Windows-1252").runs.unit[0] == "Löschzug"
    text = "\n".join(",".join(map(str, row[:-1])) + ",fine" for row in rows())
    for broken, cause in [
        (text.replace("E10", "E,10"), "line 6 has 11 cells, and the header 10"),
        (text.replace("E10", '"E10'), "quotation mark in line 6 is never closed"),
        ("", "no rows under a header"),
    ]:
        path.write_text(broken)
        with pytest.raises(CentdianError, match=cause):
            read(path)
    with pytest.raises(CentdianError, match="There is no file"):
        read(tmp_path / "none.csv")
    for module in (sheet, delimited):
        monkeypatch.setattr(module, "MOST_ROWS", 5)
    for log in (write(path, table), frame()):
        with pytest.raises(CentdianError, match="more than 5 rows, which is the limit"):
            read(log)


def test_frames_that_pandas_misread(tmp_path):
    titled = write(tmp_path / "a.csv", [["Calls in February", *[""] * 9], *rows()])
    assert_usual(read(pd.read_csv(titled)))
    assert_usual(read(frame().set_index("Incident Number")))
    with pytest.raises(CentdianError, match="not split at their separator"):
        read(pd.read_csv(write(tmp_path / "b.csv", [r[:-1] for r in rows()], delimiter=";")))


def test_nothing_else_is_copied_and_text_stays_text():
    log = frame().replace("E10", "<b>$E$10")
    result = read(log)
    for text in (result.report, result.runs.to_csv(), result.calls.to_csv(), str(result.log)):
        assert "Chest pain" not in text
    assert "<td>&lt;b&gt;$E$10</td>" in result.report
    assert len(result.plot().axes) == 2


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "csv"])
def test_runs_survive_a_file(tmp_path, suffix):
    table, path = rows(), tmp_path / f"runs.{suffix}"
    table[1][5], table[3][7] = "", ""
    result = read(table)
    if suffix == "csv":
        result.runs.to_csv(path)
        copies = [pd.read_csv(path), pd.read_csv(path, dtype=str)]
    else:
        result.runs.to_file(path)
        copies = [gpd.read_file(path)]
    for runs in map(stored, copies):
        assert_array_equal(
            np.transpose([getattr(runs, name) for name in STEPS]), result.runs[STEPS]
        )
        assert [str(datetime(1970, 1, 1) + timedelta(seconds=s)) for s in runs.dispatched] == SENT
        assert list(runs.flaw[:3]) == ["cancelled", "", "no place"]
        assert list(runs.first) == [False, *[True] * 5]
        assert_allclose(runs.town.frame.back(runs.town.points), np.delete(PLACES, 2, axis=0))
        assert chapter(Performance(runs, 240, runs.town))[0] in result.report


def test_newer_runs_and_other_layers_are_refused():
    with pytest.raises(CentdianError, match="newer Centdian, in format 3"):
        stored(read(rows()).runs.assign(centdian=3).drop(columns="busy"))
    with pytest.raises(CentdianError, match="these are not runs"):
        stored(frame())
