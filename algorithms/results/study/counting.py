"""Which calls of the log count, in words and tables."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Mask
from ...inputs.calls.units import NO_STATION
from ...inputs.count import count as c
from ...inputs.count import days
from ...inputs.count.clocks import FALSE_STAMPS, UNTIMED, picked
from ...inputs.count.days import Change
from ...messages import listed, tr
from ...solvers.days import DAY
from ...solvers.front import TIE
from ...units import percent
from ..report.page import Columns
from .answer import TimedCalls
from .wording import day, share, without_empty

_NOTABLE = 0.01  # of the share in time
_FEW_CALLS = 100  # with fewer, luck moves a share of 90% by five points or more
_REASONS = {
    c.OTHER_DAYS: tr("On days that were not asked for"),
    c.OUTSIDE: tr("Outside the town"),
    c.BEFORE: tr("Before the last change of stations"),
    c.NOT_URGENT: tr("Not urgent"),
    c.NO_ENGINE: tr("No engine or ladder was sent"),
    "zero trip": tr("Zero trip: the first engine arrived as it set out"),
    "arrival at clearing": tr("The first engine arrived as it was cleared"),
    "held back": tr("The first engine was held back"),
    "copied stamp": tr("Copied stamp: the time en route is a copy of the dispatch"),
    UNTIMED: tr("No engine's arrival was timed"),
}
_ASKED_FOR = _REASONS[c.OTHER_DAYS], _REASONS[c.NOT_URGENT]


class Omission(NamedTuple):
    """So many `calls` are left out for a `reason`. With them, a `share` would be in time."""

    reason: str
    calls: int
    share: float


def share_in_time(timed: TimedCalls, calls: Mask, seconds: Floats | None = None) -> float:
    """The share in time among those of the calls that have a time, or NaN if none has."""
    seconds = timed.seconds if seconds is None else seconds
    calls = calls & np.isfinite(seconds)
    return float((seconds <= timed.limits + TIE)[calls].mean()) if calls.any() else math.nan


def omissions(timed: TimedCalls) -> list[Omission]:
    """The calls that are left out, by their reason, in the order that the reasons apply."""
    count = timed.clocks.count
    stamped = timed.clocks.as_stamped(timed.clock)
    found = []
    for reason, words in _REASONS.items():
        calls = timed.left_out == reason
        if not calls.any():
            continue
        seconds = timed.seconds
        if reason in FALSE_STAMPS:
            seconds = picked(stamped, count.first)
        elif reason == c.NO_ENGINE:
            seconds = np.where(calls, _by_any_unit(timed), seconds)
        with_them = share_in_time(timed, timed.counts | calls, seconds)
        found.append(Omission(words, int(calls.sum()), with_them))
    return found


def _by_any_unit(timed: TimedCalls) -> Floats:
    """Each call's seconds if every unit stopped the clock."""
    return picked(timed.clocks.of_runs(timed.clock), timed.clocks.count.first_of_any)


def earlier_units(timed: TimedCalls, only_if_notable: bool = False) -> str:
    """Sentences on the calls at which a chief or an ambulance was there before the engine."""
    count = timed.clocks.count
    calls = int((timed.counts & (count.first_of_any != count.first)).sum())
    with_them = share_in_time(timed, timed.counts, _by_any_unit(timed))
    if not calls or (only_if_notable and not _is_notable(timed, with_them)):
        return ""
    return tr(
        "At {count:,} calls, units that do not stop the clock came first ({names}). With those the "
        "share in time would be {share}.",
        "At 1 call, a unit that does not stop the clock came first ({names}). With it the share in "
        "time would be {share}.",
        calls,
        names=listed([kind.name for kind in count.kinds if kind.stopping < kind.units], 4),
        share=share(with_them),
    )


def _is_notable(timed: TimedCalls, other: float) -> bool:
    return abs(other - share_in_time(timed, timed.counts)) >= _NOTABLE


def calls_noun(timed: TimedCalls) -> str:
    return tr("urgent calls") if timed.clocks.count.runs.is_prioritised else tr("calls")


def extent(timed: TimedCalls) -> str:
    """A sentence on how many of the log's calls count, and on their days."""
    count = timed.clocks.count
    calls = len(timed.counts)
    counting = int(timed.counts.sum())
    times = count.runs.dispatched[count.leading[timed.counts]]
    if not np.isfinite(times).any():
        return tr(
            "Of the log's {calls:,} calls, {count:,} count.",
            "Of the log's {calls:,} calls, 1 counts.",
            counting,
            calls=calls,
        )
    return tr(
        "Of the log's {calls:,} calls, {count:,} count, from {first} to {last}.",
        "One call of the log counts, on {first}.",
        counting,
        calls=calls,
        first=day(float(np.nanmin(times))),
        last=day(float(np.nanmax(times))),
    )


def _change(change: Change) -> str:
    """A sentence on a station that opened, closed or moved."""
    text = {
        days.OPENED: tr("{name} opened on about {day}."),
        days.CLOSED: tr("{name} closed on about {day}."),
        days.MOVED: tr("{name} moved on about {day}."),
        days.CHANGED: tr("A station opened, closed or moved near {name} on about {day}."),
    }[change.what]
    if not change.is_listed and change.what == days.CLOSED:
        text = tr("The station of {name}, which is none of today's, closed on about {day}.")
    elif not change.is_listed:
        text = tr("The station of {name} opened on about {day}, but is not among the stations.")
    elif change.what == days.CLOSED:
        text = tr("{name} closed on about {day}, but is still among the stations.")
    return text.format(name=change.name, day=day(change.time))


