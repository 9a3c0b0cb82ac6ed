"""A QGIS without a window, with the plugin loaded."""

from __future__ import annotations

import os
from functools import cache
from tempfile import mkdtemp
from typing import Any

from qgis.analysis import QgsNativeAlgorithms
from qgis.core import (
    Qgis,
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)

import centdian

LAYERS = "SITES", "M_OPT", "C_OPT", "PARETO_SET", "FVD", "FRONT"


@cache
def start() -> tuple[Any, ...]:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QgsApplication([], False, mkdtemp())
    application.initQgis()
    native = QgsNativeAlgorithms()
    plugin = centdian.classFactory(None)
    application.processingRegistry().addProvider(native)
    plugin.initProcessing()
    return application, native, plugin


def announce() -> None:
    start()
    print(f"QGIS {Qgis.version().split('-')[0]}\n")


def opened(path: str) -> QgsVectorLayer:
    layer = QgsVectorLayer(path)
    QgsProject.instance().addMapLayer(layer)
    return layer


def run(tool: str, source: Any, feedback: Any = None, **parameters: Any) -> dict[str, Any]:
    """One run, with every output that the tool makes by default sent to memory."""
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(tool)
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    outputs = dict.fromkeys([*LAYERS, "OUTPUT"], "TEMPORARY_OUTPUT")
    parameters = {"INPUT": source, **outputs, **parameters}
    return algorithm.run(parameters, context, feedback or QgsProcessingFeedback(False), {}, False)[
        0
    ]
