"""Times as seconds since 1970 on the local clock, and the period that a log of them covers."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Indices, run_starts, spans

HOUR = 3600
DAY = 86_400
YEAR = 365 * DAY
_SHORTEST_HOLE = 7 * DAY
_HOLE_PAUSES = 10  # a hole is also this many times as long as nine in ten pauses between calls


def hour_of(times: Floats) -> Indices:
    """The hour of the day, from 0 to 23."""
    return (times % DAY // HOUR).astype(np.int64)


def period(times: Floats, busy: Floats) -> tuple[float, Floats, Floats]:
    """The seconds that a log in order of time covers, the midnights of its days, and its holes.

    A hole is a pause that chance does not explain, such as a missing month or a mistyped year.
    """
    pauses = np.diff(times)
    usual = np.quantile(pauses[pauses > 0], 0.9) if pauses.any() else 0
    is_hole = pauses > max(_SHORTEST_HOLE, _HOLE_PAUSES * usual)
    starts = run_starts(np.r_[0, np.cumsum(is_hole)])
    firsts = times[starts]
    lasts = np.maximum.reduceat(times, starts)
    ends = np.maximum.reduceat(times + busy, starts)
    days = spans((firsts // DAY).astype(np.int64), ((lasts + DAY) // DAY).astype(np.int64))
    return max(float((ends - firsts).sum()), 1), days * float(DAY), pauses[is_hole]
