"""The calls to send engines to: a log's, as far as its flaws allow, or drawn for buildings."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Indices, Mask
from ...declared.workload import BUSY, CALLS_PER_YEAR, GROWTH, SEED, USUAL_BUSY, WEIGHT
from ...messages import CentdianError, Feedback, counted, tr
from ...solvers.days import DAY, period
from ...solvers.workload.demand import Demand, drawn, grown
from ..buildings import Town
from ..calls.runs import Runs
from ..given import Given

DRAWN = 400_000
"""Calls. With so many, a small town's shares are right to about 0.003."""
MOST_GROWN = 5_000_000


@dataclass(frozen=True)
class Calls:
    """`demand` has the growth in it. With `runs`, `logged` is the log as it was.

    `notes` say what was made of the log's flaws.
    """

    demand: Demand
    runs: Runs | None = None
    logged: Demand | None = None
    notes: tuple[str, ...] = ()


def check_for_buildings(given: Given) -> None:
    if CALLS_PER_YEAR not in given:
        raise CentdianError(
            tr(
                "INPUT holds no runs, so calls are drawn at its places. Give CALLS_PER_YEAR. To "
                "replay a log instead, give the output RUNS of “Read a dispatch log” (readcalls)."
            )
        )


def draw_calls(given: Given, town: Town, feedback: Feedback) -> Calls:
    check_for_buildings(given)
    minutes = given.get(BUSY)
    if minutes is None:
        minutes = USUAL_BUSY
        feedback.info(tr("BUSY is not set, so a call takes {usual:g} minutes.", usual=minutes))
    per_year = given[CALLS_PER_YEAR] * (1 + given[GROWTH] / 100)
    return Calls(drawn(town.weights.values, per_year, 60 * minutes, DRAWN, given[SEED]))


def check_for_runs(given: Given, runs: Runs, feedback: Feedback) -> None:
    for unused in (WEIGHT, CALLS_PER_YEAR, BUSY):
        if unused in given and not (unused == BUSY and np.isnan(runs.busy).any()):
            feedback.warn(tr("{name} is not used, since INPUT holds runs.", name=unused.name))


def logged_calls(given: Given, runs: Runs, feedback: Feedback) -> Calls:
    is_run = ~runs.doubled
    rows = np.flatnonzero(is_run & np.isfinite(runs.dispatched))
    rows = rows[np.argsort(runs.dispatched[rows], kind="stable")]
    own = runs.place
    if not (own[rows] >= 0).any():
        text = tr("no run has both a time of dispatch and a place. Read the log again with both.")
        raise runs.source.error(text)
    time = runs.dispatched[rows]
    call = _calls(runs, rows)
    busy = runs.busy[rows]
    place = _shared(own[rows], call)
    units = np.unique(runs.unit[rows].astype(str), return_inverse=True)[1] if -1 in place else call
    is_urgent = runs.urgent[rows] & (place >= 0)
    usual = _usual_busy(given, runs, busy)
    lengths = np.where(np.isnan(busy), usual, busy)
    span, days, holes = period(time, lengths)
    logged = Demand(
        time,
        lengths,
        _shared(_shared(place, units), np.zeros_like(call)),
        call,
        is_urgent if is_urgent.any() else place >= 0,
        rows,
        span,
    ).take(np.arange(len(rows)))

    untimed = np.isnan(runs.dispatched) & is_run
    notes = _notes(runs, untimed, rows[place < 0], rows[np.isnan(busy)], usual)
    if not is_urgent.any():
        notes.append(tr("No run with a place is urgent, so the figures are those of all calls."))
    if len(holes):
        text = tr("The log has {holes} without calls, {days:,.0f} days in all, which do not count.")
        pauses = counted(len(holes), tr("long pause"), tr("long pauses"))
        notes.append(text.format(holes=pauses, days=holes.sum() / DAY))
    for note in notes:
        feedback.info(note)
    return Calls(_grown(given, logged, days), runs, logged, tuple(notes))


def _calls(runs: Runs, rows: Indices) -> Indices:
    """A run without a call's number is a call of its own. Numbers may start anew each year."""
    order = np.argsort(runs.incident[rows], kind="stable")
    rows = rows[order]
    is_new: Mask = np.r_[True, np.diff(runs.incident[rows]) != 0] | (runs.call[rows] == "")
    is_new[1:] |= np.diff(runs.dispatched[rows]) > DAY
    return np.cumsum(is_new, dtype=np.int64)[np.argsort(order)]


def _shared(place: Indices, group: Indices) -> Indices:
    """Where a place is -1, that of the group's last run with one, or else of its next."""
    if (place >= 0).all():
        return place
    place = place.copy()
    order = np.argsort(group, kind="stable")
    for runs in (order, order[::-1]):
        known = runs[np.maximum.accumulate(np.where(place[runs] >= 0, np.arange(len(runs)), 0))]
        place[runs] = np.where(group[known] == group[runs], place[known], -1)
    return place


def _usual_busy(given: Given, runs: Runs, busy: Floats) -> float:
    if BUSY in given:
        return 60 * given[BUSY]
    if np.isnan(busy).all():
        text = tr(
            "no run says how long it took. Give BUSY, or read the log again with its time CLEARED."
        )
        raise runs.source.error(text)
    return float(np.nanmean(busy))


def _notes(runs: Runs, untimed: Mask, lost: Indices, open_: Indices, usual: float) -> list[str]:
    kinds = [
        (np.flatnonzero(runs.doubled), tr("Left out for repeating another row: {runs} ({ids}).")),
        (np.flatnonzero(untimed), tr("Left out for want of a time of dispatch: {runs} ({ids}).")),
        (
            lost,
            tr(
                "Without a place: {runs} ({ids}). Such a run keeps an engine busy where its unit "
                "last went, but is in no figure of response."
            ),
        ),
        (open_, tr("Without a busy time: {runs} ({ids}). Such a run takes {minutes:.0f} minutes.")),
    ]
    return [
        text.format(
            runs=counted(len(rows), tr("run"), tr("runs")),
            ids=runs.source.features(rows, 5),
            minutes=usual / 60,
        )
        for rows, text in kinds
        if len(rows)
    ]


def _grown(given: Given, logged: Demand, days: Floats) -> Demand:
    factor = 1 + given[GROWTH] / 100
    if factor > 1 and factor * len(logged) > MOST_GROWN:
        text = tr(
            "GROWTH would make {count:,.0f} runs, and the limit is {most:,}. Use fewer years."
        )
        raise CentdianError(text.format(count=factor * len(logged), most=MOST_GROWN))
    demand = logged if factor == 1 else grown(logged, factor, days, given[SEED])
    if not len(demand.judged):
        raise CentdianError(tr("GROWTH leaves no urgent call with a place. Set it nearer to 0."))
    return demand
