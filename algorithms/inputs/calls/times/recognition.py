"""Which columns hold the times of day, their dates, and the times taken."""

from __future__ import annotations

from functools import partial

import numpy as np

from ....arrays import remainder
from ....declared import logfields as d
from ....declared.kinds import Field
from ....messages import Feedback, tr
from ....solvers.days import DAY, HOUR
from ..cells import quoted
from ..fields.columns import Columns
from ..fields.names import TIER, fits_any, is_sure, rank
from .durations import usual_length
from .kinds import TimeKinds, gaps_between

_USUAL_GAPS = {
    "RECEIVED": (-HOUR, 0),
    "EN_ROUTE": (0, HOUR / 4),
    "ARRIVED": (0, 2 * HOUR),
    "CLEARED": (0, DAY / 2),
}
"""The least and most seconds from the dispatch to each step, for a column with a vague name."""
_MOST_ROWS = 0.6  # of those sampled, in which a gap must be usual for a column to be a time of day
_LONGEST_STEP = 6 * HOUR  # a clock that usually shows more is a time of day, and no duration
_LONGEST_ELAPSED = 3 * HOUR  # from the dispatch to any later step, in the median
_IN_ORDER = 0.9  # of the rows, in which one column's time must follow another's to be a later step
_COLUMNS_ORDERED = 20  # at most, since every pair of them is compared
_ELAPSED = {d.EN_ROUTE: d.TURNOUT_TIME, d.ARRIVED: d.RESPONSE_TIME, d.CLEARED: d.BUSY_TIME}
_ENDS = {
    d.HANDLING_TIME: (d.RECEIVED, d.DISPATCHED),
    d.TRAVEL_TIME: (d.EN_ROUTE, d.ARRIVED),
    **{duration: (d.DISPATCHED, end) for end, duration in _ELAPSED.items()},
}


def choose_times(columns: Columns, kinds: TimeKinds, feedback: Feedback) -> list[str | None]:
    """Takes the columns of the times, the date and the durations. Gives each time's own date."""

    def fits(parameter: Field, name: str) -> bool:
        if name in spoken_for or kinds.of(name) not in ("moment", "clock"):
            return False
        sent = columns.taken.get(d.DISPATCHED.name)
        if not sent or is_sure(name, parameter.name):
            return True
        least, most = _USUAL_GAPS[parameter.name]
        gaps = gaps_between(columns, sent, name)
        return ((least <= gaps) & (gaps <= most)).sum() > _MOST_ROWS * len(gaps)

    durations = {
        each: columns.candidates(each.name, partial(_is_duration, columns, kinds))
        for each in d.DURATIONS
        if each.name not in columns.taken
    }
    spoken_for = {name for names in durations.values() for name in names}
    for each in (d.DISPATCHED, d.ARRIVED, d.EN_ROUTE, d.CLEARED, d.RECEIVED):
        if each.name not in columns.taken:
            names = columns.candidates(each.name, partial(fits, each))
            columns.take(each, [name for name in names if kinds.of(name) == "moment"] or names)
    _take_elapsed(columns, kinds, feedback)
    for each, names in durations.items():
        if not all(end.name in columns.taken for end in _ENDS[each]):
            columns.take(each, names)
    _settle_missing_dispatch(columns, feedback)
    _check_found(columns, kinds, spoken_for, feedback)
    return _take_dates(columns, kinds)


def _is_duration(columns: Columns, kinds: TimeKinds, name: str) -> bool:
    """Whether the values are lengths of time, and not times of day that follow another."""
    if kinds.of(name) in ("moment", "date"):
        return False
    usual = usual_length(columns.sample(name))
    if np.isnan(usual):
        return False
    if not kinds.of(name):
        return True
    early_steps = d.RECEIVED.name, d.DISPATCHED.name
    starts = [columns.taken.get(step) for step in early_steps]
    starts += [other for other in kinds.times() if fits_any(other, early_steps)]
    ends = [other for other in kinds.times() if is_sure(other, d.ARRIVED.name) and other != name]
    pairs = [(start, name) for start in starts if start and start != name]
    for before, after in pairs or [(name, end) for end in ends]:
        gaps = gaps_between(columns, before, after)
        if ((gaps >= 0) & (gaps <= HOUR)).sum() > _MOST_ROWS * len(gaps):
            return False
    return usual < _LONGEST_STEP


def _take_elapsed(columns: Columns, kinds: TimeKinds, feedback: Feedback) -> None:
    """Takes for durations the clocks such as 00:01:12 that count from a real dispatch."""
    sent = columns.taken.get(d.DISPATCHED.name) or columns.taken.get(d.RECEIVED.name)
    if not sent:
        return
    found = []
    for step, duration in _ELAPSED.items():
        sure = columns.candidates(
            step.name, lambda name: b":" in b"".join(columns.sample(name).tolist())
        )
        name = columns.taken.get(step.name) or next((n for n in sure if is_sure(n, step.name)), "")
        if not name or kinds.of(name) in ("moment", "date") or duration.name in columns.taken:
            continue
        is_short = usual_length(columns.sample(name)) < _LONGEST_ELAPSED
        after = remainder(gaps_between(columns, sent, name), DAY)
        low, usual, high = np.percentile(after, [25, 50, 75]) if len(after) else (0, DAY, DAY)
        # Clocks of another time zone are far from the dispatch too, but all by as much.
        is_scattered = high - low > HOUR or (kinds.stamps(name).clock < HOUR).mean() > 0.5
        if is_short and usual > _LONGEST_ELAPSED and is_scattered:
            columns.taken.pop(step.name, None)
            columns.taken[duration.name] = name
            found.append(name)
    if found:
        text = tr(
            "The values of {fields} are no times of day. They are read as the time since the "
            "dispatch. If an arrival counts from the time en route, choose it as TRAVEL_TIME."
        )
        feedback.info(text.format(fields=quoted(found)))


