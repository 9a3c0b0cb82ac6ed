"""Each line's speed: from its times, else its speed field, else its class."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from ...arrays import Floats
from ...declared import prepareroads as prepared
from ...declared import roadfields
from ...declared.parameters import BY_SCHEMA, DEFAULT_SPEED, SPEED, SPEED_UNIT
from ...messages import Feedback, listed, tr
from ...units import SpeedUnit, TimeUnit
from ..given import Given
from ..numbers import numbers_or_nan
from ..source import Source
from .posted import MPH, kmh_of, unit_of_signs
from .schemas import FERRY, OSM, TRACKS, RoadClasses
from .tags import PACKED, Tags, Words, word

_NO_NUMBER = "", "0", "none", "signals", "variable"
_SLOWEST = 5.0  # km/h: a slower value gets a warning
_FASTEST = 200.0  # km/h: a faster one is not used
_FASTEST_MPH = 85  # the highest limit that is posted in mph
_NO_LIMIT = 99  # a usual code for no value
_MOST = 0.9  # of a field's values must be speeds, or multiples of 5, for it to hold limits
_NEARLY_ALL = 0.99  # of the values must be possible in mph, for the field to be taken for that
FERRY_SPEED = 5.0  # km/h
_CLOSED_TIME = 9999  # from here on, a time that comes to under 1 km/h is a way of writing closed
_STRAY = 0.01  # of the lines: a field with so few speeds is not worth a warning
_SLOW = {"pedestrian": "living_street", **dict.fromkeys(TRACKS, "service")}
_LIKE = {
    **_SLOW,
    **dict.fromkeys(("road", "unknown", "busway"), "unclassified"),
    "emergency_bay": "service",
}
"""The classes that CLASS_SPEEDS need not list, each with the one whose speed it then has."""


def class_speeds(given: Given) -> dict[str, float]:
    """The km/h of each class in CLASS_SPEEDS; empty in a tool that has no such parameter."""
    if prepared.CLASS_SPEEDS.name not in (each.name for each in given.tool.INPUTS):
        return {}
    return {_key(word(name)): kmh for name, kmh in given.get(prepared.CLASS_SPEEDS).items()}


def _key(text: str) -> str:
    return text.replace(" ", "_")


def typical_speeds(classes: RoadClasses, table: Mapping[str, float]) -> Floats:
    """Each line's km/h by its class in a table such as CLASS_SPEEDS; NaN if it is not listed."""
    usual = prepared.CLASS_SPEEDS.default
    # NG911's Primary is a motorway, so the table's primary counts only if the user changed it.
    changed = {name: speed for name, speed in table.items() if speed != usual.get(name)}
    kmh = classes.own.numbers(lambda text: changed.get(_key(text)))
    by_kind = classes.kinds.numbers(lambda kind: table.get(kind, table.get(_LIKE.get(kind, ""))))
    for other in (by_kind, classes.own.numbers(lambda text: table.get(_key(text)))):
        kmh = np.where(np.isnan(kmh), other, kmh)
    return kmh


def _tell_class_speeds(
    source: Source, classes: RoadClasses, kmh: Floats, feedback: Feedback
) -> None:
    """Logs the speed that each class got. `kmh` is NaN on the lines that got none that way."""
    rows = ~np.isnan(kmh) & classes.is_road & ~classes.own.among("")
    found = sorted(set(zip(kmh[rows].tolist(), classes.own.texts[rows])), reverse=True)
    if found:
        text = tr("lines with no speed of their own get that of their class, in km/h: {speeds}.")
        speeds = listed([f"{name} {speed:g}" for speed, name in found], 30)
        feedback.info(source.say(text.format(speeds=speeds)))


