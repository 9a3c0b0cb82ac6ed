"""Each tool in QGIS, against its Python function and against QGIS's own tools."""

import json

import geopandas as gpd
import numpy as np
import pytest
from numpy.testing import assert_allclose
from qgis.core import (
    QgsProcessingModelAlgorithm,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterDefinition,
    QgsVectorLayer,
)
from support.data import EXTRACT, ROOT, town
from support.frames import read, shapes
from support.toolbox import BUILDINGS, ROADS, TEMPORARY, Run, load, memory, run_native
from support.warned import FAR, LOOSE_ROADS, expecting

import centdian
from centdian.algorithms.catalog import TOOLS
from centdian.algorithms.declared import study
from centdian.algorithms.declared.schema import attribute
from centdian.plugin.algorithm import Algorithm

LINE = "LINESTRING(26.935 60.522, 26.95 60.53, 26.965 60.531)"
LAKE = "POLYGON((26.945 60.527, 26.955 60.527, 26.955 60.533, 26.945 60.533, 26.945 60.527))"
STATIONS = ["POINT(26.94 60.535)", "POINT(26.96 60.525)"]
GEOMETRY = {"LINE": [LINE], "EXCLUDED": [LAKE], "STATIONS": STATIONS, "CANDIDATES": STATIONS}
GEOMETRY["EXISTING"] = STATIONS[:1]
BY_ROAD = {"ROADS": ROADS, "ONEWAY": "oneway", "COST": 1, "SPEED": "maxspeed", "DEFAULT_SPEED": 30}
CASES = {
    "tradeoff": {
        "WEIGHT": "levels",
        "BEARING": 20,
        "OUTLIERS": 3,
        "EXCLUDED": 0,
        "MAX_WORST": 2400,
    },
    "straighttradeoff": {"TOLERANCE": 1, "CRS": "EPSG:3067"},
    "corridortradeoff": {"LINE": 0, "MAX_ROWS": 20},
    "roadtradeoff": {**BY_ROAD, "EXISTING": 0, "SPACING": 80},
    "scoresites": {"CANDIDATES": 0, "METRIC": 1, "STANDARD": 900},
    "coverage": {**BY_ROAD, "STATIONS": 0, "METRIC": 2},
    "gridbearing": {},
    "prepareroads": {"ONEWAY": "oneway", "SPEED": "maxspeed", "AGAINST": 30, "SNAP": 2},
    "planstations": {**BY_ROAD, "METRIC": 2, "EXISTING": 0, "ADD": 1, "TURNOUT": 30},
    "stationsneeded": {"CANDIDATES": 0, "STANDARD": 1500, "TARGET": 60},
    "readcalls": {"PRIORITY": "Priority", "URGENT": "urgent"},
    "calibrate": {"ROADS": ROADS, "ONEWAY": "oneway", "NAME": "name"},
    "workload": {**BY_ROAD, "METRIC": 2, "NAME": "name"},
    "readosm": {"MARGIN": 1000},
    "study": {"ROADS": ROADS, "ONEWAY": "oneway", "NAME": "name", "ADD": 1},
}
LOG, MADE_UP = (ROOT / "resources" / f"made_up_{name}" for name in ("log.csv", "stations.geojson"))
MAY_LACK_PLACES = study.FORECAST, study.CALLS
RUNS_AS = {"calibrate": "INPUT", "workload": "INPUT", "study": "RUNS"}


def parameters(tool):
    layers = {
        name: memory(f"{wkt[0].split('(')[0]}?crs=EPSG:4326", [(each,) for each in wkt])
        for name, wkt in GEOMETRY.items()
        if name in CASES[tool.ID]
    }
    if tool.ID in RUNS_AS:
        read_log = Run("readcalls", INPUT=str(LOG), RUNS=TEMPORARY, **CASES["readcalls"])
        runs = read_log.context.takeResultLayer(read_log["RUNS"].id())
        layers.update({RUNS_AS[tool.ID]: runs, "STATIONS": str(MADE_UP)})
    first = {"prepareroads": ROADS, "readcalls": str(LOG), "readosm": str(EXTRACT)}.get(
        tool.ID, BUILDINGS
    )
    return {"INPUT": first, **CASES[tool.ID], **layers}


