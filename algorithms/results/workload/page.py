"""The report of a workload study."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ...arrays import Column
from ...messages import Feedback, tr
from ...solvers.days import DAY
from ...units import Metric, Units, amount, percent
from ..calls.words import SECONDS, shares
from ..report.canvas import Map, panel
from ..report.page import picture, table_of, tag, whole_page
from ..words import how_measured, within
from . import words
from .drawings import day_chart, draw_check, draw_map
from .tables import FleetReplay, LogComparison, WorkloadStudy

_BEST_SHOWN = 10  # stations in the ranking for one more engine
_OTHERS_SHOWN = 3  # stations that answer in another's area
_SHORT = 90 * DAY  # a log under a season long


def page(answer: WorkloadStudy, feedback: Feedback) -> str:
    """The whole report as HTML."""
    help_ = method(answer)
    if answer.measure.metric != Metric.ROAD:
        help_.append(how_measured(answer.measure.metric, answer.given))
    title = tr("How busy the stations are")
    return whole_page(title, chapter(answer), help_, answer.given, feedback)


def chapter(answer: WorkloadStudy) -> list[str]:
    """The study as blocks of HTML: its findings and its map, and then a section for each table."""
    on = Map.sheet(answer.measure.town, answer.given.units, answer.now.fleet.stations.points)
    draw_map(on, answer)
    lines = words.busiest(answer), words.change(answer), words.best_place(answer)
    headline = words.headline(answer)
    warnings = [*answer.unit_warnings, *words.overload_warnings(answer)]
    return [
        tag("p", headline, "finding"),
        *(tag("p", text, "warning") for text in warnings if text != headline),
        *(tag("p", line) for line in [*lines, words.basis(answer)] if line),
        *(tag("p", text, "small") for text in words.unrouted_places(answer)),
        picture(on.axes.figure, tr("Map of the stations, coloured by how busy they are")),
        *_response(answer),
        *_ranking(answer),
        *_stations(answer),
        *_areas(answer),
        *_day(answer),
        *(_trust(answer) if answer.calls.runs else []),
    ]


def method(answer: WorkloadStudy) -> list[str]:
    """The paragraphs on how to read the chapter."""
    rule = tr(
        "A run is one engine sent to one call. Each run goes to the nearest free engine, and waits "
        "its turn if none is free. Figures of response are those of a call's first engine. A "
        "station's area is where it is the nearest that has an engine."
    )
    return [
        rule,
        tr(
            "Other calls of the same kind would give slightly other figures. The sampling error, "
            "after ±, is how far they stray in 19 cases of 20. It does not cover what the model "
            "leaves out. From 80% to 81% is one percentage point."
        ),
        tr(
            "Left out are move-ups (an engine that stands in at an empty station), engines sent "
            "while on the road, time out of service for training, and mutual aid from neighbours. "
            "A run takes the same time whichever engine makes it."
        ),
    ]


def _counts(values: Iterable[float]) -> list[str]:
    return [f"{value:,.0f}" for value in values]


def _amount(value: float, units: Units) -> str:
    """A time or a distance. One that is NaN grows without end, under overload."""
    return tr("no limit") if np.isnan(value) else amount(value, units)


def _response(answer: WorkloadStudy) -> list[str]:
    """The section on what busy engines cost, with a column for the baseline if there is one."""
    units = answer.given.units
    spread = answer.now.goal.spread
    standard = within(answer.measure.standard, units)

    def column(served: FleetReplay) -> dict[str, str]:
        last = {name: values[-1] for name, values in served.hours.items()}
        share = tr("Expected in time (within {standard})") if spread else tr("In time ({standard})")
        p90 = tr("90% of typical trips within") if spread else tr("90% within")
        mean = tr("Mean time, with the wait") if served.goal.is_timed else tr("Mean trip")
        return {
            tr("Engines"): f"{served.fleet.engines.sum():,}",
            share.format(standard=standard): percent(last["share"]),
            tr("The same if no engine were ever busy"): percent(last["at_home"]),
            tr("Answered by the nearest station"): percent(last["nearest"]),
            tr("Had to wait for a free engine"): percent(last["waited"]),
            tr("Mean wait, over all calls"): _amount(last["wait"], SECONDS),
            mean: _amount(last["mean"], units),
            p90: _amount(last["p90"], units),
            tr("Busiest engine's share of time out"): percent(float(np.nanmax(served.busy.mean))),
        }

    now = column(answer.now)
    columns: dict[str, Iterable[str]] = {"": now}
    if answer.before:
        columns[tr("Before")] = column(answer.before).values()
    columns[tr("After") if answer.before else tr("All day")] = now.values()
    return [tag("h2", tr("What busy engines cost")), table_of(columns)]


def _ranking(answer: WorkloadStudy) -> list[str]:
    """The section on where one more engine would gain most."""
    heading = tag("h2", tr("Where one more engine would gain most"))
    gains = answer.gains
    if gains is None:
        return [heading, tag("p", tr("On these calls, one more engine cannot be judged."))]
    best = np.argsort(gains.ranks)[:_BEST_SHOWN]
    stations = answer.by_station
    columns: dict[str, Iterable[object]] = {
        tr("Station"): stations["name"][best],
        tr("Rank"): gains.ranks[best],
        tr("Busy now"): shares(stations["busy"][best]),
        tr("More in time (percentage points)"): [
            words.percentage_points(gains.share.mean[each], gains.share.error[each])
            for each in best
        ],
    }
    if not answer.now.is_overloaded:
        units = answer.given.units
        columns[tr("Mean shorter by")] = [amount(each, units, 1) for each in gains.saved[best]]
    text = tr(
        "The same calls were run again with one more engine in each station in turn. The gains are "
        "the whole town's, and those of neighbours do not add up."
    )
    if gains.runs < len(answer.calls.demand):
        text += " " + tr("This took the last {count:,} runs.", count=gains.runs)
    return [heading, tag("p", text), table_of(columns)]


def _busiest_first(answer: WorkloadStudy) -> dict[str, Column]:
    """The table of stations, sorted. Its column `order` has each row's station."""
    order = np.argsort(-answer.by_station["busy"], kind="stable")
    return {"order": order, **{name: each[order] for name, each in answer.by_station.items()}}


