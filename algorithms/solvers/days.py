"""Times as seconds since 1970 on the local clock, and the period that a log of them covers."""

from __future__ import annotations

import numpy as np

from ..arrays import Floats, Indices, run_starts, spans

HOUR = 3600
DAY = 86_400
YEAR = 365 * 86_400


def hour_of(times: Floats) -> Indices:
    return (times % DAY // HOUR).astype(np.int64)


def period(times: Floats, busy: Floats) -> tuple[float, Floats, Floats]:
    """The seconds that a log in order of time covers, the midnights of its days, and its holes.

    A hole is a pause that chance does not explain, such as a missing month or a mistyped year.
    """
    pauses = np.diff(times)
    usual = np.quantile(pauses[pauses > 0], 0.9) if pauses.any() else 0
    is_hole = pauses > max(7 * DAY, 10 * usual)
    starts = run_starts(np.r_[0, np.cumsum(is_hole)])
    lasts, ends = (np.maximum.reduceat(each, starts) for each in (times, times + busy))
    days = spans(*(np.array([times[starts], lasts + DAY]) // DAY).astype(np.int64))
    return max(float((ends - times[starts]).sum()), 1), days * float(DAY), pauses[is_hole]
