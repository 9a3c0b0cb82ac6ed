"""From a result layer to QGIS's fields and features."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, repeat
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsWkbTypes,
)

from ...algorithms.arrays import Column, with_nulls
from ...algorithms.files import free_name
from ...algorithms.messages import CentdianError, Feedback, tr
from ...algorithms.results.outcome import ResultLayer
from .. import compat
from ..incoming.snapshot import Snapshot

Row = tuple[list[Any], "QgsGeometry | bytes | None"]
_BATCH = 4096  # features that a sink takes at once
_DBF_WIDTHS = {int: 18, float: 32, str: 254}  # the default has no room for a city's total
_DBF_DECIMALS = 12
_FORMULA_STARTS = {".csv": ("=", "+", "-", "@", "\t", "\r"), ".ods": ("of:=",)}
_NEED_GEOMETRY = ".fgb", ".sqlite"  # GDAL drops a row without one, or puts it at 0, 0


@dataclass(frozen=True)
class BaseLayer:
    """The input that gives an output its CRS and, if the output extends it, its features.

    An output that has a CRS of its own may have no such input.
    """

    layer: Snapshot | None
    features: list[QgsFeature] | None


@dataclass(frozen=True)
class Rows:
    """An output as a sink takes it. Each batch is made of the features of the one before.

    Without `is_drawn`, it is data for other tools, and is loaded unticked.
    """

    fields: QgsFields
    kind: Any
    crs: QgsCoordinateReferenceSystem
    count: int
    batches: Iterator[list[QgsFeature]]
    is_drawn: bool


def rows_of(layer: ResultLayer, base: BaseLayer, suffix: str, feedback: Feedback) -> Rows:
    """The layer's features, made fit for files with this suffix."""
    if suffix in _NEED_GEOMETRY and not all(layer.wkb or []):
        text = tr(
            "{name} has rows without a place, which a {suffix} file cannot hold. Choose another "
            "format, such as GeoPackage."
        )
        raise CentdianError(text.format(name=layer.output.name, suffix=suffix))
    if suffix == ".shp" and not (layer.output.geometry or layer.output.extends):
        layer = layer.as_points()  # a shapefile cannot be only a table
    given = base.layer.fields.toList() if layer.output.extends else []
    names, layer = layer.beside([field.name() for field in given], feedback)
    starts = _FORMULA_STARTS.get(suffix, ())
    marked = 0
    for index, name in enumerate(names):
        if _is_formula(name, starts):
            names[index] = free_name("'" + name, names)
            marked += 1
    fields = _fields(given, names, layer, suffix)
    crs = QgsCoordinateReferenceSystem.fromWkt(layer.crs) if layer.crs else base.layer.crs
    if layer.output.extends:
        kind = base.layer.kind
    elif layer.output.geometry:
        kind = QgsWkbTypes.parseType(layer.output.geometry)
    else:
        kind = QgsWkbTypes.Type.NoGeometry
        crs = QgsCoordinateReferenceSystem()
    rows: Iterable[Row] = zip(_attributes(layer), layer.wkb or repeat(None))
    if base.features is not None and layer.output.extends:
        rows = _extended(layer, base.features)
    if starts:
        rows = _without_formulas(rows, starts, marked, feedback)
    return Rows(fields, kind, crs, len(layer), _batches(iter(rows), fields), layer.output.is_ticked)


def _fields(given: list[QgsField], names: list[str], layer: ResultLayer, suffix: str) -> QgsFields:
    """The input's `given` fields under their new `names`, and then the result's own."""
    fields = QgsFields()
    for field, name in zip(map(QgsField, given), names):
        field.setName(name)
        fields.append(field)
    for name, column in layer.columns.items():
        kind = _kind(column, layer.output.described(name)[0])
        field = compat.field(name, kind)
        if suffix == ".shp":
            field.setLength(_DBF_WIDTHS[kind])
            field.setPrecision(_DBF_DECIMALS if kind is float else 0)
        fields.append(field)
    return fields


def _kind(column: Column, usual: type) -> type:
    """The Python type of a column's field. One that is all NULL has the `usual` type."""
    if column.dtype.kind == "U":
        return str
    if column.dtype != object:
        return float if column.dtype.kind == "f" else int
    kinds = set(map(type, column.tolist())) - {type(None)} or {usual}
    return kinds.pop() if kinds in ({int}, {float}) else str


def _values(column: Column) -> list[Any]:
    if column.dtype.kind == "f" and np.isnan(column).any():
        column = with_nulls(column, np.isnan(column))
    return column.tolist()


def _attributes(layer: ResultLayer) -> Iterator[list[Any]]:
    """Each row's values, made a batch at a time: a million rows at once would take a gigabyte."""
    for start in range(0, len(layer), _BATCH):
        columns = (_values(each[start : start + _BATCH]) for each in layer.columns.values())
        yield from map(list, zip(*columns))


def _batches(rows: Iterator[Row], fields: QgsFields) -> Iterator[list[QgsFeature]]:
    """The rows as batches of features.

    A sink takes copies, so the same features are filled again, as making one is dear.
    """
    features: list[QgsFeature] = []
    geometry = QgsGeometry()
    while batch := list(islice(rows, _BATCH)):
        features = features[: len(batch)] or [QgsFeature(fields) for _ in batch]
        for feature, (attributes, shape) in zip(features, batch):
            feature.setAttributes(attributes)
            if isinstance(shape, QgsGeometry):
                feature.setGeometry(shape)
            elif shape:
                geometry.fromWkb(shape)
                feature.setGeometry(geometry)
            else:
                feature.clearGeometry()
        yield features


def _extended(layer: ResultLayer, given: list[QgsFeature]) -> Iterator[Row]:
    """The input's features with the result's fields added. A multipoint gives a row a point."""
    parts: list[QgsGeometry] = []
    for row, part, added in zip(layer.rows.tolist(), layer.parts.tolist(), _attributes(layer)):
        geometry = given[row].geometry()
        if part == 0:
            parts = [each for each in geometry.asGeometryCollection() if not each.isEmpty()]
        if part >= 0:
            geometry = QgsGeometry.collectGeometry([parts[part]])
        yield given[row].attributes() + added, geometry


def _without_formulas(
    rows: Iterable[Row], starts: tuple[str, ...], marked: int, feedback: Feedback
) -> Iterator[Row]:
    """The rows, with an apostrophe before each text that a spreadsheet would run, and a warning.

    `marked` is the number of headers that already have one.
    """
    for attributes, shape in rows:
        for index, value in enumerate(attributes):
            if isinstance(value, str) and _is_formula(value, starts):
                attributes[index] = "'" + value
                marked += 1
        yield attributes, shape
    if marked:
        text = tr(
            "An apostrophe was put before {count:,} texts that look like formulas.",
            "An apostrophe was put before 1 text that looks like a formula.",
            marked,
        )
        feedback.warn(text)


def _is_formula(text: str, starts: tuple[str, ...]) -> bool:
    """Whether a spreadsheet would run the text. A number with a sign is harmless."""
    if not text.startswith(starts):
        return False
    return not (text[0] in "+-" and text[1:].replace(".", "", 1).isdecimal())