def read_speeds(given: Given, tags: Tags, classes: RoadClasses, feedback: Feedback) -> Floats:
    """Each line's km/h forwards and back, from SPEED and else its class; NaN if from neither."""
    source = tags.source
    table = class_speeds(given)
    usual = prepared.CLASS_SPEEDS.default
    kmh: Floats = np.full((len(source.ids), 2), np.nan)
    field = given.get(SPEED)
    is_by_schema = bool(given[BY_SCHEMA] and classes.schema)
    table = usual if is_by_schema else table
    if field is None and prepared.TIME not in given:
        field, count = _likely_field(tags, 0 if is_by_schema else _STRAY)
        if field and not is_by_schema:
            text = tr(
                "“{field}” seems to hold the speed of {count:,} lines, but it was not chosen as "
                "SPEED, so those speeds are not used. Choose it if they should count.",
                "“{field}” seems to hold the speed of 1 line, but it was not chosen as SPEED, so "
                "those speeds are not used. Choose it if they should count.",
                count,
                field=field,
            )
            feedback.warn(source.say(text))
            field = None
    if field is not None:
        kmh = _posted(field, given.get(SPEED_UNIT), tags, classes, feedback)
    if table:
        by_class = typical_speeds(classes, table)
        used = np.where(np.isnan(kmh).any(axis=1), by_class, np.nan)
        _tell_class_speeds(source, classes, used, feedback)
        kmh = np.where(np.isnan(kmh) | (by_class == 0)[:, None], by_class[:, None], kmh)
        missing = np.isnan(kmh).any(axis=1) & classes.is_road & ~classes.own.among("")
        missing &= ~classes.kinds.among(FERRY)
        if missing.any():
            text = tr("these classes are not in CLASS_SPEEDS, and get the default speed: {names}.")
            if is_by_schema:
                text = tr("these classes have no typical speed, and get the default one: {names}.")
            say = feedback.info if is_by_schema else feedback.warn
            say(source.say(text.format(names=classes.own.listed(missing))))
    elif field is not None:
        # Beside streets at their limit, a track at the default speed would be a short cut.
        slow = classes.kinds.numbers(lambda kind: usual.get(_SLOW.get(kind)))
        kmh = np.where(np.isnan(kmh), np.minimum(slow, given[DEFAULT_SPEED])[:, None], kmh)
    return kmh


def _likely_field(tags: Tags, least: float) -> tuple[str | None, int]:
    """The field that seems to hold the speeds of over the `least` share of lines, and how many."""
    for field, words in tags.holding(roadfields.SPEEDS):
        kmh = words.numbers(kmh_of)
        fits = ((kmh >= _SLOWEST) & (kmh <= _FASTEST)).sum()
        if fits > least * len(kmh) and fits >= _MOST * (~words.among(*_NO_NUMBER)).sum():
            return field, int(fits)
    return None, 0


def _posted(
    field: str, unit: SpeedUnit | None, tags: Tags, classes: RoadClasses, feedback: Feedback
) -> Floats:
    """Each line's km/h forwards and back by a field of speeds, or NaN.

    A value's own unit comes before the field's.
    """
    source = tags.source
    words = tags.chosen(field, "maxspeed")
    is_tag = field.lower() in ("maxspeed", PACKED, "speed_limits")
    if unit is None:
        unit = _unit(source, field, words, is_tag and classes.schema == OSM, feedback)
    else:
        _tell_unit(source, field, unit, feedback)
    bare = MPH if unit == SpeedUnit.MPH else 1
    _warn_of_odd(source, field, words, words.numbers(lambda text: kmh_of(text, bare)), feedback)

    sides = [words, words]
    if is_tag:
        both = words.filled(tags["maxspeed:type"]).filled(tags["source:maxspeed"])
        ahead, back = (tags[f"maxspeed:{way}"].filled(both) for way in ("forward", "backward"))
        is_turned = tags["reversed"].among("true", "1")  # osmnx draws a street once each way
        sides = [ahead.replaced(is_turned, back), back.replaced(is_turned, ahead)]
    is_motorway = classes.kinds.among("motorway", "trunk")
    for index, side in enumerate(sides):
        side = side.replaced(is_motorway & side.among("none"), "motorway")
        sides[index] = side.replaced(is_motorway & side.among("signals", "variable"), "rural")
    kmh = np.column_stack([side.numbers(lambda text: kmh_of(text, bare)) for side in sides])
    return np.where(kmh > _FASTEST, np.nan, kmh)


def _warn_of_odd(source: Source, field: str, words: Words, kmh: Floats, feedback: Feedback) -> None:
    """Warns of the values that are no speed, or an unlikely one."""
    unread = tr(
        "“{field}” has values that are not understood ({values}) in {features}. They are not used."
    )
    high = tr(
        "“{field}” has values too high for a speed ({values}) in {features}. They are not used."
    )
    low = tr(
        "“{field}” has values under a walking pace ({values}) in {features}. Check that they are "
        "speeds."
    )
    is_unread = np.isnan(kmh) & ~words.among(*_NO_NUMBER)
    for wrong, text in [(is_unread, unread), (kmh > _FASTEST, high), (kmh < _SLOWEST, low)]:
        if wrong.any():
            features = source.features(np.flatnonzero(wrong))
            text = text.format(field=field, values=words.listed(wrong), features=features)
            feedback.warn(source.say(text))


