"""Lines from OpenStreetMap: which are roads, and what their tags imply."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ...arrays import Column, Floats, Mask
from ..source import Source
from .tags import looked_up, words

_LINKS = [f"{each}_link" for each in ("motorway", "trunk", "primary", "secondary", "tertiary")]
_ROADS = [
    *(link.removesuffix("_link") for link in _LINKS),
    *_LINKS,
    *("unclassified", "residential", "living_street", "service", "road", "track", "pedestrian"),
    *("busway", "emergency_bay", *(f"track_grade{grade}" for grade in range(1, 6))),
]
_OTHERS = [
    *("footway", "path", "steps", "cycleway", "bridleway", "corridor", "elevator", "platform"),
    *("proposed", "planned", "construction", "abandoned", "disused", "razed", "raceway", "no"),
    *("via_ferrata", "bus_guideway", "bus_stop", "rest_area", "services", "escape", "crossing"),
]
_NO = ["", "no", "f", "false", "0"]


def tag(source: Source, key: str, field: str | None = None) -> Column:
    """The words in a field, by default the one called `key`. GDAL's other_tags stands in for it."""
    if field is not None and field.lower() != "other_tags":
        return words(source.columns[field])
    own, packed = source.column(key), source.column("other_tags")
    texts = np.full(len(source.ids), "", dtype=object) if own is None else words(own)
    if packed is not None:
        pattern = re.compile(rf'(?:^|[,{{])\s*"{key}"\s*(?:=>|:)\s*"((?:[^"\\]|\\.)*)"')
        for row in np.flatnonzero(texts == ""):
            value = packed[row]
            if isinstance(value, dict):
                texts[row] = str(value.get(key, "")).strip().lower()
            elif isinstance(value, str) and (found := pattern.search(value)):
                texts[row] = found[1].strip().lower()
    return texts


def layers(source: Source) -> Floats:
    """Each line's place in the stack: 0 on the ground, more on a bridge, less in a tunnel."""
    stated = looked_up(tag(source, "layer"), lambda t: int(t) if re.fullmatch(r"-?\d", t) else 0)
    bridge, tunnel = (~np.isin(tag(source, key), _NO) for key in ("bridge", "tunnel"))
    return np.where(stated != 0, stated, 1.0 * bridge - tunnel)


@dataclass(frozen=True)
class Osm:
    """A layer whose `field` holds OpenStreetMap's classes of road."""

    source: Source
    field: str
    classes: Column

    @classmethod
    def recognised(cls, source: Source) -> Osm | None:
        """Not every field called highway or fclass is OpenStreetMap's, so its values decide."""
        for field in ("highway", "fclass"):
            classes = tag(source, field)
            known = np.isin(classes, _ROADS + _OTHERS).sum()
            if known and 2 * known >= (classes != "").sum():
                return cls(source, field, classes)
        return None

    @property
    def is_road(self) -> Mask:
        """A class that is not known is a road: nothing is dropped on a guess."""
        return ~np.isin(self.classes, ["", *_OTHERS])

    @property
    def is_fast(self) -> Mask:
        """Motorways and slip roads."""
        return np.isin(self.classes, ["motorway", *_LINKS])

    @property
    def is_tunnel(self) -> Mask:
        return ~np.isin(tag(self.source, "tunnel"), [*_NO, "building_passage"])

    @property
    def is_oneway(self) -> Mask:
        """One-way unless tagged otherwise."""
        circles = np.isin(tag(self.source, "junction"), ["roundabout", "circular"])
        return circles | (self.classes == "motorway")
