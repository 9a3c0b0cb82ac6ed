"""Which columns hold the times of day, their dates, and the times taken."""

from __future__ import annotations

from functools import partial

import numpy as np

from ....declared import logfields as d
from ....declared.kinds import Field
from ....messages import Feedback, listed, tr
from ....solvers.days import DAY, HOUR
from ..fields.columns import Columns
from ..fields.names import is_sure, rank
from .durations import usual_length
from .kinds import Kinds, gaps_between

_USUAL_GAPS = {
    "RECEIVED": (-HOUR, 0),
    "EN_ROUTE": (0, HOUR / 4),
    "ARRIVED": (0, 2 * HOUR),
    "CLEARED": (0, DAY / 2),
}
"""From the dispatch. “Response time” may be a time of day, but also a duration."""
_ELAPSED = {d.EN_ROUTE: d.TURNOUT_TIME, d.ARRIVED: d.RESPONSE_TIME, d.CLEARED: d.BUSY_TIME}
_ENDS = {
    d.HANDLING_TIME: (d.RECEIVED, d.DISPATCHED),
    d.TRAVEL_TIME: (d.EN_ROUTE, d.ARRIVED),
    **{duration: (d.DISPATCHED, end) for end, duration in _ELAPSED.items()},
}


def choose_times(columns: Columns, kinds: Kinds, feedback: Feedback) -> list[str | None]:
    """Takes the columns of the times, the date and the durations. Gives each time's own date."""

    def fits(parameter: Field, name: str) -> bool:
        if name in spoken_for or kinds.of(name) not in ("moment", "clock"):
            return False
        sent = columns.taken.get(d.DISPATCHED.name)
        if not sent or is_sure(name, parameter.name):
            return True
        least, most = _USUAL_GAPS[parameter.name]
        gaps = gaps_between(columns, sent, name)
        return ((least <= gaps) & (gaps <= most)).sum() > 0.6 * len(gaps)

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
    _complete(columns, feedback)
    _check_found(columns, kinds, spoken_for, feedback)
    return _take_dates(columns, kinds)


def _is_duration(columns: Columns, kinds: Kinds, name: str) -> bool:
    """Whether the values are lengths of time, and not times of day that follow another."""
    if kinds.of(name) in ("moment", "date") or np.isnan(usual_length(columns.sample(name))):
        return False
    starts = [columns.taken.get(each.name) for each in d.TIMES[:2]]
    starts += [n for n in kinds.times() if any(rank(n, e.name) is not None for e in d.TIMES[:2])]
    ends = [n for n in kinds.times() if is_sure(n, d.ARRIVED.name) and n != name]
    pairs = [(each, name) for each in starts if each and each != name]
    for before, after in (pairs or [(name, each) for each in ends]) if kinds.of(name) else ():
        gaps = gaps_between(columns, before, after)
        if ((gaps >= 0) & (gaps <= HOUR)).sum() > 0.6 * len(gaps) > 0:
            return False
    return not kinds.of(name) or usual_length(columns.sample(name)) < 6 * HOUR


def _take_elapsed(columns: Columns, kinds: Kinds, feedback: Feedback) -> None:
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
        is_short = usual_length(columns.sample(name)) < 3 * HOUR
        after = gaps_between(columns, sent, name) % DAY
        low, usual, high = np.percentile(after, [25, 50, 75]) if len(after) else (0, DAY, DAY)
        # Clocks of another time zone are far from the dispatch too, but all by as much.
        is_scattered = high - low > HOUR or (kinds.stamps(name).clock < HOUR).mean() > 0.5
        if is_short and usual > 3 * HOUR and is_scattered:
            columns.taken.pop(step.name, None)
            columns.taken[duration.name] = name
            found.append(f"“{name}”")
    if found:
        text = tr(
            "The values of {fields} are no times of day. They are read as the time since the "
            "dispatch. If an arrival counts from the time en route, choose it as TRAVEL_TIME."
        )
        feedback.info(text.format(fields=listed(found)))


def _complete(columns: Columns, feedback: Feedback) -> None:
    """An arrival is timed from the dispatch. A log of incidents may call that just its time."""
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


def _check_found(columns: Columns, kinds: Kinds, durations: set[str], feedback: Feedback) -> None:
    """Refuses a log with no time, and names the columns that could time an arrival."""
    dates = columns.candidates(d.RECEIVED.name, lambda name: kinds.of(name) == "date")
    said = _unused(columns, {*durations, *dates})
    arrivals = d.ARRIVED, d.TRAVEL_TIME, d.RESPONSE_TIME
    if not any(each.name in columns.taken for each in arrivals):
        chain = _chain(columns, kinds)
        if len(chain) > 1 and set(chain) - set(columns.taken.values()):
            text = tr(
                "The times in {fields} nearly always follow one another in this order. Choose "
                "which is RECEIVED, DISPATCHED, EN_ROUTE, ARRIVED and CLEARED."
            )
            said.append(text.format(fields=listed([f"“{name}”" for name in chain], 12)))
    if not any(each.name in columns.taken for each in (*d.TIMES, *d.DURATIONS)):
        text = tr(
            "no field was recognised as a time of day. Choose DISPATCHED, ARRIVED and the others "
            "under the advanced parameters. In a workbook, check that this is the right sheet."
        )
        raise columns.refusal(" ".join([text, *said[-1:]]))
    for text in said:
        feedback.warn(text)


def _chain(columns: Columns, kinds: Kinds) -> list[str]:
    """The longest series of columns in which each time nearly always follows the one before."""
    names = kinds.times()[:20]
    follows = {
        name: [
            other
            for other in names
            if len(gaps := gaps_between(columns, other, name))
            and ((gaps >= 0) & (gaps < 6 * HOUR)).mean() > 0.9
            and gaps.any()
        ]
        for name in names
    }
    chains: dict[str, list[str]] = {}
    for name in sorted(names, key=lambda name: len(follows[name])):
        before = (chains[other] for other in follows[name] if other in chains)
        chains[name] = [*max(before, key=len, default=[]), name]
    return max(chains.values(), key=len, default=[])


def _take_dates(columns: Columns, kinds: Kinds) -> list[str | None]:
    found = [each for each in d.TIMES if each.name in columns.taken]
    bare = [each for each in found if kinds.of(columns.taken[each.name]) == "clock"]
    own: dict[str, str] = {}
    if (bare or not found) and d.DATE.name not in columns.taken:
        for each in (each for each in bare if each != d.RECEIVED):
            alike = rank(columns.taken[each.name], each.name)  # “Alarm date” for “Alarm time”
            for name in columns.candidates(each.name, lambda name: kinds.of(name) == "date"):
                is_alike = alike is not None and (rank(name, each.name) or 0) // 10 == alike // 10
                if is_alike and name not in own.values():
                    own.setdefault(each.name, name)
        columns.take(d.DATE, kinds.dates(but=tuple(own.values())))
    return [own.get(each.name) for each in d.TIMES]


def _unused(columns: Columns, others: set[str]) -> list[str]:
    """A column with the right name, whose values cannot be read, must not pass for missing."""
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
