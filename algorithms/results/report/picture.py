"""A figure in a page: a PNG, under the text that only a browser can draw.

matplotlib has one font, and does not join or reorder letters. So a text in another script keeps its
room in the figure but is left out of the PNG, and stands over it as text in an inline SVG.
"""

from __future__ import annotations

import re
import unicodedata
from base64 import b64encode
from functools import cache
from html import escape
from io import BytesIO
from typing import Any, cast

from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure, SubFigure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.transforms import Affine2D

_DPI = 130
_SHAPED = re.compile("[\u0590-\u1dff\u200c-\u200f\ufb1d-\ufeff]")  # from Hebrew on


def picture(drawn: Figure | SubFigure, description: str) -> str:
    """A figure as HTML. `description` is for a reader who cannot see it."""
    figure = cast(Figure, drawn)  # matplotlib types the figure of any axes as either
    figure.set_dpi(_DPI)
    canvas = _Canvas(figure)
    png = BytesIO()
    canvas.print_png(png, metadata={"Software": None})
    source = "data:image/png;base64," + b64encode(png.getvalue()).decode()
    parts = [f'<img width="860" alt="{escape(description)}" src="{source}">']
    renderer = canvas.own_renderer
    if texts := renderer.left_out:
        parts.append(f'<svg viewBox="0 0 {renderer.width} {renderer.height}">')
        parts += [*texts, "</svg>"]
    return f'<div class="picture">{"".join(parts)}</div>'


@cache
def _glyphs() -> frozenset[int]:
    """The code points that matplotlib's font has."""
    return frozenset(get_font(findfont(FontProperties())).get_charmap())


def _is_plain(text: str) -> bool:
    """Whether matplotlib can draw the text rightly."""
    return not _SHAPED.search(text) and _glyphs().issuperset(map(ord, text))


def _width_in_ems(text: str) -> float:
    """About how wide a browser will make the text."""
    letters = (each for each in text if unicodedata.category(each) not in ("Mn", "Cf"))
    return sum(1.0 if unicodedata.east_asian_width(each) in "WF" else 0.6 for each in letters)


class _Renderer(RendererAgg):
    """A renderer that draws only plain texts. `left_out` has the others, as SVG elements."""

    def clear(self) -> None:
        super().clear()
        self.left_out: list[str] = []

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> Any:
        if _is_plain(s):
            return super().get_text_width_height_descent(s, prop, ismath)
        size = self._pixels(prop)
        return size * _width_in_ems(s), size, size / 5

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, *more: Any, **named: Any
    ) -> None:
        if _is_plain(s):
            super().draw_text(gc, x, y, s, prop, angle, *more, **named)
            return
        # Its middle stays in place, whichever way it runs and however wide it comes out.
        size = self._pixels(prop)
        middle = size * _width_in_ems(s) / 2
        x, y = Affine2D().rotate_deg(-angle).translate(x, y).transform((middle, 0))
        self.left_out.append(
            f'<text transform="translate({x:.1f} {y:.1f}) rotate({-angle:g})" '
            f'font-size="{size:.1f}" fill="{to_hex(gc.get_rgb())}">{escape(s)}</text>'
        )

    def _pixels(self, font: FontProperties) -> float:
        return font.get_size_in_points() * self.dpi / 72


class _Canvas(FigureCanvasAgg):
    """A canvas that draws with a `_Renderer`."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        self.own_renderer = _Renderer(*self.get_width_height(), figure.dpi)

    def get_renderer(self, cleared: bool = False) -> _Renderer:
        self.own_renderer.clear()
        return self.own_renderer
