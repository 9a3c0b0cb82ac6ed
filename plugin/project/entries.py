"""JSON among the project's own entries, where no style of a layer can copy or erase it."""

from __future__ import annotations

import json
from typing import Any

from qgis.core import QgsProject

_SCOPE = "centdian"


def read(project: QgsProject, key: str) -> dict[str, Any]:
    """The entry as a dictionary. That is empty if there is none, or it is damaged."""
    try:
        found = json.loads(project.readEntry(_SCOPE, key)[0])
    except ValueError:
        return {}
    return found if isinstance(found, dict) else {}


def put(project: QgsProject, key: str, value: dict[str, Any] | str) -> None:
    stored = value if isinstance(value, str) else json.dumps(value, separators=(",", ":"))
    if not project.writeEntry(_SCOPE, key, stored):
        raise KeyError(key)


def under(project: QgsProject, folder: str) -> list[str]:
    """The keys of the entries in this folder."""
    return [f"{folder}/{name}" for name in project.entryList(_SCOPE, folder)]


def remove(project: QgsProject, key: str) -> bool:
    return project.removeEntry(_SCOPE, key)
