"""A dispatch log in the toolbox, as each of QGIS's providers hands it over."""

from zipfile import ZipFile

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from osgeo import gdal
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsRenderContext,
    QgsVectorLayer,
)
from qgis.gui import QgsProcessingMapLayerComboBox
from qgis.PyQt.QtCore import QDateTime, Qt
from support import logforms as forms
from support.logs import HEADER, INTERVALS, rows, write
from support.toolbox import TEMPORARY, Log, Run, load, memory

import centdian
from centdian.algorithms.declared.logfields import LOG
from centdian.algorithms.declared.readcalls import STORED_RUNS
from centdian.algorithms.declared.tool import Tool
from centdian.algorithms.inputs.calls.runs import read_runs
from centdian.algorithms.messages import Feedback
from centdian.plugin.incoming.arguments import Inputs, with_sources
from centdian.plugin.incoming.snapshot import Part, Snapshot
from centdian.plugin.parameters import definition

STEPS = ["handling", "turnout", "travel", "busy"]
PLACES = [row[7:9] for row in rows()[1:]]


def assert_usual(log, **parameters):
    run = Run("readcalls", INPUT=log, RUNS=TEMPORARY, **parameters)
    assert run.rows("RUNS", *STEPS) == INTERVALS
    assert run.rows("RUNS", "dispatched") == [row[3:4] for row in rows()[1:]]
    assert_allclose(run.rows("RUNS", "lon", "lat"), PLACES)
    assert not run.log.warnings
    return run


def delimited(path, options=""):
    return QgsVectorLayer(f"file://{path}?type=csv&{options}", "log", "delimitedtext")


@pytest.mark.parametrize("title", [[], [["Dispatch log"], []]])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_text_file_by_its_path_or_as_a_layer(tmp_path, title, encoding):
    path = write(tmp_path / "log.csv", [*title, *rows()], encoding, delimiter=";")
    run = assert_usual(path, UNIT="unit")
    assert run["RUNS"].crs().authid() == "EPSG:4326"
    assert_usual(delimited(path, "geomType=none"))


@pytest.mark.parametrize("parameter", [LOG, STORED_RUNS])
def test_the_dialog_lists_a_table(tmp_path, project, parameter):
    table = project.addMapLayer(QgsVectorLayer(write(tmp_path / "log.csv", rows())))
    declared = definition(parameter)
    assert QgsProcessingMapLayerComboBox(declared).currentLayer() is table


def test_source_fid_is_the_layer_s_own(tmp_path):
    path = write(tmp_path / "log.csv", [*rows()[:3], [], *rows()[3:]])
    for layer in (QgsVectorLayer(path), delimited(path, "geomType=none")):
        ids = [[feature.id()] for feature in layer.getFeatures()]
        assert assert_usual(layer).rows("RUNS", "source_fid") == ids


def test_the_geometry_chosen_for_delimited_text_counts(tmp_path):
    path = write(tmp_path / "log.csv", rows(header=[*HEADER[:7], "a", "b", "c"]))
    run = assert_usual(delimited(path, "xField=a&yField=b&crs=EPSG:4258"))
    assert run["RUNS"].crs().authid() == "EPSG:4258"


def test_a_selection_and_a_filter_count(tmp_path, project):
    layer = QgsVectorLayer(write(tmp_path / "log.csv", rows()))
    project.addMapLayer(layer)
    layer.selectByIds([2, 3])
    selected = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    assert Run("readcalls", INPUT=selected, RUNS=TEMPORARY).rows("RUNS", "travel") == [[150], [301]]
    layer.setSubsetString("Unit = 'E10'")
    assert Run("readcalls", INPUT=layer, RUNS=TEMPORARY).rows("RUNS", "travel") == [[95]]


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "gpkg"])
def test_spreadsheets_and_tables_with_real_dates(tmp_path, suffix):
    text = write(tmp_path / "log.csv", rows())
    path = str(tmp_path / f"log.{suffix}")
    gdal.VectorTranslate(path, gdal.OpenEx(text, open_options=["AUTODETECT_TYPE=YES"]))
    assert_usual(path)
    assert_array_equal(centdian.readcalls(path).runs[STEPS], INTERVALS)


