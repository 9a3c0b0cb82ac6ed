"""From a log's clock to the time that really passed, also on the night when the clocks change."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, tzinfo
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple
from zoneinfo import TZPATH, ZoneInfo, available_timezones

import numpy as np
from dateutil.tz import gettz

from ....arrays import Floats, Mask
from ....messages import CentdianError, Feedback, tr
from ....solvers.days import DAY, HOUR
from ...countries import countries_at
from .steps import ARRIVED, CLEARED, DISPATCHED, EN_ROUTE, RECEIVED, Times

SPANS = {
    "handling": (RECEIVED, DISPATCHED),
    "turnout": (DISPATCHED, EN_ROUTE),
    "travel": (EN_ROUTE, ARRIVED),
    "busy": (DISPATCHED, CLEARED),
    "response": (DISPATCHED, ARRIVED),
}
"""The times taken that are stored, each with the steps at which it starts and ends."""
_STARTS, _ENDS = np.array(list(SPANS.values())).T
_IS_SHORT = _ENDS != CLEARED
_QUARTER = 900  # clocks change on a quarter of an hour
_BACKWARDS = 10  # how much less likely a step back in time is than a step as long as the change
_WEEK = 7 * DAY  # no zone's clocks change twice within one
_FARTHER = 1500.0
"""Kilometres by which a place's own zone may have its city farther away than the nearest one.
Arica keeps the time of Santiago, which is 1,350 km farther than La Paz.
"""
_EARTH = 6371.0  # kilometres of radius
_CITY = re.compile(r"^(\w\w)\t([+-]\d\d)(\d\d)\d*([+-]\d{3})(\d\d)\d*\t(\S+)", re.MULTILINE)


Change = tuple[float, float]
"""What the clock shows when it changes, and how far it jumps, in seconds."""


class _City(NamedTuple):
    country: str
    lon: float
    lat: float
    zone: str


@dataclass(frozen=True)
class ElapsedTimes:
    """Each row's five times, and the time that really passed between them.

    `local` is on the local clock, and `steady` on one that never changes. `spans` has a column for
    each of `SPANS`. It is NaN where a change of the clocks leaves it in doubt, which `in_doubt`
    marks by row.
    """

    local: Floats
    steady: Floats
    spans: Floats
    in_doubt: Mask


def zone_of(name: str) -> tzinfo:
    """The time zone of a name that the user typed, in any letter case."""
    known = {each.lower(): each for each in available_timezones()}
    key = known.get(name.strip().lower().replace(" ", "_"))
    zone = _zone(key or name) if key or not known else None
    if zone is None:
        text = tr("TIME_ZONE: “{name}” is not a zone such as America/Chicago or Europe/London.")
        raise CentdianError(text.format(name=name))
    return zone


def _zone(name: str) -> tzinfo | None:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError):  # Windows has no zones of its own, and dateutil brings a copy
        return gettz(name)


def elapsed_times(
    times: Times, zone: tzinfo | None, lonlat: Floats, feedback: Feedback
) -> ElapsedTimes:
    """The times taken, allowing for changes of the clocks in `zone`.

    Without a zone, every change that is made near the place `lonlat` may have happened. So may one
    that is made elsewhere, in the runs whose times make sense only with it.
    """
    local = times.wall.copy()
    utc = times.wall - times.offset
    known = ~np.isnan(times.wall)
    if zone:
        aware = ~np.isnan(utc) & times.dated[:, None]
        local[aware] = utc[aware] + _offsets(zone, utc[aware])
    elif known.any() and (times.offset[known] == 0).all():
        text = tr(
            "The times are in UTC, and so are the hours of the day in the results. Set TIME_ZONE "
            "for local hours."
        )
        feedback.warn(text)
    is_aware = (np.isnan(utc) != known).all(axis=1)
    steady = np.where(is_aware[:, None], utc, local)
    spans = _spans(steady)
    in_doubt = np.zeros(len(local), dtype=bool)
    unsettled = np.flatnonzero(times.dated & ~is_aware)
    first = np.fmin.reduce(local[unsettled], axis=1)
    last = np.fmax.reduce(local[unsettled], axis=1)
    days = np.unique(np.nan_to_num(np.r_[first, last]) // DAY)
    if zone:
        near = set(_changes(zone, days))
        elsewhere: set[Change] = set()
    else:
        near, elsewhere = _possible_changes(lonlat, days)
    for moment, shift in sorted(near | elsewhere):
        earlier, later = sorted([moment, moment + shift])
        rows = unsettled[(first < later) & (last >= earlier)]
        moved, found = _across(local[rows], moment, shift)
        if zone:
            steady[rows] = moved
        else:  # the log may have kept one clock, so only what holds either way is kept
            is_unaffected = np.isnan(moved).all(axis=1, keepdims=True)
            is_no_worse = _implausibility(local[rows], shift) <= _implausibility(moved, shift)
            is_likelier_as_logged = is_unaffected | is_no_worse[:, None]
            is_unaffected |= is_likelier_as_logged & ((moment, shift) not in near)
            found = np.where(is_unaffected | (found == spans[rows]), spans[rows], np.nan)
            steady[rows] = np.where(is_likelier_as_logged, steady[rows], moved)
        in_doubt[rows] |= (np.isnan(found) & ~np.isnan(spans[rows])).any(axis=1)
        spans[rows] = found
    return ElapsedTimes(local, steady, spans, in_doubt)


def _spans(times: Floats) -> Floats:
    return np.round(times[..., _ENDS] - times[..., _STARTS], 3)


def _implausibility(times: Floats, shift: float) -> Floats:
    """How unlikely each row's times are, as a count that is 0 for ordinary ones."""
    backwards = (times < np.fmax.accumulate(times, axis=-1)).sum(axis=-1)
    return _BACKWARDS * backwards + (_spans(times)[..., _IS_SHORT] >= abs(shift)).sum(axis=-1)


