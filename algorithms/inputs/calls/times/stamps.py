"""A column of times, taken apart into dates, clocks and offsets.

Cells that differ only in their digits have one shape, so a million take a few array operations.
The dates stay text, since the order of day and month is settled over all the columns.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ....arrays import Column, Floats, Indices, Mask, run_starts
from ....solvers.days import DAY, HOUR
from ..cells import BLANKS, Cells

# These patterns match shapes, in which every digit is 0.
_GAP = rb"[\s\x80-\xff]*"
_AFTER = (
    _GAP
    + rb"(?:(?P<half>[ap])\.?%s(?:m\.?)?(?![a-z]))?" % _GAP
    + _GAP
    + rb"(?P<zone>z|utc|gmt|[a-z]{1,3}[sd]t|[cew]et)?\s*(?:(?P<sign>[+-])(?P<oh>00?):?(?P<om>00)?)?"
    + rb"(?:\[.*\]|\s*\(.*\)|\s*uhr|\s*h(?:rs)?)?(?P<late>[\s,]+.*00.*)?"
)
_CLOCKS = [
    re.compile(rb"(?is)(?P<date>%s)(?P<h>00?)%s(?:[.,:](?P<f>0+))?" % parts + _AFTER)
    for parts in [
        (rb".*?(?<!0)", rb"[:h](?P<m>00?)(?::(?P<s>00?))?"),
        (rb".*0[\s,T-]+", rb"\.(?P<m>00)(?:\.(?P<s>00))?"),
        (rb".{6,}0[\sT_]", rb"(?P<m>00)(?P<s>00)?"),
    ]
]
_NUMBER = re.compile(rb"0+(?:[.,]0+)?(?:[eE][+-]0+)?")
_ZONES = {
    **dict.fromkeys([b"z", b"utc", b"gmt", b"wet"], 0),
    **{b"bst": 1, b"west": 1, b"cet": 1, b"cest": 2, b"eet": 2, b"eest": 3},
    **{b"est": -5, b"edt": -4, b"cst": -6, b"cdt": -5, b"mst": -7, b"mdt": -6},
    **{b"pst": -8, b"pdt": -7},
}
_SERIALS = 25_569, 73_051  # a spreadsheet's numbers for the years 1970 and 2100
_LAST_CLOCK = 240_000  # 24:00:00 without its colons
_EPOCHS = 3e8, 4.1e9  # Unix time from 1979 to 2099
_YEARS = 1970, 2090  # between which four digits are taken for a year
# The shares of a column's numbers that must fit a form for all to be read in it.
_FIT_SERIALS = 0.8
_FIT_DIGITS = 0.9
_MISFIT_CLOCKS = 0.05  # at most; four in ten of any numbers end in 60 to 99
_ZERO = np.uint8(ord("0"))


@dataclass(frozen=True)
class Stamps:
    """A column of times in parts. `dates` are text, and `blank` marks the cells with no value.

    `clock` is seconds after midnight, and `offset` seconds ahead of UTC. Each is NaN if not given.
    """

    dates: Cells
    clock: Floats
    offset: Floats
    blank: Mask

    @classmethod
    def of(cls, column: Column) -> Stamps:
        """The parts of a column of packed text."""
        size = len(column)
        letters = np.ascontiguousarray(column).view(np.uint8).reshape(size, column.itemsize)
        outline = np.where(letters - _ZERO < 10, _ZERO, letters)
        shapes = Cells.of(outline.view(column.dtype).ravel())
        dates = column.copy()
        clock, offset, numbers = np.full((3, size), np.nan)
        blank = shapes.each(lambda text: text.lower() in BLANKS, bool)
        order = np.argsort(shapes.codes, kind="stable")
        for rows in np.split(order, run_starts(shapes.codes[order])[1:]) if size else []:
            shape = outline[rows[0]].tobytes().rstrip(b"\0")
            if _NUMBER.fullmatch(shape):
                numbers[rows] = [float(cell.replace(b",", b".")) for cell in column[rows].tolist()]
            elif found := next(filter(None, (each.fullmatch(shape) for each in _CLOCKS)), None):
                dates[rows], clock[rows], offset[rows] = _split(letters[rows], found)
        if (clock > 0).any() or (numbers > _LAST_CLOCK).any():  # 0 is then no midnight
            blank |= numbers == 0
        if len(rows := np.flatnonzero((numbers >= 0) & ~blank)):
            dates = dates.astype(f"S{max(dates.itemsize, 10)}")
            dates[rows], clock[rows], offset[rows] = _from_numbers(numbers[rows])
        dates[blank] = b""
        return cls(Cells.of(dates), clock, offset, blank)


def _split(letters: Column, found: re.Match[bytes]) -> tuple[Column, Floats, Floats | float]:
    """The dates, clocks and offsets of cells of one shape. A row of `letters` is a cell."""

    def number(part: str) -> Floats:
        digits = letters[:, slice(*found.span(part))] - float(_ZERO)
        return np.einsum("ij,j", digits, 10.0 ** np.arange(digits.shape[1])[::-1])

    hours = number("h")
    minutes = number("m")
    seconds = number("s")
    is_valid = (minutes < 60) & (seconds <= 60) & (hours + (minutes + seconds > 0) <= 24)
    if half := found["half"]:  # some exports put PM after a 24-hour clock
        hours = np.where(hours > 12, hours, hours % 12 + 12 * (half.lower() == b"p"))
    clock = hours * HOUR + minutes * 60 + seconds + number("f") / 10 ** len(found["f"] or b"")
    offset: Floats | float = _ZONES.get((found["zone"] or b"").lower(), np.nan) * HOUR
    if found["sign"]:
        offset = (number("oh") * HOUR + number("om") * 60) * (-1 if found["sign"] == b"-" else 1)
    date = np.hstack(
        [
            letters[:, : len(found["date"].rstrip(b" Tt,:_-@"))],
            letters[:, slice(*found.span("late"))],
            np.zeros((len(letters), 1), np.uint8),
        ]
    )
    dates = np.where(is_valid, date.view(f"S{date.shape[1]}").ravel(), b"?")
    return dates, np.where(is_valid, clock, np.nan), offset


def _from_numbers(numbers: Floats) -> tuple[Column, Floats | float, float]:
    """The dates, clocks and offsets of times that are plain numbers.

    They may be fractions of a day, a spreadsheet's serials, digits without separators, or Unix
    time. What most of them can be decides what all of them are. The date “?” cannot be read.
    """
    usual = np.median(numbers)
    is_whole = (numbers % 1 == 0).all()
    if numbers.max() <= 1 and not is_whole:
        return np.array(b""), np.round(numbers * DAY), np.nan
    if np.mean((numbers > _SERIALS[0]) & (numbers < _SERIALS[1])) > _FIT_SERIALS:
        dates, clock = _from_seconds(np.round((numbers - _SERIALS[0]) * DAY))
        return dates, np.nan if is_whole else clock, np.nan
    whole = np.minimum(numbers, 1e15).astype(np.int64)
    if is_whole and usual > 1e6:
        # A date of eight digits, then none, four or six of the clock. NFIRS has 123120162357.
        digits = 0 if usual < 1e8 else 4 if usual < 1e12 else 6
        days, clocks = np.divmod(whole, 10**digits)
        clock = _from_digits(clocks * 10 ** (6 - digits))
        has_year = _is_year(days % 10_000) | _is_year(days // 10_000)
        if np.mean(has_year & (days > 1e6) & ~np.isnan(clock)) > _FIT_DIGITS:
            dates = Cells.of(days).each(lambda text: text.zfill(8), bytes)
            return dates, clock if digits else np.nan, np.nan
    for per_second in (1, 1000):
        if _EPOCHS[0] < usual / per_second < _EPOCHS[1]:
            return *_from_seconds(numbers / per_second), 0
    if is_whole and usual <= _LAST_CLOCK:
        is_short = np.mean(whole <= 2400) > _FIT_DIGITS
        clock = _from_digits(whole * (100 if is_short else 1))
        if whole.max() >= 100 and np.isnan(clock).mean() < _MISFIT_CLOCKS:
            return np.where(np.isnan(clock), b"?", b""), clock, np.nan
    return np.array(b"?"), np.nan, np.nan


def _is_year(numbers: Indices) -> Mask:
    return (numbers > _YEARS[0]) & (numbers < _YEARS[1])


def _from_seconds(seconds: Floats) -> tuple[Column, Floats]:
    """The dates and clocks of these seconds since 1970."""
    days, clock = np.divmod(np.clip(seconds, -DAY, _EPOCHS[1] + 1e8), DAY)
    return days.astype(np.int64).astype("datetime64[D]").astype("S10"), clock


def _from_digits(hhmmss: Indices) -> Floats:
    """The seconds after midnight of clocks such as 235900, or NaN."""
    hours = hhmmss // 10_000
    minutes = hhmmss // 100 % 100
    seconds = hhmmss % 100
    is_valid = (hhmmss <= _LAST_CLOCK) & (minutes < 60) & (seconds < 60)
    return np.where(is_valid, hours * HOUR + minutes * 60 + seconds, np.nan)
