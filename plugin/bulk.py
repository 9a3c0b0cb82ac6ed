"""Reading a GeoPackage through GDAL's Arrow stream, several times faster than feature by feature.

It goes round QGIS, so it is used only where QGIS would add nothing to what is in the file.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from qgis.core import (
    QgsFields,
    QgsProcessingFeatureSourceDefinition,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from ..algorithms.solvers.arrays import Array
from . import compat
from .reading import BATCH, Batch

_PLAIN_TYPES = {"integer", "integer64", "real", "string"}


def is_whole(parameter: Any) -> bool:
    """Whether the parameter asks for every feature of its layer."""
    return not isinstance(parameter, QgsProcessingFeatureSourceDefinition) or not (
        parameter.selectedFeaturesOnly or parameter.featureLimit >= 0 or compat.filter_of(parameter)
    )


def batches_of(layer: QgsVectorLayer, fields: list[str]) -> Iterator[Batch] | None:
    """The layer's features, or None if they might differ from those that QGIS would give."""
    if layer.providerType() != "ogr" or layer.dataProvider().storageType() != "GPKG":
        return None
    uri = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    options = {key for key, value in uri.items() if compat.plain(value)}
    if layer.isEditable() or layer.subsetString() or options - {"path", "layerName", "layerId"}:
        return None
    known = layer.fields()
    for index in map(known.indexOf, fields):
        if known.fieldOrigin(index) != QgsFields.FieldOrigin.OriginProvider:
            return None
        if known[index].typeName().lower() not in _PLAIN_TYPES:
            return None
    try:
        from osgeo import gdal, ogr
    except ImportError:
        return None
    if not hasattr(ogr.Layer, "GetArrowStreamAsNumPy"):  # before GDAL 3.6
        return None

    dataset = gdal.OpenEx(uri["path"], gdal.OF_VECTOR)
    if dataset is None:
        return None
    table = dataset.GetLayer(
        compat.plain(uri.get("layerName")) or compat.plain(uri.get("layerId")) or 0
    )
    # A view has no key of its own, and its feature ids depend on how it is read.
    if table is None or not (table.GetFIDColumn() and table.GetGeometryColumn()):
        return None
    table.SetIgnoredFields([field.name for field in table.schema if field.name not in fields])
    return _stream(dataset, table, fields)


def _stream(_dataset: Any, table: Any, fields: list[str]) -> Iterator[Batch]:
    """`_dataset` is held here because the table is only valid while it is open."""
    for batch in table.GetArrowStreamAsNumPy([f"MAX_FEATURES_IN_BATCH={BATCH}"]):
        blobs = np.ma.getdata(batch[table.GetGeometryColumn()]).tolist()
        if None in blobs:
            blobs = [blob or b"" for blob in blobs]
        yield batch[table.GetFIDColumn()].copy(), blobs, [_column(batch[name]) for name in fields]


def _column(values: Array) -> Array:
    """A copy, since the stream reuses its memory."""
    column, is_null = np.ma.getdata(values), np.ma.getmaskarray(values)
    if column.dtype.kind == "f":
        return np.where(is_null, np.nan, column.astype(float))
    if column.dtype.kind in "iu":
        return np.where(is_null, None, column) if is_null.any() else column.astype(np.int64)
    raw = column.tolist()
    texts = {v: v.decode(errors="replace") if isinstance(v, bytes) else v for v in set(raw)}
    return np.where(is_null, None, np.array([texts[value] for value in raw], dtype=object))
