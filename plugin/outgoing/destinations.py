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
    QgsVectorFileWriter,
)

from ...algorithms.messages import CentdianError, tr
from ...algorithms.results.folder import RunFolder
from .. import identity
from ..identity import Store

_PROVIDER = re.compile(r"(\w{3,}):(?://)?(.*)", re.DOTALL)  # three letters or more, so not a drive


@dataclass(frozen=True)
class Destination:
    """Where one output goes: a `file` and maybe a `table` in it, or a `database`.

    `value` is the parameter's value, and `text` what it says. `database` is a provider other than
    OGR, and its address. With neither, Processing's own sink writes it: a memory layer, or a layer
    that is appended to.
    """

    value: Any
    store: Store = Store()
    file: str | None = None
    table: str | None = None
    driver: str = ""
    database: tuple[str, str] | None = None
    text: str = ""

    @property
    def format(self) -> str:
        return Path(self.file).suffix.lower() if self.file else ""

    @property
    def path(self) -> Path | None:
        """The file, unless it is one of GDAL's virtual ones."""
        return Path(self.file) if self.file and not self.file.startswith("/vsi") else None

    @property
    def definition(self) -> QgsProcessingOutputLayerDefinition | None:
        return self.value if isinstance(self.value, QgsProcessingOutputLayerDefinition) else None

    @property
    def will_load(self) -> bool:
        return bool(self.definition and self.definition.destinationProject)

    @property
    def is_temporary(self) -> bool:
        return not (self.file or self.database or self.appends)

    @property
    def appends(self) -> bool:
        return bool(self.definition and self.definition.useRemapping())


def _parse(value: Any, context: QgsProcessingContext, is_layer: bool) -> Destination | None:
    """The destination that a parameter's value names, or None if it is empty."""
    text = value.sink if isinstance(value, QgsProcessingOutputLayerDefinition) else value
    if isinstance(text, QgsProperty):
        text = text.valueAsString(context.expressionContext())[0]
    if not text:
        return None
    file = str(text)
    table = None
    if file == QgsProcessing.TEMPORARY_OUTPUT:
        return Destination(value)
    if named := _PROVIDER.fullmatch(file):
        provider = named[1].replace("postgis", "postgres")
        file = named[2]
        if provider == "memory":
            return Destination(value)
        if provider != "ogr":
            store = identity.in_database(provider, file)
            found = Destination(value, store, database=(provider, file), text=str(text))
            return replace(found, database=None) if found.appends else found
        if (uri := QgsDataSourceUri(file)).database():
            file = uri.database()
            table = uri.table()
    if "|layername=" in file:
        file, table = file.split("|layername=", 1)
    driver = QgsVectorFileWriter.driverForExtension(Path(file).suffix) or "GPKG"
    is_container = driver == "GPKG" or Path(file).suffix.lower() in identity.CONTAINERS
    if table == Path(file).stem and not is_container:
        table = None
    file = _as_written(file, driver) if is_layer else file
    file = file if file.startswith("/vsi") else str(Path(file).resolve())
    found = Destination(value, identity.in_file(file, table or None), file, table or None, driver)
    return replace(found, file=None) if found.appends else found


def _as_written(file: str, driver: str) -> str:
    """The name that QGIS will give the file: it adds the format's usual ending to any other."""
    suffix = Path(file).suffix.lower()
    known = QgsVectorFileWriter.MetaData()
    if suffix == ".dbf":
        return file[:-3] + "shp"
    if not QgsVectorFileWriter.driverMetadata(driver, known) or suffix[1:] in known.ext.split():
        return file
    return f"{file}.{known.ext.split()[0]}"


def resolve(
    layers: dict[str, Any],
    pages: dict[str, Any],
    inputs: list[Store],
    context: QgsProcessingContext,
) -> dict[str, Destination]:
    """The destination of each output that has one. Outputs given one GeoPackage share it."""
    values = {**layers, **pages}
    found = {name: d for name in values if (d := _parse(values[name], context, name in layers))}
    files = [destination.file for destination in found.values()]
    for name, each in found.items():
        if each.format == ".gpkg" and not each.table and files.count(each.file) > 1:
            table = name.lower()
            found[name] = replace(each, store=replace(each.store, table=table), table=table)

    for name, each in found.items():
        if any(map(each.store.overlaps, inputs)):
            text = tr("{name} would overwrite an input, in “{path}”. Choose another file or layer.")
        elif sum(each.store.overlaps(other.store) for other in found.values()) > 1:
            text = tr("{name} and another output both go to “{path}”. Give each its own.")
        elif each.file and each.table and each.format not in identity.CONTAINERS:
            text = tr(
                "{name} names a table in “{path}”, whose format has none. Give the file alone."
            )
        elif each.path and not _can_write(each.path):
            text = tr(
                "{name} cannot be written to “{path}”. Choose a folder that you can write in."
            )
        else:
            continue
        raise CentdianError(text.format(name=name, path=each.file or each.store.table))
    return found


def in_folder(folder: RunFolder, name: str, value: Any = None) -> Destination:
    """An output's table in the folder's GeoPackage. `value` says whether it is to be loaded."""
    file = str(folder.package)
    table = name.lower()
    return Destination(value, identity.in_file(file, table), file, table, "GPKG")


def check_beside(folder: RunFolder, targets: dict[str, Destination]) -> None:
    """Refuse a folder that cannot be used, or whose files another output would take."""
    folder.check()
    for name, each in targets.items():
        if each.path in folder.files:
            text = tr("{name} and FOLDER both go to “{path}”. Leave {name} empty or temporary.")
            raise CentdianError(text.format(name=name, path=each.path))


def _can_write(path: Path) -> bool:
    """Whether the file can be made or replaced. A geodatabase is a folder, and counts as one."""
    is_data = path.is_file() or path.suffix.lower() == ".gdb"
    if path.exists() and not (is_data and os.access(path, os.W_OK)):
        return False
    return path.parent.is_dir() and os.access(path.parent, os.W_OK)
