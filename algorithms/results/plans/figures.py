"""The maps and charts of plans."""

from __future__ import annotations

from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...arrays import Column, Mask
from ...declared.schema import ROLE_COLOURS, STATUS_COLOURS
from ...inputs.measure import Measure
from ...messages import tr
from ...solvers.front import Front
from ...units import Units
from ..report.canvas import GREY, INK, Map, chart, label_axes, legend, role_style, side_by_side
from ..words import ROLE_NAMES, within
from .layout import Layout, moves

STATUS_NAMES = {"new": tr("new"), "closed": tr("closed"), "kept": tr("kept")}
_STATUS_LABELS = {
    "new": tr("new station"),
    "closed": tr("closed station"),
    "kept": tr("kept station"),
}
_RING = {"facecolors": "none", "edgecolors": STATUS_COLOURS["closed"], "s": 80}
_MARKERS = {
    "new": ("*", 260),
    "closed": ("X", 110),
    "kept": ("s", 45),
}  # shape, and area in points²


def draw_stations(on: Map, plan: Layout, is_named: Mask | bool = True) -> None:
    """Draw a plan's stations, and an arrow for each move. Those that change are named first."""
    for pair in moves(plan):
        old, new = on.place(plan.points[list(pair)])
        arrow = {"arrowstyle": "->", "color": INK, "shrinkB": 8}
        on.axes.annotate("", new, old, arrowprops=arrow, zorder=5)
    for status, (marker, size) in _MARKERS.items():
        if (chosen := plan.status == status).any():
            label = _STATUS_LABELS[status]
            style = {"color": STATUS_COLOURS[status], "edgecolors": "white", "zorder": 8}
            on.dots(plan.points[chosen], label, marker=marker, s=size, **style)
            on.names(plan.points[chosen], np.where(is_named, plan.names, "")[chosen])


def plan_map(measure: Measure, plan: Layout, units: Units, axes: Axes | None = None) -> Figure:
    """The map of one plan. Without `axes`, it is as wide as the page."""
    shown = measure.town, units, plan.points
    on = Map(axes, *shown) if axes else Map.sheet(*shown, tallest=7.5)
    if measure.routes:
        on.ways(measure.routes.segments)
    on.buildings(measure.town.points, measure.standard.places)
    for chosen, label, style in [
        (plan.exempt, tr("left out of the worst"), {"marker": "x", "color": INK, "s": 14}),
        (plan.remote, tr("remote, and decides the worst"), _RING),
    ]:
        if len(chosen):
            on.dots(measure.town.points[chosen], label, zorder=4, **style)
    draw_stations(on, plan)
    legend(on.axes)
    return on.figure


def front_chart(front: Front, named: dict[str, Layout], units: Units, axes: Axes) -> Figure:
    """The chart of the mean against the worst, with the named plans marked."""
    axes.plot(front.worst, front.mean, ":", color=GREY)
    label = tr("unbeaten plans (the front)")
    axes.scatter(front.worst, front.mean, color=INK, s=12, label=label, zorder=3)
    for role, plan in named.items():
        axes.scatter(*plan.score[:2], label=ROLE_NAMES[role], **role_style(role))
    chart(axes, units)
    legend(axes)
    return cast(Figure, axes.figure)


def curve_chart(
    measure: Measure, curve: dict[str, Column], target: float, units: Units, axes: Axes
) -> Figure:
    """The chart of the share within the standard, for each number of new stations."""
    has_scatter = not np.isnan(curve.get("ontime", np.nan)).all()
    label = tr("by their typical trip") if has_scatter else tr("best plan")
    axes.plot(curve["added"], 100 * curve["covered"], "o-", color=INK, label=label)
    if has_scatter:
        style: dict[str, Any] = {"color": ROLE_COLOURS["ontime"], "label": tr("expected")}
        axes.plot(curve["added"], 100 * curve["ontime"], "v-", **style)
    axes.axhline(100 * target, color=ROLE_COLOURS["center"], linestyle="--", label=tr("target"))
    share = tr("Within {standard} (%)", standard=within(measure.standard, units))
    label_axes(axes, tr("New stations"), share)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend(axes)
    return cast(Figure, axes.figure)


def overview(measure: Measure, front: Front, named: dict[str, Layout], units: Units) -> Figure:
    """The balanced plan's map beside the chart of the front."""
    _, ((left, right),) = side_by_side()
    plan_map(measure, named["balanced"], units, left)
    left.set_title(tr("The balanced plan"), loc="left", fontsize=10)
    return front_chart(front, named, units, right)


def needed_overview(
    measure: Measure, curve: dict[str, Column], target: float, plan: Layout, units: Units
) -> Figure:
    """The plan's map beside the chart of what each station brings."""
    _, ((left, right),) = side_by_side()
    plan_map(measure, plan, units, left)
    return curve_chart(measure, curve, target, units, right)
