"""The menu entry that opens a saved study's report, which QGIS forgets when it is closed."""

from __future__ import annotations

from pathlib import Path

from qgis.core import Qgis, QgsMapLayer, QgsProject, QgsProviderRegistry
from qgis.gui import QgisInterface
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ...algorithms.declared.folder import FOLDER
from ...algorithms.messages import tr
from ...algorithms.results.folder import PAGE
from .. import compat

_NOTICE_SECONDS = 10


def folder_of(layer: QgsMapLayer | None) -> Path | None:
    """The study's folder that the layer comes from, if it comes from one."""
    if layer is None or layer.providerType() != "ogr":
        return None
    uri = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    package = Path(compat.plain(uri.get("path")) or "")
    return package.parent if package.stem == FOLDER.stem else None


def open_report(iface: QgisInterface) -> None:  # noqa: QGS105
    """Show the report of the selected layer's study, or else of the topmost, in the browser."""
    layers = [node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers()]
    folders = filter(None, map(folder_of, [iface.activeLayer(), *layers]))
    page = next((each / PAGE for each in folders if (each / PAGE).is_file()), None)
    if page is None:
        text = tr("No layer comes from a study's folder that has its report.")
    elif not QDesktopServices.openUrl(QUrl.fromLocalFile(str(page))):
        text = tr("No browser could be started. The report is report.html in the study's folder.")
    else:
        return
    iface.messageBar().pushMessage("Centdian", text, Qgis.MessageLevel.Warning, _NOTICE_SECONDS)
