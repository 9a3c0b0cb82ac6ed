"""Outputs in every format, and what a failed or cancelled run leaves behind."""

import csv
from zipfile import ZipFile

import pytest
from numpy.testing import assert_allclose
from osgeo import ogr
from qgis.core import QgsProcessingException, QgsWkbTypes
from support.frames import ORIGIN, UTM, village
from support.toolbox import TEMPORARY, Log, Run, memory, save

from centdian.algorithms.declared.tradeoff import Tradeoff

NAMES = [output.name for output in Tradeoff.OUTPUTS]


def town(districts=("a", "Åbo")):
    xy = (village() + ORIGIN).tolist()
    rows = [(x, y, districts[i % len(districts)], "same", 10**9) for i, (x, y) in enumerate(xy)]
    return memory(f"Point?crs={UTM}&field=d:string&field=fid:string&field=w:long", rows)


def tables(path):
    return {table.GetName() for table in ogr.Open(str(path))}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    "where", ["{}.gpkg", "one.gpkg", "{}.shp", "{}.geojson", "{}.csv", "table"]
)
def test_every_format_has_the_same_fields_and_values(where, tmp_path):
    options = {"INPUT": town(), "DISTRICT": "d", "WEIGHT": "w", "OUTLIERS": 1}
    targets = {name: str(tmp_path / where.format(name)) for name in NAMES}
    if where == "table":
        targets = {
            name: f"ogr:dbname='{tmp_path}/one.gpkg' table=\"{name}\" (geom)" for name in NAMES
        }
    expected = Run("tradeoff", **options, **dict.fromkeys(NAMES, TEMPORARY))
    for _ in range(2):
        run = Run("tradeoff", **options, **targets)
    for output in Tradeoff.OUTPUTS:
        fields = ["district", *output.fields]
        assert [name for name in run[output.name].fields().names() if name != "fid"] == fields
        found = run.rows(output.name, *fields)
        wanted = expected.rows(output.name, *fields)
        assert len(found) == len(wanted) > 1
        for value, same in zip(sum(found, []), sum(wanted, [])):
            if isinstance(same, (int, float)):
                assert float(value) == pytest.approx(same, rel=1e-11, abs=1e-11)
            else:
                assert (value or None) == same
        if output.geometry and not where.endswith("csv"):
            assert run[output.name].crs().authid() == UTM
            assert all(f.geometry().isGeosValid() for f in run[output.name].getFeatures())


@pytest.mark.parametrize("rows", [[(3, 4)], [(0, 0), (4, 2)], [(0, 5), (1, 5), (9, 5)]])
def test_one_geometry_type_whatever_the_data(rows):
    run = Run("tradeoff", INPUT=memory(f"Point?crs={UTM}", rows), **dict.fromkeys(NAMES, TEMPORARY))
    for output in Tradeoff.OUTPUTS[:-1]:
        kinds = [feature.geometry().wkbType() for feature in run[output.name].getFeatures()]
        assert set(kinds) <= {QgsWkbTypes.parseType(output.geometry)}
        assert kinds or output.name == "LEFT_OUT"


def test_only_what_is_asked_for_is_made():
    run = Run("tradeoff", INPUT=town(), SITES=TEMPORARY, FVD=None, M_OPT="")
    assert list(run.results) == ["SITES"]
    assert not any("ZONE" in line for line in run.log.lines)
    assert "it gives up" in run.log.lines[-1]


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "csv"])
def test_an_input_field_called_fid_does_no_harm(suffix, tmp_path):
    options = {"INPUT": town(), "STATIONS": town(), "OUTPUT": str(tmp_path / f"o.{suffix}")}
    assert Run("coverage", **options).rows("OUTPUT", "fid") == [["same"]] * 60


