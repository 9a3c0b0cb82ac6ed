"""All that a run needs of an input layer, taken before it starts: the layer may then be removed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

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
    QgsVectorLayerSelectedFeatureSource,
    QgsWkbTypes,
)

from ..algorithms.messages import CentdianError, listed, tr
from . import compat
from .stores import Store, stores_of


@dataclass(frozen=True)
class Snapshot:
    """`table` is a GeoPackage and its layer, if QGIS adds nothing to the rows in the file."""

    name: str
    crs: QgsCoordinateReferenceSystem
    kind: Any
    fields: QgsFields
    count: int
    stores: list[Store]
    table: tuple[str, str | int] | None
    _source: QgsVectorLayerFeatureSource | QgsVectorLayerSelectedFeatureSource
    _request: QgsFeatureRequest

    @classmethod
    def of(cls, layer: QgsVectorLayer, value: Any, context: QgsProcessingContext) -> Snapshot:
        """`value` is the parameter's, which may ask for a selection, a filter or a limit."""
        if layer.wkbType() == QgsWkbTypes.Type.NoGeometry:
            text = tr(
                "Layer “{name}” has no geometry. If it is a table with coordinates, run “Create "
                "points layer from table” on it first."
            )
            raise CentdianError(text.format(name=layer.name()))
        request, selected, is_whole = QgsFeatureRequest(), False, True
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            selected, expression = value.selectedFeaturesOnly, compat.filter_of(value)
            is_whole = not (selected or expression or value.featureLimit >= 0)
            request.setLimit(value.featureLimit)
            if expression:
                request.setFilterExpression(expression)
                request.setExpressionContext(context.expressionContext())
        return cls(
            layer.name(),
            layer.crs(),
            layer.wkbType(),
            layer.fields(),
            layer.selectedFeatureCount() if selected else layer.featureCount(),
            list(stores_of(layer)),
            _plain_table(layer) if is_whole else None,
            (QgsVectorLayerSelectedFeatureSource if selected else QgsVectorLayerFeatureSource)(
                layer
            ),
            request,
        )

    def field_name(self, wanted: str) -> str:
        """The field's own name, from one in another case or from its alias."""
        index = self.fields.lookupField(wanted)
        if index < 0:
            text = tr("Layer “{name}”: there is no field “{field}”. Its fields are: {fields}.")
            names = listed(self.fields.names(), 30)
            raise CentdianError(text.format(name=self.name, field=wanted, fields=names))
        return self.fields.at(index).name()

    def features(self, fields: list[str] | None = None) -> QgsFeatureIterator:
        """Invalid ones too: those are dealt with later, whatever QGIS's setting says."""
        request = QgsFeatureRequest(self._request)
        if fields is not None and not request.filterExpression():
            request.setSubsetOfAttributes(fields, self.fields)
        return self._source.getFeatures(request)


def _plain_table(layer: QgsVectorLayer) -> tuple[str, str | int] | None:
    if layer.providerType() != "ogr" or layer.storageType() != "GPKG":
        return None
    uri = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    uri = {key: value for key, value in uri.items() if compat.plain(value)}
    if layer.isEditable() or layer.subsetString() or set(uri) - {"path", "layerName", "layerId"}:
        return None
    return uri["path"], uri.get("layerName") or uri.get("layerId") or 0
