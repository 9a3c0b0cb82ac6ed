"""A calibration in words: what it found, and how far to trust it."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ...inputs.calls.usable import left_out
from ...messages import listed, tr
from ...solvers.scatter import chance, ratios_at, width_of
from ...units import MILE, amount, percent
from ..calls.words import SECONDS
from .answer import Calibration

_CLOSE = 0.03  # the gap between the expected and the real share that a study can bear
_NOTABLE = 0.01  # the gap between two shares that is worth a sentence
_AMPLE = 200  # runs; with these, luck moves a share of 90% by about four points
_WEEK = 7  # days
_LONG_STARTUP = 120.0  # seconds: twice what engines are known to take
_SHORT_STARTUP = 5.0  # seconds
_ODD_SPEEDS = 15.0, 110.0  # km/h
_MANY_SPOILED = 0.2  # of the runs
_EXAMPLE_TRIP = 180  # seconds, the “3 min” by which the spread is explained


def time(seconds: float) -> str:
    return amount(seconds, SECONDS)


def speed(kmh: float, miles: bool) -> str:
    return f"{kmh * 1000 / MILE:.0f} mph" if miles else f"{kmh:.0f} km/h"


def summary(answer: Calibration) -> list[str]:
    reasons = ", ".join(f"{reason} ({count:,})" for reason, count in left_out(answer.why).items())
    used = tr(
        "The fit rests on {used:,} of the {all:,} runs.",
        used=int(answer.is_sound.sum()),
        all=len(answer.runs),
    )
    used += " " + tr("Left out: {reasons}.", reasons=reasons) if reasons else ""
    return [used, model(answer), checked(answer), finding(answer), trust(answer)]


def finding(answer: Calibration) -> str:
    """The real share of runs within the standard, beside the expected one."""
    limit = answer.standard
    is_urgent = answer.runs.is_prioritised
    if answer.turnout == 0 and is_urgent:
        text = tr("Of {runs:,} urgent runs, {real} arrived within {limit} of the dispatch.")
    elif answer.turnout == 0:
        text = tr("Of {runs:,} runs, {real} arrived within {limit} of the dispatch.")
    elif is_urgent:
        text = tr("Of {runs:,} urgent runs, {real} arrived within {limit} of setting out.")
    else:
        text = tr("Of {runs:,} runs, {real} arrived within {limit} of setting out.")
    real = percent(answer.real(limit).mean())
    expected = tr(
        "The calibrated roads expect {expected}; before, the roads said {before}.",
        expected=percent(answer.expected(limit).mean()),
        before=percent(answer.expected_before(limit).mean()),
    )
    return f"{text.format(runs=len(answer.counted), real=real, limit=time(limit))} {expected}"


def assumed(answer: Calibration) -> list[str]:
    """A sentence for each column that the log lacks, saying what stands in for it."""
    found = []
    if answer.turnout:
        text = tr(
            "The log does not say when the units set out, so a turnout of {turnout} is assumed, "
            "and travel is the rest of the time from dispatch to arrival. What the crews really "
            "take more or less is in the start-up. So {limit} of travel stands for {both} from the "
            "dispatch, and any TURNOUT that is added in the other tools must be this one."
        )
        limit = time(answer.standard)
        both = time(answer.standard + answer.turnout)
        found.append(text.format(turnout=time(answer.turnout), limit=limit, both=both))
    if not answer.runs.has_units and len(answer.stations.rows) > 1:
        text = tr(
            "The log names no units, so each run is taken to come from the nearest station. The "
            "fitted times then hold the delay when another had to come, which the workload of "
            "busy stations counts again."
        )
        found.append(text)
    return found


def model(answer: Calibration) -> str:
    """The fitted start-up, speed and spread."""
    low, high = _EXAMPLE_TRIP * ratios_at(np.array([0.1, 0.9]), answer.router.spread)
    said = [
        tr(
            "A typical trip takes a start-up of {startup}, plus the drive at about {speed}. Real "
            "trips scatter about that with a spread of {spread:.2f}: where the typical trip is "
            "3 min, eight in ten take from {low} to {high}.",
            startup=time(answer.router.startup),
            speed=speed(answer.classes.speed, answer.miles),
            spread=width_of(answer.router.spread),
            low=time(low),
            high=time(high),
        )
    ]
    if answer.check.is_skewed:
        said.append(tr("That scatter is the log's own, which told unseen runs better than a law."))
    if answer.turnout == 0:
        said.append(tr("The log has no time en route, so the start-up holds the turnout."))
    return " ".join(said)


def checked(answer: Calibration) -> str:
    """The median miss on unseen runs, beside those of the old roads and of a constant."""
    check = answer.check
    if check.folds.days:
        text = tr("On days that the fit did not see, it tells half of the runs to within {error}.")
    else:
        text = tr("On runs that the fit did not see, it tells half of the runs to within {error}.")
    others = tr(
        "Before, that was {before}, and one time for all runs would give {constant}.",
        before=time(check.miss(answer.before)),
        constant=time(check.miss(check.constant)),
    )
    return f"{text.format(error=time(answer.error))} {others}"


def how_checked(answer: Calibration) -> str:
    """How the log was parted for the check."""
    days = answer.check.folds.days
    folds = len(np.unique(answer.check.folds.fold))
    if not days:
        text = tr(
            "Nearly all these runs are of one day, or have no date, so no other day can check the "
            "fit. Instead the calls were cut into {folds} stretches of time, and each was "
            "predicted by a fit to the others. Another day may differ by more than this shows."
        )
    elif days == folds:
        text = tr("Each of the log's {days} days was predicted by a fit to the others alone.")
    else:
        text = tr(
            "The log's {days:,} days were dealt into {folds} groups, and each group was predicted "
            "by a fit to the others alone."
        )
    return text.format(days=days, folds=folds)


def _gap(answer: Calibration) -> tuple[float, float]:
    """The expected share less the real one, and two standard errors of that."""
    chances = answer.expected(answer.standard)
    margin = 2 * np.sqrt(chances @ (1 - chances)) / len(chances)
    return float(chances.mean() - answer.real(answer.standard).mean()), float(margin)


def _is_off(answer: Calibration) -> bool:
    """Whether the expected share is too far from the real one to plan with."""
    gap, margin = _gap(answer)
    return abs(gap) > max(_CLOSE, margin)


def trust(answer: Calibration) -> str:
    """The verdict on how far to trust the calibrated roads."""
    if not answer.is_useful:
        return tr(
            "Do not plan with these roads: the fit is no better than a constant, that is, one time "
            "for all runs. Check that each unit is matched with its own station and that the calls "
            "are in their true places, or give a longer log."
        )
    gap, margin = _gap(answer)
    points = max(round(100 * max(abs(gap), margin)), 1)
    if _is_off(answer) and gap > 0:
        text = tr(
            "Use these roads to compare plans, but take the share in time from the log: they "
            "expect about {points} points in a hundred more than it shows.",
            points=points,
        )
    elif _is_off(answer):
        text = tr(
            "Use these roads to compare plans, but take the share in time from the log: they "
            "expect about {points} points in a hundred less than it shows.",
            points=points,
        )
    elif len(answer.counted) < _AMPLE:
        text = tr(
            "Take these roads as a rough guide. With so few runs, the share that they expect in "
            "time may be off by {count} points in a hundred. A longer log would settle it.",
            "Take these roads as a rough guide. With so few runs, the share that they expect in "
            "time may be off by 1 point in a hundred. A longer log would settle it.",
            points,
        )
    else:
        text = tr(
            "These roads are fit to plan with. From the stations that really answered, the share "
            "that they expect in time is right to about {count} points in a hundred. They cannot "
            "foretell a single run.",
            "These roads are fit to plan with. From the stations that really answered, the share "
            "that they expect in time is right to about 1 point in a hundred. They cannot "
            "foretell a single run.",
            points,
        )
    if answer.check.folds.days < _WEEK:
        text += " " + tr("The log is under a week long, so other days and seasons may differ.")
    return text


def first_on_scene(answer: Calibration) -> str:
    """The real and expected share of the first units on scene; empty if no counted run was one."""
    first = answer.is_first
    limit = answer.standard
    if not first.any():
        return ""
    expected = answer.expected(limit)[first].mean()
    nearest = chance(answer.nearest[first], limit, answer.router.spread).mean()
    text = tr(
        "Standards count only the first unit on scene. Of those runs ({count:,}), {real} were "
        "within {limit}, and the calibrated roads expect {expected}."
    )
    if nearest - expected > _NOTABLE:
        text += " " + tr(
            "A coverage study of the same calls expects {nearest}, since it always sends the "
            "nearest station, and in the log another sometimes came."
        )
    return text.format(
        count=int(first.sum()),
        limit=time(limit),
        real=percent(answer.real(limit)[first].mean()),
        expected=percent(expected),
        nearest=percent(nearest),
    )


def spoiled(answer: Calibration) -> str:
    """How many runs were set aside as spoiled, and the shares without them."""
    is_sound = answer.is_sound
    limit = answer.standard
    if is_sound.all():
        return tr("No run was so far from its modelled time as to be set aside.")
    return tr(
        "{count:,} runs are so far from the modelled time that the fit gave them next to no "
        "weight. The check counts them all the same, as the department's own figures do. Without "
        "them, the real share within {limit} is {real}, and the expected one {expected}.",
        "1 run is so far from the modelled time that the fit gave it next to no weight. The check "
        "counts it all the same, as the department's own figures do. Without it, the real share "
        "within {limit} is {real}, and the expected one {expected}.",
        (~is_sound).sum(),
        limit=time(limit),
        real=percent(answer.real(limit)[is_sound].mean()),
        expected=percent(answer.expected(limit)[is_sound].mean()),
    )


def warnings(answer: Calibration) -> list[str]:
    """What the user must be warned of: assumptions, runs left out, and an unlikely fit."""
    found = assumed(answer)
    count = len(answer.counted)
    if elsewhere := Counter(answer.runs.unit[answer.why == "based elsewhere"].tolist()):
        text = tr(
            "{count:,} units are left out, since the runs do not seem to start from the station "
            "that was matched: {names}.",
            "1 unit is left out, since the runs do not seem to start from the station that was "
            "matched: {names}.",
            len(elsewhere),
            names=listed([name for name, _ in elsewhere.most_common()], 30),
        )
        advice = tr(
            "Ambulances that roam are like that. For an engine, check UNITS and the station's "
            "place."
        )
        found.append(f"{text} {advice}")
    if far := int((answer.why == "off the roads").sum()):
        text = tr(
            "{count:,} runs are left out, since the call or the station is far from the roads.",
            "1 run is left out, since the call or the station is far from the roads.",
            far,
        )
        found.append(text)
    if not answer.is_useful or count < _AMPLE or _is_off(answer):
        found.append(trust(answer))
    if not answer.is_useful:
        return found
    if (share := 1 - answer.is_sound.mean()) > _MANY_SPOILED:
        text = tr("{share} of the runs are far from their modelled time. Check the log's stamps.")
        found.append(text.format(share=percent(share)))
    if answer.router.startup > _LONG_STARTUP and answer.turnout != 0:
        text = tr(
            "A start-up of {startup} is unusually long. If the log's travel times begin before the "
            "unit moves, they hold the turnout: then add no TURNOUT in the other tools."
        )
        if answer.turnout is not None:
            text = tr("A start-up of {startup} is unusually long, so the turnout is likely longer.")
        found.append(text.format(startup=time(answer.router.startup)))
    if answer.turnout and answer.router.startup < _SHORT_STARTUP:
        text = tr(
            "The assumed turnout leaves next to no start-up, so it is likely too long, and the "
            "speeds too high. Calibrate with a lower TURNOUT."
        )
        found.append(text)
    if not _ODD_SPEEDS[0] < answer.classes.speed < _ODD_SPEEDS[1]:
        text = tr("{speed} is an unlikely speed. Check the log's times, and the roads' CRS.")
        found.append(text.format(speed=speed(answer.classes.speed, answer.miles)))
    return found
