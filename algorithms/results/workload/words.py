"""What a workload study found, in a chief's words."""

from __future__ import annotations

import numpy as np

from ...declared.workload import GROWTH
from ...messages import tr
from ...solvers.days import DAY, HOUR, YEAR
from ...solvers.workload.demand import RunDemand
from ...units import percent
from ..unrouted import unrouted
from ..words import within
from .tables import FleetReplay, WorkloadStudy

_NEARLY_FULL = 0.9  # of the engines' time, in a log of over a day
_OFTEN_LONG = 0.1  # of the calls, that wait over an hour
_CLOSE = 0.05  # the gap between the replayed and the real share in time that a study can bear


def findings(answer: WorkloadStudy) -> list[str]:
    """The study's sentences, with the headline first."""
    lines = [headline(answer), busiest(answer), change(answer), best_place(answer)]
    return [
        line
        for line in [*lines, *comparison(answer), *unrouted_places(answer), basis(answer)]
        if line
    ]


def headline(answer: WorkloadStudy) -> str:
    """The share in time with busy engines and without; or that the engines are overloaded."""
    if answer.now.is_overloaded:
        return _overload(answer.now)
    if answer.now.goal.spread:
        text = tr(
            "With busy engines counted, {share} of the {calls} are expected to be reached within "
            "{standard}."
        )
    elif answer.now.goal.is_timed:
        text = tr(
            "With busy engines counted, {share} of the {calls} are reached within {standard}."
        )
    else:
        text = tr(
            "With busy engines counted, {share} of the {calls} are answered at once from within "
            "{standard}."
        )
    hours = answer.by_hour
    with_busy = text.format(
        share=percent(hours["share"][-1]),
        calls=kind_of_calls(answer),
        standard=within(answer.measure.standard, answer.given.units),
    )
    at_home = tr(
        "If every engine were always at home, it would be {at_home}.",
        at_home=percent(hours["at_home"][-1]),
    )
    return " ".join(filter(None, [with_busy, at_home, _against_the_log(answer)]))


def _against_the_log(answer: WorkloadStudy) -> str:
    """A caution if the replayed share in time is far from the real one; else empty text."""
    if not (shares := answer.check and answer.check.shares):
        return ""
    sampling_error = 2 * np.sqrt(0.25 / shares.calls)  # two standard errors, at their largest
    if abs(shares.real - shares.replayed) <= max(_CLOSE, sampling_error):
        return ""
    text = tr(
        "But the log itself shows {real} in time where the replay gives {replayed}, so do not rely "
        "on these shares. Use roads that are calibrated to this log, and the stations of its time."
    )
    return text.format(real=percent(shares.real), replayed=percent(shares.replayed))


def unrouted_places(answer: WorkloadStudy) -> list[str]:
    """Sentences on the places that no road leads to from a station with an engine."""
    stations = answer.now.fleet.stations
    is_manned = answer.now.fleet.engines > 0
    return unrouted(answer.measure, stations.points[is_manned], stations.turnouts[is_manned])


def has_priorities(answer: WorkloadStudy) -> bool:
    """Whether some runs are urgent and others not, so that only the urgent calls are judged."""
    runs = answer.calls.runs
    return bool(runs and runs.urgent.any() and not runs.urgent.all())


def kind_of_calls(answer: WorkloadStudy) -> str:
    """What the judged calls are called."""
    return tr("urgent calls") if has_priorities(answer) else tr("calls")


def busiest(answer: WorkloadStudy) -> str:
    """Two sentences: on the busiest station, and on how often the nearest one answers."""
    stations = answer.by_station
    hours = answer.by_hour
    top = int(np.nanargmax(stations["busy"]))
    text = tr("The busiest station is “{name}”, whose engine is out {busy} of the time.")
    if stations["engines"][top] > 1:
        text = tr("The busiest station is “{name}”, whose engines are each out {busy} of the time.")
    if hours["waited"][-1]:
        nearest = tr(
            "The nearest station answers {nearest} of the {calls}, and {waited} must wait for a "
            "free engine."
        )
    else:
        nearest = tr(
            "The nearest station answers {nearest} of the {calls}, and some engine is always free."
        )
    return f"{text} {nearest}".format(
        name=stations["name"][top],
        busy=percent(stations["busy"][top]),
        nearest=percent(hours["nearest"][-1]),
        calls=kind_of_calls(answer),
        waited=percent(hours["waited"][-1]),
    )


