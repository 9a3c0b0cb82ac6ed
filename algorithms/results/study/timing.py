"""What the study's times are made of, in words: the whole wait, turnout, handling and the night."""

from __future__ import annotations

import numpy as np

from ...arrays import Floats
from ...declared.readcalls import Clock
from ...inputs.count.clocks import picked
from ...inputs.study import situation as s
from ...messages import listed, tr
from ...solvers.days import hour_of
from ...solvers.scatter import width_of
from ...solvers.weights import Weights
from . import counting
from . import wording as w
from .answer import Findings, TimedCalls

_NIGHT_START = 0  # o'clock
_NIGHT_END = 7
_LEAST_DIFFERENCE = 10.0  # seconds between two usual times, from which it is worth a sentence
_STANDARD_ERRORS = 3.0  # by which night must differ from day
_FEWEST_CALLS = 20  # by day and at night, for the two to be compared


def whole_wait(study: Findings, timed: TimedCalls) -> str:
    """The time from the call until the first engine is there, whatever the rule."""
    clocks = timed.clocks
    seconds = clocks.of_calls(Clock.CALL if clocks.has_handling else Clock.DISPATCH)
    seconds = seconds[(clocks.count.left_out == "") & np.isfinite(seconds)]
    if not len(seconds):
        return ""
    text = tr(
        "The whole wait, from the call until the first engine arrives, is {mean} on average, and "
        "at most {time} in {goal:g}% of calls."
    )
    if not clocks.has_handling:
        text = tr(
            "The wait from the dispatch until the first engine arrives is {mean} on average, and "
            "at most {time} in {goal:g}% of calls. The whole wait from the call is longer, but the "
            "log does not time the call's handling."
        )
    goal = study.situation.rules[0].share or 0.5
    time = Weights.of(None, len(seconds)).quantile(seconds, goal)
    return text.format(mean=w.duration(seconds.mean()), time=w.duration(time), goal=100 * goal)


def times_in_use(study: Findings) -> str:
    """What the modelled times rest on, if that is no log."""
    router = study.situation.router
    if study.situation.basis == s.TYPICAL:
        return tr(
            "No log is behind the modelled times. They are typical times of two big cities, with a "
            "start-up of {startup} and a spread of {spread:g}, and the share in time may be ten "
            "points out.",
            startup=w.duration(router.startup),
            spread=width_of(router.spread),
        )
    if not router.startup:
        return tr(
            "The times here are those of bare driving, and real ones are longer. They are good for "
            "comparing the options, but flatter them all."
        )
    return ""


def delays(study: Findings) -> list[str]:
    """Where turnout and call handling come from, as far as a rule's clock has them."""
    found = study.situation.delays
    clocks = {rule.clock for rule in study.situation.rules}
    is_unsplit = study.timed and not study.timed.clocks.is_split
    said = []
    if clocks != {Clock.TRAVEL} or is_unsplit:
        text = {
            s.MEASURED: tr(
                "Turnout is measured for each station. A new one gets the usual {time}."
            ),
            s.INFERRED: tr(
                "The log has no time en route, so it is judged from the dispatch, with no turnout "
                "assumed."
            ),
            s.FIELD: tr("Turnout is each station's own (TURNOUT_FIELD), and else {time}."),
            s.GIVEN: tr("Turnout is taken to be {time} (TURNOUT)."),
            s.USUAL: tr("Turnout is taken to be {time}, which is what NFPA 1710 allows."),
        }[found.turnout_source]
        said += [text.format(time=w.duration(found.turnouts.usual[-1])), *_slow_stations(study)]
    if is_unsplit and Clock.TRAVEL in clocks:
        text = tr(
            "The log has no time en route, so travel is what that leaves of the time from the "
            "dispatch. A standard on the clock from the dispatch would be judged exactly."
        )
        said.append(text)
    if Clock.CALL in clocks:
        text = {
            s.MEASURED: tr("Call handling is measured, and usually takes {time}."),
            s.GIVEN: tr("Call handling is taken to be {time} (HANDLING)."),
            s.USUAL: tr("Call handling is taken to be {time}, which is what NFPA 1710 allows."),
        }[found.handling_source]
        said.append(text.format(time=w.duration(found.handling.usual[0])))
    return said


