"""The report of a dispatch log: the performance chapter of a study."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from ...arrays import Floats
from ...declared.readcalls import FLAWS
from ...declared.schema import ROLE_COLOURS
from ...inputs.buildings import Town
from ...inputs.calls.log import DispatchLog
from ...inputs.given import Given
from ...messages import Feedback, tr
from ...solvers.days import DAY
from ...units import Units, amount, percent
from ..report.canvas import GREY, Map, legend, panel, scale, side_by_side
from ..report.page import picture, table, table_of, tag, whole_page
from . import words
from .figures import SHOWN, Performance
from .words import SECONDS, STEP_NAMES

_IN_TIME = ROLE_COLOURS["median"]
_LATE = "#c62f2f"
_COLOURS = dict(zip(SHOWN, (GREY, ROLE_COLOURS["cover"], _IN_TIME, _IN_TIME, _LATE)))
_DAYS = (
    tr("Monday"),
    tr("Tuesday"),
    tr("Wednesday"),
    tr("Thursday"),
    tr("Friday"),
    tr("Saturday"),
    tr("Sunday"),
)
_FEW_WEEKS = 70 * DAY  # in a shorter log, one more Monday adds over a tenth to Monday's calls
_MOST_UNITS = 200  # rows of the table
_MOST_DOTS = 30_000  # calls on the map
_ALL_DOTS = 15_000  # square points that the map's dots cover together


def page(found: Performance, log: DispatchLog, given: Given, feedback: Feedback) -> str:
    """The whole report as HTML: the chapter, and which fields were read."""
    labels = {each.name: f"{each.label} ({each.name})" for each in given.tool.INPUTS}
    body = [
        *chapter(found),
        *(tag("p", text) for text in words.not_kept(log)),
        tag("h2", tr("The fields that were read")),
        *(tag("p", text) for text in log.hints),
        table([], [(labels[name], field) for name, field in log.columns.items()], numbers=False),
    ]
    title = tr("How fast the calls in “{name}” were reached", name=found.runs.source.name)
    return whole_page(title, body, words.terms(), given, feedback)


def chapter(found: Performance, roads: Floats | None = None) -> list[str]:
    """The log's performance as blocks of HTML. `roads` are segments to draw under the calls."""
    body = [tag("p", words.finding(found), "finding"), tag("p", words.extent(found))]
    steps = [step for step in SHOWN if not np.isnan(found.seconds[step][found.first_arrived]).all()]
    if steps:
        heading = tr("The first unit to each call")
        if found.runs.is_prioritised:
            heading = tr("The first unit to urgent calls")
        body += [tag("h2", heading), _standards(found, steps)]
        body += [tag("p", text, "small") for text in words.caveats(found)]
    if found.town:
        on = Map.sheet(found.town, Units())
        if roads is not None:
            on.ways(roads, "#c4c0b8")
        _draw_map(on, found, found.town)
        body += [
            tag("h2", tr("Where the calls are")),
            picture(on.axes.figure, tr("Map of the calls, and of those that were reached late")),
        ]
    steps = [step for step in steps if step in _charted(found)]
    if found.week.any():
        body += _by_time(found, steps)
    if len(found.by_unit["unit"]) > 1:
        body += [
            tag("h2", tr("By unit") if found.runs.has_units else tr("By station")),
            *_units(found, steps),
        ]
    rows = [(flaw.capitalize(), f"{n:,}", FLAWS[flaw]) for flaw, n in found.flaws.items()]
    flaws = table([tr("Flaw"), tr("Rows"), tr("What that means for a run")], rows)
    return [
        *body,
        tag("h2", tr("What was left out, and why")),
        flaws if rows else tag("p", tr("No run has a flaw.")),
    ]


def _times(seconds: Iterable[float]) -> list[str]:
    return ["" if np.isnan(each) else amount(each, SECONDS) for each in seconds]


