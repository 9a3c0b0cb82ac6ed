"""A study's districts on the map, each in the colour of its forecast."""

from __future__ import annotations

from qgis.core import (  # type: ignore[attr-defined]  # the stubs lack QGIS's exceptions
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
)
from qgis.PyQt.QtCore import QPointF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPainterPath, QPen, QTransform

from .panels.colours import INK, Shade

_OPACITY = 0.6  # the roads and buildings beneath stay readable
_BORDER = "#5f6368"


class Shading:
    """`shades` are by the districts' names. The `chosen` district gets a bold border."""

    def __init__(self, outlines: dict[str, str]) -> None:
        self.shades: dict[str, Shade] = {}
        self.chosen: str | None = None
        self._outlines = outlines
        self._paths: dict[str, QPainterPath] = {}
        self._middles: dict[str, QPointF] = {}

    def project(self, to_map: QgsCoordinateTransform) -> None:
        """Bring the outlines into the map's CRS. One that has no place in it is not drawn."""
        self._paths.clear()
        self._middles.clear()
        for name, wkb in self._outlines.items():
            outline = QgsGeometry()
            outline.fromWkb(bytes.fromhex(wkb))
            try:
                outline.transform(to_map)  # noqa: QGS201  # it fails by raising
            except QgsCsException:
                continue
            self._paths[name] = outline.constGet().asQPainterPath()
            middle = outline.pointOnSurface()
            if not middle.isEmpty():
                self._middles[name] = middle.asPoint().toQPointF()

    def paint(self, painter: QPainter, to_pixels: QTransform, em: int) -> None:
        paths = {n: to_pixels.map(path) for n, path in self._paths.items() if n in self.shades}
        for name, path in paths.items():
            if self.shades[name].colour:
                colour = QColor(self.shades[name].colour)
                colour.setAlphaF(_OPACITY)
                painter.fillPath(path, colour)
        for path in paths.values():
            painter.strokePath(path, QPen(QColor(_BORDER), 0))
        if self.chosen in paths:
            pen = QPen(QColor(INK), em / 6, join=Qt.PenJoinStyle.RoundJoin)
            painter.strokePath(paths[self.chosen], pen)

    def labels(self, to_pixels: QTransform) -> list[tuple[str, QPointF]]:
        """The change of each district that has one, and the pixel of its middle."""
        return [
            (shade.label, to_pixels.map(self._middles[name]))
            for name, shade in self.shades.items()
            if shade.label and name in self._middles
        ]
