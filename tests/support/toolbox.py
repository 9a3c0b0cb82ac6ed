"""Running the tools in the real QGIS."""

import os
import shutil
import subprocess
import sys
from zipfile import ZipFile

import numpy as np
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
)

from centdian.plugin.compat import plain

from .data import KOTKA, ROOT

BUILDINGS, ROADS = (f"{KOTKA}|layername={name}" for name in ("buildings", "roads"))
TEMPORARY = "TEMPORARY_OUTPUT"
STOP_AT_INVALID = QgsFeatureRequest.InvalidGeometryCheck.GeometryAbortOnInvalid  # QGIS's default


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__(False)
        self.lines = []
        self.warnings = []

    def pushInfo(self, text):
        self.lines.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)


class Run:
    """One run, as the toolbox does it. `run["SITES"]` is that output's layer."""

    def __init__(self, tool, log=None, **parameters):
        self.log = log or Log()
        self.context = QgsProcessingContext()
        self.context.setProject(QgsProject.instance())
        self.context.setTransformContext(QgsProject.instance().transformContext())
        self.context.setInvalidGeometryCheck(STOP_AT_INVALID)
        self.tool = QgsApplication.processingRegistry().createAlgorithmById(f"centdian:{tool}")
        is_valid, why = self.tool.checkParameterValues(parameters, self.context)
        if not is_valid:
            raise QgsProcessingException(why)
        self.results, _ = self.tool.run(parameters, self.context, self.log, {}, False)

    def __getitem__(self, name):
        return QgsProcessingUtils.mapLayerFromString(self.results[name], self.context)

    def rows(self, name, *fields):
        return [[plain(feature[f]) for f in fields] for feature in self[name].getFeatures()]


def load(run):
    from processing.gui.Postprocessing import handleAlgorithmResults

    handleAlgorithmResults(run.tool, run.context, run.log)


def front(source, **parameters):
    run = Run("tradeoff", INPUT=source, FRONT=TEMPORARY, **parameters)
    return np.array(run.rows("FRONT", "worst", "total"))


def memory(definition, rows, name="test"):
    """A layer from rows of WKT, or of x and y, followed by attributes."""
    layer = QgsVectorLayer(definition, name, "memory")
    features = []
    for row in rows:
        is_wkt = row[0] is None or isinstance(row[0], str)
        feature = QgsFeature(layer.fields())
        if row[0] is not None:
            wkt = row[0] if is_wkt else f"POINT({float(row[0])!r} {float(row[1])!r})"
            feature.setGeometry(QgsGeometry.fromWkt(wkt))
        feature.setAttributes(list(row[1 if is_wkt else 2 :]))
        features.append(feature)
    assert layer.dataProvider().addFeatures(features)[0]
    return layer


def run_native(tool, parameters, output="OUTPUT"):
    import processing

    return processing.run(tool, {output: TEMPORARY, **parameters})[output]


def save(layer, path):
    return QgsVectorLayer(run_native("native:savefeatures", {"INPUT": layer, "OUTPUT": str(path)}))


def build_zip(folder):
    command = [sys.executable, ROOT / "scripts" / "package.py", folder]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip()


def qgis_process():
    """The program of the QGIS under test. Debian 12's wrapper passes a flag that it rejects."""
    wrapper = shutil.which("qgis_process")
    return shutil.which(f"{wrapper}.bin") or wrapper


def python_path(*folders):
    """PYTHONPATH with these folders first. In conda, it is also how Python finds QGIS."""
    return os.pathsep.join([*map(str, folders), *filter(None, [os.environ.get("PYTHONPATH")])])


class Profile:
    """A clean QGIS profile, and commands that run in it."""

    def __init__(self, folder):
        self.folder = folder
        self.plugins = folder / "profiles" / "default" / "python" / "plugins"
        self.plugins.mkdir(parents=True)
        self.environment = {
            **os.environ,
            "QGIS_CUSTOM_CONFIG_PATH": str(folder),
            "QT_QPA_PLATFORM": "offscreen",
        }

    def install(self, archive, enable=True):
        with ZipFile(archive) as opened:
            opened.extractall(self.plugins)
        if enable:
            self.process("plugins", "enable", "centdian")
        return self

    def call(self, *command, **environment):
        done = subprocess.run(
            command,
            env={**self.environment, **environment},
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def process(self, *arguments):
        return self.call(qgis_process(), *arguments)
