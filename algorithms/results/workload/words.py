"""What a workload study found, in a chief's words."""

from __future__ import annotations

import numpy as np

from ...declared.workload import GROWTH
from ...messages import counted, tr
from ...solvers.days import DAY, HOUR, YEAR
from ...units import percent
from ..unrouted import unrouted
from ..words import within
from .tables import Served, Worked

_NEARLY_FULL = 0.9
_CLOSE = 0.05  # the gap between the replayed and the real share in time that a study can bear


def findings(answer: Worked) -> list[str]:
    """The headline first."""
    lines = [headline(answer), busiest(answer), change(answer), best_place(answer)]
    return [line for line in [*lines, *trust(answer), *gaps(answer), basis(answer)] if line]


def headline(answer: Worked) -> str:
    if answer.now.is_overloaded:
        return _overload(answer.now)
    text = tr(
        "With busy engines counted, {share} of the {calls} are {reached} within {standard}. If "
        "every engine were always at home, it would be {at_home}."
    )
    hours = answer.by_hour
    text = text.format(
        share=percent(hours["share"][-1]),
        calls=kind_of_calls(answer),
        reached=tr("expected to be reached")
        if answer.now.goal.spread
        else tr("reached")
        if answer.now.goal.is_timed
        else tr("answered at once from"),
        standard=within(answer.measure.standard, answer.given.units),
        at_home=percent(hours["at_home"][-1]),
    )
    return " ".join(filter(None, [text, _against_the_log(answer)]))


def _against_the_log(answer: Worked) -> str:
    """A share that the log itself belies must not stand alone."""
    if not (shares := answer.check and answer.check.shares):
        return ""
    luck = 2 * np.sqrt(0.25 / shares.calls)  # two standard errors, at their largest
    if abs(shares.real - shares.replayed) <= max(_CLOSE, luck):
        return ""
    text = tr(
        "But the log itself shows {real} in time where the replay gives {replayed}, so do not rely "
        "on these shares. Use roads that are calibrated to this log, and the stations of its time."
    )
    return text.format(real=percent(shares.real), replayed=percent(shares.replayed))


def gaps(answer: Worked) -> list[str]:
    stations = answer.now.fleet.stations
    is_manned = answer.now.fleet.engines > 0
    return unrouted(answer.measure, stations.points[is_manned], stations.turnouts[is_manned])


def kind_of_calls(answer: Worked) -> str:
    runs = answer.calls.runs
    return tr("urgent calls") if runs and runs.urgent.any() > runs.urgent.all() else tr("calls")


def busiest(answer: Worked) -> str:
    stations = answer.by_station
    hours = answer.by_hour
    top = int(np.nanargmax(stations["busy"]))
    text = tr("The busiest station is “{name}”, whose engine is out {busy} of the time.")
    if stations["engines"][top] > 1:
        text = tr("The busiest station is “{name}”, whose engines are each out {busy} of the time.")
    text += " " + tr("The nearest station answers {nearest} of the {calls}, and {waited}.")
    waited = tr("{share} must wait for a free engine", share=percent(hours["waited"][-1]))
    return text.format(
        name=stations["name"][top],
        busy=percent(stations["busy"][top]),
        nearest=percent(hours["nearest"][-1]),
        calls=kind_of_calls(answer),
        waited=waited if hours["waited"][-1] else tr("some engine is always free"),
    )


def points(share: float, error: float = np.nan, sign: str = "") -> str:
    """A difference of shares in percentage points, with its sampling error.

    >>> points(0.0123, 0.0004), points(-0.00001, sign="+"), points(0.02, sign="+")
    ('1.23 ± 0.04', '0.00', '+2.00')
    """
    value = round(100 * share, 2)
    text = f"{value:{sign}.2f}" if value else "0.00"
    return text if np.isnan(error) else f"{text} ± {100 * error:.2f}"


def change(answer: Worked) -> str:
    if answer.before is None:
        return ""
    difference = answer.by_hour["change"][-1]
    error = answer.by_hour["change_err"][-1]
    text = tr(
        "On the same calls, the stations to compare with reach {was} in time, so the change is "
        "{change} percentage points.",
        was=percent(answer.before.hours["share"][-1]),
        change=points(difference, error, "+"),
    )
    if 0 < abs(difference) <= error:
        text += " " + tr("That is within its sampling error, and may be chance.")
    return text