def test_extended_outputs_keep_features_and_split_multipoints(tmp_path):
    rows = [("MULTIPOINT Z ((0 0 1), (50 0 2))", 5.0), (None, 6.0), ("MULTIPOINT Z ((9 0 3))", 7.0)]
    homes = save(memory(f"MultiPointZ?crs={UTM}&field=Cost:double", rows), tmp_path / "in.gpkg")
    stations = memory(f"Point?crs={UTM}", [(0, 0)])
    run = Run(
        "coverage", INPUT=homes, STATIONS=stations, STANDARD=10, OUTPUT=str(tmp_path / "o.gpkg")
    )
    assert run.rows("OUTPUT", "fid", "Cost_1", "cost", "covered") == [
        [1, 5, 0, 1],
        [1, 5, 50, 0],
        [3, 7, 9, 1],
    ]
    assert [f.geometry().vertexAt(0).z() for f in run["OUTPUT"].getFeatures()] == [1, 2, 3]


def test_text_is_no_formula_in_a_spreadsheet(tmp_path):
    names = ["-5", "=1+1", "@x"]
    targets = {
        "C_OPT": str(tmp_path / "c.csv"),
        "M_OPT": str(tmp_path / "m.xlsx"),
        "FRONT": str(tmp_path / "f.ods"),
    }
    run = Run("tradeoff", INPUT=town([*names, "of:=1+1"]), DISTRICT="d", **targets)
    with (tmp_path / "c.csv").open() as file:
        assert [row["district"] for row in csv.DictReader(file)] == [
            "-5",
            "'=1+1",
            "'@x",
            "of:=1+1",
        ]
    assert "look like formulas" in run.log.warnings[-1]
    assert sum(run.rows("M_OPT", "district"), [])[:3] == names
    with ZipFile(tmp_path / "f.ods") as sheet:
        assert b"table:formula" not in sheet.read("content.xml")


def test_results_can_join_the_input_in_its_file_but_not_replace_it(tmp_path):
    path = tmp_path / "town.gpkg"
    save(memory(f"Point?crs={UTM}", (village() + ORIGIN).tolist()), path)
    for source in (str(path), f"{path}|layername=town"):
        for target in (str(path), f"ogr:dbname='{path}' table=\"TOWN\" (geom)"):
            with pytest.raises(QgsProcessingException, match="would overwrite an input"):
                Run("tradeoff", INPUT=source, SITES=target)
    Run("tradeoff", INPUT=str(path), SITES=f"ogr:dbname='{path}' table=\"s\" (geom)")
    assert tables(path) == {"town", "s"}


@pytest.fixture
def earlier(tmp_path):
    targets = {"SITES": "s.gpkg", "PARETO_SET": "p.shp", "REPORT": "r.html"}
    targets = {name: str(tmp_path / file) for name, file in targets.items()}
    Run("tradeoff", INPUT=town(), **targets)
    return targets


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"WEIGHT": "d"}, "not a number"),
        ({"FVD": "{}/s.gpkg/f.shp"}, "cannot be written"),
        ({"FVD": "{}/p.shp"}, "another output"),
        ({"FVD": "{}/new.geojson", "FRONT": "{}/new.gpx"}, "."),
    ],
)
def test_a_failed_run_leaves_earlier_results(earlier, tmp_path, fault, cause):
    before = contents(tmp_path)
    fault = {name: value.format(tmp_path) for name, value in fault.items()}
    with pytest.raises(QgsProcessingException, match=cause):
        Run("tradeoff", INPUT=town(), BEARING=10, **earlier, **fault)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("percent", [1, 34, 67])
def test_a_cancelled_run_leaves_earlier_results(earlier, tmp_path, percent):
    before = contents(tmp_path)
    log = Log()
    log.progressChanged.connect(lambda done: done >= percent and log.cancel())
    new = {"FVD": str(tmp_path / "new.shp"), "M_OPT": str(tmp_path / "new.gpkg")}
    assert Run("tradeoff", log, INPUT=town(), BEARING=10, **earlier, **new).results == {}
    assert contents(tmp_path) == before


def test_progress_only_rises():
    log = Log()
    seen = []
    log.progressChanged.connect(seen.append)
    Run("scoresites", log, INPUT=town(), CANDIDATES=town(), EXISTING=town(), OUTPUT=TEMPORARY)
    assert seen == sorted(seen)
    assert_allclose(seen[-1], 100)
