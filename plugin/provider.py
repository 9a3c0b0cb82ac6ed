"""The plugin and its Processing provider."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm, QgsProcessingProvider, QgsProject
from qgis.PyQt.QtGui import QIcon

from ..algorithms.about import RESOURCES, __version__
from ..algorithms.catalog import TOOLS
from .algorithm import Algorithm

if TYPE_CHECKING:
    from qgis.gui import QgisInterface

    from .explorer.entry import Entry
    from .project.watcher import Watcher


class Provider(QgsProcessingProvider):
    """The tools and the example models, in the Processing toolbox."""

    def id(self) -> str:
        return "centdian"

    def name(self) -> str:
        return "Centdian"

    def versionInfo(self) -> str:
        return __version__

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def svgIconPath(self) -> str:
        return str(RESOURCES / "icon.svg")

    def loadAlgorithms(self) -> None:
        for tool in TOOLS:
            self.addAlgorithm(Algorithm(tool))
        for path in sorted(RESOURCES.glob("*.model3")):
            model = QgsProcessingModelAlgorithm()
            if model.fromFile(str(path)):
                self.addAlgorithm(model)


class Plugin:
    """What `classFactory` gives. QGIS calls its `initGui`, and qgis_process `initProcessing`."""

    def __init__(self, iface: QgisInterface | None) -> None:  # noqa: QGS105
        self.iface = iface
        self.provider: Provider | None = None
        self.explorer: Entry | None = None
        self.watcher: Watcher | None = None

    def initProcessing(self) -> None:
        provider = Provider()
        if self.provider is None and QgsApplication.processingRegistry().addProvider(provider):
            self.provider = provider
            # The example models find their steps in the registry, which has them only now.
            provider.refreshAlgorithms()

    def initGui(self) -> None:
        self.initProcessing()
        if self.watcher is None:
            from .project.watcher import Watcher

            self.watcher = Watcher(QgsProject.instance())
        if self.iface is not None and self.explorer is None:
            from .explorer.entry import Entry

            self.explorer = Entry(self.iface)

    def unload(self) -> None:
        if self.explorer is not None:
            self.explorer.unload()
            self.explorer = None
        if self.watcher is not None:
            self.watcher.unload()
            self.watcher = None
        if self.provider and QgsApplication.processingRegistry().removeProvider("centdian"):
            self.provider = None
