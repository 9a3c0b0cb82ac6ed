"""What the walks through the real window share.

WALK holds the ZIP and a folder, as JSON. The folder gets a screenshot of each step, and seen.json
with what the test needs to know.
"""

import json
import os
import sys
import time
import traceback
from pathlib import Path

import qgis.utils
from qgis.core import QgsFeature, QgsGeometry, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QApplication

SETTINGS = json.loads(os.environ["WALK"])
FOLDER = Path(SETTINGS["folder"])
iface = qgis.utils.iface
project = QgsProject.instance()
seen = {"errors": [], "runs": []}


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


def install():
    import pyplugin_installer

    pyplugin_installer.instance().installFromZipFile(SETTINGS["zip"])
    iface.messageBar().clearWidgets()


def town(name):
    return project.addMapLayer(
        QgsVectorLayer(f"{sys.modules['centdian'].SAMPLE_TOWN}|layername={name}", name)
    )


def made_up(file):
    path = sys.modules["centdian"].SAMPLE_TOWN.with_name(f"made_up_{file}")
    return project.addMapLayer(QgsVectorLayer(str(path), Path(file).stem))


def sketch(name, *wkt):
    layer = QgsVectorLayer(f"{wkt[0].split('(')[0]}?crs=EPSG:4326", name, "memory")
    for each in wkt:
        feature = QgsFeature()
        feature.setGeometry(QgsGeometry.fromWkt(each))
        layer.dataProvider().addFeatures([feature])
    return project.addMapLayer(layer)


def start(*steps):
    def walk():
        sys.excepthook = lambda *error: seen["errors"].append(traceback.format_exception(*error))
        qgis.utils.showException = lambda *error, **_: sys.excepthook(*error[:3])
        try:
            iface.mainWindow().resize(1500, 950)
            for step in steps:
                step()
        except Exception:
            seen["errors"].append(traceback.format_exc())
            shoot("error")
        (FOLDER / "seen.json").write_text(json.dumps(seen, indent=1))
        os._exit(0)  # closing the window would ask whether to save the project

    QTimer.singleShot(1000, walk)