def _charted(found: Performance) -> list[str]:
    """The steps that charts and tables show: the single ones, and a sum only if it is judged."""
    return list(dict.fromkeys(["handling", "turnout", "travel", found.judged]))


def _standards(found: Performance, steps: list[str]) -> str:
    """The table of each step's times beside its limit, for the first unit to each call."""
    figures = found.overall(found.first_arrived)
    target = words.target(found)
    header = [tr("Step"), tr("Calls timed"), tr("Half within")]
    header += [tr("{share} within", share=target), tr("Standard for {share}", share=target)]
    header += [tr("Within the standard"), tr("Met")]
    rows = []
    for step in steps:
        seconds = found.seconds[step][found.first_arrived]
        seconds = seconds[~np.isnan(seconds)]
        limit = found.limits.get(step, np.nan)
        verdict = ["", ""]
        if step in found.limits:
            is_met = figures[step] <= limit
            verdict = [percent((seconds <= limit).mean()), tr("yes") if is_met else tr("no")]
        times = _times([float(np.median(seconds)), figures[step], limit])
        rows.append([STEP_NAMES[step], f"{len(seconds):,}", *times, *verdict])
    return table(header, rows)


def _figures(found: Performance, of: dict[str, Floats], steps: list[str]) -> dict[str, list[str]]:
    """Table columns, by their headings, for the figures `of` some groups of runs."""
    text = tr("{step}, {share} within")
    share = words.target(found)
    columns = {text.format(step=STEP_NAMES[s], share=share): _times(of[s]) for s in steps}
    if found.judged in steps:
        limit = amount(found.limits[found.judged], SECONDS)
        heading = tr("{step} within {limit}", step=STEP_NAMES[found.judged], limit=limit)
        columns[heading] = words.shares(of["covered"])
    return columns


def _by_time(found: Performance, steps: list[str]) -> list[str]:
    """The sections on when the calls come, and on how fast they are reached at each hour."""
    week = panel(3.2)
    calls = found.week.sum(axis=0)
    _draw_week(week, found)
    body = [
        tag("h2", tr("When the calls come")),
        picture(week.figure, tr("Chart of the number of calls in each hour of each weekday")),
    ]
    if found.period[0] < 7 * DAY:
        body.append(tag("p", tr("The log covers less than a week."), "small"))
    elif found.period[0] < _FEW_WEEKS:
        text = tr("These are totals, and in so short a log some weekdays may come once more.")
        body.append(tag("p", text, "small"))
    if steps:
        hours = panel(3.6)
        _draw_hours(hours, found, steps)
        columns = {
            tr("Hour"): [f"{hour:02}:00" for hour in range(24)],
            tr("All calls"): [f"{count:,}" for count in calls],
        }
        heading = tr("The first unit, by the hour of the day")
        if found.runs.is_prioritised:
            heading = tr("The first unit to urgent calls, by the hour of the day")
        body += [
            tag("h2", heading),
            picture(hours.figure, tr("Chart of the times in each hour of the day")),
            table_of({**columns, **_figures(found, found.by_hour, steps)}),
        ]
    return body


def _units(found: Performance, steps: list[str]) -> list[str]:
    """The table of the units with the most runs, after its notes."""
    counts = found.by_unit["runs"]
    rows = np.sort(np.argsort(-counts[:-1], kind="stable")[:_MOST_UNITS])
    units = {name: column[[*rows, -1]] for name, column in found.by_unit.items()}
    columns = {
        tr("Unit") if found.runs.has_units else tr("Station"): [*units["unit"][:-1], tr("All")],
        tr("Runs"): [f"{count:,}" for count in units["runs"]],
    }
    notes = [tr("Times are those of all a unit's runs, whether or not it came first.")]
    if found.runs.is_prioritised:
        notes = [tr("Times are those of all a unit's urgent runs, whether or not it came first.")]
    if not found.runs.has_units:
        notes.append(tr("The log names no units, so those of a station count as one."))
    if not np.isnan(units["busy"][-1]):
        columns[tr("Time busy")] = words.shares(units["busy"])
        notes.append(tr("Time busy is a share of the log's period; for all, it is the mean."))
        if paused := round(found.period[1] / DAY):
            text = tr(
                "Long gaps in the log, of {count:,} days, do not count.",
                "Long gaps in the log, of 1 day, do not count.",
                paused,
            )
            notes.append(text)
    if len(rows) < len(counts) - 1:
        notes.append(tr("These are the {most} units with the most runs.", most=_MOST_UNITS))
    return [tag("p", " ".join(notes)), table_of({**columns, **_figures(found, units, steps)})]


