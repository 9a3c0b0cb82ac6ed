"""Run by `qgis --code`, from `make picture`: the explorer on the sample town, for the manual."""

from __future__ import annotations

import os
import sys
import time
import traceback
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFillSymbol,
    QgsGeometry,
    QgsLineSymbol,
    QgsProject,
    QgsRectangle,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QAction, QApplication, QDockWidget, QToolBar

_WIDTH = 1200
_HEIGHT = 720
_DOCK_WIDTH = 430
_MAP_CRS = "EPSG:3067"
_WARDS = [
    ["South-west", "South", "South-east"],
    ["West", "Centre", "East"],
    ["North-west", "North", "North-east"],
]
_MOVED_TO = 26.9585, 60.5345  # the longitude and latitude that the first station is dragged to


def wait(done: Callable[[], object], seconds: float = 120) -> None:
    end = time.monotonic() + seconds
    while not done() and time.monotonic() < end:
        QApplication.processEvents()
        time.sleep(0.01)


def add_town(town: Path) -> tuple[QgsVectorLayer, QgsVectorLayer]:
    """Put the town's buildings and roads on the map, in quiet colours."""
    buildings = QgsVectorLayer(f"{town}|layername=buildings", "buildings")
    roads = QgsVectorLayer(f"{town}|layername=roads", "roads")
    fill = QgsFillSymbol.createSimple({"color": "#80868b", "outline_style": "no"})
    line = QgsLineSymbol.createSimple({"color": "#bfb091", "width": "0.4"})
    buildings.setRenderer(QgsSingleSymbolRenderer(fill))
    roads.setRenderer(QgsSingleSymbolRenderer(line))
    QgsProject.instance().addMapLayers([buildings, roads])
    wait(lambda: False, 0.5)
    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem(_MAP_CRS))
    return buildings, roads


def made_up_wards(buildings: QgsVectorLayer) -> QgsVectorLayer:
    """The buildings' extent, cut into three by three districts."""
    wards = QgsVectorLayer("Polygon?crs=EPSG:4326&field=name:string", "wards", "memory")
    extent = buildings.extent()
    width = extent.width() / len(_WARDS)
    height = extent.height() / len(_WARDS)
    for row, names in enumerate(_WARDS):
        for column, name in enumerate(names):
            x = extent.xMinimum() + column * width
            y = extent.yMinimum() + row * height
            ward = QgsFeature()
            ward.setGeometry(QgsGeometry.fromRect(QgsRectangle(x, y, x + width, y + height)))
            ward.setAttributes([name])
            wards.dataProvider().addFeatures([ward])
    QgsProject.instance().addMapLayer(wards, False)
    return wards


def run_study(town: Path) -> None:
    """Study the town with its made-up stations and log, and load the forecast."""
    processing = import_module("processing")
    buildings, roads = add_town(town)
    log = {"INPUT": str(town.with_name("made_up_log.csv")), "PRIORITY": "Priority"}
    log.update(URGENT="urgent", RUNS="memory:")
    runs = processing.run("centdian:readcalls", log)["RUNS"]
    QgsProject.instance().addMapLayer(runs, False)
    study = {"INPUT": buildings, "ROADS": roads, "ONEWAY": "oneway", "RUNS": runs, "ADD": 2}
    study.update(STATIONS=str(town.with_name("made_up_stations.geojson")), NAME="name")
    study.update(DISTRICTS=made_up_wards(buildings), FORECAST="memory:")
    processing.runAndLoadResults("centdian:study", study)


def draw() -> None:
    iface = import_module("qgis.utils").iface
    import_module("pyplugin_installer").instance().installFromZipFile(os.environ["ZIP"])
    run_study(sys.modules["centdian"].SAMPLE_TOWN)

    window = iface.mainWindow()
    bars = [*window.findChildren(QDockWidget), *window.findChildren(QToolBar)]
    for bar in [*bars, window.menuBar(), window.statusBar()]:
        bar.hide()
    window.findChild(QAction, "CentdianExplore").trigger()
    dock: Any = window.findChild(QDockWidget, "CentdianExplorer")
    window.resize(_WIDTH, _HEIGHT)
    wait(lambda: dock.study.rows)
    window.resizeDocks([dock], [_DOCK_WIDTH], Qt.Orientation.Horizontal)
    dock.what_if.click()
    first, *others = dock.overlay.stations
    moved = first._replace(x=_MOVED_TO[0], y=_MOVED_TO[1], status="new")
    dock.show_plan([moved, *others, first._replace(status="closed")])
    wait(lambda: not dock.study.options.selectedItems())
    iface.messageBar().clearWidgets()
    iface.mapCanvas().zoomToFullExtent()
    wait(lambda: False, 2)
    # Some builds of Qt round the window up by a pixel.
    if not window.grab().copy(0, 0, _WIDTH, _HEIGHT).save(os.environ["PICTURE"]):
        raise OSError(os.environ["PICTURE"])


def main() -> None:
    """Draw, and leave at once: closing the window would ask whether to save the project."""
    try:
        draw()
    except Exception:
        traceback.print_exc(file=sys.__stderr__)
        os._exit(1)
    os._exit(0)


QTimer.singleShot(1000, main)
