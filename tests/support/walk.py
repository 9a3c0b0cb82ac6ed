"""Run by `qgis --code`: a new user's first visit, in the real window.

WALK names a JSON file with the ZIP, the towns for the batch, and a folder. The folder gets a
screenshot of each step, and seen.json with what the test needs to know.
"""

import json
import os
import sys
import time
import traceback
from pathlib import Path

import qgis.utils
from qgis.core import QgsApplication, QgsFeature, QgsGeometry, QgsProject, QgsVectorLayer
from qgis.gui import QgsProcessingToolboxTreeView
from qgis.PyQt.QtCore import QTimer, QUrl
from qgis.PyQt.QtWidgets import QApplication, QDockWidget, QTextBrowser, QTextEdit

SETTINGS = json.loads(Path(os.environ["WALK"]).read_text())
FOLDER = Path(SETTINGS["folder"])
iface, project, seen = qgis.utils.iface, QgsProject.instance(), {"errors": [], "runs": []}


def wait(done=lambda: False, seconds=0.3):
    end = time.monotonic() + seconds
    while not done() and time.monotonic() < end:
        QApplication.processEvents()
        time.sleep(0.01)


def shoot(name, widget=None):
    wait()
    iface.mapCanvas().waitWhileRendering()
    wait(seconds=0.1)
    (widget or iface.mainWindow()).grab().save(str(FOLDER / f"{name}.png"))


def tools():
    provider = QgsApplication.processingRegistry().providerById("centdian")
    return sorted(tool.name() for tool in provider.algorithms()) if provider else []


def install():
    import pyplugin_installer

    pyplugin_installer.instance().installFromZipFile(SETTINGS["zip"])
    counts = [len(tools())]
    qgis.utils.unloadPlugin("centdian")
    counts.append(len(tools()))
    assert qgis.utils.loadPlugin("centdian")
    assert qgis.utils.startPlugin("centdian")
    qgis.utils.reloadPlugin("centdian")
    seen["tools when on, off, reloaded"] = [*counts, len(tools())]


def search():
    dock = iface.mainWindow().findChild(QDockWidget, "ProcessingToolbox")
    dock.show()
    dock.searchBox.setText("fire station")
    view, found = dock.findChild(QgsProcessingToolboxTreeView), []
    index = view.model().index(0, 0)
    while index.isValid():
        found += [tool.id() for tool in [view.algorithmForIndex(index)] if tool]
        index = view.indexBelow(index)
    seen["found"] = sorted(found)
    shoot("search")


def sketch(name, *wkt):
    layer = QgsVectorLayer(f"{wkt[0].split('(')[0]}?crs=EPSG:4326", name, "memory")
    for each in wkt:
        feature = QgsFeature()
        feature.setGeometry(QgsGeometry.fromWkt(each))
        layer.dataProvider().addFeatures([feature])
    return project.addMapLayer(layer)


def run_each_tool():
    import processing

    town = sys.modules["centdian"].SAMPLE_TOWN
    buildings, roads = (
        project.addMapLayer(QgsVectorLayer(f"{town}|layername={name}", name))
        for name in ("buildings", "roads")
    )
    wait()
    line = sketch("line", "LINESTRING(26.935 60.522, 26.95 60.53, 26.965 60.531)")
    places = sketch("places", "POINT(26.94 60.535)", "POINT(26.95 60.53)", "POINT(26.96 60.525)")
    for layer in (line, places):
        project.layerTreeRoot().findLayer(layer).setItemVisibilityChecked(False)
    given = set(project.mapLayers())
    for tool, inputs in {
        "tradeoff": {},
        "straighttradeoff": {},
        "corridortradeoff": {"LINE": line},
        "roadtradeoff": {"ROADS": roads},
        "scoresites": {"CANDIDATES": places},
        "coverage": {"STATIONS": places, "STANDARD": 800},
        "gridbearing": {},
    }.items():
        dialog = processing.createAlgorithmDialog(
            f"centdian:{tool}", {"INPUT": buildings, **inputs}
        )
        dialog.show()
        dialog.resize(1050, 900)
        shoot(f"{tool}-dialog", dialog)
        for _ in range(2):
            project.removeMapLayers(list(set(project.mapLayers()) - given))
            dialog.runButton().click()
            wait(dialog.runButton().isEnabled, 120)
            wait()
            names = [node.name() for node in project.layerTreeRoot().findLayers()]
            seen["runs"].append([tool, dialog.wasExecuted(), names[: -len(given)]])
        seen[f"{tool} log"] = dialog.findChild(QTextEdit, "txtLog").toPlainText()
        shoot(f"{tool}-log", dialog)
        report = dialog.results().get("REPORT")
        dialog.close()
        iface.mapCanvas().setExtent(
            iface.mapCanvas().mapSettings().layerExtentToOutputExtent(buildings, buildings.extent())
        )
        iface.mapCanvas().refresh()
        shoot(f"{tool}-map")
        if tool == "tradeoff":
            open_table_and_report(report)


def open_table_and_report(report):
    from processing.core.ProcessingResults import resultsList

    table = iface.showAttributeTable(project.mapLayersByName("Front")[0])
    table.window().resize(1400, 350)
    shoot("table", table)
    table.close()
    seen["report is listed"] = report in [result.filename for result in resultsList.getResults()]
    viewer = QTextBrowser()
    viewer.setSource(QUrl.fromLocalFile(report))
    viewer.resize(920, 1000)
    viewer.show()
    shoot("report", viewer)
    viewer.close()


def run_a_batch():
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    from processing.tools.dataobjects import createContext

    tool = QgsApplication.processingRegistry().createAlgorithmById("centdian:tradeoff")
    dialog = BatchAlgorithmDialog(tool, parent=iface.mainWindow())
    dialog.show()
    dialog.resize(1500, 400)
    panel = dialog.mainWidget()
    for row, town in enumerate(SETTINGS["towns"]):
        if row:
            panel.addRow()
        panel.wrappers[row][0].setParameterValue(town, createContext())
        column = panel.parameter_to_column["SITES"]
        panel.tblParameters.cellWidget(row + 1, column).setValue(str(FOLDER / f"batch{row}.gpkg"))
    shoot("batch-dialog", dialog)
    dialog.runButton().click()
    wait(dialog.runButton().isEnabled, 120)
    seen["batch log"] = dialog.findChild(QTextEdit, "txtLog").toPlainText()
    shoot("batch-log", dialog)
    dialog.close()


def open_the_model():
    from processing.modeler.ModelerDialog import ModelerDialog

    designer = ModelerDialog.create()
    designer.show()
    designer.resize(1400, 950)
    designer.loadModel(str(sys.modules["centdian"].SAMPLE_TOWN.with_name("example.model3")))
    seen["model"] = designer.model().validate()
    shoot("model", designer)


def walk():
    sys.excepthook = lambda *error: seen["errors"].append(traceback.format_exception(*error))
    qgis.utils.showException = lambda *error, **_: sys.excepthook(*error[:3])
    try:
        iface.mainWindow().resize(1500, 950)
        for step in (install, search, run_each_tool, run_a_batch, open_the_model):
            step()
    except Exception:
        seen["errors"].append(traceback.format_exc())
    (FOLDER / "seen.json").write_text(json.dumps(seen, indent=1))
    os._exit(0)  # closing the window would ask whether to save the project


QTimer.singleShot(1000, walk)
