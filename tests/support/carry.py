"""Run by `qgis --code`: one dialog after another, as in a study."""

import os
import sys

sys.path.insert(0, os.environ["TESTS"])

from qgis.core import QgsApplication
from qgis.PyQt.QtWidgets import QPushButton, QToolButton

from support.dialogs import choose, look_at, opened, run, values
from support.hands import dock, layer, open_dock, try_it
from support.window import FOLDER, install, made_up, project, seen, shoot, sketch, start, town, wait


def first_run():
    install()
    town("roads"), town("buildings"), sketch("today", "POINT(26.94 60.535)")
    dialog = opened("coverage")
    seen["first"] = values(dialog)
    choose(dialog, WEIGHT="fid", DISTRICT="building", STANDARD=150)
    run(dialog)


def next_dialogs():
    for tool in ("planstations", "tradeoff", "prepareroads", "readcalls", "scoresites"):
        seen[tool] = look_at(tool)
    dialog = opened("planstations")
    shoot("filled", dialog)
    dialog.close()
    # The history has a value for every parameter, and None for those that were not set.
    past = dict.fromkeys(["WEIGHT", "EXISTING", "NAME", "ONEWAY", "STANDARD"])
    past.update(INPUT=layer("today").id(), METRIC=2, COST=0, ROADS=layer("roads").id())
    seen["from the history"] = look_at("planstations", past)
    tool = QgsApplication.processingRegistry().createAlgorithmById("centdian:planstations")
    seen["defaults"] = [tool.parameterDefinition(n).defaultValue() for n in ("METRIC", "COST")]


def prepare_and_plan():
    dialog = opened("prepareroads")
    choose(dialog, STARTUP=39, SPREAD=0.3)
    run(dialog)
    seen["prepared"] = look_at("coverage")
    seen["prepare again"] = look_at("prepareroads")
    dialog = opened("planstations")
    choose(dialog, ADD=1, MAX_GAP=20, TURNOUT=20)
    run(dialog)
    open_dock()
    balanced = {
        f["role"]: f["ontime"]
        for f in layer("Named plans").getFeatures()
        if "ontime" in f.fields().names()
    }
    seen["in time"] = [balanced.get("today"), balanced.get("balanced"), dock().words.text()]
    try_it()
    seen["tried"] = dock().words.text()
    shoot("in-time")


def empty_a_table():
    dialog = opened("prepareroads")
    choose(dialog, DEFAULT_SPEED=57)
    table = dialog.mainWidget().wrappers["CLASS_SPEEDS"].wrappedWidget()
    table.findChild(QToolButton).click()
    wait()
    buttons = {each.text().replace("&", ""): each for each in dialog.findChildren(QPushButton)}
    buttons["Remove All"].click()
    buttons["OK"].click()
    wait()
    run(dialog)
    speeds = project.mapLayersByName("Prepared roads")
    seen["speeds"] = [sorted({f["kmh_fwd"] for f in each.getFeatures()}) for each in speeds]
    dialog = opened("prepareroads")
    seen["table again"] = dialog.mainWidget().wrappers["CLASS_SPEEDS"].parameterValue()
    dialog.close()


def reopen():
    project.write(str(FOLDER / "study.qgz"))
    project.clear()
    town("buildings")
    seen["another project"] = look_at("planstations")
    project.read(str(FOLDER / "study.qgz"))
    seen["reopened"] = look_at("stationsneeded")


def follow_a_log():
    project.clear()
    town("roads"), town("buildings"), made_up("stations.geojson"), made_up("log.csv")
    dialog = opened("readcalls")
    choose(dialog, INPUT=layer("log"), PRIORITY="Priority", URGENT="urgent")
    run(dialog)
    dialog = opened("calibrate")
    seen["calibrate"] = choose(dialog, STATIONS=layer("stations"), NAME="name")
    run(dialog)
    seen["workload"] = look_at("workload")
    seen["read again"] = look_at("readcalls")
    dialog = opened("study")
    seen["study"] = values(dialog)
    choose(dialog, INPUT=layer("buildings"), ADD=1, TIME_LIMIT=10)
    run(dialog)
    group = project.layerTreeRoot().children()[0]
    seen["group"] = [group.name(), [node.name() for node in group.children()]]
    dock().refresh()
    seen["studies listed"] = dock().results.count()
    shoot("study")


start(first_run, next_dialogs, prepare_and_plan, reopen, empty_a_table, follow_a_log)
