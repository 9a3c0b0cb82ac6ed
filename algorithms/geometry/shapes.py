"""Many geometries in four flat arrays, so that a city's worth needs no loop in Python."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Indices, Mask, between, expand, offsets_of

POINT, LINE, SHELL, HOLE = range(4)
_VERTEX_BYTES = 16


@dataclass(frozen=True)
class Shapes:
    """Paths: points, lines and closed rings, none of them empty. Holes follow their shell.

    Path i is `xy[offsets[i]:offsets[i + 1]]`. It belongs to feature `owner[i]`, in ascending order.
    `z` is kept for lines that have it, with NaN for those that do not.
    """

    xy: Floats
    offsets: Indices
    owner: Indices
    kind: Indices
    z: Floats | None = None

    @classmethod
    def each(cls, xy: Floats, offsets: Indices, kind: int) -> Shapes:
        """One feature per path. Rings are given open, and closed here."""
        count = len(offsets) - 1
        if kind == SHELL:
            xy = np.insert(xy, offsets[1:], xy[offsets[:-1]], axis=0)
            offsets = offsets + np.arange(count + 1)
        return cls(xy, offsets, np.arange(count), np.full(count, kind, dtype=np.int8))

    @classmethod
    def of_points(cls, xy: Floats) -> Shapes:
        return cls.each(xy, np.arange(len(xy) + 1), POINT)

    @classmethod
    def of_paths(cls, paths: Sequence[Floats], kind: int) -> Shapes:
        xy = np.concatenate([np.empty((0, 2)), *paths])
        return cls.each(xy, offsets_of([len(path) for path in paths]), kind)

    @classmethod
    def joined(cls, batches: Iterable[tuple[Shapes, int]]) -> Shapes:
        """Batches, each with its number of features, one after the other."""
        # A bytearray grows in place, where concatenating would hold a whole city twice.
        xy = bytearray()
        counts = bytearray()
        owner = bytearray()
        kind = bytearray()
        first = 0
        heights: list[tuple[int, Floats]] = []
        for batch, size in batches:
            if batch.z is not None:
                heights.append((len(xy) // _VERTEX_BYTES, batch.z))
            xy += batch.xy.astype(float).tobytes()
            counts += batch.counts.astype(np.int32).tobytes()
            owner += (batch.owner.astype(np.int64) + first).tobytes()
            kind += batch.kind.astype(np.int8).tobytes()
            first += size
        z = np.full(len(xy) // _VERTEX_BYTES if heights else 0, np.nan)
        for start, values in heights:
            z[start : start + len(values)] = values
        return cls(
            np.frombuffer(xy, float).reshape(-1, 2),
            offsets_of(np.frombuffer(counts, np.int32)),
            np.frombuffer(owner, np.int64),
            np.frombuffer(kind, np.int8),
            z if heights else None,
        )

    def __len__(self) -> int:
        return len(self.kind)

    @property
    def counts(self) -> Indices:
        """The number of vertices in each path."""
        return np.diff(self.offsets)

    @property
    def paths(self) -> list[Floats]:
        return np.split(self.xy, self.offsets[1:-1]) if len(self) else []

    @property
    def edges(self) -> Indices:
        """The indices of the vertices that have a next one in their path."""
        return np.delete(np.arange(len(self.xy)), self.offsets[1:] - 1)

    @property
    def boxes(self) -> Floats:
        """The lower-left and upper-right corner of each path: (n, 2, 2)."""
        ends = [end.reduceat(self.xy, self.offsets[:-1]) for end in (np.minimum, np.maximum)]
        return np.stack(ends, axis=1)

    def path_of(self, vertices: Indices) -> Indices:
        """The path that each vertex is in."""
        return np.searchsorted(self.offsets, vertices, side="right") - 1

    def segments(self) -> tuple[Floats, Indices]:
        """Every edge as (m, 2, 2), and the feature of each."""
        edges = self.edges
        return np.stack([self.xy[edges], self.xy[edges + 1]], 1), self.owner[self.path_of(edges)]

    def moved(self, xy: Floats) -> Shapes:
        """The same paths through other vertices."""
        return replace(self, xy=xy)

    def take(self, paths: Indices | Mask) -> Shapes:
        """Some of the paths, by index or by mask."""
        counts = self.counts[paths]
        offsets = offsets_of(counts)
        vertex = np.repeat(self.offsets[:-1][paths] - offsets[:-1], counts) + np.arange(offsets[-1])
        z = None if self.z is None else self.z[vertex]
        return Shapes(self.xy.take(vertex, axis=0), offsets, self.owner[paths], self.kind[paths], z)

    def divided(self, pieces: Indices) -> Shapes:
        """With each edge cut into its number of equal pieces."""
        if not (pieces > 1).any():
            return self
        counts = np.ones(len(self.xy), dtype=int)
        counts[self.edges] = pieces
        vertex, rank = expand(counts)
        following = self.xy[np.minimum(vertex + 1, len(self.xy) - 1)]
        xy = between(self.xy[vertex], following, rank / counts[vertex])
        return replace(self, xy=xy, offsets=offsets_of(counts)[self.offsets], z=None)

    def unwrapped(self, period: float | None) -> Shapes:
        """With x made continuous within each feature, where the map repeats every `period`."""
        if period is None or not len(self) or np.ptp(self.xy[:, 0]) <= period / 2:
            return self
        x = self.xy[:, 0]
        owner = np.repeat(self.owner, self.counts)
        turns = np.concatenate([[0], np.cumsum(np.round(np.diff(x) / period))])
        turns -= turns[np.searchsorted(owner, owner)]
        return self.moved(np.column_stack([x - turns * period, self.xy[:, 1]]))
