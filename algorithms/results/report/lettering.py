"""What is written on a map: its scale bar, its north arrow and names that do not overlap.

All three depend on how large the map comes out, so they are placed when it is drawn.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.transforms import Bbox, IdentityTransform

from ...arrays import Floats
from ...messages import tr
from ...units import MILE

INK = "#202124"
_LONGEST_NAME = 28  # characters
_CROWD = 25  # names, beyond which they are written smaller
_MOST_NAMES = 150  # beyond which none is written
_MARKER_RADIUS = 6  # points
_NAME_DISTANCES = (6, 16, 28, 44, 64, 90)  # points from a marker to its name, tried in turn
_SIDES = (0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)
_ARROW = (0, 6), (5, -12), (0, -8), (-5, -12)
_BACKGROUND = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.8, "linewidth": 0}


def as_label(name: object) -> str:
    """Users' text on one short line. It is not mathematics, whatever dollars it has."""
    text = " ".join(str(name).split())
    text = text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"
    return text.replace("$", r"\$")


def bar_length(most: float, in_miles: bool) -> tuple[float, str]:
    """The longest round length within `most` metres, and its words.

    >>> bar_length(740, False), bar_length(2600, False), bar_length(900, True)[1]
    ((500.0, '500 m'), (2000.0, '2 km'), '0.5 mi')
    """
    symbol = "mi" if in_miles else "km" if most >= 1000 else "m"
    unit = {"mi": MILE, "km": 1000.0, "m": 1.0}[symbol]
    power = 10.0 ** math.floor(math.log10(most / unit))
    count = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= most / unit)
    return count * unit, f"{count:,g} {symbol}"


class Lettering(Artist):
    """A map's scale bar, north arrow and names, as one artist.

    `north` is a unit vector, or None where the coordinates are not tied to the Earth.
    After drawing, `boxes` are where the names stand, in pixels.
    """

    zorder = 20
    axes: Any

    def __init__(self, north: Floats | None, in_miles: bool) -> None:
        super().__init__()
        self.set_in_layout(False)
        self._north = north
        self._in_miles = in_miles
        self._points: list[Floats] = []
        self._names: list[str] = []
        self.boxes: list[Bbox] = []

    def add(self, point: Floats, name: object) -> None:
        """Name a point. Earlier names get the better places; an empty one keeps it clear."""
        self._points.append(point)
        self._names.append(as_label(name))

    def draw(self, renderer: Any) -> None:
        self._renderer = renderer
        self._pt = renderer.points_to_pixels(1)  # pixels in a printer's point
        frame = self.axes.bbox
        taken = [*self._scale_bar(frame), *self._arrow(frame)]
        anchors = self.axes.transData.transform(np.reshape(self._points, (-1, 2)))
        taken += [Bbox([anchor, anchor]).padded(_MARKER_RADIUS * self._pt) for anchor in anchors]
        named = [
            (anchor, name)
            for anchor, name in zip(anchors, self._names)
            if name and frame.contains(*anchor)
        ]
        self.boxes = []
        size = 7 if len(named) > _CROWD else 8.5
        if len(named) <= _MOST_NAMES:
            for anchor, name in named:
                self._draw_name(anchor, name, size, frame, [*taken, *self.boxes])
        if missing := len(named) - len(self.boxes):
            note = tr("Names with no room here: {count:,}", count=missing)
            x = frame.x1 - 6 * self._pt
            y = frame.y0 + 6 * self._pt
            self._draw(Text(x, y, note, fontsize=7, ha="right", bbox=_BACKGROUND))
        del self._renderer

    def _draw_name(
        self, anchor: Floats, name: str, size: float, frame: Bbox, taken: list[Bbox]
    ) -> None:
        """Write a name in the nearest place that is inside the frame and not `taken`, if any is."""
        text = self._in_pixels(
            Text(0, 0, name, fontsize=size, ha="center", va="center", bbox=_BACKGROUND)
        )
        half = text.get_window_extent(self._renderer).size / 2 + self._pt
        for distance in _NAME_DISTANCES:
            for side in map(np.array, _SIDES):
                end = anchor + side * (distance + 0.1) * self._pt
                middle = end + np.sign(side) * half
                box = Bbox([middle - half, middle + half])
                is_inside = frame.contains(*box.min) and frame.contains(*box.max)
                if is_inside and not box.count_overlaps(taken):
                    if distance > _NAME_DISTANCES[0]:
                        start = anchor + side * _MARKER_RADIUS * self._pt
                        self._draw(Line2D(*np.transpose([start, end]), color=INK, linewidth=0.6))
                    text.set_position(middle)
                    self._draw(text)
                    self.boxes.append(box)
                    return

    def _scale_bar(self, frame: Bbox) -> Iterator[Bbox]:
        """Draw the scale bar, and give the boxes that it takes."""
        across = abs(self.axes.viewLim.width)
        metres, words = bar_length(across / 4, self._in_miles)
        x, y = frame.min + 10 * self._pt
        end = x + frame.width * metres / across
        tick = y + 4 * self._pt
        yield self._draw(
            Text((x + end) / 2, tick, words, fontsize=9, ha="center", bbox=_BACKGROUND)
        )
        yield self._draw(Line2D([x, x, end, end], [tick, y, y, tick], color=INK, linewidth=1.2))

    def _arrow(self, frame: Bbox) -> Iterator[Bbox]:
        """Draw the north arrow, and give the boxes that it takes."""
        if self._north is not None:
            middle = frame.max - 24 * self._pt
            east, north = self._north * self._pt
            outline = np.array(_ARROW) @ [[north, -east], [east, north]]
            yield self._draw(Polygon(middle + outline, facecolor=INK, edgecolor="white"))
            x, y = middle + 13 * self._north * self._pt
            yield self._draw(Text(x, y, tr("N"), fontsize=10, ha="center", va="center"))

    def _in_pixels(self, artist: Any) -> Any:
        artist.set_figure(self.figure)
        artist.set_transform(IdentityTransform())
        return artist

    def _draw(self, artist: Artist) -> Bbox:
        """Draw an artist whose coordinates are pixels, and give its box."""
        self._in_pixels(artist).draw(self._renderer)
        return artist.get_window_extent(self._renderer)
