"""What a log shows, in sentences."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime, timedelta

import numpy as np

from ...declared.readcalls import HANDLING, TURNOUT, Clock
from ...inputs.calls.log import Log
from ...messages import counted, tr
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
    """For a table, where one that is not known is left blank."""
    return ["" if np.isnan(each) else percent(each) for each in values]


def extent(found: Performance) -> str:
    sent = found.runs.dispatched[~np.isnan(found.runs.dispatched)]
    counts = {
        "runs": counted(int(found.real.sum()), tr("run"), tr("runs")),
        "calls": counted(len(found.openers), tr("call"), tr("calls")),
    }
    if not len(sent):
        return tr("The log has {runs} to {calls}.", **counts)
    first, last = (datetime(1970, 1, 1) + timedelta(seconds=s) for s in (sent.min(), sent.max()))
    text = tr("The log has {runs} to {calls}, from {first} to {last}.")
    if first.date() == last.date():
        text = tr("The log has {runs} to {calls}, on {first}.")
    return text.format(
        first=f"{first.day} {first:%B %Y}", last=f"{last.day} {last:%B %Y}", **counts
    )


def target(found: Performance) -> str:
    """The share that should be in time, such as 90%."""
    return f"{found.target:g}%"


def finding(found: Performance) -> str:
    timed = int((~np.isnan(found.late[found.firsts])).sum())
    if not timed and found.runs.is_prioritised:
        return tr("No urgent call has the times that show how fast it was reached.")
    if not timed:
        return tr("No call has the times that show how fast it was reached.")
    calls = counted(timed, tr("timed call"), tr("timed calls"))
    if found.runs.is_prioritised:
        calls = counted(timed, tr("timed urgent call"), tr("timed urgent calls"))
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
    figures = found.of(found.firsts)
    return " ".join(said).format(
        limit=amount(found.limits[found.judged], SECONDS),
        share=percent(figures["covered"]),
        calls=calls,
        target=target(found),
        time=amount(figures[found.judged], SECONDS),
        turnout=TURNOUT,
        handling=HANDLING,
    )


def doubts(found: Performance) -> list[str]:
    text = tr(
        "Travel is under {short} s in {count:,} of these calls. Such a crew was already there, or "
        "pressed its button late, which moves time from travel to turnout. Their sum is the "
        "surer figure."
    )
    count = int((found.runs.travel[found.firsts] < _SHORT).sum())
    said = [text.format(short=_SHORT, count=count)] if count else []
    if not found.runs.is_prioritised:
        text = tr(
            "The runs are not told apart by priority, so all are judged. Any without lights and "
            "siren make the times look longer: mark the others with PRIORITY and URGENT."
        )
        said.append(text)
    turnouts = found.runs.turnout[found.firsts]
    if (turnouts == 0).sum() > (turnouts > 0).sum():
        text = tr(
            "Most turnouts are 0 s, so the time en route seems to be a copy of the dispatch. Then "
            "travel holds the turnout too, and only their sum can be judged."
        )
        said.append(text)
    return said


def flawed(found: Performance) -> list[str]:
    text = tr("Rows with a flaw, which stay out of only the figures that it would spoil: {counts}.")
    counts = ", ".join(f"{count:,} {flaw}" for flaw, count in found.flaws.items())
    return [text.format(counts=counts)] if counts else []


def not_kept(log: Log) -> list[str]:
    reasons = [
        (log.other_types, tr("{rows} not among TYPES, and left out.")),
        (log.other_days, tr("{rows} not between SINCE and UNTIL, and left out.")),
        (log.empty, tr("{rows} left out for having no time and no place, as a total has none.")),
    ]
    return [
        text.format(rows=counted(count, tr("row is"), tr("rows are")))
        for count, text in reasons
        if count
    ]


def terms() -> list[str]:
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
