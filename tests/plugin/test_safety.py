"""No run loses a row, an input or an earlier result, whatever the destination."""

import os
import resource
import signal
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZipFile

import pytest
from osgeo import gdal, ogr
from qgis.core import (
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsRemappingSinkDefinition,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)
from support.frames import ORIGIN, UTM, village
from support.toolbox import Run, front, memory, save

FORMS = [
    "{}/o.gpkg",
    "{}/o.sqlite",
    "{}/o.shp",
    "{}/o.geojson",
    "{}/o.csv",
    "{}/o.fgb",
    "{}/o.gdb",
    "ogr:dbname='{}/o.gpkg' table=\"c\" (geom)",
    "ogr:dbname='{}/o.sqlite' table=\"c\" (geom)",
    "ogr:dbname='{}/o.xlsx' table=\"c\"",
]


def town(n=9):
    return memory(f"Point?crs={UTM}", (village(n=n) + ORIGIN).tolist())


def cover(buildings, target):
    return Run("coverage", INPUT=buildings, STATIONS=town(1), OUTPUT=target)


def rows_in(source):
    path, _, table = str(source).partition("|layername=")
    dataset = ogr.Open(path)
    return len(list(dataset.GetLayer(table or 0)))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("fields", "rows"),
    [
        ("Point?field=fid:long", [(*ORIGIN, fid) for fid in (1, 2, 1)]),
        ("Point?field=FID:string&field=ogc_fid:long", [(*ORIGIN, "a", 1)] * 3),
        ("Point?field=geom:string&field=OBJECTID:long", [(*ORIGIN, "a", 1)] * 3),
        ("MultiPoint?field=fid:long", [("MULTIPOINT(5e5 5e6, 6e5 5e6, 5e5 5.1e6)", 1)]),
    ],
    ids=["merged", "text", "reserved", "multipoint"],
)
def test_every_form_of_destination_gets_every_row(form, fields, rows, tmp_path):
    cover(town(), form.format(tmp_path))
    run = cover(memory(f"{fields}&crs={UTM}", rows), form.format(tmp_path))
    assert rows_in(run.results["OUTPUT"]) == 3
    assert all(path.name.startswith("o.") for path in tmp_path.iterdir())


@pytest.mark.parametrize(
    "ending", ["json", "geojsonl", "gml", "xml", "mif", "sqlite", "dbf", "abc"]
)
def test_rarer_formats_give_a_layer_that_opens(ending, tmp_path):
    files = {name: str(tmp_path / f"{name}.{ending}") for name in ("SITES", "FRONT")}
    run = Run("tradeoff", INPUT=town(), **files)
    assert len(run.rows("SITES", "worst")) == 3
    assert len(run.rows("FRONT", "worst")) == len(front(town()))
    for file in filter(Path.is_file, tmp_path.rglob("*")):
        assert b"draft-" not in file.name.encode() + file.read_bytes()


def test_a_table_joins_the_layers_of_a_sqlite_file(tmp_path):
    sites, table = (f"ogr:dbname='{tmp_path}/o.sqlite' table=\"{name}\"" for name in "sf")
    for _ in range(2):
        run = Run("tradeoff", INPUT=town(), SITES=sites, FRONT=table)
        assert len(run.rows("FRONT", "worst")) == len(front(town()))


