"""Places for labels, inside the picture and clear of each other."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from qgis.PyQt.QtCore import QPointF, QRectF, QSizeF
from qgis.PyQt.QtGui import QFontMetrics

_NEAR = 6  # of the free places, those that are still plainly beside their dot


class Label(NamedTuple):
    text: str
    box: QRectF


def _dots(named: list[tuple[str, QPointF]], radius: float) -> list[QRectF]:
    return [QRectF(at.x() - radius, at.y() - radius, 2 * radius, 2 * radius) for _, at in named]


def beside(named: list[tuple[str, QPointF]], room: QRectF, font: QFontMetrics) -> list[Label]:
    """For a map: each text on a free side of its dot, the first ones first, or else left out."""
    em = font.height()
    labels = []
    taken = _dots(named, em / 2)
    gap = 0.8 * em
    for text, at in (each for each in named if each[0]):
        lines = text.splitlines()
        box = QRectF(0, 0, max(map(font.horizontalAdvance, lines)), em * len(lines))
        x = gap + box.width() / 2
        y = gap + box.height() / 2 - em / 4
        for side in (QPointF(x, 0), QPointF(-x, 0), QPointF(0, -y), QPointF(0, y)):
            box.moveCenter(at + side)
            if room.contains(box) and not any(map(box.intersects, taken)):
                taken.append(box)
                labels.append(Label(text, box))
                break
    return labels


def placed(
    named: list[tuple[str, QPointF]], front: list[QPointF], room: QRectF, font: QFontMetrics
) -> list[Label]:
    """For a chart: every text, as near to its dot as may be, and if it can be off the front."""
    em = font.height()
    labels = []
    taken = _dots(named, em / 3)
    for text, at in sorted(named, key=lambda each: each[1].y()):
        share = room.width() / max(font.horizontalAdvance(text), 1)
        lines = [text] if share > 1 else textwrap.wrap(text, max(int(0.9 * share * len(text)), 1))
        size = QSizeF(max(map(font.horizontalAdvance, lines)) + em / 3, em * len(lines))
        boxes = list(_around(at, size, room, em))
        free = [box for box in boxes if not any(map(box.intersects, taken))] or boxes
        near = (box for box in free[:_NEAR] if not any(map(box.contains, front)))
        taken.append(next(near, free[0]))
        labels.append(Label("\n".join(lines), taken[-1]))
    return labels


def _around(at: QPointF, size: QSizeF, room: QRectF, em: int) -> Iterator[QRectF]:
    """Boxes in the room, ever farther from the dot. The front leaves up and right free."""
    width = size.width()
    height = size.height()
    for step in range(1, int(2 * room.height() / em) + 2):
        for rise in (-step * em / 2 - height, -height / 2, step * em / 2)[:: 1 if step == 1 else 2]:
            for x in (at.x() + 0.6 * em, at.x() - 0.6 * em - width):
                left = min(max(x, room.left()), room.right() - width)
                top = min(max(at.y() + rise, room.top()), room.bottom() - height)
                yield QRectF(QPointF(left, top), size)