def best_place(answer: Worked) -> str:
    if answer.gains is None:
        return ""
    (gain, error) = answer.gains.share
    order = np.argsort(answer.gains.ranks)
    best = order[0]
    names = answer.by_station["name"]
    demand = answer.calls.demand
    if gain[best] <= 0:
        return tr(
            "At no station would one more engine bring more of these calls within the standard."
        )
    text = tr(
        "One more engine would gain most at “{name}”: {gain} percentage points more in time",
        name=names[best],
        gain=points(gain[best], error[best]),
    )
    if demand.span >= DAY:
        yearly = gain[best] * len(demand.judged) * YEAR / demand.span
        calls = counted(round(float(f"{yearly:.2g}")), tr("call"), tr("calls"))
        calls = tr("about {calls}", calls=calls) if yearly >= 1 else tr("less than one call")
        text += tr(", or {calls} a year", calls=calls)
    is_close = gain[best] - gain[order[1:]] < np.hypot(error[best], error[order[1:]])
    if is_close.any():
        rivals = counted(int(is_close.sum()), tr("other station"), tr("other stations"))
        return text + tr(". Within the sampling error, {rivals} may gain as much.", rivals=rivals)
    return text + "."


def trust(answer: Worked) -> list[str]:
    check = answer.check
    lines = []
    if check and check.idle:
        text = tr(
            "The replay gives some stations more runs than they really made, and others fewer. "
            "Added up, those differences are {miss} of all runs; with no engine ever busy they "
            "would be {idle}."
        )
        miss, idle = (percent(check.miss(each)) for each in (check.served, check.idle))
        lines.append(text.format(miss=miss, idle=idle))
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
            "The log times the first engine to {calls}. It was really in time at {real} of them, "
            "where the replay gives {replayed}.",
            calls=counted(check.shares.calls, tr("call"), tr("calls")),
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


def basis(answer: Worked) -> str:
    """What the figures rest on."""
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
        text = tr(
            "The figures come from a replay of {runs} to {calls} over {period}.",
            runs=counted(len(demand), tr("run"), tr("runs")),
            calls=counted(len(demand.firsts), tr("call"), tr("calls")),
            period=counted(days, tr("day"), tr("days")) if days else tr("part of a day"),
        )
        if logged is not demand:
            more = tr("The log has {count:,} of its own, and the growth is {growth:g}%.")
            text += " " + more.format(count=len(logged.firsts), growth=answer.given[GROWTH])
    if np.isfinite(error := answer.by_hour["share_err"][-1]):
        more = tr("The share in time has a sampling error of ±\u00a0{error} percentage points.")
        text += " " + more.format(error=points(error))
    return f"{text} {_what_counts(answer)}"


def _what_counts(answer: Worked) -> str:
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


def _overload(served: Served) -> str:
    return tr(
        "There are more calls than the engines can ever serve: they need {load:,.2f} engines "
        "around the clock, and “{layer}” has {engines:,}. The queue grows without end, so no mean "
        "time is given. Add engines, or check the number of calls and how long they take.",
        load=served.load,
        layer=served.fleet.stations.source.name,
        engines=served.fleet.engines.sum(),
    )


def alarms(answer: Worked) -> list[str]:
    lines = []
    for served in filter(None, [answer.now, answer.before]):
        source = served.fleet.stations.source
        engines = int(served.fleet.engines.sum())
        long = (served.answers.wait > HOUR).mean()
        if served.is_overloaded:
            lines.append(_overload(served))
        elif long > 0.1 or (served.demand.span > DAY and served.load > _NEARLY_FULL * engines):
            text = tr(
                "its engines can hardly keep up: they are out {busy} of the time, and {long} of "
                "the calls wait over an hour. In life, neighbours would be called to help.",
                busy=percent(min(served.load / engines, 1)),
                long=percent(long),
            )
            lines.append(source.say(text))
        if surplus := int((served.sent.station < 0).sum()):
            text = tr(
                "some calls had more units than its {engines}, so {runs} not made.",
                engines=counted(engines, tr("engine"), tr("engines")),
                runs=counted(surplus, tr("run is"), tr("runs are")),
            )
            lines.append(source.say(text))
    return lines
