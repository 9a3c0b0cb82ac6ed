"""A dispatch log from a layer.

A text file is read by our own reader wherever QGIS would add nothing to it, since QGIS's providers
take a title for the header, drop offsets from times, and skip the rows that they cannot place.
"""

from __future__ import annotations

import codecs
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsProcessingFeedback, QgsProviderRegistry, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime, QUrl, QUrlQuery, QVariant

from ...algorithms.arrays import Indices
from ...algorithms.declared.logfields import SOURCE_CRS, X, Y
from ...algorithms.geometry import wkb
from ...algorithms.geometry.shapes import Shapes
from ...algorithms.inputs.calls.cells import text_of
from ...algorithms.inputs.calls.files.archive import (
    WORKBOOKS,
    check_filled,
    notes_on_workbook,
    table_in,
)
from ...algorithms.inputs.calls.files.delimited import TextFile
from ...algorithms.inputs.calls.files.sheet import (
    TOP,
    Header,
    check_size,
    packed,
)
from ...algorithms.messages import CentdianError, tr
from ..compat import STORED, plain
from ..datums import crs_text
from ..worker import check_cancel
from .snapshot import Part, Snapshot
from .tables import BATCH, LayerArrays, shapes_of


@dataclass(frozen=True)
class LogLayer:
    """How a log's layer is read: from its text `file` if it has one, and else through QGIS.

    `places` are the parameters that stand for the geometry that QGIS made of the file. `notes` are
    warnings about a workbook.
    """

    file: TextFile | None = None
    places: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, layer: QgsVectorLayer, part: Part) -> LogLayer:
        fields = layer.fields()
        provider = layer.providerType()
        uri = QgsProviderRegistry.instance().decodeUri(provider, layer.source())
        path = Path(uri.get("path") or "")
        options = QUrlQuery(QUrl(layer.source()))
        if provider == "ogr" and layer.storageType() in ("XLSX", "ODS"):
            check_filled(path)
            return cls(notes=notes_on_workbook(path))
        is_whole = part == Part() and not (layer.isEditable() or layer.subsetString())
        if not is_whole or any(fields.fieldOrigin(i) != STORED for i in range(len(fields))):
            return cls()
        is_csv = provider == "ogr" and layer.storageType() == "CSV" and not layer.crs().isValid()
        is_delimited = provider == "delimitedtext" and _is_usual(options)
        if not (path.is_file() and (is_csv or is_delimited)):
            return cls()
        member = _member(path, uri) if path.suffix.lower() == ".zip" else ""
        if member is None:
            return cls()
        file = TextFile(path, layer.name(), _code_page(layer), is_csv, member)
        if is_csv:
            return cls(file)
        x, y, both = (_option(options, key) for key in ("xField", "yField", "wktField"))
        places = {X.name: both or x, Y.name: y, SOURCE_CRS.name: crs_text(layer.crs())}
        places = {name: value for name, value in places.items() if value and layer.isSpatial()}
        return cls(file, places)

    def with_places(self, values: dict[str, Any]) -> dict[str, Any]:
        """The values, with the layer's own coordinate columns unless the user has chosen some."""
        return values if X.name in values else {**self.places, **values}

    def read(
        self, layer: Snapshot, asked: list[str], feedback: QgsProcessingFeedback
    ) -> LayerArrays:
        """The columns that are `asked` for, and those that look like a log's, as text."""

        def progress(share: float) -> None:
            check_cancel(feedback)
            feedback.setProgress(min(100 * share, 100))

        if self.file:
            sheet = self.file.read(asked, progress)
            return LayerArrays(layer.name, None, shapes=wkb.read([]), **vars(sheet))
        check_size(layer.name, layer.count)
        top = [[*map(_text, each.attributes())] for each in islice(layer.features(), TOP)]
        names = layer.fields.names()
        header = Header.among([names, *top], asked)
        features = islice(layer.features([names[at] for at in header.picked]), header.row, None)
        ids = list[Indices]()
        batches = []
        shapes = []
        while batch := list(islice(features, BATCH)):
            progress(BATCH * len(ids) / max(layer.count, 1))
            ids.append(np.array([each.id() for each in batch], dtype=np.int64))
            batches.append([packed([_text(each[at]) for each in batch]) for at in header.picked])
            blobs = [bytes(each.geometry().asWkb()) for each in batch]
            shapes.append((shapes_of(blobs), len(batch)))
        sheet = header.sheet(ids, batches, self.notes)
        return LayerArrays(
            layer.name, crs_text(layer.crs), shapes=Shapes.joined(shapes), **vars(sheet)
        )


def open_log(source: Any) -> QgsVectorLayer | None:
    """A layer for a file that GDAL cannot open. Our own reader then says what it makes of it."""
    if not (isinstance(source, str) and Path(source).is_file()):
        return None
    path = Path(source).resolve()
    check_filled(path)
    if path.suffix.lower() == ".zip" and (member := table_in(path)):
        inside = f"/vsizip/{path.as_posix()}/{member}"
        is_workbook = Path(member).suffix.lower() in WORKBOOKS  # which is a ZIP in its turn
        uri = f"/vsizip/{{{inside}}}" if is_workbook else inside
        if (unpacked := QgsVectorLayer(uri, Path(member).stem, "ogr")).isValid():
            return unpacked
        if is_workbook:
            text = tr("The workbook “{name}” in “{path}” cannot be opened. Unpack it first.")
            raise CentdianError(text.format(name=member, path=source))
    url = QUrl.fromLocalFile(str(path))
    url.setQuery("type=csv&geomType=none&detectTypes=no")
    layer = QgsVectorLayer(bytes(url.toEncoded()).decode(), Path(source).stem, "delimitedtext")
    if not layer.isValid():
        raise CentdianError(tr("“{path}” is empty, or is not a table.", path=source))
    return layer


def _member(path: Path, uri: dict[str, Any]) -> str | None:
    """The text file in a ZIP that a layer stands for; None if only GDAL can find it."""
    if suffix := plain(uri.get("vsiSuffix")):
        return str(suffix).lstrip("/")
    member = table_in(path)
    name = plain(uri.get("layerName"))
    is_meant = member and Path(member).suffix.lower() not in WORKBOOKS
    return member if is_meant and name in (None, "", Path(member or "").stem) else None


def _option(options: QUrlQuery, key: str) -> str:
    return options.queryItemValue(key, QUrl.ComponentFormattingOption.FullyDecoded)


def _is_usual(options: QUrlQuery) -> bool:
    """Whether the user has asked for nothing that only QGIS's reader knows."""
    separators = set(_option(options, "delimiter").replace("\\t", "\t"))
    return (
        _option(options, "type") in ("", "csv")
        and separators <= set(",;\t|^")
        and _option(options, "quote") in ("", '"')
        and _option(options, "useHeader").lower() != "no"
        and _option(options, "xyDms").lower() != "yes"
    )


def _code_page(layer: QgsVectorLayer) -> str:
    """The encoding that the user chose, if it is not Unicode."""
    chosen = _option(QUrlQuery(QUrl(layer.source())), "encoding") or layer.dataProvider().encoding()
    try:
        name = codecs.lookup(chosen).name
    except LookupError:
        return ""
    return "" if name.startswith("utf") else name


def _text(value: Any) -> str:
    """An attribute as text. A time keeps its offset, if it has one."""
    if isinstance(value, (QDateTime, QTime)):
        return value.toString(Qt.DateFormat.ISODateWithMs)
    return text_of(plain(value) if isinstance(value, (QVariant, QDate)) else value)
