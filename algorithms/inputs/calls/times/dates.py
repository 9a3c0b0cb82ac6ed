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
_YEAR_FIRST = "year"  # the order of 24-03-01, which DATE_ORDER does not offer
_ABOUT_A_YEAR = 360  # days, by which two dates differ at least if their day is read as the year
ORDERS = DateOrder.MONTH_FIRST, DateOrder.DAY_FIRST


def _numbers(text: str) -> tuple[int, ...]:
    """The three numbers of a date whose order is open, such as 03/04/24; else none."""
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
        one = parse(text, default=datetime(4, 4, 4), ignoretz=True)
        other = parse(text, default=datetime(8, 8, 8), ignoretz=True)
    except (ValueError, OverflowError):
        return np.nan
    if one != other or month not in (None, one.month):
        return np.nan
    return float((one - _EPOCH).days) if 1970 < one.year < 2100 else NO_DATE


def is_date(text: str) -> bool:
    """Whether the text is a real date in either order of day and month."""
    return any(day_of(text, order) > 0 for order in ORDERS)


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
    read = partial(day_of, order=settle_order(texts, asked, source, feedback, pairs))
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
    is_no_longer = np.ptp([*left, *back.values()]) <= np.ptp([*days.values()])
    return back if is_changed and is_no_longer else {}


def settle_order(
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
    days = np.array([[day_of(text, order) for text in dates] for order in ORDERS])
    if not dates or (days[0] == days[1]).all():
        return DateOrder.MONTH_FIRST
    only_day_first = [dates[i] for i in np.flatnonzero(np.isnan(days[0]))]
    only_month_first = [dates[i] for i in np.flatnonzero(np.isnan(days[1]))]
    if asked is None and bool(only_day_first) == bool(only_month_first):
        text = tr("the order of day and month in “{date}” is not clear. Read the log again.")
        raise source.error(text.format(date=dates[0]))
    if asked:
        is_day_first = asked == DateOrder.DAY_FIRST
        against = only_month_first if is_day_first else only_day_first
        in_favour = only_day_first if is_day_first else only_month_first
        if against and not in_favour:
            text = tr("the date “{date}” cannot be read in the order that DATE_ORDER gives.")
            raise source.error(text.format(date=against[0]))
        return asked
    if _has_year_first(dates, days):
        text = tr("“{date}” is read with the year first. If that is wrong, set DATE_ORDER.")
        feedback.warn(source.say(text.format(date=dates[0])))
        return _YEAR_FIRST
    if only_day_first and only_month_first:
        text = tr(
            "“{day}” has the day first, and “{month}” the month. Write all dates in one way, or "
            "set DATE_ORDER, and the others count as unreadable."
        )
        raise source.error(text.format(day=only_day_first[0], month=only_month_first[0]))
    if only_day_first:
        feedback.info(tr("Dates have the day first, as “{date}” shows.", date=only_day_first[0]))
        return DateOrder.DAY_FIRST
    if only_month_first:
        text = tr("Dates have the month first, as “{date}” shows.")
        feedback.info(text.format(date=only_month_first[0]))
        return DateOrder.MONTH_FIRST
    if order := _order_by_midnights(pairs, feedback):
        return order
    text = tr(
        "dates such as “{date}” can be read with the month first or with the day first, and no "
        "date in the log settles it. Set DATE_ORDER, under the advanced parameters."
    )
    raise source.error(text.format(date=dates[np.argmax(days[0] != days[1])]))


def _order_by_midnights(pairs: Collection[tuple[str, str]], feedback: Feedback) -> DateOrder | None:
    """The order in which some run's two dates are a day apart, if that is so in only one."""

    def nights(order: DateOrder) -> list[tuple[str, str]]:
        return sorted(p for p in pairs if abs(day_of(p[0], order) - day_of(p[1], order)) == 1)

    month_first = nights(DateOrder.MONTH_FIRST)
    day_first = nights(DateOrder.DAY_FIRST)
    if bool(month_first) == bool(day_first):
        return None
    start, end = (month_first or day_first)[0]
    text = tr("Dates have the day first, as a run from “{start}” to “{end}” shows.")
    if month_first:
        text = tr("Dates have the month first, as a run from “{start}” to “{end}” shows.")
    feedback.info(text.format(start=start, end=end))
    return DateOrder.MONTH_FIRST if month_first else DateOrder.DAY_FIRST


def _has_year_first(dates: list[str], days: Floats) -> bool:
    """Whether the dates make a far shorter log with the year first than in either of `ORDERS`.

    Read with the day first, the days of 24-03-01 to 24-03-31 would be thirty years.
    """
    if max(_numbers(text)[2] for text in dates) > 31:
        return False
    span = np.ptp([day_of(text, _YEAR_FIRST) for text in dates])
    too_long = max(2 * span, _ABOUT_A_YEAR)
    return span > 0 and all(np.isnan(each).any() or np.ptp(each) > too_long for each in days)
