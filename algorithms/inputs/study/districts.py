"""The districts that a study is told by: the user's polygons, or else today's first-due areas."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix

from ... import limits
from ...arrays import Column, Floats, Indices, Mask, bounds
from ...declared import study as d
from ...geometry import geos
from ...geometry.geos import Geometry
from ...messages import Feedback, tr
from ..buildings import Town
from ..calls.cells import text_of
from ..given import Given
from ..land import areas_of

_BORDER = 0.001  # metres by which a place on a border may miss both districts, through rounding


@dataclass(frozen=True)
class Districts:
    """The districts' names, zones and `outlines` in the frame. First-due areas are drawn later."""

    names: Column
    zones: Column
    outlines: list[Geometry] | None = None

    @classmethod
    def first_due(cls, stations: Column) -> Districts:
        """The first-due areas, named after their stations."""
        return cls(_distinct([*stations]), np.full(len(stations), "", dtype=object))

    @property
    def words(self) -> set[str]:
        """What a rule's zone may be, in lower case."""
        return {word.casefold() for word in (*self.names, *self.zones) if word}

    def are_in(self, zone: str) -> Mask:
        """Whether each district has this zone or name. All are in the empty zone."""
        pairs = zip(self.names, self.zones)
        found = [zone.casefold() in ("", name.casefold(), own.casefold()) for name, own in pairs]
        return np.array(found, dtype=bool)

    def members(self, points: Floats, first_due: Callable[[], Indices]) -> csr_matrix:
        """(districts, points), with 1 where a point is in a district.

        A point on the border of two is in the first. `first_due` gives each point's station.
        """
        shape = len(self.names), len(points)
        if not len(self.names):
            return csr_matrix(shape)
        if self.outlines is None:
            return csr_matrix((np.ones(len(points)), (first_due(), np.arange(len(points)))), shape)
        order = np.argsort(points[:, 0], kind="stable")
        x, y = points[order].T

        def within(outline: Geometry, is_free: Mask) -> Indices:
            if outline.is_empty:
                return order[:0]
            left, bottom, right, top = outline.bounds
            near = np.arange(*x.searchsorted([left, right]))
            near = order[near[(y[near] >= bottom) & (y[near] <= top)]]
            near = near[is_free[near]]
            return near[geos.contains(outline, points[near])]

        is_free = np.ones(len(points), dtype=bool)
        found = [within(outline, is_free) for outline in self.outlines]
        is_free[np.concatenate(found)] = False
        for number, outline in enumerate(self.outlines if is_free.any() else []):
            on_border = within(outline.buffer(_BORDER, 1), is_free)
            is_free[on_border] = False
            found[number] = np.r_[found[number], on_border]
        places = np.concatenate(found)
        district = np.arange(len(found)).repeat([*map(len, found)])
        return csr_matrix((np.ones(len(places)), (district, places)), shape)


def read_districts(given: Given, town: Town, feedback: Feedback) -> Districts:
    """The districts of DISTRICTS. Features with the same name are one district."""
    source = given[d.DISTRICTS]
    field = given.get(d.DISTRICTS_NAME) or source.spelling("name")
    texts = map(text_of, source.columns[field].tolist()) if field else [""] * len(source.ids)
    names = [text or tr("District {id}", id=id_) for text, id_ in zip(texts, source.ids)]
    zone = given.get(d.ZONE)
    zones = [*map(text_of, source.columns[zone].tolist())] if zone else [""] * len(names)
    numbers = {pair: number for number, pair in enumerate(dict.fromkeys(zip(names, zones)))}
    if len(numbers) > limits.STUDY_DISTRICTS:
        text = tr("it has {count:,} districts, and the limit is {most:,}. Give larger ones.")
        raise source.error(text.format(count=len(numbers), most=limits.STUDY_DISTRICTS))
    group = np.array([numbers[pair] for pair in zip(names, zones)], dtype=np.int64)
    outlines = areas_of(source, group, town.frame, bounds(town.points), feedback)
    found = Districts(
        _distinct([name for name, _ in numbers]),
        np.array([zone for _, zone in numbers], dtype=object),
        outlines,
    )
    is_held = found.members(town.points, lambda: group).getnnz(axis=0) > 0
    if not is_held.any():
        raise source.error(
            tr("no building lies in any of its districts. Check its CRS and filter.")
        )
    if not is_held.all():
        text = tr(
            "{count:,} buildings are in no district, and in the whole town's figures alone.",
            "1 building is in no district, and in the whole town's figures alone.",
            int((~is_held).sum()),
        )
        feedback.info(source.say(text))
    return found


def _distinct(names: list[str]) -> Column:
    """The names, with a number after each that is taken already, such as “North (2)”."""
    seen: Counter[str] = Counter([d.PLANNED_DISTRICT])
    found = []
    for name in names:
        seen[name] += 1
        found.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return np.array(found, dtype=object)
