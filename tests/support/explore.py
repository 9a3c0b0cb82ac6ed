"""Run by `qgis --code`: the explorer in the real window, with real mouse events."""

import os
import sys

sys.path.insert(0, os.environ["TESTS"])

import processing
import qgis.utils
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsGeometry,
    QgsProcessingFeatureSourceDefinition,
    QgsSettings,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QDockWidget, QPushButton

from support.hands import (
    RIGHT,
    canvas,
    click,
    dock,
    drag,
    layer,
    markers,
    mouse,
    open_dock,
    pixel,
    statuses,
    try_it,
    window,
)
from support.window import FOLDER, iface, install, project, seen, shoot, sketch, start, town, wait


def by_road():
    return {
        "INPUT": layer("buildings"),
        "ROADS": layer("roads"),
        "ONEWAY": "oneway",
        "COST": 1,
        "STANDARD": 90,
    }


def plan_from_the_dialog():
    install()
    town("roads"), town("buildings")
    wait()
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3067"))
    layer("buildings").renderer().symbol().setColor(QColor("#c5c9ce"))
    layer("buildings").renderer().symbol().symbolLayer(0).setStrokeStyle(Qt.PenStyle.NoPen)
    today = sketch("today", "POINT(26.94 60.535)")
    options = {**by_road(), "METRIC": 2, "EXISTING": today, "ADD": 2}
    dialog = processing.createAlgorithmDialog("centdian:planstations", options)
    dialog.show()
    # QGIS then announces the run's end as it does a long one's, in the bar that has our offer.
    QgsSettings().setValue("app/minTaskLengthForSystemNotification", 0)
    dialog.runButton().click()
    wait(dialog.runButton().isEnabled, 120)
    dialog.close()
    wait()
    QgsSettings().setValue("app/minTaskLengthForSystemNotification", 3600)
    window.findChild(QDockWidget, "Browser").hide()
    canvas.zoomToFullExtent()
    shoot("offer")
    (offer,) = (b for b in iface.messageBar().findChildren(QPushButton) if b.isVisible())
    click(offer)
    wait(lambda: dock() and dock().front.chart.curve, 20)
    window.resizeDocks([dock()], [430], Qt.Orientation.Horizontal)
    shoot("opened")
    seen["opened"] = dock().words.text()


def slide():
    chart = dock().front.chart
    places = chart.places([stop[:2] for stop in chart.curve.stops])
    drag(chart, places[chart.index], places[0])
    seen["dragged to"] = dock().words.text()
    before = dock().overlay.stations
    QTest.keyClick(window.windowHandle(), Qt.Key.Key_Left)
    shown = [[s.x, s.y] for s in dock().overlay.stations]
    rows = [[f["x"], f["y"]] for f in layer("All plans").getFeatures("step = 1")]
    seen["a key moves to the next plan"] = (
        chart.index == 1 and shown == rows and dock().overlay.stations != before
    )
    mouse(QTest.mouseClick, chart, chart.places([chart.stops[-1][:2]])[0])
    seen["today"] = [dock().words.text(), statuses()]
    QTest.keyClick(window.windowHandle(), Qt.Key.Key_End)


def what_if():
    view = canvas.viewport()
    try_it()
    seen["unchanged"] = dock().words.text()
    drag(view, pixel("new"), pixel("new") + QPoint(90, 70))
    seen["moved"] = [statuses(), dock().words.text()]
    shoot("what-if")
    mouse(QTest.mouseDClick, view, view.rect().center() + QPoint(150, -200))
    seen["added"] = statuses()
    mouse(QTest.mouseClick, view, pixel("kept"), RIGHT)
    mouse(QTest.mouseClick, view, pixel("new", 1), RIGHT)
    seen["removed"] = statuses()
    click(dock().keep)
    options = {
        **by_road(),
        "METRIC": 2,
        "STATIONS": layer("Kept plan"),
        "SUMMARY": "memory:",
        "OUTPUT": "memory:",
    }
    made = processing.run("centdian:coverage", options)
    whole = next(made["SUMMARY"].getFeatures())
    beyond = sum(not feature["covered"] for feature in made["OUTPUT"].getFeatures())
    seen["kept"] = [
        [*dock().front.chart.tried, int(dock().overlay.is_beyond.sum())],
        [whole["worst"], whole["mean"], beyond],
    ]
    QgsApplication.setUITheme("Night Mapping")
    shoot("dark")
    QgsApplication.setUITheme("default")
    iface.actionPan().trigger()
    seen["another tool"] = [dock().what_if.isChecked(), statuses()]


