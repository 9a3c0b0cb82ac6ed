"""From result layers to sinks."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, repeat
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)

from ..algorithms.messages import CentdianError, Feedback, tr
from ..algorithms.results.outcome import Layer
from ..algorithms.solvers.arrays import Array
from . import compat
from .destinations import Destination

_BATCH = 4096
_DBF_WIDTHS = {int: 18, float: 32, str: 254}  # the default has no room for a city's total
_FORMULA_STARTS = {".csv": ("=", "+", "-", "@", "\t", "\r"), ".ods": ("of:=",)}


@dataclass(frozen=True)
class Origin:
    """The input that gives an output its CRS and, if the output extends it, its features."""

    source: QgsProcessingFeatureSource
    features: list[QgsFeature] | None


def write(
    tool: QgsProcessingAlgorithm,
    layer: Layer,
    origin: Origin,
    destination: Destination,
    context: QgsProcessingContext,
    feedback: Feedback,
) -> str:
    """Write the layer, and return what identifies it to Processing."""
    if destination.format == ".shp" and not (layer.output.geometry or layer.output.extends):
        layer = layer.as_points()  # a shapefile cannot be only a table
    fields = _fields(layer, origin, destination, feedback)
    crs = origin.source.sourceCrs()
    if layer.output.extends:
        kind = origin.source.wkbType()
    elif layer.output.geometry:
        kind = QgsWkbTypes.parseType(layer.output.geometry)
    else:
        kind, crs = QgsWkbTypes.Type.NoGeometry, QgsCoordinateReferenceSystem()
    # GeoPackage would take a field called fid for its key, which must be a unique number.
    has_fid = destination.format == ".gpkg" and "fid" in map(str.lower, fields.names())
    name = layer.output.name
    sink, identifier = tool.parameterAsSink(
        {name: destination.value},
        name,
        context,
        fields,
        kind,
        crs,
        layerOptions=["FID=ogc_fid"] if has_fid else [],
    )
    if sink is None:
        raise CentdianError(tool.invalidSinkError({name: destination.value}, name))

    try:
        features = _features(layer, origin, fields)
        if destination.format in _FORMULA_STARTS:
            features = _without_formulas(features, _FORMULA_STARTS[destination.format], feedback)
        written = 0
        while batch := list(islice(features, _BATCH)):
            feedback.progress(written / len(layer))
            written += len(batch)
            if not sink.addFeatures(batch, QgsFeatureSink.Flag.FastInsert):
                text = tr("Could not write {name}: {why}")
                raise CentdianError(text.format(name=name, why=sink.lastError()))
        sink.flushBuffer()
    finally:
        del sink  # closes the file, also while an error's traceback holds this frame
    if destination.path is None and not crs.isValid():
        # QGIS 3.22 gives a memory layer that has no CRS the CRS EPSG:4326.
        made = context.getMapLayer(identifier)
        if made is not None:
            made.setCrs(crs)
    return identifier


def _fields(
    layer: Layer, origin: Origin, destination: Destination, feedback: Feedback
) -> QgsFields:
    fields = QgsFields()
    if layer.output.extends:
        given = origin.source.fields()
        for old, name in zip(given, layer.carried_names(given.names(), feedback)):
            field = QgsField(old)
            field.setName(name)
            fields.append(field)
    for name, column in layer.columns.items():
        kind = _kind(column)
        field = compat.field(name, kind)
        if destination.format in (".shp", ".dbf"):
            field.setLength(_DBF_WIDTHS[kind])
            field.setPrecision(12 if kind is float else 0)
        fields.append(field)
    return fields


def _kind(column: Array) -> type:
    if column.dtype != object:
        return float if column.dtype.kind == "f" else int
    kinds = set(map(type, column.tolist())) - {type(None)}
    return kinds.pop() if kinds in ({int}, {float}) else str


def _values(column: Array) -> list[Any]:
    if column.dtype.kind == "f" and np.isnan(column).any():
        column = np.where(np.isnan(column), None, column)
    return column.tolist()


def _features(layer: Layer, origin: Origin, fields: QgsFields) -> Iterator[QgsFeature]:
    rows = map(list, zip(*map(_values, layer.columns.values())))
    if origin.features is not None and layer.output.extends:
        yield from _extended(layer, origin.features, rows, fields)
        return
    for attributes, blob in zip(rows, layer.wkb or repeat(None)):
        feature = QgsFeature(fields)
        feature.setAttributes(attributes)
        if blob:
            geometry = QgsGeometry()
            geometry.fromWkb(blob)
            feature.setGeometry(geometry)
        yield feature


def _extended(
    layer: Layer, given: list[QgsFeature], added: Iterator[list[Any]], fields: QgsFields
) -> Iterator[QgsFeature]:
    parts: list[QgsGeometry] = []
    for row, part, attributes in zip(layer.rows.tolist(), layer.parts.tolist(), added):
        geometry = given[row].geometry()
        if part == 0:
            parts = [each for each in geometry.asGeometryCollection() if not each.isEmpty()]
        if part >= 0:
            geometry = QgsGeometry.collectGeometry([parts[part]])
        feature = QgsFeature(fields)
        feature.setAttributes(given[row].attributes() + attributes)
        feature.setGeometry(geometry)
        yield feature


def _without_formulas(
    features: Iterator[QgsFeature], starts: tuple[str, ...], feedback: Feedback
) -> Iterator[QgsFeature]:
    """Text that a spreadsheet would run gets an apostrophe before it."""
    marked = 0
    for feature in features:
        for index, value in enumerate(feature.attributes()):
            if isinstance(value, str) and value.startswith(starts) and not _is_number(value):
                feature[index], marked = "'" + value, marked + 1
        yield feature
    if marked:
        text = tr("An apostrophe was put before {count:,} of the texts, which look like formulas.")
        feedback.warn(text.format(count=marked))


def _is_number(text: str) -> bool:
    return text[1:].replace(".", "", 1).isdecimal() and text[0] in "+-"
