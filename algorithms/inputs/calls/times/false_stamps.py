"""Stamps that only repeat another, and so do not say when a unit set out or arrived.

They show in the times taken, so one rule serves a log and the stored runs that predate it.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ....arrays import Floats, Mask, remainder

ZERO_TRIP = "zero trip"
AT_CLEARING = "arrival at clearing"
COPIED = "copied stamp"
HELD_BACK = "held back"
_SPOILS = {
    ZERO_TRIP: ("turnout", "travel"),
    AT_CLEARING: ("travel", "response"),
    COPIED: ("turnout", "travel"),
    HELD_BACK: ("travel", "response"),
}
_NEARLY_ALL = 0.9  # a log may mix a few exact times among those that were typed in
INSTANT = 1e-3  # seconds, to which the times taken are rounded


def false_stamps(spans: Mapping[str, Floats]) -> dict[str, Mask]:
    """The runs with each flaw. Times in whole minutes have real zeros, and get none."""
    turnout = spans["turnout"]
    travel = spans["travel"]
    response = spans["response"]
    has_seconds = not (_is_in_minutes(travel) or _is_in_minutes(response))
    # One turnout for all, such as 60 s, is a filled-in figure and says nothing of the clock.
    has_coarse_turnouts = _is_in_minutes(turnout) and np.ptp(turnout[turnout > 0]) > 0
    is_zero = (travel == 0) | (response == 0)
    return {
        ZERO_TRIP: is_zero & has_seconds,
        AT_CLEARING: (np.abs(spans["busy"] - response) < INSTANT) & has_seconds,
        COPIED: (turnout == 0) & ~is_zero & has_seconds & (not has_coarse_turnouts),
    }


def still_known(spans: Mapping[str, Floats], flaws: Mapping[str, Mask]) -> dict[str, Floats]:
    """The times taken, with NaN for those that these flaws spoil."""
    known = {name: seconds.copy() for name, seconds in spans.items()}
    known["response"][flaws[ZERO_TRIP] & (spans["response"] == 0)] = np.nan
    for flaw in _SPOILS.keys() & flaws.keys():
        for name in _SPOILS[flaw]:
            known[name][flaws[flaw]] = np.nan
    return known


def are_whole_minutes(seconds: Floats) -> bool:
    """Whether nearly all of these times taken are whole minutes."""
    return bool((remainder(seconds, 60) == 0).sum() > _NEARLY_ALL * len(seconds))


def _is_in_minutes(seconds: Floats) -> bool:
    return are_whole_minutes(seconds[seconds > 0])