def _stations(answer: WorkloadStudy) -> list[str]:
    """The section on how busy each station is."""
    stations = _busiest_first(answer)
    is_log = answer.calls.runs is not None
    columns: dict[str, Iterable[object]] = {
        tr("Station"): stations["name"],
        tr("Engines"): stations["engines"],
        tr("Runs") if is_log else tr("Runs a year"): _counts(stations["runs"]),
        **({tr("Busy before"): shares(stations["busy_was"])} if answer.before else {}),
        tr("Busy"): shares(stations["busy"]),
        tr("Its area in time"): shares(stations["share"]),
        tr("If no engine were busy"): shares(stations["at_home"]),
    }
    text = tr("Busy is the share of the time that each of a station's engines is out on a run.")
    if not is_log:
        more = tr("Its sampling error is at most ± {error} percentage points.")
        text += " " + more.format(error=words.percentage_points(np.nanmax(stations["busy_err"])))
    return [tag("h2", tr("How busy each station is")), tag("p", text), table_of(columns)]


def _areas(answer: WorkloadStudy) -> list[str]:
    """The section on who answers the calls in each station's area."""
    stations = _busiest_first(answer)
    answers = answer.now.answers
    shown = stations["calls"] > 0
    names = answer.by_station["name"]

    def other_stations(area: int) -> str:
        counts = answer.now.count(answers.station[answers.area == area])
        others = [each for each in np.argsort(-counts, kind="stable") if each != area]
        parts = counts / counts.sum()
        return "; ".join(
            f"{names[i]}: {percent(parts[i])}" for i in others[:_OTHERS_SHOWN] if counts[i]
        )

    calls = tr("Urgent calls") if words.has_priorities(answer) else tr("Calls")
    columns: dict[str, Iterable[object]] = {
        tr("Area of"): stations["name"][shown],
        calls if answer.calls.runs else tr("Calls a year"): _counts(stations["calls"][shown]),
        tr("Its own engine came first"): shares(stations["own"][shown]),
        tr("Who else came most"): [other_stations(area) for area in stations["order"][shown]],
    }
    return [tag("h2", tr("Who answers in whose area")), table_of(columns)]


def _day(answer: WorkloadStudy) -> list[str]:
    """The section on the hours of the day."""
    heading = tag("h2", tr("The day, hour by hour"))
    if answer.calls.runs is None:
        text = tr(
            "Drawn calls come evenly around the clock, so all hours are alike. Real ones crowd "
            "into the daytime, when engines are busier than this. A dispatch log would show that."
        )
        return [heading, tag("p", text)]
    figure = day_chart(answer)
    hours = answer.by_hour
    peak = int(hours["calls"][:-1].argmax())
    text = tr(
        "Most {calls} come between {start}:00 and {end}:00. Then {share} are in time, and the "
        "nearest station answers {nearest}.",
        calls=words.kind_of_calls(answer),
        start=peak,
        end=peak + 1,
        share=percent(hours["share"][peak]),
        nearest=percent(hours["nearest"][peak]),
    )
    return [heading, tag("p", text), picture(figure, tr("Chart of the calls by hour of the day"))]


def _trust(answer: WorkloadStudy) -> list[str]:
    """The section on how far to trust the replay of a log."""
    check = answer.check
    lines = words.comparison(answer)
    if check is None:
        lines.append(tr("These stations are a plan, so the log cannot test their replay."))
    elif check.idle is None:
        lines.append(tr("No unit is matched with a station, so the real runs are not compared."))
    if answer.calls.demand.span < _SHORT:
        lines.append(tr("The log is short, and its days may not be typical of a year."))
    return [
        tag("h2", tr("How far to trust the replay")),
        *(tag("p", line) for line in [*lines, *answer.calls.notes]),
        *(_real_and_replayed(check) if check and check.idle else []),
    ]


def _real_and_replayed(check: LogComparison) -> list[str]:
    """The chart and the table of each station's real and replayed runs."""
    stations = check.served.fleet.stations
    text = tr(
        "This compares the log as it was, without growth, on the stations of “{layer}”. It is fair "
        "only if those are the stations of the log's time. It counts the runs of units that are "
        "matched with a station. The largest differences come first.",
        layer=stations.source.name,
    )
    axes = panel(4)
    real = check.real
    made = check.made(check.served)
    draw_check(axes, check)
    order = np.argsort(-np.abs(made - real), kind="stable")
    columns: dict[str, Iterable[object]] = {
        tr("Station"): stations.names[order],
        tr("Real runs"): _counts(real[order]),
        tr("Replayed runs"): _counts(made[order]),
        tr("Difference"): [f"{each:+,}" if each else "0" for each in (made - real)[order]],
        tr("Really busy"): shares(check.real_busy[order]),
        tr("Busy in the replay"): shares(check.served.busy.mean[order]),
    }
    chart = picture(axes.figure, tr("Chart of each station's replayed runs against its real ones"))
    return [tag("p", text), chart, table_of(columns)]
