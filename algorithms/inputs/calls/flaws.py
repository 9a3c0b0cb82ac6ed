"""What is wrong with each run, and what the user is warned of."""

from __future__ import annotations

import numpy as np

from ...arrays import Column, Floats, Indices, Mask, least_per_run, run_starts
from ...declared import logfields as d
from ...declared.readcalls import FLAWS
from ...messages import Feedback, counted, listed, tr
from ...solvers.days import DAY, HOUR, hour_of
from .fields.columns import Columns
from .runs import SHARED
from .times.clocks import SPANS, Elapsed
from .times.false_stamps import AT_CLEARING, COPIED, HELD_BACK, ZERO_TRIP
from .times.steps import ARRIVED, DISPATCHED, Times

LONGEST = np.array([7 * DAY if name == "busy" else 6 * HOUR for name in SPANS])
"""More is taken for a wrong date, or a button pressed on the next shift."""
_AT_ONCE = 120.0  # seconds, in which a crew is paged again if it has not answered
_MANY = 30  # runs, which do not all come before 13:00 by chance
_OFTEN = 0.1  # of the runs; in San Francisco's logs each false stamp is in under 7%


def flaws_of(times: Times, passed: Elapsed, xy: Floats) -> dict[str, Mask]:
    is_blank = np.isnan(times.wall) & times.has & ~times.unreadable
    cancelled = is_blank[:, ARRIVED].copy()
    is_blank[cancelled, DISPATCHED + 1 : ARRIVED + 1] = False
    backwards = np.any(passed.steady < np.fmax.accumulate(passed.steady, axis=1) - 1e-3, axis=1)
    lacks_date = ~times.dated & ~np.all(np.isnan(times.wall), axis=1)
    return {
        "cancelled": cancelled,
        "no place": np.isnan(xy[:, 0]),
        "out of order": backwards,
        "missing time": is_blank.any(axis=1) | (lacks_date & times.dated.any()),
        "unreadable time": np.any(times.unreadable, axis=1),
        "too long": np.any(passed.spans > LONGEST, axis=1),
        "clock change": passed.in_doubt,
        HELD_BACK: times.held_back,
    }


def doubled_rows(incident: Indices, is_named: Mask, who: Indices, wall: Floats, xy: Floats) -> Mask:
    """The rows that repeat a run, of whose rows the fullest or else the earliest is kept.

    `who` numbers the units, from 0 for those with a name and from -1 down for the others. A unit
    that is sent to its call again at once, or that arrives at the same time, makes no other run.
    Where the call or the unit has no name, all the times and the place must be the same.
    """
    sent = wall[:, DISPATCHED]
    arrived = wall[:, ARRIVED]
    is_known = is_named & (who >= 0) & ~np.isnan(sent)
    facts = np.nan_to_num(np.column_stack([wall, xy]), nan=-1)
    facts[is_known] = -2
    is_bare = ~is_named & (who < 0) & np.isnan(xy[:, 0])
    # Two calls may come in one minute, and two may take as long.
    alone = is_bare & (((~np.isnan(wall)).sum(axis=1) < 2) | ~(sent > DAY))
    keys = [np.where(is_named | alone, incident, -1), who]
    keys += [column for column in facts.T if np.ptp(column)]
    order = np.lexsort([sent, *keys])
    is_new = np.r_[False, (np.diff(sent[order]) > _AT_ONCE) & (np.diff(arrived[order]) != 0)]
    is_new[run_starts(*(key[order] for key in keys))] = True
    empty = np.isnan(wall).sum(axis=1) + np.isnan(xy[:, 0])
    doubled = np.ones(len(order), dtype=bool)
    doubled[order[least_per_run(np.cumsum(is_new), empty[order])]] = False
    return doubled


def in_words(flaws: dict[str, Mask]) -> Column:
    codes = sum(flaws[name].astype(np.int64) << bit for bit, name in enumerate(FLAWS))
    distinct, which = np.unique(codes, return_inverse=True)
    words = [
        ", ".join(name for bit, name in enumerate(FLAWS) if code >> bit & 1)
        for code in distinct.tolist()
    ]
    return np.array(words, dtype=object)[which]


def warn_of(
    columns: Columns,
    times: Times,
    flaws: dict[str, Mask],
    ids: Column,
    has_zone: bool,
    feedback: Feedback,
) -> None:
    def runs(flaw: str) -> dict[str, str]:
        found = ids[flaws[flaw]]
        return {"runs": counted(len(found), tr("run"), tr("runs")), "ids": listed(found, 5)}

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
    counts = (~np.isnan(times.wall)).sum(axis=0)
    is_coarse = ~(np.nan_to_num(times.wall) % 60 > 0).any(axis=0) & (counts > 0)
    is_coarse &= (counts >= 5) | (is_coarse == (counts > 0)).all()
    if is_coarse.any() and times.has.sum() > 1:
        text = tr(
            "The times in {fields} are whole minutes, so each time taken may be up to a minute "
            "out, either way. The figures are rough, and the share within a standard is "
            "likely too high, since up to 4 min 59 s can show as 4 min.",
            fields=listed(
                [f"“{columns.taken[d.TIMES[i].name]}”" for i in np.flatnonzero(is_coarse)]
            ),
        )
        feedback.warn(text)
    hours = hour_of(times.wall[~np.isnan(times.wall)])
    if len(ids) >= _MANY and set(np.unique(hours)) == set(range(1, 13)):
        text = tr(
            "All the clocks show 1 to 12, so AM and PM seem to be missing. The hours of the day "
            "and the busy shares are then wrong. Export the log with them."
        )
        feedback.warn(text)
    if flaws["clock change"].any():
        text = tr(
            "The clocks may have changed for daylight saving during {runs} (features {ids}). What "
            "could be an hour out is left empty."
        )
        cure = "" if has_zone else " " + tr("With TIME_ZONE set, most of it can be timed.")
        feedback.warn(text.format(**runs("clock change")) + cure)
    if flaws[SHARED].any():
        text = tr(
            "One arrival stands for several units in the rows of {runs} (features {ids}). The "
            "first unit that a row names is taken to have come first."
        )
        feedback.warn(text.format(**runs(SHARED)))
    if flaws["unreadable time"].any():
        text = tr("A time cannot be read in {runs} (features {ids}), and is left empty.")
        feedback.warn(text.format(**runs("unreadable time")))
    for flaw, text in {
        COPIED: tr(
            "The time en route is a copy of the dispatch in {runs} (features {ids}). Their turnout "
            "and travel are known only as a sum."
        ),
        ZERO_TRIP: tr(
            "The arrival is the same as the time en route or the dispatch in {runs} (features "
            "{ids}). Their travel is not known."
        ),
        AT_CLEARING: tr(
            "The arrival is the same as the clearing in {runs} (features {ids}). It is not known "
            "when those units arrived."
        ),
    }.items():
        if flaws[flaw].sum() > max(_OFTEN * len(ids), 2):
            feedback.warn(text.format(**runs(flaw)))
    if flaws["out of order"].mean() > 0.25:
        text = tr(
            "The times are out of order in {runs} (features {ids}). Check which field was taken "
            "for which time, and that a 12-hour clock has its AM and PM."
        )
        feedback.warn(text.format(**runs("out of order")))