def warnings(timed: TimedCalls) -> list[str]:
    """What the user must look into: changes of stations, and a verdict on too few calls."""
    count = timed.clocks.count
    said = []
    if major := [each for each in count.changes if each.is_major]:
        text = tr(
            "The runs show a change of stations. {changes} The verdict rests on the days since "
            "{day}. To choose other days, give SINCE and UNTIL."
        )
        said.append(text.format(changes=" ".join(map(_change, major)), day=day(count.since)))
    calls = int(timed.counts.sum())
    if major and calls < _FEW_CALLS:
        text = tr(
            "The days since that change are too few for a firm verdict: they have {count:,} calls.",
            "The days since that change are too few for a firm verdict: they have 1 call.",
            calls,
        )
        said.append(text)
    elif not calls:
        text = tr(
            "No call of the log counts, so the verdict rests on the model. Left out: {counts}."
        )
        reasons, counts = np.unique(timed.left_out.astype(str), return_counts=True)
        said.append(text.format(counts=listed([f"{r} ({n:,})" for r, n in zip(reasons, counts)])))
    return said


def headlines(timed: TimedCalls) -> list[str]:
    """What a reader of the first page must know: the days, and what moved the share."""
    count = timed.clocks.count
    said = [extent(timed), *(_change(each) for each in count.changes if each.is_major)]
    if np.isfinite(count.since):
        said.append(tr("The verdict rests on the days since then."))
        if timed.counts.sum() < _FEW_CALLS:
            said.append(tr("Those are too few for a firm verdict."))
    for each in omissions(timed):
        if _is_notable(timed, each.share) and each.reason not in _ASKED_FOR:
            text = tr(
                "{count:,} calls are left out as “{reason}”. With those the share in time would be "
                "{share}.",
                "1 call is left out as “{reason}”. With it the share in time would be {share}.",
                each.calls,
                reason=each.reason,
                share=percent(each.share),
            )
            said.append(text)
    return [*said, *filter(None, [earlier_units(timed, only_if_notable=True)]), *storms(timed)]


def storms(timed: TimedCalls) -> list[str]:
    """A sentence on the days with many times the usual calls, if there are any."""
    count = timed.clocks.count
    without = share_in_time(timed, timed.counts & ~count.is_storm)
    if not count.storms or math.isnan(without):
        return []
    text = tr(
        "There were many times the usual calls on {days}, as in a storm. They count, and without "
        "them the share in time is {share}."
    )
    names = [f"{day(midnight + DAY / 2)} ({calls:,})" for midnight, calls in count.storms.items()]
    return [text.format(days=listed(names, 5), share=percent(without))]


def notes(timed: TimedCalls, stations: list[str]) -> list[str]:
    """How the units were matched with the `stations`, and what else the log shows of those."""
    count = timed.clocks.count
    homes = count.homes
    home = homes.of_units
    said = []
    if len(placed := np.flatnonzero(homes.is_placed & count.stops)):
        text = tr("These units were matched with a station by the places of their runs: {pairs}.")
        pairs = [f"{homes.units.texts[each]} → {stations[home[each]]}" for each in placed]
        said.append(text.format(pairs=listed(sorted(pairs), 30)))
    went = np.unique(homes.units.codes[count.in_town])
    others = [homes.units.texts[each] for each in went if home[each] == NO_STATION]
    if stations and (others := sorted(filter(None, others))):
        text = tr(
            "These units belong to none of the stations, as a neighbour's do. They stop the clock, "
            "but the roads are not fitted to their runs: {names}."
        )
        said.append(text.format(names=listed(others, 15)))
    if minor := [each for each in count.changes if not each.is_major]:
        text = tr("The runs show changes at stations with too few calls to alter the verdict.")
        said.append(" ".join([text, *map(_change, minor[:5])]))
    if not count.runs.is_prioritised:
        text = tr(
            "No priority told the urgent calls from the others, so all count. Calls without lights "
            "and siren make the times look longer: read the log with PRIORITY and URGENT."
        )
        said.append(text)
    return said


def table(timed: TimedCalls) -> Columns:
    """The rows in the log, what was left out and why, and the calls that count."""
    runs = len(timed.clocks.count.runs)
    in_log = tr("In the log, in {count:,} rows", "In the log, in 1 row", runs)
    rows = [(in_log, f"{len(timed.counts):,}", "", "")]
    for each in omissions(timed):
        with_them = share(each.share) if _is_notable(timed, each.share) else ""
        rows.append((each.reason, f"{each.calls:,}", with_them, ""))
    in_time = share(share_in_time(timed, timed.counts))
    rows.append((tr("Calls that count"), f"{timed.counts.sum():,}", "", in_time))
    headings = "", tr("Calls"), tr("In time, had they counted"), tr("In time")
    return without_empty(dict(zip(headings, zip(*rows))))


def kinds_table(timed: TimedCalls) -> Columns:
    """The kinds of unit, and whether each stops the clock; empty for a log that names none."""
    kinds = timed.clocks.count.kinds
    total = max(sum(kind.firsts for kind in kinds), 1)

    def stops(stopping: int, units: int) -> str:
        if 0 < stopping < units:
            return tr("{some} of them", some=stopping)
        return tr("yes") if stopping else tr("no")

    columns = {
        tr("Kind of unit"): [kind.name for kind in kinds],
        tr("Units"): [f"{kind.units:,}" for kind in kinds],
        tr("Came first"): [f"{kind.firsts:,} ({percent(kind.firsts / total)})" for kind in kinds],
        tr("Stops the clock"): [stops(kind.stopping, kind.units) for kind in kinds],
    }
    return columns if kinds else {}
