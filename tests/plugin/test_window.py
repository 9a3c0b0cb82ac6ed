"""The real QGIS window under Xvfb, and the real task manager."""

import json
import re
import sys
from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsVectorLayer
from support.data import KOTKA, ROOT, SHARED
from support.toolbox import TEMPORARY, Profile, Run, run_native

from centdian.algorithms.catalog import TOOLS
from centdian.algorithms.declared.study import FORECAST, LATE, SITES, Study

SUPPORT = ROOT / "tests" / "support"
HOSTILE = {"MALLOC_PERTURB_": "165", "GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"}


def test_five_runs_in_a_row_survive_a_hostile_allocator(tmp_path):
    said = Profile(tmp_path).call(sys.executable, SUPPORT / "repeat.py", tmp_path, **HOSTILE)
    assert said.split() == ["solved"] * 5 + ["refused"] * 5 + ["solved"] * 5


def test_an_input_may_be_removed_during_the_run(tmp_path):
    said = Profile(tmp_path).call(sys.executable, SUPPORT / "remove.py", tmp_path, **HOSTILE)
    assert said.split() == ["solved"] * 8


def in_the_window(script, archive, folder, environment=(), **settings):
    shots = folder / "shots"
    shots.mkdir()
    settings = json.dumps({"zip": archive, "folder": str(shots), **settings})
    environment = {"WALK": settings, "TESTS": str(ROOT / "tests"), **dict(environment)}
    # An unsaved project's study goes to the user's documents, which are here for the test.
    (folder / "user-dirs.dirs").write_text(f'XDG_DOCUMENTS_DIR="{folder}/documents"\n')
    environment["XDG_CONFIG_HOME"] = str(folder)
    Profile(folder).call(ROOT / "scripts" / "window.sh", folder, SUPPORT / script, **environment)
    seen = json.loads((shots / "seen.json").read_text())
    assert seen["errors"] == []
    return seen


def three_towns(folder):
    """Three towns in three CRSs; or Kotka in three, where the others are not at hand."""
    others = [SHARED / "data" / f"{name}.gpkg" for name in ("lauf", "portland_stjohns")]
    files = [KOTKA, *others] if SHARED.exists() else [KOTKA] * 3
    towns = [f"{file}|layername=buildings" for file in files]
    for index, crs in [(1, "EPSG:3857")] + [(2, "EPSG:3067")] * (not SHARED.exists()):
        options = {"INPUT": towns[index], "TARGET_CRS": crs, "OUTPUT": str(folder / f"{index}.shp")}
        towns[index] = run_native("native:reprojectlayer", options)
    return towns


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Field .* of width 255 truncated:RuntimeWarning")
def test_a_new_users_walk(archive, tmp_path):
    towns = three_towns(tmp_path)
    seen = in_the_window("walk.py", archive, tmp_path, towns=towns)
    shots = tmp_path / "shots"
    assert seen["tools when on, off, reloaded"] == [len(TOOLS) + 2, 0, len(TOOLS) + 2]
    assert {f"centdian:{tool.ID}" for tool in TOOLS} <= set(seen["found"])
    expected = [[t.ID, True, [o.title for o in t.OUTPUTS if o.by_default]] for t in TOOLS]
    assert sorted(seen["runs"]) == sorted(expected * 2)
    assert "The balanced site has a mean of 1,050 m" in seen["tradeoff log"]
    assert seen["report is listed"]
    assert seen["model"] == [True, []]
    layers = [QgsVectorLayer(str(shots / f"batch{row}.gpkg")) for row in range(3)]
    assert len({layer.crs().toWkt() for layer in layers}) == 3
    for layer, town in zip(layers, towns):
        alone = Run("tradeoff", INPUT=town, SITES=TEMPORARY).rows("SITES", "x", "y", "mean")
        assert np.allclose([[f["x"], f["y"], f["mean"]] for f in layer.getFeatures()], alone)


