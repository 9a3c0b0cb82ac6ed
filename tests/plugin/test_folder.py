"""A run's folder: whole or absent, and never in the place of an earlier one."""

import sqlite3
from contextlib import closing

import geopandas as gpd
import pytest
from qgis.core import QgsProcessingException, QgsProcessingOutputLayerDefinition, QgsVectorLayer
from support.data import EXTRACT
from support.frames import ORIGIN, UTM, points, shapes, village
from support.toolbox import TEMPORARY, Log, Run, load, memory

import centdian
from centdian.algorithms.declared.readosm import ReadOsm
from centdian.algorithms.declared.study import Study
from centdian.plugin.explorer.reports import folder_of

HOMES = village(n=40, size=4000) * [1, 0.01] + ORIGIN
STREET = "LINESTRING({0} {1}, {2} {1})".format(*ORIGIN, ORIGIN[0] + 4000)


def study(log=None, **parameters):
    town = {
        "INPUT": memory(f"Point?crs={UTM}", HOMES.tolist()),
        "ROADS": memory(f"LineString?crs={UTM}", [(STREET,)]),
        "STATIONS": memory(f"Point?crs={UTM}", [ORIGIN.tolist()]),
    }
    return Run("study", log, **{**town, "ADD": 1, **parameters})


def files_in(folder):
    return sorted(each.relative_to(folder).as_posix() for each in folder.rglob("*"))


def about(package):
    with closing(sqlite3.connect(package)) as database:
        return database.execute("SELECT format, tool, version FROM about").fetchall()


def look(layer):
    legend = layer.renderer().legendSymbolItems() if layer.isSpatial() else []
    aliases = [each.alias() for each in layer.fields()]
    return [each.label() for each in legend], layer.labelsEnabled(), aliases


def test_the_folder_has_every_layer_with_its_style_and_the_report(project, tmp_path):
    folder = tmp_path / "new" / "it's ä study"
    sinks = {o.name: QgsProcessingOutputLayerDefinition(TEMPORARY, project) for o in Study.OUTPUTS}
    del sinks["BANDS"]
    sinks["LATE"] = str(tmp_path / "late.geojson")
    run = study(FOLDER=str(folder), REPORT=TEMPORARY, **sinks)
    assert files_in(folder) == ["inputs.gpkg", "report.html", "study.gpkg"]
    assert [run.results[n] for n in ("FOLDER", "REPORT")] == [str(folder), f"{folder}/report.html"]
    assert about(folder / "study.gpkg") == [(1, "study", centdian.__version__)]
    saved = {
        name: QgsVectorLayer(f"{folder}/study.gpkg|layername={name.lower()}")
        for name in ("SITES", "LATE", "FORECAST", "AREAS", "BANDS", "OPTIONS")
    }
    assert all(layer.featureCount() for layer in saved.values())
    calls = QgsVectorLayer(f"{folder}/study.gpkg|layername=calls")
    assert (calls.featureCount(), "left_out" in calls.fields().names()) == (0, True)  # no log
    assert run["LATE"].source().endswith("late.geojson")
    assert run["LATE"].featureCount() == saved["LATE"].featureCount()
    assert look(saved["BANDS"])[0][:2] == ["up to 2 min", "2 min to 4 min"]

    load(run)
    titles = {each.name: each.title for each in Study.OUTPUTS}
    assert not project.mapLayersByName(titles["BANDS"])
    for name in ("SITES", "FORECAST", "AREAS", "OPTIONS"):
        (loaded,) = project.mapLayersByName(titles[name])
        assert (loaded.source(), look(loaded)) == (saved[name].source(), look(saved[name]))
        assert folder_of(loaded) == folder


def test_an_earlier_study_is_never_overwritten(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    study(FOLDER=str(tmp_path))
    before = {each.name: each.read_bytes() for each in tmp_path.iterdir()}
    assert sorted(before) == ["notes.txt", "report.html", "study.gpkg"]
    with pytest.raises(QgsProcessingException, match="already holds study.gpkg"):
        study(FOLDER=str(tmp_path))
    with pytest.raises(QgsProcessingException, match="FOLDER cannot be made"):
        study(FOLDER=str(tmp_path / "notes.txt" / "below"))
    with pytest.raises(QgsProcessingException, match="ROADS and FOLDER both go to"):
        Run("readosm", INPUT=str(EXTRACT), FOLDER=str(tmp_path), ROADS=f"{tmp_path}/town.gpkg")
    assert {each.name: each.read_bytes() for each in tmp_path.iterdir()} == before


def test_a_run_that_fails_or_is_cancelled_leaves_nothing(tmp_path):
    folder = str(tmp_path / "a" / "b")
    with pytest.raises(QgsProcessingException, match="no buildings"):
        study(FOLDER=folder, INPUT=memory(f"Point?crs={UTM}", []))
    log = Log()
    log.progressChanged.connect(lambda _: any(tmp_path.rglob("*.gpkg")) and log.cancel())
    assert study(log, FOLDER=folder).results == {}
    assert log.isCanceled()
    assert files_in(tmp_path) == []


def test_qgis_process_fills_the_folder(installed, tmp_path):
    installed.process("run", "centdian:readosm", "--", f"INPUT={EXTRACT}", f"FOLDER={tmp_path}/k")
    assert files_in(tmp_path) == ["k", "k/town.gpkg"]
    for output in ReadOsm.OUTPUTS:
        layer = QgsVectorLayer(f"{tmp_path}/k/town.gpkg|layername={output.name.lower()}")
        assert int(layer.simplifyMethod().simplifyHints()) == 0  # which only our styles set


def test_python_fills_the_folder(tmp_path):
    town = {"roads": shapes([STREET], UTM), "stations": points(ORIGIN, UTM), "add": 1}
    result = centdian.study(points(HOMES, UTM), folder=tmp_path / "s", **town)
    package = tmp_path / "s" / "study.gpkg"
    assert (tmp_path / "s" / "report.html").read_text("utf-8") == result.report
    assert about(package) == [(1, "study", centdian.__version__)]
    assert gpd.read_file(package, layer="sites").x.tolist() == result.sites.x.tolist()
    assert QgsVectorLayer(f"{package}|layername=sites").labelsEnabled()
    with pytest.raises(centdian.CentdianError, match="such as “s_2”"):
        centdian.study(points(HOMES, UTM), folder=tmp_path / "s", **town)
