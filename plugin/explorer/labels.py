"""Places for labels, inside the picture and clear of each other."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from qgis.PyQt.QtCore import QPointF, QRectF, QSizeF
from qgis.PyQt.QtGui import QFontMetrics

_NEAREST = 6  # of the free places, those that are still plainly beside their dot
_WRAP_MARGIN = 0.9  # of the letters that fit a line on average, as some are wider

Anchor = tuple[str, QPointF]
"""A text, and the pixel that it belongs to."""


class Label(NamedTuple):
    text: str
    box: QRectF


def _dot_boxes(dots: list[Anchor], radius: float) -> list[QRectF]:
    return [QRectF(at.x() - radius, at.y() - radius, 2 * radius, 2 * radius) for _, at in dots]


def map_labels(
    dots: list[Anchor], areas: list[Anchor], room: QRectF, font: QFontMetrics
) -> list[Label]:
    """Each dot's text on a free side of it, and then each area's on or beside its middle.

    The first ones are placed first, and one that finds no room is left out.
    """
    em = font.height()
    gap = 0.8 * em
    labels = []
    taken = _dot_boxes(dots, em / 2)
    for number, (text, at) in enumerate([*dots, *areas]):
        lines = text.splitlines()
        if not lines:
            continue
        box = QRectF(0, 0, max(map(font.horizontalAdvance, lines)), em * len(lines))
        x = gap + box.width() / 2
        y = gap + box.height() / 2 - em / 4
        offsets = [QPointF(x, 0), QPointF(-x, 0), QPointF(0, -y), QPointF(0, y)]
        if number >= len(dots):
            offsets = [QPointF(0, 0), *reversed(offsets)]
        for offset in offsets:
            box.moveCenter(at + offset)
            if room.contains(box) and not any(map(box.intersects, taken)):
                taken.append(box)
                labels.append(Label(text, box))
                break
    return labels


def chart_labels(
    dots: list[Anchor], front: list[QPointF], room: QRectF, font: QFontMetrics
) -> list[Label]:
    """Every dot's text, as near to it as may be, and off the front if it can be."""
    em = font.height()
    labels = []
    taken = _dot_boxes(dots, em / 3)
    for text, at in sorted(dots, key=lambda each: each[1].y()):
        share_that_fits = room.width() / max(font.horizontalAdvance(text), 1)
        letters = max(int(_WRAP_MARGIN * share_that_fits * len(text)), 1)
        lines = [text] if share_that_fits > 1 else textwrap.wrap(text, letters)
        size = QSizeF(max(map(font.horizontalAdvance, lines)) + em / 3, em * len(lines))
        boxes = list(_boxes_around(at, size, room, em))
        free = [box for box in boxes if not any(map(box.intersects, taken))] or boxes
        off_the_front = (box for box in free[:_NEAREST] if not any(map(box.contains, front)))
        taken.append(next(off_the_front, free[0]))
        labels.append(Label("\n".join(lines), taken[-1]))
    return labels


def _boxes_around(at: QPointF, size: QSizeF, room: QRectF, em: int) -> Iterator[QRectF]:
    """Boxes in the room, ever farther from the dot: first up and right, where no front is."""
    width = size.width()
    height = size.height()
    gap = 0.6 * em
    for step in range(1, int(2 * room.height() / em) + 2):
        above = -step * em / 2 - height
        below = step * em / 2
        for rise in (above, -height / 2, below) if step == 1 else (above, below):
            for x in (at.x() + gap, at.x() - gap - width):
                left = min(max(x, room.left()), room.right() - width)
                top = min(max(at.y() + rise, room.top()), room.bottom() - height)
                yield QRectF(QPointF(left, top), size)
