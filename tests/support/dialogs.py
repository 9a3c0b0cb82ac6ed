"""A tool's dialog in the real window, as a user meets it."""

import processing
from processing.tools.dataobjects import createContext

from .window import project, wait

SHOWN = ["INPUT", "WEIGHT", "STATIONS", "EXISTING", "NAME", "ROADS", "ONEWAY", "METRIC", "COST"]
SHOWN += ["STANDARD", "DISTRICT", "RUNS", "PRIORITY", "PROPOSAL"]


def opened(tool, parameters=()):
    dialog = processing.createAlgorithmDialog(f"centdian:{tool}", dict(parameters))
    dialog.show()
    dialog.resize(1050, 900)
    wait()
    return dialog


def values(dialog):
    outputs = [each.name() for each in dialog.algorithm().destinationParameterDefinitions()]
    wrappers = {n: each for n, each in dialog.mainWidget().wrappers.items() if n not in outputs}
    found = {name: wrappers[name].parameterValue() for name in SHOWN if name in wrappers}
    layers = {id_: each.name() for id_, each in project.mapLayers().items()}
    return {n: layers.get(v, v) for n, v in found.items() if v or isinstance(v, int)}


def look_at(tool, parameters=()):
    dialog = opened(tool, parameters)
    found = values(dialog)
    dialog.close()
    return found


def choose(dialog, **chosen):
    """In the widgets themselves, as a user does."""
    for name, value in chosen.items():
        dialog.mainWidget().wrappers[name].setParameterValue(value, createContext())
    return values(dialog)


def run(dialog, close=True):
    dialog.runButton().click()
    wait(dialog.runButton().isEnabled, 120)
    wait()
    assert dialog.wasExecuted()
    if close:
        dialog.close()