def _slow_stations(study: Findings) -> list[str]:
    """A sentence on the stations whose slower turnout is inferred, if there are any."""
    today = study.situation.today
    slow = np.flatnonzero(today.turnouts.usual)
    if study.situation.delays.turnout_source != s.INFERRED or not len(slow):
        return []
    names = [f"{today.names[each]} ({w.shift(today.turnouts.usual[each])})" for each in slow]
    text = tr(
        "Even the shortest runs are slow from {names}. The options take that for a longer turnout, "
        "but a station that is drawn in the wrong place looks the same.",
        names=listed(names, 5),
    )
    return [text]


def new_turnout(study: Findings) -> list[str]:
    """What a new station's turnout is taken to be, if that is on a clock and stations differ."""
    turnouts = study.situation.delays.turnouts.usual
    is_on_clock = any(rule.clock != Clock.TRAVEL for rule in study.situation.rules)
    if not is_on_clock or np.ptp(turnouts) < _LEAST_DIFFERENCE:
        return []
    if study.situation.delays.turnout_source == s.INFERRED:
        return [tr("A new station is taken to turn out as quickly as the town's usual one.")]
    return [tr("A new station is taken to turn out in {time}.", time=w.duration(turnouts[-1]))]


def is_night(times: Floats) -> Floats:
    """1 for the times at night, 0 by day, and NaN for those that are not known."""
    hour = hour_of(np.nan_to_num(times))
    return np.where(np.isnan(times), np.nan, (hour >= _NIGHT_START) & (hour < _NIGHT_END))


def night(timed: TimedCalls) -> str:
    """How the first engine's turnout, or else its whole time, differs at night, if it does."""
    count = timed.clocks.count
    is_split = timed.clocks.is_split
    seconds = picked(count.runs.turnout if is_split else count.runs.response, count.first)
    when = is_night(count.runs.dispatched[count.leading])
    is_by_day = timed.counts & (when == 0)
    is_at_night = timed.counts & (when == 1)
    by_day = seconds[is_by_day & np.isfinite(seconds)]
    at_night = seconds[is_at_night & np.isfinite(seconds)]
    if not _medians_differ(by_day, at_night):
        return ""
    text = tr(
        "At night, from {start}:00 to {end}:00, the usual turnout is {night}, and by day {day}. "
        "In time are {share_at_night} at night, and {share_by_day} by day."
    )
    if not is_split:
        text = tr(
            "At night, from {start}:00 to {end}:00, the usual time from the dispatch is {night}, "
            "and by day {day}. In time are {share_at_night} at night, and {share_by_day} by day."
        )
    return text.format(
        start=_NIGHT_START,
        end=_NIGHT_END,
        night=w.duration(float(np.median(at_night))),
        day=w.duration(float(np.median(by_day))),
        share_at_night=w.share(counting.share_in_time(timed, is_at_night)),
        share_by_day=w.share(counting.share_in_time(timed, is_by_day)),
    )


def _medians_differ(some: Floats, others: Floats) -> bool:
    """Whether two sets of seconds differ by more than chance would explain, and enough to tell."""
    if min(len(some), len(others)) < _FEWEST_CALLS:
        return False
    quartile_range = np.ptp(np.quantile(np.r_[some, others], [0.25, 0.75]))
    standard_error = quartile_range * np.sqrt(1 / len(some) + 1 / len(others))
    difference = abs(np.median(some) - np.median(others))
    return bool(difference >= max(_LEAST_DIFFERENCE, _STANDARD_ERRORS * standard_error))