def _across(wall: Floats, moment: float, shift: float) -> tuple[Floats, Floats]:
    """One likeliest reading of each row on a steady clock, and the spans on which all such agree.

    The clocks go from `moment` to `moment + shift`. That may be before any of a row's five times or
    after all, which makes six readings. A row that fits none is NaN.
    """
    is_after = (np.arange(5) >= np.arange(6)[::-1, None])[:, None]
    readings = wall - shift * is_after
    cannot_be = np.where(is_after, wall < moment + shift, wall >= moment).any(axis=2)
    implausibility = np.where(cannot_be, np.inf, _implausibility(readings, shift))
    is_best = ((implausibility == implausibility.min(axis=0)) & ~cannot_be)[..., None]
    spans = np.where(is_best, _spans(readings), np.nan)
    least = np.fmin.reduce(spans)
    most = np.fmax.reduce(spans)
    best = np.where(is_best, readings, np.nan)[implausibility.argmin(axis=0), np.arange(len(wall))]
    return best, np.where(least == most, least, np.nan)


def _possible_changes(lonlat: Floats, days: Floats) -> tuple[set[Change], set[Change]]:
    """The changes around these days that may be made at this place, and those by an hour that are
    made anywhere. If the place is not known, the latter may all be made there.
    """
    if not len(days):
        return set(), set()
    cities = _zone_cities()
    names = [city.zone for city in cities] or available_timezones() or _bundled_zones()
    anywhere = {each for each in _changes_in(names, days) if abs(each[1]) == HOUR}
    if not cities or np.isnan(lonlat).any():
        return anywhere, anywhere
    countries = countries_at(*lonlat)
    own = [city for city in cities if city.country in countries] or cities
    lon, lat = np.radians(lonlat)
    lons, lats = np.radians([(city.lon, city.lat) for city in own]).T
    cosines = np.sin(lat) * np.sin(lats) + np.cos(lat) * np.cos(lats) * np.cos(lon - lons)
    away = _EARTH * np.arccos(np.clip(cosines, -1, 1))
    near = [city.zone for city, km in zip(own, away) if km <= away.min() + _FARTHER]
    return _changes_in(near, days), anywhere


def _bundled_zones() -> Iterable[str]:
    """The names of the zones that dateutil 2 brings along, for a system that has none.

    dateutil 3 deprecates this module, but comes with tzdata, and so never needs it.
    """
    from dateutil.zoneinfo import get_zonefile_instance

    return get_zonefile_instance().zones


def _zone_cities() -> list[_City]:
    """The city of each zone, from the time zone database of the system or of Python."""
    packages = [each.origin for each in map(find_spec, ("tzdata", "pytz")) if each]
    tables = [Path(folder, "zone.tab") for folder in TZPATH]
    tables += [Path(each).parent / "zoneinfo" / "zone.tab" for each in packages if each]
    text = next((each.read_text(encoding="utf-8") for each in tables if each.is_file()), "")
    return [
        _City(country, _degrees(lon, lon_minutes), _degrees(lat, lat_minutes), zone)
        for country, lat, lat_minutes, lon, lon_minutes, zone in _CITY.findall(text)
    ]


def _degrees(whole: str, minutes: str) -> float:
    """An angle from its signed whole degrees and its minutes."""
    return int(whole) + int(whole[0] + minutes) / 60


def _offsets(zone: tzinfo, utc: Floats) -> Floats:
    """The seconds by which the zone's clocks are ahead of UTC at each of these times."""
    quarters, which = np.unique(utc // _QUARTER * _QUARTER, return_inverse=True)
    found = (datetime.fromtimestamp(each, zone).utcoffset() for each in quarters.tolist())
    return np.array([each.total_seconds() if each else 0.0 for each in found])[which]


def _changes_in(names: Iterable[str], days: Floats) -> set[Change]:
    return {change for zone in filter(None, map(_zone, names)) for change in _changes(zone, days)}


def _changes(zone: tzinfo, days: Floats) -> Iterator[Change]:
    """Each change in the weeks of these days, or of the days beside them."""

    def offset(utc: float) -> float:
        found = datetime.fromtimestamp(utc, zone).utcoffset()
        return found.total_seconds() if found else 0.0

    weeks = np.unique((days[days > 7, None] + [-1, 0, 1]) // 7)
    for start in (weeks * _WEEK).tolist():
        end = start + _WEEK
        before = offset(start)
        after = offset(end)
        if before == after:
            continue
        while end - start > _QUARTER:
            middle = (start + end) // (2 * _QUARTER) * _QUARTER
            start, end = (middle, end) if offset(middle) == before else (start, middle)
        yield end + before, after - before
