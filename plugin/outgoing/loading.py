"""What happens to an output as it is loaded: its name, its place in the tree, and its record."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import cast

from qgis.core import (
    QgsLayerTreeGroup,
    QgsLayerTreeNode,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsVectorLayer,
)

from ...algorithms.declared.tool import WHOLE, Tool
from .. import compat
from ..project import record
from ..project.memory import Memory
from .styling import Look, apply_style


@dataclass(frozen=True)
class Arrival:
    """What one run's layers share. `stack` holds the ids of those loaded so far, by their rank."""

    tool: type[Tool]
    run: record.Record | None
    stack: dict[int, str] = field(default_factory=dict)

    def expect(
        self, context: QgsProcessingContext, identifier: str, look: Look, file: Path | None
    ) -> None:
        """If the output is going to be loaded, arrange how. A model's own names are kept."""
        if not context.willLoadLayerOnCompletion(identifier):
            return
        details = context.layerToLoadOnCompletionDetails(identifier)
        if details.name == look.output.title:
            details.forceName = True
            if file:
                details.name = f"{look.output.title} ({file.stem})"
        rank = [each.name for each in self.tool.OUTPUTS].index(look.output.name)
        if compat.HAS_SORT_KEY:
            details.layerSortKey = 100 - rank
        _dressers.append(_Dresser(self, look, rank))
        details.setPostProcessor(_dressers[-1])

    def placed(
        self, node: QgsLayerTreeNode, rank: int, root: QgsLayerTreeGroup
    ) -> QgsLayerTreeNode:
        """QGIS 3.22 has no sort key, and 3.40 reverses it when a layer is selected."""
        others = {at: other for at, id_ in self.stack.items() if (other := root.findLayer(id_))}
        home = cast(QgsLayerTreeGroup, node.parent())
        if others:
            above = [at for at in others if at < rank]
            neighbour = others[max(above) if above else min(others)]
            group = cast(QgsLayerTreeGroup, neighbour.parent())
            index = group.children().index(neighbour) + bool(above)
        elif self.tool.GROUP == WHOLE:
            group = _new_group(self.tool.TITLE, root)
            index = 0
        else:
            return node
        group.insertChildNode(index, moved := node.clone())
        home.removeChildNode(node)
        return moved


def _new_group(title: str, root: QgsLayerTreeGroup) -> QgsLayerTreeGroup:
    """At the top, so that a second study never lands inside the first. An emptied one gives way."""
    name = title
    number = 1
    while (earlier := root.findGroup(name)) is not None:
        if not earlier.children():
            cast(QgsLayerTreeGroup, earlier.parent()).removeChildNode(earlier)
            break
        number += 1
        name = f"{title} {number}"
    return root.insertGroup(0, name)


class _Dresser(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, arrival: Arrival, look: Look, rank: int) -> None:
        super().__init__()
        self.arrival = arrival
        self.look = look
        self.rank = rank

    def postProcessLayer(
        self, layer: QgsMapLayer, _context: QgsProcessingContext, _feedback: QgsProcessingFeedback
    ) -> None:
        arrival = self.arrival
        output = arrival.tool.OUTPUTS[self.rank]  # the look's may be that of the tool that made it
        project = layer.project()
        apply_style(cast(QgsVectorLayer, layer), self.look)
        layer.triggerRepaint()
        if project is None:
            return
        if node := project.layerTreeRoot().findLayer(layer.id()):
            placed = arrival.placed(node, self.rank, project.layerTreeRoot())
            placed.setItemVisibilityChecked(output.is_ticked)
            placed.setExpanded(False)  # the panel follows only a change
            placed.setExpanded(output.is_ticked)
            arrival.stack[self.rank] = layer.id()
        known = Memory.of(project)
        known.loaded(arrival.tool, output, cast(QgsVectorLayer, layer))
        known.save(project)
        if arrival.run and output.name in record.carriers(arrival.tool.ID):
            record.attach(layer, arrival.run, project)


_dressers: list[_Dresser] = []
"""QGIS does not keep a post-processor's Python half alive."""
