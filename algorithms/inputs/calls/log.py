"""A dispatch log as runs: which rows are kept, which call each belongs to, and its flaws."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Column, Floats, Indices, Mask, run_starts
from ...declared import logfields as d
from ...messages import Feedback, listed, tr
from ...solvers.days import DAY
from ..given import Given
from ..source import Source
from .cells import Cells
from .fields.columns import Columns
from .fields.filters import hints, rows_with_values
from .fields.labels import read_labels
from .flaws import LONGEST, doubled_rows, flaws_of, in_words, warn_of_fields, warn_of_flaws
from .layout.incidents import join_incidents
from .layout.multiunit import UnitPositions, split_units
from .layout.statuses import gather_statuses
from .locations import RunLocations, read_locations
from .numbering import calls_of, with_departments
from .period import days_asked
from .runs import SHARED, RunTable
from .times.clocks import SPANS, ElapsedTimes, elapsed_times, zone_of
from .times.durations import Durations, read_durations
from .times.false_stamps import false_stamps, still_known
from .times.steps import ARRIVED, DISPATCHED, RECEIVED, Times, read_times
from .times.timeline import with_durations


@dataclass(frozen=True)
class DispatchLog:
    """A log's runs with their places, and what the user is told of how it was read.

    `columns` names the column that was taken for each parameter. `other_types`, `other_days` and
    `empty` count the rows that were left out. `hints` are sentences that name the columns which
    could tell the runs apart.
    """

    runs: RunTable
    locations: RunLocations
    columns: dict[str, str]
    other_types: int
    other_days: int
    empty: int
    hints: list[str]


@dataclass(frozen=True)
class _Rows:
    """The rows that are runs, which `kept` marks among all of the log's.

    `stamped` has the times of day that the log gives, and `times` also those that follow from its
    durations. `sent` is the local time of dispatch. A run `is_named` if its call has a number.
    """

    kept: Mask
    call: Column
    is_named: Mask
    sent: Floats
    stamped: Times
    times: Times
    elapsed: ElapsedTimes
    locations: RunLocations
    positions: UnitPositions

    def take(self, rows: Mask) -> _Rows:
        kept = self.kept.copy()
        kept[self.kept] = rows
        elapsed: dict[str, Any] = {name: each[rows] for name, each in vars(self.elapsed).items()}
        return _Rows(
            kept,
            self.call[rows],
            self.is_named[rows],
            self.sent[rows],
            self.stamped.take(rows),
            self.times.take(rows),
            replace(self.elapsed, **elapsed),
            self.locations.take(rows),
            self.positions.take(rows),
        )


def read_log(given: Given, feedback: Feedback) -> DispatchLog:
    """The runs of the log INPUT that are among TYPES, and between SINCE and UNTIL."""
    days = days_asked(given)
    columns = _with_a_row_for_each_run(given, feedback)
    positions = split_units(columns, feedback)
    is_wanted = rows_with_values(columns, d.TYPE, d.TYPES, given, feedback)
    is_urgent = rows_with_values(columns, d.PRIORITY, d.URGENT, given, feedback)
    rows, is_run = _read_rows(columns, positions, is_wanted, given, feedback)
    in_period = _in_period(columns, rows, days)
    rows = rows if in_period.all() else rows.take(in_period)
    feedback.progress(0.9)
    runs = _runs(columns, rows, is_urgent, given, feedback)
    taken = {p.name: columns.taken[p.name] for p in given.tool.INPUTS if p.name in columns.taken}
    if incidents := _incidents(given):
        taken[d.INCIDENTS.name] = incidents.name
    _tell_of_fields(taken, rows.times, runs, feedback)
    log = DispatchLog(
        runs,
        rows.locations,
        taken,
        other_types=int((is_run & ~is_wanted).sum()),
        other_days=int((~in_period).sum()),
        empty=int((~is_run).sum()),
        hints=hints(columns, rows.kept, given),
    )
    columns.source.columns.clear()  # the text of a million rows, whose room the outputs need
    return log


def _tell_of_fields(
    taken: dict[str, str], times: Times, runs: RunTable, feedback: Feedback
) -> None:
    """Says which column was taken for each parameter, and for which none was found."""
    pairs = [tr("{name} is “{field}”", name=name, field=field) for name, field in taken.items()]
    feedback.info(tr("Fields: {fields}.", fields="; ".join(pairs)))
    lacking = [] if runs.has_units or runs.has_stations else [d.UNIT.name]
    lacking += [each.name for each, has in zip(d.TIMES, times.has) if not has]
    if lacking:
        text = tr("No field was recognised as {names}. If the log has one, choose it.")
        feedback.info(text.format(names=listed(lacking)))


def _with_a_row_for_each_run(given: Given, feedback: Feedback) -> Columns:
    """The log's columns, with those of INCIDENTS, and with one for each status."""
    source = given[d.LOG]
    incidents = _incidents(given)
    for table in filter(None, (source, incidents)):
        if not len(table.ids):
            raise table.error(
                tr("it is empty: there are no rows under a header. Check its filter and selection.")
            )
        for note in table.notes:
            feedback.warn(table.say(note))
    columns = Columns.asked(given, source, incidents)
    if incidents:
        join_incidents(columns, incidents, feedback)
    gather_statuses(columns, given[d.STATUSES], given[d.DATE_ORDER], feedback)
    return columns


