"""Finding a run's input again: after the project has moved, or the layer was added anew."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsProviderRegistry, QgsVectorLayer

from .. import compat, identity
from ..datums import crs_text

Origin = dict[str, Any]
"""A layer's `id`, `name`, `provider`, `source`, `crs`, `count` and `part`. It may be `loaded`."""


def completed(origin: Origin, project: QgsProject | None) -> Origin:
    """The origin with a whole path, and with all else that the project knows of its layer."""
    layer = project.mapLayer(origin["id"]) if project else None
    if isinstance(layer, QgsVectorLayer):
        return {**origin, **of(layer), "count": origin["count"]}
    return with_path({**origin, "loaded": not origin["source"]}, _absolute)


def of(layer: QgsVectorLayer) -> Origin:
    """The origin of a layer in the project. Its source is the public one, with no password."""
    is_stored = layer.providerType() != "memory"
    origin = {
        "id": layer.id(),
        "name": layer.name(),
        "provider": layer.providerType(),
        "source": layer.publicSource() if is_stored else "",
        "crs": crs_text(layer.crs()),
        "count": layer.featureCount(),
        "loaded": True,
    }
    return with_path(origin, _absolute)


def _absolute(path: str) -> str:
    return Path(path).absolute().as_posix() if Path(path).exists() else path


def with_path(origin: Origin, changed: Callable[[str], str]) -> Origin:
    """The origin with the path in its source `changed`, if it has one."""
    registry = QgsProviderRegistry.instance()
    parts = registry.decodeUri(origin["provider"], origin["source"]) if origin["source"] else {}
    path = compat.plain(parts.get("path"))
    if not path or changed(path) == path:
        return origin
    source = registry.encodeUri(origin["provider"], {**parts, "path": changed(path)})
    return {**origin, "source": source or origin["source"]}


def find(origin: Origin, project: QgsProject) -> QgsVectorLayer | None:
    """The layer itself, or the likeliest to be its successor. The caller judges its features."""
    return next(filter(QgsVectorLayer.isValid, _candidates(origin, project)), None)


def _candidates(origin: Origin, project: QgsProject) -> Iterator[QgsVectorLayer]:
    """The layers that may be the origin's: by their id, then by source, and last by name."""
    layers = [each for each in project.mapLayers().values() if isinstance(each, QgsVectorLayer)]
    yield from (each for each in layers if each.id() == origin["id"])
    origin = with_path(origin, lambda path: _moved(project.readPath(path), project))
    if origin["source"]:
        if not origin["loaded"]:
            yield QgsVectorLayer(origin["source"], origin["name"], origin["provider"])
        same = [each for each in layers if _has_source(each, origin)]
        yield from sorted(same, key=lambda each: each.featureCount() != origin["count"])
    namesakes = [each for each in layers if each.name() == origin["name"]]
    if len(namesakes) == 1 and namesakes[0].featureCount() == origin["count"]:
        yield namesakes[0]


def _moved(path: str, project: QgsProject) -> str:
    """Where the file is now: at its path, or at the path's last steps in the project's folder."""
    steps = Path(path).parts
    home = project.absolutePath()
    below = [Path(home, *steps[start:]) for start in range(1, len(steps))] if home else []
    return next((each.as_posix() for each in [Path(path), *below] if each.exists()), path)


def _has_source(layer: QgsVectorLayer, origin: Origin) -> bool:
    """Whether the layer reads the origin's table, under any of its names and with any filter."""
    if layer.publicSource() == origin["source"]:
        return True
    if not {layer.providerType(), origin["provider"]} <= {"ogr", "delimitedtext"}:
        return False
    sources = (layer.providerType(), layer.source()), (origin["provider"], origin["source"])
    one, other = (next(identity.stores_behind(*each)) for each in sources)
    return one.overlaps(other)
