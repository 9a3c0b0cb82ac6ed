"""Every kind of source gives the clean layer's answer."""

import struct

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from osgeo import gdal, gdal_array, ogr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)
from support.frames import ORIGIN, UTM, village
from support.toolbox import BUILDINGS, TEMPORARY, Run, front, memory, run_native, save

import centdian
from centdian.plugin import compat
from centdian.plugin.incoming import arrow, tables
from centdian.plugin.incoming.snapshot import Part, Snapshot

XY = np.round(village(n=20) + ORIGIN, 2)
WEIGHTS = np.arange(20) % 4 + 1
FIELDS = f"crs={UTM}&field=n:integer&field=w:integer"


def clean(rows=slice(None), weights=WEIGHTS):
    return centdian.solve(XY[rows], weights[rows]).front


def taken(layer):
    return Snapshot.of(layer, Part(), None)


def town():
    return memory(f"Point?{FIELDS}", [(*XY[i], i, int(WEIGHTS[i])) for i in range(20)])


@pytest.fixture(params=["memory", "gpkg", "shp", "geojson"])
def layer(request, tmp_path, project):
    made = town() if request.param == "memory" else save(town(), tmp_path / f"t.{request.param}")
    return project.addMapLayer(made)


def test_whole_layers(layer):
    assert_allclose(front(layer, WEIGHT="w"), clean())
    assert_allclose(front(layer.id(), WEIGHT="W"), clean())


def test_selection_and_limit(layer):
    layer.selectByExpression("n >= 8")
    assert_allclose(front(layer, WEIGHT="w"), clean())
    selected = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    assert_allclose(front(selected, WEIGHT="w"), clean(slice(8, None)))
    limited = QgsProcessingFeatureSourceDefinition(layer.id(), False, 5)
    assert_allclose(front(limited, WEIGHT="w"), clean(slice(5)))
    layer.removeSelection()
    with pytest.raises(QgsProcessingException, match="no buildings.*selection"):
        front(selected)


def test_filters(layer):
    if compat.VERSION >= 33200:
        filtered = QgsProcessingFeatureSourceDefinition(layer.id())
        filtered.filterExpression = "n < 11"
        assert_allclose(front(filtered, WEIGHT="w"), clean(slice(11)))
        layer.selectByExpression("n >= 4")
        filtered.selectedFeaturesOnly = True
        assert_allclose(front(filtered, WEIGHT="w"), clean(slice(4, 11)))
    layer.setSubsetString("n < 7")
    assert_allclose(front(layer, WEIGHT="w"), clean(slice(7)))


def test_unsaved_edits(layer):
    ids = [feature.id() for feature in layer.getFeatures()]
    layer.startEditing()
    layer.deleteFeature(ids[0])
    layer.changeAttributeValue(ids[1], layer.fields().indexOf("w"), 50)
    added = QgsFeature(layer.fields())
    added["w"] = 7
    added.setGeometry(QgsGeometry.fromWkt("POINT(503000 5000000)"))
    layer.addFeature(added)
    exact = centdian.solve([*XY[1:], [503000, 5e6]], [50, *WEIGHTS[2:], 7])
    assert_allclose(front(layer, WEIGHT="w"), exact.front)
    layer.rollBack()


def test_joined_and_virtual_fields(layer, project):
    table = memory(
        "None?field=n:integer&field=people:double", [(None, i, i * 1.5) for i in range(20)]
    )
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(project.addMapLayer(table))
    join.setJoinFieldName("n")
    join.setTargetFieldName("n")
    join.setPrefix("")
    layer.addJoin(join)
    layer.addExpressionField("w * w", compat.field("squared", float))
    assert_allclose(front(layer, WEIGHT="people"), clean(weights=np.arange(20) * 1.5))
    assert_allclose(front(layer, WEIGHT="squared"), clean(weights=WEIGHTS**2))


def test_a_crs_that_the_user_overrode(layer):
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    with pytest.raises(QgsProcessingException, match="too large for degrees"):
        front(layer)
    layer.setCrs(QgsCoordinateReferenceSystem("PROJ:+proj=tmerc +lon_0=9 +ellps=GRS80 +units=ft"))
    assert_allclose(front(layer, WEIGHT="w"), clean() * 0.3048)
    layer.setCrs(QgsCoordinateReferenceSystem())
    run = Run("tradeoff", INPUT=layer, SITES=TEMPORARY)
    assert "it has no CRS" in run.log.warnings[0]
    assert not run["SITES"].crs().isValid()


