"""The map tool that changes the plan."""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import count

from qgis.gui import QgsMapCanvas, QgsMapMouseEvent, QgsMapTool
from qgis.PyQt.QtCore import QPoint, QPointF, Qt

from ...algorithms.messages import tr
from ...algorithms.results.curves import MapStation
from .overlay import Overlay


class Mover(QgsMapTool):
    """Drag a station to move it, double-click to add one, right-click to close or reopen one.

    `changed` is given the new plan, and `refused` the reason why there is none.
    """

    def __init__(
        self,
        canvas: QgsMapCanvas,
        overlay: Overlay,
        changed: Callable[[list[MapStation]], None],
        refused: Callable[[str], None],
    ) -> None:
        super().__init__(canvas)
        self._overlay = overlay
        self._changed = changed
        self._refused = refused
        self._dragged: int | None = None
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def _station_at(self, pixel: QPoint) -> int | None:
        """The index of the station under the pointer; an open one, if there are two."""
        reach = self.canvas().fontMetrics().height()
        near = []
        for index, station in enumerate(self._overlay.stations):
            offset = self._overlay.pixel_of(station) - QPointF(pixel)
            if (away := math.hypot(offset.x(), offset.y())) <= reach:
                near.append((station.status == "closed", away, index))
        return min(near)[2] if near else None

    def canvasPressEvent(self, event: QgsMapMouseEvent) -> None:
        index = self._station_at(event.pos())
        if index is None:
            return
        is_open = self._overlay.stations[index].status != "closed"
        if event.button() == Qt.MouseButton.LeftButton and is_open:
            self._dragged = index
        elif event.button() == Qt.MouseButton.RightButton:
            self._toggle(index)

    def _toggle(self, index: int) -> None:
        """Remove a new station, or close or reopen one of today's."""
        stations = list(self._overlay.stations)
        station = stations[index]
        if station.status == "new":
            del stations[index]
        else:
            status = "kept" if station.status == "closed" else "closed"
            stations[index] = station._replace(status=status)
        if any(each.status != "closed" for each in stations):
            self._changed(stations)
        else:
            self._refused(tr("The last station cannot be removed. Add another one first."))

    def canvasMoveEvent(self, event: QgsMapMouseEvent) -> None:
        """One of today's stations closes as it is dragged, and a new one takes its name."""
        stations = list(self._overlay.stations)
        place = self._overlay.place_of(event.mapPoint())
        if self._dragged is None or self._dragged >= len(stations) or not place:
            return
        old = stations[self._dragged]
        stations[self._dragged] = old._replace(x=place[0], y=place[1], status="new")
        if old.status == "kept":
            stations.append(old._replace(status="closed"))
        self._changed(stations)

    def canvasReleaseEvent(self, _event: QgsMapMouseEvent) -> None:
        self._dragged = None

    def canvasDoubleClickEvent(self, event: QgsMapMouseEvent) -> None:
        place = self._overlay.place_of(event.mapPoint())
        is_free = self._station_at(event.pos()) is None
        if place and is_free and event.button() == Qt.MouseButton.LeftButton:
            stations = self._overlay.stations
            taken = {station.name for station in stations}
            names = (tr("New {number}", number=number) for number in count(1))
            name = next(each for each in names if each not in taken)
            self._changed([*stations, MapStation(*place, name=name)])
