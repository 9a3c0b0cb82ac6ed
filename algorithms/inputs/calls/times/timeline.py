"""The times that a log's durations add to its stamps."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....arrays import Floats, remainder
from ....declared import logfields as d
from ....messages import Feedback, tr
from ..fields.columns import Columns
from ..fields.names import is_sure, starts_at_call
from .clocks import SPANS, ElapsedTimes
from .durations import Durations
from .steps import DISPATCHED, EN_ROUTE, RECEIVED, Times

_CLOSE = 2.0  # seconds, within which rounded steps add up to their sum


def with_durations(
    columns: Columns, times: Times, elapsed: ElapsedTimes, durations: Durations, feedback: Feedback
) -> tuple[Times, ElapsedTimes]:
    """The times and the spans, with all that follows from the durations.

    In a row whose dispatch is not known, the first time stands for it, but gives no span.
    """
    if not durations.seconds:
        return times, elapsed
    seconds = _without_placeholders(durations.seconds)
    if "response" in seconds:
        stamped = dict(zip(SPANS, elapsed.spans.T))
        seconds["response"] = _from_dispatch(columns, {**stamped, **seconds}, feedback)
    start = np.full_like(elapsed.steady, np.nan)
    start[:, DISPATCHED] = 0
    since_dispatch = _linked(start, seconds)
    linked = _linked(elapsed.steady, seconds)
    spans = elapsed.spans.copy()
    for index, (step, (first, last)) in enumerate(SPANS.items()):
        found = np.where(elapsed.in_doubt, np.nan, linked[:, last] - linked[:, first])
        found = _or_else(found, since_dispatch[:, last] - since_dispatch[:, first])
        found = _or_else(spans[:, index], np.round(found, 3))
        spans[:, index] = _or_else(seconds[step], found) if step in seconds else found

    if "travel" in seconds and not seconds.keys() & {"turnout", "response"}:
        since_dispatch[:, EN_ROUTE] = 0  # so that the travel alone says which unit came first
        since_dispatch = _linked(since_dispatch, seconds)

    def filled(clocks: Floats) -> Floats:
        """These five times, with the missing ones counted from the dispatch by the durations."""
        clocks = _linked(clocks, seconds)
        sent = _or_else(clocks[:, DISPATCHED], np.nan_to_num(np.fmin.reduce(clocks, axis=1)))
        return _or_else(clocks, sent[:, None] + since_dispatch)

    has = times.has.copy()
    unreadable = times.unreadable.copy()
    for step, rows in durations.unreadable.items():
        end = RECEIVED if step == "handling" else SPANS[step][1]
        has[[end, DISPATCHED]] = True
        unreadable[:, end] |= rows
    times = replace(times, wall=filled(times.wall), has=has, unreadable=unreadable)
    return times, replace(
        elapsed, local=filled(elapsed.local), steady=filled(elapsed.steady), spans=spans
    )


def _or_else(values: Floats, others: Floats) -> Floats:
    """The values, with the others in place of those that are NaN."""
    return np.where(np.isnan(values), others, values)


def _linked(clocks: Floats, seconds: dict[str, Floats]) -> Floats:
    """The five times, with those that are a duration away from a known one."""
    clocks = clocks.copy()
    for _ in seconds:
        for step, length in seconds.items():
            first, last = SPANS[step]
            clocks[:, last] = _or_else(clocks[:, last], clocks[:, first] + length)
            clocks[:, first] = _or_else(clocks[:, first], clocks[:, last] - length)
    return clocks


def _without_placeholders(seconds: dict[str, Floats]) -> dict[str, Floats]:
    """The durations, with NaN for a response or a busy time of 0 in a column that has seconds."""
    seconds = dict(seconds)
    for step, spoilt in {"response": ("travel", "response"), "busy": ("busy",)}.items():
        if step in seconds and (remainder(seconds[step], 60) > 0).any():
            is_none = seconds[step] == 0
            for each in seconds.keys() & spoilt:
                seconds[each] = np.where(is_none, np.nan, seconds[each])
    return seconds


def _from_dispatch(columns: Columns, spans: dict[str, Floats], feedback: Feedback) -> Floats:
    """The response from the dispatch: less the handling, if the column starts at the call.

    The other steps show where it starts, or else its name does. The user is told which it is.
    """
    field = columns.taken[d.RESPONSE_TIME.name]
    response = spans["response"]
    handling = spans["handling"]
    rest = response - spans["turnout"] - spans["travel"]
    from_dispatch = (np.abs(rest) <= _CLOSE).sum()
    from_call = (np.abs(rest - handling) <= _CLOSE).sum()
    is_proven = max(from_dispatch, from_call) > (~np.isnan(rest)).sum() / 2
    is_from_call = from_call > from_dispatch if is_proven else starts_at_call(field)
    if is_from_call and not np.isnan(handling).all():
        text = tr("“{field}” is taken to start at the call, so the handling is taken off it.")
        feedback.info(text.format(field=field))
        return np.round(response - handling, 3)
    is_named = is_sure(field, d.RESPONSE_TIME.name) or is_sure(field, d.ARRIVED.name)
    if not is_from_call and (is_proven or is_named or field in columns.chosen):
        feedback.info(tr("“{field}” is taken to start at the dispatch.", field=field))
        return response
    text = tr(
        "“{field}” is taken to start at the dispatch. If it starts at the call, the times hold the "
        "handling of the call too, and are too long. Choose it as RESPONSE_TIME to confirm it."
    )
    feedback.warn(text.format(field=field))
    return response