def test_csv_with_semicolons_and_decimal_commas(tmp_path):
    lines = ["x;y;w", *(f"{x};{y}; {w / 2}".replace(".", ",") for (x, y), w in zip(XY, WEIGHTS))]
    (tmp_path / "t.csv").write_text("\r\n".join(lines), encoding="utf-8-sig")
    for types in ("yes", "no"):
        options = f"delimiter=;&decimalPoint=,&xField=x&yField=y&crs={UTM}&detectTypes={types}"
        layer = QgsVectorLayer(f"{(tmp_path / 't.csv').as_uri()}?{options}", "t", "delimitedtext")
        assert_allclose(front(layer, WEIGHT="w"), clean(weights=WEIGHTS / 2))


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_spreadsheet_points(tmp_path, suffix):
    rows = [(None, x, y, f"{w},5") for (x, y), w in zip(XY.tolist(), WEIGHTS)]
    sheet = save(
        memory("None?field=x:double&field=y:double&field=w:string", rows), tmp_path / f"t.{suffix}"
    )
    with pytest.raises(
        QgsProcessingException, match="has no geometry.*Create points layer from table"
    ):
        front(sheet)
    options = {"INPUT": sheet, "XFIELD": "x", "YFIELD": "y", "TARGET_CRS": UTM, "OUTPUT": TEMPORARY}
    layer = run_native("native:createpointslayerfromtable", options)
    assert_allclose(front(layer, WEIGHT="w"), clean(weights=WEIGHTS + 0.5))


@pytest.mark.parametrize("stored", [False, True], ids=["memory", "gpkg"])
@pytest.mark.parametrize(
    ("kind", "wkt"),
    [
        ("PointZM", "POINT ZM ({x} {y} 3 4)"),
        ("PointM", "POINT M ({x} {y} 3)"),
        ("MultiPointZ", "MULTIPOINT Z (({x} {y} 3))"),
        ("PolygonM", "POLYGON M (({w} {s} 1, {e} {s} 1, {e} {n} 1, {w} {n} 1, {w} {s} 1))"),
        ("Polygon", "POLYGON (({w} {s}, {e} {n}, {e} {s}, {w} {n}, {w} {s}))"),
        (
            "CurvePolygon",
            "CURVEPOLYGON (CIRCULARSTRING ({w} {y}, {x} {n}, {e} {y}, {x} {s}, {w} {y}))",
        ),
        (
            "MultiSurface",
            "MULTISURFACE (CURVEPOLYGON (CIRCULARSTRING ({w} {y}, {e} {y}, {w} {y})))",
        ),
    ],
)
def test_z_m_curves_and_bow_ties(kind, wkt, stored, tmp_path):
    rows = [
        (wkt.format(x=x, y=y, w=x - 4, e=x + 4, s=y - 4, n=y + 4), 0, int(w))
        for (x, y), w in zip(XY, WEIGHTS)
    ]
    layer = memory(f"{kind}?{FIELDS}", [*rows, (None, 0, 1)])
    if stored:
        path = tmp_path / "t.gpkg"
        options = QgsVectorFileWriter.SaveVectorOptions()
        QgsVectorFileWriter.writeAsVectorFormatV3(
            layer, str(path), layer.transformContext(), options
        )
        layer = QgsVectorLayer(str(path))
    run = Run("tradeoff", INPUT=layer, WEIGHT="w", FRONT=TEMPORARY)
    assert_allclose(run.rows("FRONT", "worst", "total"), clean(), rtol=1e-7)
    assert "skipped 1 of its features" in run.log.warnings[0]


def test_the_bow_tie_does_not_move_the_answer():
    layer = memory(f"Polygon?crs={UTM}", [("POLYGON((0 0, 10 9, 10 0, 0 10, 0 0))",)])
    repaired = next(layer.getFeatures()).geometry().makeValid().centroid().asPoint()
    found = Run("tradeoff", INPUT=layer, SITES=TEMPORARY).rows("SITES", "x", "y")[0]
    assert found == pytest.approx([repaired.x(), repaired.y()])


def test_big_endian_geometry():
    assert tables.shapes_of([b"", struct.pack(">BIdd", 0, 1, 3, 4)]).xy.tolist() == [[3, 4]]


def test_bulk_reading_gives_what_the_feature_source_gives(tmp_path, monkeypatch):
    monkeypatch.setattr(arrow, "BATCH", 20)
    rng = np.random.default_rng(0)
    rows = []
    choices = [[None, 1, -7], [None, 2**60 + 1, 0], [None, 0.0, 2.5], [None, "", "Å b ", "x" * 99]]
    for i in range(300):
        geometry = None if i % 7 == 3 else f"POINT({i} {i * i})"
        rows.append((geometry, *(each[rng.integers(i < 40, len(each))] for each in choices)))
    fields = "field=a:integer&field=b:long&field=c:double&field=d:string"
    layer = save(memory(f"Point?crs={UTM}&{fields}", rows), tmp_path / "t.gpkg")
    layer.dataProvider().deleteFeatures([1, 50, 51])
    names = ["a", "b", "c", "d", "fid"]
    log = Run("tradeoff", INPUT=town()).log
    quick = tables.gather(taken(layer), names, arrow.batches_of(taken(layer), names), log)
    indices = [layer.fields().indexOf(name) for name in names]
    slow = tables.gather(taken(layer), names, tables.batches_of(layer.getFeatures(), indices), log)
    assert_array_equal(quick.ids, slow.ids)
    assert_array_equal(quick.shapes.xy, slow.shapes.xy)
    assert_array_equal(quick.shapes.owner, slow.shapes.owner)
    for name in names:
        assert [v if v == v else None for v in quick.columns[name]] == list(slow.columns[name])