def save_and_open():
    """The results are temporary layers, so their rows do not come back."""
    project.write(str(FOLDER / "study.qgz"))
    try_it()
    drag(canvas.viewport(), pixel("new"), pixel("new") + QPoint(20, 20), let_go=False)
    project.clear()
    mouse(QTest.mouseRelease, canvas.viewport(), QPoint(99, 99))
    seen["closed in mid-drag"] = [markers(), dock().words.text()]
    project.read(str(FOLDER / "study.qgz"))
    wait(lambda: dock().front.chart.curve, 20)
    try_it()
    seen["reopened"] = dock().words.text()
    shoot("reopened")


def change_the_inputs():
    homes = layer("buildings")
    homes.startEditing()
    homes.changeGeometry(
        1,
        QgsGeometry.fromWkt(
            "MULTIPOLYGON(((26.94 60.53, 26.9401 60.53, 26.94 60.5301, 26.94 60.53)))"
        ),
    )
    seen["edited"] = [dock().hint.text(), try_it()]
    homes.rollBack()
    try_it()
    drag(canvas.viewport(), pixel("new"), pixel("new") + QPoint(20, 20), let_go=False)
    project.removeMapLayer(layer("roads"))
    mouse(QTest.mouseRelease, canvas.viewport(), QPoint(99, 99))
    seen["input removed"] = [dock().hint.text(), try_it(), markers()]
    project.removeMapLayers(
        [layer(name).id() for name in ("Named plans", "All plans", "Front of plans")]
    )
    wait()
    seen["result removed"] = markers()


def districts_and_files():
    homes = layer("buildings")
    canvas.zoomToFullExtent()
    homes.selectByExpression("fid % 3 > 0")
    options = {
        "INPUT": QgsProcessingFeatureSourceDefinition(homes.id(), True),
        "DISTRICT": "building",
    }
    processing.runAndLoadResults(
        "centdian:tradeoff", {**options, "SITES": "memory:", "STANDARD": 1200}
    )
    homes.removeSelection()
    wait(lambda: dock().front.chart.curve, 20)
    wait()
    first = dock().words.text()
    dock().front.districts.setFocus()
    QTest.keyClick(window.windowHandle(), Qt.Key.Key_End)
    seen["districts"] = [dock().front.districts.count() > 2, dock().words.text() != first]
    try_it()
    seen["district"] = dock().words.text()
    shoot("districts")

    path = str(FOLDER / "files.gpkg")
    processing.run("centdian:tradeoff", {"INPUT": homes, "SITES": path, "FRONT": path})
    project.removeMapLayer(layer("Sites"))
    project.addMapLayers([QgsVectorLayer(f"{path}|layername={n}", n) for n in ("sites", "front")])
    wait(lambda: dock().front.chart.curve, 20)
    wait()
    seen["from files"] = [dock().words.text(), statuses(), try_it()]
    shoot("files")


def unload_in_mid_drag():
    processing.runAndLoadResults(
        "centdian:straighttradeoff", {"INPUT": layer("buildings"), "FRONT": "memory:"}
    )
    wait(lambda: dock().front.chart.curve, 20)
    wait()
    dock().close()
    seen["dock closed"] = markers()
    open_dock()
    dock().results.setFocus()
    dock().refresh(layer("Front").id())
    wait(lambda: dock().front.chart.curve, 20)
    wait()
    try_it()
    drag(canvas.viewport(), pixel("new"), pixel("new") + QPoint(40, 20), let_go=False)
    wait(lambda: dock().front.chart.tried, 5)
    was_trying = bool(dock().front.chart.tried)
    qgis.utils.unloadPlugin("centdian")
    mouse(QTest.mouseMove, canvas.viewport(), QPoint(120, 120))
    mouse(QTest.mouseRelease, canvas.viewport(), QPoint(99, 99))
    wait(lambda: not QgsApplication.taskManager().countActiveTasks(), 5)
    left = [dock(), window.findChild(QAction, "CentdianExplore")]
    seen["unloaded"] = [was_trying, markers(), [bool(each) for each in left]]
    shoot("unloaded")


start(
    plan_from_the_dialog,
    slide,
    what_if,
    save_and_open,
    change_the_inputs,
    districts_and_files,
    unload_in_mid_drag,
)
