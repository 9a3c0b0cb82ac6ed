"""A dispatch log as runs: which rows are kept, which call each belongs to, and its flaws."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Column, Floats, Indices, Mask, run_starts
from ...declared import readcalls as d
from ...messages import Feedback, listed, tr
from ...solvers.days import DAY
from ..given import Given
from .cells import Cells
from .fields.columns import Columns
from .fields.filters import chosen, hints
from .fields.labels import read_labels
from .flaws import LONGEST, doubled_rows, flaws_of, in_words, warn_of
from .period import days_asked
from .runs import Timed
from .spots import Spots, read_spots
from .times.clocks import SPANS, Elapsed, elapsed, zone_of
from .times.false_stamps import false_stamps, still_known
from .times.steps import ARRIVED, DISPATCHED, Times, read_times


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


def read_log(given: Given, feedback: Feedback) -> Log:
    source = given[d.LOG]
    zone = zone_of(given[d.TIME_ZONE]) if given[d.TIME_ZONE].strip() else None
    days = days_asked(given)
    if not len(source.ids):
        raise source.error(tr("there are no rows under a header. Check its filter and selection."))
    for note in source.notes:
        feedback.warn(source.say(note))
    columns = Columns.asked(given, source)
    is_wanted = chosen(columns, d.TYPE, d.TYPES, given, feedback)
    is_urgent = chosen(columns, d.PRIORITY, d.URGENT, given, feedback)
    times = read_times(columns, given[d.DATE_ORDER], feedback.stage(0, 0.5))
    calls, units = read_labels(columns, d.CALL), read_labels(columns, d.UNIT)
    stations, kinds = read_labels(columns, d.STATION), read_labels(columns, d.UNIT_TYPE)
    feedback.progress(0.6)
    spots = read_spots(columns, given.get(d.SOURCE_CRS), feedback)
    feedback.progress(0.7)
    is_run = ~np.isnan(times.wall).all(axis=1) | ~np.isnan(spots.xy[:, 0])
    is_run |= (calls != "") & (units != "") & (calls != columns.taken.get(d.CALL.name))
    kept = is_run & is_wanted
    if not kept.any():
        raise source.error(tr("none of the rows that are kept has a time or a place."))
    taken = {p.name: columns.taken[p.name] for p in given.tool.INPUTS if p.name in columns.taken}
    feedback.info(tr("Fields: {0}.").format("; ".join(f"{n} is “{f}”" for n, f in taken.items())))
    if lacking := [each.name for each in (d.UNIT, *d.TIMES) if each.name not in taken]:
        text = tr("No field was recognised as {names}. If the log has one, choose it.")
        feedback.info(text.format(names=listed(lacking)))

    times, spots = times.take(kept), spots.take(kept)
    placed = spots.lonlat[~np.isnan(spots.lonlat[:, 0])]
    middle = np.median(placed, axis=0) if len(placed) else np.full(2, np.nan)
    passed = elapsed(times, zone, middle, feedback)
    sent = passed.local[:, DISPATCHED if times.has[DISPATCHED] else np.argmax(times.has)]
    sent = np.where(times.dated, sent, np.nan)
    feedback.progress(0.8)
    call, incident = _calls(calls[kept], source.ids[kept], sent, spots.xy, feedback)
    other_types = int((is_run & ~kept).sum())
    in_period = _in_period(columns, incident, passed.local, times.dated, days)
    if not in_period.all():
        kept[kept] = in_period
        times, spots = times.take(in_period), spots.take(in_period)
        each: dict[str, Any] = {name: rows[in_period] for name, rows in vars(passed).items()}
        passed = replace(passed, **each)
        call, sent = call[in_period], sent[in_period]
        incident = Cells.of(call).codes
    flaws = flaws_of(times, passed, spots.xy)
    units = units[kept]
    flaws["doubled"] = doubled_rows(
        incident, calls[kept] != "", Cells.of(units), times.wall, spots.xy
    )
    feedback.progress(0.9)
    is_sound = (passed.spans >= 0) & (passed.spans <= LONGEST) & ~flaws["doubled"][:, None]
    spans = dict(zip(SPANS, np.where(is_sound, passed.spans, np.nan).T))
    flaws.update(false_stamps(spans))
    priority = np.full(len(call), "", dtype=object)
    if given[d.URGENT].strip():
        priority = read_labels(columns, d.PRIORITY)[kept]
    runs = Timed(
        spots.source, call, incident, units, sent, **still_known(spans, flaws),
        urgent=is_urgent[kept], first=_first(incident, times, passed, flaws["doubled"]),
        flaw=in_words(flaws), station=stations[kept], kind=kinds[kept], priority=priority,
    )  # fmt: skip
    warn_of(columns, times, flaws, source.ids[kept], bool(zone), feedback)
    left_out = other_types, int((~in_period).sum()), int((~is_run).sum())
    return Log(runs, spots, taken, *left_out, hints(columns, kept, given))


def _in_period(
    columns: Columns, incident: Indices, local: Floats, dated: Mask, days: tuple[float, float]
) -> Mask:
    """The rows of the calls that were first dispatched on the days that are asked for."""
    if np.isinf(days).all():
        return np.ones(len(incident), dtype=bool)
    sent = np.where(np.isnan(local[:, DISPATCHED]), np.fmin.reduce(local, 1), local[:, DISPATCHED])
    opened = np.full(incident.max() + 1, np.nan)
    np.fmin.at(opened, incident[dated], sent[dated])
    if np.isnan(opened).all():
        raise columns.source.error(tr("SINCE and UNTIL need dates, and its times have none."))
    inside = (days[0] <= opened) & (opened < days[1])
    if not inside.any():
        ends = np.array([np.nanmin(opened), np.nanmax(opened)]) // DAY
        first, last = ends.astype(np.int64).astype("datetime64[D]")
        text = tr("no call lies between SINCE and UNTIL. Its calls are from {first} to {last}.")
        raise columns.source.error(text.format(first=first, last=last))
    return inside[incident]


def _calls(
    names: Column, ids: Column, sent: Floats, xy: Floats, feedback: Feedback
) -> tuple[Column, Indices]:
    """A row without a number is a call of its own, and so is a number that is used again."""
    for row in np.flatnonzero(names == ""):
        names[row] = f"row {ids[row]}"
    codes = Cells.of(names).codes
    order = np.lexsort((sent, codes))
    gaps, has_moved = np.diff(sent[order]), np.abs(np.diff(xy[order], axis=0)).sum(axis=1) > 0
    is_same = np.diff(codes[order]) == 0
    again = np.r_[False, is_same & (gaps > np.where(has_moved, DAY / 2, 30 * DAY))]
    if not again.any():
        return names, codes
    text = tr(
        "Call numbers such as “{name}” are used again, much later. Each use counts as a call of "
        "its own."
    )
    feedback.warn(text.format(name=names[order[np.argmax(again)]]))
    uses = np.cumsum(again)
    uses -= np.maximum.accumulate(uses * np.r_[True, ~is_same])
    for row, use in zip(order[uses > 0], uses[uses > 0]):
        names[row] = f"{names[row]} ({use + 1})"
    return names, Cells.of(names).codes


def _first(incident: Indices, times: Times, passed: Elapsed, doubled: Mask) -> Mask:
    """The first unit on scene, or in a log without arrivals the first that was sent."""
    step = ARRIVED if times.has[ARRIVED] else DISPATCHED if times.has[DISPATCHED] else 0
    moment, sent = passed.steady[:, step], passed.steady[:, DISPATCHED]
    rows = np.flatnonzero(~doubled & ~np.isnan(moment) & ~(moment < sent))
    rows = rows[np.lexsort((moment[rows], incident[rows]))]
    first = np.zeros(len(incident), dtype=bool)
    first[rows[run_starts(incident[rows])]] = True
    return first