def _tell_unit(source: Source, field: str, unit: SpeedUnit, feedback: Feedback) -> SpeedUnit:
    """Logs the unit of a field of speeds, and gives it back."""
    text = tr("numbers in “{field}” are read as {unit}.")
    name = ("km/h", "mph")[unit]
    feedback.info(source.say(text.format(field=field, unit=name)))
    return unit


def _unit(source: Source, field: str, words: Words, is_osm: bool, feedback: Feedback) -> SpeedUnit:
    """The unit of a field's bare numbers: by its name, or else by the values and the country.

    OpenStreetMap's is km/h.
    """
    if named := re.search("mph|km|kph", field.lower()):
        return _tell_unit(source, field, SpeedUnit(named[0] == "mph"), feedback)
    bare = words.numbers(lambda text: float(text) if re.fullmatch(r"\d+(\.\d+)?", text) else None)
    bare = bare[(bare > 0) & (bare <= _FASTEST) & (bare != _NO_LIMIT)]
    if not len(bare) or (bare <= _FASTEST_MPH).mean() <= _NEARLY_ALL:
        return _tell_unit(source, field, SpeedUnit.KMH, feedback)
    local = SpeedUnit.KMH if is_osm else unit_of_signs(source)
    are_posted = (bare % 5 == 0).mean() >= _MOST
    # Limits in km/h mostly end in 0, and those in mph in 5.
    end_in_five = (bare[bare > 15] % 10 == 5).sum() > len(bare) / 4
    unit = SpeedUnit.KMH
    if local == SpeedUnit.MPH and are_posted:
        unit = SpeedUnit.MPH
        text = tr(
            "the speeds in “{field}” look like mph, and the roads lie where signs give mph, "
            "so they are read as mph. Set SPEED_UNIT to confirm or to change that."
        )
    elif local is None and are_posted and end_in_five:
        unit = SpeedUnit.MPH
        text = tr(
            "many speeds in “{field}” end in 5, as limits in mph do, so they are read as mph. "
            "Set SPEED_UNIT to confirm or to change that."
        )
    elif local == SpeedUnit.MPH or end_in_five:
        text = tr("the speeds in “{field}” look like mph, but are read as km/h. Set SPEED_UNIT.")
    elif local is None:
        text = tr(
            "neither the speeds in “{field}” nor the place tell whether they are km/h or mph. "
            "They are read as km/h. Set SPEED_UNIT."
        )
    else:
        return _tell_unit(source, field, unit, feedback)
    feedback.warn(source.say(text.format(field=field)))
    return unit


def from_times(given: Given, source: Source, lengths: Floats, feedback: Feedback) -> Floats:
    """The speeds, forwards and back, that the fields of time come to; NaN where they are empty."""
    ahead, back = (
        numbers_or_nan(source, given.get(p)) for p in (prepared.TIME, prepared.TIME_BACK)
    )
    times = np.column_stack([ahead, np.where(np.isnan(back), ahead, back)])
    is_minutes = given[prepared.TIME_UNIT] == TimeUnit.MINUTES
    kmh = 3.6 * lengths[:, None] / np.where(times == 0, np.nan, times * (60 if is_minutes else 1))
    is_closed = (times >= _CLOSED_TIME) & (kmh < 1)
    if is_closed.any():
        text = tr(
            "a time of {least:,.0f} or more is read as closed, on {count:,} lines.",
            "a time of {least:,.0f} or more is read as closed, on 1 line.",
            is_closed.any(axis=1).sum(),
            least=times[is_closed].min(),
        )
        feedback.info(source.say(text))
        kmh[is_closed] = 0
    if (kmh > 0).any():
        usual = float(np.median(kmh[kmh > 0]))
        if is_minutes:
            text = tr("the times, read as minutes, come to a median speed of {speed:.3g} km/h.")
        else:
            text = tr("the times, read as seconds, come to a median speed of {speed:.3g} km/h.")
        text = text.format(speed=usual)
        is_odd = not _SLOWEST <= usual <= _FASTEST
        text += " " + tr("Check TIME_UNIT.") if is_odd else ""
        (feedback.warn if is_odd else feedback.info)(source.say(text))
    return np.maximum(kmh, 0)
