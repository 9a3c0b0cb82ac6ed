"""The nearest point on a set of segments, for many points at once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Indices, between, expand, norm
from ..messages import Progress, no_progress

_BLOCK = 500_000  # pairs of a point and a segment held at a time


@dataclass(frozen=True)
class Joins:
    """For each point: its segment, the share of the way along it, and the straight leg to it."""

    segment: Indices
    share: Floats
    leg: Floats


def join(points: Floats, a: Floats, b: Floats, progress: Progress = no_progress) -> Joins:
    """Join each point to the nearest of the segments from `a` to `b`, which all have length."""
    lengths = norm(b - a)
    longest = max(float(np.median(lengths)), lengths.sum() / (4 * len(a)))
    longest = min(longest, lengths.sum() / min(len(points), 1000))
    counts = np.ceil(lengths / longest).astype(int)
    owner, rank = expand(counts + 1)
    tree = cKDTree(between(a[owner], b[owner], rank / counts[owner]))

    found = Joins(np.zeros(len(points), dtype=int), np.zeros(len(points)), np.zeros(len(points)))
    unsure, k, settled = np.arange(len(points)), 8, 0
    while len(unsure):
        k, again = min(k, len(owner)), []
        for block in np.array_split(unsure, min(len(unsure), 1 + len(unsure) * k // _BLOCK)):
            progress(settled / len(points))
            reach, piece = tree.query(points[block], k=np.arange(1, k + 1))
            segment = np.sort(owner[piece], axis=1)  # of equally near segments, the first wins
            along, offset = b[segment] - a[segment], points[block, None] - a[segment]
            share = np.clip(np.einsum("ijk,ijk->ij", offset, along) / lengths[segment] ** 2, 0, 1)
            leg = norm(offset - share[..., None] * along)
            best = np.arange(len(block)), leg.argmin(axis=1)
            found.segment[block], found.share[block] = segment[best], share[best]
            found.leg[block] = leg[best]
            # A nearest point is in the tree, or is a foot within half a piece of one that is.
            sure = (reach[:, -1] > np.hypot(leg[best], longest / 2)) | (k == len(owner))
            again.append(block[~sure])
            settled += len(block) - len(again[-1])
        unsure, k = np.concatenate(again), k * 4
    return found
