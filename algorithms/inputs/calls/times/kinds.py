"""Whether a column holds dates, clocks or both, as a sample of its cells shows."""

from __future__ import annotations

from functools import partial

import numpy as np

from ....arrays import Floats, remainder
from ....declared import logfields as d
from ....solvers.days import DAY
from ..fields.columns import SAMPLE, Columns
from ..fields.names import fits_any
from .dates import ORDERS, day_of, is_date
from .stamps import Stamps

_SAME_CALL = 2  # days that two times of one row may lie apart
_OFTEN_APART = 0.25  # rows with dates farther apart, for each row with them nearer


class TimeKinds:
    """Tells which columns hold times, from a sample of each that is parsed once."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._stamps: dict[str, Stamps] = {}

    def stamps(self, name: str) -> Stamps:
        """The column's sample as dates and clocks."""
        if name not in self._stamps:
            self._stamps[name] = Stamps.of(self._columns.sample(name))
        return self._stamps[name]

    def of(self, name: str) -> str:
        """What the column holds: “date”, “clock”, “moment” for both, or empty text for neither."""
        stamps = self.stamps(name)
        has_clock = ~np.isnan(stamps.clock)
        filled = max((~stamps.blank).sum(), 1)
        has_date = stamps.dates.each(is_date, bool)
        if has_date.sum() > filled / 2 and not (stamps.clock > 0).any():
            return "date"
        if has_clock.sum() > filled / 2:
            return "moment" if has_date.any() and not self.has_dummy_date(name) else "clock"
        return ""

    def times(self) -> list[str]:
        """The columns of times of day. Numbers count only with a date or a time's name."""
        return [
            name
            for name in self._columns.source.columns
            if (kind := self._quick_kind(name)) == "moment"
            or (kind == "clock" and (_is_time_name(name) or b":" in self._columns.sample(name)[0]))
        ]

    def _quick_kind(self, name: str) -> str:
        """As `of`, but it skips a column that is named as a call, a unit or a coordinate."""
        is_label = fits_any(name, ("CALL", "UNIT", "X", "Y"))
        return "" if is_label and not _is_time_name(name) else self.of(name)

    def dates(self, but: tuple[str, ...] = ()) -> list[str]:
        """The free columns that fit DATE best."""
        for meaning in ("DATE", "STAMP", "RECEIVED", "DISPATCHED"):
            if names := self._columns.candidates(
                meaning, lambda n: self.of(n) == "date" and n not in but
            ):
                return names
        return []

    def has_dummy_date(self, name: str) -> bool:
        """Whether its date is the same in every row, and far from that of a column which varies.

        The day after it may stand for the times past midnight.
        """
        if not 0 < len(self._dates_in(name)) <= 2:
            return False
        others = (each for each in self._columns.source.columns if _is_time_name(each))
        varying = (each for each in others if each != name and len(self._dates_in(each)) > 1)
        for other in varying:
            own, real = map(_days_in_each_order, _in_same_rows(self._columns, name, other))
            is_steady = any(np.ptp(days[days > 0]) <= 1 for days in own if (days > 0).any())
            apart = np.fmin.reduce(np.abs(own - real))
            if (
                is_steady
                and (apart > _SAME_CALL).sum() > _OFTEN_APART * (apart <= _SAME_CALL).sum()
            ):
                return True
        return False

    def _dates_in(self, name: str) -> list[str]:
        return list(filter(is_date, self.stamps(name).dates.texts))


def _days_in_each_order(stamps: Stamps) -> Floats:
    """A row of days with the month first, and one with the day first; NaN for no date."""
    days = np.array([stamps.dates.each(partial(day_of, order=each), float) for each in ORDERS])
    return np.where(days > 0, days, np.nan)


def _is_time_name(name: str) -> bool:
    return fits_any(name, (each.name for each in (*d.TIMES, d.DATE, d.STAMP)))


def _in_same_rows(columns: Columns, one: str, other: str) -> list[Stamps]:
    """Both columns, in some of the rows in which neither is empty."""
    cells = columns.source.columns[one], columns.source.columns[other]
    both = np.flatnonzero((cells[0] != b"") & (cells[1] != b""))
    return [Stamps.of(each[both[:: max(1, len(both) // SAMPLE)]]) for each in cells]


def gaps_between(columns: Columns, one: str, other: str) -> Floats:
    """The seconds from one column's clock to the other's in a sample of rows, within half a day.

    Rows with a clock at midnight are left out, since that may stand for no time.
    """
    before, after = (each.clock for each in _in_same_rows(columns, one, other))
    gaps = (after - before)[(before > 0) & (after > 0)]
    return remainder(gaps + DAY / 2, DAY) - DAY / 2
