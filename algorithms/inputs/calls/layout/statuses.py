"""A log with a row for each change of a unit's status."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Column, Floats, Indices, Mask
from ....declared import logfields as d
from ....files import free_name
from ....messages import Feedback, listed, tr
from ....solvers.days import DAY, HOUR
from ..cells import Cells
from ..fields.columns import Columns
from ..fields.labels import read_labels
from ..fields.names import fits_any, rank, says_utc
from ..times.dates import date_pairs, date_reader
from ..times.kinds import TimeKinds
from ..times.stamps import Stamps
from ..times.steps import ARRIVED, CLEARED, DISPATCHED, RECEIVED
from .codes import STEPS, Meanings, meanings_of, status_column
from .rows import cells_at, points_of, shapes_at, with_rows

# With more rows than this to a unit at a call, the rows are changes of its status.
_ROWS_WITH_STATUS = 1.3  # if a column of statuses is recognised
_ROWS_WITHOUT_STATUS = 2.5
_NUMBER_REUSED = 12 * HOUR  # a dispatch so long after its number's last row opens another call


@dataclass(frozen=True)
class _Changes:
    """The rows whose status is a step. `rank` is lower for the surer of a step's statuses."""

    row: Indices
    call: Indices
    unit: Indices
    step: Indices
    rank: Indices
    moment: Floats

    def take(self, chosen: Indices | Mask) -> _Changes:
        return _Changes(*(each[chosen] for each in vars(self).values()))


def gather_statuses(columns: Columns, asked: str, order: d.DateOrder, feedback: Feedback) -> None:
    """Gives such a log a row for each run, with a column for each step. `asked` is STATUSES."""
    kinds = TimeKinds(columns)
    is_asked = asked.strip() or {d.STATUS.name, d.STAMP.name} & columns.taken.keys()
    if not is_asked and _has_a_column_for_each_step(columns, kinds):
        return
    status = status_column(columns, asked)
    if not (status or is_asked or len(kinds.times()) == 1):
        return
    calls = _codes(read_labels(columns, d.CALL))
    units = _codes(read_labels(columns, d.UNIT))
    if (units < 0).all() and status:
        units = _codes(read_labels(columns, d.STATION))
    if not is_asked:
        # Without a known status, only a named unit that comes again and again shows such a log.
        is_counted = np.ones(len(calls), dtype=bool) if status else (calls >= 0) & (units >= 0)
        most = _ROWS_WITH_STATUS if status else _ROWS_WITHOUT_STATUS
        if _rows_per_run(columns, kinds, calls, units, is_counted) <= most:
            return
    if not status:  # with codes that are not known
        named = columns.candidates(
            d.STATUS.name, lambda n: len(set(columns.sample(n).tolist())) > 1
        )
        status = named[0] if len(named) == 1 else None
    if not status or d.CALL.name not in columns.taken:
        text = tr(
            "it seems to have a row for each change of a unit's status. Choose the fields STATUS, "
            "STAMP and CALL under the advanced parameters."
        )
        raise columns.refusal(text)
    columns.taken[d.STATUS.name] = status
    _take_stamp(columns, kinds, calls)
    statuses = Cells.of(columns.source.columns[status])
    moment, date = _moments(columns, kinds, calls, order)
    meanings = meanings_of(columns, statuses, asked, calls, moment, feedback)
    step, ranks = np.array([meanings.get(text, (-1, 0)) for text in statuses.texts]).T
    changes = _Changes(
        np.arange(len(calls)), calls, units, step[statuses.codes], ranks[statuses.codes], moment
    )
    changes = _with_calls(changes.take(changes.step >= 0))
    if lost := int((changes.call < 0).sum()):
        text = tr("Rows with a status but no call are left out: {count:,}.", count=lost)
        feedback.info(text)
    _gather(columns, changes.take(changes.call >= 0), meanings, date)


def _has_a_column_for_each_step(columns: Columns, kinds: TimeKinds) -> bool:
    names = kinds.times()
    has_arrival = any(rank(name, d.ARRIVED.name) is not None for name in names)
    return d.ARRIVED.name in columns.taken or (has_arrival and len(names) > 1)


