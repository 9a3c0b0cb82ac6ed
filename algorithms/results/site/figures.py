"""The figures of the tools for one station."""

from __future__ import annotations

from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from ...arrays import Floats, Mask
from ...geometry.geos import shapes_of
from ...geometry.shapes import HOLE, SHELL
from ...inputs.buildings import Town
from ...inputs.land import Plot
from ...messages import CentdianError, tr
from ...solvers.scores import Scores
from ...units import Units
from ..report.canvas import GREY, INK, RAMP, Map, chart, legend, role_style, side_by_side
from ..report.lettering import as_label
from ..words import ROLE_NAMES, district_name
from .answer import DrivenLines, ExistingStations, LeftOut, SiteAnswer

_MOST_ROWS = 50  # districts in one figure


def draw_map(answer: SiteAnswer, axes: Axes | None = None) -> Figure:
    """The buildings, the Pareto set and the sites; without `axes`, as wide as the page."""
    town = answer.town
    sites = np.array([site.point for site in answer.sites])
    shown = town, answer.units, sites
    on = Map(axes, *shown) if axes else Map.sheet(*shown, tallest=8)
    axes = on.axes
    if plot := answer.find(Plot):
        on.area(shapes_of([plot.whole]), tr("allowed land"))
    if ways := answer.find(DrivenLines):
        on.ways(ways.segments, "#a88c5a")
    on.buildings(town.points, answer.standard.places)
    _draw_unbeaten(answer, on)
    farthest = np.concatenate([site.farthest for site in answer.sites])
    rings = {"facecolors": "none", "edgecolors": INK, "s": 70, "zorder": 4}
    on.dots(town.points[farthest], tr("farthest buildings"), **rings)
    if left_out := answer.find(LeftOut):
        on.dots(
            town.points[left_out.buildings], tr("left out"), marker="x", color=INK, s=14, lw=0.8
        )
    if today := answer.find(ExistingStations):
        on.stations(today.points)
    for site in answer.sites:
        on.dots(site.point[None], ROLE_NAMES[site.role], **role_style(site.role))
    legend(axes)
    return cast(Figure, axes.figure)


def _draw_unbeaten(answer: SiteAnswer, on: Map) -> None:
    """Draw the Pareto set, or the sites of the front if the tool has no such output."""
    columns, shapes = answer.drawings.get("PARETO_SET", answer.drawings["FRONT"])()
    colours = RAMP(columns["along"])
    label = tr("unbeaten sites")
    if shapes is not None and "PARETO_SET" in answer.drawings:
        outlines = shapes.moved(on.place(shapes.xy)).take(shapes.kind != HOLE)
        style: dict[str, Any] = {
            "linewidths": 2.5,
            "zorder": 3,
            "joinstyle": "round",
            "capstyle": "round",
        }
        fill = colours if (shapes.kind == SHELL).any() else "none"
        pieces = PolyCollection(outlines.paths, closed=False, facecolors=fill, **style)
        pieces.set_edgecolor(list(colours))
        on.axes.add_collection(pieces)
        on.axes.plot([], [], color=RAMP(0.5), linewidth=2.5, label=label)
    elif shapes is not None:
        on.dots(shapes.xy, label, color=colours, s=12, zorder=3)


def draw_front(answer: SiteAnswer, axes: Axes) -> Figure:
    """The front, with the sites on it."""
    front = answer.front
    rows = np.column_stack([front.worst, front.mean])
    steps = np.stack([rows[:-1], rows[1:]], axis=1)
    jump = front.jump[:-1]
    line = np.insert(rows, np.flatnonzero(jump) + 1, np.nan, 0)
    axes.plot(*line.T, c=INK, label=tr("unbeaten sites (the front)"))
    if jump.any():
        style: dict[str, Any] = {"colors": GREY, "linestyles": ":", "label": tr("no site between")}
        axes.add_collection(LineCollection(list(steps[jump]), **style))
        axes.scatter(steps[jump, :, 0], steps[jump, :, 1], color=INK, s=6)
    if today := answer.find(ExistingStations):
        label = tr("existing stations")
        axes.scatter(*today.score[:2], marker="*", s=130, color=INK, label=label)
    for site in answer.sites:
        axes.scatter(*site.score[:2], label=ROLE_NAMES[site.role], **role_style(site.role))
    chart(axes, answer.units)
    legend(axes)
    return cast(Figure, axes.figure)


def trade_off(answers: dict[Any, SiteAnswer], titled: bool = False) -> Figure:
    """A map beside a chart, in one row for each district."""
    if len(answers) > _MOST_ROWS:
        text = tr("One figure holds at most {most} districts. Use the report, or solve fewer.")
        raise CentdianError(text.format(most=_MOST_ROWS))
    figure, grid = side_by_side(len(answers))
    for (left, right), (value, answer) in zip(grid, answers.items()):
        draw_map(answer, left)
        draw_front(answer, right)
        if titled:
            left.set_title(as_label(district_name(value)), loc="left")
    return figure


def candidates(town: Town, points: Floats, scores: Scores, unbeaten: Mask, units: Units) -> Figure:
    """The candidates on the map and in (worst, mean)."""
    figure, ((left, right),) = side_by_side()
    on = Map(left, town, units, points)
    on.buildings(town.points, tr("buildings"))
    for chosen, label, colour in [
        (~unbeaten, tr("beaten"), INK),
        (unbeaten, tr("unbeaten"), RAMP(0.5)),
    ]:
        on.dots(points[chosen], label, color=colour, s=25, zorder=3)
        right.scatter(scores.worst[chosen], scores.mean[chosen], color=colour, s=25, label=label)
    chart(right, units)
    legend(left)
    return figure
