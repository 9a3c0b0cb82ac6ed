"""What a project keeps of its runs, and how loaded layers look, where no window is needed."""

import shutil
from itertools import combinations

import pytest
from qgis.core import QgsProcessingOutputLayerDefinition, QgsVectorLayer
from support.data import KOTKA, ROOT
from support.frames import ORIGIN, UTM, village
from support.toolbox import BUILDINGS, ROADS, TEMPORARY, Run, load, memory

from centdian.algorithms.declared.coverage import Coverage
from centdian.algorithms.declared.planstations import PlanStations
from centdian.algorithms.declared.tool import WHOLE
from centdian.algorithms.declared.workload import Workload
from centdian.algorithms.messages import CentdianError
from centdian.algorithms.results import names
from centdian.algorithms.results.curves import Curve, Stop
from centdian.algorithms.units import Units
from centdian.plugin.explorer import results
from centdian.plugin.explorer.panels.chart import Chart
from centdian.plugin.project import origins, record
from centdian.plugin.project.memory import Memory
from centdian.plugin.project.watcher import Watcher


@pytest.fixture(autouse=True)
def _watched(project):
    watcher = Watcher(project)
    yield
    watcher.unload()


def loaded(project, tool, outputs, target=TEMPORARY, **options):
    sinks = {name: QgsProcessingOutputLayerDefinition(target, project) for name in outputs}
    run = Run(tool, **options, **sinks)
    load(run)
    return [run[name] for name in outputs]


def homes(fields="", *values):
    return memory(
        f"Point?crs={UTM}{fields}", [(*xy, *values) for xy in (village() + ORIGIN).tolist()]
    )


def runs(project):
    return {
        each.tool: each
        for each in (record.read(project, r) for r in record.owners(project).values())
    }


def test_a_released_record_is_upgraded_and_leaves_the_project_unchanged(project, tmp_path):
    shutil.copy(KOTKA, tmp_path / "town.gpkg")
    assert project.read(shutil.copy(ROOT / "tests" / "support" / "project_v1.qgz", str(tmp_path)))
    assert not project.isDirty()
    assert sorted(map(len, results.results_in(project).values())) == [1, 2]
    plans = runs(project)["planstations"]
    site = runs(project)["tradeoff"]
    assert plans.layers["ROADS"]["source"] == f"{tmp_path}/town.gpkg|layername=roads"
    assert Curve.from_stored(plans.curves[0]).today[:2] == pytest.approx((243.2076933, 121.1135226))

    # Version 1 kept a whole path, which no longer leads anywhere once the folder has moved.
    origin = {**site.layers["INPUT"], "source": "/gone/town.gpkg|layername=buildings"}
    assert origins.find(origin, project).source() == f"{tmp_path}/town.gpkg|layername=buildings"


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("{", "damaged"),
        ("[1]", "damaged"),
        ('{"version":1}', "damaged"),
        ('{"version":4}', "newer"),
    ],
)
def test_a_record_that_cannot_be_read_says_why(text, why, project):
    project.addMapLayer(homes()).setCustomProperty("centdian/run", text)
    record.migrate(project)
    (layers,) = results.results_in(project).values()
    with pytest.raises(CentdianError, match=why):
        results.loader(layers, project)


@pytest.mark.parametrize("text", ["{", '{"version":2}', '{"version":1,"other":1}'])
def test_a_memory_that_cannot_be_read_is_empty(text, project):
    project.writeEntry("centdian", "last", text)
    assert Memory.of(project) == Memory()


def test_a_file_that_is_written_again_takes_the_new_run(project, tmp_path):
    for most in (5, 7):
        loaded(
            project, "tradeoff", ["FRONT"], str(tmp_path / "f.gpkg"), INPUT=homes(), MAX_ROWS=most
        )
    assert [each.values["MAX_ROWS"] for each in runs(project).values()] == [7]
    assert len(results.results_in(project)) == 1


def test_a_duplicate_of_a_saved_layer_keeps_its_run(project, tmp_path):
    (sites,) = loaded(project, "tradeoff", ["SITES"], str(tmp_path / "s.gpkg"), INPUT=homes())
    before = results.results_in(project)
    twin = project.addMapLayer(sites.clone())
    project.removeMapLayer(sites)
    assert results.results_in(project) == dict.fromkeys(before, [twin])


