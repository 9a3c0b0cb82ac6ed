"""A program: runs tools through the task manager, as the toolbox's dialog does, five times each."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import conftest  # noqa: F401

from support.application import start

application, plugin = start(sys.argv[1])

from qgis.core import QgsProcessingAlgRunnerTask, QgsProcessingContext  # noqa: E402
from qgis.PyQt.QtCore import QEventLoop  # noqa: E402

from support.toolbox import BUILDINGS, ROADS, TEMPORARY, Log  # noqa: E402

for tool, more in [
    ("tradeoff", {"PARETO_SET": TEMPORARY, "REPORT": TEMPORARY}),
    ("tradeoff", {"CRS": "EPSG:2263"}),
    ("roadtradeoff", {"ROADS": ROADS, "CRS": "EPSG:3067"}),
]:
    for _ in range(5):
        context = QgsProcessingContext()
        log = Log()
        loop = QEventLoop()
        algorithm = plugin.provider.algorithm(tool)
        parameters = {"INPUT": BUILDINGS, "SITES": TEMPORARY, **more}
        task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, log)
        task.executed.connect(lambda ok, _: print("solved" if ok else "refused", flush=True))
        task.destroyed.connect(loop.quit)
        application.taskManager().addTask(task)
        loop.exec()
del context, algorithm
plugin.unload()
application.exitQgis()
