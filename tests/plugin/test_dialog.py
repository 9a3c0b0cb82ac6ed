"""What a dialog opens with, and what reaches the tool from it."""

from itertools import permutations
from pathlib import Path

import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsVectorLayer,
)
from support.data import EXTRACT, ROOT, shared
from support.frames import ORIGIN, UTM, village
from support.toolbox import BUILDINGS, ROADS, TEMPORARY, Run, load, memory

from centdian.algorithms.declared import kinds
from centdian.algorithms.declared.coverage import Coverage
from centdian.algorithms.declared.parameters import INPUT
from centdian.algorithms.declared.study import Study
from centdian.algorithms.declared.tool import Tool
from centdian.plugin.algorithm import Algorithm
from centdian.plugin.compat import ADVANCED
from centdian.plugin.incoming.arguments import Inputs
from centdian.plugin.project.watcher import Watcher

CHOOSE = "(choose a layer)"


class Everything(Tool):
    """A study's optional layers, by the names that they have there."""

    ID = TITLE = TAGS = "everything"
    HELP = ("",)
    INPUTS = (
        INPUT,
        *(kinds.Layer(n, n, n, optional=True) for n in ("STATIONS", "CANDIDATES", "PROPOSAL")),
        *(kinds.Layer(n, n, n, optional=True) for n in ("PLANNED", "DISTRICTS", "RULES")),
        kinds.Field("DISTRICTS_NAME", "", "", of="DISTRICTS"),
        kinds.Count("COUNT", "", "", default=0, offered=1),
    )


@pytest.fixture(autouse=True)
def _watched(project):
    watcher = Watcher(project)
    yield
    watcher.unload()


def opened(tool):
    """The instance of a dialog, as Processing makes it."""
    registry = QgsApplication.processingRegistry()
    is_id = isinstance(tool, str)
    made = registry.createAlgorithmById(f"centdian:{tool}") if is_id else Algorithm(tool).create()
    assert made.createCustomParametersWidget(None) is None
    return made


def proposed(tool, project):
    made = opened(tool)
    values = {each.name(): each.guiDefaultValueOverride() for each in made.parameterDefinitions()}
    names = {id_: layer.name() for id_, layer in project.mapLayers().items()}
    return {
        name: names.get(value, value) if isinstance(value, str) else value
        for name, value in values.items()
        if value is not None
    }


def points(name, count, fields="", *values):
    rows = [(*xy, *values) for xy in (village(count, count) + ORIGIN).tolist()]
    return memory(f"Point?crs={UTM}{fields}", rows, name)


def squares(name, count, side):
    corners = [(0, 0), (side, 0), (side, side), (0, side), (0, 0)]
    rings = [
        ", ".join(f"{ORIGIN[0] + x + at * side} {ORIGIN[1] + y}" for x, y in corners)
        for at in range(count)
    ]
    return memory(f"Polygon?crs={UTM}", [(f"POLYGON(({ring}))",) for ring in rings], name)


def test_the_study_asks_a_dozen_things_at_most_outside_advanced():
    outputs = {each.name for each in Study.OUTPUTS} | {"REPORT"}
    dialog = opened("study")
    asked = [each for each in dialog.parameterDefinitions() if each.name() not in outputs]
    plain = [each.name() for each in asked if not each.flags() & ADVANCED]
    assert {"INPUT", "ROADS", "STATIONS", "RUNS", "PROPOSAL", "FOLDER"} <= set(plain)
    assert len(plain) <= 12


def test_cambridge_s_four_layers_in_any_order(project):
    file = shared("data/cambridge.gpkg")
    expected = {"INPUT": "buildings", "ROADS": "roads", "STATIONS": "stations"}
    expected.update(NAME="SITE_NAME", ONEWAY="Direction")
    for order in permutations(["buildings", "roads", "stations", "engine_districts"]):
        project.clear()
        for name in order:
            project.addMapLayer(QgsVectorLayer(f"{file}|layername={name}", name))
        assert proposed(Study, project).items() >= expected.items()
    assert proposed(Everything, project) == {
        "INPUT": "buildings",
        "STATIONS": "stations",
        "DISTRICTS": "engine_districts",
        "DISTRICTS_NAME": "ENGINE",
        "COUNT": 1,
    }


def test_layers_whose_names_say_nothing_are_told_by_their_size(project):
    project.addMapLayers([points("a", 400), points("b", 5), squares("c", 200, 900)])
    project.addMapLayers([squares("d", 3, 20), points("hydrants", 900), points("bus stations", 9)])
    assert proposed(Everything, project) == {"INPUT": "a", "STATIONS": "b", "COUNT": 1}
    project.addMapLayer(points("e", 7))
    assert "STATIONS" not in proposed(Everything, project)


@pytest.mark.parametrize(
    ("name", "count", "role"),
    [
        ("FireStations2020", 4, "STATIONS"),
        ("Feuerwachen", 4, "STATIONS"),
        ("fire station buildings", 4, "STATIONS"),
        ("proposed stations", 4, None),
        ("police_stations", 4, None),
        ("town — candidate_lots", 9, "CANDIDATES"),
        ("parking lots", 9, None),
        ("Proposal", 4, "PROPOSAL"),
        ("planned estate", 900, "PLANNED"),
        ("Oak Hill estate", 900, None),
        ("future land use", 900, None),
        ("Gebäude", 900, "INPUT"),
    ],
)
def test_a_name_must_say_it_plainly(name, count, role, project):
    project.addMapLayers([points("addresses", 300), points(name, count)])
    expected = {"INPUT": "addresses", "COUNT": 1, **({role: name} if role else {})}
    assert proposed(Everything, project) == expected


