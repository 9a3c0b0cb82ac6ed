"""The plugin's menu, and the explorer's offer after a run. The dock is made on first use."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from qgis.core import Qgis, QgsApplication, QgsMapLayer
from qgis.gui import QgisInterface, QgsMessageBarItem
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QMainWindow, QPushButton

from ...algorithms.about import RESOURCES
from ...algorithms.messages import tr
from ..project import record
from .reports import open_report

if TYPE_CHECKING:
    from .dock import Explorer

_MENU = "&Centdian"
_OFFER_SECONDS = 30


class Entry:
    """The ways into the explorer and to a study's report."""

    def __init__(self, iface: QgisInterface) -> None:  # noqa: QGS105
        self._iface = iface
        self._dock: Explorer | None = None
        self._offer: QgsMessageBarItem | None = None
        self._offered_layer = ""
        icon = QIcon(str(RESOURCES / "icon.svg"))
        self._action = QAction(icon, tr("Explore the plans"), iface.mainWindow())
        self._action.setObjectName("CentdianExplore")
        self._action.triggered.connect(lambda: self.open())
        iface.addPluginToMenu(_MENU, self._action)
        iface.addToolBarIcon(self._action)
        self._report = QAction(tr("Open the study's report"), iface.mainWindow())
        self._report.setObjectName("CentdianReport")
        self._report.triggered.connect(lambda: open_report(iface))
        iface.addPluginToMenu(_MENU, self._report)
        record.listeners.append(self._loaded)
        QgsApplication.taskManager().allTasksFinished.connect(self._raise_offer)

    def open(self, layer_id: str | None = None) -> None:
        """Show the dock, at the result of this layer if one is given."""
        from .dock import Explorer

        self._withdraw_offer()
        if self._dock is None:
            self._dock = Explorer(self._iface)
            self._iface.addTabifiedDockWidget(
                Qt.DockWidgetArea.RightDockWidgetArea, self._dock, [], True
            )
            width = self._dock.front.chart.sizeHint().width()
            cast(QMainWindow, self._iface.mainWindow()).resizeDocks(
                [self._dock], [width], Qt.Orientation.Horizontal
            )
        self._dock.setUserVisible(True)
        self._dock.refresh(layer_id)

    def _loaded(self, layer: QgsMapLayer) -> None:
        if self._dock is not None and self._dock.isVisible():
            self._dock.refresh(layer.id())
        else:
            self._make_offer(layer.id())

    def _make_offer(self, layer_id: str) -> None:
        self._withdraw_offer()
        button = QPushButton(tr("Explore"))
        self._offered_layer = layer_id
        button.clicked.connect(lambda: self.open(layer_id))
        text = tr("Step through the plans on the map, and try your own sites.")
        self._offer = QgsMessageBarItem("Centdian", text, Qgis.MessageLevel.Info, _OFFER_SECONDS)
        self._offer.layout().addWidget(button)
        self._iface.messageBar().pushItem(self._offer)

    def _is_offering(self) -> bool:
        offer = self._offer
        bar = self._iface.messageBar()
        return offer is not None and not sip.isdeleted(offer) and offer in bar.items()

    def _raise_offer(self) -> None:
        """Put the offer back over the "Task complete" that follows a long run. A warning stays."""
        top = self._iface.messageBar().currentItem()
        if self._is_offering() and top is not self._offer and top.level() == Qgis.MessageLevel.Info:
            self._make_offer(self._offered_layer)

    def _withdraw_offer(self) -> None:
        if self._is_offering():
            self._iface.messageBar().popWidget(self._offer)
        self._offer = None

    def unload(self) -> None:
        record.listeners.remove(self._loaded)
        QgsApplication.taskManager().allTasksFinished.disconnect(self._raise_offer)
        self._withdraw_offer()
        self._iface.removePluginMenu(_MENU, self._action)
        self._iface.removeToolBarIcon(self._action)
        sip.delete(self._action)
        self._iface.removePluginMenu(_MENU, self._report)
        sip.delete(self._report)
        if self._dock is not None:
            self._dock.unload()
            self._iface.removeDockWidget(self._dock)
            sip.delete(self._dock)
            self._dock = None
