"""The buildings of a layer, by district, and placed in their frame."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import limits
from ..arrays import Column, Floats, Indices, manhattan, run_ranks, run_starts, sums
from ..declared.parameters import BEARING, CRS, INPUT, WEIGHT
from ..geometry.frame import Frame
from ..geometry.shapes import SHELL
from ..messages import Feedback, tr
from ..solvers.weights import Weights, can_add_up
from .framing import Framing, distinct_points, middle_and_stacks
from .given import Given
from .numbers import read_weights
from .source import Source

_STRAY = 3  # times as far out as all but a few of the buildings
_STACKS = (15, 0.1), (100, 0.03)  # so many places on one point, and such a share of all, are odd
_FEW_POINTS = 10  # in a layer with fewer distinct ones, many places on each is plainly meant
_TALL_STACK = 5  # times as many places as the typical point has
_HUGE = 50_000  # square metres, which few buildings and hardly any town's typical parcel reach
_FEW_AREAS = 100  # polygons that may be a town's districts
_FEW_WEIGHTED_AREAS = 20  # too few to stand for a town even with their residents as weights


@dataclass(frozen=True)
class Town:
    """Buildings in their frame, ready to solve. `rows` are their features in `source`."""

    source: Source
    rows: Indices
    points: Floats
    weights: Weights
    frame: Frame

    def ids(self, buildings: Indices) -> Indices:
        """The feature id of each of these buildings."""
        return self.source.ids[self.rows[buildings]]

    def warn_of_strays(self, feedback: Feedback, among: Indices | slice = slice(None)) -> None:
        """Warn of a few buildings far beyond all others, and of many stacked on one point."""
        points = self.points[among]
        middle, stacks = middle_and_stacks(points)
        distances = manhattan(middle, points)
        usual = _usual_reach(distances, manhattan(middle, stacks))
        strays = distances > _STRAY * usual
        if usual > 0 and strays.any():
            text = tr(
                "a few strays decide the worst distance: {features}, up to {far:,.0f} m from the "
                "middle when all others are within {near:,.0f} m. If they are mistakes, such as "
                "failed geocodes, correct or delete them.",
                features=self.source.features(self.rows[among][strays]),
                far=distances.max(),
                near=distances[~strays].max(),
            )
            feedback.warn(self.source.say(text))
        distinct, counts = distinct_points(points)
        if len(distinct) >= _FEW_POINTS and counts.max() >= _TALL_STACK * np.median(counts):
            stack = distinct[counts.argmax()]
            if manhattan(middle, stack[None])[0] <= _STRAY * usual:
                self._warn_of_stack(self.rows[among], points, stack, feedback)

    def _warn_of_stack(
        self, rows: Indices, points: Floats, stack: Floats, feedback: Feedback
    ) -> None:
        """Warn if so many places are on the point `stack` that it may be a geocoder's default."""
        on_it = rows[(points[:, 0] == stack[0]) & (points[:, 1] == stack[1])]
        if any(len(on_it) >= max(least, share * len(rows)) for least, share in _STACKS):
            text = tr(
                "{count:,} of its {all:,} places are on one spot ({features}). Is that one large "
                "building, or the spot that a geocoder gives to addresses it cannot find? If it "
                "is the geocoder's, correct or delete them, since they draw stations towards it.",
                count=len(on_it),
                all=len(rows),
                features=self.source.features(on_it),
            )
            feedback.warn(self.source.say(text))


