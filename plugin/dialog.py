"""What a tool's dialog opens with: the project's last run, and else a guess from its layers."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QStandardPaths

from ..algorithms.declared.folder import FOLDER, folder_of
from ..algorithms.declared.kinds import Layer
from ..algorithms.declared.tool import Tool
from ..algorithms.messages import tr
from ..algorithms.results.folder import free_folder
from ..algorithms.units import Cost, Metric
from .project.guess import guess_fields, guess_files, guess_layers
from .project.memory import Memory, cost_of


@dataclass(frozen=True)
class Prefill:
    """The `values` that a dialog opens with, and `notes` that say where they come from.

    `folder` is the path that new folders are numbered after.
    """

    values: dict[str, Any]
    notes: list[str]
    folder: Path | None

    @classmethod
    def of(cls, tool: type[Tool], project: QgsProject) -> Prefill:
        memory = Memory.of(project)
        remembered = memory.offer(tool, project)
        layers = guess_layers(tool, project, memory, remembered)
        guessed = {name: layer.id() for name, layer in layers.items()}
        guessed.update(guess_fields(tool, layers))
        guessed.update(guess_files(tool, project))
        measuring = _metric_and_cost(tool, memory, "ROADS" in {**remembered, **guessed})
        remembered.update(memory.terms_for(tool, cost_of(tool, measuring.get("COST"))))
        values = {**guessed, **remembered, **measuring}
        for each in tool.INPUTS:
            # QGIS would take any layer that fits, such as the stations for the buildings.
            if isinstance(each, Layer) and not each.optional:
                values.setdefault(each.name, tr("(choose a layer)"))
        folder = _folder(tool, project)
        if folder:
            values[FOLDER.name] = str(free_folder(folder))
        return cls(values, _notes(tool, remembered, guessed), folder)

    def with_new_folder(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """The parameters, with the next free folder if a run has used the one that was proposed."""
        given = parameters.get(FOLDER.name)
        if not (self.folder and isinstance(given, str)):
            return parameters
        if Path(given) != Path(self.values[FOLDER.name]):
            return parameters
        return {**parameters, FOLDER.name: str(free_folder(self.folder))}


def _metric_and_cost(tool: type[Tool], memory: Memory, has_roads: bool) -> dict[str, int]:
    """METRIC and COST. With roads they are by road and in seconds, or as the user last chose."""
    if not has_roads:
        return {}
    names = {each.name for each in tool.INPUTS}
    usual = {"METRIC": Metric.ROAD, "COST": Cost.SECONDS, **memory.measuring}
    if "METRIC" in names and usual["METRIC"] != Metric.ROAD:
        usual["COST"] = Cost.METRES
    return {name: int(value) for name, value in usual.items() if name in names}


def _folder(tool: type[Tool], project: QgsProject) -> Path | None:
    """Where to propose a run's folder: beside the project, or else among the user's documents."""
    declared = folder_of(tool)
    if declared is None:
        return None
    if project.homePath() and project.baseName():
        name = project.baseName().replace("/", "_")
        return Path(project.homePath(), f"{name}_{declared.stem}")
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(documents or Path.home(), "Centdian", declared.stem)


def _notes(tool: type[Tool], remembered: dict[str, Any], guessed: dict[str, Any]) -> list[str]:
    """Sentences that list the inputs which were guessed, and those which were remembered."""
    notes = []
    for text, values in [
        (tr("Guessed from the project's layers, so please check: {inputs}."), guessed),
        (tr("Filled in from the project's last runs: {inputs}."), remembered),
    ]:
        labels = [
            tr("{label} (under Advanced)", label=each.label) if each.advanced else each.label
            for each in tool.INPUTS
            if values.get(each.name, each.default) != each.default
        ]
        if labels:
            notes.append(text.format(inputs="; ".join(labels)))
    return notes
