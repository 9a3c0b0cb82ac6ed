"""Lists of road classes, published or a city's own, each put into OpenStreetMap's words."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from ...arrays import Mask
from ...declared import roadfields
from .tags import Tags, Words

FERRY = "ferry"
NO_ROAD = "no"
LINKS = tuple(f"{each}_link" for each in ("motorway", "trunk", "primary", "secondary", "tertiary"))
PATHS = "footway", "path", "cycleway", "bridleway"
TRACKS = "track", *(f"track_grade{grade}" for grade in range(1, 6))
_ROADS = (
    *(link.removesuffix("_link") for link in LINKS),
    *("unclassified", "residential", "living_street", "service", "road", "pedestrian", "unknown"),
    *("busway", "emergency_bay", FERRY, *LINKS, *TRACKS),
)
_OTHERS = (
    *("steps", "corridor", "elevator", "platform", "ladder", "via_ferrata", "crossing", "escape"),
    *("proposed", "planned", "construction", "abandoned", "disused", "razed", "raceway"),
    *("bus_guideway", "bus_stop", "rest_area", "services", "rail", "water", NO_ROAD, *PATHS),
)
_OSM = {kind: kind for kind in (*_ROADS, *_OTHERS)}
"""Overture's classes of road are among these."""

_TIGER = {
    "s1100": "motorway",  # a primary road, which has limited access
    "s1200": "secondary",
    "s1400": "residential",
    "s1500": "track",
    "s1630": "motorway_link",
    "s1640": "unclassified",  # a service drive, which leads to the houses along a highway
    "s1710": "footway",
    "s1720": "steps",
    "s1730": "service",  # an alley
    "s1740": "service",  # a private road
    "s1750": "service",  # a driveway
    "s1780": "service",  # through a parking lot
    "s1810": "path",  # a winter trail
    "s1820": "cycleway",
    "s1830": "bridleway",
    "l4165": FERRY,
}
_NG911 = {
    "primary": "motorway",
    "secondary": "secondary",
    "local": "residential",
    "ramp": "motorway_link",
    "service drive": "unclassified",
    "vehicular trail": "track",
    "walkway": "footway",
    "pedestrian trail": "footway",
    "walkway pedestrian trail": "footway",
    "stairway": "steps",
    "alley": "service",
    "private": "service",
    "parking lot": "service",
    "bike path": "cycleway",
    "bike path or trail": "cycleway",
    "trail": "path",
    "bridle path": "bridleway",
    "other": "road",
}
_FEW_FREEWAYS = 10  # lines; a freeway that has more of them also has a ramp

_CITY_NO_ROADS = {
    "footway": "walkway|footway|footpath|sidewalk|(walkway )?pedestrian (trail|path|walkway)",
    "steps": "steps|stairs|stairway",
    "cycleway": "cycleway|(bike|bicycle|cycle) (path|trail|path or trail)",
    "bridleway": "bridleway|bridle path",
    "path": "path|trail",
    "proposed": "(proposed|planned|unbuilt|paper)( street| road)?",
}
"""Patterns for a whole value, since a line is left out by them."""
_CITY_ROADS = (
    ("motorway_link", "(on|off)?ramps?|slip ?roads?"),
    ("unclassified", "frontage|service drive"),
    ("primary", "business (loop|route|spur)|non (freeway|interstate)"),
    ("motorway", "(freeway|motorway|interstate|expressway|tollway)s?"),
    ("tertiary", "collectors?|distributor|tertiary|c road|classified unnumbered"),
    ("secondary", "(minor|secondary) arterials?|arterial (minor|secondary)"),
    ("primary", "arterials?"),
    ("track", "vehicular trail"),
    ("service", "alley(way)?s?|laneway|driveway|parking|private|service"),
    ("residential", "local|residential|neighbou?rhood"),
    ("secondary", "secondary|b road|minor highway"),
    ("unclassified", "minor|unclassified"),
    ("primary", "primary|principal|major|a road|highway"),
)
"""Patterns for words within a value. The first that fits counts: a Major Collector is tertiary."""


def _osm(text: str) -> str | None:
    """The class in a tag of OpenStreetMap, or None if it is not known.

    A line made of several is no road if one of them is none, and else of its lowest class.
    """
    kinds = [_OSM[each] for each in text.replace(" ", "_").split(";") if each in _OSM]
    order = (*LINKS, *_ROADS, *PATHS, *_OTHERS)
    return max(kinds, key=order.index, default=None)


def _tiger(text: str) -> str | None:
    """The class that a code of TIGER is like, or None if the text is no such code.

    Only the codes from S1000 to S1999 are roads: H is water, R is rail, and P is a boundary.
    """
    if not re.fullmatch(r"[chklprs]\d{4}", text):
        return None
    return _TIGER.get(text, "road" if text.startswith("s1") else NO_ROAD)