def _rows_per_run(
    columns: Columns, kinds: TimeKinds, calls: Indices, units: Indices, is_counted: Mask
) -> float:
    """How many rows a unit has at one call on one day, on average over those that count."""
    dated = [name for name in kinds.times() if kinds.of(name) == "moment"] or kinds.dates()
    days = Stamps.of(columns.source.columns[dated[0]]).dates.codes if dated else 0 * calls
    runs = np.unique(calls << 32 | units + 1, return_inverse=True)[1] << 32 | days
    return int(is_counted.sum()) / max(len(np.unique(runs[is_counted])), 1)


def _codes(labels: Column) -> Indices:
    """A number for each name, and -1 for none."""
    return np.where(labels == "", -1, Cells.of(labels).codes)


def _take_stamp(columns: Columns, kinds: TimeKinds, calls: Indices) -> None:
    """Takes the column of times that changes most often within a call."""
    if d.STAMP.name in columns.taken:
        return
    order = np.argsort(calls, kind="stable")
    is_same = np.diff(calls[order]) == 0
    changes = {}
    for name in kinds.times():
        cells = columns.source.columns[name][order]
        changes[name] = int((is_same & (cells[1:] != cells[:-1])).sum())
    if not any(changes.values()):
        text = tr("no field was recognised as the time of each status. Choose it as STAMP.")
        raise columns.refusal(text)
    names = [name for name, count in changes.items() if count > max(changes.values()) / 2]
    local = [name for name in names if not says_utc(name)] or names
    columns.take(d.STAMP, [n for n in local if rank(n, d.STAMP.name) is not None] or local)


def _moments(
    columns: Columns, kinds: TimeKinds, calls: Indices, order: d.DateOrder
) -> tuple[Floats, str | None]:
    """Each row's time, good enough to put a call's rows in order, and the column of its date."""
    source = columns.source
    name = columns.taken[d.STAMP.name]
    stamps = Stamps.of(source.columns[name])
    date = None
    dates = stamps.dates
    if kinds.of(name) == "clock":
        columns.take(d.DATE, kinds.dates())
        date = columns.taken.get(d.DATE.name)
        dates = Stamps.of(source.columns[date]).dates if date else Cells([""], 0 * calls)
    by_call = np.argsort(calls, kind="stable")
    rows = np.flatnonzero((np.diff(calls[by_call]) == 0) & (calls[by_call[1:]] >= 0))
    pairs = date_pairs(*(Cells(dates.texts, dates.codes[by_call[rows + n]]) for n in (0, 1)))
    days = dates.each(date_reader(dates.texts, pairs, order, source, Feedback()), float)
    moment = np.where(days > 0, days * DAY, 0) + stamps.clock - np.nan_to_num(stamps.offset)
    if kinds.of(name) != "clock":
        return np.where(days > 0, moment, np.nan), None
    # The date may be the call's. Early clocks beside late ones of one date are then the next day's.
    day = np.unique(calls << 32 | dates.codes, return_inverse=True)[1]
    latest = np.full(day.max() + 1, np.nan)
    np.fmax.at(latest, day, moment)
    return moment + DAY * ((latest[day] - moment > DAY / 2) & (calls >= 0)), date


def _with_calls(changes: _Changes) -> _Changes:
    """The changes, with each clearing that has no call given that of its unit's last status."""
    if not (changes.call < 0).any():
        return changes
    changes = changes.take(np.lexsort((changes.step, changes.moment, changes.unit)))
    before = np.maximum(np.arange(len(changes.row)) - 1, 0)
    is_left = (changes.call < 0) & (changes.step == CLEARED) & (changes.step[before] != CLEARED)
    is_left &= (changes.unit >= 0) & (changes.unit == changes.unit[before])
    return replace(changes, call=np.where(is_left, changes.call[before], changes.call))