def _draw_map(on: Map, found: Performance, town: Town) -> None:
    """Draws each call as reached in time, reached late, or not judged."""
    point = np.full(len(found.runs), -1)
    point[town.rows] = np.arange(len(town.rows))
    rows = found.placed(point >= 0)
    late = np.full(found.runs.incident.max() + 1, np.nan)
    late[found.runs.incident[found.first_arrived]] = found.late[found.first_arrived]
    rows = rows[point[rows] >= 0]
    # One sample of all the calls, so that the late ones keep their share of the map.
    shown = rows[:: len(rows) // _MOST_DOTS + 1]
    state = late[found.runs.incident[shown]]
    size = np.clip(_ALL_DOTS / len(shown), 2, 24)
    unjudged = tr("not urgent, or not timed") if found.runs.is_prioritised else tr("not timed")
    for chosen, label, colour, marker, layer in [
        (np.isnan(state), unjudged, "#b4b9bf", "o", 2),
        (state == 0, tr("reached in time"), _IN_TIME, "o", 3),
        (state == 1, tr("reached late"), _LATE, "D", 4),
    ]:
        if chosen.any():
            label = label if len(shown) == len(rows) else tr("{label} (a sample)", label=label)
            style = {"color": colour, "marker": marker, "linewidths": 0, "zorder": layer}
            on.dots(town.points[point[shown[chosen]]], label, s=size * (1 + (layer == 4)), **style)
    legend(on.axes)


def _draw_week(axes: Axes, found: Performance) -> None:
    cells = axes.pcolormesh(found.week, cmap="Blues", vmin=0, edgecolors="white", linewidth=0.5)
    axes.set(xticks=range(0, 25, 2), yticks=np.arange(7) + 0.5, yticklabels=_DAYS, ylim=(7, 0))
    axes.set_xlabel(tr("Hour of the day"))
    bar = axes.figure.colorbar(cells, ax=axes, label=tr("Calls"), pad=0.01)
    bar.locator = MaxNLocator(5, integer=True)
    bar.formatter = StrMethodFormatter("{x:,.0f}")
    bar.update_ticks()


def _draw_hours(axes: Axes, found: Performance, steps: list[str]) -> None:
    for step, marker in zip(steps, "s^oD"):
        style: dict[str, Any] = {"color": _COLOURS[step], "marker": marker, "markersize": 4}
        axes.plot(np.arange(24) + 0.5, found.by_hour[step], label=STEP_NAMES[step], **style)
        if step in found.limits:
            axes.axhline(found.limits[step], color=_COLOURS[step], linestyle="--", linewidth=1)
    axes.plot([], [], "k--", linewidth=1, label=tr("the standard"))
    axes.set(xlabel=tr("Hour of the day"), xticks=range(0, 25, 2), xlim=(0, 24), ylim=(0, None))
    unit = scale(axes.yaxis, SECONDS)
    axes.set_ylabel(tr("{share} within ({unit})", share=words.target(found), unit=unit))
    axes.grid(color="#eeeeee")
    legend(axes)


def overview(found: Performance) -> Figure:
    """The map beside the chart of the hours, for `plot`."""
    figure, ((left, right),) = side_by_side()
    if found.town:
        _draw_map(Map(left, found.town, Units()), found, found.town)
    _draw_hours(right, found, _charted(found))
    return figure
