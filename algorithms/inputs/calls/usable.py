"""Which runs can calibrate the roads, and the classes of road that they are fitted by."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from ...arrays import Column, Indices, sums
from ...declared.calibrate import TURNOUT
from ...messages import Feedback, tr
from ..roads.lines import Roads
from .runs import Runs
from .times.false_stamps import are_whole_minutes
from .units import NO_STATION

FEWEST = 30
"""With fewer runs, the fit cannot tell the start-up from the speed."""
FAR_FROM_ROAD = 500.0
"""Metres. A run with a longer leg off the roads says little of their speed."""
_MOST_CLASSES = 25  # of road; more is likelier a field of street names
REASONS = {
    "repeated": tr("The row repeats another"),
    "not urgent": tr("The run was not urgent"),
    "no travel time": tr("There is no travel time: the unit was cancelled, or a stamp is wrong"),
    "no place": tr("The call has no place"),
    "no station": tr("The unit matches no station"),
    "off the roads": tr("The call or the station is over 500 m from a road that leads there"),
    "based elsewhere": tr("The unit does not seem to start from the station that it matches"),
    "too quick": tr("Far too quick for the route: a wrong stamp, or the unit was not at home"),
    "too slow": tr("Far too slow for the route: a wrong stamp, or the unit was not at home"),
}
"""The values of the field `unused`, and their meaning. The first that applies is given."""


def is_split(runs: Runs) -> bool:
    """Whether the log has the times en route, and so tells turnout from travel."""
    travels = (runs.urgent & (runs.travel > 0)).sum()
    responses = (runs.urgent & (runs.response > 0)).sum()
    return bool(travels >= min(FEWEST, responses / 2))


def with_travel(runs: Runs, turnout: float, feedback: Feedback) -> tuple[Runs, float | None]:
    """The runs with their travel, and the turnout if that was taken off to find it.

    In a log with no time en route, travel is what `turnout` leaves of the response.
    """
    is_whole = not is_split(runs)
    seconds = runs.response if is_whole else runs.travel
    if are_whole_minutes(seconds[seconds >= 0]):
        text = tr(
            "the travel times are whole minutes. That widens the spread, and makes the real share "
            "within the standard look better than it is. Export the log with seconds if you can."
        )
        feedback.warn(runs.source.say(text))
    if is_whole:  # a run that beat the turnout was in time, so it must stay in the check
        travel = np.where(seconds > 0, np.maximum(seconds - turnout, 1), np.nan)
        return replace(runs, travel=travel), turnout
    if turnout != TURNOUT.default:
        feedback.warn(tr("TURNOUT is not used, since the log has the times en route."))
    return runs, None


def reasons(runs: Runs, home: Indices) -> Column:
    """Why each run is of no use, as far as the log tells. Empty for the others."""
    faults = [runs.doubled, ~runs.urgent, ~(runs.travel > 0), runs.place < 0, home == NO_STATION]
    return np.select(faults, list(REASONS)[: len(faults)], "").astype(object)


def left_out(why: Column) -> dict[str, int]:
    """How many runs are left out for each of `REASONS` that applies to any."""
    counts = Counter(why.tolist())
    return {reason: counts[reason] for reason in REASONS if counts[reason]}


def check_enough(runs: Runs, why: Column) -> None:
    """Refuses too few usable runs, and names a cure that would bring enough of them."""
    usable = int((why == "").sum())
    others = left_out(why)
    if usable >= FEWEST:
        return
    text = tr(
        "too few runs to calibrate with. It takes at least {fewest}, and better a few hundred, "
        "but {count:,} runs are of use.",
        "too few runs to calibrate with. It takes at least {fewest}, and better a few hundred, "
        "but 1 run is of use.",
        usable,
        fewest=FEWEST,
    )
    if others:
        counts = ", ".join(f"{reason} ({count:,})" for reason, count in others.items())
        text += " " + tr("Left out: {counts}.", counts=counts)
    cures = {
        "no station": tr(
            "Those units match no station: give UNITS, a field that lists each station's units, "
            "or a NAME with the units' numbers in it."
        ),
        "no travel time": tr(
            "Read the log again with ARRIVED, and with EN_ROUTE or DISPATCHED. If it has no such "
            "times, take ISO's rule instead: see STARTUP in “Prepare and check roads”."
        ),
        "not urgent": tr("Read the log again, and check its PRIORITY and URGENT."),
        "off the roads": tr("Check that the roads reach the stations and the calls."),
    }
    enough = [cure for key, cure in cures.items() if usable + others.get(key, 0) >= FEWEST]
    cure = enough[0] if enough else tr("Give a longer log.")
    raise runs.source.error(f"{text} {cure}")


def classes_of(roads: Roads, feedback: Feedback) -> tuple[list[str], Indices]:
    """The names of the classes, the longest first, and each feature's place among them."""
    names, number = np.unique([each or "" for each in roads.rules.classes], return_inverse=True)
    lengths = sums(number[roads.rows], roads.network.lengths, len(names))
    order = np.argsort(-lengths, kind="stable")
    shown = [str(names[each]) or tr("no class") for each in order[: np.count_nonzero(lengths)]]
    if len(shown) > _MOST_CLASSES:
        text = tr("there are {count:,} classes of road. All but the {most} longest count as one.")
        feedback.warn(roads.source.say(text.format(count=len(shown), most=_MOST_CLASSES - 1)))
        shown[_MOST_CLASSES - 1 :] = [tr("all others")]
    return shown, np.minimum(np.argsort(order), len(shown) - 1)[number]
