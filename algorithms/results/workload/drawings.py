"""The map and the charts of a workload study."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...arrays import Indices
from ...declared.schema import ROLE_COLOURS
from ...declared.workload import BUSY_COLOURS
from ...messages import tr
from ...solvers.days import YEAR
from ..report.canvas import GREY, INK, Map, legend, side_by_side
from .tables import LogComparison, WorkloadStudy

_BLUE = ROLE_COLOURS["median"]
_MOST_LATE = 3000  # dots on the map


def draw_map(on: Map, answer: WorkloadStudy) -> None:
    """Draws the stations by how busy they are, and the calls that busy engines made late."""
    measure = answer.measure
    stations = answer.now.fleet.stations
    if measure.routes:
        on.ways(measure.routes.segments, "#d9d5cc")
    on.buildings(measure.town.points, tr("calls") if answer.calls.runs else measure.standard.places)
    if len(late := _made_late(answer)):
        label = tr("made late by busy engines")
        if answer.calls.demand.span > YEAR or len(late) == _MOST_LATE:
            label = tr("{label} (a sample)", label=label)
        on.dots(measure.town.points[late], label, s=14, color=_BLUE, linewidths=0, zorder=3)
    busy = answer.by_station["busy"]
    limits = list(BUSY_COLOURS)
    band = np.where(np.isnan(busy), -1, np.searchsorted(limits[:-1], busy, side="right"))
    labels = [
        tr("busy under {high:.0%}", high=limits[0]),
        *(tr("busy {low:.0%} to {high:.0%}", low=a, high=b) for a, b in zip(limits, limits[1:-1])),
        tr("busy {low:.0%} or more", low=limits[-2]),
        tr("no engine"),
    ]
    colours = [*BUSY_COLOURS.values(), "white"]
    for each in np.unique(band):
        style = {"s": 90 + 40 * each, "color": colours[each], "edgecolors": INK, "zorder": 6}
        on.dots(stations.points[band == each], labels[each], linewidths=0.7, **style)
    order = np.argsort(-busy, kind="stable")
    on.names(stations.points[order], stations.names[order])
    legend(on.axes)


def _made_late(answer: WorkloadStudy) -> Indices:
    """The places of the calls that only busy engines made late, in the last year at most."""
    demand = answer.calls.demand
    answers = answer.now.answers
    runs = demand.firsts[demand.judged]
    is_late = (answers.at_home >= 0.5) & ~answers.covered
    is_recent = demand.time[runs] >= demand.time[-1] - YEAR
    return demand.place[runs[is_late & is_recent]][-_MOST_LATE:]


def day_chart(answer: WorkloadStudy) -> Figure:
    """The calls of each hour of the day, above the shares in time."""
    figure = Figure(figsize=(10, 5), constrained_layout=True)
    above, below = figure.subplots(2, gridspec_kw={"height_ratios": [1, 2]})
    above.bar(np.arange(24) + 0.5, answer.by_hour["calls"][:-1], color=GREY)
    _by_hour(above, tr("Calls"))
    draw_hours(below, answer)
    return figure


def draw_hours(axes: Axes, answer: WorkloadStudy) -> None:
    """Draws the shares that are in time, and that the nearest station answers, hour by hour."""
    hours = answer.by_hour
    middles = np.arange(24) + 0.5
    for name, label, colour, style in [
        ("at_home", tr("in time if no engine were busy"), GREY, "--"),
        ("share", tr("in time"), INK, ".-"),
        ("nearest", tr("answered by the nearest station"), _BLUE, ":"),
    ]:
        axes.plot(middles, 100 * hours[name][:-1], style, color=colour, label=label)
    _by_hour(axes, tr("Share of the calls (%)"))
    axes.set(xlabel=tr("Hour of the day"), ylim=(None, 101))
    legend(axes)


def _by_hour(axes: Axes, label: str) -> None:
    """Sets up the axes of a chart over the hours of the day."""
    axes.set(xlim=(0, 24), xticks=range(0, 25, 3), ylabel=label, axisbelow=True)
    axes.grid(color="#eeeeee")


def draw_check(axes: Axes, check: LogComparison) -> None:
    """Draws each station's replayed runs against its real ones."""
    real = check.real
    made = check.made(check.served)
    most = 1.05 * max(real.max(), made.max())
    axes.plot([0, most], [0, most], color=GREY, linewidth=1, label=tr("a perfect match"))
    axes.scatter(real, made, color=_BLUE, s=22, zorder=3, label=tr("a station"))
    axes.set(xlabel=tr("Real runs"), ylabel=tr("Replayed runs"), xlim=(0, most), ylim=(0, most))
    axes.grid(color="#eeeeee")
    legend(axes)


def overview(answer: WorkloadStudy) -> Figure:
    """The map beside the chart of the hours, for `plot`."""
    figure, ((left, right),) = side_by_side()
    points = answer.now.fleet.stations.points
    draw_map(Map(left, answer.measure.town, answer.given.units, points), answer)
    draw_hours(right, answer)
    return figure
