"""QGIS's coordinate systems and the project's datum transformations, as text for pyproj."""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingContext

from ..algorithms.geometry.drawn import MapPlacement
from .compat import WKT


def crs_text(crs: QgsCoordinateReferenceSystem) -> str | None:
    """The WKT of a CRS, or None if it is not valid."""
    return crs.toWkt(WKT) if crs.isValid() else None


def as_drawn(
    layers: dict[str, QgsCoordinateReferenceSystem], context: QgsProcessingContext
) -> dict[str, MapPlacement | None]:
    """The transformation by which QGIS draws each layer on the map.

    Where the project has no CRS, the first layer's stands in for the map's.
    """
    project = context.project()
    chosen = context.transformContext()
    candidates = [*([project.crs()] if project else []), *layers.values()]
    map_crs = next((crs for crs in candidates if crs.isValid() and crs.ellipsoidAcronym()), None)
    if map_crs is None:
        return dict.fromkeys(layers)
    return {
        name: MapPlacement(
            crs_text(map_crs) or "",
            chosen.calculateCoordinateOperation(crs, map_crs),
            chosen.mustReverseCoordinateOperation(crs, map_crs),
        )
        for name, crs in layers.items()
    }
