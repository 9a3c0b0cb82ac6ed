"""A study's districts in few enough vertices to keep in a project, and to redraw during a drag."""

from __future__ import annotations

from qgis.core import QgsGeometry, QgsRectangle

from ...algorithms.arrays import Column

_PIXELS = 4000  # across the town: on a map of that width, no simplified border is a pixel off


def outlines_of(districts: Column, blobs: list[bytes]) -> dict[str, str]:
    """From the rows of FORECAST, each district's outline as hexadecimal WKB, by its name."""
    outlines = {}
    extent = QgsRectangle()
    for name, blob in dict(zip(districts.tolist(), blobs)).items():
        outline = QgsGeometry()
        if name and blob:
            outline.fromWkb(blob)
        if not outline.isEmpty():
            outlines[str(name)] = outline
            extent.combineExtentWith(outline.boundingBox())
    tolerance = max(extent.width(), extent.height()) / _PIXELS
    return {
        name: bytes((outline.simplify(tolerance) or outline).asWkb()).hex()
        for name, outline in outlines.items()
    }
