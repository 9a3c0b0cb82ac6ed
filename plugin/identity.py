"""What a layer is stored in, so that two sources can be compared under any of their names."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from pathlib import Path

from osgeo import gdal
from qgis.core import (
    QgsDataSourceUri,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVirtualLayerDefinition,
)
from qgis.PyQt.QtCore import QUrl

from . import postgres
from .compat import plain

DATABASES = (".gpkg", ".sqlite")
CONTAINERS = (*DATABASES, ".gdb", ".xlsx", ".ods")
"""The formats in which one layer can be replaced, and the others kept."""
_SIDECARS = [
    (".shp", ".dbf", ".shx", ".prj", ".cpg", ".qpj", ".qix", ".sbn", ".sbx"),
    (".tab", ".dat", ".map", ".id", ".ind"),
    (".mif", ".mid"),
    (".gml", ".xsd", ".gfs"),
    (".csv", ".csvt"),
]
"""The endings of files that make one data set together."""
_ARCHIVE = re.compile(r"/vsi(zip|gzip|tar|7z|rar)/|[{}]")


@dataclass(frozen=True)
class Store:
    """Where features are kept: a `table` in the files or the database that `keys` stand for.

    Without a `table`, it is all that they hold.
    """

    keys: frozenset[Hashable] = frozenset()
    table: str | None = None

    def overlaps(self, other: Store) -> bool:
        """Whether writing to one could change the other."""
        tables = {table and table.lower() for table in (self.table, other.table)}
        return bool(self.keys & other.keys) and (None in tables or len(tables) == 1)


def files_of(path: Path) -> list[Path]:
    """The file, and all that would belong to it."""
    suffixes = next((family for family in _SIDECARS if path.suffix.lower() in family), ())
    files = [path.with_suffix(each) for suffix in suffixes for each in (suffix, suffix.upper())]
    return [path, *files, *(Path(f"{path}-{log}") for log in ("wal", "shm", "journal"))]


def _key(path: Path) -> Hashable:
    """What identifies a file: its inode, or its name in any letter case if it does not exist."""
    try:
        found = path.stat()
    except OSError:
        return str(path.resolve()).casefold()
    return (found.st_dev, found.st_ino) if found.st_ino else str(path.resolve()).casefold()


def in_file(location: str, table: str | None = None, exists: bool = False) -> Store:
    """The store at a path, which may lead into an archive. With `exists`, only files that do."""
    path = Path(location)
    if _ARCHIVE.match(location):
        path = Path(_ARCHIVE.sub("", location))
        table = None
        path = next((each for each in [path, *path.parents] if each.is_file()), path)
    files = files_of(path)
    if path.suffix.lower() not in CONTAINERS:
        if path.is_dir():  # a folder of shapefiles, say
            files = [each for each in path.iterdir() if table in (None, each.stem)]
        table = None
    if exists and not location.startswith("/vsimem/"):
        files = [each for each in files if each.exists()]
    return Store(frozenset(map(_key, files)), table)


def in_database(provider: str, source: str) -> Store:
    """The store at a database's address."""
    uri = QgsDataSourceUri(source)
    if provider == "spatialite":
        return Store(frozenset([_key(Path(uri.database()))]), uri.table())
    address = provider, uri.service(), uri.host(), uri.database(), uri.schema()
    server = postgres.identity(uri) if provider == postgres.PROVIDER else None
    place = server or address
    return Store(frozenset([place] if uri.table() else []), uri.table())


def stores_of(layer: QgsVectorLayer) -> Iterator[Store]:
    """All that the layer's features and fields come from."""
    yield from stores_behind(layer.providerType(), layer.source())
    for join in layer.vectorJoins():
        if joined := join.joinLayer():
            yield from stores_of(joined)
    if layer.providerType() == "virtual":
        for part in QgsVirtualLayerDefinition.fromUrl(QUrl(layer.source())).sourceLayers():
            project = layer.project()
            other = project and project.mapLayer(part.reference())
            if isinstance(other, QgsVectorLayer):
                yield from stores_of(other)
            else:
                yield from stores_behind(part.provider(), part.source())


def stores_behind(provider: str, source: str) -> Iterator[Store]:
    """The store that a layer's source names, and then those that it reads if it is a VRT file."""
    registry = QgsProviderRegistry.instance()
    uri = registry.decodeUri(provider, source)
    path = plain(uri.get("path"))
    table = plain(uri.get("layerName"))
    if not path or provider == "spatialite":
        yield in_database(provider, source)
        return
    path = (plain(uri.get("vsiPrefix")) or "") + path
    if not table and (Path(path).suffix.lower() in CONTAINERS or Path(path).is_dir()):
        found = registry.providerMetadata("ogr").querySublayers(source)
        table = found[0].name() if found else None
    yield in_file(path, table, exists=True)
    if path.lower().endswith(".vrt") and (dataset := gdal.OpenEx(path, gdal.OF_VECTOR)):
        yield from (in_file(each, exists=True) for each in dataset.GetFileList())
