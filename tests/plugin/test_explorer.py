"""What the explorer keeps of a study, and its what-if, where no window is needed."""

import json
import shutil
import time

import numpy as np
import pytest
from numpy.testing import assert_allclose
from qgis.core import QgsProcessingOutputLayerDefinition, QgsVectorLayer
from qgis.PyQt.QtCore import QCoreApplication
from support.data import KOTKA, ROOT
from support.frames import ORIGIN, UTM, village
from support.toolbox import TEMPORARY, Log, Run, load, memory

from centdian.algorithms.messages import CentdianError
from centdian.algorithms.results.forecasts import ForecastRow
from centdian.plugin.explorer import keeping, results
from centdian.plugin.explorer.panels.colours import Colouring, shade
from centdian.plugin.explorer.panels.study import StudyPanel
from centdian.plugin.explorer.session import Session
from centdian.plugin.project import record
from centdian.plugin.project.watcher import Watcher

X, Y = ORIGIN
RULES = ROOT / "resources" / "rules"
FIGURES = ForecastRow._fields[1:]
NASTY = "<b>'A' & \"B\""


@pytest.fixture(autouse=True)
def _watched(project):
    watcher = Watcher(project)
    yield
    watcher.unload()


def box(left, right):
    corners = [(left, -99), (right, -99), (right, 99), (left, 99), (left, -99)]
    return "POLYGON(({}))".format(", ".join(f"{X + x} {Y + y}" for x, y in corners))


@pytest.fixture
def town(project):
    """One street of 6 km, with two stations in its western half. All layers are temporary."""
    homes = village(n=60, size=6000) * [1, 0.01] + ORIGIN
    crews = f"Point?crs={UTM}&field=name:string&field=pumps:integer&field=crew:integer"
    wards = [(box(-99, 3000), "West"), (box(3000, 6099), NASTY)]
    layers = {
        "INPUT": memory(f"Point?crs={UTM}", homes.tolist(), "homes"),
        "ROADS": memory(f"LineString?crs={UTM}", [(f"LINESTRING({X} {Y}, {X + 6000} {Y})",)], "r"),
        "STATIONS": memory(crews, [(X, Y, "A", 2, 10), (X + 2000, Y, "B", 1, 6)], "stations"),
        "DISTRICTS": memory(f"Polygon?crs={UTM}&field=name:string", wards, "wards"),
    }
    project.addMapLayers([*layers.values()])
    return {**layers, "NAME": "name", "ENGINES": "pumps", "STAFF": "crew", "ADD": 1}


def loaded_study(project, **parameters):
    names = "SITES", "FORECAST"
    sinks = {name: QgsProcessingOutputLayerDefinition(TEMPORARY, project) for name in names}
    run = Run("study", **parameters, **sinks)
    load(run)
    return run


def plans_of(project):
    (layers,) = results.results_in(project).values()
    return results.loader(layers, project)(Log())


def figures_in(run, key):
    rows = run.rows("FORECAST", "option", *FIGURES)
    return np.array([row[1:] for row in rows if row[0] == key], dtype=float)


def figures_of(rules):
    return np.array([row[1:] for rows in rules.values() for row in rows], dtype=float)


def what_if(project, plans, stations, crews=()):
    """What a session answers, or why it ends."""
    session = Session(plans.run, plans.study or plans.curves[0], project)
    session.crews = dict(crews)
    heard = []
    session.ready.connect(lambda _: session.ask(stations))
    for signal in (session.answered, session.failed, session.ended):
        signal.connect(heard.append)
    deadline = time.monotonic() + 120
    while not heard and time.monotonic() < deadline:
        QCoreApplication.processEvents()
        time.sleep(0.01)
    session.close()
    return heard[0]


def test_a_kept_plan_gives_in_a_study_what_what_if_showed(project, town, tmp_path):
    """It starts from a proposal with crews of its own, in another CRS, and RULES are a file."""
    rules = {"RULES": str(RULES / "nfpa1710.csv")}
    fields = "field=name:string&field=PUMPS:integer&field=crew:integer"
    proposal = memory(f"Point?crs={UTM}&{fields}", [(X, Y, "A", 1, 4), (X + 4000, Y, "C", 3, 17)])
    run = loaded_study(project, **town, **rules, PROPOSAL=proposal)
    plans = plans_of(project)
    keys = [each.key for each in plans.study.options]
    assert keys == ["today", "proposal", "add 1", "move 1", "close 1"]
    assert [*plans.study.outlines] == ["West", NASTY]
    for option in plans.study.options:
        assert len(option.rows) == 3
        assert_allclose(figures_of(option.rows), figures_in(run, option.key), atol=1e-6)
        again = what_if(project, plans, option.stations, option.crews)
        assert_allclose(figures_of(again.rows), figures_of(option.rows), atol=1e-4)

    _, _, stations, rows, crews = plans.study.options[1]
    moved = [each._replace(x=X + 5000) if each.name == "C" else each for each in stations]
    shown = figures_of(what_if(project, plans, moved, crews).rows)
    assert not np.allclose(shown, figures_of(rows), equal_nan=True)
    assert "proposal_1.gpkg" in keeping.keep_proposal(moved, crews, plans.crs, tmp_path, project)
    (kept,) = project.mapLayersByName("Proposal 1")
    judged = Run("study", **{**town, "ADD": 0}, **rules, PROPOSAL=kept, FORECAST=TEMPORARY)
    assert_allclose(figures_in(judged, "proposal"), shown, atol=1e-6)

    project.removeMapLayer(kept)
    assert "proposal_2.gpkg" in keeping.keep_proposal(moved, {}, plans.crs, tmp_path, project)
    assert "temporary" in keeping.keep_proposal(moved, {}, plans.crs, None, project)
    with pytest.raises(CentdianError, match="Cannot write"):
        keeping.keep_proposal(moved, {}, plans.crs, tmp_path / "gone", project)