def test_a_spreadsheet_under_a_title(tmp_path):
    text = write(tmp_path / "log.csv", [["February", *[""] * 9], *rows()])
    gdal.VectorTranslate(str(tmp_path / "log.xlsx"), text)
    assert_usual(str(tmp_path / "log.xlsx"))


def test_the_sheet_with_the_log_is_found_and_days_from_1904_are_named(tmp_path):
    book = str(tmp_path / "log.xlsx")
    shifted = str(tmp_path / "shifted.xlsx")
    gdal.VectorTranslate(book, write(tmp_path / "cover.csv", [["Made by", "us"], ["In", "May"]]))
    gdal.VectorTranslate(book, write(tmp_path / "log.csv", rows()), accessMode="update")
    with pytest.warns(centdian.CentdianWarning, match="“log” is read, and not “cover”"):
        assert_array_equal(centdian.readcalls(book).runs[STEPS], INTERVALS)
    with ZipFile(book) as old, ZipFile(shifted, "w") as new:
        for name in old.namelist():
            new.writestr(
                name, old.read(name).replace(b"<sheets>", b'<workbookPr date1904="1"/><sheets>')
            )
    assert "from 1904" in Run("readcalls", INPUT=f"{shifted}|layername=log").log.warnings[0]


@pytest.mark.parametrize("name", ["log.csv", "2024/log.txt", "log.xlsx"])
@pytest.mark.parametrize("has_dictionary", [False, True])
def test_a_zip_with_a_table_and_its_dictionary(tmp_path, name, has_dictionary):
    table = write(tmp_path / "log.csv", rows())
    path = str(tmp_path / "calls.zip")
    if name.endswith("xlsx"):
        gdal.VectorTranslate(str(tmp_path / name), table)
        table = tmp_path / name
    described = [["Field", "Type", "Example"], *zip(HEADER, "ttdddddnnt", rows()[1])]
    with ZipFile(path, "w") as archive:
        if has_dictionary:
            archive.write(write(tmp_path / "about.csv", described), "about.csv")
        archive.write(table, name)
    assert_usual(path)
    assert_array_equal(centdian.readcalls(path).runs[STEPS], INTERVALS)


def test_a_zip_with_two_logs_is_read_only_by_one_s_name(tmp_path):
    path = str(tmp_path / "calls.zip")
    with ZipFile(path, "w") as archive:
        archive.write(write(tmp_path / "a.csv", rows()[:3]), "2023.csv")
        archive.write(write(tmp_path / "a.csv", rows()), "2024.csv")
    assert_usual(QgsVectorLayer(f"/vsizip/{path}/2024.csv"))
    with pytest.raises(QgsProcessingException, match="several tables: 2023.csv, 2024.csv"):
        Run("readcalls", INPUT=path)


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_an_empty_workbook(tmp_path, suffix):
    path = str(tmp_path / f"log.{suffix}")
    book = gdal.GetDriverByName(suffix.upper()).Create(path, 0, 0, 0, gdal.GDT_Unknown)
    book.CreateLayer("Sheet1")
    del book
    with pytest.raises(QgsProcessingException, match="is empty"):
        Run("readcalls", INPUT=path)
    with pytest.raises(centdian.CentdianError, match="is empty"):
        centdian.readcalls(path)


@pytest.mark.parametrize("kind", ["file", "delimited text", "points"])
def test_the_calls_in_a_second_table(tmp_path, kind):
    units = write(tmp_path / "units.csv", [[*row[:2], *row[3:7]] for row in rows()])
    table = [[row[0], row[2], *row[7:9]] for row in rows()[2:]]
    calls = write(tmp_path / "calls.csv", [["Incident", "Received", "lon", "lat"], *table])
    if kind == "delimited text":
        calls = delimited(calls, "xField=lon&yField=lat&crs=EPSG:4326")
    if kind == "points":
        fields = "field=Incident:string&field=Received:string"
        calls = memory(f"Point?crs=EPSG:4326&{fields}", [[*row[2:], *row[:2]] for row in table])
    assert_usual(units, INCIDENTS=calls)


