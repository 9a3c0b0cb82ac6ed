"""Overture's connectors. Two segments join where both list the same one, and nowhere else."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from ....arrays import Floats, Indices, groups_of, norm
from ....geometry.shapes import Shapes
from ....geometry.welding import Lines, Meetings, crossings_of, linked
from ....messages import Feedback, tr
from ...source import Source


def connector_of(value: Any) -> tuple[str, float]:
    """A connector's id and its share along the segment. Older releases give no share: NaN."""
    if isinstance(value, dict):
        return str(value["connector_id"]), float(value.get("at", np.nan))
    if not isinstance(value, str):
        raise TypeError(value)
    return value, np.nan


@dataclass(frozen=True)
class Connectors:
    """Which of Overture's segments join, and where.

    `shares` has each segment's connectors, by id, and `shapes` are the segments as they came.
    `segment` is that of each piece. One that lists no connector joins as any other line does.
    """

    shares: list[dict[str, float]]
    shapes: Shapes
    segment: Indices

    def joined(self, lines: Lines, layers: Floats) -> Lines:
        """The lines, with a node added where two segments cross at a connector that has none."""
        edge, share = crossings_of(lines, layers)
        pairs = self.segment[lines.row[edge]].T.tolist()
        nodes_of: dict[int, set[int]] = {
            segment: set() for pair in pairs if self._shared(*pair) for segment in pair
        }
        for segment, ends in zip(self.segment[lines.row].tolist(), lines.ends.tolist()):
            if segment in nodes_of:
                nodes_of[segment].update(ends)
        lacking = [
            index
            for index, (one, other) in enumerate(pairs)
            if (shared := self._shared(one, other))
            and len(shared) > len(nodes_of[one] & nodes_of[other])
        ]
        return linked(lines, Meetings(edge[:, lacking], share[:, lacking]))

    def levels(self, lines: Lines, source: Source, feedback: Feedback) -> Indices:
        """For each end of each edge a number, which at one node is the same for those that join."""
        count = len(self.shares)
        keys = lines.ends * count + self.segment[lines.row][:, None]
        visits, visit = np.unique(keys.ravel(), return_inverse=True)
        node, segment = np.divmod(visits, count)
        visits_at = defaultdict(list)
        for index in np.flatnonzero(np.bincount(node)[node] > 1).tolist():
            visits_at[node[index]].append(index)
        meetings = defaultdict(list)
        segments = segment.tolist()
        for here in visits_at.values():
            for one, other in combinations(here, 2):
                meetings[segments[one], segments[other]].append((one, other))
        places = lines.nodes[node]
        joins = [each for pair, met in meetings.items() for each in self._joins(pair, met, places)]
        one_side, other_side = np.array(joins, dtype=np.int64).reshape(-1, 2).T
        group = groups_of(one_side, other_side, len(visits))
        groups_at = np.bincount(node[np.unique(group, return_index=True)[1]])
        if apart := (groups_at > 1).sum():
            text = tr(
                "at {count:,} places segments touch but share no connector, and so do not join.",
                "at 1 place segments touch but share no connector, and so do not join.",
                apart,
            )
            feedback.info(source.say(text))
        return group[visit].reshape(-1, 2).astype(np.int64)

    def _shared(self, one: int, other: int) -> set[str]:
        return self.shares[one].keys() & self.shares[other].keys()

    def _joins(
        self, pair: tuple[int, int], met: list[tuple[int, int]], places: Floats
    ) -> list[tuple[int, int]]:
        """Those of two segments' meetings that are junctions: one for each shared connector."""
        own = self.shares[pair[0]]
        shared = self._shared(*pair)
        if not own or not self.shares[pair[1]] or len(met) <= len(shared):
            return met
        shares = [own[each] for each in shared]
        if not shares:
            return []
        first, last = np.searchsorted(self.shapes.owner, [pair[0], pair[0] + 1])
        if np.isnan(shares).any() or last - first != 1:
            return met
        path = self.shapes.xy[self.shapes.offsets[first] : self.shapes.offsets[last]]
        along = np.r_[0, np.cumsum(norm(np.diff(path, axis=0)))]
        points = np.column_stack([np.interp(shares, along / along[-1], axis) for axis in path.T])
        met_at = places[[one for one, _ in met]]
        return [met[norm(met_at - point).argmin()] for point in points]
