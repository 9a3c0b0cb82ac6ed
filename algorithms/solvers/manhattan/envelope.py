"""The lower envelope of falling segments in (worst, mean), and of single points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Indices, Mask, expand, least_per_run
from ..front import least_mean_within


@dataclass(frozen=True)
class Envelope:
    """Which segments are on the front between each two of the ascending levels of worst.

    `segment[i]` is on it throughout `interval[i]`, from `shares[i, 0]` of its length to
    `shares[i, 1]`. Ties are all listed, and `chosen` indexes one entry per interval that has any.
    `points` are the single sites that nothing beats, each at its `point_level`.
    """

    interval: Indices
    segment: Indices
    shares: Floats
    chosen: Indices
    points: Indices
    point_level: Indices


class _Spans:
    """Each segment over each interval between two levels that it spans, in order of interval.

    `worst` and `mean` are (n, 2), with worst rising along each row.
    """

    def __init__(self, levels: Floats, worst: Floats, tie: float) -> None:
        levels = np.sort(levels)
        levels = levels[np.r_[True, np.diff(levels) > tie]]
        self.levels = levels
        first, last = self.level_of(worst).T
        segment, rank = expand(last - first)
        order = np.argsort(first[segment] + rank, kind="stable")
        self.segment = segment[order]
        self.interval = (first[segment] + rank)[order]
        start = worst[:, 0][self.segment]
        span = np.diff(worst)[:, 0][self.segment]
        self.shares = np.clip([(levels[self.interval + k] - start) / span for k in (0, 1)], 0, 1)
        self.shares[1, self.interval + 1 == last[self.segment]] = 1

    def level_of(self, worst: Floats) -> Indices:
        return np.searchsorted(self.levels, worst, side="right") - 1

    def values(self, mean: Floats) -> Floats:
        """The mean at both ends of each entry: (2, entries)."""
        return mean[:, 0][self.segment] + self.shares * np.diff(mean)[:, 0][self.segment]

    def lowest(self, values: Floats, held: Floats, blend: float) -> Floats:
        """For each interval, the line that is lowest `blend` of the way across: (2, intervals).

        A site with a lower worst is a rival too: a level line, `held`, through the whole interval.
        """
        lines = np.array([held[:-1], held[:-1]])
        height = (1 - blend) * values[0] + blend * values[1]
        best = least_per_run(self.interval, height)
        best = best[height[best] < held[self.interval[best]]]
        lines[:, self.interval[best]] = values[:, best]
        return lines


def may_touch(worst: Floats, above: Floats, below: Floats, tie: float) -> Mask:
    """Which curves can reach the envelope, when each lies between the lines `above` and `below`."""
    spans = _Spans(worst.ravel(), worst, tie)
    ceiling = spans.lowest(spans.values(above), np.full(len(spans.levels), np.inf), 0.5)
    reaches = (spans.values(below) <= ceiling[:, spans.interval] + 4 * tie).any(axis=0)
    touches = np.diff(spans.level_of(worst))[:, 0] == 0  # too narrow to be judged here
    touches[spans.segment[reaches]] = True
    return touches


def envelope(worst: Floats, mean: Floats, points: tuple[Floats, Floats], tie: float) -> Envelope:
    """The part of the segments and points that nothing beats.

    `worst` and `mean` are (n, 2), with worst rising and mean falling along each row.
    `points` are the worst and the mean of single sites, the ends of the segments among them.
    """
    levels = points[0]
    while True:
        spans = _Spans(levels, worst, tie)
        levels = spans.levels
        values = spans.values(mean)
        point_level = spans.level_of(points[0])
        held = least_mean_within(levels, levels[point_level], points[1])
        # Where one line is lowest on the left and another on the right, split at their crossing.
        left, right = (spans.lowest(values, held, end) for end in (0, 1))
        lead = right[0] - left[0]
        lag = left[1] - right[1]
        split = np.flatnonzero((lead > tie) & (lag > tie))
        width = np.diff(levels)[split]
        offset = width * lead[split] / (lead[split] + lag[split])
        clear = (offset > 2 * tie) & (width - offset > 2 * tie)
        if not clear.any():
            break
        levels = np.concatenate([levels, (levels[split] + offset)[clear]])

    lowest = spans.lowest(values, held, 0.5)
    on_front = np.flatnonzero((values <= lowest[:, spans.interval] + 2 * tie).all(axis=0))
    interval = spans.interval[on_front]
    # A point is beaten by all that is as low further left. A segment that ends at it is no rival.
    rival = np.r_[np.inf, held[:-1]]
    reached = np.r_[np.inf, lowest[1]]
    arriving = np.zeros(len(levels), dtype=bool)
    arriving[interval + 1] = True
    ceiling = np.where(arriving, reached + tie, np.minimum(rival, reached) - tie)
    unbeaten = np.flatnonzero(points[1] <= np.minimum(ceiling, held + tie)[point_level])
    unbeaten = unbeaten[np.argsort(point_level[unbeaten], kind="stable")]
    return Envelope(
        interval=interval,
        segment=spans.segment[on_front],
        shares=spans.shares.T[on_front],
        chosen=least_per_run(interval, values[:, on_front].sum(axis=0)),
        points=unbeaten,
        point_level=point_level[unbeaten],
    )
