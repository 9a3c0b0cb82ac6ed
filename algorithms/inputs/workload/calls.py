"""The calls to send engines to: a log's, as far as its flaws allow, or drawn for buildings."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Indices, Mask
from ...declared.workload import BUSY, CALLS_PER_YEAR, GROWTH, SEED, USUAL_BUSY, WEIGHT
from ...messages import CentdianError, Feedback, tr
from ...solvers.days import DAY, period
from ...solvers.workload.demand import RunDemand, drawn, grown
from ..buildings import Town
from ..calls.runs import Runs
from ..given import Given

DRAWN = 400_000
"""Calls. With so many, a small town's shares are right to about 0.003."""
MOST_GROWN = 5_000_000
"""Runs that GROWTH may make, which is as many as a log may have."""
_IDS_SHOWN = 5


@dataclass(frozen=True)
class Calls:
    """The calls that are replayed. `demand` has the growth in it.

    With a log, `runs` are its rows, `logged` is its demand without growth, and `notes` say what was
    made of its flaws.
    """

    demand: RunDemand
    runs: Runs | None = None
    logged: RunDemand | None = None
    notes: tuple[str, ...] = ()


def check_for_buildings(given: Given) -> None:
    """Refuses buildings without CALLS_PER_YEAR."""
    if CALLS_PER_YEAR not in given:
        raise CentdianError(
            tr(
                "INPUT holds no runs, so calls are drawn at its places. Give CALLS_PER_YEAR. To "
                "replay a log instead, give the output RUNS of “Read a dispatch log” (readcalls)."
            )
        )


def draw_calls(given: Given, town: Town, feedback: Feedback) -> Calls:
    """Random calls at the town's buildings, in proportion to their weights."""
    check_for_buildings(given)
    minutes = given.get(BUSY)
    if minutes is None:
        minutes = USUAL_BUSY
        feedback.info(tr("BUSY is not set, so a call takes {usual:g} minutes.", usual=minutes))
    per_year = given[CALLS_PER_YEAR] * (1 + given[GROWTH] / 100)
    return Calls(drawn(town.weights.values, per_year, 60 * minutes, DRAWN, given[SEED]))


def check_for_runs(given: Given, runs: Runs, feedback: Feedback) -> None:
    """Warns of each parameter that is set but is only for buildings."""
    for unused in (WEIGHT, CALLS_PER_YEAR, BUSY):
        if unused in given and not (unused == BUSY and np.isnan(runs.busy).any()):
            feedback.warn(tr("{name} is not used, since INPUT holds runs.", name=unused.name))


def logged_calls(given: Given, runs: Runs, feedback: Feedback) -> Calls:
    """The log's runs in order of time, with stand-ins for missing places and busy times."""
    rows = np.flatnonzero(~runs.doubled & np.isfinite(runs.dispatched))
    rows = rows[np.argsort(runs.dispatched[rows], kind="stable")]
    place = runs.place[rows]
    if not (place >= 0).any():
        text = tr("no run has both a time of dispatch and a place. Read the log again with both.")
        raise runs.source.error(text)
    time = runs.dispatched[rows]
    call = _calls(runs, rows)
    place = _fill_places(place, call)
    has_place = place >= 0
    if not has_place.all():
        unit = np.unique(runs.unit[rows].astype(str), return_inverse=True)[1]
        place = _fill_places(place, unit)
        place = _fill_places(place, np.zeros_like(call))
    is_urgent = runs.urgent[rows] & has_place
    is_judged = is_urgent if is_urgent.any() else has_place
    logged_busy = runs.busy[rows]
    usual = _usual_busy(given, runs, logged_busy)
    busy = np.where(np.isnan(logged_busy), usual, logged_busy)
    span, days, pauses = period(time, busy)
    logged = RunDemand(time, busy, place, call, is_judged, rows, span).take(np.arange(len(rows)))

    notes = _notes(runs, rows[~has_place], rows[np.isnan(logged_busy)], usual)
    if not is_urgent.any():
        notes.append(tr("No run with a place is urgent, so the figures are those of all calls."))
    if len(pauses):
        text = tr(
            "The log has {count:,} long pauses without calls, {days:,.0f} days in all, which do "
            "not count.",
            "The log has 1 long pause without calls, {days:,.0f} days in all, which do not count.",
            len(pauses),
            days=pauses.sum() / DAY,
        )
        notes.append(text)
    for note in notes:
        feedback.info(note)
    return Calls(_grown(given, logged, days), runs, logged, tuple(notes))


def _calls(runs: Runs, rows: Indices) -> Indices:
    """A number for the call of each of these runs.

    A run without a call's number is a call of its own. A number that comes again after over a day
    is another call's, since numbers may start anew each year.
    """
    order = np.argsort(runs.incident[rows], kind="stable")
    rows = rows[order]
    is_new: Mask = np.r_[True, np.diff(runs.incident[rows]) != 0] | (runs.call[rows] == "")
    is_new[1:] |= np.diff(runs.dispatched[rows]) > DAY
    return np.cumsum(is_new, dtype=np.int64)[np.argsort(order)]


def _fill_places(place: Indices, group: Indices) -> Indices:
    """The places, with each -1 replaced by the last place in its group, or else by the next."""
    if (place >= 0).all():
        return place
    place = place.copy()
    order = np.argsort(group, kind="stable")
    for runs in (order, order[::-1]):
        known = runs[np.maximum.accumulate(np.where(place[runs] >= 0, np.arange(len(runs)), 0))]
        place[runs] = np.where(group[known] == group[runs], place[known], -1)
    return place


def _usual_busy(given: Given, runs: Runs, busy: Floats) -> float:
    """The seconds that a run without a busy time takes: BUSY, or else the log's mean."""
    if BUSY in given:
        return 60 * given[BUSY]
    if np.isnan(busy).all():
        text = tr(
            "no run says how long it took. Give BUSY, or read the log again with its time CLEARED."
        )
        raise runs.source.error(text)
    return float(np.nanmean(busy))


def _notes(runs: Runs, placeless: Indices, uncleared: Indices, usual: float) -> list[str]:
    """A sentence for each kind of run that is left out, or is replayed with a stand-in."""
    undispatched = np.flatnonzero(np.isnan(runs.dispatched) & ~runs.doubled)
    kinds = [
        (np.flatnonzero(runs.doubled), tr("Left out for repeating another row: {runs} ({ids}).")),
        (undispatched, tr("Left out for want of a time of dispatch: {runs} ({ids}).")),
        (
            placeless,
            tr(
                "Without a place: {runs} ({ids}). Such a run keeps an engine busy where its unit "
                "last went, but is in no figure of response."
            ),
        ),
        (
            uncleared,
            tr("Without a busy time: {runs} ({ids}). Such a run takes {minutes:.0f} minutes."),
        ),
    ]
    return [
        text.format(
            runs=tr("{count:,} runs", "1 run", len(rows)),
            ids=runs.source.features(rows, _IDS_SHOWN),
            minutes=usual / 60,
        )
        for rows, text in kinds
        if len(rows)
    ]


def _grown(given: Given, logged: RunDemand, days: Floats) -> RunDemand:
    """The log's demand with GROWTH."""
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
