"""The lower envelope of falling segments in (worst, mean), and of single spots."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import Array, expand, least_per_run
from .front import least_mean_within


@dataclass(frozen=True)
class Envelope:
    """Which segments are on the front between each two of the ascending `levels` of worst.

    `segment[i]` is on it throughout `interval[i]`, from `shares[i, 0]` of its length to
    `shares[i, 1]`. Ties are all listed, and `chosen` indexes one entry per interval that has any.
    """

    levels: Array
    interval: Array
    segment: Array
    shares: Array
    chosen: Array
    spots: Array
    spot_level: Array


def envelope(worst: Array, mean: Array, spots: tuple[Array, Array], tie: float) -> Envelope:
    """The part of the segments and spots that nothing beats.

    `worst` and `mean` are (n, 2), with worst rising and mean falling along each row.
    `spots` are the worst and the mean of single sites, the ends of the segments among them.
    """
    levels = np.sort(spots[0])
    while True:
        levels = levels[np.r_[True, np.diff(levels) > tie]]
        first, last = (np.searchsorted(levels, worst, side="right") - 1).T
        segment, rank = expand(last - first)
        order = np.argsort(first[segment] + rank)
        segment, interval = segment[order], (first[segment] + rank)[order]
        ends = np.column_stack([levels[interval], levels[interval + 1]])
        shares = np.clip((ends - worst[segment, :1]) / np.diff(worst)[segment], 0, 1)
        shares[interval + 1 == last[segment], 1] = 1
        values = mean[segment, :1] + shares * np.diff(mean)[segment]
        # A site with a lower worst is a rival too: a level line through the whole interval.
        spot_level = np.searchsorted(levels, spots[0], side="right") - 1
        held = least_mean_within(np.arange(len(levels)), spot_level, spots[1])
        every = np.arange(len(levels) - 1)
        after = np.searchsorted(interval, every, side="right")
        lines, owner = (
            np.insert(values, after, held[:-1, None], 0),
            np.insert(interval, after, every),
        )
        left, right = (lines[least_per_run(owner, lines[:, end])] for end in (0, 1))
        # Where one line is lowest on the left and another on the right, split at their crossing.
        lead, lag = right[:, 0] - left[:, 0], left[:, 1] - right[:, 1]
        split = np.flatnonzero((lead > tie) & (lag > tie))
        width = np.diff(levels)[split]
        offset = width * lead[split] / (lead[split] + lag[split])
        clear = (offset > 2 * tie) & (width - offset > 2 * tie)
        if not clear.any():
            break
        levels = np.sort(np.concatenate([levels, (levels[split] + offset)[clear]]))

    lowest = lines[least_per_run(owner, lines.sum(axis=1))]
    on_front = (values <= lowest[interval] + 2 * tie).all(axis=1)
    interval, segment, shares, values = (v[on_front] for v in (interval, segment, shares, values))
    # A spot is beaten by all that is as low further left. A segment that ends at it is no rival.
    rival = np.concatenate([[np.inf], held[:-1]])
    reached = np.concatenate([[np.inf], lowest[:, 1]])
    arriving = np.zeros(len(levels), dtype=bool)
    arriving[interval + 1] = True
    bar = np.where(arriving, reached + tie, np.minimum(rival, reached) - tie)
    unbeaten = np.flatnonzero(spots[1] <= np.minimum(bar, held + tie)[spot_level])
    unbeaten = unbeaten[np.argsort(spot_level[unbeaten], kind="stable")]
    chosen = least_per_run(interval, values.sum(axis=1))
    return Envelope(levels, interval, segment, shares, chosen, unbeaten, spot_level[unbeaten])