def _incidents(given: Given) -> Source | None:
    """The second table, if there is one. From Python, one that is not given has no name."""
    table = given.get(d.INCIDENTS)
    return table if table and table.name else None


def _read_rows(
    columns: Columns, positions: UnitPositions, is_wanted: Mask, given: Given, feedback: Feedback
) -> tuple[_Rows, Mask]:
    """The runs that are wanted, and which of all the rows are runs."""
    zone = zone_of(given[d.TIME_ZONE]) if given[d.TIME_ZONE].strip() else None
    stamped = read_times(columns, given[d.DATE_ORDER], feedback.stage(0, 0.5))
    durations = read_durations(columns, given[d.DURATION_UNIT], feedback)
    calls = read_labels(columns, d.CALL)
    feedback.progress(0.6)
    locations = read_locations(columns, given.get(d.SOURCE_CRS), feedback)
    feedback.progress(0.7)
    is_named = (calls != "") & (calls != columns.taken.get(d.CALL.name))
    is_run = _has_time(stamped, durations) | ~np.isnan(locations.xy[:, 0])
    is_run |= is_named & (read_labels(columns, d.UNIT) != "")
    kept = is_run & is_wanted
    if not kept.any():
        raise columns.source.error(tr("none of the rows that are kept has a time or a place."))
    stamped = stamped.take(kept)
    locations = locations.take(kept)
    placed = locations.lonlat[~np.isnan(locations.lonlat[:, 0])]
    middle = np.median(placed, axis=0) if len(placed) else np.full(2, np.nan)
    elapsed = elapsed_times(stamped, zone, middle, feedback)
    times, elapsed = with_durations(columns, stamped, elapsed, durations.take(kept), feedback)
    sent_step = DISPATCHED if times.has[DISPATCHED] else np.argmax(times.has)
    is_timed = times.dated & ~np.isnan(stamped.wall).all(axis=1)
    sent = np.where(is_timed, elapsed.local[:, sent_step], np.nan)
    feedback.progress(0.8)
    when = np.where(np.isnan(sent), times.day, sent)
    names = with_departments(columns, kept, calls[kept], when, feedback)
    call = calls_of(names, locations.source.ids, when, locations.xy, feedback)
    positions = positions.take(kept)
    return _Rows(
        kept, call, is_named[kept], sent, stamped, times, elapsed, locations, positions
    ), is_run


def _has_time(stamped: Times, durations: Durations) -> Mask:
    """The rows with a time of day; or in a log without any, those with a date or a duration.

    Where other rows have a time or a date, one with durations alone is a total or a mean.
    """
    if stamped.has.any():
        return np.any(~np.isnan(stamped.wall), axis=1)
    has_day = ~np.isnan(stamped.day)
    if has_day.any():
        return has_day
    return has_day | ~np.isnan([*durations.seconds.values()]).all(axis=0)


