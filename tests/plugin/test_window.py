"""The real QGIS window under Xvfb, and the real task manager."""

import json
import shutil
import sys

import numpy as np
import pytest
from qgis.core import QgsVectorLayer
from support.data import KOTKA, ROOT, SHARED
from support.toolbox import TEMPORARY, Profile, Run, run_native

from centdian.algorithms.catalog import TOOLS

SUPPORT = ROOT / "tests" / "support"
HOSTILE = {"MALLOC_PERTURB_": "165", "GLIBC_TUNABLES": "glibc.malloc.tcache_count=0"}
OFFLINE = """
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[app]
news-feed\\items\\httpsfeedqgisorg\\disabled=true
plugin_installer\\checkOnStart=false
[plugin-manager]
automatically-check-for-updates=false
[fonts]
downloadMissingFonts=false
[PythonPlugins]
processing=true
"""


def test_five_runs_in_a_row_survive_a_hostile_allocator(tmp_path):
    said = Profile(tmp_path).call(sys.executable, SUPPORT / "repeat.py", tmp_path, **HOSTILE)
    assert said.split() == ["solved"] * 5 + ["refused"] * 5 + ["solved"] * 5


def test_an_input_may_be_removed_during_the_run(tmp_path):
    said = Profile(tmp_path).call(sys.executable, SUPPORT / "remove.py", tmp_path, **HOSTILE)
    assert said.split() == ["solved"] * 8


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
def test_a_new_users_walk(archive, tmp_path):
    towns, shots = three_towns(tmp_path), tmp_path / "shots"
    shots.mkdir()
    (tmp_path / "walk.json").write_text(
        json.dumps({"zip": archive, "towns": towns, "folder": str(shots)})
    )
    window = [shutil.which("qgis.bin") or "qgis", "--nologo", "--noversioncheck"]
    window += ["--profiles-path", tmp_path, "--code", SUPPORT / "walk.py"]
    profile = Profile(tmp_path)
    (tmp_path / "offline.ini").write_text(OFFLINE)
    window += ["--globalsettingsfile", tmp_path / "offline.ini"]
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1600x1100x24"]
    profile.call(*screen, *window, QT_QPA_PLATFORM="xcb", WALK=str(tmp_path / "walk.json"))
    seen = json.loads((shots / "seen.json").read_text())

    assert seen["errors"] == []
    assert seen["tools when on, off, reloaded"] == [len(TOOLS) + 1, 0, len(TOOLS) + 1]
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