def _usual_reach(distances: Floats, to_stacks: Floats) -> float:
    """The distance from the middle within which all but a few buildings lie.

    A few are 1%, or five. Failed geocodes share one point, so a stack counts as one building.
    """
    if len(to_stacks):
        distances = np.r_[distances[~np.isin(distances, to_stacks)], to_stacks]
    few = min(len(distances) // 5, max(5, len(distances) // 100))
    return float(np.partition(distances, -few - 1)[-few - 1])


@dataclass(frozen=True)
class Buildings:
    """Buildings in their layer's coordinates."""

    source: Source
    rows: Indices
    xy: Floats
    weights: Floats | None

    @classmethod
    def read(cls, source: Source, weight: str | None, feedback: Feedback) -> Buildings:
        """The layer's buildings. The parts of a multipoint share their feature's weight."""
        xy, rows = source.points(feedback)
        if not len(rows):
            text = tr("there are no buildings. Check its filter and selection.")
            if len(source.ids):
                text = tr(
                    "there are no buildings, since no feature has a geometry. If it comes from a "
                    "table, check that x and y are read as numbers, with the right decimal mark."
                )
            raise source.error(text)
        _warn_of_other_areas(source, feedback)
        if weight is None and (np.diff(rows) > 0).all():
            return cls(source, rows, xy, None)
        weights: Floats = np.ones(len(rows))
        if weight is not None:
            weights = read_weights(source, weight, rows, feedback)
        return cls(source, rows, xy, weights / run_ranks(rows)[1])

    def by(self, field: str, most: int = limits.DISTRICTS) -> list[tuple[Any, Buildings]]:
        """The buildings of each value of the field."""
        groups = groups_by(self.source.columns[field][self.rows], most)
        return [(value, self._take(group)) for value, group in groups]

    def _take(self, chosen: Indices) -> Buildings:
        weights = None if self.weights is None else self.weights[chosen]
        return Buildings(self.source, self.rows[chosen], self.xy[chosen], weights)

    def place(self, framing: Framing, feedback: Feedback) -> Town:
        """The buildings in the frame that suits them."""
        if self.weights is not None and not self.weights.any():
            raise self.source.error(tr("all weights are zero. At least one must be positive."))
        if self.weights is not None and not can_add_up(self.weights.max()):
            raise self.source.error(
                tr("the weights are too large or too small to add up. Scale them.")
            )
        frame, points = framing.choose(self.xy, self.rows, feedback)
        weights = Weights.of(self.weights, len(points))
        return Town(self.source, self.rows, np.asfortranarray(points), weights, frame)


def groups_by(column: Column, most: int = limits.DISTRICTS) -> list[tuple[Any, Indices]]:
    """Each value and its rows, in order of the values. NULL comes last."""
    if column.dtype == object:
        sortable = (int, float, str, type(None))
        plain = [value if isinstance(value, sortable) else str(value) for value in column]
        values = sorted(set(plain), key=lambda each: (each is None, isinstance(each, str), each))
        number = {value: index for index, value in enumerate(values)}
        codes = np.array([number[value] for value in plain])
    else:
        distinct = np.unique(column[column == column])
        values = [*distinct.tolist(), None]
        codes = np.searchsorted(distinct, column)
    limits.check_districts(len(np.unique(codes)), most)
    order = np.argsort(codes, kind="stable")
    groups = np.split(order, run_starts(codes[order])[1:])
    return [(values[codes[group[0]]], group) for group in groups]


def read_town(given: Given, feedback: Feedback) -> Town:
    """All the buildings of INPUT, in one frame, which the log names."""
    buildings = Buildings.read(given[INPUT], given.get(WEIGHT), feedback)
    framing = Framing(given[INPUT], given.get(CRS), given[BEARING], feedback)
    town = buildings.place(framing, feedback)
    feedback.info(tr("Frame: {name}.", name=town.frame.name))
    town.warn_of_strays(feedback)
    _warn_of_huge_polygons(town, WEIGHT in given, feedback)
    return town


def _warn_of_huge_polygons(town: Town, is_weighted: bool, feedback: Feedback) -> None:
    """Warn of a few huge polygons, such as districts, that are given as the buildings.

    With weights, fewer count as few, since census areas may be meant.
    """
    source = town.source
    if len(source.ids) > (_FEW_WEIGHTED_AREAS if is_weighted else _FEW_AREAS):
        return
    shells = source.shapes.take(source.shapes.kind == SHELL)
    if not len(shells):
        return
    rings = shells.moved(town.frame.forward(shells.xy)).paths
    areas = sums(shells.owner, np.array([*map(_area, rings)]), len(source.ids))
    typical = float(np.median(areas[town.rows]))
    if typical > _HUGE:
        text = tr(
            "its polygons are few ({count:,}) and huge (typically {hectares:,.0f} ha), like "
            "districts. Each counts as one building at its middle, so the figures say little of "
            "the real ones. Choose buildings, addresses or small census areas as INPUT."
        )
        feedback.warn(source.say(text.format(count=len(town.rows), hectares=typical / 1e4)))


def _area(ring: Floats) -> float:
    x, y = (ring - ring[0]).T
    return abs(float(x[:-1] @ y[1:] - x[1:] @ y[:-1])) / 2


def _warn_of_other_areas(source: Source, feedback: Feedback) -> None:
    """Warn of woods, lakes and boundaries, which GDAL's layer of OSM multipolygons also holds."""
    kinds = source.column("building")
    if kinds is None or source.column("osm_way_id") is None:
        return
    others = np.flatnonzero([not isinstance(kind, str) or kind == "no" for kind in kinds.tolist()])
    if len(others):
        text = tr(
            "it comes straight from OpenStreetMap, and holds areas that are no buildings "
            "({features}). They count as buildings here. “Read an OpenStreetMap file” gives the "
            "buildings alone."
        )
        feedback.warn(source.say(text.format(features=source.features(others, 3))))
