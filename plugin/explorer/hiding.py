"""A run's layers of plans are unticked while the explorer draws one, but never in a saved file."""

from __future__ import annotations

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtXml import QDomDocument


class LayerHider:
    def __init__(self, project: QgsProject) -> None:
        self._project = project
        self._ids: list[str] = []
        project.writeProject.connect(self._tick_in_file)

    def hide(self, layers: list[QgsVectorLayer]) -> None:
        """Untick these layers, and tick those again that were unticked before."""
        root = self._project.layerTreeRoot()
        for node in filter(None, map(root.findLayer, self._ids)):
            node.setItemVisibilityChecked(True)
        nodes = (root.findLayer(layer.id()) for layer in layers)
        ticked = [node for node in nodes if node and node.itemVisibilityChecked()]
        self._ids = [node.layerId() for node in ticked]
        for node in ticked:
            node.setItemVisibilityChecked(False)

    def _tick_in_file(self, document: QDomDocument) -> None:
        """Tick them in the project's XML: QGIS writes the layer tree before it asks plugins."""
        tree = document.documentElement().firstChildElement("layer-tree-group")
        nodes = tree.elementsByTagName("layer-tree-layer")
        for node in (nodes.at(index).toElement() for index in range(nodes.count())):
            if node.attribute("id") in self._ids:
                node.setAttribute("checked", "Qt::Checked")

    def close(self) -> None:
        self.hide([])
        self._project.writeProject.disconnect(self._tick_in_file)
