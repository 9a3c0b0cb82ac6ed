"""What is wrong with each run, and what the user is warned of."""

from __future__ import annotations

import numpy as np

from ...arrays import Column, Floats, Indices, Mask, least_per_run, run_starts
from ...declared import logfields as d
from ...declared.readcalls import FLAWS
from ...messages import Feedback, listed, tr
from ...solvers.days import DAY, HOUR, hour_of
from .cells import quoted
from .fields.columns import Columns
from .runs import SHARED
from .times.clocks import SPANS, ElapsedTimes
from .times.durations import FEWEST_TO_SHOW_MINUTES
from .times.false_stamps import AT_CLEARING, COPIED, HELD_BACK, INSTANT, ZERO_TRIP
from .times.steps import ARRIVED, DISPATCHED, Times

LONGEST = np.array([7 * DAY if name == "busy" else 6 * HOUR for name in SPANS])
"""Seconds for each of `SPANS`. More is taken for a wrong date, or a button pressed much later."""
_AT_ONCE = 120.0  # seconds, in which a crew is paged again if it has not answered
_MANY_RUNS = 30  # which do not all come before 13:00 by chance
_OFTEN_REPEATED = 0.1  # of the runs; in San Francisco's logs each false stamp is in under 7%
_OFTEN_BACKWARDS = 0.25  # of the runs; more suggests that two fields were mixed up
_IDS_SHOWN = 5
_WARNINGS = {
    "clock change": tr(
        "The clocks may have changed for daylight saving during {runs} (features {ids}). What "
        "could be an hour out is left empty."
    ),
    SHARED: tr(
        "One arrival stands for several units in the rows of {runs} (features {ids}). The first "
        "unit that a row names is taken to have come first."
    ),
    "unreadable time": tr("A time cannot be read in {runs} (features {ids}), and is left empty."),
    COPIED: tr(
        "The time en route is a copy of the dispatch in {runs} (features {ids}). Their turnout "
        "and travel are known only as a sum."
    ),
    ZERO_TRIP: tr(
        "The arrival is the same as the time en route or the dispatch in {runs} (features {ids}). "
        "Their travel is not known."
    ),
    AT_CLEARING: tr(
        "The arrival is the same as the clearing in {runs} (features {ids}). It is not known when "
        "those units arrived."
    ),
    "out of order": tr(
        "The times are out of order in {runs} (features {ids}). Check which field was taken for "
        "which time, and that a 12-hour clock has its AM and PM."
    ),
}


def flaws_of(times: Times, elapsed: ElapsedTimes, xy: Floats) -> dict[str, Mask]:
    """The runs with each flaw that shows in a run's own times and place."""
    is_blank = np.isnan(times.wall) & times.has & ~times.unreadable
    cancelled = is_blank[:, ARRIVED].copy()
    is_blank[cancelled, DISPATCHED + 1 : ARRIVED + 1] = False
    latest_so_far = np.fmax.accumulate(elapsed.steady, axis=1)
    backwards = np.any(elapsed.steady < latest_so_far - INSTANT, axis=1)
    lacks_date = ~times.dated & ~np.all(np.isnan(times.wall), axis=1)
    return {
        "cancelled": cancelled,
        "no place": np.isnan(xy[:, 0]),
        "out of order": backwards,
        "missing time": is_blank.any(axis=1) | (lacks_date & times.dated.any()),
        "unreadable time": np.any(times.unreadable, axis=1),
        "too long": np.any(elapsed.spans > LONGEST, axis=1),
        "clock change": elapsed.in_doubt,
        HELD_BACK: times.held_back,
    }


