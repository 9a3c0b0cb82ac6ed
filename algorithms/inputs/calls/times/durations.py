"""Columns of times taken, in any unit and spelling, as seconds."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ....arrays import Column, Floats, Mask, remainder
from ....declared import logfields as d
from ....messages import Feedback, tr
from ....solvers.days import DAY, HOUR
from ...numbers import readings
from ..cells import BLANKS, Cells, quoted
from ..fields.columns import Columns
from ..fields.names import unit_in

_USUAL = {"handling": 60.0, "turnout": 80.0, "travel": 240.0, "response": 330.0, "busy": 1800.0}
"""Seconds, near the medians of San Francisco's and London's logs."""
_FURTHEST = 5.5  # times the usual; seconds and minutes fit equally at 7.7
# A fraction of a day that would be more than so many times the usual is minutes, or hours.
_LONGEST_STEP = 100
_LONGEST_BUSY = 8
_MISPLACED = 4 * _FURTHEST  # times the usual, or under it, for a clock that is 60 times out
FEWEST_TO_SHOW_MINUTES = 5
"""Times without seconds, which do not all end in :00 by chance."""
_COLONS = re.compile(
    r"(?:(?P<days>\d+) days?,? |\S*(?:1899|1900|1970)\S*?[ T])?(?P<sign>-)?"
    r"(?P<a>\d+):(?P<b>[0-5]?\d)(?::(?P<c>[0-5]?\d))?(?:[.,](?P<f>\d+))?(?: ?(?P<am>AM))?Z?"
)
_AMOUNT = r"(?:(\d+(?:[.,]\d+)?) ?(?:{})\.?,? ?)?"
_WORDS = re.compile(
    "(?i)(?:P0?D?T)?"
    + "".join(map(_AMOUNT.format, ("h|hrs?|hours?", "m|mins?|minutes?|'", 's|secs?|seconds?|"')))
)


@dataclass(frozen=True)
class Durations:
    """The `seconds` of each step that has a column, and the rows that are `unreadable` in it."""

    seconds: dict[str, Floats]
    unreadable: dict[str, Mask]

    def take(self, rows: Mask) -> Durations:
        return Durations(
            {step: each[rows] for step, each in self.seconds.items()},
            {step: each[rows] for step, each in self.unreadable.items()},
        )


@dataclass(frozen=True)
class _Lengths:
    """A column of durations: `seconds` where a cell says its own unit, and else a `number`."""

    seconds: Floats
    number: Floats
    blank: Mask

    @classmethod
    def of(cls, column: Column) -> _Lengths:
        cells = Cells.of(column)
        number = _numbers(cells.texts)
        seconds = np.full(len(number), np.nan)
        for index in np.flatnonzero(np.isnan(number)).tolist():
            seconds[index] = _seconds(cells.texts[index])
        blank = cells.each(lambda text: text.lower() in BLANKS, bool)
        return cls(seconds[cells.codes], number[cells.codes], blank)

    @property
    def unreadable(self) -> Mask:
        return np.isnan(self.seconds) & np.isnan(self.number) & ~self.blank


def usual_length(cells: Column) -> float:
    """The median of the cells, in seconds or as they stand; NaN if most are no durations."""
    lengths = _Lengths.of(cells)
    if lengths.unreadable.sum() >= (~lengths.blank).sum() / 2:
        return np.nan
    return _median(np.fmax(lengths.seconds, lengths.number))


def read_durations(columns: Columns, unit: d.DurationUnit, feedback: Feedback) -> Durations:
    """The seconds in each column of durations that is taken. `unit` is DURATION_UNIT."""
    fields = {
        step: columns.taken[each.name]
        for step in _USUAL
        for each in d.DURATIONS
        if each.name == f"{step.upper()}_TIME" and each.name in columns.taken
    }
    lengths = {step: _Lengths.of(columns.source.columns[name]) for step, name in fields.items()}
    for step, each in lengths.items():
        if each.unreadable.sum() > (~each.blank).sum() / 2:
            text = tr(
                "the field “{field}” holds “{value}” in feature {id}, which is not a time taken "
                "such as 272 or 4:32, and most of its values are not. Choose another field."
            )
            raise columns.cell_error(text, fields[step], each.unreadable)
    factors = _factors(columns, fields, lengths, unit, feedback)
    seconds = {}
    # A column whose unit stays unclear has been given up by now.
    fields = {step: name for step, name in fields.items() if name in columns.taken.values()}
    lengths = {step: lengths[step] for step in fields}
    for step, each in lengths.items():
        factor = factors.get(step, 1)
        # Minutes with two decimals, and fractions of a day, stand for whole seconds.
        numbers = np.round(each.number * factor, 3 if factor == 1 else 0)
        spelt = each.seconds * _clock_factor(columns, fields[step], step, each.seconds, feedback)
        seconds[step] = np.where(np.isnan(numbers), spelt, numbers)
    coarse = [fields[step] for step in fields if _is_in_minutes(seconds[step])]
    if coarse:
        text = tr(
            "The times taken in {fields} are whole minutes, so each may be up to a minute out. The "
            "figures are rough, and the share within a standard is likely too high."
        )
        feedback.warn(text.format(fields=quoted(coarse)))
    return Durations(seconds, {step: each.unreadable for step, each in lengths.items()})


def _is_in_minutes(seconds: Floats) -> bool:
    return bool(
        (seconds > 0).sum() >= FEWEST_TO_SHOW_MINUTES and not (remainder(seconds, 60) > 0).any()
    )


def _factors(
    columns: Columns,
    fields: dict[str, str],
    lengths: dict[str, _Lengths],
    unit: d.DurationUnit,
    feedback: Feedback,
) -> dict[str, float]:
    """The seconds in the unit of each column of numbers. Those that name no unit share one."""
    usual = {step: _median(each.number) / _USUAL[step] for step, each in lengths.items()}
    usual = {step: share for step, share in usual.items() if share > 0}
    if unit:
        return dict.fromkeys(lengths, 60.0 if unit == d.DurationUnit.MINUTES else 1.0)
    factors: dict[str, float] = {}
    for step, share in usual.items():
        named = unit_in(fields[step])
        if named != HOUR and share * DAY < (_LONGEST_BUSY if step == "busy" else _LONGEST_STEP):
            factors[step] = DAY
        elif named:
            factors[step] = named
    if unnamed := [step for step in usual if step not in factors]:
        middle = np.mean([np.log(usual[step]) for step in unnamed])
        misfits = {factor: abs(middle + np.log(factor)) for factor in (1, 60)}
        factor = min(misfits, key=misfits.__getitem__)
        if misfits[factor] <= np.log(_FURTHEST):
            factors.update(dict.fromkeys(unnamed, factor))
        else:
            _ask_for_unit(columns, [fields[step] for step in unnamed], feedback)
    for factor, text in {
        1: tr("The numbers in {fields} are read as seconds."),
        60: tr("The numbers in {fields} are read as minutes."),
        HOUR: tr("The numbers in {fields} are read as hours."),
        DAY: tr("The numbers in {fields} are read as a spreadsheet's fractions of a day."),
    }.items():
        if names := [fields[step] for step in factors if factors[step] == factor]:
            feedback.info(text.format(fields=quoted(names)))
    return factors


def _ask_for_unit(columns: Columns, fields: list[str], feedback: Feedback) -> None:
    """Asks for DURATION_UNIT with an error.

    Where the arrivals are timed without these fields, it warns instead, and gives them up.
    """
    text = tr(
        "it is not clear whether “{field}” holds seconds or minutes: half of its values are at "
        "most {value:g}. To use it, set DURATION_UNIT, under the advanced parameters."
    )
    text = text.format(field=fields[0], value=usual_length(columns.source.columns[fields[0]]))
    if d.ARRIVED.name not in columns.taken or set(fields) & set(columns.chosen):
        raise columns.source.error(text)
    feedback.warn(columns.source.say(text))
    columns.taken = {key: name for key, name in columns.taken.items() if name not in fields}


def _clock_factor(
    columns: Columns, field: str, step: str, seconds: Floats, feedback: Feedback
) -> float:
    """The factor for clocks that are one place out: 0:05 may be 5 min, and 04:32:00 be 4:32."""
    share = _median(seconds) / _USUAL[step]
    colons = np.char.count(columns.sample(field), b":")
    if share > _MISPLACED and not (remainder(seconds, 60) > 0).any():
        text = tr("“{field}” is read as minutes and seconds, which a spreadsheet has made hours.")
        feedback.warn(text.format(field=field))
        return 1 / 60
    if share * _MISPLACED < 1 and colons.max() == 1:
        feedback.info(tr("“{field}” is read as hours and minutes.", field=field))
        return 60
    return 1


def _median(values: Floats) -> float:
    """The median of the values above 0, or NaN."""
    return float(np.median(values[values > 0])) if (values > 0).any() else np.nan


def _numbers(texts: list[str]) -> Floats:
    """Each text as a number, or NaN. One such as 1,200 is read the way that suits the others."""
    numbers = np.full(len(texts), np.nan)
    unclear = {}
    for index, text in enumerate(texts):
        if text.isdecimal() or re.fullmatch(r"\d*\.(?:\d\d?|\d{4,})", text):
            numbers[index] = float(text)
        elif ":" not in text and (found := sorted(set(readings(text).values()), key=abs)):
            numbers[index] = found[0]
            if len(found) > 1 and found[0] > 0:
                unclear[index] = found
    usual = _median(np.delete(numbers, [*unclear]))
    for index, (small, large) in unclear.items():
        numbers[index] = large if small * large < usual**2 else small
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _seconds(text: str) -> float:
    """The seconds in a length of time that says its own unit, or NaN.

    >>> [_seconds(text) for text in ("4:32", "0:04:32", "0 days 00:04:32", "4 min 32 s", "PT4M32S")]
    [272.0, 272.0, 272.0, 272.0, 272.0]
    """
    if found := _COLONS.fullmatch(text):
        parts = [int(found[part]) for part in "abc" if found[part]]
        if found["am"]:  # a spreadsheet shows 0:04:32 as 12:04:32 AM
            parts = [parts[0] % 12, *parts[1:], 0][:3]
        seconds = sum(part * 60**place for place, part in enumerate(parts[::-1]))
        seconds += int(found["days"] or 0) * DAY + float(f"0.{found['f'] or 0}")
        return -seconds if found["sign"] else seconds
    if (found := _WORDS.fullmatch(text)) and any(found.groups()):
        amounts = (float((each or "0").replace(",", ".")) for each in found.groups())
        return sum(amount * unit for amount, unit in zip(amounts, (HOUR, 60, 1)))
    return np.nan
