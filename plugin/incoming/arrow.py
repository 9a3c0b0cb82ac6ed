"""Reading a GeoPackage through GDAL's Arrow stream, several times faster than feature by feature.

It goes round QGIS, so it is used only where QGIS would add nothing to what is in the file.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from osgeo import gdal, ogr

from ...algorithms.arrays import Column, with_nulls
from ..compat import STORED, gdal_settings
from .snapshot import Snapshot
from .tables import BATCH, Batch

_PLAIN_TYPES = {"integer", "integer64", "real", "string"}
_RACE_FIXED = 3110400  # GDAL 3.11.4


def batches_of(layer: Snapshot, fields: list[str]) -> Iterator[Batch] | None:
    """The layer's features, or None if they might differ from those that QGIS would give."""
    if layer.table is None or not hasattr(ogr.Layer, "GetArrowStreamAsNumPy"):  # from GDAL 3.6
        return None
    for index in map(layer.fields.indexOf, fields):
        if layer.fields.fieldOrigin(index) != STORED:
            return None
        if layer.fields.at(index).typeName().lower() not in _PLAIN_TYPES:
            return None
    dataset = gdal.OpenEx(layer.table[0], gdal.OF_VECTOR)
    table = dataset and dataset.GetLayer(layer.table[1])
    # A view has no key of its own, and its feature ids depend on how it is read.
    if table is None or not (table.GetFIDColumn() and table.GetGeometryColumn()):
        return None
    table.SetIgnoredFields([field.name for field in table.schema if field.name not in fields])
    return _stream(dataset, table, fields)


def _stream(dataset: Any, table: Any, fields: list[str]) -> Iterator[Batch]:
    """The table's rows in batches. It holds on to the dataset, without which the table is void."""
    is_safe = int(gdal.VersionInfo()) >= _RACE_FIXED or not _has_gaps(dataset, table)
    settings = {} if is_safe else {"OGR_GPKG_STREAM_BASE_IMPL": "YES"}
    batches = iter(table.GetArrowStreamAsNumPy([f"MAX_FEATURES_IN_BATCH={BATCH}"]))
    while True:
        with gdal_settings(settings):
            batch = next(batches, None)
        if batch is None:
            return
        blobs = np.ma.getdata(batch[table.GetGeometryColumn()]).tolist()
        if None in blobs:
            blobs = [blob or b"" for blob in blobs]
        yield batch[table.GetFIDColumn()].copy(), blobs, [_column(batch[name]) for name in fields]


def _has_gaps(dataset: Any, table: Any) -> bool:
    """Whether the ids are other than 1 to the count.

    GDAL's threads then race for a buffer (GDAL issue 12934).
    """
    key, name = (text.replace('"', '""') for text in (table.GetFIDColumn(), table.GetName()))
    ends = f'(SELECT min("{key}") FROM "{name}"), (SELECT max("{key}") FROM "{name}")'  # nosec B608
    found = dataset.ExecuteSQL(f"SELECT {ends}")
    row = found.GetNextFeature()
    first = row.GetField(0)
    last = row.GetField(1)
    dataset.ReleaseResultSet(found)
    return (first, last) != (1, table.GetFeatureCount())


def _column(values: Column) -> Column:
    """One field of a batch, with NULL as NaN or None. It is a copy: the stream reuses memory."""
    column = np.ma.getdata(values)
    is_null = np.ma.getmaskarray(values)
    if column.dtype.kind == "f":
        return np.where(is_null, np.nan, column.astype(float))
    if column.dtype.kind in "iu":
        return with_nulls(column, is_null) if is_null.any() else column.astype(np.int64)
    raw = column.tolist()
    texts = {v: v.decode(errors="replace") if isinstance(v, bytes) else v for v in set(raw)}
    return with_nulls(np.array([texts[value] for value in raw], dtype=object), is_null)
