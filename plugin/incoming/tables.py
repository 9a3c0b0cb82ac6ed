"""A layer's features as arrays, gathered batch by batch."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from qgis.core import QgsFeature, QgsFeatureIterator, QgsGeometry, QgsPointXY, QgsProcessingFeedback

from ...algorithms.arrays import Column, Floats, Indices
from ...algorithms.geometry import wkb
from ...algorithms.geometry.drawn import MapPlacement
from ...algorithms.geometry.shapes import Shapes
from ...algorithms.messages import Feedback
from .. import compat
from ..datums import crs_text
from ..worker import check_cancel, in_thread
from .snapshot import Snapshot

BATCH = 16_384  # features between two looks at Cancel
Batch = tuple[Indices, list[bytes], list[Column]]
"""Feature ids, WKB, and one array for each field."""


@dataclass(frozen=True)
class LayerArrays:
    """A layer as it was read: the fields of a `Source`, whose import would bring in pyproj."""

    name: str
    crs_definition: str | None
    ids: Indices
    shapes: Shapes
    columns: dict[str, Column]
    drawn: MapPlacement | None = None
    names: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


def batches_of(
    features: QgsFeatureIterator, indices: list[int], kept: list[QgsFeature] | None = None
) -> Iterator[Batch]:
    """The features in batches, with the fields at `indices`. With `kept`, each is added to it."""
    feature = QgsFeature()  # refilled each time, which is quicker than a new one for each
    fetch = partial(features.nextFeature, feature)
    id_ = feature.id
    geometry = feature.geometry
    fetched = iter(fetch, False)
    while True:
        ids = []
        blobs = []
        values = []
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


def _column(values: list[Any]) -> Column:
    """An array of numbers if all the values are, and else of plain Python objects."""
    kinds = set(map(type, values))
    if kinds in ({int}, {float}):
        return np.array(values)
    column = np.empty(len(values), dtype=object)
    for row, value in enumerate(values):
        column[row] = value if type(value) is str else compat.plain(value)
    return column


def gather(
    layer: Snapshot,
    fields: list[str],
    batches: Iterable[Batch],
    feedback: QgsProcessingFeedback,
) -> LayerArrays:
    """Join the batches into one set of arrays, with progress and Cancel."""
    ids = []
    columns = []

    def parsed() -> Iterator[tuple[Shapes, int]]:
        read = 0
        expected = max(layer.count, 1)
        for batch_ids, blobs, values in batches:
            check_cancel(feedback)
            ids.append(batch_ids)
            columns.append(values)
            read += len(blobs)
            feedback.setProgress(min(100 * read / expected, 100))
            yield shapes_of(blobs), len(blobs)

    shapes = Shapes.joined(parsed())
    all_ids = np.concatenate([np.zeros(0, dtype=np.int64), *ids])
    joined = {
        name: np.concatenate([values[index] for values in columns] or [np.zeros(0)])
        for index, name in enumerate(fields)
    }
    names = tuple(layer.fields.names())
    return LayerArrays(layer.name, crs_text(layer.crs), all_ids, shapes, joined, names=names)


def as_points(
    table: LayerArrays, fields: list[str], kept: list[QgsFeature], feedback: QgsProcessingFeedback
) -> LayerArrays:
    """The table with points from its coordinates in `fields`. The `kept` features get them too."""

    def read(messages: Feedback) -> Floats:
        from ...algorithms.inputs.downloads.coordinates import read_coordinates

        columns = {name: table.columns[name] for name in fields}
        return read_coordinates(table.name, table.ids, columns, messages)

    xy = in_thread(read, feedback)
    rows = np.flatnonzero(~np.isnan(xy[:, 0]))
    for row in rows.tolist() if kept else []:
        kept[row].setGeometry(QgsGeometry.fromPointXY(QgsPointXY(*xy[row].tolist())))
    return replace(table, shapes=replace(Shapes.of_points(xy[rows]), owner=rows))


def shapes_of(blobs: list[bytes]) -> Shapes:
    """The geometries in this WKB, with any curves cut into straight segments."""
    try:
        return wkb.read(blobs)
    except wkb.NotLinearError:
        return wkb.read([_segmentized(blob) if blob else blob for blob in blobs])


def _segmentized(blob: bytes) -> bytes:
    geometry = QgsGeometry()
    geometry.fromWkb(blob)
    return bytes(QgsGeometry(geometry.constGet().segmentize()).asWkb())