def test_no_layer_is_better_than_a_wrong_one(project):
    project.addMapLayers([points("stations", 5), squares("wards", 4, 900), squares("x", 1, 900)])
    assert proposed(Study, project).items() >= {"INPUT": CHOOSE, "ROADS": CHOOSE}.items()


def test_our_own_roads_and_runs_come_first_and_other_results_never(project, tmp_path):
    log = str(ROOT / "resources" / "made_up_log.csv")
    files = {name: str(tmp_path / f"{name}.gpkg") for name in ("a", "b", "stations")}
    Run("prepareroads", INPUT=ROADS, OUTPUT=files["a"])
    Run("readcalls", INPUT=log, RUNS=files["b"])
    Run("tradeoff", INPUT=BUILDINGS, SITES=files["stations"])
    project.clear()
    sources = {**files, "roads": ROADS, "buildings": BUILDINGS, "export": log}
    project.addMapLayers([QgsVectorLayer(source, name) for name, source in sources.items()])
    found = proposed(Study, project)
    assert [found.get(n) for n in ("INPUT", "ROADS", "RUNS", "STATIONS", "ONEWAY")] == [
        *("buildings", "a", "b", None, None)
    ]
    assert (
        proposed("prepareroads", project).items() >= {"INPUT": "roads", "ONEWAY": "oneway"}.items()
    )
    assert proposed("readcalls", project)["INPUT"] == "export"


def test_a_guess_is_told_and_not_made_again_once_it_was_cleared(project):
    roads = QgsVectorLayer(ROADS, "roads")
    stations = memory("Point?crs=EPSG:4326", [(26.94, 60.535)], "stations")
    project.addMapLayers([roads, stations, buildings := QgsVectorLayer(BUILDINGS, "buildings")])
    assert proposed(Coverage, project).items() >= {"ROADS": "roads", "METRIC": 2, "COST": 1}.items()
    assert "so please check: Buildings; " in opened(Coverage).shortHelpString()
    Run("coverage", INPUT=buildings, STATIONS=stations, STANDARD=900)
    assert proposed(Coverage, project) == {
        "INPUT": "buildings",
        "STATIONS": "stations",
        "STANDARD": 900,
    }
    assert "last runs: Buildings; " in opened(Coverage).shortHelpString()
    script = QgsApplication.processingRegistry().createAlgorithmById("centdian:coverage")
    assert all(each.guiDefaultValueOverride() is None for each in script.parameterDefinitions())


def test_a_study_opens_with_what_was_read_from_openstreetmap(project):
    names = "STATIONS", "ROADS", "BUILDINGS"
    sinks = {name: QgsProcessingOutputLayerDefinition(TEMPORARY, project) for name in names}
    project.addMapLayer(QgsVectorLayer(f"{EXTRACT}|layername=multipolygons", "buildings"))
    assert proposed("readosm", project)["INPUT"] == str(EXTRACT)
    load(Run("readosm", INPUT=str(EXTRACT), **sinks))
    found = proposed(Study, project)
    assert [found.get(n) for n in ("INPUT", "ROADS", "STATIONS")] == ["Buildings", "Roads", None]
    (stations,) = project.mapLayersByName("Fire stations")
    stations.dataProvider().addFeatures([*points("", 1).getFeatures()])
    assert proposed(Study, project)["STATIONS"] == "Fire stations"


@pytest.mark.parametrize("empty", [None, [], "", [""], [None]])
def test_an_emptied_table_reaches_the_tool_and_stays_empty(empty, project):
    roads = project.addMapLayer(QgsVectorLayer(ROADS, "roads"))
    table = opened("prepareroads").preprocessParameters({"CLASS_SPEEDS": empty})
    run = Run("prepareroads", INPUT=roads, DEFAULT_SPEED=57, OUTPUT=TEMPORARY, **table)
    assert {kmh for (kmh,) in run.rows("OUTPUT", "kmh_fwd")} == {57}
    assert not any(opened("prepareroads").parameterDefinition("CLASS_SPEEDS").defaultValueForGui())


def test_an_emptied_text_is_not_its_default():
    class Listing(Everything):
        INPUTS = (INPUT, kinds.Text("UNITS", "", "", default="E"))

    made = Algorithm(Listing).create()
    given = [{}, {"UNITS": None}, {"UNITS": ""}, made.preprocessParameters({"UNITS": None})]
    taken = [Inputs.taken(made, Listing, each, QgsProcessingContext()).values for each in given]
    assert taken == [{}, {}, {"UNITS": ""}, {"UNITS": ""}]


def test_the_folder_is_a_new_one_beside_the_project(project, tmp_path):
    project.write(str(tmp_path / "town.qgz"))
    (tmp_path / "town_study").mkdir()
    dialog = opened(Study)
    folder = dialog.parameterDefinition("FOLDER").defaultValueForGui()
    assert Path(folder) == tmp_path / "town_study_2"
    Path(folder).mkdir()
    assert dialog.preprocessParameters({"FOLDER": folder}) == {"FOLDER": f"{tmp_path}/town_study_3"}
    assert dialog.preprocessParameters({"FOLDER": str(tmp_path)}) == {"FOLDER": str(tmp_path)}
