"""Which units stop the clock: engines, ladders and their like, but no chiefs or ambulances."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from ...arrays import Mask, sums
from ...declared.study import FIRST_UNITS
from ...messages import Feedback, listed, tr
from ..calls.cells import Cells
from ..calls.runs import Runs
from ..calls.units import NO_STATION, Callsign
from ..given import Given
from .homes import Homes

_STAFF = (
    "chief battalion batt deputy division district command commander captain officer supervisor "
    "car staff marshal inspector investigator investigation prevention chaplain safety admin "
    "utility support training police elw kdow mtw mtf ovd vl"
)
_ENGINES = (
    "engine eng pumper pump pumps ladder lad truck trk tower aerial platform quint squad tanker "
    "tender appliance lf hlf tlf stlf dlk tsf fpt fptl autopompe autobomba tankautospuit"
)
_AMBULANCES = "ambulance amb medic med ems als bls paramedic private rtw ktw nef naw vsav"
_ENGINE_LETTERS = "e en l t tr tk tl tw q p sq ts dl"
_OTHER_LETTERS = "a am ac b bc bat bn c ch d dc fm m rc"
_MOSTLY = 4  # times the runs of a station's engines, that its units with other letters must make
_ENGINE, _UNKNOWN, _DOUBTFUL, _OTHER = range(4)
_MOST_KINDS = 15  # rows of the report's table


class Kind(NamedTuple):
    """Units of one type, or with the same letters: how many there are, how many of them stop the
    clock, and at how many calls one of them came first.
    """

    name: str
    units: int
    stopping: int
    firsts: int


def stops_clock(given: Given, runs: Runs, homes: Homes, feedback: Feedback) -> Mask:
    """Whether each of the units stops the clock."""
    names = homes.units.texts
    types = _types(runs, homes)
    if given[FIRST_UNITS].strip(" ,;"):
        return _asked(given[FIRST_UNITS], names, types, runs, feedback)
    is_station = sums(homes.units.codes, (runs.unit == runs.station) * 1.0, len(names)) > 0
    category = np.array([_category(name, kind) for name, kind in zip(names, types)])
    category[is_station] = _ENGINE
    letters = Cells.of(np.array([Callsign.of(name).kind for name in names], dtype=object)).codes
    # A unit with too few runs to judge is like the others with its letters.
    is_like_roaming = (sums(letters, homes.roams * 1.0) > sums(letters, homes.fits * 1.0))[letters]
    roams = homes.roams | (is_like_roaming & ~homes.fits)
    stops = (category == _ENGINE) | ((category == _UNKNOWN) & ~roams)
    stops |= _are_the_only_ones(homes, (category == _DOUBTFUL) & homes.fits, stops)
    if stops.any():
        return stops
    text = tr(
        "no unit looks like an engine or a ladder ({names}), so every unit stops the clock. To "
        "choose among them, give FIRST_UNITS."
    )
    feedback.warn(runs.source.say(text.format(names=listed(names))))
    return ~stops


def _types(runs: Runs, homes: Homes) -> list[str]:
    """The type that the log gives each unit most often, or empty text."""
    types = [""] * len(homes.units.texts)
    pairs = Counter(zip(homes.units.codes.tolist(), runs.kind.tolist()))
    for (unit, kind), _ in reversed(pairs.most_common()):
        types[unit] = kind or types[unit]
    return types


def _category(name: str, kind: str) -> int:
    """What a unit's type says of it, or else its name.

    >>> [_category(*unit) for unit in [("E1", ""), ("E1", "Chief"), ("B1", ""), ("2-46-1", "")]]
    [0, 3, 2, 1]
    """
    for text in (kind, name):
        words = set(re.findall(r"[^\W\d_]+", text.casefold()))
        for known, category in [(_STAFF, _OTHER), (_ENGINES, _ENGINE), (_AMBULANCES, _OTHER)]:
            # “District 5 Engine” and “Squad Car” each have a word of both kinds, and the last wins.
            if words & set(known.split()) and not (known == _STAFF and _ends_as_engine(text)):
                return category
    letters = Callsign.of(name).kind
    if letters in _ENGINE_LETTERS.split():
        return _ENGINE
    return _DOUBTFUL if letters in _OTHER_LETTERS.split() else _UNKNOWN


def _ends_as_engine(text: str) -> bool:
    return re.findall(r"[^\W\d_]+", text.casefold())[-1] in _ENGINES.split()


def _are_the_only_ones(homes: Homes, is_doubtful: Mask, stops: Mask) -> Mask:
    """The doubtful units whose station has hardly any other. London's A241 is no ambulance."""
    station = homes.of_units
    made = np.bincount(homes.units.codes) * (station != NO_STATION)
    doubtful = sums(station + 1, made * is_doubtful * 1.0)
    others = sums(station + 1, made * stops * 1.0)
    return is_doubtful & (doubtful > _MOSTLY * others)[station + 1]


def _asked(text: str, names: list[str], types: list[str], runs: Runs, feedback: Feedback) -> Mask:
    """The units that FIRST_UNITS names: by a whole name or a type, or else by a beginning."""

    def plain(name: str) -> str:
        return re.sub(r"[\W_]+", "", name.casefold())

    signs = [Callsign.of(name) for name in names]
    stops = np.zeros(len(names), dtype=bool)
    missing = []
    for entry in filter(plain, map(str.strip, re.split(r"[,;]", text))):
        found = np.array([sign == Callsign.of(entry) for sign in signs])
        if not found.any():
            found = np.array([plain(name).startswith(plain(entry)) for name in names])
        found |= np.array([plain(kind) == plain(entry) for kind in types])
        stops |= found
        missing += [] if found.any() else [entry]
    if missing:
        text = tr(
            "no unit's name begins with {missing} of FIRST_UNITS. Its units are: {names}.",
            missing=listed([f"“{entry}”" for entry in missing]),
            names=listed(sorted(filter(None, names)), 30),
        )
        if not any(names):
            text = tr("it names no units, so FIRST_UNITS cannot be used.")
        if not stops.any():
            raise runs.source.error(text)
        feedback.warn(runs.source.say(text))
    return stops


def kinds_of(runs: Runs, homes: Homes, stops: Mask, is_first: Mask) -> list[Kind]:
    """The kinds that came first most often. `is_first` marks the runs that are counted for that."""
    is_station = sums(homes.units.codes, (runs.unit == runs.station) * 1.0, len(stops)) > 0
    labels = [
        kind or ("" if plain else Callsign.of(name).kind.upper() or tr("numbers alone"))
        for name, kind, plain in zip(homes.units.texts, _types(runs, homes), is_station)
    ]
    kinds = Cells.of(np.array(labels, dtype=object))
    firsts = np.bincount(kinds.codes[homes.units.codes[is_first]], minlength=len(kinds.texts))
    units = np.bincount(kinds.codes)
    stopping = np.bincount(kinds.codes[stops], minlength=len(units))
    order = np.argsort(-firsts, kind="stable")
    found = [Kind(kinds.texts[i], int(units[i]), int(stopping[i]), int(firsts[i])) for i in order]
    if len(found) <= _MOST_KINDS:
        return [kind for kind in found if kind.name]
    rest = np.sum([kind[1:] for kind in found[_MOST_KINDS - 1 :]], axis=0).tolist()
    return [*(kind for kind in found[: _MOST_KINDS - 1] if kind.name), Kind(tr("others"), *rest)]