def test_durations_and_statuses_from_a_packed_file(tmp_path):
    for form in (forms.seconds, forms.statuses):
        path = tmp_path / f"{form.__name__}.csv.gz"
        form(forms.clean()).to_csv(path, index=False)
        run = Run("readcalls", INPUT=str(path), RUNS=TEMPORARY)
        found = np.array(run.rows("RUNS", *STEPS), dtype=float)
        assert_array_equal(found, forms.taken(forms.clean())[STEPS])
        assert not run.log.warnings


def test_points_with_offsets_in_their_date_fields():
    def spell(time):
        return QDateTime.fromString(f"{time.isoformat()}+02:00", Qt.DateFormat.ISODate)

    fields = "&".join(
        f"field={n}:{'datetime' if i > 1 else 'string'}" for i, n in enumerate(HEADER[:7])
    )
    layer = memory(f"Point?crs=EPSG:4326&{fields}", [[*r[7:9], *r[:7]] for r in rows(spell)[1:]])
    assert_usual(layer)
    run = Run("readcalls", INPUT=layer, TIME_ZONE="UTC", RUNS=TEMPORARY)
    assert run.rows("RUNS", "dispatched")[0] == ["2024-02-12 21:57:00"]


class TakesRuns(Tool):
    INPUTS = (STORED_RUNS,)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "csv"])
def test_runs_survive_a_file(tmp_path, suffix):
    table = rows()
    path = str(tmp_path / f"runs.{suffix}")
    table[1][5] = ""
    table[3][7] = ""
    Run("readcalls", INPUT=write(tmp_path / "log.csv", table), RUNS=path)
    expected = np.array(INTERVALS, float)
    context = QgsProcessingContext()
    expected[0, 2] = np.nan
    for layer in [
        QgsVectorLayer(path),
        *([delimited(path, "geomType=none")] if suffix == "csv" else []),
    ]:
        inputs = Inputs.of(
            TakesRuns, {}, {"INPUT": Snapshot.of(layer, Part(), context, True)}, context
        )
        runs = read_runs(with_sources({"": inputs.read("INPUT", Log())})[""], Feedback())
        assert_array_equal(np.transpose([getattr(runs, name) for name in STEPS]), expected)
        assert runs.dispatched[0] == np.datetime64(table[1][3], "s").astype(int)
        assert (list(runs.incident), list(runs.first[:2])) == ([0, 0, 1, 2, 3, 4], [False, True])
        assert_allclose(runs.town.frame.back(runs.town.points), np.delete(PLACES, 2, axis=0))


def test_calls_are_styled_and_stand_in_for_buildings(tmp_path, project):
    sink = QgsProcessingOutputLayerDefinition(TEMPORARY, project)
    load(Run("readcalls", INPUT=write(tmp_path / "log.csv", rows()), CALLS=sink))
    (calls,) = project.mapLayers().values()
    context = QgsRenderContext()
    calls.renderer().startRender(context, calls.fields())
    sizes = []
    for feature in calls.getFeatures():
        context.expressionContext().setFeature(feature)
        sizes.append(calls.renderer().symbolForFeature(feature, context).size())
    calls.renderer().stopRender(context)
    assert [size > 2 for size in sizes] == [False, True, False, False, True]

    station = memory("Point?crs=EPSG:4326", [PLACES[0]])
    covered = Run("coverage", INPUT=calls, STATIONS=station, STANDARD=500, OUTPUT=TEMPORARY)
    assert covered.rows("OUTPUT", "covered") == [[1], [1], [0], [0], [0]]
    assert "of the calls" in covered.log.lines[-1]
    planned = Run("planstations", INPUT=calls, CANDIDATES=calls, ADD=1, SITES=TEMPORARY)
    assert_allclose(planned.rows("SITES", "x", "y")[0], PLACES[3])


def test_cancel_stops_the_reading(tmp_path):
    log = Log()
    path = write(tmp_path / "log.csv", [*rows(), *rows()[1:] * 3000])
    shares = []
    log.progressChanged.connect(lambda share: (shares.append(share), log.cancel()))
    Run("readcalls", log, INPUT=path, RUNS=str(tmp_path / "runs.gpkg"))
    assert 0 < max(shares) < 20
    assert not (tmp_path / "runs.gpkg").exists()
