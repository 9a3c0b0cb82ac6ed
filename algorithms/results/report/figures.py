"""Maps and charts for the report and for `plot()`.

They use matplotlib's objects alone: pyplot keeps global state, and is unsafe in a worker thread.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ...arrays import Column, Floats, Mask, bounds, cross, sample
from ...geometry.geos import shapes_of
from ...geometry.shapes import HOLE, SHELL, Shapes
from ...inputs.buildings import Town
from ...inputs.land import Plot
from ...messages import CentdianError, tr
from ...solvers.scores import Scores
from ...units import UNIT
from ..answer import Answer, LeftOut, Today, Ways
from ..words import district_name

# The colours are those of resources/styles. Shape and size tell the sites apart in grey print.
ROLES = {
    "median": ("#1f5fbf", "o", 110),
    "balanced": ("#a13fa5", "D", 60),
    "center": ("#f06423", "s", 45),
    "limit": ("#1b8a5a", "^", 85),
}
_RAMP = LinearSegmentedColormap.from_list("", [colour for colour, *_ in ROLES.values()][:3])
_GREY, _INK = "#9aa0a6", "#202124"
_DOTS = 30_000
_MOST_ROWS = 50


class _Map:
    """Axes in metres from the buildings' lower-left corner, with the frame's north up."""

    def __init__(self, axes: Axes, town: Town, *shown: Floats) -> None:
        self.axes, self.frame = axes, town.frame
        self.origin = bounds(town.frame.turned(town.points, back=True))[0]
        box = bounds(self.place(np.concatenate([town.points, *shown])))
        axes.update_datalim(box + np.array([[-1], [1]]) * max(np.ptp(box, axis=0).max() / 50, 0.5))
        axes.set_aspect("equal", adjustable="datalim")
        _dress(axes, tr("East (m)"), tr("North (m)"))

    def place(self, xy: Floats) -> Floats:
        return self.frame.turned(xy.reshape(-1, 2), back=True).reshape(xy.shape) - self.origin

    def dots(self, points: Floats, label: str, **style: Any) -> None:
        self.axes.scatter(*self.place(points).T, label=label, **style)

    def buildings(self, points: Floats, label: str, colour: str = _GREY) -> None:
        shown = sample(points, _DOTS)
        label = label if len(shown) == len(points) else tr("{label} (a sample)", label=label)
        size = 2 if len(points) > 300 else 12
        self.dots(shown, label, s=size, color=colour, linewidths=0, zorder=2)

    def stations(self, points: Floats) -> None:
        self.dots(points, tr("existing stations"), marker="*", s=130, color=_INK, zorder=5)

    def area(self, shapes: Shapes, label: str) -> None:
        rings = []
        for ring, kind in zip(shapes.moved(self.place(shapes.xy)).paths, shapes.kind):
            # matplotlib leaves a hole open only if it winds against its shell.
            is_clockwise = cross(ring[:-1], ring[1:]).sum() < 0
            rings.append(Path(ring if is_clockwise == (kind == HOLE) else ring[::-1], closed=True))
        self.axes.add_artist(PathPatch(Path.make_compound_path(*rings), color="#e3f1df", lw=0))
        self.axes.fill([], [], color="#e3f1df", label=label)


def _dress(axes: Axes, x: str, y: str) -> None:
    axes.set(xlabel=x, ylabel=y)
    axes.tick_params(labelsize=9)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{round(value, 6) + 0:,.9g}"))


def _chart(axes: Axes, unit: str) -> None:
    _dress(axes, tr("Worst ({unit})", unit=unit), tr("Mean ({unit})", unit=unit))
    axes.grid(color="#eeeeee")
    axes.set_axisbelow(True)
    axes.margins(0.08)


def _legend(axes: Axes) -> None:
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncol=3, frameon=False, fontsize=9)


def _role_style(role: str) -> dict[str, Any]:
    colour, marker, size = ROLES[role]
    return {"color": colour, "marker": marker, "s": size, "edgecolors": "white", "zorder": 6}


def draw_map(axes: Axes, answer: Answer) -> None:
    """The buildings, the Pareto set and the sites."""
    town = answer.town
    on = _Map(axes, town, np.array([site.point for site in answer.sites]))
    if plot := answer.find(Plot):
        on.area(shapes_of([plot.whole]), tr("allowed land"))
    if ways := answer.find(Ways):
        lines = LineCollection(
            list(on.place(ways.segments)), colors="#a88c5a", linewidths=0.6, zorder=2.5
        )
        axes.add_collection(lines, autolim=False)
    on.buildings(town.points, tr("buildings"))
    columns, shapes = answer.drawings.get("PARETO_SET", answer.drawings["FRONT"])()
    colours, label = _RAMP(columns["along"]), tr("Pareto set")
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
        axes.add_collection(pieces)
        axes.plot([], [], color=_RAMP(0.5), linewidth=2.5, label=label)
    elif shapes is not None:
        on.dots(shapes.xy, label, color=colours, s=12, zorder=3)
    farthest = np.concatenate([site.farthest for site in answer.sites])
    rings = {"facecolors": "none", "edgecolors": _INK, "s": 70, "zorder": 4}
    on.dots(town.points[farthest], tr("farthest buildings"), **rings)
    if left_out := answer.find(LeftOut):
        on.dots(
            town.points[left_out.buildings], tr("left out"), marker="x", color=_INK, s=14, lw=0.8
        )
    if today := answer.find(Today):
        on.stations(today.points)
    for site in answer.sites:
        on.dots(site.point[None], site.role, **_role_style(site.role))
    _legend(axes)


def draw_front(axes: Axes, answer: Answer) -> None:
    """The front, with the sites on it."""
    front = answer.front
    rows = np.column_stack([front.worst, front.mean])
    steps, jump = np.stack([rows[:-1], rows[1:]], axis=1), front.jump[:-1]
    axes.plot(*np.insert(rows, np.flatnonzero(jump) + 1, np.nan, 0).T, c=_INK, label=tr("front"))
    if jump.any():
        style: dict[str, Any] = {"colors": _GREY, "linestyles": ":", "label": tr("no site between")}
        axes.add_collection(LineCollection(list(steps[jump]), **style))
        axes.scatter(steps[jump, :, 0], steps[jump, :, 1], color=_INK, s=6)
    if today := answer.find(Today):
        label = tr("existing stations")
        axes.scatter(*today.score[:2], marker="*", s=130, color=_INK, label=label)
    for site in answer.sites:
        axes.scatter(*site.score[:2], label=site.role, **_role_style(site.role))
    _chart(axes, UNIT[answer.cost])
    _legend(axes)


def _figure(rows: int = 1) -> tuple[Figure, Column]:
    figure = Figure(figsize=(10, 5.4 * rows), constrained_layout=True)
    return figure, figure.subplots(rows, 2, squeeze=False, gridspec_kw={"width_ratios": [5, 4]})


def trade_off(answers: dict[Any, Answer], titled: bool = False) -> Figure:
    """A map beside a chart, in one row for each district."""
    if len(answers) > _MOST_ROWS:
        text = tr("One figure holds at most {most} districts. Use the report, or solve fewer.")
        raise CentdianError(text.format(most=_MOST_ROWS))
    figure, grid = _figure(len(answers))
    for (left, right), (value, answer) in zip(grid, answers.items()):
        draw_map(left, answer)
        draw_front(right, answer)
        if titled:
            left.set_title(district_name(value).replace("$", r"\$"), loc="left")
    return figure


def candidates(town: Town, points: Floats, scores: Scores, unbeaten: Mask, unit: str) -> Figure:
    """The candidates on the map and in (worst, mean)."""
    figure, ((left, right),) = _figure()
    on = _Map(left, town, points)
    on.buildings(town.points, tr("buildings"))
    for chosen, label, colour in [
        (~unbeaten, tr("beaten"), _INK),
        (unbeaten, tr("unbeaten"), _RAMP(0.5)),
    ]:
        on.dots(points[chosen], label, color=colour, s=25, zorder=3)
        right.scatter(scores.worst[chosen], scores.mean[chosen], color=colour, s=25, label=label)
    _chart(right, unit)
    _legend(left)
    return figure


def coverage(town: Town, stations: Floats, costs: Floats, covered: Mask, unit: str) -> Figure:
    """Who meets the standard, on the map and as the share of weight within each cost."""
    figure, ((left, right),) = _figure()
    on = _Map(left, town, stations)
    on.buildings(town.points[covered], tr("within the standard"), ROLES["median"][0])
    on.buildings(town.points[~covered], tr("beyond it"), ROLES["center"][0])
    on.stations(stations)
    _legend(left)
    order = np.argsort(costs)
    right.plot(costs[order], 100 * np.cumsum(town.weights.values[order]) / town.weights.sum, c=_INK)
    _dress(right, tr("From the nearest station ({unit})", unit=unit), tr("Weight within (%)"))
    return figure
