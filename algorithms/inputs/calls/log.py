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
from .fields.filters import chosen, hints
from .fields.labels import read_labels
from .flaws import LONGEST, doubled_rows, flaws_of, in_words, warn_of
from .layout.incidents import join_incidents
from .layout.several import Positions, part_units
from .layout.statuses import gather_statuses
from .numbering import calls_of, with_departments
from .period import days_asked
from .runs import SHARED, Timed
from .spots import Spots, read_spots
from .times.clocks import SPANS, Elapsed, elapsed, zone_of
from .times.durations import read_durations
from .times.false_stamps import false_stamps, still_known
from .times.steps import ARRIVED, DISPATCHED, Times, read_times
from .times.timeline import with_durations


@dataclass(frozen=True)
class Log:
    """`columns` were taken for each parameter. The rows that are no runs are counted.

    `hints` name the columns that could tell the runs apart.
    """

    runs: Timed
    spots: Spots
    columns: dict[str, str]
    other_types: int
    other_days: int
    empty: int
    hints: list[str]


@dataclass(frozen=True)
class _Rows:
    """The rows that are runs, which `kept` marks among all. `stamped` has only their stamps."""

    kept: Mask
    call: Column
    is_named: Mask
    sent: Floats
    stamped: Times
    times: Times
    passed: Elapsed
    spots: Spots
    positions: Positions

    def take(self, rows: Mask) -> _Rows:
        kept = self.kept.copy()
        kept[self.kept] = rows
        passed: dict[str, Any] = {name: each[rows] for name, each in vars(self.passed).items()}
        return _Rows(
            kept,
            self.call[rows],
            self.is_named[rows],
            self.sent[rows],
            self.stamped.take(rows),
            self.times.take(rows),
            replace(self.passed, **passed),
            self.spots.take(rows),
            self.positions.take(rows),
        )


def read_log(given: Given, feedback: Feedback) -> Log:
    days = days_asked(given)
    columns = _with_a_row_for_each_run(given, feedback)
    positions = part_units(columns, feedback)
    is_wanted = chosen(columns, d.TYPE, d.TYPES, given, feedback)
    is_urgent = chosen(columns, d.PRIORITY, d.URGENT, given, feedback)
    rows, is_run = _read_rows(columns, positions, is_wanted, given, feedback)
    in_period = _in_period(columns, rows, days)
    rows = rows if in_period.all() else rows.take(in_period)
    feedback.progress(0.9)
    runs = _runs(columns, rows, is_urgent, given, feedback)
    taken = {p.name: columns.taken[p.name] for p in given.tool.INPUTS if p.name in columns.taken}
    if incidents := _incidents(given):
        taken[d.INCIDENTS.name] = incidents.name
    feedback.info(tr("Fields: {0}.").format("; ".join(f"{n} is “{f}”" for n, f in taken.items())))
    lacking = [each.name for each, has in zip(d.TIMES, rows.times.has) if not has]
    if lacking := [d.UNIT.name] * (not runs.has_units and not runs.has_stations) + lacking:
        text = tr("No field was recognised as {names}. If the log has one, choose it.")
        feedback.info(text.format(names=listed(lacking)))
    left_out = (int(each.sum()) for each in (is_run & ~is_wanted, ~in_period, ~is_run))
    other_types, other_days, empty = left_out
    said = hints(columns, rows.kept, given)
    columns.source.columns.clear()  # the text of a million rows, whose room the outputs need
    return Log(runs, rows.spots, taken, other_types, other_days, empty, said)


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
    columns: Columns, positions: Positions, is_wanted: Mask, given: Given, feedback: Feedback
) -> tuple[_Rows, Mask]:
    """The runs that are wanted, and which of all the rows are runs."""
    zone = zone_of(given[d.TIME_ZONE]) if given[d.TIME_ZONE].strip() else None
    stamped = read_times(columns, given[d.DATE_ORDER], feedback.stage(0, 0.5))
    durations = read_durations(columns, given[d.DURATION_UNIT], feedback)
    calls = read_labels(columns, d.CALL)
    feedback.progress(0.6)
    spots = read_spots(columns, given.get(d.SOURCE_CRS), feedback)
    feedback.progress(0.7)
    is_named = (calls != "") & (calls != columns.taken.get(d.CALL.name))
    is_run = ~np.isnan(stamped.wall).all(axis=1) | ~np.isnan(spots.xy[:, 0])
    is_run |= is_named & (read_labels(columns, d.UNIT) != "")
    if not stamped.has.any():  # elsewhere, durations with no time of day are a total or a mean
        is_dated = ~np.isnan(stamped.day) | np.isnan(stamped.day).all()
        is_run |= is_dated & ~np.isnan([*durations.seconds.values()]).all(axis=0)
        is_run |= ~np.isnan(stamped.day)
    kept = is_run & is_wanted
    if not kept.any():
        raise columns.source.error(tr("none of the rows that are kept has a time or a place."))
    stamped = stamped.take(kept)
    spots = spots.take(kept)
    placed = spots.lonlat[~np.isnan(spots.lonlat[:, 0])]
    middle = np.median(placed, axis=0) if len(placed) else np.full(2, np.nan)
    passed = elapsed(stamped, zone, middle, feedback)
    times, passed = with_durations(columns, stamped, passed, durations.take(kept), feedback)
    sent = passed.local[:, DISPATCHED if times.has[DISPATCHED] else np.argmax(times.has)]
    sent = np.where(times.dated & ~np.isnan(stamped.wall).all(axis=1), sent, np.nan)
    feedback.progress(0.8)
    when = np.where(np.isnan(sent), times.day, sent)
    names = with_departments(columns, kept, calls[kept], when, feedback)
    call = calls_of(names, spots.source.ids, when, spots.xy, feedback)
    positions = positions.take(kept)
    return _Rows(kept, call, is_named[kept], sent, stamped, times, passed, spots, positions), is_run