@pytest.mark.parametrize("deleted", [[], [400], [1], [5, 77]])
def test_gdal_gets_no_threads_to_race_where_ids_have_gaps(deleted, tmp_path, monkeypatch):
    """The race shows in one batch of thousands, so this watches the setting that rules it out."""
    setting = "OGR_GPKG_STREAM_BASE_IMPL"
    seen = set()
    fetch = gdal_array._RecordBatchAsNumpy
    monkeypatch.setattr(
        gdal_array,  # not the stream's class: SWIG's classes keep stale methods after a patch
        "_RecordBatchAsNumpy",
        lambda *given: seen.add(gdal.GetConfigOption(setting)) or fetch(*given),
    )
    monkeypatch.setattr(arrow, "BATCH", 64)
    xy = village(n=400) + ORIGIN
    layer = save(memory(f"Point?crs={UTM}", xy.tolist()), tmp_path / "t.gpkg")
    layer.dataProvider().deleteFeatures(deleted)
    kept = np.setdiff1d(np.arange(1, 401), deleted) - 1
    assert_allclose(front(layer), centdian.solve(xy[kept]).front)
    may_race = deleted in ([1], [5, 77]) and int(gdal.VersionInfo()) < 3_11_04_00
    assert seen == {"YES" if may_race else None}
    assert gdal.GetConfigOption(setting) is None


def test_bulk_reading_is_used_only_on_the_plain_file(tmp_path):
    assert arrow.batches_of(taken(QgsVectorLayer(BUILDINGS)), ["levels"]) is not None
    assert arrow.batches_of(taken(QgsVectorLayer(BUILDINGS + "|geometrytype=Polygon")), []) is None
    assert arrow.batches_of(taken(town()), []) is None
    path = tmp_path / "t.gpkg"
    save(town(), path)
    dataset = ogr.Open(str(path), 1)
    dataset.ExecuteSQL("UPDATE t SET w = 9 WHERE n = 0")
    assert_allclose(front(str(path), WEIGHT="w"), clean(weights=np.r_[9, WEIGHTS[1:]]))


@pytest.mark.parametrize("stored", [False, True], ids=["memory", "gpkg"])
@pytest.mark.parametrize(
    ("kind", "values"),
    [
        ("string", ["", "a", None]),
        ("integer", [0, 7, None]),
        ("double", [0.5, 1.0, None]),
        ("date", ["2020-01-02", None]),
    ],
)
def test_districts_of_any_type(kind, values, stored, tmp_path):
    rows = [(*XY[i], values[i % len(values)]) for i in range(20)]
    layer = memory(f"Point?crs={UTM}&field=d:{kind}", rows)
    layer = save(layer, tmp_path / "t.gpkg") if stored else layer
    found = Run("tradeoff", INPUT=layer, DISTRICT="d", C_OPT=TEMPORARY).rows(
        "C_OPT", "district", "worst"
    )
    assert [value for value, _ in found] == values
    assert_allclose(
        [w for _, w in found],
        [clean(slice(i, None, len(values)))[-1, 0] for i in range(len(values))],
    )


@pytest.mark.parametrize(
    ("rows", "options", "cause"),
    [
        (
            [(1, 1, "2"), (2, 2, "-3")],
            {"WEIGHT": "w"},
            "“test”: the weight field “w” holds “-3” in feature 2",
        ),
        ([(1, 1, "2")], {"WEIGHT": "people"}, "no field “people”. Its fields are: w"),
        ([(26.9, 60.5, "1")], {}, "look like degrees"),
        ([(*ORIGIN, "1")], {"CRS": "EPSG:4326"}, "geographic"),
        ([(*ORIGIN, "1")], {"CRS": "EPSG:99"}, "CRS"),
        ([(*ORIGIN, "1")], {"MAX_WORST": "far"}, "MAX_WORST"),
        ([(*ORIGIN, "1")], {"MAX_WORST": "1,200"}, "MAX_WORST"),
        ([], {}, "no buildings"),
    ],
)
def test_errors_reach_the_user_as_plain_messages(rows, options, cause):
    with pytest.raises(QgsProcessingException, match=cause) as raised:
        front(memory(f"Point?crs={UTM}&field=w:string", rows), **options)
    assert "Traceback" not in str(raised.value)
