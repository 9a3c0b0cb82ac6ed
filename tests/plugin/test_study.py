"""Several stations, coverage and the whole study, in QGIS."""

import csv
import threading

import numpy as np
import pytest
from qgis.core import (
    QgsExpressionContextUtils,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingModelAlgorithm,
    QgsProcessingOutputLayerDefinition,
    QgsRenderContext,
    QgsVectorLayer,
)
from support.data import ROOT
from support.frames import ORIGIN, UTM, village
from support.toolbox import BUILDINGS, ROADS, TEMPORARY, Log, Run, load, memory, run_native

from centdian.algorithms.declared.study import CALLS, FORECAST, LATE, SITES, Study
from centdian.plugin.compat import plain

NASTY = "=<b>'A' || \"B\""


def stations():
    rows = [(26.94, 60.535, NASTY), (26.9405, 60.5352, "Twin")]
    return memory("Point?crs=EPSG:4326&field=n:string", rows)


def drawn(layer):
    context = QgsRenderContext()
    renderer = layer.renderer().clone()
    context.expressionContext().appendScopes(
        QgsExpressionContextUtils.globalProjectLayerScopes(layer)
    )
    renderer.startRender(context, layer.fields())
    found = []
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        found += [feature] * bool(renderer.symbolsForFeature(feature, context))
    renderer.stopRender(context)
    return found


def test_the_map_shows_one_plan_and_a_selection_of_it_is_judged(project, tmp_path):
    sinks = {
        name: QgsProcessingOutputLayerDefinition(TEMPORARY, project) for name in ("SITES", "PLANS")
    }
    load(
        Run("planstations", INPUT=BUILDINGS, EXISTING=stations(), NAME="n", ADD=2, CLOSE=1, **sinks)
    )
    nodes = project.layerTreeRoot().findLayers()
    sites, plans = (node.layer() for node in nodes)
    assert [node.isVisible() for node in nodes] == [True, False]
    assert {feature["role"] for feature in drawn(sites)} == {"balanced"}
    assert sorted(feature["status"] for feature in drawn(sites)) == ["closed", "kept", "new", "new"]
    assert [f["x"] for f in drawn(plans)] == [f["x"] for f in drawn(sites)]

    sites.selectByExpression("role = 'balanced'")
    chosen = QgsProcessingFeatureSourceDefinition(sites.id(), True)
    run = Run("coverage", INPUT=BUILDINGS, STATIONS=chosen, SUMMARY=TEMPORARY)
    assert run.rows("SUMMARY", "mean")[0][0] == pytest.approx(drawn(sites)[0]["mean"])
    Run("coverage", INPUT=BUILDINGS, STATIONS=stations(), NAME="n", AREAS=str(tmp_path / "a.csv"))
    with (tmp_path / "a.csv").open() as file:
        assert next(csv.DictReader(file))["name"] == "'" + NASTY


def whole_study(**parameters):
    homes = memory(f"Point?crs={UTM}", (village(n=40, size=6000) * [1, 0.01] + ORIGIN).tolist())
    x, y = ORIGIN
    roads = memory(f"LineString?crs={UTM}", [(f"LINESTRING({x} {y}, {x + 6000} {y})",)])
    today = memory(f"Point?crs={UTM}&field=crew:integer", [(x + 500, y, 12), (x + 2000, y, 9)])
    return Run("study", INPUT=homes, ROADS=roads, STATIONS=today, ADD=1, **parameters)


def test_a_study_loads_with_today_alone_on_the_map(project):
    sinks = {o.name: QgsProcessingOutputLayerDefinition(TEMPORARY, project) for o in Study.OUTPUTS}
    load(whole_study(**sinks))
    nodes = project.layerTreeRoot().findLayers()
    shown = [node.layer() for node in nodes if node.isVisible() and node.layer().isSpatial()]
    assert [layer.name() for layer in shown] == [SITES.title, LATE.title, FORECAST.title]
    for layer in (shown[0], shown[2]):
        assert {feature["option"] for feature in drawn(layer)} == {"today"}
    (calls,) = project.mapLayersByName(CALLS.title)
    assert calls.featureCount() == 0  # there is no log