def _runs(
    columns: Columns, rows: _Rows, is_urgent: Mask, given: Given, feedback: Feedback
) -> Timed:
    unit, station, kind = (
        read_labels(columns, each)[rows.kept] for each in (d.UNIT, d.STATION, d.UNIT_TYPE)
    )
    priority = np.full(len(unit), "", dtype=object)
    if given[d.URGENT].strip():
        priority = read_labels(columns, d.PRIORITY)[rows.kept]
    incident = Cells.of(rows.call).codes
    xy = rows.spots.xy
    seconds = rows.passed.spans
    # A unit without a name is told from others by its station, and by its position in its row.
    nameless = -1 - (Cells.of(station).codes << 8 | rows.positions.number)
    who = np.where(unit == "", nameless, Cells.of(unit).codes << 8 | rows.positions.number)
    flaws = flaws_of(rows.times, rows.passed, xy)
    flaws["doubled"] = doubled_rows(incident, rows.is_named, who, rows.times.wall, xy)
    flaws[SHARED] = rows.positions.shares_times & rows.times.has[ARRIVED] & ~flaws["cancelled"]
    is_sound = (seconds >= 0) & (seconds <= LONGEST) & ~flaws["doubled"][:, None]
    spans = dict(zip(SPANS, np.where(is_sound, seconds, np.nan).T))
    flaws.update(false_stamps(spans))
    has_zone = bool(given[d.TIME_ZONE].strip())
    warn_of(columns, rows.stamped, flaws, rows.spots.source.ids, has_zone, feedback)
    return Timed(
        source=rows.spots.source,
        call=rows.call,
        incident=incident,
        unit=unit,
        dispatched=rows.sent,
        urgent=is_urgent[rows.kept],
        first=_first(incident, rows, flaws["doubled"]),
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
    sent = np.where(is_timed, np.fmin.reduce(rows.passed.local, axis=1), rows.times.day)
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


def _first(incident: Indices, rows: _Rows, doubled: Mask) -> Mask:
    """The first unit on scene, or in a log without arrivals the first that was sent."""
    has = rows.times.has
    step = ARRIVED if has[ARRIVED] else DISPATCHED if has[DISPATCHED] else 0
    moment = rows.passed.steady[:, step]
    sent = rows.passed.steady[:, DISPATCHED]
    may_be = ~doubled & ~np.isnan(moment) & ~(moment < sent)
    if rows.positions.is_by_arrival and not rows.stamped.has[ARRIVED]:
        may_be &= rows.positions.number == 0  # a later unit's time starts at its own dispatch
    order = np.flatnonzero(may_be)
    order = order[np.lexsort((moment[order], incident[order]))]
    first = np.zeros(len(incident), dtype=bool)
    first[order[run_starts(incident[order])]] = True
    return first
