"""Which station each unit of a dispatch log belongs to."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Column, Indices, Mask
from ...declared.calibrate import UNITS
from ...declared.kinds import Layer
from ...declared.parameters import NAME
from ...messages import Feedback, listed, tr
from ..buildings import Town
from ..given import Given
from ..roads.tags import word, words
from ..source import Source
from ..stations import Stations, read_stations
from .cells import Cells, text_of
from .runs import Runs

NO_STATION = -1
_STATION_WORDS = re.compile(
    r"\b(?:fire ?(?:station|house|hall)|station|feuerwache|wache|caserne)\b"
)


class Callsign(NamedTuple):
    """A unit's or a station's name in three parts, without case, punctuation or leading zeros.

    >>> Callsign.of("E-01"), Callsign.of("Station 2 (1340 Powell)").number
    (Callsign(kind='e', number='1', rest=''), '2')
    """

    kind: str
    number: str
    rest: str

    @classmethod
    def of(cls, name: object) -> Callsign:
        parts = re.findall(r"\d+|[^\W\d_]+", word(name))
        at = next((index for index, part in enumerate(parts) if part.isdecimal()), len(parts))
        parts = [part.lstrip("0") or "0" for part in parts]
        return cls("".join(parts[:at]), "".join(parts[at : at + 1]), " ".join(parts[at + 1 :]))

    def resembles(self, other: Callsign) -> bool:
        """Whether both may name one unit, as “Engine 1”, “E1” and a bare “1” may."""
        is_short = self.kind.startswith(other.kind) or other.kind.startswith(self.kind)
        return is_short and bool(self.number) and self[1:] == other[1:]


def read_named_stations(given: Given, layer: Layer, town: Town, feedback: Feedback) -> Stations:
    """A layer's stations, which a field called name names if NAME is not set.

    Units are matched by that field too. Otherwise “Station 7” would stand for the feature with that
    id, and not for the home of E7.
    """
    stations = read_stations(given, layer, town, feedback)
    column = stations.source.column("name")
    if NAME in given or column is None:
        return stations
    pairs = zip(map(text_of, column[stations.rows].tolist()), stations.names)
    return replace(stations, names=np.array([own or usual for own, usual in pairs], dtype=object))


def with_stations_as_units(runs: Runs) -> Runs:
    """The runs, with the station's name for the unit's where the log gives only that."""
    return replace(runs, unit=np.where(runs.unit == "", runs.station, runs.unit))


def homes_by_name(
    runs: Runs, stations: Stations, given: Given, feedback: Feedback
) -> tuple[Indices, Mask]:
    """For each run its place in `stations`, or `NO_STATION`; and whether the log names it itself.

    UNITS comes first, then the log's own column of stations, and then the unit's name. The log
    names the units that match no station or several. Whether that is an error is for the caller.
    """
    runs = with_stations_as_units(runs)
    source = stations.source
    names = given.get(NAME) or source.spelling("name")
    units_field = given.get(UNITS)
    field = units_field or names
    stated = _stated(runs.station, _texts(stations, names))
    labels = np.where(runs.station == "", runs.unit, runs.station)
    if units_field or (stated == NO_STATION).all():
        labels = runs.unit
    signs = {label: Callsign.of(label) for label in set(labels.tolist()) if word(label)}
    texts = _texts(stations, field)
    homes = (_by_list if units_field else _by_number)(texts, set(signs.values()))
    if len(stations.rows) == 1 and not units_field and not any(homes.values()):
        if (stated == NO_STATION).all():
            text = tr("there is one station, so all units are taken to be its own.")
            feedback.info(source.say(text))
            return np.zeros(len(runs), dtype=np.int64), np.zeros(len(runs), dtype=bool)
    elif field is None:
        text = tr("nothing says which units belong to which station. Give UNITS or NAME.")
        feedback.warn(source.say(text))
        return stated, np.zeros(len(runs), dtype=bool)

    by_name = _by_name(_texts(stations, names), signs)
    found = {label: homes[sign] for label, sign in signs.items()}
    for label, own in by_name.items():
        found[label] = found[label] if units_field and found[label] else own
    home = Cells.of(labels).each(lambda label: _only(found.get(label, set())), np.int64)
    home = np.where(home == NO_STATION, stated, home)
    _tell_of_matches(
        labels, home, found, str(field), bool(units_field or by_name), source, feedback
    )
    is_stated = (stated != NO_STATION) | Cells.of(labels).each(by_name.__contains__, bool)
    return home, is_stated & (home != NO_STATION)


def _texts(stations: Stations, field: str | None) -> Column:
    """Each station's value of the field, in lower case; nothing if there is no field."""
    return words(stations.source.columns[field][stations.rows]) if field else np.zeros(0, object)