@pytest.mark.parametrize("tool", TOOLS, ids=lambda tool: tool.ID)
@expecting(FAR, "is NULL or empty", "not in CLASS_SPEEDS", *LOOSE_ROADS)
def test_qgis_and_python_agree(tool):
    run = Run(tool.ID, **parameters(tool), **{output.name: TEMPORARY for output in tool.OUTPUTS})
    options = {name.lower(): value for name, value in CASES[tool.ID].items()}
    options.update(
        {n.lower(): shapes(wkt, 4326) for n, wkt in GEOMETRY.items() if n in CASES[tool.ID]}
    )
    options.update({"roads": read("kotka", "roads")} if "roads" in options else {})
    options["gdf"] = read("kotka", "roads" if tool.ID == "prepareroads" else "buildings")
    options.update({"gdf": LOG} if tool.ID == "readcalls" else {})
    options.update({"gdf": EXTRACT} if tool.ID == "readosm" else {})
    if tool.ID in RUNS_AS:
        runs = centdian.readcalls(LOG, priority="Priority", urgent="urgent").runs
        options["runs" if tool.ID == "study" else "gdf"] = runs
        options["stations"] = gpd.read_file(MADE_UP)
    result = getattr(centdian, tool.ID)(options.pop("gdf"), **options)
    assert run.log.lines[-1] == result.log[-1] or tool.ID == "scoresites"  # which names feature ids
    for name, _ in tool.NUMBERS:
        assert run.results[name] == pytest.approx(getattr(result, name.lower()))
    for output in tool.OUTPUTS:
        frame = getattr(result, attribute(output.name))
        fields = [name for name in output.fields if frame[name].dtype == float]
        rows = np.array(run.rows(output.name, *fields), float)
        assert len(rows) == len(frame)
        assert_allclose(rows.reshape(len(frame), len(fields)), frame[fields], atol=1e-6)
        for feature in run[output.name].getFeatures():
            # The whole town's row of a forecast has no place, and a call may have none.
            has_place = output.geometry and (feature.hasGeometry() or output not in MAY_LACK_PLACES)
            assert not has_place or feature.geometry().isGeosValid()


@pytest.mark.parametrize("tool", TOOLS, ids=lambda tool: tool.ID)
def test_outputs_load_named_ordered_and_styled(tool, project):
    sinks = {o.name: QgsProcessingOutputLayerDefinition(TEMPORARY, project) for o in tool.OUTPUTS}
    load(Run(tool.ID, **parameters(tool), **sinks))
    layers = [node.layer() for node in project.layerTreeRoot().findLayers()]
    assert [layer.name() for layer in layers] == [output.title for output in tool.OUTPUTS]
    for layer, output in zip(layers, tool.OUTPUTS):
        assert all(layer.fields().field(name).alias() for name in output.fields)
        if output.style:
            assert int(layer.simplifyMethod().simplifyHints()) == 0  # which only our styles set
            assert layer.renderer().legendSymbolItems()
    if "worst" in tool.OUTPUTS[0].fields if tool.OUTPUTS else False:
        unit = "s" if "COST" in CASES[tool.ID] else "m"
        assert layers[0].fields().field("worst").alias() == f"Worst ({unit})"


def test_files_load_under_their_titles(project, tmp_path):
    names = ["FRONT", "SITES", "FVD"]
    sinks = {
        n: QgsProcessingOutputLayerDefinition(str(tmp_path / "k.gpkg"), project) for n in names
    }
    load(Run("tradeoff", INPUT=BUILDINGS, **sinks))
    layers = [node.layer() for node in project.layerTreeRoot().findLayers()]
    assert [layer.name() for layer in layers] == [
        "Sites (k)",
        "Farthest building regions (FVD) (k)",
        "Front (k)",
    ]
    assert layers[0].labelsEnabled()


@pytest.mark.parametrize("name", ["M_OPT", "C_OPT", "PARETO_SET"])
def test_a_millimetre_shows_at_town_scale(name, project):
    from qgis.core import QgsMapRendererSequentialJob, QgsMapSettings, QgsRectangle
    from qgis.PyQt.QtCore import QSize

    sink = QgsProcessingOutputLayerDefinition(TEMPORARY, project)
    load(Run("tradeoff", INPUT=memory("Point?crs=EPSG:32633", [(3, 4)]), **{name: sink}))
    settings = QgsMapSettings()
    settings.setLayers(list(project.mapLayers().values()))
    settings.setExtent(QgsRectangle(-2000, -2000, 2000, 2000))
    settings.setOutputSize(QSize(60, 60))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    assert sum(image.pixelColor(x, y).lightness() < 230 for x in range(60) for y in range(60)) > 15


@pytest.mark.parametrize("tool", TOOLS, ids=lambda tool: tool.ID)
def test_help_tags_and_optional_outputs(tool):
    made = Algorithm(tool).create()
    assert len(made.shortHelpString()) > 200
    assert "fire station" in made.tags()
    assert all(parameter.help() for parameter in made.parameterDefinitions())
    optional = QgsProcessingParameterDefinition.Flag.FlagOptional
    assert all(p.flags() & optional for p in made.destinationParameterDefinitions())
    assert all(len(field) <= 10 for output in tool.OUTPUTS for field in output.fields)


