"""Keeps the project's entries true as it is opened and saved, and as runs end."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsMapLayer, QgsProject
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...algorithms.declared.tool import Tool
from . import entries, memory, origins, record
from .guess import guess_layers
from .origins import Origin


class Watcher(QObject):
    """Listens to the project and to finished runs, and updates the entries.

    Their paths are whole while the project is open, and in its file relative if its layers' are.
    """

    _ran = pyqtSignal(object, object, object)

    def __init__(self, project: QgsProject) -> None:
        super().__init__()
        self._project = project
        self._ran.connect(self._remember)
        self._listener = self._ran.emit  # the signal brings it over to the project's thread
        memory.listeners.append(self._listener)
        self._connections: list[tuple[Any, Any]] = [
            (project.readProject, self._opened),
            (project.projectSaved, self._opened),
            (project.writeProject, self._saving),
            (project.layersAdded, self._added),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)
        self._opened()

    def unload(self) -> None:
        memory.listeners.remove(self._listener)
        for signal, slot in self._connections:
            signal.disconnect(slot)

    def _remember(
        self, tool: type[Tool], values: dict[str, Any], layers: dict[str, Origin]
    ) -> None:
        """Note a finished run's inputs, and the layers that it could have had and went without."""
        known = memory.Memory.of(self._project)
        known.note_run(tool, values, layers)
        used = {name: origin["id"] for name, origin in layers.items()}
        for name, layer in guess_layers(tool, self._project, known, used).items():
            known.note_declined(memory.roles_of(tool, name)[0], layer)
        known.save(self._project)

    def _added(self, layers: list[QgsMapLayer]) -> None:
        record.adopt(layers, self._project)

    def _opened(self, *_: object) -> None:
        """Upgrade old records and make the paths whole, without marking the project as changed."""
        was_changed = self._project.isDirty()
        record.migrate(self._project)
        self._change_paths(self._project.readPath)
        self._project.setDirty(was_changed)

    def _saving(self, *_: object) -> None:
        record.tidy(self._project)
        self._change_paths(lambda path: self._project.writePath(self._project.readPath(path)))

    def _change_paths(self, changed: Callable[[str], str]) -> None:
        for key in [memory.KEY, *entries.under(self._project, record.FOLDER)]:
            stored = entries.read(self._project, key)
            try:
                layers = {n: origins.with_path(o, changed) for n, o in stored["layers"].items()}
            except (KeyError, TypeError, AttributeError):
                continue  # whoever reads it says that it is damaged
            if layers != stored["layers"]:
                entries.put(self._project, key, {**stored, "layers": layers})
