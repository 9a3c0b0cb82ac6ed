"""The five times of each row, on the log's own clock."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Floats, Mask, remainder
from ....declared import logfields as d
from ....messages import Feedback, tr
from ....solvers.days import DAY, HOUR
from ..cells import Cells, quoted
from ..fields.columns import Columns
from ..fields.names import says_utc
from .dates import NO_DATE, date_pairs, date_reader, is_date
from .kinds import TimeKinds
from .recognition import choose_times
from .stamps import Stamps

RECEIVED, DISPATCHED, EN_ROUTE, ARRIVED, CLEARED = range(5)
_BACK = 2 * HOUR  # a clock that goes further back than this has passed midnight


@dataclass(frozen=True)
class Times:
    """The five times of each row, as arrays with a column for each step.

    `wall` is seconds since 1970 on the log's clock, or since midnight in a row that is not `dated`.
    `offset` is NaN where the log gives none. `has` says which steps the log has. `held_back` marks
    the units that were staged nearby before they arrived. `day` is the midnight of the row's DATE,
    which is all that a log of durations may have.
    """

    wall: Floats
    offset: Floats
    unreadable: Mask
    dated: Mask
    has: Mask
    held_back: Mask
    day: Floats

    def take(self, rows: Mask) -> Times:
        each = {name: cells[rows] for name, cells in vars(self).items() if name != "has"}
        return Times(has=self.has, **each)


def read_times(columns: Columns, order: d.DateOrder, feedback: Feedback) -> Times:
    """Recognises the columns of times, and reads them. `order` is DATE_ORDER."""
    source = columns.source
    kinds = TimeKinds(columns)
    own_dates = choose_times(columns, kinds, feedback)
    names = [columns.taken.get(each.name) for each in d.TIMES]
    stamps = {}
    common = columns.taken.get(d.DATE.name)
    needed = list(dict.fromkeys(filter(None, [*names, *own_dates, common])))
    for done, column in enumerate(needed):
        feedback.progress(done / len(needed))
        stamps[column] = Stamps.of(source.columns[column])
        if column in names and kinds.has_dummy_date(column):
            stamps[column] = _without_dates(stamps[column], column, feedback)
    texts = [text for each in stamps.values() for text in each.dates.texts]
    dates = [stamps[own or name].dates for name, own in zip(names, own_dates) if name]
    pairs = {pair for both in zip(dates, dates[1:]) for pair in date_pairs(*both)}
    read = date_reader(texts, pairs, order, source, feedback)
    days = {name: each.dates.each(read, float) for name, each in stamps.items()}

    day, clock, offset = np.full((3, len(source.ids), 5), np.nan)
    unreadable = np.zeros(day.shape, dtype=bool)
    for step, (name, own) in enumerate(zip(names, own_dates)):
        if name:
            each = stamps[name]
            found = days[name]
            # Among real dates, one that stands for none means that there is no time.
            is_stand_in = each.dates.each(bool, bool) & (found == NO_DATE) & (found > 0).any()
            is_blank = each.blank | is_stand_in
            unreadable[:, step] = ~is_blank & np.isnan(found + each.clock)
            clock[:, step] = np.where(is_blank | unreadable[:, step], np.nan, each.clock)
            day[:, step] = np.where(found == NO_DATE, days[own], found) if own else found
            offset[:, step] = np.nan_to_num(each.offset) if says_utc(name) else each.offset
    is_none = _is_placeholder(clock)
    clock[is_none] = np.nan
    if fields := [str(names[step]) for step in np.flatnonzero(is_none.any(axis=0))]:
        text = tr("In {fields}, midnight stands for no time, and is read as empty.")
        feedback.info(text.format(fields=quoted(fields)))
    date = days[common] if common else np.full(len(day), np.nan)
    wall, dated = _wall_times(day, clock, date)
    for step, name in enumerate(names):
        _check(columns, name, unreadable[:, step], ~np.isnan(wall[:, step]))
    has = np.array([bool(name) for name in names])
    midnight = np.where(date > 0, date * DAY, np.nan)
    return Times(
        wall, offset, unreadable, dated & has.any(), has, _held_back(columns, wall), midnight
    )


def _without_dates(stamps: Stamps, field: str, feedback: Feedback) -> Stamps:
    """The clocks of a column whose date is a dummy."""
    texts = stamps.dates.texts
    text = tr("The date “{date}” in “{field}” is a dummy, so only its clocks are read.")
    feedback.info(text.format(date=next(filter(is_date, texts)), field=field))
    bare = ["" if is_date(text) else text for text in texts]
    return replace(stamps, dates=Cells(bare, stamps.dates.codes))


def _is_placeholder(clock: Floats) -> Mask:
    """Marks the midnights that stand for no time.

    They do in a column where most of them are hours from the other times of their row.
    """
    is_midnight = clock == 0
    rows = np.flatnonzero(is_midnight.any(axis=1))
    others = np.where(is_midnight[rows], np.nan, clock[rows])
    apart = np.fmin.reduce(np.minimum(others, DAY - others), axis=1)
    far = is_midnight[rows[apart > _BACK]].sum(axis=0)
    near = is_midnight[rows[apart <= _BACK]].sum(axis=0)
    return is_midnight & (far > near)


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
    return (clock > 0) & (remainder(clock - sent, DAY) < wall[:, ARRIVED] - sent)


def _wall_times(day: Floats, clock: Floats, common: Floats) -> tuple[Floats, Mask]:
    """The days and clocks as seconds since 1970, and which rows have a date.

    `common` is each row's DATE. A clock without a date follows the time before it, or precedes the
    one after it, so a run may pass midnight.
    """
    wall = np.where(day > 0, day * DAY + clock, np.nan)
    rows = np.arange(len(day))
    has_date = ~np.all(np.isnan(wall), axis=1)
    start = np.argmax(~np.isnan(np.where(has_date[:, None], wall, clock)), axis=1)
    midnight = np.where(common > 0, common * DAY, 0)
    wall[rows, start] = np.where(has_date, wall[rows, start], midnight + clock[rows, start])
    for direction in (1, -1):
        last = wall[rows, start]
        for step in range(5)[::direction]:
            is_next = (direction * (step - start) > 0) & ~np.isnan(clock[:, step])
            bare = np.flatnonzero(is_next & np.isnan(wall[:, step]))
            gap = remainder(direction * (clock[bare, step] - last[bare]) + _BACK, DAY) - _BACK
            wall[bare, step] = last[bare] + direction * gap
            # One wrong clock must not carry the later ones into another day.
            last = np.where(is_next & (np.abs(wall[:, step] - last) < _BACK), wall[:, step], last)
    return wall, has_date | (common > 0)


def _check(columns: Columns, name: str | None, wrong: Mask, read: Mask) -> None:
    """Refuses a column in which more times are `wrong` than were `read`."""
    if name and wrong.sum() > read.sum():
        text = tr(
            "the field “{field}” holds “{value}” in feature {id}, which is not a time such as "
            "2024-12-31 23:59:00, and most of its values are not. Choose another field."
        )
        raise columns.cell_error(text, name, wrong)