@contextmanager
def room_for(size):
    """Files cannot grow past this size, as on a full disk."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


@pytest.mark.parametrize("form", [form for form in FORMS if "xlsx" not in form])
def test_a_disk_that_fills_at_the_last_byte_leaves_the_earlier_result(form, tmp_path):
    many = town(3000)
    cover(many, form.format(tmp_path))
    needed = max(path.stat().st_size for path in tmp_path.rglob("*") if path.is_file())
    (tmp_path / "full").mkdir()
    earlier = cover(town(), form.format(tmp_path / "full")).results["OUTPUT"]
    names = sorted(os.listdir(tmp_path / "full"))
    with room_for(needed - 3), pytest.raises(QgsProcessingException, match="Cannot write"):
        cover(many, form.format(tmp_path / "full"))
    assert rows_in(earlier) == 9
    assert sorted(os.listdir(tmp_path / "full")) == names


def test_a_disk_that_fills_while_a_table_is_replaced_leaves_the_table(tmp_path):
    table = "ogr:dbname='{}/o.gpkg' table=\"{}\" (geom)".format
    cover(town(6000), table(tmp_path, "other"))
    earlier = cover(town(), table(tmp_path, "c")).results["OUTPUT"]
    size = (tmp_path / "o.gpkg").stat().st_size
    with room_for(size), pytest.raises(QgsProcessingException, match="Cannot write"):
        cover(town(3000), table(tmp_path, "c"))
    assert (rows_in(earlier), rows_in(f"{tmp_path}/o.gpkg|layername=other")) == (9, 6000)


def test_a_table_is_replaced_while_its_file_is_open_in_the_project(tmp_path, project):
    target = f"ogr:dbname='{tmp_path}/o.gpkg' table=\"c\" (geom)"
    layer = project.addMapLayer(QgsVectorLayer(cover(town(), target).results["OUTPUT"]))
    assert len(list(layer.getFeatures())) == 9
    assert len(cover(town(4), target).rows("OUTPUT", "cost")) == 4
    layer.reload()
    assert len(list(layer.getFeatures())) == 4


def test_a_replaced_file_keeps_its_permissions_and_loses_its_old_index(tmp_path):
    target = tmp_path / "o.shp"
    earlier = cover(town(), str(target))
    assert earlier["OUTPUT"].dataProvider().createSpatialIndex()
    target.chmod(0o664)
    cover(town(4), str(target))
    assert target.stat().st_mode & 0o777 == 0o664
    assert not target.with_suffix(".qix").exists()


def test_rows_can_be_appended_to_a_layer(tmp_path):
    earlier = cover(town(), str(tmp_path / "o.gpkg"))
    mapping = QgsRemappingSinkDefinition()
    mapping.setDestinationFields(earlier["OUTPUT"].fields())
    mapping.setDestinationWkbType(earlier["OUTPUT"].wkbType())
    target = QgsProcessingOutputLayerDefinition(str(tmp_path / "o.gpkg"))
    target.setRemappingDefinition(mapping)
    cover(town(4), target)
    assert rows_in(tmp_path / "o.gpkg") == 13


def by_folder(folder):
    return f"{folder}|layername=b", folder / "b.shp"


def by_sidecar(folder):
    return folder / "b.shp", folder / "b.dbf"


def by_hard_link(folder):
    os.link(folder / "b.dbf", folder / "c.dbf")
    return folder / "b.shp", folder / "c.shp"


def by_linked_folder(folder):
    (folder / "link").symlink_to(folder)
    return folder / "b.shp", folder / "link" / "b.shp"


def by_letter_case(folder):
    for path in list(folder.iterdir()):
        path.rename(path.with_suffix(path.suffix.upper()))
    return folder / "b.SHP", folder / "b.shp"


def by_zip(folder):
    with ZipFile(folder / "b.shp.zip", "w") as archive:
        for suffix in ("shp", "shx", "dbf", "prj"):
            archive.write(folder / f"b.{suffix}", f"b.{suffix}")
    return f"/vsizip/{folder}/b.shp.zip/b.shp", folder / "b.shp.zip"


def by_vrt(folder):
    source = "<SrcDataSource relativeToVRT='1'>b.shp</SrcDataSource>"
    text = f"<OGRVRTDataSource><OGRVRTLayer name='b'>{source}</OGRVRTLayer></OGRVRTDataSource>"
    (folder / "v.vrt").write_text(text)
    return folder / "v.vrt", folder / "b.shp"


@pytest.mark.parametrize(
    "way",
    [by_folder, by_sidecar, by_hard_link, by_linked_folder, by_letter_case, by_zip, by_vrt],
)
def test_an_input_is_known_under_any_name(way, tmp_path):
    save(town(), tmp_path / "b.shp")
    source, target = map(str, way(tmp_path))
    output = "REPORT" if way is by_zip else "SITES"  # QGIS takes no layer called .zip
    with pytest.raises(QgsProcessingException, match="would overwrite an input"):
        Run("tradeoff", INPUT=QgsVectorLayer(source), **{output: target})
    assert rows_in(source) == 9


def test_a_joined_table_is_an_input(tmp_path, project):
    table = save(memory("None?field=n:integer&field=w:integer", [(None, 1, 2)]), tmp_path / "w.csv")
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(project.addMapLayer(table))
    join.setJoinFieldName("n")
    join.setTargetFieldName("n")
    layer = project.addMapLayer(memory(f"Point?crs={UTM}&field=n:integer", [(*ORIGIN, 1)]))
    layer.addJoin(join)
    with pytest.raises(QgsProcessingException, match="would overwrite an input"):
        Run("tradeoff", INPUT=layer, FRONT=str(tmp_path / "w.csv"))


def test_what_shares_no_file_is_not_refused(tmp_path):
    save(town(), tmp_path / "b.shp")
    for target in [f"{tmp_path}/s.shp", f"{tmp_path}/s.gdb", "/vsimem/s.gpkg"] * 2:
        run = Run("tradeoff", INPUT=f"{tmp_path}|layername=b", SITES=target)
        assert rows_in(run.results["SITES"]) == 3
    with pytest.raises(QgsProcessingException, match="would overwrite an input"):
        Run("tradeoff", INPUT=QgsVectorLayer("/vsimem/s.gpkg"), SITES="/vsimem/s.gpkg")
    gdal.Unlink("/vsimem/s.gpkg")
