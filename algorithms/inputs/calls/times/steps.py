"""The five times of each row, on the log's own clock."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from ....arrays import Floats, Mask
from ....declared import readcalls as d
from ....declared.kinds import Field
from ....messages import Feedback, tr
from ....solvers.days import DAY, HOUR
from ..fields.columns import Columns
from ..fields.names import is_sure, rank, says_utc
from .dates import NO_DATE, day_of, is_date, settle
from .stamps import Stamps

RECEIVED, DISPATCHED, EN_ROUTE, ARRIVED, CLEARED = range(5)
_BACK = 2 * HOUR  # a clock that goes further back than this has passed midnight
_USUAL_GAPS = {
    "RECEIVED": (-HOUR, 0),
    "EN_ROUTE": (0, HOUR / 4),
    "ARRIVED": (0, 2 * HOUR),
    "CLEARED": (0, DAY / 2),
}
"""From the dispatch. “Response time” may be a time of day, but also a duration."""


@dataclass(frozen=True)
class Times:
    """Arrays of (rows, 5). `wall` is seconds since 1970, or since midnight if not `dated`.

    `offset` is NaN where the log gives none. `has` says which of the five columns there are.
    `held_back` marks the units that were staged nearby before they arrived.
    """

    wall: Floats
    offset: Floats
    unreadable: Mask
    dated: Mask
    has: Mask
    held_back: Mask

    def take(self, rows: Mask) -> Times:
        each = {name: cells[rows] for name, cells in vars(self).items() if name != "has"}
        return Times(has=self.has, **each)


def read_times(columns: Columns, order: d.DateOrder, feedback: Feedback) -> Times:
    source, own_dates = columns.source, _choose(columns, feedback)
    names = [columns.taken.get(each.name) for each in d.TIMES]
    stamps, common = {}, columns.taken.get(d.DATE.name)
    needed = list(dict.fromkeys(filter(None, [*names, *own_dates, common])))
    for done, column in enumerate(needed):
        feedback.progress(done / len(needed))
        stamps[column] = Stamps.of(source.columns[column])
    texts = (text for each in stamps.values() for text in each.dates.texts)
    read = partial(day_of, order=settle(texts, order, source, feedback))
    days = {name: each.dates.each(read, float) for name, each in stamps.items()}

    day, clock, offset = np.full((3, len(source.ids), 5), np.nan)
    unreadable = np.zeros(day.shape, dtype=bool)
    for step, (name, own) in enumerate(zip(names, own_dates)):
        if name:
            each, found = stamps[name], days[name]
            # Among real dates, one that stands for none means that there is no time.
            is_stand_in = each.dates.each(bool, bool) & (found == NO_DATE) & (found > 0).any()
            is_blank = each.blank | is_stand_in
            unreadable[:, step] = ~is_blank & np.isnan(found + each.clock)
            clock[:, step] = np.where(is_blank | unreadable[:, step], np.nan, each.clock)
            day[:, step] = np.where(found == NO_DATE, days[own], found) if own else found
            offset[:, step] = np.nan_to_num(each.offset) if says_utc(name) else each.offset
    wall, dated = _joined(day, clock, days[common] if common else np.full(len(day), np.nan))
    for step, name in enumerate(names):
        _check(columns, name, unreadable[:, step], ~np.isnan(wall[:, step]))
    has = np.array([bool(name) for name in names])
    return Times(wall, offset, unreadable, dated, has, _held_back(columns, wall))


def _held_back(columns: Columns, wall: Floats) -> Mask:
    """The rows with a time of staging between the dispatch and the arrival."""
    arrived = columns.taken.get(d.ARRIVED.name, "")

    def fits(name: str) -> bool:
        """When the call's first unit was staged says nothing of each unit's own arrival."""
        is_alike = "first" in arrived.lower() or "first" not in name.lower()
        return is_alike and bool((Stamps.of(columns.sample(name)).clock > 0).any())

    columns.take(d.STAGED, columns.candidates(d.STAGED.name, fits))
    column = columns[d.STAGED]
    if column is None:
        return np.zeros(len(wall), dtype=bool)
    clock = Stamps.of(column).clock
    sent = np.fmin(wall[:, DISPATCHED], wall[:, EN_ROUTE])
    return (clock > 0) & ((clock - sent) % DAY < wall[:, ARRIVED] - sent)


def _joined(day: Floats, clock: Floats, common: Floats) -> tuple[Floats, Mask]:
    """A clock without a date follows the time before it, so a run may pass midnight."""
    wall, rows = np.where(day > 0, day * DAY + clock, np.nan), np.arange(len(day))
    has_date = ~np.all(np.isnan(wall), axis=1)
    start = np.argmax(~np.isnan(np.where(has_date[:, None], wall, clock)), axis=1)
    midnight = np.where(common > 0, common * DAY, 0)
    wall[rows, start] = np.where(has_date, wall[rows, start], midnight + clock[rows, start])
    for way in (1, -1):
        last = wall[rows, start]
        for step in range(5)[::way]:
            is_next = (way * (step - start) > 0) & ~np.isnan(clock[:, step])
            bare = np.flatnonzero(is_next & np.isnan(wall[:, step]))
            gap = (way * (clock[bare, step] - last[bare]) + _BACK) % DAY - _BACK
            wall[bare, step] = last[bare] + way * gap
            # One wrong clock must not carry the later ones into another day.
            last = np.where(is_next & (np.abs(wall[:, step] - last) < _BACK), wall[:, step], last)
    return wall, has_date | (common > 0)


def _choose(columns: Columns, feedback: Feedback) -> list[str | None]:
    """Takes the columns of the times and of the date, and gives each time's own date column."""

    @cache
    def kind(name: str) -> str:
        stamps = Stamps.of(columns.sample(name))
        has_clock, filled = ~np.isnan(stamps.clock), max((~stamps.blank).sum(), 1)
        has_date = stamps.dates.each(is_date, bool)
        if has_date.sum() > filled / 2 and not (stamps.clock > 0).any():
            return "date"
        if has_clock.sum() > filled / 2:
            return "moment" if has_date.any() else "clock"
        return ""

    def fits(parameter: Field, name: str) -> bool:
        if kind(name) not in ("moment", "clock"):
            return False
        sent = columns.taken.get(d.DISPATCHED.name)
        if not sent or is_sure(name, parameter.name):
            return True
        least, most = _USUAL_GAPS[parameter.name]
        gaps = _gaps(columns, sent, name)
        return ((least <= gaps) & (gaps <= most)).sum() > 0.6 * len(gaps)

    for each in (d.DISPATCHED, d.ARRIVED, d.EN_ROUTE, d.CLEARED, d.RECEIVED):
        if each.name not in columns.taken:
            names = columns.candidates(each.name, partial(fits, each))
            columns.take(each, [name for name in names if kind(name) == "moment"] or names)
    _complete(columns, feedback)
    found, unused = [each for each in d.TIMES if each.name in columns.taken], _unused(columns)
    if not found:
        text = tr(
            "no field was recognised as a time of day. Choose DISPATCHED, ARRIVED and the others "
            "under the advanced parameters. In a workbook, check that this is the right sheet."
        )
        raise columns.refusal(" ".join([text, *unused[:1]]))
    for text in unused:
        feedback.warn(text)
    own: dict[str, str] = {}
    bare = [each for each in found if kind(columns.taken[each.name]) == "clock"]
    if bare and d.DATE.name not in columns.taken:

        def is_day(name: str) -> bool:
            return kind(name) == "date" and name not in own.values()

        for each in (each for each in bare if each != d.RECEIVED):
            alike = rank(columns.taken[each.name], each.name)  # “Alarm date” for “Alarm time”
            for name in columns.candidates(each.name, is_day):
                if alike is not None and (rank(name, each.name) or 0) // 10 == alike // 10:
                    own.setdefault(each.name, name)
        names = columns.candidates("DATE", is_day) or columns.candidates("RECEIVED", is_day)
        names = names or columns.candidates("DISPATCHED", is_day)
        columns.take(d.DATE, names)
    return [own.get(each.name) for each in d.TIMES]


