"""Run by `qgis --code`: what users do to a project, and whether its runs come through it."""

import os
import shutil
import sys
from zipfile import ZipFile

sys.path.insert(0, os.environ["TESTS"])

import processing
from qgis.core import QgsCoordinateReferenceSystem, QgsVectorLayer
from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtTest import QTest

from support.hands import RIGHT, canvas, dock, layer, mouse, open_dock, pixel, statuses, try_it
from support.window import FOLDER, iface, install, project, seen, shoot, sketch, start, wait

HOME = FOLDER / "home"
MOVED = FOLDER / "moved"


def add(name, title=None, folder=HOME):
    source = f"{folder / 'town.gpkg'}|layername={name}"
    return project.addMapLayer(QgsVectorLayer(source, title or name))


def plan(name, **options):
    made = processing.runAndLoadResults("centdian:planstations", {"SITES": "memory:", **options})
    project.mapLayer(made["SITES"]).setName(name)
    show(name)


def show(name):
    wait()
    dock().refresh(layer(name).id())
    wait(lambda: dock().front.chart.curve, 20)
    wait()


def listed():
    wait()
    return [dock().results.itemText(row) for row in range(dock().results.count())]


def answer():
    """What what-if says, or why it is off."""
    hint = try_it()
    return hint if "is off" in hint else dock().words.text()


def ask(*stations):
    dock().words.clear()
    dock().show_plan(list(stations))
    wait(dock().words.text, 20)
    return dock().words.text()


def paste_style(source, target):
    iface.setActiveLayer(layer(source))
    iface.actionCopyLayerStyle().trigger()
    iface.setActiveLayer(layer(target))
    iface.actionPasteLayerStyle().trigger()


def restyle():
    install()
    HOME.mkdir()
    shutil.copy(sys.modules["centdian"].SAMPLE_TOWN, HOME / "town.gpkg")
    add("roads"), add("buildings")
    sketch("dots", "POINT(26.94 60.535)")
    wait()
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3067"))
    sys.modules["qgis.utils"].plugins["centdian"].explorer.open()
    for name, count in [("one", 1), ("two", 2)]:
        plan(name, INPUT=layer("buildings"), ADD=count, MAX_GAP=20)
    seen["listed"] = listed()
    paste_style("one", "two")
    layer("one").saveNamedStyle(str(FOLDER / "one.qml"))
    layer("dots").loadNamedStyle(str(FOLDER / "one.qml"))
    project.removeMapLayer(layer("one"))
    seen["another run's style"] = [listed(), statuses()]
    sketch("plain", "POINT(26.94 60.535)")
    paste_style("plain", "two")
    seen["any style"] = [listed(), statuses()]
    project.removeMapLayer(layer("two"))


def save_and_move():
    """The buildings are a file that is not in the project, which has no name yet."""
    project.removeMapLayer(layer("buildings"))
    options = {"INPUT": f"{HOME / 'town.gpkg'}|layername=buildings", "ROADS": layer("roads")}
    options.update(ONEWAY="oneway")
    options.update(METRIC=2, COST=1, STANDARD=90, ADD=1, SITES=str(HOME / "sites.gpkg"))
    processing.runAndLoadResults("centdian:planstations", options)
    show("Named plans (sites)")
    node = project.layerTreeRoot().findLayer(layer("Named plans (sites)"))
    project.write(str(HOME / "study.qgs"))
    seen["saved"] = [node.itemVisibilityChecked(), project.isDirty(), answer()]
    text = (HOME / "study.qgs").read_text()
    ours = text[text.index("<centdian>") : text.index("</centdian>")]
    seen["in the file"] = [str(FOLDER) in ours, ours.count("curves")]
    project.clear()
    HOME.rename(MOVED)
    project.read(str(MOVED / "study.qgs"))
    show("Named plans (sites)")
    seen["moved"] = answer()
    dock().close()
    node = project.layerTreeRoot().findLayer(layer("Named plans (sites)"))
    seen["ticked after closing"] = node.itemVisibilityChecked()
    open_dock()
    (FOLDER / "elsewhere").mkdir()
    project.write(str(FOLDER / "elsewhere" / "copy.qgz"))
    project.read(str(FOLDER / "elsewhere" / "copy.qgz"))
    show("Named plans (sites)")
    seen["saved elsewhere"] = answer()


def change_the_roads():
    project.removeMapLayer(layer("roads"))
    roads = add("roads", "streets", MOVED)
    seen["added again"] = answer()
    crs = roads.crs()
    roads.setCrs(QgsCoordinateReferenceSystem("EPSG:4258"))
    seen["another CRS"] = [dock().hint.text(), answer()]
    roads.setCrs(crs)
    seen["CRS set back"] = answer()


def go_too_far():
    canvas.zoomToFullExtent()
    wait(lambda: "No real route" in dock().hint.text(), 20)
    seen["noted"] = dock().hint.text()
    wait()
    mouse(QTest.mouseClick, canvas.viewport(), pixel("new"), RIGHT)
    seen["last station"] = [dock().hint.text(), statuses()]
    site = dock().overlay.stations[0]
    seen["at sea"] = [ask(site._replace(y=site.y - 1.23)), bool(dock().overlay.is_beyond.all())]
    shoot("at-sea")
    said = ask(site._replace(x=site.x - 170, y=-site.y))
    seen["too far"] = [said, dock().overlay.is_beyond, dock().front.chart.tried]
    mouse(QTest.mouseClick, dock().front.chart, QPoint(99, 99))


def long_names():
    today = sketch("today", "POINT(26.94 60.535)", "POINT(26.945 60.523)")
    today.addExpressionField("if($y > 60.53, 'Old\nTown', rpad('', 300, 'L'))", text_field())
    options = {"INPUT": add("buildings", folder=MOVED), "EXISTING": today, "NAME": "title"}
    plan("named", ADD=1, CLOSE=1, STANDARD=1500, **options)
    answer()
    shoot("names")
    seen["drawn names"] = sorted(label.text for label in dock().overlay.labels())
    seen["renamed"] = listed()
    dock().close()
    shoot("labels")
    labels = canvas.labelingResults().allLabels()
    seen["labels"] = sorted(
        {each.labelText for each in labels if each.layerID == layer("named").id()}
    )
    open_dock()


def text_field():
    return sys.modules["centdian.plugin.compat"].field("title", str)


def open_a_released_project():
    project.clear()
    shutil.copy(os.path.join(os.environ["TESTS"], "support", "project_v1.qgz"), MOVED)
    for step in ("released", "saved again"):
        project.read(str(MOVED / "project_v1.qgz"))
        seen[step] = {"listed": listed()}
        for name in ("Named plans", "Sites"):
            show(name)
            told = dock().words.text()
            site = dock().overlay.stations[-1]
            answer()
            ask(site._replace(x=26.95, y=60.53))
            seen[step][name] = [
                told,
                *dock().front.chart.tried,
                int(dock().overlay.is_beyond.sum()),
            ]
        paste_style("Named plans", "Sites")
        project.write()
        project.clear()
    with ZipFile(MOVED / "project_v1.qgz") as saved:
        text = next(saved.read(name) for name in saved.namelist() if name.endswith(".qgs"))
    seen["on layers"] = b"centdian/run" in text


start(restyle, save_and_move, change_the_roads, go_too_far, long_names, open_a_released_project)
