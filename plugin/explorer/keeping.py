"""A plan as an ordinary layer, which the tools take as stations or candidates."""

from __future__ import annotations

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsVectorLayer,
)

from ...algorithms.declared.schema import Output
from ...algorithms.messages import tr
from ...algorithms.results.curves import Station
from .. import compat
from ..outgoing.styling import Look, dress

_FIELDS = {"status": str, "name": str, "x": float, "y": float, "turnout": float}
_KEPT = Output("KEPT", tr("Kept plan"), "", "Point", tuple(_FIELDS), "plans")


def layer_of(stations: list[Station], crs: QgsCoordinateReferenceSystem) -> QgsVectorLayer:
    layer = QgsVectorLayer("Point", _KEPT.title, "memory")
    features = []
    layer.setCrs(crs)
    for station in stations:
        features.append(QgsFeature())
        features[-1].setGeometry(QgsGeometry.fromPointXY(QgsPointXY(station.x, station.y)))
        features[-1].setAttributes([getattr(station, name) for name in _FIELDS])
    provider = layer.dataProvider()
    if not (
        provider.addAttributes([compat.field(*each) for each in _FIELDS.items()])
        and provider.addFeatures(features)[0]
    ):
        raise RuntimeError(provider.lastError())
    layer.updateFields()
    layer.updateExtents()
    dress(layer, Look(_KEPT, "m"))
    return layer
