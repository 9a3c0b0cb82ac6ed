"""The plan on the map: its stations, the districts' shades, and the buildings that are late."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import (  # type: ignore[attr-defined]  # the stubs lack QGIS's exceptions
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsLineString,
    QgsPointXY,
    QgsProject,
)
from qgis.gui import QgsMapCanvas, QgsMapCanvasItem
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QImage,
    QPainter,
    QPainterPath,
    QPen,
    QTransform,
)

from ...algorithms.arrays import Floats, Mask
from ...algorithms.declared.schema import STATUS_COLOURS
from ...algorithms.geometry import wkb
from ...algorithms.results import names
from ...algorithms.results.curves import MapStation
from .labels import Label, map_labels
from .panels.colours import INK, WHAT_IF, Shade
from .shading import Shading

_ABOVE_THE_MAP = 100  # the item's place among the canvas's own
_OFF_THE_MAP = -1e6, -1e6  # the pixel of a station that the map's CRS has no place for
_MOST_KEPT_NAMES = 12  # more names of unchanged stations would crowd out the districts' changes
_GLOW_ALPHA = 60
_BASELINE = 0.8  # of a line's height, from its top


class Overlay(QgsMapCanvasItem):
    """One item draws all, so one removal leaves nothing behind.

    Coordinates are in `crs`. `outlines` are a study's districts, as hexadecimal WKB by name.
    """

    def __init__(
        self, canvas: QgsMapCanvas, crs: QgsCoordinateReferenceSystem, outlines: dict[str, str]
    ) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self.crs = crs
        self.stations: list[MapStation] = []
        self.is_beyond: Mask | None = None
        self.shading = Shading(outlines)
        self._has_districts = bool(outlines)
        self._buildings: Floats = np.zeros((0, 2))
        self._buildings_on_map: Floats = self._buildings
        self._map_crs: QgsCoordinateReferenceSystem | None = None
        self.setZValue(_ABOVE_THE_MAP)

    def remove(self) -> None:
        self._canvas.scene().removeItem(self)
        sip.delete(self)

    def show_plan(self, stations: list[MapStation]) -> None:
        self.stations = stations
        self.update()

    def show_beyond(self, is_beyond: Mask | None) -> None:
        """Mark these buildings in red, unless districts are shown, whose colours that hides."""
        self.is_beyond = None if self._has_districts else is_beyond
        self.update()

    def show_shades(self, shades: dict[str, Shade], chosen: str | None) -> None:
        self.shading.shades = shades
        self.shading.chosen = chosen
        self.update()

    def set_buildings(self, buildings: Floats) -> None:
        self._buildings = buildings
        self._map_crs = None

    def boundingRect(self) -> QRectF:
        return QRectF(self._canvas.rect())

    def updatePosition(self) -> None:
        self.prepareGeometryChange()
        self.setPos(0, 0)
        self.update()

    def _to_map(self) -> QgsCoordinateTransform:
        map_crs = self._canvas.mapSettings().destinationCrs()
        return QgsCoordinateTransform(self.crs, map_crs, QgsProject.instance())

    def _to_pixels(self) -> QTransform:
        """From the map's coordinates to the canvas's. The map may be rotated."""
        pixel_of = self._canvas.getCoordinateTransform().transform
        centre = self._canvas.center()
        step = self._canvas.mapUnitsPerPixel() * max(self._canvas.width(), 1)
        middle = pixel_of(centre.x(), centre.y()).toQPointF()
        east = (pixel_of(centre.x() + step, centre.y()).toQPointF() - middle) / step
        north = (pixel_of(centre.x(), centre.y() + step).toQPointF() - middle) / step
        about_centre = QTransform(east.x(), east.y(), north.x(), north.y(), middle.x(), middle.y())
        return about_centre.translate(-centre.x(), -centre.y())

    def pixel_of(self, station: MapStation) -> QPointF:
        try:
            on_map = self._to_map().transform(QgsPointXY(station.x, station.y))
        except QgsCsException:
            return QPointF(*_OFF_THE_MAP)
        return self.toCanvasCoordinates(on_map)

    def place_of(self, on_map: QgsPointXY) -> tuple[float, float] | None:
        """A point of the map in the stations' CRS, if it has a place in that."""
        map_crs = self._canvas.mapSettings().destinationCrs()
        from_map = QgsCoordinateTransform(map_crs, self.crs, QgsProject.instance())
        try:
            place = from_map.transform(on_map)
        except QgsCsException:
            return None
        return place.x(), place.y()

    def _follow_map_crs(self) -> None:
        """Project the districts and buildings, if the map's CRS is not that of the last time."""
        map_crs = self._canvas.mapSettings().destinationCrs()
        if self._map_crs is not None and self._map_crs == map_crs:
            return
        self._map_crs = map_crs
        self.shading.project(self._to_map())
        if len(self._buildings):
            self._buildings_on_map = _transformed(self._buildings, self._to_map())

    def paint(self, painter: QPainter, *_: Any) -> None:
        self._follow_map_crs()
        em = self._canvas.fontMetrics().height()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.shading.paint(painter, self._to_pixels(), em)
        if self.is_beyond is not None and self.is_beyond.any():
            self._draw_beyond(painter, self._buildings_on_map[self.is_beyond], em)
        for station in sorted(self.stations, key=lambda each: each.status != "closed"):
            _draw_station(painter, self.pixel_of(station), station.status, em)
        letters = QPainterPath()
        font = self._font()
        for text, box in self.labels():
            for row, line in enumerate(text.splitlines()):
                letters.addText(box.topLeft() + QPointF(0, (row + _BASELINE) * em), font, line)
        painter.strokePath(letters, QPen(QColor("white"), em / 5, join=Qt.PenJoinStyle.RoundJoin))
        painter.fillPath(letters, QColor(INK))

    def _font(self) -> QFont:
        font = QFont(self._canvas.font())
        font.setBold(True)
        return font

    def labels(self) -> list[Label]:
        """The stations' names and the districts' changes.

        Where there is no room for all, the stations that a plan changes come first.
        """
        changed: list[tuple[str, QPointF]] = []
        kept: list[tuple[str, QPointF]] = []
        for station in self.stations:
            name = "\n".join(names.lines(station.name))
            (kept if station.status == "kept" else changed).append((name, self.pixel_of(station)))
        districts = self.shading.labels(self._to_pixels())
        if self._has_districts and len(kept) > _MOST_KEPT_NAMES:
            kept = [("", pixel) for _, pixel in kept]
        font = QFontMetrics(self._font())
        return map_labels([*changed, *kept], districts, self.boundingRect(), font)

    def _draw_beyond(self, painter: QPainter, xy: Floats, em: int) -> None:
        """Draw red dots with a glow as one image, so that a city costs no more than a village."""
        matrix = self._to_pixels()
        axes = np.array([[matrix.m11(), matrix.m12()], [matrix.m21(), matrix.m22()]])
        cells = xy @ axes + [matrix.dx(), matrix.dy()]
        width = self._canvas.width()
        height = self._canvas.height()
        is_in_view = ((cells >= 0) & (cells < [width, height])).all(axis=1)
        column, row = cells[is_in_view].astype(int).T
        dots = np.zeros((height, width), dtype=bool)
        dots[row, column] = True
        glow = QColor(WHAT_IF)
        glow.setAlpha(_GLOW_ALPHA)
        discs = [(em * 2 // 3, glow), (em // 5 + 1, QColor("white")), (em // 5, QColor(WHAT_IF))]
        pixels = np.zeros((height, width), dtype=np.uint32)
        for radius, colour in discs:
            pixels[_dilated(dots, radius)] = colour.rgba()
        data = pixels.tobytes()
        image = QImage(data, width, height, QImage.Format.Format_ARGB32)
        painter.drawImage(QRectF(0, 0, width, height), image)


def _transformed(xy: Floats, transform: QgsCoordinateTransform) -> Floats:
    """The points in another CRS, or NaN. They go through QGIS at once, as one line's vertices."""
    line = QgsLineString(xy[:, 0].tolist(), xy[:, 1].tolist())
    try:
        line.transform(transform)
    except QgsCsException:
        return xy * np.nan
    return wkb.read([bytes(line.asWkb())]).xy


def _draw_station(painter: QPainter, at: QPointF, status: str, em: int) -> None:
    """Draw a disc, or a cross for a closed station, with a white rim."""
    colour = QColor(STATUS_COLOURS.get(status, INK))
    rim = QPen(QColor("white"), em / 3)
    shape = QPainterPath()
    if status == "closed":
        for slope in (1, -1):
            arm = QPointF(1, slope) * em * 0.35
            shape.moveTo(at - arm)
            shape.lineTo(at + arm)
        painter.strokePath(shape, rim)
        painter.strokePath(shape, QPen(colour, em / 6))
    else:
        shape.addEllipse(at, em / 2, em / 2)
        painter.strokePath(shape, rim)
        painter.fillPath(shape, colour)


def _dilated(dots: Mask, radius: int) -> Mask:
    """Each dot grown to an octagon: by a cross at one step, and by a square at the next."""
    grown = dots
    for step in range(radius):
        before = grown
        grown = grown.copy()
        grown[1:] |= before[:-1]
        grown[:-1] |= before[1:]
        before = grown.copy() if step % 2 else before
        grown[:, 1:] |= before[:, :-1]
        grown[:, :-1] |= before[:, 1:]
    return grown
