"""From a Processing source to arrays, feature by feature or in bulk."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureIterator,
    QgsFeatureRequest,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsWkbTypes,
)

from ..algorithms.geometry import wkb
from ..algorithms.geometry.shapes import Shapes
from ..algorithms.messages import CentdianError, listed, tr
from ..algorithms.solvers.arrays import Array
from . import compat
from .worker import check

BATCH = 16_384
Batch = tuple[Array, list[bytes], list[Array]]
"""Feature ids, WKB, and one array for each field."""


@dataclass(frozen=True)
class Table:
    """What `algorithms.inputs.source.Source` is made of, which may not be imported here."""

    name: str
    crs_definition: str | None
    ids: Array
    shapes: Shapes
    columns: dict[str, Array]


def crs_text(crs: QgsCoordinateReferenceSystem) -> str | None:
    variant = QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED
    return crs.toWkt(variant) if crs.isValid() else None


def check_geometry(source: QgsProcessingFeatureSource) -> None:
    if source.wkbType() == QgsWkbTypes.Type.NoGeometry:
        text = tr(
            "Layer “{name}” has no geometry. If it is a table with coordinates, run “Create "
            "points layer from table” on it first."
        )
        raise CentdianError(text.format(name=source.sourceName()))


def field_name(source: QgsProcessingFeatureSource, wanted: str) -> str:
    """The field's own name, from one in another case or from its alias."""
    known = source.fields()
    if known.lookupField(wanted) < 0:
        text = tr("Layer “{name}”: there is no field “{field}”. Its fields are: {fields}.")
        names = listed(known.names(), 30)
        raise CentdianError(text.format(name=source.sourceName(), field=wanted, fields=names))
    return known[known.lookupField(wanted)].name()


def features_of(
    source: QgsProcessingFeatureSource, fields: list[str] | None = None
) -> QgsFeatureIterator:
    """The features, invalid ones too: those are dealt with later, whatever QGIS's setting says."""
    request = QgsFeatureRequest()
    if fields is not None:
        request.setSubsetOfAttributes(fields, source.fields())
    flag = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    return source.getFeatures(request, flag)


def batches_of(
    features: QgsFeatureIterator, indices: list[int], kept: list[QgsFeature] | None = None
) -> Iterator[Batch]:
    """The fields at `indices`. With `kept`, the features themselves are added to it."""
    feature = QgsFeature()  # refilled each time, which is quicker than a new one for each
    fetch, id_, geometry = partial(features.nextFeature, feature), feature.id, feature.geometry
    fetched = iter(fetch, False)
    while True:
        ids, blobs, values = [], [], []
        for _ in islice(fetched, BATCH):
            ids.append(id_())
            blobs.append(bytes(geometry().asWkb()))
            for index in indices:
                values.append(feature[index])
            if kept is not None:
                kept.append(QgsFeature(feature))
        if not ids:
            return
        columns = [_column(values[first :: len(indices)]) for first in range(len(indices))]
        yield np.array(ids, dtype=np.int64), blobs, columns


def _column(values: list[Any]) -> Array:
    kinds = set(map(type, values))
    if kinds in ({int}, {float}):
        return np.array(values)
    column = np.empty(len(values), dtype=object)
    for row, value in enumerate(values):
        column[row] = value if type(value) is str else compat.plain(value)
    return column


def gather(
    source: QgsProcessingFeatureSource,
    fields: list[str],
    batches: Iterable[Batch],
    feedback: QgsProcessingFeedback,
) -> Table:
    ids, columns = [], []

    def parsed() -> Iterator[tuple[Shapes, int]]:
        read, expected = 0, max(source.featureCount(), 1)
        for batch_ids, blobs, values in batches:
            check(feedback)
            ids.append(batch_ids)
            columns.append(values)
            read += len(blobs)
            feedback.setProgress(min(100 * read / expected, 100))
            yield _shapes(blobs), len(blobs)

    shapes = Shapes.joined(parsed())
    return Table(
        source.sourceName(),
        crs_text(source.sourceCrs()),
        np.concatenate([np.zeros(0, dtype=np.int64), *ids]),
        shapes,
        {
            name: np.concatenate([values[index] for values in columns] or [[]])
            for index, name in enumerate(fields)
        },
    )


def _shapes(blobs: list[bytes]) -> Shapes:
    try:
        return wkb.read(blobs)
    except wkb.NotLinearError:
        return wkb.read([_linear(blob) if blob else blob for blob in blobs])


def _linear(blob: bytes) -> bytes:
    geometry = QgsGeometry()
    geometry.fromWkb(blob)
    return bytes(QgsGeometry(geometry.constGet().segmentize()).asWkb())
