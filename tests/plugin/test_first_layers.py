"""The layers that a new user brings: tables with coordinates, and the wrong ones."""

import numpy as np
import pandas as pd
import pytest
from qgis.core import QgsProcessingException, QgsProcessingOutputLayerDefinition, QgsVectorLayer
from qgis.PyQt.QtTest import QSignalSpy
from support.data import EXTRACT
from support.frames import ORIGIN, UTM, points, village
from support.toolbox import BUILDINGS, ROADS, TEMPORARY, Run, front, load, memory

import centdian
from centdian.algorithms.results.curves import Curve
from centdian.plugin.explorer.session import Session
from centdian.plugin.project import record

LONLAT = (village(n=30) / 100_000 + [26.94, 60.525]).round(6)
POINTS = "Point?crs=EPSG:4326"


def table(folder, header, row, places=LONLAT):
    lines = [row.format(x=x, y=y, n=n + 1) for n, (x, y) in enumerate(places)]
    path = folder / "table.csv"
    path.write_text("\n".join([header, *lines, ""]))
    return str(path)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("w,lon,lat", "{n},{x},{y}"),
        ("Latitude;Longitude;w", "{y};{x};{n}"),
        ("w,Location", '{n},"({y}, {x})"'),
        ("X,Y,w,Y_built", "{x},{y},{n},1990"),
    ],
)
def test_a_table_with_longitude_and_latitude_is_points(header, row, tmp_path):
    rows = [(*xy, n + 1) for n, xy in enumerate(LONLAT.tolist())]
    expected = front(memory(f"{POINTS}&field=w:integer", rows), WEIGHT="w")
    assert np.allclose(front(table(tmp_path, header, row), WEIGHT="w"), expected)


def test_tables_serve_as_buildings_and_stations_and_the_result_has_their_places(tmp_path):
    path = table(tmp_path, "name,lon,lat", "No {n},{x},{y}", [*LONLAT, ("", "")])
    stations = QgsVectorLayer(path, "stations")
    stations.setSubsetString("name = 'No 3'")
    run = Run("coverage", INPUT=path, STATIONS=stations, NAME="name", OUTPUT=TEMPORARY)
    assert "skipped 1 of its features" in run.log.warnings[0]
    assert "read from “lon”, “lat”" in run.log.lines[0]
    assert run["OUTPUT"].crs().authid() == "EPSG:4326"
    assert np.allclose([[*f.geometry().asPoint()] for f in run["OUTPUT"].getFeatures()], LONLAT)
    frame = pd.DataFrame(LONLAT, columns=["lon", "lat"])
    result = centdian.coverage(frame, stations=frame[2:3])
    expected = centdian.coverage(points(LONLAT, 4326), stations=points(LONLAT[2], 4326))
    assert np.allclose(np.ravel(run.rows("OUTPUT", "cost")), expected.output.cost)
    assert np.allclose(result.output.cost, expected.output.cost)


def test_what_if_reads_the_table_again(project, tmp_path):
    homes = project.addMapLayer(QgsVectorLayer(table(tmp_path, "lon,lat", "{x},{y}"), "homes"))
    load(Run("tradeoff", INPUT=homes, SITES=QgsProcessingOutputLayerDefinition(TEMPORARY, project)))
    (run,) = (record.read(project, each) for each in record.owners(project).values())
    session = Session(run, Curve.from_stored(run.curves[0]), project)
    ready = QSignalSpy(session.ready)
    assert ready.wait(20_000)
    session.close()
    assert np.allclose(ready[0][0], LONLAT)


@pytest.mark.parametrize(("header", "places"), [("x,y", village() + ORIGIN), ("a,b", LONLAT)])
def test_a_table_without_degrees_is_refused(header, places, tmp_path):
    with pytest.raises(QgsProcessingException, match="no one pair of fields with longitude"):
        front(table(tmp_path, header, "{x},{y}", places))


def test_a_study_refuses_buildings_that_are_the_stations():
    stations = memory(POINTS, LONLAT[:3].tolist(), "halls")
    copy = memory(POINTS, (LONLAT[:3] + 0.00005).tolist())
    for buildings in (stations, copy):
        with pytest.raises(QgsProcessingException, match="these are the stations.*“halls”"):
            Run("study", INPUT=buildings, ROADS=ROADS, STATIONS=stations)
    assert Run("coverage", INPUT=stations, STATIONS=stations).log.warnings == []


@pytest.mark.parametrize(
    ("count", "side", "weight", "is_warned"),
    [(8, 900, None, True), (8, 900, "w", True), (60, 900, "w", False), (8, 60, None, False)],
)
def test_a_handful_of_huge_polygons_gets_a_warning(count, side, weight, is_warned):
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
    rings = [(corners + divmod(at, 8)) * side + ORIGIN for at in range(count)]
    rows = [("POLYGON(({}))".format(", ".join(f"{x} {y}" for x, y in ring)), 5) for ring in rings]
    layer = memory(f"Polygon?crs={UTM}&field=w:integer", rows)
    run = Run("coverage", INPUT=layer, WEIGHT=weight, STATIONS=layer)
    assert ["few (8) and huge (typically 81 ha)" in each for each in run.log.warnings] == [
        True
    ] * is_warned


def test_openstreetmap_s_raw_areas_get_a_warning():
    run = Run("tradeoff", INPUT=f"{EXTRACT}|layername=multipolygons")
    assert "and 80 more). They count as buildings here" in run.log.warnings[0]


def test_a_candidate_is_called_by_its_name():
    rows = [(26.95, 60.53, "Mill <lot>", "A"), (26.99, 60.55, None, "B")]
    lots = memory(f"{POINTS}&field=Name:string&field=code:string", rows)
    said = [
        Run("scoresites", INPUT=BUILDINGS, CANDIDATES=lots, **options).log.lines[-1]
        for options in ({}, {"CANDIDATES_NAME": "code"})
    ]
    assert "are at “Mill <lot>” (feature 1), with" in said[0]
    assert "are at “A” (feature 1), with" in said[1]
