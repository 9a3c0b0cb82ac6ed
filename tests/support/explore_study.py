"""Run by `qgis --code`: a study with a log in the explorer, with real mouse events."""

import os
import sys

sys.path.insert(0, os.environ["TESTS"])

from qgis.core import QgsCoordinateReferenceSystem, QgsVectorLayer
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest

from support.dialogs import choose, opened, run, values
from support.hands import (
    RIGHT,
    canvas,
    click,
    dock,
    drag,
    forecast_of,
    layer,
    mouse,
    open_dock,
    pixel,
    plan_shown,
    settle,
    statuses,
    try_it,
    window,
    zoom_to,
)
from support.window import FOLDER, install, made_up, project, seen, shoot, start, town, wait

FORECAST = "Districts, today and with each option"


def ticked():
    nodes = project.layerTreeRoot().findLayers()
    return [node.name() for node in nodes if node.isVisible() and node.layer().isSpatial()]


def study_with_a_log():
    """The runs are a temporary layer, as the dialog leaves them."""
    install()
    town("roads"), town("buildings"), made_up("stations.geojson"), made_up("log.csv")
    wait()
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3067"))
    project.write(str(FOLDER / "kotka.qgz"))
    dialog = opened("readcalls")
    choose(dialog, PRIORITY="Priority", URGENT="urgent")
    run(dialog)
    for node in project.layerTreeRoot().findLayers():
        node.setItemVisibilityChecked(node.name() in ("roads", "buildings"))
    dialog = opened("study")
    choose(dialog, ADD=1, STANDARD=180)
    run(dialog)
    zoom_to("buildings")
    shoot("1-loaded")
    seen["ticked"] = ticked()


def step_through():
    open_dock()
    shoot("2-today")
    seen["ticked in the explorer"] = ticked()
    seen["steps"] = {}
    for key in ("today", "add 1", "move 1", "close 1"):
        seen["steps"][key] = [plan_shown(), forecast_of(layer(FORECAST), key), statuses()]
        seen[key] = [dock().words.text(), [*dock().overlay.shading.shades.values()]]
        shoot(f"3-{key}")
        QTest.keyClick(window.windowHandle(), Qt.Key.Key_Down)
    table = dock().study.table
    mouse(QTest.mouseClick, table.viewport(), table.visualItemRect(table.item(1, 0)).center())
    seen["district"] = [dock().words.text(), dock().overlay.shading.chosen]


def choose_option(row):
    options = dock().study.options
    mouse(QTest.mouseClick, options.viewport(), options.visualItemRect(options.item(row)).center())


def what_if():
    view = canvas.viewport()
    choose_option(0)
    try_it()
    drag(view, pixel("kept"), pixel("kept") + QPoint(120, 90))
    mouse(QTest.mouseDClick, view, view.rect().center() + QPoint(150, 100))
    mouse(QTest.mouseDClick, view, view.rect().center() + QPoint(-50, 0))
    mouse(QTest.mouseClick, view, pixel("new", 2), RIGHT)
    settle()
    seen["own"] = [plan_shown(), statuses(), dock().words.text()]
    shoot("4-what-if")
    seen["plan"] = dock().overlay.stations
    click(dock().keep)
    seen["kept"] = [dock().hint.text(), os.path.relpath(layer("Proposal 1").source(), FOLDER)]
    choose_option(0)
    settle()
    seen["back to today"] = plan_shown()


def reopen():
    project.write()
    project.clear()
    project.read(str(FOLDER / "kotka.qgz"))
    wait(lambda: dock().study.rows, 20)
    seen["reopened"] = plan_shown()
    try_it()
    dock().show_plan(seen.pop("plan"))
    settle()
    seen["own again"] = plan_shown()
    shoot("5-reopened")
    dock().close()
    seen["ticked again"] = ticked()


def judge_the_proposal():
    runs = QgsVectorLayer(f"{FOLDER}/kotka_study/inputs.gpkg|layername=runs", "copied runs")
    project.addMapLayer(runs)
    project.layerTreeRoot().findLayer(runs.id()).setItemVisibilityChecked(False)
    dialog = opened("study")
    seen["offered"] = values(dialog).get("PROPOSAL")
    choose(dialog, ADD=0, RUNS=runs)
    run(dialog)
    judged = QgsVectorLayer(f"{FOLDER}/kotka_study_2/study.gpkg|layername=forecast")
    seen["judged"] = forecast_of(judged, "proposal")


start(study_with_a_log, step_through, what_if, reopen, judge_the_proposal)
