"""What is near to what, among many points and segments."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Indices, between, cross, expand, norm
from ..messages import Progress, no_progress

_PAIRS_AT_ONCE = 500_000  # of a point and a segment, which bounds the memory
_FIRST_NEIGHBOURS = 8  # pieces tried for each point; four times as many where that proves nothing


@dataclass(frozen=True)
class Joins:
    """Where points join some segments.

    For each point: its segment, the share of the way along it, and the straight leg to it.
    """

    segment: Indices
    share: Floats
    leg: Floats


def join(points: Floats, a: Floats, b: Floats, progress: Progress = no_progress) -> Joins:
    """Join each point to the nearest of the segments from `a` to `b`, which all have length."""
    lengths = norm(b - a)
    longest = min(_piece_length(lengths), lengths.sum() / min(len(points), 1000))
    counts = np.ceil(lengths / longest).astype(int)
    owner, rank = expand(counts + 1)
    tree = cKDTree(between(a[owner], b[owner], rank / counts[owner]))

    found = Joins(np.zeros(len(points), dtype=int), np.zeros(len(points)), np.zeros(len(points)))
    unsure = np.arange(len(points))
    k = _FIRST_NEIGHBOURS
    settled = 0
    while len(unsure):
        k = min(k, len(owner))
        again = []
        for block in np.array_split(
            unsure, min(len(unsure), 1 + len(unsure) * k // _PAIRS_AT_ONCE)
        ):
            progress(settled / len(points))
            reach, piece = tree.query(points[block], k=np.arange(1, k + 1))
            segment = np.sort(owner[piece], axis=1)  # of equally near segments, the first wins
            share, leg = feet(points[block, None], a.take(segment, 0), b.take(segment, 0))
            best = np.arange(len(block)), leg.argmin(axis=1)
            found.segment[block] = segment[best]
            found.share[block] = share[best]
            found.leg[block] = leg[best]
            # A nearest point is in the tree, or is a foot within half a piece of one that is.
            sure = (reach[:, -1] > np.hypot(leg[best], longest / 2)) | (k == len(owner))
            again.append(block[~sure])
            settled += len(block) - len(again[-1])
        unsure = np.concatenate(again)
        k = k * 4
    return found


def feet(points: Floats, a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """The share of the way from `a` to `b` that is nearest to each point, and its distance."""
    along = b - a
    offset = points - a
    ahead, square = (np.einsum("...k,...k", each, along) for each in (offset, along))
    share = np.clip(ahead / square, 0, 1)
    return share, norm(offset - share[..., None] * along)


def _piece_length(lengths: Floats) -> float:
    """A length that cuts the segments into no more than five times as many pieces."""
    return max(float(np.median(lengths)), float(lengths.mean()) / 4)


def _middles(a: Floats, b: Floats) -> tuple[cKDTree, Indices, float]:
    """The middles of short pieces of the segments, their segments, and their greatest length."""
    lengths = norm(b - a)
    longest = _piece_length(lengths) * 1.25
    counts = np.ceil(lengths / longest).astype(int)
    owner, rank = expand(counts)
    middles = between(a[owner], b[owner], (rank + 0.5) / counts[owner])
    return cKDTree(middles, balanced_tree=False), owner, longest


def pairs_within(
    points: Floats, a: Floats, b: Floats, reach: Floats
) -> tuple[Indices, Indices, Floats, Floats]:
    """Each point with each segment within its reach, the share along that, and the distance."""
    tree, owner, longest = _middles(a, b)
    near = cKDTree(points, balanced_tree=False).sparse_distance_matrix(
        tree, longest / 2 + reach.max(), output_type="ndarray"
    )
    point = near["i"]
    segment = owner[near["j"]]
    share, gap = feet(points.take(point, 0), a.take(segment, 0), b.take(segment, 0))
    kept = np.flatnonzero(gap <= reach[point] + 1e-9)
    kept = kept[np.unique(point[kept] * len(a) + segment[kept], return_index=True)[1]]
    return point[kept], segment[kept], share[kept], gap[kept]


def crossing_pairs(a: Floats, b: Floats) -> tuple[Indices, Floats]:
    """The pairs of segments that cross or touch, and the share along each: both (2, n)."""
    tree, owner, longest = _middles(a, b)
    keys = np.sort(owner[tree.query_pairs(longest, output_type="ndarray")], axis=1) @ [len(a), 1]
    one, other = np.divmod(np.unique(keys), len(a))
    along = b - a
    apart = a[other] - a[one]
    turn = cross(along[one], along[other])
    shares = np.array([cross(apart, along[other]), cross(apart, along[one])])
    shares /= np.where(turn == 0, np.nan, turn)
    meet = ((shares >= 0) & (shares <= 1)).all(axis=0)
    return np.array([one[meet], other[meet]]), shares[:, meet]