def _only(stations: set[int]) -> int:
    """The one station of a set, or `NO_STATION` if it has none or several."""
    return min(stations) if len(stations) == 1 else NO_STATION


def _stated(labels: Column, names: Column) -> Indices:
    """Each run's station by the log's own column of stations, whose values are `labels`."""
    cells = Cells.of(labels)
    signs = {label: Callsign.of(label) for label in cells.texts}
    by_name = _by_name(names, signs)
    numbered = _by_number(names, set(signs.values()))
    return cells.each(lambda label: _only(by_name.get(label) or numbered[signs[label]]), np.int64)


def _tell_of_matches(
    labels: Column,
    home: Indices,
    found: dict[str, set[int]],
    field: str,
    is_by_name: bool,
    source: Source,
    feedback: Feedback,
) -> None:
    """Says how many units were matched, and warns of those with no station or with several."""
    matched = len(set(labels[home != NO_STATION].tolist()))
    text = tr(
        "by the numbers in “{field}”, a station was found for {count:,} units.",
        "by the numbers in “{field}”, a station was found for 1 unit.",
        matched,
        field=field,
    )
    if is_by_name:
        text = tr(
            "by “{field}”, a station was found for {count:,} units.",
            "by “{field}”, a station was found for 1 unit.",
            matched,
            field=field,
        )
    feedback.info(source.say(text))
    counts = Counter(labels[home == NO_STATION].tolist())
    unmatched = [unit for unit, _ in counts.most_common() if unit in found]

    def about(units: list[str]) -> dict[str, str]:
        runs = tr("{count:,} runs", "1 run", sum(counts[unit] for unit in units))
        return {"names": listed(units), "runs": runs}

    cure = tr("To use those runs, list each unit at one station, in the field UNITS.")
    if unknown := [unit for unit in unmatched if not found[unit]]:
        text = tr(
            "no station matches {count:,} units ({names}), with {runs}.",
            "no station matches 1 unit ({names}), with {runs}.",
            len(unknown),
            **about(unknown),
        )
        feedback.warn(source.say(f"{text} {cure}"))
    if ambiguous := [unit for unit in unmatched if found[unit]]:
        text = tr(
            "several stations match {count:,} units ({names}), with {runs}, so none is taken.",
            "several stations match 1 unit ({names}), with {runs}, so none is taken.",
            len(ambiguous),
            **about(ambiguous),
        )
        feedback.warn(source.say(f"{text} {cure}"))


def _by_name(names: Column, labels: Collection[str]) -> dict[str, set[int]]:
    """The labels that are a station's name, each with the stations of that name.

    >>> _by_name(np.array(["soho fire station", "st. john's"]), ["SOHO", "St Johns", "E1"])
    {'SOHO': {0}, 'St Johns': {1}}
    """

    def plain(name: str) -> str:
        return re.sub(r"[\W_]+", "", _STATION_WORDS.sub("", word(name).replace("&", "and")))

    named: dict[str, set[int]] = {}
    for station, name in enumerate(names):
        if re.search(r"[^\W\d_]", plain(name)):
            named.setdefault(plain(name), set()).add(station)
    return {label: named[plain(label)] for label in labels if plain(label) in named}


def _by_number(names: Column, signs: Collection[Callsign]) -> dict[Callsign, set[int]]:
    """For each call sign, the stations whose names have its number."""
    numbered: dict[str, set[int]] = {}
    for station, name in enumerate(names):
        if number := Callsign.of(name).number:
            numbered.setdefault(number, set()).add(station)
    return {sign: numbered.get(sign.number, set()) for sign in signs}


def _by_list(lists: Column, signs: Collection[Callsign]) -> dict[Callsign, set[int]]:
    """For each call sign, the stations that list it, or else those that list one resembling it."""
    exact: dict[Callsign, set[int]] = {sign: set() for sign in signs}
    loose: dict[Callsign, set[int]] = {sign: set() for sign in signs}
    for station, text in enumerate(lists):
        for entry in _entries(text, signs):
            if entry in exact:
                exact[entry].add(station)
                continue
            for sign in filter(entry.resembles, signs):
                loose[sign].add(station)
    return {sign: exact[sign] or loose[sign] for sign in signs}


def _entries(text: str, signs: Collection[Callsign]) -> list[Callsign]:
    """The units that a station's cell lists.

    A space or a slash parts two units only after a number, and not inside a unit's own name.

    >>> ["".join(each) for each in _entries("engine 1 ladder 2; e3/t3", [])]
    ['engine1', 'ladder2', 'e3', 't3']
    """
    entries: list[Callsign] = []
    for part in re.split(r"[,;|\n]", text):
        is_whole = Callsign.of(part) in signs
        entries += map(Callsign.of, [part] if is_whole else re.split(r"(?<=\d)[\s/&+]+", part))
    return [entry for entry in entries if any(entry)]
