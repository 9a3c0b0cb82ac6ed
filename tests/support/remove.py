"""A program: removes the input layer from the project at each stage of a run in a task."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import conftest  # noqa: F401

from support.application import start

application, plugin = start(sys.argv[1])

from qgis.core import (  # noqa: E402
    QgsFeatureRequest,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEventLoop, Qt  # noqa: E402

from support.toolbox import BUILDINGS, TEMPORARY, Log  # noqa: E402

project = QgsProject.instance()
for tool, output in [("tradeoff", "SITES"), ("coverage", "OUTPUT")]:
    for in_memory in (False, True):
        for percent in (0, 30):
            layer = QgsVectorLayer(BUILDINGS)
            layer = layer.materialize(QgsFeatureRequest()) if in_memory else layer
            name = project.addMapLayer(layer).id()
            context = QgsProcessingContext()
            log = Log()
            loop = QEventLoop()
            context.setProject(project)
            parameters = {"INPUT": name, "STATIONS": name, output: TEMPORARY}
            algorithm = plugin.provider.algorithm(tool)
            task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, log)
            log.progressChanged.connect(
                lambda done, at=percent: done >= at and project.removeAllMapLayers(),
                Qt.ConnectionType.BlockingQueuedConnection,
            )
            if not percent:
                project.removeAllMapLayers()
            task.executed.connect(lambda ok, _: print("solved" if ok else "refused", flush=True))
            task.destroyed.connect(loop.quit)
            application.taskManager().addTask(task)
            loop.exec()
del context, algorithm
plugin.unload()
application.exitQgis()
