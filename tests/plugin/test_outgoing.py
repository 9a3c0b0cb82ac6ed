"""Times as text, rows without a place, and the CRS of an output, in every format."""

import csv
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingUtils,
)
from support.frames import ORIGIN, UTM, village
from support.toolbox import TEMPORARY, Log, Run, memory

from centdian.algorithms import catalog
from centdian.algorithms.declared import parameters as p
from centdian.algorithms.declared.schema import Output
from centdian.algorithms.declared.tool import Tool
from centdian.algorithms.geometry import wkb
from centdian.algorithms.geometry.shapes import Shapes
from centdian.algorithms.results.outcome import Outcome, ResultLayer
from centdian.plugin.algorithm import Algorithm
from centdian.plugin.compat import plain
from centdian.plugin.datums import crs_text
from centdian.plugin.outgoing import saver

TIMES = ["2017-01-02T23:59:58", "2017-03-26T03:30:00", None]


class Stamps(Tool):
    ID = TITLE = TAGS = "stamps"
    HELP = ("stamps",)
    INPUTS = p.INPUT, p.ROADS
    OUTPUTS = (Output("OUTPUT", "Stamps", "", "Point", ("sent",)),)


@pytest.fixture
def write(monkeypatch):
    def written(target, **crs):
        blobs = [*wkb.write(Shapes.of_points(np.array([[1.0, 2], [3, 4]]))), b""]
        layer = ResultLayer(Stamps.OUTPUTS[0], {"sent": np.array(TIMES, object)}, "s", blobs, **crs)
        outcome = Outcome([], {"OUTPUT": lambda: layer})
        monkeypatch.setitem(catalog.TOOLS, Stamps, lambda: lambda *_: outcome)
        given = {"INPUT": memory(f"Point?crs={UTM}", []), "OUTPUT": target}
        given["ROADS"] = memory("LineString?crs=EPSG:3857", [])
        made, _ = Algorithm(Stamps).create().run(given, context, Log(), {}, False)
        return QgsProcessingUtils.mapLayerFromString(made["OUTPUT"], context)

    context = QgsProcessingContext()
    return written


@pytest.mark.parametrize("suffix", ["", ".gpkg", ".shp", ".geojson"])
def test_times_keep_their_clock_and_a_row_needs_no_place(suffix, write, tmp_path):
    layer = write(str(tmp_path / f"out{suffix}") if suffix else TEMPORARY)
    rows = [(plain(each["sent"]), each.geometry().isEmpty()) for each in layer.getFeatures()]
    assert rows == list(zip(TIMES, [False, False, True]))


@pytest.mark.parametrize("suffix", [".fgb", ".sqlite"])
def test_a_format_that_would_lose_or_invent_a_place_is_refused(suffix, write, tmp_path):
    with pytest.raises(QgsProcessingException, match="rows without a place"):
        write(str(tmp_path / f"out{suffix}"))
    assert not list(tmp_path.iterdir())


def test_an_output_has_the_crs_that_its_tool_gives_it(write):
    own = crs_text(QgsCoordinateReferenceSystem("EPSG:2227"))
    made = [write(TEMPORARY, **crs) for crs in ({}, {"crs_of": "ROADS"}, {"crs": own})]
    assert [each.crs().authid() for each in made] == [UTM, "EPSG:3857", "EPSG:2227"]


def test_every_row_of_a_long_output_has_its_own_place_and_values():
    count = 9000
    homes = memory(
        f"Point?crs={UTM}&field=n:int", [(ORIGIN[0] + n, ORIGIN[1], n) for n in range(count)]
    )
    run = Run(
        "coverage", INPUT=homes, STATIONS=memory(f"Point?crs={UTM}", [ORIGIN]), OUTPUT=TEMPORARY
    )
    rows = [
        (f["n"], f["cost"], f.geometry().asPoint().x() - ORIGIN[0])
        for f in run["OUTPUT"].getFeatures()
    ]
    assert np.allclose(rows, np.arange(count)[:, None], atol=1e-6)


@pytest.mark.parametrize(("most", "indexed"), [(10_000, [True, True]), (0, [True, False])])
def test_only_a_long_layer_that_is_not_drawn_goes_without_an_index(
    most, indexed, tmp_path, monkeypatch
):
    monkeypatch.setattr(saver, "_MOST_INDEXED", most)
    homes = memory(f"Point?crs={UTM}", (village() + ORIGIN).tolist())
    file = str(tmp_path / "a.gpkg")
    Run("planstations", INPUT=homes, ADD=1, SITES=file, PLANS=file)
    with closing(sqlite3.connect(file)) as database:
        tables = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
    assert [f"rtree_{name}_geom" in tables for name in ("sites", "plans")] == indexed


def test_a_fields_name_is_no_formula_in_a_spreadsheet(tmp_path):
    rows = [(x, y, 1, 2, 3) for x, y in (village() + ORIGIN).tolist()]
    homes = memory(f"Point?crs={UTM}&field=a:int&field=b:int&field=c:int", rows)
    homes.dataProvider().renameAttributes({0: "=2+2", 1: "'=2+2", 2: "@sum"})
    homes.updateFields()
    run = Run("coverage", INPUT=homes, STATIONS=homes, OUTPUT=str(tmp_path / "out.csv"))
    with (tmp_path / "out.csv").open() as file:
        header, first, *_ = csv.reader(file)
    assert (header[:3], first[:3]) == (["'=2+2_1", "'=2+2", "'@sum"], ["1", "2", "3"])
    assert "2 texts that look like formulas" in run.log.warnings[-1]