def percentage_points(share: float, error: float = np.nan, sign: str = "") -> str:
    """A difference of shares in percentage points, with its sampling error.

    >>> percentage_points(0.0123, 0.0004)
    '1.23 ± 0.04'
    >>> percentage_points(-0.00001, sign="+"), percentage_points(0.02, sign="+")
    ('0.00', '+2.00')
    """
    value = round(100 * share, 2)
    text = f"{value:{sign}.2f}" if value else "0.00"
    return text if np.isnan(error) else f"{text} ± {100 * error:.2f}"


def change(answer: WorkloadStudy) -> str:
    """How the share in time differs from the baseline's; empty text if there is none."""
    if answer.before is None:
        return ""
    difference = answer.by_hour["change"][-1]
    error = answer.by_hour["change_err"][-1]
    text = tr(
        "On the same calls, the stations to compare with reach {was} in time, so the change is "
        "{change} percentage points.",
        was=percent(answer.before.hours["share"][-1]),
        change=percentage_points(difference, error, "+"),
    )
    if 0 < abs(difference) <= error:
        text += " " + tr("That is within its sampling error, and may be chance.")
    return text


def best_place(answer: WorkloadStudy) -> str:
    """Where one more engine would gain most, and whether other stations may gain as much."""
    if answer.gains is None:
        return ""
    gain, error = answer.gains.share
    order = np.argsort(answer.gains.ranks)
    best = order[0]
    others = order[1:]
    if gain[best] <= 0:
        return tr(
            "At no station would one more engine bring more of these calls within the standard."
        )
    name = answer.by_station["name"][best]
    text = _best_gain(name, gain[best], error[best], answer.calls.demand)
    is_close = gain[best] - gain[others] < np.hypot(error[best], error[others])
    if is_close.any():
        text += " " + tr(
            "Within the sampling error, {count:,} other stations may gain as much.",
            "Within the sampling error, 1 other station may gain as much.",
            int(is_close.sum()),
        )
    return text


def _best_gain(name: str, gain: float, error: float, demand: RunDemand) -> str:
    """The gain as a sentence: in percentage points, and for a log of a day or more in calls."""
    values = {"name": name, "gain": percentage_points(gain, error)}
    if demand.span < DAY:
        return tr(
            "One more engine would gain most at “{name}”: {gain} percentage points more in time.",
            **values,
        )
    yearly = gain * len(demand.judged) * YEAR / demand.span
    if yearly < 1:
        return tr(
            "One more engine would gain most at “{name}”: {gain} percentage points more in time, "
            "or less than one call a year.",
            **values,
        )
    return tr(
        "One more engine would gain most at “{name}”: {gain} percentage points more in time, or "
        "about {count:,} calls a year.",
        "One more engine would gain most at “{name}”: {gain} percentage points more in time, or "
        "about 1 call a year.",
        round(float(f"{yearly:.2g}")),
        **values,
    )


def comparison(answer: WorkloadStudy) -> list[str]:
    """Sentences that set the replay beside the log: the stations' runs, and the share in time."""
    check = answer.check
    lines = []
    if check and check.idle:
        text = tr(
            "The replay gives some stations more runs than they really made, and others fewer. "
            "Added up, those differences are {miss} of all runs; with no engine ever busy they "
            "would be {idle}."
        )
        miss = percent(check.miss(check.served))
        lines.append(text.format(miss=miss, idle=percent(check.miss(check.idle))))
        top = int(np.nanargmax(check.real_busy))
        text = tr(
            "In the log itself “{name}” is the busiest, and is out {real} of the time, where the "
            "replay gives {replayed}.",
            name=check.served.fleet.stations.names[top],
            real=percent(check.real_busy[top]),
            replayed=percent(check.served.busy.mean[top]),
        )
        lines.append(text)
    if check and check.shares:
        text = tr(
            "The log times the first engine to {count:,} calls. It was really in time at {real} of "
            "them, where the replay gives {replayed}.",
            "The log times the first engine to 1 call. Its real share in time is {real}, where the "
            "replay gives {replayed}.",
            check.shares.calls,
            real=percent(check.shares.real),
            replayed=percent(check.shares.replayed),
        )
        if check.shares.turnout:
            more = tr(
                "The log has no time en route, so a turnout of {seconds:g} s is assumed. If the "
                "roads were calibrated with another, give it as TURNOUT, and add it to STANDARD."
            )
            text += " " + more.format(seconds=check.shares.turnout)
        lines.append(text)
    return lines


