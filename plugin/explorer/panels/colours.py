"""The colour and the label of a district, on the map and in the table."""

from __future__ import annotations

from bisect import bisect_right
from enum import IntEnum
from typing import NamedTuple

from ....algorithms.messages import tr
from ....algorithms.results.forecasts import ForecastRow

INK = "#202124"
WHAT_IF = "#e0245e"
_GAINS = "#d3e5f3", "#9cc6e6", "#5fa2d5"
_LOSSES = "#fde0c5", "#f8b37f", "#ee8450"
_SECONDS = 1, 10, 30
_POINTS = 0.5, 3, 10
"""The changes from which each of the three colours holds. They are fixed, so options compare."""
_VERDICTS = {0: "#de6960", None: "#fcebbe", 1: "#bed8ec"}
"""By the field `met`, as in the style forecast.qml."""


class Colouring(IntEnum):
    MEAN = 0
    SHARE = 1
    VERDICT = 2


TITLES = {
    Colouring.MEAN: tr("Colour by the change in the mean time"),
    Colouring.SHARE: tr("Colour by the change in the share in time"),
    Colouring.VERDICT: tr("Colour by whether the rule is met"),
}


class Shade(NamedTuple):
    """Both are empty for a district that has no figure, or no change worth telling."""

    colour: str = ""
    label: str = ""


def shade(row: ForecastRow, colouring: Colouring) -> Shade:
    """Blue for a gain and orange for a loss, or else the verdict's colour."""
    if colouring == Colouring.MEAN:
        seconds = row.d_mean or 0
        return _of_change(-seconds, _SECONDS, f"{seconds:+,.0f} s")
    if colouring == Colouring.SHARE:
        points = 100 * (row.d_share or 0)
        return _of_change(points, _POINTS, f"{points:+.1f}")
    if row.share is None:
        return Shade()
    return Shade(_VERDICTS[None if row.met is None else int(row.met)])


def _of_change(gain: float, steps: tuple[float, ...], label: str) -> Shade:
    step = bisect_right(steps, abs(gain))
    if not step:
        return Shade()
    return Shade((_GAINS if gain > 0 else _LOSSES)[step - 1], label.replace("-", "−"))