def _runs(
    columns: Columns, rows: _Rows, is_urgent: Mask, given: Given, feedback: Feedback
) -> RunTable:
    """The rows as runs: with their labels and flaws, and without the times that those spoil."""
    unit = read_labels(columns, d.UNIT)[rows.kept]
    station = read_labels(columns, d.STATION)[rows.kept]
    kind = read_labels(columns, d.UNIT_TYPE)[rows.kept]
    priority = np.full(len(unit), "", dtype=object)
    if given[d.URGENT].strip():
        priority = read_labels(columns, d.PRIORITY)[rows.kept]
    incident = Cells.of(rows.call).codes
    xy = rows.locations.xy
    seconds = rows.elapsed.spans
    # A unit without a name is told from others by its station, and by its position in its row.
    nameless = -1 - (Cells.of(station).codes << 8 | rows.positions.number)
    unit_code = np.where(unit == "", nameless, Cells.of(unit).codes << 8 | rows.positions.number)
    flaws = flaws_of(rows.times, rows.elapsed, xy)
    flaws["doubled"] = doubled_rows(incident, rows.is_named, unit_code, rows.times.wall, xy)
    flaws[SHARED] = rows.positions.shares_times & rows.times.has[ARRIVED] & ~flaws["cancelled"]
    is_sound = (seconds >= 0) & (seconds <= LONGEST) & ~flaws["doubled"][:, None]
    spans = dict(zip(SPANS, np.where(is_sound, seconds, np.nan).T))
    flaws.update(false_stamps(spans))
    has_zone = bool(given[d.TIME_ZONE].strip())
    warn_of_fields(columns, rows.stamped, feedback)
    warn_of_flaws(flaws, rows.locations.source.ids, has_zone, feedback)
    return RunTable(
        source=rows.locations.source,
        call=rows.call,
        incident=incident,
        unit=unit,
        dispatched=rows.sent,
        urgent=is_urgent[rows.kept],
        first=_first_units(incident, rows, flaws["doubled"]),
        flaw=in_words(flaws),
        station=station,
        kind=kind,
        priority=priority,
        **still_known(spans, flaws),
    )


def _in_period(columns: Columns, rows: _Rows, days: tuple[float, float]) -> Mask:
    """The rows of the calls that were first dispatched on the days that are asked for."""
    if np.isinf(days).all():
        return np.ones(len(rows.call), dtype=bool)
    is_timed = rows.stamped.dated & ~np.isnan(rows.stamped.wall).all(axis=1)
    sent = np.where(is_timed, np.fmin.reduce(rows.elapsed.local, axis=1), rows.times.day)
    incident = Cells.of(rows.call).codes
    opened = np.full(incident.max() + 1, np.nan)
    np.fmin.at(opened, incident, np.where(np.isnan(rows.sent), sent, rows.sent))
    if np.isnan(opened).all():
        raise columns.source.error(tr("SINCE and UNTIL need dates, and its times have none."))
    inside = (days[0] <= opened) & (opened < days[1])
    if not inside.any():
        ends = np.array([np.nanmin(opened), np.nanmax(opened)]) // DAY
        first, last = ends.astype(np.int64).astype("datetime64[D]")
        text = tr("no call lies between SINCE and UNTIL. Its calls are from {first} to {last}.")
        raise columns.source.error(text.format(first=first, last=last))
    return inside[incident]


def _first_units(incident: Indices, rows: _Rows, doubled: Mask) -> Mask:
    """Marks each call's first unit on scene, or in a log without arrivals its first sent."""
    has = rows.times.has
    step = next((each for each in (ARRIVED, DISPATCHED) if has[each]), RECEIVED)
    moment = rows.elapsed.steady[:, step]
    sent = rows.elapsed.steady[:, DISPATCHED]
    may_be = ~doubled & ~np.isnan(moment) & ~(moment < sent)
    if rows.positions.is_by_arrival and not rows.stamped.has[ARRIVED]:
        may_be &= rows.positions.number == 0  # a later unit's time starts at its own dispatch
    order = np.flatnonzero(may_be)
    order = order[np.lexsort((moment[order], incident[order]))]
    first = np.zeros(len(incident), dtype=bool)
    first[order[run_starts(incident[order])]] = True
    return first