def test_a_text_file_is_found_after_the_folder_has_moved(project, tmp_path):
    (tmp_path / "a b").mkdir()
    (tmp_path / "a b" / "h.csv").write_text("x;y\n" + "".join(f"{x};{y}\n" for x, y in village()))
    uri = f"{(tmp_path / 'a b' / 'h.csv').as_uri()}?delimiter=;&xField=x&yField=y&crs={UTM}"
    loaded(project, "tradeoff", ["SITES"], INPUT=QgsVectorLayer(uri, "h", "delimitedtext"))
    project.write(str(tmp_path / "a b" / "p.qgs"))
    project.clear()
    (tmp_path / "a b").rename(tmp_path / "c")
    assert str(tmp_path) not in (tmp_path / "c" / "p.qgs").read_text()
    project.read(str(tmp_path / "c" / "p.qgs"))
    found = origins.find(runs(project)["tradeoff"].layers["INPUT"], project)
    assert (found.featureCount(), found.isSpatial()) == (len(village()), True)


def test_todays_stations_are_remembered_and_not_the_plan_that_was_judged(project):
    town, today, plan = project.addMapLayers([homes(), homes(), homes()])
    Run("coverage", INPUT=town, STATIONS=plan, BASELINE=today)
    assert Memory.of(project).offer(PlanStations, project) == {
        "INPUT": town.id(),
        "EXISTING": today.id(),
    }
    assert Memory.of(project).offer(Workload, project)["INPUT"] == town.id()
    Run("scoresites", INPUT=town, CANDIDATES=plan)
    assert "EXISTING" not in Memory.of(project).offer(PlanStations, project)
    assert Memory.of(project).offer(Coverage, project)["STATIONS"] == today.id()
    project.removeMapLayer(town)
    assert "INPUT" not in Memory.of(project).offer(Coverage, project)


def test_each_whole_study_loads_as_a_group_of_its_own(project, monkeypatch):
    monkeypatch.setattr(Coverage, "GROUP", WHOLE)
    town = {"INPUT": homes(), "STATIONS": memory(f"Point?crs={UTM}", [ORIGIN.tolist()])}
    for _ in range(2):
        loaded(project, "coverage", ["BANDS", "OUTPUT", "AREAS"], **town)
    groups = project.layerTreeRoot().children()
    assert [each.name() for each in groups] == [f"{Coverage.TITLE} 2", Coverage.TITLE]
    for group in groups:
        assert [each.name() for each in group.children()] == [
            "Coverage",
            "First-due areas",
            "Bands",
        ]

    project.removeAllMapLayers()
    loaded(project, "coverage", ["BANDS"], **town)
    assert project.layerTreeRoot().children()[0].name() == Coverage.TITLE


def labels(layer):
    return [item.label() for item in layer.renderer().legendSymbolItems()]


def test_the_legend_has_the_often_late_only_where_there_is_a_chance(project):
    station = memory("Point?crs=EPSG:4326", [(26.94, 60.535)])
    options = {"INPUT": BUILDINGS, "STATIONS": station, "METRIC": 2, "COST": 1}
    prepared = Run("prepareroads", INPUT=ROADS, SPREAD=0.3, OUTPUT=TEMPORARY)
    (bare,) = loaded(project, "coverage", ["OUTPUT"], ROADS=ROADS, **options)
    (timed,) = loaded(project, "coverage", ["OUTPUT"], ROADS=prepared["OUTPUT"], **options)
    assert labels(bare) == ["Beyond the standard", "Within the standard"]
    assert labels(timed) == ["Beyond the standard", "Late over 1 time in 4", "Within the standard"]


def test_a_style_reads_our_field_where_the_input_has_its_namesake(project):
    town = homes("&field=change:double", 5.0)
    (layer,) = loaded(project, "coverage", ["OUTPUT"], INPUT=town, STATIONS=town, BASELINE=town)
    assert layer.renderer().rootRule().children()[0].filterExpression() == '"change_1" < 0'
    assert [bool(layer.fields().field(n).alias()) for n in ("change", "change_1")] == [False, True]


def test_a_plans_entry_in_the_legend_is_in_short_lines(project):
    (layer,) = loaded(project, "planstations", ["SITES"], INPUT=homes(), ADD=1)
    assert max(len(line) for label in labels(layer) for line in label.splitlines()) <= 24
    assert not {"kept", "closed"} & set(labels(layer))
    assert "new" in labels(layer)


@pytest.mark.parametrize("size", [(420, 400), (300, 220)])
def test_every_dot_in_a_corner_has_a_label(size):
    front = [Stop(200, 70, [], ["median"]), Stop(180, 72, [], ["balanced"]), Stop(170, 80, [], [])]
    chart = Chart()
    others = [Stop(900, 300, [], [role]) for role in ("today", "cover", "ontime")]
    chart.show_curve(Curve(None, front, others), Units())
    chart.resize(*size)
    boxes = [label.box for label in chart.labels()]
    assert [chart.rect().contains(box.toRect()) for box in boxes] == [True] * 5
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))


def test_a_name_keeps_its_lines_and_stays_short():
    assert names.lines("Old\r\nTown") == ["Old", "Town"]
    assert names.lines("x" * 300 + "\nb\nc\nd") == ["x" * 39 + "…", "b", "c…"]
