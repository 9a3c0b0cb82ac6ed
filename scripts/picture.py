"""Run by `qgis --code`, from `make picture`: the explorer on the sample town, for the manual."""

from __future__ import annotations

import os
import sys
import time
import traceback
from collections.abc import Callable
from importlib import import_module
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsProject,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QAction, QApplication, QDockWidget, QToolBar


def wait(done: Callable[[], object], seconds: float = 60) -> None:
    end = time.monotonic() + seconds
    while not done() and time.monotonic() < end:
        QApplication.processEvents()
        time.sleep(0.01)


def draw() -> None:
    iface = import_module("qgis.utils").iface
    project = QgsProject.instance()
    import_module("pyplugin_installer").instance().installFromZipFile(os.environ["ZIP"])
    roads, buildings = (
        QgsVectorLayer(f"{sys.modules['centdian'].SAMPLE_TOWN}|layername={name}", name)
        for name in ("roads", "buildings")
    )
    roads.setRenderer(
        QgsSingleSymbolRenderer(QgsLineSymbol.createSimple({"color": "#d6c8ad", "width": "0.4"}))
    )
    fill = QgsFillSymbol.createSimple({"color": "#a9adb2", "outline_style": "no"})
    buildings.setRenderer(QgsSingleSymbolRenderer(fill))
    project.addMapLayers([buildings, roads])
    wait(lambda: False, 0.5)
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:3067"))
    processing = import_module("processing")
    town = sys.modules["centdian"].SAMPLE_TOWN
    timing = {"INPUT": roads, "ONEWAY": "oneway", "STARTUP": 39, "SPREAD": 0.3, "OUTPUT": "memory:"}
    timed = project.addMapLayer(processing.run("centdian:prepareroads", timing)["OUTPUT"], False)
    options = {"INPUT": buildings, "ROADS": timed, "METRIC": 2, "COST": 1, "ADD": 2, "NAME": "name"}
    options.update(EXISTING=str(town.with_name("made_up_stations.geojson")), FRONT="memory:")
    processing.runAndLoadResults("centdian:planstations", options)

    window = iface.mainWindow()
    canvas = iface.mapCanvas()
    for bar in [
        *window.findChildren(QDockWidget),
        *window.findChildren(QToolBar),
        window.menuBar(),
        window.statusBar(),
    ]:
        bar.hide()
    window.findChild(QAction, "CentdianExplore").trigger()
    dock: Any = window.findChild(QDockWidget, "CentdianExplorer")
    window.resize(1200, 720)
    wait(lambda: dock.front.chart.curve)
    window.resizeDocks([dock], [470], Qt.Orientation.Horizontal)
    dock.what_if.click()
    wait(lambda: dock.overlay.is_beyond is not None)
    iface.messageBar().clearWidgets()
    canvas.zoomToFullExtent()
    wait(lambda: False, 2)
    # Some builds of Qt round the window up by a pixel.
    if not window.grab().copy(0, 0, 1200, 720).save(os.environ["PICTURE"]):
        raise OSError(os.environ["PICTURE"])


def main() -> None:
    """Closing the window would ask whether to save the project, so it is left at once."""
    try:
        draw()
    except Exception:
        traceback.print_exc(file=sys.__stderr__)
        os._exit(1)
    os._exit(0)


QTimer.singleShot(1000, main)
