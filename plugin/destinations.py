"""Where each output goes, checked before any work is done so that nothing is lost to a slip."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ..algorithms.messages import CentdianError, tr
from .compat import plain

_SIDECARS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_PROVIDER = re.compile(r"(?!ogr:)\w{3,}:")  # such as memory: and postgres:, but no drive letter


@dataclass(frozen=True)
class Destination:
    """`value` is the parameter's value. `path` is None for memory and for database servers."""

    value: Any
    path: Path | None = None
    table: str | None = None

    @property
    def format(self) -> str:
        return self.path.suffix.lower() if self.path else ""

    @property
    def files(self) -> list[Path]:
        if self.path and self.format in _SIDECARS:
            return [self.path.with_suffix(suffix) for suffix in _SIDECARS]
        return [self.path] if self.path else []

    @property
    def exists(self) -> bool:
        return any(path.exists() for path in self.files)

    def collides(self, other: Destination) -> bool:
        tables = {table and table.lower() for table in (self.table, other.table)}
        return bool(set(self.files) & set(other.files)) and (None in tables or len(tables) == 1)


def _parse(value: Any, context: QgsProcessingContext) -> Destination | None:
    text = value.sink if isinstance(value, QgsProcessingOutputLayerDefinition) else value
    if isinstance(text, QgsProperty):
        text = text.valueAsString(context.expressionContext())[0]
    if not text:
        return None
    text = str(text)
    if text == QgsProcessing.TEMPORARY_OUTPUT or _PROVIDER.match(text):
        return Destination(value)
    if text.startswith("ogr:"):
        uri = QgsDataSourceUri(text.removeprefix("ogr:"))
        if uri.database():
            return Destination(value, Path(uri.database()).resolve(), uri.table() or None)
    path = Path(text.removeprefix("ogr:")).resolve()
    # QGIS makes a GeoPackage of a name whose ending it does not know.
    if path.suffix.lower() not in (".html", ".htm") and not QgsVectorFileWriter.driverForExtension(
        path.suffix
    ):
        path = path.with_name(path.name + ".gpkg")
    return Destination(value, path)


def _as_table(destination: Destination, table: str) -> Destination:
    uri = QgsDataSourceUri()
    uri.setDatabase(str(destination.path))
    uri.setDataSource("", table, "")
    value: Any = f"ogr:{uri.uri()}"
    if isinstance(destination.value, QgsProcessingOutputLayerDefinition):
        sink, value = value, QgsProcessingOutputLayerDefinition(destination.value)
        value.sink = QgsProperty.fromValue(sink)
    return replace(destination, value=value, table=table)


def _stored_at(layer: QgsVectorLayer) -> Destination:
    registry = QgsProviderRegistry.instance()
    uri = registry.decodeUri(layer.providerType(), layer.source())
    path, table = plain(uri.get("path")), plain(uri.get("layerName"))
    if not path:
        return Destination(None)
    if not table and layer.providerType() == "ogr":  # then it is the file's first layer
        found = registry.providerMetadata("ogr").querySublayers(layer.source())
        table = found[0].name() if found else None
    return Destination(None, Path(path).resolve(), table)


def resolve(
    values: dict[str, Any], inputs: list[QgsVectorLayer], context: QgsProcessingContext
) -> dict[str, Destination]:
    """The destination of each output that has one. Outputs given one GeoPackage share it."""
    found = {name: d for name, value in values.items() if (d := _parse(value, context))}
    paths = [destination.path for destination in found.values()]
    for name, destination in found.items():
        if (
            destination.format == ".gpkg"
            and not destination.table
            and paths.count(destination.path) > 1
        ):
            found[name] = _as_table(destination, name.lower())

    for name, destination in found.items():
        if destination.path is None:
            continue
        if destination.exists and any(destination.collides(_stored_at(each)) for each in inputs):
            text = tr("{name} would overwrite an input, in “{path}”. Choose another file or layer.")
        elif sum(destination.collides(other) for other in found.values()) > 1:
            text = tr("{name} and another output both go to “{path}”. Give each its own.")
        elif not _can_write(destination.path):
            text = tr(
                "{name} cannot be written to “{path}”. Choose a folder that you can write in."
            )
        else:
            continue
        raise CentdianError(text.format(name=name, path=destination.path))
    return found


def _can_write(path: Path) -> bool:
    if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
        return False
    return path.parent.is_dir() and os.access(path.parent, os.W_OK)