def _spaced(text: str) -> str:
    """The value's words, with one space between them."""
    return " ".join(re.findall(r"[^\W_]+", text))


def _ng911(text: str) -> str | None:
    return _NG911.get(_spaced(text))


def _city(text: str) -> str | None:
    """The class that a city's own word is like.

    >>> [_city(text) for text in ("primary arterial", "minor_arterial", "b road", "trail", "7")]
    ['primary', 'secondary', 'secondary', 'path', None]
    """
    spaced = _spaced(text)
    if (kind := spaced.replace(" ", "_")) in (*LINKS, *TRACKS, "trunk", "living_street", FERRY):
        return kind
    whole = (kind for kind, value in _CITY_NO_ROADS.items() if re.fullmatch(value, spaced))
    within = (kind for kind, words in _CITY_ROADS if re.search(rf"\b({words})\b", spaced))
    return next(whole, None) or next(within, None)


def _may_be_ng911(words: Words) -> bool:
    """Whether Primary is a freeway here. It is not where other words rank the main roads too."""
    ranks = "motorway", "trunk", "primary", "secondary", "tertiary"
    if words.where(lambda text: not _ng911(text) and _city(text) in ranks).any():
        return False
    has_ramps = words.where(lambda text: _city(text) in LINKS).any()
    return bool(has_ramps or words.among("primary").sum() <= _FEW_FREEWAYS)


def _has_roads(words: Words) -> bool:
    return bool(words.where(lambda text: _city(text) in _ROADS).any())


@dataclass(frozen=True)
class Schema:
    """A list of road classes, and how to recognise it.

    A layer follows it if at least a `share` of the values in one of its `fields` are known, and the
    values as a whole pass its `check`.
    """

    title: str
    fields: tuple[str, ...]
    kind_of: Callable[[str], str | None]
    share: float = 0.5
    check: Callable[[Words], bool] | None = None

    def kinds(self, words: Words) -> Words | None:
        """Each value in OpenStreetMap's words, or None if the values do not follow this schema."""
        kinds = words.mapped(lambda text: self.kind_of(text) or "")
        known = (~kinds.among("")).sum()
        if not known or known < self.share * (~words.among("")).sum():
            return None
        return kinds if self.check is None or self.check(words) else None


OSM = Schema("OpenStreetMap", roadfields.OSM_CLASSES, _osm)
TIGER = Schema("TIGER", roadfields.US_CLASSES, _tiger)
NG911 = Schema("NG911", roadfields.US_CLASSES, _ng911, check=_may_be_ng911)
# A city's own classes may have such a field and some of these words, so nearly all must fit.
OVERTURE = Schema("Overture, OpenStreetMap", roadfields.PLAIN_CLASSES, _osm, 0.9)
CITY = Schema("a city's own", roadfields.CITY_CLASSES, _city, check=_has_roads)


@dataclass(frozen=True)
class RoadClasses:
    """Each line's `own` class, and its `kind` in OpenStreetMap's words, or "" if it is unknown."""

    schema: Schema | None
    field: str
    own: Words
    kinds: Words

    @classmethod
    def read(cls, tags: Tags, chosen: str | None) -> RoadClasses:
        """The classes by the first schema that the `chosen` field or a usual one follows.

        A field's name alone proves nothing, so its values decide.
        """
        own = tags.chosen(chosen, "highway") if chosen else None
        tried = [
            (schema, field, words)
            for schema in (OSM, TIGER, NG911, OVERTURE)
            for field, words in tags.holding(schema.fields)
        ]
        if chosen and own:
            tried += [(schema, chosen, own) for schema in (TIGER, OVERTURE, CITY)]
        tried += [(CITY, field, words) for field, words in tags.holding(CITY.fields)]
        for schema, field, words in tried:
            if kinds := schema.kinds(words):
                if schema == OSM:  # its lines without a class are streams, fences and the like
                    kinds = kinds.replaced(words.among(""), NO_ROAD)
                return cls(schema, field, own or words, kinds)
        empty = Words.empty(len(tags.source.ids))
        return cls(None, chosen or "", own or empty, empty)

    @property
    def likenesses(self) -> list[tuple[str, str]]:
        """Each of the layer's own classes that is known, with the kind that it is taken for."""
        pairs = set(zip(self.own.texts, self.kinds.texts))
        return sorted((own, kind) for own, kind in pairs if own and kind)

    @property
    def is_road(self) -> Mask:
        """The lines that an engine can drive, and those of unknown class: none goes on a guess."""
        return ~self.kinds.among(*_OTHERS)

    @property
    def is_fast(self) -> Mask:
        """The lines that are motorways or slip roads."""
        return self.kinds.among("motorway", *LINKS)