@pytest.mark.parametrize("name", ["nfpa1710", "lfb", "agbf", "bavaria"])
def test_rules_are_read_alike_from_a_file_and_from_a_table_layer(name, project):
    path = ROOT / "resources" / "rules" / f"{name}.csv"
    with path.open(encoding="utf-8") as file:
        names = [row["name"] for row in csv.DictReader(file)]
    typed = QgsVectorLayer(f"{path.as_uri()}?type=csv&geomType=none", "rules", "delimitedtext")
    tables = [str(path), QgsVectorLayer(str(path)), typed, typed.materialize(QgsFeatureRequest())]
    found = []
    for table in tables:
        run = whole_study(RULES=table, STAFF="crew", FORECAST=TEMPORARY)
        found.append(run.rows("FORECAST", "rule", "option", "district", "mean", "share", "met"))
    assert list(dict.fromkeys(row[0] for row in found[0])) == names
    assert found == [found[0]] * len(tables)


def test_the_example_model_shows_who_gains(project, plugin):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(ROOT / "resources" / "compare.model3"))
    assert model.validate() == (True, [])
    outputs = [
        p.name() for p in plugin.provider.algorithm(model.name()).destinationParameterDefinitions()
    ]
    sinks = {name: QgsProcessingOutputLayerDefinition(TEMPORARY, project) for name in outputs}
    sinks = {name: TEMPORARY if "eport" in name else sink for name, sink in sinks.items()}
    options = {"INPUT": BUILDINGS, "ROADS": ROADS, "EXISTING": stations(), "NAME": "n", "CLOSE": 1}
    load(Run(model.name(), **options, **sinks))
    (homes,) = (each for each in project.mapLayers().values() if "change" in each.fields().names())
    assert [item.label() for item in homes.renderer().legendSymbolItems()] == [
        "Gains",
        "Loses",
        "No change",
    ]
    assert len(drawn(homes)) == homes.featureCount()
    assert np.mean([feature["change"] for feature in homes.getFeatures()]) < -300


@pytest.mark.parametrize("oneway", [None, "oneway"])
def test_the_streets_are_as_long_as_qgis_s_service_area(oneway):
    roads = run_native("native:reprojectlayer", {"INPUT": ROADS, "TARGET_CRS": "EPSG:3067"})
    homes = run_native("native:reprojectlayer", {"INPUT": BUILDINGS, "TARGET_CRS": "EPSG:3067"})
    corners = [
        road.geometry().interpolate(1).asPoint()
        for road in roads.getFeatures()
        if road["highway"] == "secondary"
    ]
    sites = memory("Point?crs=EPSG:3067", [(v.x(), v.y()) for v in corners[:1] + corners[-1:]])
    options = {"ROADS": roads, "METRIC": 2, "ONEWAY": oneway, "LIMITS": "600,1500"}
    run = Run("coverage", INPUT=homes, STATIONS=sites, STREETS=TEMPORARY, **options)
    for limit in (600, 1500):
        options = {"INPUT": roads, "START_POINTS": sites, "STRATEGY": 0, "TRAVEL_COST2": limit}
        options.update(DIRECTION_FIELD=oneway, VALUE_FORWARD="yes", VALUE_BACKWARD="-1")
        theirs = run_native("native:serviceareafromlayer", options, "OUTPUT_LINES")
        # QGIS gives a street once for each station and direction, so they are laid over each other.
        lines = [feature.geometry() for feature in theirs.getFeatures()]
        near = QgsGeometry.collectGeometry(lines).buffer(0.01, 2)
        length = sum(road.geometry().intersection(near).length() for road in roads.getFeatures())
        ours = [
            f.geometry().length() for f in run["STREETS"].getFeatures() if f["cost_to"] <= limit
        ]
        assert sum(ours) == pytest.approx(length, rel=0.01)


def test_progress_moves_and_cancel_ends_the_work():
    town = memory(f"Point?crs={UTM}", (village(n=3000, size=9000) + ORIGIN).tolist())
    log = Log()
    seen = []
    log.progressChanged.connect(lambda done: seen.append(done) or (done > 55 and log.cancel()))
    assert Run("planstations", log, INPUT=town, ADD=4, MAX_GAP=0, FRONT=TEMPORARY).results == {}
    assert seen == sorted(seen)
    assert len({round(done) for done in seen if done > 34}) >= 3
    for thread in (each for each in threading.enumerate() if each.name == "centdian"):
        thread.join(60)
        assert not thread.is_alive()


def test_too_few_stations_give_null():
    town = memory(f"Point?crs={UTM}", [ORIGIN, ORIGIN + 9000])
    run = Run("stationsneeded", INPUT=town, MAX_ADD=1, CURVE=TEMPORARY)
    assert plain(run.results["NEEDED"]) is None
    assert run.rows("CURVE", "added", "covered", "worst") == [[0, 0, None], [1, 0.5, 9000]]