def basis(answer: WorkloadStudy) -> str:
    """Sentences on what the figures rest on: the calls, the sampling error, and what is timed."""
    demand = answer.calls.demand
    logged = answer.calls.logged
    if logged is None:
        text = tr(
            "The figures come from {count:,} drawn calls, at {yearly:,.0f} a year and "
            "{minutes:,.4g} minutes each.",
            count=len(demand),
            yearly=len(demand) * answer.scale,
            minutes=demand.busy.mean() / 60,
        )
    else:
        days = round(demand.span / DAY)
        text = tr("The figures come from a replay of {runs} to {calls} over {period}.")
        if not days:
            text = tr("The figures come from a replay of {runs} to {calls} over part of a day.")
        text = text.format(
            runs=tr("{count:,} runs", "1 run", len(demand)),
            calls=tr("{count:,} calls", "1 call", len(demand.firsts)),
            period=tr("{count:,} days", "1 day", days),
        )
        if logged is not demand:
            more = tr("The log has {count:,} of its own, and the growth is {growth:g}%.")
            text += " " + more.format(count=len(logged.firsts), growth=answer.given[GROWTH])
    if np.isfinite(error := answer.by_hour["share_err"][-1]):
        more = tr("The share in time has a sampling error of ± {error} percentage points.")
        text += " " + more.format(error=percentage_points(error))
    return f"{text} {_what_counts(answer)}"


def _what_counts(answer: WorkloadStudy) -> str:
    if answer.now.goal.turnouts.any():
        return tr("A time holds any wait for a free engine, the turnout and the drive.")
    if answer.now.goal.is_timed:
        return tr("A time holds any wait for a free engine and the drive, but no turnout.")
    return tr(
        "Trips are distances here, so a wait cannot be added to them: a call is in time if an "
        "engine within {standard} is free at once. For response times, set METRIC to road and "
        "COST to seconds.",
        standard=within(answer.measure.standard, answer.given.units),
    )


def _overload(served: FleetReplay) -> str:
    return tr(
        "There are more calls than the engines can ever serve: they need {load:,.2f} engines "
        "around the clock, and “{layer}” has {engines:,}. The queue grows without end, so no mean "
        "time is given. Add engines, or check the number of calls and how long they take.",
        load=served.load,
        layer=served.fleet.stations.source.name,
        engines=served.fleet.engines.sum(),
    )


def overload_warnings(answer: WorkloadStudy) -> list[str]:
    """Warnings that the engines of the stations or of the baseline are too few for the calls."""
    lines = []
    for served in filter(None, [answer.now, answer.before]):
        source = served.fleet.stations.source
        engines = int(served.fleet.engines.sum())
        long = (served.answers.wait > HOUR).mean()
        if served.is_overloaded:
            lines.append(_overload(served))
        elif long > _OFTEN_LONG or (
            served.demand.span > DAY and served.load > _NEARLY_FULL * engines
        ):
            text = tr(
                "its engines can hardly keep up: they are out {busy} of the time, and {long} of "
                "the calls wait over an hour. In life, neighbours would be called to help.",
                busy=percent(min(served.load / engines, 1)),
                long=percent(long),
            )
            lines.append(source.say(text))
        if surplus := int((served.sent.station < 0).sum()):
            text = tr(
                "some calls had more units than its {engines}, so {count:,} runs are not made.",
                "some calls had more units than its {engines}, so 1 run is not made.",
                surplus,
                engines=tr("{count:,} engines", "1 engine", engines),
            )
            lines.append(source.say(text))
    return lines
