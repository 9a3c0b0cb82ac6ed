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
    QgsRuleBasedRenderer,
    QgsVectorLayer,
)

from ...algorithms.declared.study import FORECAST
from ...algorithms.declared.tool import WHOLE, Tool
from .. import compat
from ..project import record
from ..project.memory import Memory
from .styling import LayerStyle, apply_style

_TOP_SORT_KEY = 100  # more than any tool has outputs


@dataclass(frozen=True)
class RunLoader:
    """Brings one run's layers into the project. `stack` has the ids of those loaded, by rank."""

    tool: type[Tool]
    run: record.Record | None
    stack: dict[int, str] = field(default_factory=dict)

    def expect(
        self, context: QgsProcessingContext, identifier: str, style: LayerStyle, file: Path | None
    ) -> None:
        """If the output is going to be loaded, arrange how. A model's own names are kept."""
        if not context.willLoadLayerOnCompletion(identifier):
            return
        details = context.layerToLoadOnCompletionDetails(identifier)
        if details.name == style.output.title:
            details.forceName = True
            if file:
                details.name = f"{style.output.title} ({file.stem})"
        rank = [each.name for each in self.tool.OUTPUTS].index(style.output.name)
        if compat.HAS_SORT_KEY:
            details.layerSortKey = _TOP_SORT_KEY - rank
        _post_processors.append(_PostProcessor(self, style, rank))
        details.setPostProcessor(_post_processors[-1])

    def move_into_place(
        self, node: QgsLayerTreeNode, rank: int, root: QgsLayerTreeGroup
    ) -> QgsLayerTreeNode:
        """Move a layer's node among the run's others by its rank, and give the moved node.

        Processing's sort key will not do: QGIS 3.22 has none, and 3.40 reverses it when a layer is
        selected.
        """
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
        moved = node.clone()
        group.insertChildNode(index, moved)
        home.removeChildNode(node)
        return moved


def _new_group(title: str, root: QgsLayerTreeGroup) -> QgsLayerTreeGroup:
    """A new group with a free name. An empty group of that name gives way to it.

    It is at the top of the tree, so that a second study never lands inside the first.
    """
    name = title
    number = 1
    while (earlier := root.findGroup(name)) is not None:
        if not earlier.children():
            cast(QgsLayerTreeGroup, earlier.parent()).removeChildNode(earlier)
            break
        number += 1
        name = f"{title} {number}"
    return root.insertGroup(0, name)


def _unfold_ticked_rules(node: QgsLayerTreeNode, layer: QgsVectorLayer) -> None:
    """Have the layers panel show what the colours of the option on the map mean."""
    renderer = layer.renderer()
    if isinstance(renderer, QgsRuleBasedRenderer):
        keys = [rule.ruleKey() for rule in renderer.rootRule().children() if rule.active()]
        node.setCustomProperty("expandedLegendNodes", keys)


class _PostProcessor(QgsProcessingLayerPostProcessorInterface):
    """Styles, places and records one layer once Processing has loaded it."""

    def __init__(self, loader: RunLoader, style: LayerStyle, rank: int) -> None:
        super().__init__()
        self.loader = loader
        self.style = style
        self.rank = rank

    def postProcessLayer(
        self, layer: QgsMapLayer, _context: QgsProcessingContext, _feedback: QgsProcessingFeedback
    ) -> None:
        loader = self.loader
        output = loader.tool.OUTPUTS[self.rank]  # the style's may be that of the tool that made it
        project = layer.project()
        apply_style(cast(QgsVectorLayer, layer), self.style)
        layer.triggerRepaint()
        if project is None:
            return
        if node := project.layerTreeRoot().findLayer(layer.id()):
            if output is FORECAST:
                _unfold_ticked_rules(node, cast(QgsVectorLayer, layer))
            placed = loader.move_into_place(node, self.rank, project.layerTreeRoot())
            placed.setItemVisibilityChecked(output.is_ticked)
            placed.setExpanded(False)  # the panel follows only a change
            placed.setExpanded(output.is_ticked)
            loader.stack[self.rank] = layer.id()
        known = Memory.of(project)
        known.note_output(loader.tool, output, cast(QgsVectorLayer, layer))
        known.save(project)
        if loader.run and output.name in record.carriers(loader.tool.ID):
            record.attach(layer, loader.run, project)


_post_processors: list[_PostProcessor] = []
"""QGIS does not keep a post-processor's Python half alive."""
