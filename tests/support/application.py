"""Starting QGIS without its window, with Processing and the plugin."""

import os
import sys


def start(profile):
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ["QGIS_CUSTOM_CONFIG_PATH"] = str(profile)
    from qgis.core import QgsApplication

    application = QgsApplication([], True, str(profile))
    application.initQgis()
    sys.path.append(os.path.join(QgsApplication.pkgDataPath(), "python", "plugins"))
    from processing.core.Processing import Processing

    import centdian

    Processing.initialize()
    plugin = centdian.classFactory(None)
    plugin.initProcessing()
    return application, plugin
