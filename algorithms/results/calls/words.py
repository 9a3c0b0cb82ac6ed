"""What a log shows, in sentences."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime, timedelta

import numpy as np

from ...declared.readcalls import HANDLING, TURNOUT, Clock
from ...inputs.calls.log import DispatchLog
from ...messages import tr
from ...units import Cost, Units, amount, percent
from .figures import Performance

SECONDS = Units(Cost.SECONDS)
_SHORT = 15  # seconds, in which an engine hardly leaves its forecourt
STEP_NAMES = {
    "handling": tr("Call handling"),
    "turnout": tr("Turnout"),
    "travel": tr("Travel"),
    "response": tr("Turnout and travel"),
    "wait": tr("Call to arrival"),
}


def shares(values: Iterable[float]) -> list[str]:
    """The shares as percentages for a table, with a blank for each that is not known."""
    return ["" if np.isnan(each) else percent(each) for each in values]


def extent(found: Performance) -> str:
    """A sentence on how many runs and calls the log has, and from which days."""
    sent = found.runs.dispatched[~np.isnan(found.runs.dispatched)]
    counts = {
        "runs": tr("{count:,} runs", "1 run", int(found.is_run.sum())),
        "calls": tr("{count:,} calls", "1 call", len(found.first_sent)),
    }
    if not len(sent):
        return tr("The log has {runs} to {calls}.", **counts)
    first = _day(sent.min())
    last = _day(sent.max())
    if first == last:
        return tr("The log has {runs} to {calls}, on {first}.", first=first, **counts)
    text = tr("The log has {runs} to {calls}, from {first} to {last}.")
    return text.format(first=first, last=last, **counts)


def _day(seconds: float) -> str:
    moment = datetime(1970, 1, 1) + timedelta(seconds=seconds)
    return f"{moment.day} {moment:%B %Y}"


def target(found: Performance) -> str:
    """The share that should be in time, such as 90%."""
    return f"{found.target:g}%"


def finding(found: Performance) -> str:
    """The headline: the share of the calls that were reached in time, beside the goal."""
    timed = int((~np.isnan(found.late[found.first_arrived])).sum())
    if not timed and found.runs.is_prioritised:
        return tr("No urgent call has the times that show how fast it was reached.")
    if not timed:
        return tr("No call has the times that show how fast it was reached.")
    calls = tr("{count:,} timed calls", "1 timed call", timed)
    if found.runs.is_prioritised:
        calls = tr("{count:,} timed urgent calls", "1 timed urgent call", timed)
    reached = {
        "travel": tr(
            "The first unit drove for at most {limit} to {share} of {calls}, where the goal is "
            "{target}."
        ),
        "response": tr(
            "The first unit arrived within {limit} of its dispatch at {share} of {calls}, where "
            "the goal is {target}."
        ),
        "wait": tr(
            "The first unit arrived within {limit} of the call at {share} of {calls}, where the "
            "goal is {target}."
        ),
    }
    said = [reached[found.judged], tr("{target} took at most {time}.")]
    if found.target == 100:
        said[1] = tr("The slowest took {time}.")
    if found.judged == "response" and found.clock == Clock.TRAVEL:
        text = tr(
            "The log does not say when the units set out, so turnout and travel are judged "
            "together, with {turnout:g} s allowed for turnout."
        )
        said.append(text)
    if found.judged == "response" and found.clock == Clock.CALL:
        text = tr(
            "The log does not say how long the calls took to handle, so {handling:g} s of the "
            "standard are allowed for that."
        )
        said.append(text)
    figures = found.overall(found.first_arrived)
    return " ".join(said).format(
        limit=amount(found.limits[found.judged], SECONDS),
        share=percent(figures["covered"]),
        calls=calls,
        target=target(found),
        time=amount(figures[found.judged], SECONDS),
        turnout=TURNOUT,
        handling=HANDLING,
    )


def caveats(found: Performance) -> list[str]:
    """Sentences on what may make the first units' times misleading."""
    text = tr(
        "Travel is under {short} s in {count:,} of these calls. Such a crew was already there, or "
        "pressed its button late, which moves time from travel to turnout. Their sum is the "
        "surer figure."
    )
    count = int((found.runs.travel[found.first_arrived] < _SHORT).sum())
    said = [text.format(short=_SHORT, count=count)] if count else []
    if not found.runs.is_prioritised:
        text = tr(
            "The runs are not told apart by priority, so all are judged. Any without lights and "
            "siren make the times look longer: mark the others with PRIORITY and URGENT."
        )
        said.append(text)
    turnouts = found.runs.turnout[found.first_arrived]
    if (turnouts == 0).sum() > (turnouts > 0).sum():
        text = tr(
            "Most turnouts are 0 s, so the time en route seems to be a copy of the dispatch. Then "
            "travel holds the turnout too, and only their sum can be judged."
        )
        said.append(text)
    return said


def flawed(found: Performance) -> list[str]:
    """A sentence that counts the rows with each flaw, if any has one."""
    text = tr("Rows with a flaw, which stay out of only the figures that it would spoil: {counts}.")
    counts = ", ".join(f"{count:,} {flaw}" for flaw, count in found.flaws.items())
    return [text.format(counts=counts)] if counts else []


def not_kept(log: DispatchLog) -> list[str]:
    """A sentence for each reason why rows of the log are no runs."""
    said = []
    if log.other_types:
        text = tr(
            "{count:,} rows are not among TYPES, and left out.",
            "1 row is not among TYPES, and left out.",
            log.other_types,
        )
        said.append(text)
    if log.other_days:
        text = tr(
            "{count:,} rows are not between SINCE and UNTIL, and left out.",
            "1 row is not between SINCE and UNTIL, and left out.",
            log.other_days,
        )
        said.append(text)
    if log.empty:
        text = tr(
            "{count:,} rows are left out for having no time and no place, as a total has none.",
            "1 row is left out for having no time and no place, as a total has none.",
            log.empty,
        )
        said.append(text)
    return said


def terms() -> list[str]:
    """The paragraphs that explain the report's words."""
    return [
        tr(
            "A call is an incident, and a run is one unit sent to one call. Call handling lasts "
            "from receiving the call to dispatching the unit, turnout from then until it drives "
            "off, and travel until it is on scene. A unit is busy from its dispatch until it is "
            "cleared."
        ),
        tr(
            "These times are measured, not modelled. The time that a share of the runs is “within” "
            "is the least that so many did not exceed; from fewer than about fifty runs it is "
            "rough. Where handling and turnout have a standard, it is the one usually quoted from "
            "NFPA 1710, the American standard for career fire departments."
        ),
    ]
