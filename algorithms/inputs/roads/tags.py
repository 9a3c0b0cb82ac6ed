"""One-way codes and speeds, as road layers write them."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...arrays import Column, Floats
from ...messages import Feedback, listed, tr
from ...units import SpeedUnit
from ..source import Source

BOTH, FORWARD, BACKWARD, CLOSED = 0, 1, -1, 2
_DIRECTIONS = {
    FORWARD: "yes,true,1,y,ft,forward,forwards,oneway,+,with,positive,indirection,samedirection,"
    "onewaydigitizingdirection,onewaywithdigitizingdirection,onewayforward,fromto,increasing",
    BACKWARD: "-1,reverse,reversed,tf,backward,backwards,against,negative,inoppositedirection,"
    "oppositedirection,onewayagainstdigitizingdirection,onewayagainstdigitizing,onewayreverse,"
    "onewaybackward,tofrom,decreasing",
    BOTH: ",no,false,0,reversible,alternating,b,both,bothways,bothdirections,twoway,2way,"
    "bidirectional,undivided",
    CLOSED: "closed,neither,blocked,notravel",
}
_KNOWN = {code: way for way, codes in _DIRECTIONS.items() for code in codes.split(",")}
_SPEED = re.compile(r"(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)\s*(mph|knots|km/h|kmh|kph)?")
_KMH = {"mph": 1.609344, "knots": 1.852}
_NO_NUMBER = {"", "0", "none", "signals", "variable"}
_WALK, _SLOWEST, _FASTEST = 6.0, 5.0, 200.0


def word(value: Any) -> str:
    if value is None or value != value:
        return ""
    return str(value).strip().lower().removesuffix(".0")


def words(column: Column) -> Column:
    """Each value as text in lower case. NULL is empty."""
    return np.array([word(value) for value in column.tolist()], dtype=object)


def looked_up(texts: Column, meaning: Callable[[str], float | None]) -> Floats:
    """NaN where there is no meaning."""
    meanings = {text: meaning(text) for text in set(texts)}
    return np.array([meanings[text] for text in texts], dtype=float)


def _code(text: str) -> str:
    """Without spaces and brackets, and in one spelling."""
    return (
        text
        if text == "-1"
        else re.sub(r"[\s()_-]", "", text).replace("digitis", "digitiz") or text
    )


def directions(
    source: Source, field: str, texts: Column, own: Mapping[str, int], feedback: Feedback
) -> Floats:
    """The way that each feature is open. `own` are words whose meaning the caller knows."""
    codes, known = set(map(_code, set(texts) - set(own))), dict(_KNOWN)
    # A letter means what the others in its field show it to mean.
    if "b" in codes:
        known.update(f=FORWARD, t=BACKWARD)
    if ("y" in codes) != bool(codes & {"ft", "tf"}):
        known["n"] = BOTH if "y" in codes else CLOSED
    ways = looked_up(texts, lambda text: own.get(text, known.get(_code(text))))
    unknown = np.isnan(ways)
    is_open = unknown & np.isin(texts, ["n", "f", "t"])
    for wrong, fault in [
        (
            is_open,
            tr(
                "could mean two things: N is no or closed, and F and T are true and false or "
                "directions"
            ),
        ),
        (unknown & ~is_open, tr("are not understood")),
    ]:
        if wrong.any():
            text = tr(
                "“{field}” has values that {fault} ({values}) in {features}. These roads are taken "
                "as two-way. To say what the values mean, use “Prepare and check roads”.",
                field=field,
                fault=fault,
                values=listed(sorted(set(texts[wrong]))),
                features=source.features(np.flatnonzero(wrong)),
            )
            feedback.warn(source.say(text))
    return np.where(unknown, BOTH, ways)


def speeds(
    source: Source, field: str, texts: Column, unit: SpeedUnit | None, feedback: Feedback
) -> Floats:
    """For each feature km/h, or NaN. A value's own unit comes before the field's."""
    is_mph = "mph" in field.lower() if unit is None else unit == SpeedUnit.MPH
    text = tr("numbers in “{field}” are read as {unit}.")
    feedback.info(source.say(text.format(field=field, unit="mph" if is_mph else "km/h")))
    if unit is None and not is_mph and not re.search("km|kph", field.lower()) and _like_mph(texts):
        text = tr("the speeds in “{field}” look like mph, but are read as km/h. Set SPEED_UNIT.")
        feedback.warn(source.say(text.format(field=field)))

    kmh = looked_up(texts, lambda text: _kmh(text, _KMH["mph"] if is_mph else 1))
    unknown = np.isnan(kmh) & ~np.isin(texts, list(_NO_NUMBER))
    for wrong, text in [
        (unknown, tr("that are not understood ({values}) in {features}. They are not used.")),
        (kmh > _FASTEST, tr("too high for a speed ({values}) in {features}. They are not used.")),
        (
            kmh < _SLOWEST,
            tr("under a walking pace ({values}) in {features}. Check that they are speeds."),
        ),
    ]:
        if wrong.any():
            values, features = (
                listed(sorted(set(texts[wrong]))),
                source.features(np.flatnonzero(wrong)),
            )
            start = tr("“{field}” has values ", field=field)
            feedback.warn(source.say(start + text.format(values=values, features=features)))
    return np.where(kmh > _FASTEST, np.nan, kmh)


def _like_mph(texts: Column) -> bool:
    """Limits in km/h mostly end in 0, and those in mph in 5."""
    bare = looked_up(texts, lambda text: int(text) if text.isdecimal() else None)
    bare = bare[(bare > 0) & (bare <= _FASTEST)]
    return (
        bool(len(bare)) and bare.max() <= 85 and (bare[bare > 15] % 10 == 5).sum() > len(bare) / 4
    )


def _kmh(text: str, bare: float) -> float | None:
    """The speed in a tag; the lowest, if it has several."""
    if text == "walk":
        return _WALK
    found = [_SPEED.fullmatch(part.strip()) for part in re.split("[;|]", text)]
    values = [
        float(m[1].replace(",", ".")) * (_KMH.get(m[2], 1) if m[2] else bare) for m in found if m
    ]
    return min(filter(None, values), default=None)
