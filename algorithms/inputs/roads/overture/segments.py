"""Overture's segments as lines with OpenStreetMap's tags.

A segment's fields are lists of rules, and a rule may hold only `between` two shares of its length.
So a segment is cut wherever a rule begins or ends.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ....arrays import Floats, Indices, norm, offsets_of
from ....declared.roadfields import OVERTURE_CONNECTORS, OVERTURE_RULES
from ....geometry.shapes import Shapes
from ....messages import Feedback
from ...source import Source
from ..overpasses.connectors import Connectors, connector_of
from ..tags import Tags
from .rules import Rule, checked_rule, read_lists, span_of, tags_of

_SHORTEST = 0.01  # metres of a piece


class Pieces(NamedTuple):
    """A feature for each piece, its share of its segment, and the connectors if there are any."""

    source: Source
    shapes: Shapes
    shares: Floats
    connectors: Connectors | None


def as_tagged(source: Source, shapes: Shapes, feedback: Feedback) -> Pieces:
    """The pieces of Overture's segments. Any other layer stays as it is.

    `access_restrictions` then holds one-way codes and `speed_limits` speeds, to be chosen as such.
    """
    tags = Tags(source)
    count = len(source.ids)
    fields = [field for key in OVERTURE_RULES if (field := source.spelling(key))]
    connected_by = next(filter(None, map(source.spelling, OVERTURE_CONNECTORS)), None)
    subtypes = tags["subtype"]
    is_overture = fields or connected_by or subtypes.among("road", "rail", "water").any()
    if not source.spelling("class") or not is_overture:
        return Pieces(source, shapes, np.ones(count), None)
    rules: list[list[tuple[str, Rule]]] = [[] for _ in range(count)]
    for field in fields:
        more = read_lists(source, field, partial(checked_rule, field), feedback)
        rules = [own + others for own, others in zip(rules, more)]
    is_whole = np.bincount(shapes.owner, minlength=count) != 1  # parts have no one measure
    cuts = [
        [0.0, 1.0] if whole else sorted({0, 1, *(end for _, rule in own for end in span_of(rule))})
        for own, whole in zip(rules, is_whole)
    ]
    pieces, rows, spans = _cut(shapes, cuts)
    is_other = subtypes.among("rail", "water")
    kinds = tags["class"].replaced(is_other, subtypes).texts
    links = tags["subclass"].among("link")
    found = [
        tags_of([each for each in rules[row] if _holds(each[1], middle)], kinds[row], links[row])
        for row, middle in zip(rows, spans.mean(axis=1))
    ]
    columns = {name: column[rows] for name, column in source.columns.items()}
    for key in {key for each in found for key in each}:
        values = np.array([each.get(key) for each in found], dtype=object)
        columns[source.spelling(key) or key] = values
    connectors = None
    if connected_by:
        lists = read_lists(source, connected_by, connector_of, feedback)
        connectors = Connectors([dict(each) for each in lists], shapes, rows)
    tagged = replace(source, ids=source.ids[rows], columns=columns)
    return Pieces(tagged, pieces, np.diff(spans).ravel(), connectors)


def _holds(rule: Rule, share: float) -> bool:
    start, end = span_of(rule)
    return start <= share <= end


def _cut(shapes: Shapes, cuts: list[list[float]]) -> tuple[Shapes, Indices, Floats]:
    """The pieces as features, the segment of each, and the shares at which it starts and ends."""
    counts = np.array([len(each) - 1 for each in cuts])
    rows = np.arange(len(cuts)).repeat(counts)
    first = offsets_of(counts)
    spans = np.array([pair for each in cuts for pair in zip(each, each[1:])], dtype=float)
    paths = []
    owners: list[int] = []
    for path, row in zip(shapes.paths, shapes.owner):
        if counts[row] == 1:
            paths.append(path)
        else:
            along = np.r_[0, np.cumsum(norm(np.diff(path, axis=0)))]
            ends = np.array(cuts[row]) * along[-1]
            # A cut that all but meets a vertex is made there, since that may be a junction.
            near = along[np.abs(along - ends[:, None]).argmin(axis=1)]
            ends = np.where(np.abs(near - ends) < _SHORTEST, near, ends)
            for start, end in zip(ends, ends[1:]):
                at = np.r_[start, along[(along > start) & (along < end)], end]
                paths.append(np.column_stack([np.interp(at, along, axis) for axis in path.T]))
        owners += range(first[row], first[row + 1])
    if len(paths) > len(shapes):
        shapes = Shapes.of_paths(paths, int(shapes.kind[0]))
    return replace(shapes, owner=np.array(owners)), rows, spans
