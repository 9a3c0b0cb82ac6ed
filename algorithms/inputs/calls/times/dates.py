"""Dates as they are spelt, and the order of day and month that a whole log shows."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable
from datetime import datetime, timedelta
from functools import lru_cache, partial

import numpy as np
from dateutil.parser import parse

from ....arrays import Floats
from ....declared.logfields import DateOrder
from ....messages import Feedback, tr
from ...source import Source
from ..cells import Cells

NO_DATE = -1.0
"""For a cell without a date, or with one that stands for none, as 1899-12-30 and 1970-01-01 do."""
_EPOCH = datetime(1970, 1, 1)
_IN_NUMBERS = re.compile(r"\D*(\d\d?)\D+(\d\d?)\D+(\d\d|\d{4})\D*")
_PACKED = re.compile(r"(?!(?:19|20)\d\d[01])(\d\d)(\d\d)(\d{4})")
_STAND_IN = re.compile(
    r"(?i)(?<!\d)(?:1899|1900)(?!\d)\D|\D1900$|^0 days$|^(?:0?1/0?0|0?0\W(?:0?1|jan))\W00$"
)
_YEAR_FIRST = "year"


def _numbers(text: str) -> tuple[int, ...]:
    """Of a date such as 03/04/24, whose order is open; else none."""
    found = _IN_NUMBERS.fullmatch(text) or _PACKED.fullmatch(text)
    return tuple(map(int, found.groups())) if found else ()


@lru_cache(maxsize=1 << 16)
def day_of(text: str, order: DateOrder | str) -> float:
    """Days since 1970, or NaN for what is no date.

    >>> day_of("03/01/24", DateOrder.MONTH_FIRST) - day_of("03/01/24", DateOrder.DAY_FIRST)
    58.0
    >>> day_of("2 Jan 1971", DateOrder.AUTO), day_of("13/01/1971", DateOrder.MONTH_FIRST)
    (366.0, nan)
    """
    if not text.strip("0-/. ") or _STAND_IN.search(text):
        return NO_DATE
    if sum(map(str.isdigit, text)) < 3 or (text.isdigit() and len(text) != 8):
        return np.nan
    month = None
    if numbers := _numbers(text):
        a, b, c = numbers
        orders = {DateOrder.DAY_FIRST: (c, b, a), _YEAR_FIRST: (a, b, c)}
        year, month, day = orders.get(order, (c, a, b))
        text = f"{month}/{day}/{year:02}"
    try:
        # dateutil fills in what is missing, and swaps day and month if it must.
        one, other = (parse(text, default=datetime(n, n, n), ignoretz=True) for n in (4, 8))
    except (ValueError, OverflowError):
        return np.nan
    if one != other or month not in (None, one.month):
        return np.nan
    return float((one - _EPOCH).days) if 1970 < one.year < 2100 else NO_DATE


def is_date(text: str) -> bool:
    return any(day_of(text, order) > 0 for order in (DateOrder.MONTH_FIRST, DateOrder.DAY_FIRST))


def date_pairs(one: Cells, other: Cells) -> set[tuple[str, str]]:
    """The dates that stand in the same row of two columns, and differ."""
    codes = np.unique(one.codes << 32 | other.codes).tolist()
    pairs = ((one.texts[code >> 32], other.texts[code & 0xFFFFFFFF]) for code in codes)
    return {(first, second) for first, second in pairs if first != second}


def date_reader(
    texts: Collection[str],
    pairs: Collection[tuple[str, str]],
    asked: DateOrder,
    source: Source,
    feedback: Feedback,
) -> Callable[[str], float]:
    """A function that gives the day of each of these dates. `pairs` are those within one run."""
    read = partial(day_of, order=settle(texts, asked, source, feedback, pairs))
    swapped = _swapped({text: read(text) for text in texts if read(text) > 0})
    if swapped:
        text = tr(
            "a spreadsheet seems to have swapped day and month in the dates up to the 12th, and "
            "left the others as text. They are swapped back, so “{date}” is read as {day}."
        )
        date = next(each for each in swapped if swapped[each] != read(each))
        day = f"{_EPOCH + timedelta(swapped[date]):%Y-%m-%d}"
        feedback.warn(source.say(text.format(date=date, day=day)))
    return lambda text: swapped.get(text) or read(text)


def _swapped(days: dict[str, float]) -> dict[str, float]:
    """The true day of each date that a spreadsheet has read the wrong way round.

    It turns 03/04/2024 into a date of its own, and leaves 13/04/2024, which it cannot read so.
    """
    dates = {text: _EPOCH + timedelta(day) for text, day in days.items()}
    turned = {text: date for text, date in dates.items() if not _numbers(text)}
    left = [days[text] for text in dates if text not in turned]
    if not (left and turned) or any((date.day <= 12) != (t in turned) for t, date in dates.items()):
        return {}
    back = {
        text: float((date.replace(month=date.day, day=date.month) - _EPOCH).days)
        for text, date in turned.items()
    }
    is_changed = any(back[text] != days[text] for text in back)
    return (
        back if is_changed and np.ptp([*left, *back.values()]) <= np.ptp([*days.values()]) else {}
    )


def settle(
    texts: Iterable[str],
    asked: DateOrder | None,
    source: Source,
    feedback: Feedback,
    pairs: Collection[tuple[str, str]] = (),
) -> DateOrder | str:
    """The order in which all these dates are read. `asked` is None in a tool without DATE_ORDER.

    `pairs` are dates within one run, which are a day apart if it passed midnight.
    """
    dates = [text for text in dict.fromkeys(texts) if _numbers(text) and is_date(text)]
    orders = DateOrder.MONTH_FIRST, DateOrder.DAY_FIRST
    days = np.array([[day_of(text, order) for text in dates] for order in orders])
    if not dates or (days[0] == days[1]).all():
        return DateOrder.MONTH_FIRST
    misfits = [[dates[i] for i in np.flatnonzero(np.isnan(each))] for each in days]
    if asked is None and any(misfits) == all(misfits):
        text = tr("the order of day and month in “{date}” is not clear. Read the log again.")
        raise source.error(text.format(date=dates[0]))
    if asked:
        if wrong := misfits[orders.index(asked)]:
            text = tr("the date “{date}” cannot be read in the order that DATE_ORDER gives.")
            if not misfits[1 - orders.index(asked)]:
                raise source.error(text.format(date=wrong[0]))
        return asked
    if _has_year_first(dates, days):
        text = tr("“{date}” is read with the year first. If that is wrong, set DATE_ORDER.")
        feedback.warn(source.say(text.format(date=dates[0])))
        return _YEAR_FIRST
    if all(misfits):
        text = tr(
            "“{day}” has the day first, and “{month}” the month. Write all dates in one way, or "
            "set DATE_ORDER, and the others count as unreadable."
        )
        raise source.error(text.format(day=misfits[0][0], month=misfits[1][0]))
    nights = [
        [(a, b) for a, b in sorted(pairs) if abs(day_of(a, o) - day_of(b, o)) == 1] for o in orders
    ]
    if not any(misfits) and any(nights) and not all(nights):
        text = tr("Dates have the day first, as a run from “{0}” to “{1}” shows.")
        if nights[0]:
            text = tr("Dates have the month first, as a run from “{0}” to “{1}” shows.")
        feedback.info(text.format(*max(nights)[0]))
        return orders[not nights[0]]
    if not any(misfits):
        text = tr(
            "dates such as “{date}” can be read with the month first or with the day first, and "
            "no date in the log settles it. Set DATE_ORDER, under the advanced parameters."
        )
        raise source.error(text.format(date=dates[np.argmax(days[0] != days[1])]))
    text = tr("Dates have the day first, as “{date}” shows.")
    if misfits[1]:
        text = tr("Dates have the month first, as “{date}” shows.")
    feedback.info(text.format(date=max(misfits)[0]))
    return orders[bool(misfits[0])]


def _has_year_first(dates: list[str], days: Floats) -> bool:
    """Read with the day first, the days of 24-03-01 to 24-03-31 would be thirty years."""
    if max(_numbers(text)[2] for text in dates) > 31:
        return False
    span = np.ptp([day_of(text, _YEAR_FIRST) for text in dates])
    return all(np.isnan(each).any() or np.ptp(each) > max(2 * span, 360) for each in days) and (
        span > 0
    )