@pytest.mark.slow
def test_the_explorer(archive, tmp_path):
    """On a screen of twice the density, and with an allocator that shows any use after free."""
    environment = {**HOSTILE, "QT_SCALE_FACTOR": "2", "SCREEN": "3200x2200"}
    seen = in_the_window("explore.py", archive, tmp_path, environment)
    assert re.search(r"(?is)balanced.*Worst \d min.*The next step saves", seen["opened"])
    assert seen["dragged to"].startswith("Median")
    assert seen["a key moves to the next plan"]
    assert (seen["today"][0][:6], seen["today"][1]) == ("Today.", ["kept"])
    assert seen["unchanged"].endswith("That is on the front.")
    assert seen["moved"][0] == ["kept", "new", "new"]
    assert re.search(
        "(?is)90% of the buildings.*1 min 30 s.*Against today.*the front has", seen["moved"][1]
    )
    assert (seen["added"], seen["removed"]) == (["kept", *["new"] * 3], ["closed", "new", "new"])
    assert seen["kept"][0] == pytest.approx(seen["kept"][1])
    assert seen["another tool"] == [False, seen["removed"]]
    assert seen["closed in mid-drag"][0] == 0
    assert "There is no study or front" in seen["closed in mid-drag"][1]
    assert seen["reopened"].endswith("That is on the front.")
    assert ["has just been changed" in seen["edited"][0], "have changed" in seen["edited"][1]] == [
        True
    ] * 2
    assert [
        "has been removed" in seen["input removed"][0],
        "“roads” is gone" in seen["input removed"][1],
    ] == [True] * 2
    assert (seen["input removed"][2], seen["result removed"], seen["dock closed"]) == (1, 0, 0)
    assert seen["districts"] == [True, True]
    assert re.search(r"(?s)within 1,200 m\..*That is on the front.$", seen["district"])
    assert seen["from files"][0].startswith("Balanced. Worst 2,19")
    assert (seen["from files"][1], "no record of its run" in seen["from files"][2]) == (
        ["new"],
        True,
    )
    assert seen["unloaded"] == [True, 0, [False, False]]


def assert_same(shown, expected):
    assert shown.keys() == expected.keys()
    for district, figures in shown.items():
        assert figures == pytest.approx(expected[district], abs=1e-5)


@pytest.mark.slow
def test_a_study_in_the_explorer(archive, tmp_path):
    seen = in_the_window("explore_study.py", archive, tmp_path, HOSTILE)
    assert seen["ticked"] == [SITES.title, LATE.title, FORECAST.title, "buildings", "roads"]
    assert seen["ticked in the explorer"] == ["buildings", "roads"]
    assert seen["ticked again"] == seen["ticked"]
    for shown, in_layer, _ in seen["steps"].values():
        assert_same(shown, in_layer)
    assert seen["steps"]["add 1"][2] == ["kept", "kept", "new"]
    assert seen["today"][0].startswith("Today\nThe whole town: ")
    assert all(colour and not label for colour, label in seen["today"][1])
    assert any(label.startswith("−") for _, label in seen["add 1"][1])
    words, district = seen["district"]
    assert re.match(
        rf"(?s)Close 1 station: nothing changes.*\n{district}: .*In time: .*against .* today", words
    )

    own, statuses, words = seen["own"]
    assert statuses == ["closed", "kept", "new", "new"]
    assert words.startswith("A plan of your own")
    assert own != seen["steps"]["today"][0]
    assert_same(seen["back to today"], seen["steps"]["today"][0])
    assert seen["kept"][1] == "kotka_study/proposal_1.gpkg|layername=proposal"
    assert seen["reopened"] == seen["steps"]["today"][0]
    assert seen["own again"] == own
    assert seen["offered"] == "Proposal 1"
    assert_same(own, seen["judged"])


@pytest.mark.slow
def test_runs_come_through_ordinary_use(archive, tmp_path):
    seen = in_the_window("keep.py", archive, tmp_path)
    two = "Add 2 stations, by Manhattan distance (two)"
    one = "Add 1 station, by Manhattan distance"
    assert sorted(each[3:] for each in seen["listed"]) == [f"{one} (one)", two]
    assert seen["another run's style"] == seen["any style"] == [[f"1. {two}"], ["new", "new"]]
    assert "Move 1 station, by Manhattan distance (named)" in [each[3:] for each in seen["renamed"]]

    is_ticked, is_dirty, answer = seen["saved"]
    assert (is_ticked, is_dirty, seen["ticked after closing"]) == (False, False, True)
    assert seen["in the file"] == [False, 1]  # no whole path, and no run without a layer
    assert answer.endswith("That is on the front.")
    for step in ("moved", "saved elsewhere", "added again", "CRS set back"):
        assert seen[step] == answer, step
    assert "has just been changed" in seen["another CRS"][0]
    assert "The CRS of “streets” has changed" in seen["another CRS"][1]

    assert "No real route leads from the nearest station to" in seen["noted"]
    assert seen["last station"] == [
        "The last station cannot be removed. Add another one first.",
        ["new"],
    ]
    assert re.match(r"Warning: it is 13\d,\d+ m from New 1 to the main roads", seen["at sea"][0])
    assert seen["too far"] == ["A station is too far from the buildings to measure.", None, None]
    assert seen["drawn names"] == ["L" * 39 + "…", "New 1", "Old\nTown"]
    assert seen["labels"] == ["L" * 39 + "…", "New 1", "Old\nTown (closed)"]

    # project_v1.qgz was saved by Centdian at commit fecf634, whose what-if gave these figures.
    released = seen["released"]
    assert released["Named plans"][0].startswith("Balanced. Worst 2 min 51 s, mean 1 min 18 s.")
    assert released["Named plans"][1:] == pytest.approx([192.30823963, 110.38425885, 1657])
    assert released["Sites"][1:] == pytest.approx([2178.46730592, 1059.44088172, 824])
    assert (len(released["listed"]), seen["saved again"], seen["on layers"]) == (2, released, False)