def doubled_rows(
    incident: Indices, is_named: Mask, unit: Indices, wall: Floats, xy: Floats
) -> Mask:
    """The rows that repeat a run, of whose rows the fullest or else the earliest is kept.

    `unit` numbers the units, from 0 for those with a name and from -1 down for others. A unit
    that is sent to its call again at once, or that arrives at the same time, makes no other run.
    Where the call or the unit has no name, all the times and the place must be the same.
    """
    sent = wall[:, DISPATCHED]
    arrived = wall[:, ARRIVED]
    is_known = is_named & (unit >= 0) & ~np.isnan(sent)
    facts = np.nan_to_num(np.column_stack([wall, xy]), nan=-1)
    facts[is_known] = -2  # the names settle it, so the times and places are made to look alike
    is_bare = ~is_named & (unit < 0) & np.isnan(xy[:, 0])
    # One time or a duration alone proves nothing: two calls may come in a minute, or take as long.
    has_few_times = ((~np.isnan(wall)).sum(axis=1) < 2) | ~(sent > DAY)
    keys = [np.where(is_named | (is_bare & has_few_times), incident, -1), unit]
    keys += [column for column in facts.T if np.ptp(column)]
    order = np.lexsort([sent, *keys])
    is_sent_again = (np.diff(sent[order]) > _AT_ONCE) & (np.diff(arrived[order]) != 0)
    is_new_run = np.r_[False, is_sent_again]
    is_new_run[run_starts(*(key[order] for key in keys))] = True
    empty_cells = np.isnan(wall).sum(axis=1) + np.isnan(xy[:, 0])
    fullest = order[least_per_run(np.cumsum(is_new_run), empty_cells[order])]
    doubled = np.ones(len(order), dtype=bool)
    doubled[fullest] = False
    return doubled


def in_words(flaws: dict[str, Mask]) -> Column:
    """Each run's flaws as the field `flaw` has them: their names, with commas between."""
    codes = sum(flaws[name].astype(np.int64) << bit for bit, name in enumerate(FLAWS))
    distinct, which = np.unique(codes, return_inverse=True)
    words = [
        ", ".join(name for bit, name in enumerate(FLAWS) if code >> bit & 1)
        for code in distinct.tolist()
    ]
    return np.array(words, dtype=object)[which]


def warn_of_fields(columns: Columns, times: Times, feedback: Feedback) -> None:
    """Warns of what the whole log lacks: call numbers, times, dates, seconds, or AM and PM."""
    if d.CALL.name not in columns.taken:
        feedback.warn(tr("No field was recognised as CALL, so each row counts as a call."))
    if not times.has.any():
        text = tr(
            "No field was recognised as a time of day, so the runs have no time of dispatch, and "
            "there are no figures by hour or of busy units."
        )
        feedback.warn(text)
    elif not times.dated.any():
        text = tr(
            "The times have no date, so there are no figures by hour or of busy units, and a "
            "change of the clocks cannot be seen. If a field has the date, choose it as DATE."
        )
        feedback.warn(text)
    in_minutes = _steps_in_minutes(times.wall)
    if len(in_minutes) and times.has.sum() > 1:
        text = tr(
            "The times in {fields} are whole minutes, so each time taken may be up to a minute "
            "out, either way. The figures are rough, and the share within a standard is "
            "likely too high, since a run that is 59 s late can show as in time.",
            fields=quoted(columns.taken[d.TIMES[step].name] for step in in_minutes),
        )
        feedback.warn(text)
    hours = hour_of(times.wall[~np.isnan(times.wall)])
    if len(times.wall) >= _MANY_RUNS and set(np.unique(hours)) == set(range(1, 13)):
        text = tr(
            "All the clocks show 1 to 12, so AM and PM seem to be missing. The hours of the day "
            "and the busy shares are then wrong. Export the log with them."
        )
        feedback.warn(text)


def _steps_in_minutes(wall: Floats) -> Indices:
    """The steps whose times have no seconds. A few times show that only if no step has any."""
    counts = (~np.isnan(wall)).sum(axis=0)
    has_seconds = (np.nan_to_num(wall) % 60 > 0).any(axis=0)
    is_shown = (counts >= FEWEST_TO_SHOW_MINUTES) | ~has_seconds.any()
    return np.flatnonzero((counts > 0) & ~has_seconds & is_shown)


def warn_of_flaws(flaws: dict[str, Mask], ids: Column, has_zone: bool, feedback: Feedback) -> None:
    """Warns of the flaws that the user can mend, and of those that are too common to be slips."""
    often_repeated = max(_OFTEN_REPEATED * len(ids), 2)
    tolerated = {
        "clock change": 0,
        SHARED: 0,
        "unreadable time": 0,
        COPIED: often_repeated,
        ZERO_TRIP: often_repeated,
        AT_CLEARING: often_repeated,
        "out of order": _OFTEN_BACKWARDS * len(ids),
    }
    for flaw, most in tolerated.items():
        found = ids[flaws[flaw]]
        if len(found) > most:
            runs = tr("{count:,} runs", "1 run", len(found))
            text = _WARNINGS[flaw].format(runs=runs, ids=listed(found, _IDS_SHOWN))
            if flaw == "clock change" and not has_zone:
                text += " " + tr("With TIME_ZONE set, most of it can be timed.")
            feedback.warn(text)
