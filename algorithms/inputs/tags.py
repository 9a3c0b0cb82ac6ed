"""One-way streets and speeds, as OpenStreetMap writes them."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Column, Floats
from ..messages import Feedback, listed, tr
from .source import Source

_DIRECTIONS = {
    **dict.fromkeys(["yes", "true", "1"], 1),
    **dict.fromkeys(["-1", "reverse"], -1),
    **dict.fromkeys(["", "no", "false", "0", "reversible", "alternating"], 0),
}
_LETTERS = {"b": 0, "f": 1, "t": -1}  # in shapefile extracts; without a B, T could mean true
_SPEED = re.compile(r"(\d+(?:[.,]\d+)?)\s*(mph|knots|km/h|kmh|kph)?")
_KMH = {"mph": 1.609344, "knots": 1.852}
_NO_NUMBER = {"", "0", "none", "signals", "variable"}
_WALK = 6.0


def directions(source: Source, field: str, feedback: Feedback) -> Floats:
    """For each feature: 1 if one-way as drawn, -1 if against that, 0 if two-way."""
    words = _words(source.columns[field])
    known = {**_DIRECTIONS, **(_LETTERS if "b" in words else {})}
    return _read(source, field, words, known.get, 0, tr("two-way"), feedback)


def speeds(source: Source, field: str, default: float, feedback: Feedback) -> Floats:
    """For each feature, km/h."""
    words = _words(source.columns[field])
    assumed = tr("{speed:g} km/h", speed=default)
    unset = sum(word in _NO_NUMBER for word in words)
    if unset:
        text = tr("“{field}” gives no speed for {count:,} of the roads, which get {speed}.")
        feedback.info(source.say(text.format(field=field, count=unset, speed=assumed)))

    def speed(word: str) -> float | None:
        return default if word in _NO_NUMBER else _kmh(word)

    return _read(source, field, words, speed, default, assumed, feedback)


def _kmh(word: str) -> float | None:
    """The speed in a tag; the lowest, if it has several."""
    if word == "walk":
        return _WALK
    found = [_SPEED.fullmatch(part.strip()) for part in re.split("[;|]", word)]
    values = [float(m[1].replace(",", ".")) * _KMH.get(m[2], 1) for m in found if m]
    return min(filter(None, values), default=None)


def _words(column: Column) -> list[str]:
    def word(value: Any) -> str:
        if value is None or value != value:
            return ""
        return str(value).strip().lower().removesuffix(".0")

    return [word(value) for value in column.tolist()]


def _read(
    source: Source,
    field: str,
    words: list[str],
    meaning: Callable[[str], float | None],
    default: float,
    assumed: str,
    feedback: Feedback,
) -> Floats:
    meanings = {word: meaning(word) for word in set(words)}
    values = np.array([meanings[word] for word in words], dtype=float)
    unknown = np.isnan(values)
    if unknown.any():
        text = tr(
            "“{field}” has values that are not understood ({values}) in {features}. "
            "These roads are taken as {assumed}.",
            field=field,
            values=listed(sorted(word for word, found in meanings.items() if found is None)),
            features=source.features(np.flatnonzero(unknown)),
            assumed=assumed,
        )
        feedback.warn(source.say(text))
    return np.where(unknown, default, values)