@pytest.mark.slow
def test_a_dialog_opens_where_the_last_run_left_off(archive, tmp_path):
    seen = in_the_window("carry.py", archive, tmp_path)
    guessed = {"INPUT": "buildings", "STATIONS": "today", "ROADS": "roads", "ONEWAY": "oneway"}
    assert seen["first"] == {**guessed, "METRIC": 2, "COST": 1}

    homes = {"INPUT": "buildings", "WEIGHT": "fid"}
    roads = {"ROADS": "roads", "ONEWAY": "oneway"}
    town = {**homes, "EXISTING": "today"}
    timed = {"METRIC": 2, "COST": 1, "STANDARD": 150}
    assert seen["planstations"] == seen["scoresites"] == {**town, **roads, **timed}
    assert seen["tradeoff"] == homes
    assert seen["prepareroads"] == seen["prepare again"] == {"INPUT": "roads", "ONEWAY": "oneway"}
    assert seen["readcalls"]["INPUT"] == "(choose a layer)"
    assert seen["from the history"] == {"INPUT": "today", "ROADS": "roads", "METRIC": 2, "COST": 0}
    assert seen["defaults"] == [0, 0]

    prepared = {"ROADS": "Prepared roads", **timed}
    assert seen["prepared"] == {**homes, "STATIONS": "today", "DISTRICT": "building", **prepared}
    assert seen["another project"] == {"INPUT": "buildings", "METRIC": 0, "COST": 0}
    assert seen["reopened"] == {**town, **prepared}
    today, balanced, told = seen["in time"]
    change = f"expected in time goes from {today:.1%} to {balanced:.1%}."
    assert (change in told, change in seen["tried"]) == (True, True)

    assert ([57] in seen["speeds"], any(seen["table again"])) == (True, False)

    stations = {"STATIONS": "stations", "NAME": "name"}
    assert seen["calibrate"].items() >= {"INPUT": "Runs", "ROADS": "roads", **stations}.items()
    fitted = {"ROADS": "Calibrated roads", **stations}
    assert seen["workload"] == {"INPUT": "Runs", "METRIC": 2, "COST": 1, **fitted}
    assert seen["read again"] == {"INPUT": "log", "PRIORITY": "Priority", "STANDARD": 240}
    assert seen["study"].items() >= {"RUNS": "Runs", **fitted}.items()
    assert seen["group"] == [Study.TITLE, [each.title for each in Study.OUTPUTS]]
    assert seen["studies listed"] == 1


@pytest.mark.slow
def test_from_a_download_to_a_saved_study(archive, tmp_path):
    city = SHARED / "data" / "cambridge.gpkg"
    seen = in_the_window("first_study.py", archive, tmp_path, city=str(city))
    town = {"INPUT": "Buildings", "ROADS": "Roads"}
    assert seen["study again"] == {**seen["study"], "PROPOSAL": "Proposal 1"}
    titles, first, moved, late = seen["explored"]
    assert titles == ["Today", "Build 1 station", "Build 2 stations", "Build 3 stations"]
    assert (moved[""][0] > first[""][0], late > 0) == (True, True)
    assert seen["explored again"] == seen["explored"]
    assert {n: v for n, v in seen["study"].items() if isinstance(v, str)} == town
    assert seen["folders"] == ["kotka_study", "kotka_study_2", "kotka_town"]
    assert seen["after"] == seen["before"]
    files = {name: file for name, file, *_ in seen["after"]}
    assert files["Buildings"] == files["Roads"] == "kotka_town/town.gpkg"
    assert files[Study.OUTPUTS[0].title] == "kotka_study/study.gpkg"
    assert files.pop("Proposal 1") == "kotka_study/proposal_1.gpkg"
    assert set(files.values()) == {"kotka_town/town.gpkg", "kotka_study/study.gpkg"}
    assert Path(seen["report"]) == tmp_path / "shots" / "kotka_study" / "report.html"
    assert "<h1" in Path(seen["report"]).read_text("utf-8")
    if city.exists():
        layers = {"INPUT": "buildings", "ROADS": "roads", "STATIONS": "stations"}
        assert (
            seen["city"].items() >= {**layers, "NAME": "SITE_NAME", "ONEWAY": "Direction"}.items()
        )
