"""QGIS's coordinate systems and the project's datum transformations, as text for pyproj."""

from __future__ import annotations

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingContext

from ..algorithms.geometry.drawn import Drawn
from .compat import WKT


def crs_text(crs: QgsCoordinateReferenceSystem) -> str | None:
    return crs.toWkt(WKT) if crs.isValid() else None


def as_drawn(
    layers: dict[str, QgsCoordinateReferenceSystem], context: QgsProcessingContext
) -> dict[str, Drawn | None]:
    """Each layer's way on to the map. Where the project has no CRS, the first layer's stands in."""
    project = context.project()
    chosen = context.transformContext()
    views = [*([project.crs()] if project else []), *layers.values()]
    view = next((crs for crs in views if crs.isValid() and crs.ellipsoidAcronym()), None)
    if view is None:
        return dict.fromkeys(layers)
    return {
        name: Drawn(
            crs_text(view) or "",
            chosen.calculateCoordinateOperation(crs, view),
            chosen.mustReverseCoordinateOperation(crs, view),
        )
        for name, crs in layers.items()
    }
