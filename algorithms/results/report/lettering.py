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
_LONGEST_NAME = 28
_CROWD = 25
_MOST_NAMES = 150
_MARKER = 6
_REACHES = (6, 16, 28, 44, 64, 90)  # points: a marker's radius, and from it to its name
_SIDES = (0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)
_ARROW = (0, 6), (5, -12), (0, -8), (-5, -12)
_PAPER = {"boxstyle": "round,pad=0.15", "facecolor": "white", "alpha": 0.8, "linewidth": 0}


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
    unit, symbol = (MILE, "mi") if in_miles else (1000.0, "km") if most >= 1000 else (1.0, "m")
    power = 10.0 ** math.floor(math.log10(most / unit))
    count = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= most / unit)
    return count * unit, f"{count:,g} {symbol}"


class Lettering(Artist):
    """`north` is a unit vector, or None where the coordinates are not tied to the Earth.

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
        """Earlier names get the better places. An empty one only keeps its point clear."""
        self._points.append(point)
        self._names.append(as_label(name))

    def draw(self, renderer: Any) -> None:
        self._renderer = renderer
        self._point = renderer.points_to_pixels(1)
        frame = self.axes.bbox
        taken = [*self._scale_bar(frame), *self._arrow(frame)]
        spots = self.axes.transData.transform(np.reshape(self._points, (-1, 2)))
        taken += [Bbox([spot, spot]).padded(_MARKER * self._point) for spot in spots]
        named = [
            (spot, name) for spot, name in zip(spots, self._names) if name and frame.contains(*spot)
        ]
        self.boxes = []
        for spot, name in named if len(named) <= _MOST_NAMES else []:
            self._name(spot, name, 7 if len(named) > _CROWD else 8.5, frame, [*taken, *self.boxes])
        if missing := len(named) - len(self.boxes):
            note = tr("Names with no room here: {count:,}", count=missing)
            x = frame.x1 - 6 * self._point
            y = frame.y0 + 6 * self._point
            self._put(Text(x, y, note, fontsize=7, ha="right", bbox=_PAPER))
        del self._renderer

    def _name(self, spot: Floats, name: str, size: float, frame: Bbox, taken: list[Bbox]) -> None:
        text = self._own(Text(0, 0, name, fontsize=size, ha="center", va="center", bbox=_PAPER))
        half = text.get_window_extent(self._renderer).size / 2 + self._point
        for reach in _REACHES:
            for side in map(np.array, _SIDES):
                end = spot + side * (reach + 0.1) * self._point
                middle = end + np.sign(side) * half
                box = Bbox([middle - half, middle + half])
                is_inside = frame.contains(*box.min) and frame.contains(*box.max)
                if is_inside and not box.count_overlaps(taken):
                    if reach > _REACHES[0]:
                        start = spot + side * _MARKER * self._point
                        self._put(Line2D(*np.transpose([start, end]), color=INK, linewidth=0.6))
                    text.set_position(middle)
                    self._put(text)
                    self.boxes.append(box)
                    return

    def _scale_bar(self, frame: Bbox) -> Iterator[Bbox]:
        across = abs(self.axes.viewLim.width)
        metres, words = bar_length(across / 4, self._in_miles)
        x, y = frame.min + 10 * self._point
        end = x + frame.width * metres / across
        tick = y + 4 * self._point
        yield self._put(Text((x + end) / 2, tick, words, fontsize=9, ha="center", bbox=_PAPER))
        yield self._put(Line2D([x, x, end, end], [tick, y, y, tick], color=INK, linewidth=1.2))

    def _arrow(self, frame: Bbox) -> Iterator[Bbox]:
        if self._north is not None:
            middle = frame.max - 24 * self._point
            (east, north) = self._north * self._point
            outline = np.array(_ARROW) @ [
                [north, -east],
                [east, north],
            ]
            yield self._put(Polygon(middle + outline, facecolor=INK, edgecolor="white"))
            x, y = middle + 13 * self._north * self._point
            yield self._put(Text(x, y, tr("N"), fontsize=10, ha="center", va="center"))

    def _own(self, artist: Any) -> Any:
        artist.set_figure(self.figure)
        artist.set_transform(IdentityTransform())
        return artist

    def _put(self, artist: Artist) -> Bbox:
        self._own(artist).draw(self._renderer)
        return artist.get_window_extent(self._renderer)
