"""All that a run needs of an input layer, taken before it starts: the layer may then be removed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureIterator,
    QgsFeatureRequest,
    QgsFields,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
    QgsWkbTypes,
)

from ...algorithms.declared.kinds import WGS84
from ...algorithms.messages import CentdianError, listed, tr
from .. import compat
from ..identity import Store, stores_of

_MOST_LISTED = 30  # fields in an error


class Part(NamedTuple):
    """Which features count: the selected `ids`, those that pass a filter, or the first few."""

    ids: list[int] | None = None
    expression: str = ""
    limit: int = -1

    @classmethod
    def asked(cls, layer: QgsVectorLayer, value: Any) -> Part:
        """What a parameter's value asks for."""
        if not isinstance(value, QgsProcessingFeatureSourceDefinition):
            return cls()
        ids = layer.selectedFeatureIds() if value.selectedFeaturesOnly else None
        return cls(ids, compat.filter_of(value), value.featureLimit)


@dataclass(frozen=True)
class Snapshot:
    """An input layer as it was when the run began.

    `table` is a GeoPackage and its layer, if QGIS adds nothing to the rows in the file. `origin` is
    what it takes to find the same features again.
    """

    name: str
    crs: QgsCoordinateReferenceSystem
    kind: Any
    fields: QgsFields
    count: int
    stores: list[Store]
    table: tuple[str, str | int] | None
    origin: dict[str, Any]
    _source: QgsVectorLayerFeatureSource
    _request: QgsFeatureRequest

    @classmethod
    def of(
        cls,
        layer: QgsVectorLayer,
        part: Part,
        context: QgsProcessingContext,
        may_be_table: bool = False,
        is_counted: bool = True,
    ) -> Snapshot:
        """Take that `part` of the layer.

        Unless it `is_counted`, its count is -1: to count a text file's rows, GDAL reads all of it.
        """
        is_table = layer.wkbType() == QgsWkbTypes.Type.NoGeometry
        if is_table and not may_be_table:
            text = tr(
                "Layer “{name}” has no geometry. If it is a table with coordinates, run “Create "
                "points layer from table” on it first."
            )
            raise CentdianError(text.format(name=layer.name()))
        request = QgsFeatureRequest()
        source = QgsVectorLayerFeatureSource(layer)
        ids = part.ids
        if part.expression:
            request.setFilterExpression(part.expression)
            request.setExpressionContext(context.expressionContext())
        if ids is not None:
            # A request has one filter, so with two the expression's is applied here.
            passing = set(ids)
            if part.expression:
                passing &= {each.id() for each in source.getFeatures(request)}
            request.setFilterFids(list(passing))
        request.setLimit(part.limit)
        # A file is found again by its path. A database's address may hold a password.
        is_file = not layer.project() and layer.providerType() in ("ogr", "delimitedtext")
        count = layer.featureCount() if is_counted else -1
        origin = {
            "id": layer.id(),
            "name": layer.name(),
            "provider": layer.providerType(),
            "source": layer.publicSource() if is_file else "",
            "part": part,
            "count": count,
        }
        return cls(
            layer.name(),
            QgsCoordinateReferenceSystem(WGS84) if is_table else layer.crs(),
            layer.wkbType(),
            layer.fields(),
            count if ids is None else len(ids),
            list(stores_of(layer)),
            _plain_table(layer) if part == Part() else None,
            origin,
            source,
            request,
        )

    def field_name(self, wanted: str) -> str:
        """The field's own name, from one in another case or from its alias."""
        index = self.fields.lookupField(wanted)
        if index < 0:
            text = tr("Layer “{name}”: there is no field “{field}”. Its fields are: {fields}.")
            names = listed(self.fields.names(), _MOST_LISTED)
            raise CentdianError(text.format(name=self.name, field=wanted, fields=names))
        return self.fields.at(index).name()

    def features(self, fields: list[str] | None = None) -> QgsFeatureIterator:
        """The features, with these fields or all. Invalid ones too, whatever QGIS's setting."""
        request = QgsFeatureRequest(self._request)
        if fields is not None and request.filterExpression() is None:
            request.setSubsetOfAttributes(fields, self.fields)
        return self._source.getFeatures(request)


def _plain_table(layer: QgsVectorLayer) -> tuple[str, str | int] | None:
    """The layer's GeoPackage and table, if it has no filter, edit or option of QGIS's own."""
    if layer.providerType() != "ogr" or layer.storageType() != "GPKG":
        return None
    uri = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    uri = {key: value for key, value in uri.items() if compat.plain(value)}
    if layer.isEditable() or layer.subsetString() or set(uri) - {"path", "layerName", "layerId"}:
        return None
    return uri["path"], uri.get("layerName") or uri.get("layerId") or 0