def _runs(changes: _Changes) -> tuple[_Changes, Indices]:
    """The changes in order, and each one's run; -1 for those of a whole call that has units.

    A number that is used again is another call, and a unit that is sent again makes another run.
    """
    changes = changes.take(np.lexsort((changes.step, changes.moment, changes.call)))
    is_new = (np.diff(changes.moment) > _NUMBER_REUSED) & (changes.step[1:] <= DISPATCHED)
    call = np.cumsum(np.r_[False, is_new | (np.diff(changes.call) != 0)])
    changes = replace(changes, call=call)
    changes = changes.take(np.lexsort((changes.unit, changes.call)))
    is_again = (changes.step[1:] == DISPATCHED) & (changes.step[:-1] == CLEARED)
    is_again &= np.diff(changes.moment) > 0
    is_new = np.r_[True, is_again | (np.diff(changes.call) != 0) | (np.diff(changes.unit) != 0)]
    has_units = np.bincount(changes.call, changes.unit >= 0)[changes.call] > 0
    is_own = (changes.unit >= 0) | ~has_units
    return changes, np.where(is_own, np.cumsum(is_new & is_own) - 1, -1)


def _gather(columns: Columns, changes: _Changes, meanings: Meanings, date: str | None) -> None:
    """Replaces the log by one with a row for each run, and a column of times for each step.

    `date` is the column of dates, where the times are only clocks.
    """
    source = columns.source
    if not len(changes.row):
        raise columns.refusal(tr("no row has both a call and a status. Choose CALL and STATUS."))
    changes, run = _runs(changes)
    call_of = np.zeros(run.max() + 1, dtype=np.int64)
    call_of[run[run >= 0]] = changes.call[run >= 0]

    def first(chosen: Indices, or_of_call: bool) -> Indices:
        """For each run, the row of the first of these changes that is its own, or -1.

        With `or_of_call`, a run that has none gets the first of its call.
        """
        rows = np.full(len(call_of) + 1, -1)
        if or_of_call:
            of_call = np.full(changes.call.max() + 1, -1)
            of_call[changes.call[chosen[::-1]]] = changes.row[chosen[::-1]]
            rows[:-1] = of_call[call_of]
        rows[run[chosen[::-1]]] = changes.row[chosen[::-1]]
        return rows[:-1]

    status = columns.taken[d.STATUS.name]
    stamp = columns.taken[d.STAMP.name]
    # A row's place may be where the unit was, which is the call's when it arrives.
    order = np.argsort(changes.step != ARRIVED, kind="stable")
    of_unit = [columns.taken.get(each.name) for each in (d.UNIT, d.STATION, d.UNIT_TYPE)]
    gathered = {}
    for name, column in source.columns.items():
        if name not in (status, stamp):
            is_own = name in of_unit or fits_any(name, ("STATION", "UNIT_TYPE"))
            filled = order[column[changes.row[order]] != b""]
            gathered[name] = cells_at(column, first(filled, or_of_call=not is_own))
    opening = np.full(len(call_of), -1)
    by_rank = np.argsort(changes.rank, kind="stable")
    for step, parameter in enumerate(STEPS):
        words = [text for text, (each, _) in meanings.items() if each == step]
        if words and parameter.name not in columns.taken:
            rows = first(by_rank[changes.step[by_rank] == step], or_of_call=step == RECEIVED)
            name = free_name(f"{stamp}: {listed(words, 4)}", [*gathered])
            gathered[name] = cells_at(source.columns[stamp], rows)
            columns.taken[parameter.name] = name
            opening = np.where(opening < 0, rows, opening)
    if date:
        gathered[date] = cells_at(source.columns[date], opening)
    xy = points_of(source)
    placed = first(order[~np.isnan(xy[changes.row[order], 0])], or_of_call=True)
    own = first(np.arange(len(run)), or_of_call=False)
    kept = np.argsort(own)  # in the order of the log
    source = with_rows(source, own[kept], {name: each[kept] for name, each in gathered.items()})
    shapes = shapes_at(np.where(placed[:, None] < 0, np.nan, xy[placed])[kept])
    columns.source = replace(source, shapes=shapes)