def test_a_study_of_temporary_inputs_moves_with_its_folder(project, town, tmp_path):
    loaded_study(project, **town, FOLDER=str(tmp_path / "a" / "study"))
    before = plans_of(project).study
    project.write(str(tmp_path / "a" / "p.qgz"))
    project.clear()
    (tmp_path / "a").rename(tmp_path / "b")
    project.read(str(tmp_path / "b" / "p.qgz"))
    plans = plans_of(project)
    assert plans.study == before
    added = before.options[1]
    assert what_if(project, plans, added.stations).rows == added.rows

    # Without a record, the same options are read from the folder's layers.
    project.clear()
    for name in ("sites", "forecast"):
        project.addMapLayer(QgsVectorLayer(f"{tmp_path}/b/study/study.gpkg|layername={name}", name))
    plans = plans_of(project)
    assert plans.study == before._replace(options=[o._replace(title=o.key) for o in before.options])
    assert "no record" in plans.why_not


def test_without_a_folder_the_options_outlive_their_temporary_layers(project, town, tmp_path):
    loaded_study(project, **town)
    before = plans_of(project).study
    project.write(str(tmp_path / "p.qgz"))
    project.read(str(tmp_path / "p.qgz"))
    plans = plans_of(project)
    assert plans.study == before
    with pytest.raises(CentdianError, match="“homes” was temporary"):
        what_if(project, plans, before.options[0].stations)


@pytest.mark.parametrize("has_stations", [True, False])
def test_what_if_gives_each_option_s_figures_with_planned_buildings(has_stations, project, town):
    if not has_stations:
        town = {name: town[name] for name in ("INPUT", "ROADS", "DISTRICTS", "ADD")}
    estate = memory(f"Point?crs={UTM}", [(X + 5800 + 9 * n, Y + 40 + n % 2) for n in range(9)], "e")
    lots = memory(f"Point?crs={UTM}&field=lot:string", [(X + 4500, Y + 20, "Old mill")])
    choices = {"CANDIDATES": lots, "CANDIDATES_NAME": "lot", "CLOCK": 2, "STANDARD": 400}
    loaded_study(project, **town, **choices, PLANNED=project.addMapLayer(estate))
    plans = plans_of(project)
    assert "planned" in plans.study.outlines
    added = plans.study.options[1]
    assert added.stations[-1].name == "Old mill"
    again = what_if(project, plans, added.stations)
    assert_allclose(figures_of(again.rows), figures_of(added.rows), atol=1e-4)


def test_what_if_refuses_inputs_that_give_other_figures(project, town):
    loaded_study(project, **town)
    plans = plans_of(project)
    street = next(town["ROADS"].getFeatures())
    longer = street.geometry()
    longer.insertVertex(X + 3000, Y + 900, 1)
    town["ROADS"].dataProvider().changeGeometryValues({street.id(): longer})
    assert "inputs have changed" in what_if(project, plans, plans.study.options[0].stations)


def test_the_panel_colours_today_by_the_verdict_and_an_option_by_its_change(project, town):
    run = loaded_study(project, **town)
    panel = StudyPanel()
    panel.show_options(plans_of(project).study.options)
    assert panel.words.startswith("Today\nThe whole town: the rule is not met.")
    assert panel.shades[NASTY] == ("#de6960", "")
    panel.options.setCurrentRow(1)
    panel.table.selectRow(1)
    changes = {row[1]: row[2] for row in run.rows("FORECAST", "option", "district", "d_mean")[3:6]}
    assert panel.shades[NASTY] == ("#5fa2d5", f"−{-changes[NASTY]:.0f} s")
    assert panel.words.startswith(f"Add 1 station\n{NASTY}: ")
    assert panel.words.count("today.") == 2


@pytest.mark.parametrize(
    ("d_mean", "expected"),
    [(None, ("", "")), (0.9, ("", "")), (-1, ("#d3e5f3", "−1 s")), (75.2, ("#ee8450", "+75 s"))],
)
def test_a_gain_is_blue_and_a_loss_orange(d_mean, expected):
    row = ForecastRow("A", 200, 0.5, d_mean, 0, 190, 210, 0.4, 0.6, 0)
    assert shade(row, Colouring.MEAN) == expected


def test_a_record_of_version_2_still_has_its_front_and_what_if(project, tmp_path):
    """The last release saved project_v2.qgz, and gave these figures."""
    shutil.copy(KOTKA, tmp_path / "town.gpkg")
    assert project.read(shutil.copy(ROOT / "tests" / "support" / "project_v2.qgz", str(tmp_path)))
    (run,) = record.owners(project).values()
    assert json.loads(project.readEntry("centdian", f"runs/run-{run}")[0])["version"] == 2
    plans = plans_of(project)
    balanced = plans.curves[0].stops[plans.curves[0].start]
    assert balanced[:2] == pytest.approx((140.09518187, 70.86807991))
    assert what_if(project, plans, balanced.stations).score[:2] == pytest.approx(balanced[:2])