def _settle_missing_dispatch(columns: Columns, feedback: Feedback) -> None:
    """Warns of arrivals with no dispatch to time them from, and takes a stand-in if there is one.

    A log of incidents may call the dispatch just “Incident time”, which was taken for RECEIVED.
    """
    taken = columns.taken
    name = columns.taken.get(d.RECEIVED.name)
    timing = d.DISPATCHED, d.EN_ROUTE, d.HANDLING_TIME, d.TRAVEL_TIME, d.RESPONSE_TIME
    if not name or d.ARRIVED.name not in taken or any(each.name in taken for each in timing):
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


def _check_found(
    columns: Columns, kinds: TimeKinds, durations: set[str], feedback: Feedback
) -> None:
    """Refuses a log with no time, and names the columns that could time an arrival."""
    dates = columns.candidates(d.RECEIVED.name, lambda name: kinds.of(name) == "date")
    said = _unreadable_columns(columns, {*durations, *dates})
    arrivals = d.ARRIVED, d.TRAVEL_TIME, d.RESPONSE_TIME
    if not any(each.name in columns.taken for each in arrivals):
        chain = _times_in_order(columns, kinds)
        if len(chain) > 1 and set(chain) - set(columns.taken.values()):
            text = tr(
                "The times in {fields} nearly always follow one another in this order. Choose "
                "which is RECEIVED, DISPATCHED, EN_ROUTE, ARRIVED and CLEARED."
            )
            said.append(text.format(fields=quoted(chain, 12)))
    if not any(each.name in columns.taken for each in (*d.TIMES, *d.DURATIONS)):
        text = tr(
            "no field was recognised as a time of day. Choose DISPATCHED, ARRIVED and the others "
            "under the advanced parameters. In a workbook, check that this is the right sheet."
        )
        raise columns.refusal(" ".join([text, *said[-1:]]))
    for text in said:
        feedback.warn(text)


def _times_in_order(columns: Columns, kinds: TimeKinds) -> list[str]:
    """The longest series of columns in which each time nearly always follows the one before."""
    names = kinds.times()[:_COLUMNS_ORDERED]
    follows = {
        name: [
            other
            for other in names
            if len(gaps := gaps_between(columns, other, name))
            and ((gaps >= 0) & (gaps < _LONGEST_STEP)).mean() > _IN_ORDER
            and gaps.any()
        ]
        for name in names
    }
    chains: dict[str, list[str]] = {}
    for name in sorted(names, key=lambda name: len(follows[name])):
        before = (chains[other] for other in follows[name] if other in chains)
        chains[name] = [*max(before, key=len, default=[]), name]
    return max(chains.values(), key=len, default=[])


def _take_dates(columns: Columns, kinds: TimeKinds) -> list[str | None]:
    """Takes DATE if clocks need it. Gives the column with each step's own date, or None."""
    found = [each for each in d.TIMES if each.name in columns.taken]
    bare = [each for each in found if kinds.of(columns.taken[each.name]) == "clock"]
    own: dict[str, str] = {}
    if (bare or not found) and d.DATE.name not in columns.taken:
        for each in (each for each in bare if each != d.RECEIVED):
            alike = rank(columns.taken[each.name], each.name)  # “Alarm date” for “Alarm time”
            for name in columns.candidates(each.name, lambda name: kinds.of(name) == "date"):
                tier = (rank(name, each.name) or 0) // TIER
                is_alike = alike is not None and tier == alike // TIER == alike // 10
                if is_alike and name not in own.values():
                    own.setdefault(each.name, name)
        columns.take(d.DATE, kinds.dates(but=tuple(own.values())))
    return [own.get(each.name) for each in d.TIMES]


def _unreadable_columns(columns: Columns, others: set[str]) -> list[str]:
    """A sentence for each column that is named as a step, but whose values are no times.

    Without it, the step would seem to be missing from the log.
    """
    text = tr(
        "The field “{field}” is not taken for {parameter}, since “{value}” is not a time such as "
        "2024-12-31 23:59:00."
    )
    return [
        text.format(field=name, parameter=each.name, value=cell.decode(errors="replace"))
        for each in d.TIMES
        if each.name not in columns.taken
        for name in columns.candidates(each.name, lambda name: len(columns.sample(name)) > 0)[:1]
        if is_sure(name, each.name) and name not in others
        for cell in columns.sample(name)[:1]
    ]
