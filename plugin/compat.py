"""All that differs between QGIS 3.22 and 4, and between their GDALs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from osgeo import gdal
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsField,
    QgsFields,
    QgsProcessing,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterNumber,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QMetaType, QVariant

VERSION = Qgis.versionInt()
HAS_SORT_KEY = VERSION >= 33200
"""Whether Processing itself stacks the layers that it loads in a given order."""

if TYPE_CHECKING or VERSION >= 33800:
    _TYPES = {
        int: QMetaType.Type.LongLong,
        float: QMetaType.Type.Double,
        str: QMetaType.Type.QString,
    }
else:
    _TYPES = {int: QVariant.LongLong, float: QVariant.Double, str: QVariant.String}  # noqa: QGS402

# These have moved to `Qgis` since 3.22, and their old homes are kept only at run time.
if TYPE_CHECKING or VERSION >= 33800:
    WKT = Qgis.CrsWktVariant.Preferred
    STORED = Qgis.FieldOrigin.Provider
    POLYGON = Qgis.GeometryType.Polygon
    ADVANCED = Qgis.ProcessingParameterFlag.Advanced
    INTEGER = Qgis.ProcessingNumberParameterType.Integer
    DOUBLE = Qgis.ProcessingNumberParameterType.Double
    _kind = Qgis.ProcessingSourceType
    SOURCE_TYPES = {
        "Point": _kind.VectorPoint,
        "LineString": _kind.VectorLine,
        "Polygon": _kind.VectorPolygon,
        "MultiPolygon": _kind.VectorPolygon,
        "any": _kind.VectorAnyGeometry,
        "table": _kind.Vector,
    }
else:
    WKT = QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED
    STORED = QgsFields.FieldOrigin.OriginProvider
    POLYGON = QgsWkbTypes.GeometryType.PolygonGeometry
    ADVANCED = QgsProcessingParameterDefinition.Flag.FlagAdvanced
    INTEGER = QgsProcessingParameterNumber.Type.Integer
    DOUBLE = QgsProcessingParameterNumber.Type.Double
    _kind = QgsProcessing.SourceType
    SOURCE_TYPES = {
        "Point": _kind.TypeVectorPoint,
        "LineString": _kind.TypeVectorLine,
        "Polygon": _kind.TypeVectorPolygon,
        "MultiPolygon": _kind.TypeVectorPolygon,
        "any": _kind.TypeVectorAnyGeometry,
        "table": _kind.TypeVector,
    }


def field(name: str, kind: type) -> QgsField:
    """A field for values of this Python type."""
    return QgsField(name, _TYPES[kind])


def plain(value: Any) -> Any:
    """An attribute as plain Python. NULL is a QVariant on Qt 5, and dates become ISO text."""
    if isinstance(value, QVariant):
        return None
    for method in ("toPyDateTime", "toPyDate", "toPyTime"):
        if hasattr(value, method):
            return None if value.isNull() else getattr(value, method)().isoformat()
    return value


def filter_of(definition: Any) -> str:
    """The filter expression on a source, which QGIS has from 3.32."""
    return getattr(definition, "filterExpression", "")


@contextmanager
def gdal_settings(settings: dict[str, str]) -> Iterator[None]:
    """Set GDAL's options for this thread and this block alone, as GDAL itself can from 3.7."""
    before = {key: gdal.GetThreadLocalConfigOption(key, None) for key in settings}
    try:
        for key, value in settings.items():
            gdal.SetThreadLocalConfigOption(key, value)
        yield
    finally:
        for key, value in before.items():
            gdal.SetThreadLocalConfigOption(key, value)
