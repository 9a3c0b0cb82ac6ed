"""The front as a chart: mean against worst. It takes its colours and sizes from the window's."""

from __future__ import annotations

import math

from qgis.PyQt.QtCore import QPointF, QRectF, QSize, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from ....algorithms.declared.schema import ROLE_COLOURS
from ....algorithms.messages import tr
from ....algorithms.results.curves import Curve, Stop
from ....algorithms.units import MILE, Cost, Units
from ..labels import Label, chart_labels
from .colours import INK, WHAT_IF

_KEY_STEPS = {
    Qt.Key.Key_Left: 1,
    Qt.Key.Key_Up: 1,
    Qt.Key.Key_Right: -1,
    Qt.Key.Key_Down: -1,
    Qt.Key.Key_PageUp: 10,
    Qt.Key.Key_PageDown: -10,
    Qt.Key.Key_Home: -math.inf,
    Qt.Key.Key_End: math.inf,
}
_LEFT = 5
_TOP = 1
_RIGHT = 1.3
_BOTTOM = 2.7
"""The plot's margins, in ems: the height of a line of text."""
_PADDING = 0.09  # of the data's span, on each side
_FARTHEST = 2  # of the front's spans from its middle, beyond which a dot goes to the edge
_LIGHT_INK = "#e8eaed"
_GRID_ALPHA = 35
_JUMP_ALPHA = 130
_CLOCK_STEPS = 15, 30, 60, 120, 300, 600
"""Seconds between ticks that read well as minutes."""


class Chart(QWidget):
    """Draws a curve, and lets the user choose a stop on it.

    `index` is the chosen one's among `stops`. `tried` is the worst and mean of what-if's plan.
    """

    chosen = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.curve: Curve | None = None
        self.units: Units | None = None
        self.tried: tuple[float, float] | None = None
        self.index = 0
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName(tr("The front: mean against worst"))

    def minimumSizeHint(self) -> QSize:
        return QSize(18 * self._em, 11 * self._em)

    def sizeHint(self) -> QSize:
        return QSize(28 * self._em, 20 * self._em)

    @property
    def _em(self) -> int:
        return self.fontMetrics().height()

    @property
    def stops(self) -> list[Stop]:
        """The stops on the front, and then the others."""
        return [*self.curve.stops, *self.curve.others] if self.curve else []

    def show_curve(self, curve: Curve | None, units: Units | None) -> None:
        self.curve = curve
        self.units = units
        self.tried = None
        self.index = curve.start if curve else 0
        self.update()

    def choose(self, index: int) -> None:
        if index != self.index or self.tried:
            self.index = index
            self.tried = None
            self.update()
            self.chosen.emit()

    def _frame(self) -> tuple[QRectF, QRectF]:
        """The plot in pixels, and the worst and mean that it spans."""
        front = [stop[:2] for stop in self.curve.stops] if self.curve else []
        others = [stop[:2] for stop in self.stops[len(front) :]]
        # Today's stations may be so far off that the front would shrink to a dot.
        points = [*front, *_near(others, front), self.stops[self.index][:2]]
        if self.tried:
            points.append(self.tried)
        (left, width), (low, height) = (_span(values) for values in zip(*points))
        em = self._em
        plot = QRectF(self.rect()).adjusted(_LEFT * em, _TOP * em, -_RIGHT * em, -_BOTTOM * em)
        return plot, QRectF(left, low, width, height)

    def places(self, points: list[tuple[float, float]]) -> list[QPointF]:
        """The pixel of each worst and mean. What lies off the chart is put on its edge."""
        plot, span = self._frame()
        return [
            QPointF(
                plot.left() + min(max((worst - span.x()) / span.width(), 0), 1) * plot.width(),
                plot.bottom() - min(max((mean - span.y()) / span.height(), 0), 1) * plot.height(),
            )
            for worst, mean in points
        ]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pick(event, len(self.stops))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Follow a drag, along the front alone."""
        self._pick(event, len(self.curve.stops) if self.curve else 0)

    def _pick(self, event: QMouseEvent, count: int) -> None:
        """Choose the one of the first `count` stops that is nearest to the pointer."""
        if count and event.buttons() & Qt.MouseButton.LeftButton:
            pixels = self.places([stop[:2] for stop in self.stops[:count]])
            offsets = [pixel - QPointF(event.pos()) for pixel in pixels]
            self.choose(min(range(count), key=lambda i: math.hypot(offsets[i].x(), offsets[i].y())))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = next((step for key, step in _KEY_STEPS.items() if event.key() == key), 0)
        if self.curve and step:
            self.choose(int(min(max(self.index + step, 0), len(self.curve.stops) - 1)))
        else:
            super().keyPressEvent(event)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), self.palette().base())
            if self.curve:
                self._draw_axes(painter)
                self._draw_front(painter, self.curve)

    def _ink(self, alpha: int = 255) -> QColor:
        """The colour of lines and text. A dark theme may leave the palette's own text black."""
        is_dark = self.palette().base().color().lightnessF() < 0.5
        colour = QColor(_LIGHT_INK if is_dark else INK)
        colour.setAlpha(alpha)
        return colour

    def _text(self, painter: QPainter, middle: QPointF, text: str) -> None:
        painter.setPen(self._ink())
        box = QRectF(middle.x() - 20 * self._em, middle.y() - self._em, 40 * self._em, 2 * self._em)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def _draw_axes(self, painter: QPainter) -> None:
        plot, span = self._frame()
        em = self._em
        is_time = self.units is not None and self.units.cost == Cost.SECONDS
        scale = MILE if self.units == Units(miles=True) else 1
        length_unit = "mi" if scale > 1 else "m"
        unit = f" ({'min:s' if is_time else length_unit})" if self.units is not None else ""
        most_across = plot.width() / (4 * em)
        most_down = plot.height() / (3 * em)
        for value in _ticks(span.left() / scale, span.right() / scale, most_across, is_time):
            x = self.places([(value * scale, 0)])[0].x()
            painter.setPen(self._ink(_GRID_ALPHA))
            painter.drawLine(QPointF(x, plot.top()), QPointF(x, plot.bottom()))
            self._text(painter, QPointF(x, plot.bottom() + 0.7 * em), _tick_text(value, is_time))
        for value in _ticks(span.top() / scale, span.bottom() / scale, most_down, is_time):
            y = self.places([(0, value * scale)])[0].y()
            painter.setPen(self._ink(_GRID_ALPHA))
            painter.drawLine(QPointF(plot.left(), y), QPointF(plot.right(), y))
            self._text(painter, QPointF(plot.left() - 1.8 * em, y), _tick_text(value, is_time))
        self._text(
            painter, QPointF(plot.center().x(), plot.bottom() + 1.9 * em), tr("Worst") + unit
        )
        painter.rotate(-90)
        self._text(painter, QPointF(-plot.center().y(), 0.7 * em), tr("Mean") + unit)
        painter.rotate(90)

    def _draw_front(self, painter: QPainter, curve: Curve) -> None:
        at = self.places([stop[:2] for stop in self.stops])
        em = self._em

        def dot(middle: QPointF, radius: float, colour: QColor) -> None:
            painter.setPen(QPen(self.palette().base().color(), em / 16))
            painter.setBrush(colour)
            painter.drawEllipse(middle, radius * em, radius * em)

        for stop, start, end in zip(curve.stops[:-1], at, at[1:]):
            style = Qt.PenStyle.DotLine if stop.jump else Qt.PenStyle.SolidLine
            painter.setPen(QPen(self._ink(_JUMP_ALPHA if stop.jump else 255), em / 10, style))
            painter.drawLine(start, end)
        for stop, middle in zip(self.stops, at):
            if stop.jump:
                dot(middle, 0.17, self._ink())
        for _, middle, colour in self._named_dots():
            dot(middle, 0.35, colour)
        painter.setPen(self._ink())
        for text, box in self.labels():
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
        painter.setPen(QPen(self.palette().highlight().color(), em / (6 if self.hasFocus() else 9)))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(at[self.index], 0.6 * em, 0.6 * em)

    def _named_dots(self) -> list[tuple[str, QPointF, QColor]]:
        """The text, pixel and colour of each stop that has a role, and of what-if's plan."""
        named = []
        span = self._frame()[1]
        for stop in (each for each in self.stops if each.roles):
            text = ", ".join(stop.roles)
            role = stop.roles[0]
            if not span.contains(QPointF(stop.worst, stop.mean)):
                text = tr("{roles} (off the chart)", roles=text)
            colour = self._ink() if role == "today" else QColor(ROLE_COLOURS.get(role, "grey"))
            named.append((text, self.places([stop[:2]])[0], colour))
        if self.tried:
            named.append((tr("what if"), self.places([self.tried])[0], QColor(WHAT_IF)))
        return named

    def labels(self) -> list[Label]:
        plot = self._frame()[0]
        room = plot.adjusted(0, -plot.top(), self._em, 0)
        front = self.places([stop[:2] for stop in self.stops])
        return chart_labels(
            [each[:2] for each in self._named_dots()], front, room, self.fontMetrics()
        )


