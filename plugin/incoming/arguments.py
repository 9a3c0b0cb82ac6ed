"""A run's parameters and layers: taken on the thread that owns the layers, and read on any."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsWkbTypes,
)

from ...algorithms.declared import kinds
from ...algorithms.declared.tool import Tool
from ...algorithms.geometry.drawn import MapPlacement
from ...algorithms.inputs.downloads.fields import coordinate_fields
from ...algorithms.messages import CentdianError
from .. import datums
from ..parameters import is_set, value_of
from . import arrow, tables
from .logs import LogLayer, open_log
from .snapshot import Part, Snapshot


@dataclass(frozen=True)
class Inputs:
    """A run's inputs, from which its layers can be read on any thread.

    `values` are the parameters that are set and are not layers, as plain Python. `fields` are those
    to read of each layer. `coordinates` has the fields that may hold the places of each table
    that stands in for points.
    """

    values: dict[str, Any]
    layers: dict[str, Snapshot]
    fields: dict[str, list[str]]
    drawn: dict[str, MapPlacement | None]
    logs: Mapping[str, LogLayer]
    coordinates: dict[str, list[str]]

    @classmethod
    def taken(
        cls,
        algorithm: QgsProcessingAlgorithm,
        tool: type[Tool],
        parameters: dict[str, Any],
        context: QgsProcessingContext,
    ) -> Inputs:
        """From Processing's parameters. Call it on the thread that owns the layers."""
        values = {}
        layers = {}
        logs = {}
        for each in (p for p in tool.INPUTS if is_set(p, parameters.get(p.name), context)):
            if not isinstance(each, kinds.Layer):
                values[each.name] = value_of(each, algorithm, parameters, context)
                continue
            value = parameters[each.name]
            is_definition = isinstance(value, QgsProcessingFeatureSourceDefinition)
            source = value.source if is_definition else value
            layer = algorithm.parameterAsVectorLayer({each.name: source}, each.name, context)
            if isinstance(each, kinds.Log) and not (layer and layer.isValid()):
                layer = open_log(source)
            if layer is None or not layer.isValid():
                raise CentdianError(algorithm.invalidSourceError(parameters, each.name))
            part = Part.asked(layer, value)
            may_be_table = kinds.TABLE in each.geometries or each.takes_coordinates
            if isinstance(each, kinds.Log):
                logs[each.name] = LogLayer.of(layer, part)
            is_counted = not (each.name in logs and logs[each.name].file)
            layers[each.name] = Snapshot.of(layer, part, context, may_be_table, is_counted)
        return cls.of(tool, values, layers, context, logs)

    @classmethod
    def of(
        cls,
        tool: type[Tool],
        values: dict[str, Any],
        layers: dict[str, Snapshot],
        context: QgsProcessingContext,
        logs: Mapping[str, LogLayer] = MappingProxyType({}),
    ) -> Inputs:
        """From plain values and snapshots.

        Each field that is named gets its layer's own spelling, unless that is a log.
        """
        values = dict(values)
        fields = {}
        not_logs = layers.keys() - logs.keys()
        for each in tool.INPUTS:
            if isinstance(each, kinds.Field) and each.name in values and each.of in not_logs:
                values[each.name] = layers[each.of].field_name(values[each.name])
        for each in tool.INPUTS:
            if isinstance(each, kinds.Log) and each.name in logs:
                values = logs[each.name].with_places(values)
                fields[each.name] = tool.fields_of(each, values)[0]
            elif isinstance(each, kinds.Layer) and each.name in layers:
                needed, wanted = tool.fields_of(each, values)
                lower = {name.lower() for name in wanted}
                known = layers[each.name].fields.names()
                fields[each.name] = [
                    name for name in known if name in needed or name.lower() in lower
                ]
        drawn = datums.as_drawn({name: layers[name].crs for name in layers}, context)
        coordinates = {
            each.name: coordinate_fields(layers[each.name].fields.names())
            for each in tool.INPUTS
            if isinstance(each, kinds.Layer) and each.takes_coordinates and each.name in layers
            if layers[each.name].kind == QgsWkbTypes.Type.NoGeometry
        }
        points = {name: replace(layers[name], kind=QgsWkbTypes.Type.Point) for name in coordinates}
        return cls(values, {**layers, **points}, fields, drawn, logs, coordinates)

    def read(
        self, name: str, feedback: QgsProcessingFeedback, kept: list[QgsFeature] | None = None
    ) -> tables.LayerArrays:
        """One layer as arrays. With `kept`, its whole features are added to it."""
        layer = self.layers[name]
        fields = self.fields[name]
        if name in self.logs:
            return replace(self.logs[name].read(layer, fields, feedback), drawn=self.drawn[name])
        fields = list(dict.fromkeys([*fields, *self.coordinates.get(name, [])]))
        batches = arrow.batches_of(layer, fields) if kept is None else None
        if batches is None:
            features = layer.features(fields if kept is None else None)
            batches = tables.batches_of(features, [*map(layer.fields.indexOf, fields)], kept)
        table = replace(tables.gather(layer, fields, batches, feedback), drawn=self.drawn[name])
        if name in self.coordinates:
            return tables.as_points(table, self.coordinates[name], kept or [], feedback)
        return table


def with_sources(values: dict[str, Any]) -> dict[str, Any]:
    """The values, with each layer's arrays as a `Source`.

    That imports pyproj, so it is for a worker thread alone.
    """
    from ...algorithms.inputs.source import Source

    return {
        n: Source(**vars(v)) if isinstance(v, tables.LayerArrays) else v for n, v in values.items()
    }