def test_what_was_released_is_still_there():
    """Saved models need each parameter as it was, and every new one optional."""
    released = json.loads((ROOT / "tests" / "support" / "released.json").read_text())
    for tool in (each for each in TOOLS if each.ID in released):
        made = Algorithm(tool).create()
        then = released.pop(tool.ID)
        for now in made.parameterDefinitions():
            is_optional = bool(now.flags() & QgsProcessingParameterDefinition.Flag.FlagOptional)
            facts = [now.type(), now.defaultValue(), is_optional]
            facts += [now.options()] if now.type() == "enum" else []
            assert facts == then["parameters"].pop(now.name(), facts if is_optional else None)
        for output in tool.OUTPUTS:
            assert " ".join(output.fields).startswith(then["fields"].pop(output.name, ""))
        assert then == {"parameters": {}, "fields": {}}
    assert not released


def test_the_center_is_that_of_qgis_s_smallest_circle():
    for name in ("kotka", "lauf"):
        options = {
            "INPUT": f"{town(name)}|layername=buildings",
            "TARGET_CRS": read(name).estimate_utm_crs().srs,
        }
        points = run_native(
            "native:centroids", {"INPUT": run_native("native:reprojectlayer", options)}
        )
        hull = (
            next(run_native("native:collect", {"INPUT": points}).getFeatures())
            .geometry()
            .convexHull()
        )
        _, centre, radius = hull.minimalEnclosingCircle()
        found = Run("straighttradeoff", INPUT=points, SITES=TEMPORARY).rows(
            "SITES", "x", "y", "worst"
        )
        assert_allclose(found[2], [centre.x(), centre.y(), radius], atol=0.001, rtol=0)


@pytest.mark.parametrize("oneway", [None, "oneway"])
def test_road_distances_agree_with_qgis_s_shortest_paths(oneway):
    roads = run_native("native:reprojectlayer", {"INPUT": ROADS, "TARGET_CRS": "EPSG:3067"})
    # Without its classes, places join the motorway as they do in QGIS.
    roads = run_native("native:retainfields", {"INPUT": roads, "FIELDS": ["oneway"]})
    vertices = [v for road in roads.getFeatures() for v in road.geometry().vertices()]
    xy = np.array([(v.x(), v.y()) for v in vertices])
    xy = xy[np.abs(xy - np.median(xy, axis=0)).max(axis=1) < 700]
    xy = np.random.default_rng(0).choice(xy, 45)
    homes = memory("Point?crs=EPSG:3067", xy[5:].tolist())
    compared = 0
    for x, y in xy[:5]:
        options = {
            "INPUT": homes,
            "ROADS": roads,
            "METRIC": 2,
            "ONEWAY": oneway,
            "OUTPUT": TEMPORARY,
        }
        run = Run("coverage", STATIONS=memory("Point?crs=EPSG:3067", [(x, y)]), **options)
        options = {"INPUT": roads, "START_POINT": f"{x},{y} [EPSG:3067]", "END_POINTS": homes}
        options.update(DIRECTION_FIELD=oneway, VALUE_FORWARD="yes", VALUE_BACKWARD="-1")
        paths = run_native("native:shortestpathpointtolayer", options).getFeatures()
        for (cost,), path in zip(run.rows("OUTPUT", "cost"), paths):
            if path.hasGeometry() and path.geometry().length() > 0:
                compared += 1
                assert cost == pytest.approx(path.geometry().length(), rel=1e-4)
    assert compared > 100


def test_the_example_model(project, plugin):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(ROOT / "resources" / "example.model3"))
    assert model.validate() == (True, [])
    listed = plugin.provider.algorithm(model.name())
    sinks = {
        p.name(): QgsProcessingOutputLayerDefinition(TEMPORARY, project)
        for p in listed.destinationParameterDefinitions()
    }
    for name, sink in sinks.items():
        sink.destinationName = name.split(":")[1]
    load(Run(model.name(), INPUT=BUILDINGS, FILTER="fid % 2 = 1", RADIUS=100, **sinks))
    assert sorted(layer.name() for layer in project.mapLayers().values()) == [
        "Search area",
        "Sites",
    ]

    half = read("kotka")[::2]
    expected = centdian.tradeoff(half, bearing=centdian.gridbearing(half).bearing).sites.geometry[1]
    area = next(project.mapLayersByName("Search area")[0].getFeatures()).geometry()
    circle = shapes([area.asWkt()], 4326)
    assert circle.geometry[0].centroid.distance(expected) < 1e-6
    assert circle.to_crs(3067).area[0] == pytest.approx(np.pi * 100**2, rel=0.005)


def test_qgis_process_runs_the_model(installed, tmp_path):
    out = tmp_path / "area.gpkg"
    arguments = [f"INPUT={BUILDINGS}", "FILTER=true", "RADIUS=200", f"area:Search area={out}"]
    arguments.append(f"tradeoff:Sites={tmp_path / 'sites.gpkg'}")
    installed.process("run", "centdian:Buffer the balanced site", "--", *arguments)
    assert QgsVectorLayer(str(out)).featureCount() == 1