def _near(
    points: list[tuple[float, float]], front: list[tuple[float, float]]
) -> list[tuple[float, float]]:
    """Those of the points that leave the front readable. With two stops or fewer, all do."""
    if len(front) <= 2:
        return points
    spans = [_span(values) for values in zip(*front)]

    def is_near(value: float, low: float, size: float) -> bool:
        return abs(value - low - size / 2) < _FARTHEST * size

    return [each for each in points if all(is_near(v, *span) for v, span in zip(each, spans))]


def _tick_text(value: float, is_time: bool) -> str:
    if not is_time:
        return f"{value:,.7g}"
    minutes, seconds = divmod(round(value, 3), 60)
    padding = "0" if seconds < 10 else ""
    return f"{minutes:.0f}:{padding}{seconds:g}"


def _span(values: tuple[float, ...]) -> tuple[float, float]:
    """The start and the length of an axis that holds these values, with some padding."""
    size = max(values) - min(values)
    margin = size * _PADDING if size > 1e-6 else max(values[0] / 100, 1)
    return min(values) - margin, size + 2 * margin


def _ticks(low: float, high: float, most: float, is_time: bool) -> list[float]:
    """At `most` so many round values from `low` to `high`. Times get round minutes."""
    least = (high - low) / max(most, 2)
    if is_time and least > _CLOCK_STEPS[-1]:
        return [60 * each for each in _ticks(low / 60, high / 60, most, False)]
    decade = 10 ** math.floor(math.log10(least))
    steps = _CLOCK_STEPS if is_time and least > 10 else [each * decade for each in (1, 2, 5, 10)]
    step = next(each for each in steps if each >= least)
    return [step * i for i in range(math.ceil(max(low, 0) / step), math.floor(high / step) + 1)]