def _complete(columns: Columns, feedback: Feedback) -> None:
    """An arrival is timed from the dispatch. A log of incidents may call that just its time."""
    taken, name = columns.taken, columns.taken.get(d.RECEIVED.name)
    if not name or d.ARRIVED.name not in taken or {d.DISPATCHED.name, d.EN_ROUTE.name} & {*taken}:
        return
    text = tr(
        "No field was recognised as DISPATCHED or EN_ROUTE, so no arrival is timed. Choose one. "
        "With “{field}” as DISPATCHED, the times would hold the handling of the call too."
    )
    if name not in columns.chosen and not is_sure(name, d.RECEIVED.name):
        taken[d.DISPATCHED.name] = taken.pop(d.RECEIVED.name)
        text = tr(
            "“{field}” is taken for the dispatch, since no other field fits. If it is when the "
            "call came in, the times hold the handling of the call too, and are too long."
        )
    feedback.warn(text.format(field=name))


def _gaps(columns: Columns, one: str, other: str) -> Floats:
    """In some rows, the seconds from one column's clock to the other's."""
    cells = columns.source.columns[one], columns.source.columns[other]
    both = np.flatnonzero((cells[0] != b"") & (cells[1] != b""))
    before, after = (Stamps.of(each[both[:: max(1, len(both) // 300)]]).clock for each in cells)
    return ((after - before)[~np.isnan(after - before)] + DAY / 2) % DAY - DAY / 2


def _check(columns: Columns, name: str | None, wrong: Mask, read: Mask) -> None:
    if name and wrong.sum() > read.sum():
        source, row = columns.source, np.argmax(wrong)
        text = tr(
            "the field “{field}” holds “{value}” in feature {id}, which is not a time such as "
            "2024-12-31 23:59:00, and most of its values are not. Choose another field.",
            field=name,
            value=source.columns[name][row].decode(errors="replace"),
            id=source.ids[row],
        )
        raise source.error(text)


def _unused(columns: Columns) -> list[str]:
    """A column with the right name, whose values cannot be read, must not pass for missing."""
    text = tr(
        "The field “{field}” is not taken for {parameter}, since “{value}” is not a time such as "
        "2024-12-31 23:59:00."
    )
    return [
        text.format(field=name, parameter=each.name, value=cell.decode(errors="replace"))
        for each in d.TIMES
        if each.name not in columns.taken
        for name in columns.candidates(each.name, lambda name: len(columns.sample(name)) > 0)[:1]
        if is_sure(name, each.name)
        for cell in columns.sample(name)[:1]
    ]
