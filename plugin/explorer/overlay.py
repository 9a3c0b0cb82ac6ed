"""The plan on the map, and the map tool that changes it."""

from __future__ import annotations

import math
from collections.abc import Callable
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
from qgis.gui import QgsMapCanvas, QgsMapCanvasItem, QgsMapMouseEvent, QgsMapTool
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QPoint, QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont, QFontMetrics, QImage, QPainter, QPainterPath, QPen

from ...algorithms.arrays import Floats, Mask
from ...algorithms.declared.schema import STATUS_COLOURS
from ...algorithms.geometry import wkb
from ...algorithms.messages import tr
from ...algorithms.results import names
from ...algorithms.results.curves import Station
from .chart import WHAT_IF
from .labels import Label, beside


class Overlay(QgsMapCanvasItem):
    """One item draws all, so one removal leaves nothing behind. Coordinates are in `crs`."""

    def __init__(self, canvas: QgsMapCanvas, crs: QgsCoordinateReferenceSystem) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self.crs = crs
        self.stations: list[Station] = []
        self.is_beyond: Mask | None = None
        self._homes: Floats = np.zeros((0, 2))
        self._on_map: tuple[QgsCoordinateReferenceSystem, Floats] | None = None
        self.setZValue(100)

    def remove(self) -> None:
        self._canvas.scene().removeItem(self)
        sip.delete(self)

    def show_plan(self, stations: list[Station]) -> None:
        self.stations = stations
        self.update()

    def show_beyond(self, is_beyond: Mask | None) -> None:
        self.is_beyond = is_beyond
        self.update()

    def set_homes(self, homes: Floats) -> None:
        self._homes = homes
        self._on_map = None

    def boundingRect(self) -> QRectF:
        return QRectF(self._canvas.rect())

    def updatePosition(self) -> None:
        self.prepareGeometryChange()
        self.setPos(0, 0)
        self.update()

    def _way(self, back: bool = False) -> QgsCoordinateTransform:
        ends = [self.crs, self._canvas.mapSettings().destinationCrs()][:: -1 if back else 1]
        return QgsCoordinateTransform(ends[0], ends[1], QgsProject.instance())

    def pixel_of(self, station: Station) -> QPointF:
        try:
            return self.toCanvasCoordinates(self._way().transform(QgsPointXY(station.x, station.y)))
        except QgsCsException:
            return QPointF(-1e6, -1e6)

    def place_of(self, on_map: QgsPointXY) -> tuple[float, float] | None:
        try:
            place = self._way(back=True).transform(on_map)
        except QgsCsException:
            return None
        return place.x(), place.y()

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.is_beyond is not None and self.is_beyond.any():
            self._draw_beyond(painter, self._homes_on_map()[self.is_beyond])
        em = self._canvas.fontMetrics().height()
        for station in sorted(self.stations, key=lambda each: each.status != "closed"):
            at = self.pixel_of(station)
            colour = QColor(STATUS_COLOURS.get(station.status, "#202124"))
            shape = QPainterPath()
            if station.status == "closed":
                for turn in (1, -1):
                    shape.moveTo(at - QPointF(1, turn) * em * 0.35)
                    shape.lineTo(at + QPointF(1, turn) * em * 0.35)
                painter.strokePath(shape, QPen(QColor("white"), em / 3))
                painter.strokePath(shape, QPen(colour, em / 6))
            else:
                shape.addEllipse(at, em * 0.5, em * 0.5)
                painter.strokePath(shape, QPen(QColor("white"), em / 3))
                painter.fillPath(shape, colour)
        path = QPainterPath()
        font = self._font()
        for text, box in self.labels():
            for row, line in enumerate(text.splitlines()):
                path.addText(box.topLeft() + QPointF(0, (row + 0.8) * em), font, line)
        painter.strokePath(path, QPen(QColor("white"), em / 5, join=Qt.PenJoinStyle.RoundJoin))
        painter.fillPath(path, QColor("#202124"))

    def _font(self) -> QFont:
        font = QFont(self._canvas.font())
        font.setBold(True)
        return font

    def labels(self) -> list[Label]:
        """Where there is no room for all, what a plan changes comes first."""
        stations = sorted(self.stations, key=lambda each: each.status == "kept")
        named = [("\n".join(names.lines(each.name)), self.pixel_of(each)) for each in stations]
        return beside(named, self.boundingRect(), QFontMetrics(self._font()))

    def _homes_on_map(self) -> Floats:
        """All buildings go through QGIS's transform at once, as the vertices of one line."""
        crs = self._canvas.mapSettings().destinationCrs()
        if self._on_map is None or self._on_map[0] != crs:
            line = QgsLineString(self._homes[:, 0].tolist(), self._homes[:, 1].tolist())
            try:
                line.transform(self._way())
                self._on_map = crs, wkb.read([bytes(line.asWkb())]).xy
            except QgsCsException:
                self._on_map = crs, self._homes * np.nan
        return self._on_map[1]

    def _draw_beyond(self, painter: QPainter, xy: Floats) -> None:
        """As an image with a glow around each dot, so a city costs no more than a village."""
        em = self._canvas.fontMetrics().height()
        matrix = self._canvas.getCoordinateTransform().transform
        centre = self._canvas.center()
        unit = self._canvas.mapUnitsPerPixel()
        o, x, y = (
            matrix(centre.x() + dx, centre.y() + dy) for dx, dy in [(0, 0), (unit, 0), (0, unit)]
        )
        axes = np.array([[x.x() - o.x(), x.y() - o.y()], [y.x() - o.x(), y.y() - o.y()]]) / unit
        cells = (xy - [centre.x(), centre.y()]) @ axes + [o.x(), o.y()]
        width = self._canvas.width()
        height = self._canvas.height()
        column, row = cells[((cells >= 0) & (cells < [width, height])).all(axis=1)].astype(int).T
        pixels = np.zeros((height, width), dtype=np.uint32)
        dots = np.zeros((height, width), dtype=bool)
        dots[row, column] = True
        glow = QColor(WHAT_IF)
        glow.setAlpha(60)
        for radius, colour in [
            (em * 2 // 3, glow),
            (em // 5 + 1, QColor("white")),
            (em // 5, WHAT_IF),
        ]:
            pixels[_grown(dots, radius)] = colour.rgba()
        data = pixels.tobytes()
        painter.drawImage(
            QRectF(0, 0, width, height),
            QImage(data, width, height, QImage.Format.Format_ARGB32),
        )


def _grown(dots: Mask, radius: int) -> Mask:
    """Each dot as an octagon: a cross at one step, and a square at the next."""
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


class Mover(QgsMapTool):
    """Drag a station to move it, double-click to add one, right-click to close or reopen one."""

    def __init__(
        self,
        canvas: QgsMapCanvas,
        overlay: Overlay,
        changed: Callable[[list[Station]], None],
        refused: Callable[[str], None],
    ) -> None:
        super().__init__(canvas)
        self._overlay = overlay
        self._changed = changed
        self._refused = refused
        self._held: int | None = None
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def _at(self, pixel: QPoint) -> int | None:
        """The station under the pointer; an open one, if there are two."""
        reach = self.canvas().fontMetrics().height()
        near = []
        for index, station in enumerate(self._overlay.stations):
            offset = self._overlay.pixel_of(station) - QPointF(pixel)
            if (away := math.hypot(offset.x(), offset.y())) <= reach:
                near.append((station.status == "closed", away, index))
        return min(near)[2] if near else None

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:
        index = self._at(event.pos())
        stations = list(self._overlay.stations)
        if index is None:
            return
        station = stations[index]
        if event.button() == Qt.MouseButton.LeftButton and station.status != "closed":
            self._held = index
        elif event.button() == Qt.MouseButton.RightButton:
            other = station._replace(status="kept" if station.status == "closed" else "closed")
            stations[index : index + 1] = [other] * (station.status != "new")
            if any(each.status != "closed" for each in stations):
                self._changed(stations)
            else:
                self._refused(tr("The last station cannot be removed. Add another one first."))

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        stations = list(self._overlay.stations)
        place = self._overlay.place_of(event.mapPoint())
        if self._held is not None and self._held < len(stations) and place:
            old = stations[self._held]
            stations[self._held] = old._replace(x=place[0], y=place[1], status="new")
            self._changed(stations + [old._replace(status="closed")] * (old.status == "kept"))

    def canvasReleaseEvent(self, _event: QgsMapMouseEvent) -> None:
        self._held = None

    def canvasDoubleClickEvent(self, event: QgsMapMouseEvent) -> None:
        place = self._overlay.place_of(event.mapPoint())
        stations = self._overlay.stations
        if place and self._at(event.pos()) is None and event.button() == Qt.MouseButton.LeftButton:
            names = (tr("New {number}", number=number) for number in range(1, len(stations) + 2))
            name = next(
                each for each in names if each not in {station.name for station in stations}
            )
            self._changed([*stations, Station(*place, name=name)])
