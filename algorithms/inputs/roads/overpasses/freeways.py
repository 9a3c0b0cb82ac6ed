"""Where a street passes over or under a freeway, in a layer with a vertex at every crossing.

In such a planar layer, a freeway meets only ramps and other freeways, except where it ends.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ....arrays import Column, Floats, Indices, Mask, groups_of, norm, sums
from ....geometry.nearest import crossing_pairs
from ....geometry.welding import Lines
from ....messages import Feedback, tr
from ...source import Source
from ..schemas import LINKS, NG911, OSM, OVERTURE, TIGER, RoadClasses
from ..tags import Words

_MAIN = "trunk", "primary", "secondary", "tertiary"
_RAMP = re.compile(r"\b(on|off)?ramp\b")
_FORK = np.cos(np.radians(30))  # carriageways that come together at under 60° end there
_FEW_STREETS = 5  # so few may end on a true freeway, such as ramps of the wrong class
_AT_GRADE = 1 / 3  # of the streets that meet a true freeway, a smaller share ends on it


@dataclass(frozen=True)
class Freeways:
    """Which features are freeways, ramps and main roads. A main road may have an interchange."""

    classes: RoadClasses
    is_freeway: Mask
    is_ramp: Mask
    is_main: Mask

    @classmethod
    def of(cls, classes: RoadClasses, is_listed: Mask, lengths: Floats) -> Freeways | None:
        """The freeways; None if the classes tell none, or if vertices are only at junctions.

        Where no class is known as a freeway, the longest that `is_listed` in NO_FRONTAGE is taken
        for one, and the longest of those that are not listed for the local streets.
        """
        if classes.schema in (OSM, OVERTURE):
            return None
        is_unknown = classes.kinds.among("")
        is_freeway = classes.kinds.among("motorway")
        if not is_freeway.any():
            is_freeway = _longest_class(classes.own, is_listed & is_unknown, lengths)
        if not is_freeway.any():
            return None
        is_ramp = (classes.kinds.among(*LINKS) | (is_listed & is_unknown)) & ~is_freeway
        is_main = classes.kinds.among(*_MAIN)
        is_main |= is_unknown & ~_longest_class(classes.own, ~is_listed & ~is_freeway, lengths)
        return cls(classes, is_freeway, is_ramp, is_main)

    def levels(self, lines: Lines, names: Column, source: Source, feedback: Feedback) -> Indices:
        """For each end of each edge, 1 on a freeway where a street passes it, and else 0.

        `names` are the features' streets, which tell the ramps that were given another class.
        """
        is_ramp = (self.is_ramp | Words.of(names).where(_RAMP.search))[lines.row]
        edge_of_pair, pair = _distinct_edges(lines)
        # TIGER repeats a line for each of its names, and not always with the same class.
        is_freeway = (sums(pair, 1.0 * self.is_freeway[lines.row]) > 0)[pair]
        is_street = ~is_freeway & ~is_ramp
        is_through = _passes_through(lines, edge_of_pair[is_freeway[edge_of_pair]])
        has_ramps = is_through[lines.ends[is_ramp & ~is_freeway]].any()
        lacks_ramps = not has_ramps and self.classes.schema not in (TIGER, NG911)
        if lacks_ramps:
            # Such a layer draws an interchange as a plain crossing with a main road.
            is_street &= ~self.is_main[lines.row]
        street_ends = lines.ends[edge_of_pair[is_street[edge_of_pair]]]
        streets = np.bincount(street_ends.ravel(), minlength=len(lines.nodes))
        is_passed = is_through & (streets > 0)
        if is_passed.any() and self.classes.schema != TIGER:
            if _crossings(lines, is_freeway, is_street) > is_passed.sum():
                is_passed[:] = False  # the layer is not planar, so its vertices are junctions
            is_passed &= ~self._at_grade(lines, is_passed, streets, source, feedback)
        if is_passed.any() and lacks_ramps:
            is_passed &= _has_another_way(lines, is_passed, is_street)
        if is_passed.any():
            text = tr(
                "at {count:,} places a street shares a vertex with a freeway ({classes}), and is "
                "taken to pass over or under it.",
                "at 1 place a street shares a vertex with a freeway ({classes}), and is taken to "
                "pass over or under it.",
                is_passed.sum(),
                classes=self.classes.own.listed(self.is_freeway),
            )
            rule = tr("A freeway joins only ramps and freeways, except at its end.")
            feedback.info(source.say(f"{text} {rule}"))
        return (is_passed[lines.ends] & ~is_street[:, None]).astype(np.int64)

    def _at_grade(
        self, lines: Lines, is_met: Mask, streets: Indices, source: Source, feedback: Feedback
    ) -> Mask:
        """The nodes of those classes of freeway on which so many streets end that they join."""
        found = np.zeros(len(lines.nodes), dtype=bool)
        for name in self.classes.own.present(self.is_freeway):
            nodes = np.unique(lines.ends[self.classes.own.among(name)[lines.row]])
            ending = (streets[nodes[is_met[nodes]]] == 1).sum()
            if ending > max(_FEW_STREETS, _AT_GRADE * is_met[nodes].sum()):
                text = tr(
                    "{count:,} streets end on roads of the class {name}, so those roads are taken "
                    "to join every street that they share a vertex with."
                )
                feedback.info(source.say(text.format(count=ending, name=name)))
                found[nodes] = True
        return found


def _longest_class(own: Words, rows: Mask, lengths: Floats) -> Mask:
    """Those of the rows whose class has the most road among them."""
    metres = {name: lengths[rows & own.among(name)].sum() for name in own.present(rows)}
    return rows & own.among(max(metres, key=metres.__getitem__, default=""))


def _distinct_edges(lines: Lines) -> tuple[Indices, Indices]:
    """One edge for each pair of nodes that has any, and the number of each edge's pair."""
    keys = np.sort(lines.ends, axis=1) @ [len(lines.nodes), 1]
    return np.unique(keys, return_index=True, return_inverse=True)[1:]


def _passes_through(lines: Lines, edges: Indices) -> Mask:
    """For each node, whether these edges lead on from it in more than one direction."""
    ends = lines.ends[edges]
    count = len(lines.nodes)
    ahead = lines.nodes[ends[:, 1]] - lines.nodes[ends[:, 0]]
    ahead /= norm(ahead)[:, None]
    nodes = ends.T.ravel()
    total = np.column_stack([sums(nodes, axis, count) for axis in np.r_[ahead, -ahead].T])
    return norm(total) < _FORK * np.bincount(nodes, minlength=count)


def _has_another_way(lines: Lines, is_passed: Mask, is_street: Mask) -> Mask:
    """For each node, whether its street is in the largest network once the freeways are parted."""
    count = len(lines.nodes)
    ends = lines.ends + count * (is_passed[lines.ends] & ~is_street[:, None])
    piece = groups_of(ends[:, 0], ends[:, 1], 2 * count)
    return piece[:count] == sums(piece[ends[:, 0]], lines.lengths * is_street).argmax()


def _crossings(lines: Lines, one: Mask, other: Mask) -> int:
    """How often an edge of one kind crosses one of the other between their vertices."""
    edge, share = crossing_pairs(*lines.segments)
    is_mixed = one[edge].any(axis=0) & other[edge].any(axis=0)
    is_inner = ((share > 0) & (share < 1)).all(axis=0)
    is_apart = (lines.ends[edge[0], :, None] != lines.ends[edge[1], None]).all(axis=(1, 2))
    return int((is_mixed & is_inner & is_apart).sum())
