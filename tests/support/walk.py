"""Run by `qgis --code`: a new user's first visit, in the real window."""

import os
import sys

sys.path.insert(0, os.environ["TESTS"])

import qgis.utils
from qgis.core import QgsApplication
from qgis.gui import QgsProcessingToolboxTreeView
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtWidgets import QDockWidget, QTextBrowser, QTextEdit

from support.window import (
    FOLDER,
    SETTINGS,
    iface,
    install,
    made_up,
    project,
    seen,
    shoot,
    sketch,
    start,
    town,
    wait,
)


def tools():
    provider = QgsApplication.processingRegistry().providerById("centdian")
    return sorted(tool.name() for tool in provider.algorithms()) if provider else []


def switch_on_and_off():
    install()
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
    view = dock.findChild(QgsProcessingToolboxTreeView)
    found = []
    index = view.model().index(0, 0)
    while index.isValid():
        found += [tool.id() for tool in [view.algorithmForIndex(index)] if tool]
        index = view.indexBelow(index)
    seen["found"] = sorted(found)
    shoot("search")


def run_each_tool():
    import processing

    buildings = town("buildings")
    roads = town("roads")
    wait()
    line = sketch("line", "LINESTRING(26.935 60.522, 26.95 60.53, 26.965 60.531)")
    places = sketch("places", "POINT(26.94 60.535)", "POINT(26.95 60.53)", "POINT(26.96 60.525)")
    log = made_up("log.csv")
    stations = made_up("stations.geojson")
    runs = processing.run("centdian:readcalls", {"INPUT": log, "RUNS": "memory:"})["RUNS"]
    today = {"ROADS": roads, "STATIONS": stations, "NAME": "name"}
    for layer in (line, places, stations, project.addMapLayer(runs)):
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
        "prepareroads": {"INPUT": roads, "ONEWAY": "oneway"},
        "planstations": {"EXISTING": places, "ADD": 1, "CLOSE": 1},
        "stationsneeded": {"STANDARD": 1200, "MAX_ADD": 3},
        "readcalls": {"INPUT": log},
        "readosm": {"INPUT": str(sys.modules["centdian"].SAMPLE_TOWN.with_name("kotka.osm.pbf"))},
        "calibrate": {"INPUT": runs, **today},
        "workload": {"INPUT": runs, "METRIC": 2, "COST": 1, **today},
        "study": {"RUNS": runs, "ADD": 1, "TIME_LIMIT": 10, **today},
    }.items():
        # As from the history, so that the dialog proposes nothing of its own.
        made = QgsApplication.processingRegistry().algorithmById(f"centdian:{tool}")
        asked = [each for each in made.parameterDefinitions() if not each.isDestination()]
        plain = {each.name(): each.defaultValue() for each in asked}
        dialog = processing.createAlgorithmDialog(made, {**plain, "INPUT": buildings, **inputs})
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
    for row, path in enumerate(SETTINGS["towns"]):
        if row:
            panel.addRow()
        panel.wrappers[row][0].setParameterValue(path, createContext())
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


start(switch_on_and_off, search, run_each_tool, run_a_batch, open_the_model)
