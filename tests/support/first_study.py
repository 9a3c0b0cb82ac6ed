"""Run by `qgis --code`: from an OpenStreetMap file to a saved study, and back into it."""

import os
import sys
from pathlib import Path

sys.path.insert(0, os.environ["TESTS"])

from qgis.core import QgsCoordinateReferenceSystem, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QPoint, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QAction

from support.dialogs import choose, opened, run, values
from support.hands import (
    canvas,
    click,
    dock,
    drag,
    open_dock,
    pixel,
    plan_shown,
    settle,
    try_it,
    window,
    zoom_to,
)
from support.window import FOLDER, SETTINGS, iface, install, project, seen, shoot, start, wait

plans = {}


class Browser(QObject):
    """Takes the place of the system's, which a virtual screen does not have."""

    @pyqtSlot(QUrl)
    def show(self, url):
        seen["report"] = url.toLocalFile()


def looks():
    """Each layer's name, file, number of features and legend."""
    layers = [node.layer() for node in project.layerTreeRoot().findLayers()]
    return [
        [
            each.name(),
            os.path.relpath(each.source().split("|")[0], FOLDER),
            each.featureCount(),
            [item.label() for item in each.renderer().legendSymbolItems()]
            if each.isSpatial()
            else [],
        ]
        for each in layers
    ]


def shoot_map(name):
    zoom_to("Buildings")
    shoot(name)


def read_the_file():
    install()
    project.write(str(FOLDER / "kotka.qgz"))
    dialog = opened("readosm")
    choose(dialog, INPUT=str(sys.modules["centdian"].SAMPLE_TOWN.with_name("kotka.osm.pbf")))
    shoot("1-readosm", dialog)
    run(dialog)
    wait()
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3067"))
    shoot_map("2-town")


def explore(shot):
    """The options, and the figures and red buildings of one with a station moved by hand."""
    open_dock()
    options = dock().study.options
    titles = [options.item(row).text() for row in range(options.count())]
    first = plan_shown()
    try_it()
    if "moved" not in plans:
        drag(canvas.viewport(), pixel("new"), pixel("new") + QPoint(150, 120))
        plans["moved"] = dock().overlay.stations
    dock().show_plan(plans["moved"])
    settle()
    shoot(shot)
    return [titles, first, plan_shown(), int(dock().overlay.is_beyond.sum())]


def study():
    dialog = opened("study")
    seen["study"] = values(dialog)
    shoot("3-study", dialog)
    run(dialog, close=False)
    shoot("4-log", dialog)
    shoot_map("5-results")
    seen["explored"] = explore("5-explorer")
    click(dock().keep)
    dock().close()
    seen["before"] = looks()
    project.write()
    choose(dialog, ADD=1)
    run(dialog)
    seen["folders"] = sorted(each.name for each in FOLDER.iterdir() if each.is_dir())


def reopen():
    project.clear()
    project.read(str(FOLDER / "kotka.qgz"))
    wait()
    seen["after"] = looks()
    shoot_map("6-reopened")
    seen["explored again"] = explore("6-explorer")
    dock().close()
    QDesktopServices.setUrlHandler("file", browser := Browser(), "show")
    window.findChild(QAction, "CentdianReport").trigger()
    QDesktopServices.unsetUrlHandler("file")
    del browser
    dialog = opened("study")
    seen["study again"] = values(dialog)
    dialog.close()


def a_city_s_own_layers():
    """QGIS would take the active layer for the buildings, and that is the stations here."""
    if not Path(SETTINGS["city"]).exists():
        return
    project.clear()
    for name in ("buildings", "roads", "engine_districts", "stations"):
        added = project.addMapLayer(QgsVectorLayer(f"{SETTINGS['city']}|layername={name}", name))
    iface.setActiveLayer(added)
    dialog = opened("study")
    seen["city"] = values(dialog)
    shoot("7-city", dialog)
    dialog.close()


start(read_the_file, study, reopen, a_city_s_own_layers)
