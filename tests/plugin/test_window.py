"""The real QGIS window under Xvfb, and the real task manager."""

import json
import re
import sys

import numpy as np
import pytest
from qgis.core import QgsVectorLayer
from support.data import KOTKA, ROOT, SHARED
from support.toolbox import TEMPORARY, Profile, Run, run_native

from centdian.algorithms.catalog import TOOLS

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
    seen, shots = in_the_window("walk.py", archive, tmp_path, towns=towns), tmp_path / "shots"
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
    assert re.search(r"(?i)balanced.*Worst \d min.*The next step saves", seen["opened"])
    assert seen["dragged to"].startswith("Median")
    assert seen["a key moves to the next plan"]
    assert (seen["today"][0][:6], seen["today"][1]) == ("Today.", ["kept"])
    assert seen["unchanged"].endswith("That is on the front.")
    assert seen["moved"][0] == ["kept", "new", "new"]
    assert re.search(
        "90% of the weight is within.*within 1 min 30 s.*the front has", seen["moved"][1], re.I
    )
    assert (seen["added"], seen["removed"]) == (["kept", *["new"] * 3], ["closed", "new", "new"])
    assert seen["kept"][0] == pytest.approx(seen["kept"][1])
    assert seen["another tool"] == [False, seen["removed"]]
    assert seen["closed in mid-drag"][0] == 0
    assert "There is no front" in seen["closed in mid-drag"][1]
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
    assert seen["district"].endswith("within 1,200 m. That is on the front.")
    assert seen["from files"][0].startswith("Balanced. Worst 2,19")
    assert (seen["from files"][1], "no record of its run" in seen["from files"][2]) == (
        ["new"],
        True,
    )
    assert seen["unloaded"] == [True, 0, [False, False]]
