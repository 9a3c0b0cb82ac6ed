"""Outputs to databases, on a PostGIS server of the test's own that listens on no network."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest
from osgeo import ogr
from qgis.core import (
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsVectorLayer,
)
from support.toolbox import BUILDINGS, Run, front, load, memory


class Server:
    def __init__(self, folder, programs):
        self.folder = folder
        self.programs = programs
        self.user = "postgres" if os.geteuid() == 0 else None

    def call(self, program, *arguments):
        command = [self.programs / program, *arguments]
        options = {"cwd": self.folder, "user": self.user, "text": True}
        return subprocess.check_output(command, **options).splitlines()

    def sql(self, text):
        return self.call("psql", "-h", self.folder, "-U", "postgres", "-Atqc", text)

    def tables(self):
        return self.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'study' ORDER BY 1")

    def source(self, table, key="", host="."):
        server = f"dbname='postgres' host={self.folder}/{host} user='postgres'"
        return f'{server} {key} table="study"."{table}" (geom)'

    def output(self, *table, **options):
        return f"postgres://{self.source(*table, **options)}"


@pytest.fixture(scope="module")
def running():
    found = [*Path("/usr/lib/postgresql").glob("*/lib/postgis-*.so")]
    if not found:
        pytest.skip("PostGIS is not installed")
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder), found[0].parents[1] / "bin")
        if server.user:
            shutil.chown(folder, server.user)
        (server.folder / "alias").symlink_to(folder)
        server.call("initdb", "-A", "trust", "-U", "postgres", "-E", "UTF8", "-N", "data")
        server.call("pg_ctl", "-D", "data", "-l", "log", "-o", f"-h '' -k {folder}", "start")
        try:
            server.sql("CREATE EXTENSION postgis")
            yield server
        finally:
            server.call("pg_ctl", "-D", "data", "-m", "immediate", "stop")


@pytest.fixture
def server(running):
    running.sql("DROP SCHEMA IF EXISTS study CASCADE; CREATE SCHEMA study")
    return running


def cover(ids, output, **more):
    rows = [(500_000 + 10 * row, 5e6, each) for row, each in enumerate(ids)]
    town = memory("Point?crs=EPSG:32632&field=id:integer", rows)
    station = memory("Point?crs=EPSG:32632", [(500_000, 5e6)])
    return Run("coverage", INPUT=town, STATIONS=station, OUTPUT=output, **more)


@pytest.mark.slow
@pytest.mark.parametrize("table", ["c", "Süd's; DROP", "long" * 15])
def test_a_table_is_replaced_and_loaded(server, project, table):
    cover([1, 2], server.output(table))
    load(cover([1, 2, 1], QgsProcessingOutputLayerDefinition(server.output(table), project)))
    (layer,) = project.mapLayers().values()
    assert sorted(feature["cost"] for feature in layer.getFeatures()) == [0, 10, 20]
    assert server.tables() == [table]


@pytest.mark.slow
@pytest.mark.parametrize("ids", [[1, 2, 1], [*range(5000), 1]], ids=["few", "many"])
def test_refused_rows_are_an_error_and_leave_the_earlier_tables(server, ids):
    outputs = {"output": server.output("c", key="key='id'"), "AREAS": server.output("a")}
    cover([7, 8], **outputs)
    with pytest.raises(QgsProcessingException, match="(?s)Cannot write “c”.*duplicate key"):
        cover(ids, **outputs)
    assert server.sql("SELECT id FROM study.c ORDER BY 1") == ["7", "8"]
    assert server.sql("SELECT buildings FROM study.a") == ["2"]
    assert server.tables() == ["a", "c"]


@pytest.mark.slow
def test_no_table_is_replaced_if_one_cannot_be(server):
    outputs = {"output": server.output("c"), "AREAS": server.output("a")}
    cover([7, 8], **outputs)
    server.sql("CREATE VIEW study.v AS SELECT * FROM study.a")
    with pytest.raises(QgsProcessingException, match="(?s)Cannot write.*depend"):
        cover([1, 2, 3], **outputs)
    assert server.sql("SELECT count(*) FROM study.c") == ["2"]
    assert server.tables() == ["a", "c"]


@pytest.mark.slow
def test_an_input_is_known_under_another_name_of_its_server(server):
    cover([1, 2, 3, 4], server.output("b"))
    town = QgsVectorLayer(server.source("b"), "b", "postgres")
    with pytest.raises(QgsProcessingException, match="would overwrite an input"):
        Run("tradeoff", INPUT=town, SITES=server.output("b", host="alias"))
    run = Run("tradeoff", INPUT=town, SITES=server.output("s"))
    assert run["SITES"].featureCount() == 3


@pytest.mark.slow
def test_tables_without_geometry_or_rows_in_the_older_spelling(server):
    rows = len(front(BUILDINGS))
    table, empty = (f"postgis:{server.source(name)}" for name in "fe")
    Run("tradeoff", INPUT=BUILDINGS, FRONT=table, LEFT_OUT=empty)
    assert server.sql("SELECT count(*) FROM study.e") == ["0"]
    assert server.sql("SELECT count(*) FROM study.f") == [str(rows)]


def test_spatialite_gives_all_rows_or_an_error(tmp_path):
    file = str(tmp_path / "a.sqlite")
    ogr.GetDriverByName("SQLite").CreateDataSource(file, ["SPATIALITE=YES"])
    run = cover([1, 2, 1], f"spatialite://dbname='{file}' table=\"c\" (geom)")
    assert run.rows("OUTPUT", "id", "cost") == [[1, 0], [2, 10], [1, 20]]
    with pytest.raises(QgsProcessingException, match="Cannot write “c”"):
        cover([1], f"spatialite://dbname='{tmp_path}/no/a.sqlite' table=\"c\" (geom)")
