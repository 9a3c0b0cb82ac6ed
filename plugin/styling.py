"""The name, place, style and aliases of an output that is loaded into the project."""

from __future__ import annotations

from pathlib import Path
from typing import cast

from qgis.core import (
    QgsEditorWidgetSetup,
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsMessageLog,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsVectorLayer,
)

from ..algorithms.about import RESOURCES
from ..algorithms.declared.schema import FIELDS, Output
from . import compat

_DECIMALS = {"x": 6, "y": 6, "site_x": 6, "site_y": 6, "rate": 4, "along": 3, "covered": 3}


def dress(layer: QgsVectorLayer, output: Output, unit: str) -> None:
    """Give a layer its style, and its fields their aliases."""
    if output.style:
        is_area = layer.geometryType() == compat.POLYGON
        suffix = ("_areas" if is_area else "_points") if output.extends else ""
        why, loaded = layer.loadNamedStyle(
            str(RESOURCES / "styles" / f"{output.style}{suffix}.qml")
        )
        if not loaded:
            QgsMessageLog.logMessage(why, "Centdian")
    _label_fields(layer, output, unit)


def _label_fields(layer: QgsVectorLayer, output: Output, unit: str) -> None:
    for name in output.fields if output.extends else ("district", *output.fields):
        index = layer.fields().indexOf(name)
        if index < 0:
            continue
        layer.setFieldAlias(index, FIELDS[name][1].format(unit=unit))
        if layer.fields()[index].type() == compat.field(name, float).type() and name != "district":
            shown = {"Precision": _DECIMALS.get(name, 2), "Min": -1e300, "Max": 1e300}
            layer.setEditorWidgetSetup(
                index, QgsEditorWidgetSetup("Range", {"AllowNull": True, **shown})
            )
    table = layer.attributeTableConfig()
    for index, column in enumerate(table.columns()):
        if column.name in output.fields and column.name in layer.fields().names():
            label = layer.fields().field(column.name).displayName()
            table.setColumnWidth(index, max(100, 8 * len(label) + 20))
    layer.setAttributeTableConfig(table)


class _Dresser(QgsProcessingLayerPostProcessorInterface):
    """`stack` holds the ids of this run's loaded layers by their rank, and is shared."""

    def __init__(self, output: Output, unit: str, rank: int, stack: dict[int, str]) -> None:
        super().__init__()
        self.output, self.unit, self.rank, self.stack = output, unit, rank, stack

    def postProcessLayer(
        self, layer: QgsMapLayer, context: QgsProcessingContext, _feedback: QgsProcessingFeedback
    ) -> None:
        dress(cast(QgsVectorLayer, layer), self.output, self.unit)
        layer.triggerRepaint()
        if context.project():
            self._take_place(layer, context)

    def _take_place(self, layer: QgsMapLayer, context: QgsProcessingContext) -> None:
        """QGIS 3.22 has no sort key, and 3.40 reverses it when a layer is selected."""
        root = context.project().layerTreeRoot()
        node = root.findLayer(layer.id())
        others = {rank: root.findLayer(id_) for rank, id_ in self.stack.items()}
        others = {rank: other for rank, other in others.items() if other}
        self.stack[self.rank] = layer.id()
        if node and others:
            above = [rank for rank in others if rank < self.rank]
            neighbour = others[max(above) if above else min(others)]
            group = cast(QgsLayerTreeGroup, neighbour.parent())
            group.insertChildNode(group.children().index(neighbour) + bool(above), node.clone())
            cast(QgsLayerTreeGroup, node.parent()).removeChildNode(node)


_dressers: list[_Dresser] = []
"""QGIS does not keep a post-processor's Python half alive."""


def dress_on_load(
    context: QgsProcessingContext,
    identifier: str,
    output: Output,
    unit: str,
    rank: int,
    stack: dict[int, str],
    file: Path | None,
) -> None:
    """If the output is going to be loaded, arrange how. A model's own names are kept."""
    if not context.willLoadLayerOnCompletion(identifier):
        return
    details = context.layerToLoadOnCompletionDetails(identifier)
    if details.name == output.title:
        details.forceName = True
        if file:
            details.name = f"{output.title} ({file.stem})"
    if compat.HAS_SORT_KEY:
        details.layerSortKey = 100 - rank
    _dressers.append(_Dresser(output, unit, rank, stack))
    details.setPostProcessor(_dressers[-1])
