"""Speed limits as they are posted: their units, and those that a country's law implies."""

from __future__ import annotations

import re

import numpy as np

from ...arrays import sample
from ...units import SpeedUnit
from ..countries import countries_at
from ..source import Source

MPH = 1.609344  # km/h
_SPEED = re.compile(r"(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)\s*(mph|knots|km/h|kmh|kph)?")
_KMH = {"mph": MPH, "knots": 1.852}
_ZONE = re.compile(r"([a-z]{2})(-\w+)?:(?:zone:?)?(\w+(?::\w+)?)")
_USUAL = {
    **{"walk": 6, "living_street": 7, "bicycle_road": 30, "cyclestreet": 30},
    **{"urban": 50, "rural": 90, "trunk": 110, "expressway": 110, "motorway": 130},
    **{"nsl_restricted": 30 * MPH, "nsl_single": 60 * MPH, "nsl_dual": 70 * MPH},
}
"""The km/h of each implicit limit in most countries."""
_NATIONAL: dict[str, dict[float, str]] = {
    "living_street": {10: "rs", 20: "be bg by ch cz es fr hu lv pl pt ru sk tr ua", 30: "uz"},
    "pedestrian_zone": {20: "cz"},
    "urban": {30: "be-bru", 40: "ar ph", 30 * MPH: "gb uk", 60: "by ru za", 70: "uz"},
    "urban:primary": {60: "ar"},
    "urban:secondary": {60: "ar"},
    "rural": {
        70: "be-bru be-vlg se",
        80: "ca-bc ca-on ch dk fi fr ie li nl no ph rs",
        60 * MPH: "gb uk",
        100: "at au de nz uz za",
        110: "ar",
    },
    "nsl": {60: "jp", 80: "ca-sk"},
    "trunk": {90: "es sk", 100: "at ch fi nl pt ro rs", 120: "be bg"},
    "express": {100: "jp ph"},
    "expressway": {120: "pl"},
    "urban_trunk": {80: "cz"},
    "urban_motorway": {80: "cz"},
    "motorway_urban": {90: "sk"},
    "motorway": {
        100: "ca-qc jp ph",
        110: "by no ru se uz",
        70 * MPH: "gb uk",
        120: "be ch es fi ie pt za",
        140: "bg pl",
    },
}
"""The countries whose limit is not the usual one, by the implicit values of OpenStreetMap."""

_MPH_COUNTRIES = {
    *("US", "AS", "GU", "MP", "PR", "VI"),
    *("GB", "GG", "IM", "JE", "AI", "FK", "KY", "MS", "SH", "TC", "VG"),
    *("AG", "BS", "BZ", "DM", "GD", "KN", "LC", "VC", "FM", "MH", "PW"),
}
_MIXED_COUNTRIES = {"LR", "MM", "WS"}
"""Their signs may give either unit."""


def kmh_of(text: str, bare: float = 1.0) -> float | None:
    """The speed in a tag; the lowest, if it has several. A `bare` number is so many km/h.

    >>> [kmh_of(text) for text in ("50;30", "de:rural", "fr:rural", "de:zone30", "fast")]
    [30.0, 100, 80, 30.0, None]
    """
    found = (_single_kmh(part.strip(), bare) for part in re.split("[;|]", text))
    return min(filter(None, found), default=None)


def _single_kmh(text: str, bare: float) -> float | None:
    """The km/h of one number with its unit, or of one implicit limit such as de:rural."""
    if found := _SPEED.fullmatch(text):
        return float(found[1].replace(",", ".")) * (_KMH.get(found[2], 1) if found[2] else bare)
    if not (found := _ZONE.fullmatch(text)):
        return _USUAL.get(text)
    country, region, zone = found.groups("")
    if zone.isdecimal():
        return float(zone) * (MPH if country in ("gb", "uk", "us") else 1)
    for place in (country + region, country):
        for kmh, places in _NATIONAL.get(zone, {}).items():
            if place in places.split():
                return kmh
    return _USUAL.get(zone)


def unit_of_signs(source: Source) -> SpeedUnit | None:
    """The unit of the signs where the layer lies, which is mph if it is measured in feet.

    It is None where that is not known, as on the border between two units. A layer that is not
    tied to the Earth has km/h.
    """
    crs = source.crs
    xy = source.shapes.xy
    if not crs or not (crs.is_projected or crs.is_geographic):
        return SpeedUnit.KMH
    if crs.is_projected and abs(crs.unit - 0.3048) < 1e-4:
        return SpeedUnit.MPH
    countries = countries_at(*np.median(crs.to_degrees(sample(xy, 16)), axis=0))
    units = {SpeedUnit.MPH if each in _MPH_COUNTRIES else SpeedUnit.KMH for each in countries}
    return units.pop() if len(units) == 1 and not countries & _MIXED_COUNTRIES else None
