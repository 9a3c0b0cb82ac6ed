"""The maps and the chart of a coverage study. What is late has the strongest colour."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from ...arrays import Floats, Mask, sample
from ...declared.coverage import BAND_COLOURS
from ...declared.schema import ROLE_COLOURS, STATUS_COLOURS
from ...messages import tr
from ...solvers.front import TIE
from ...solvers.scatter import chance
from ...units import amount
from ..report.canvas import GREY, INK, Map, legend, scale, side_by_side
from ..report.lettering import as_label
from ..words import band_names
from .tables import StationCoverage

LETTERS = "ABCDEFGH"
_GAIN = ROLE_COLOURS["median"]
_LATE = "#b3121b"
_OFTEN_LATE = "#f0902a"
_CALM = "#c3d7e8"
_TIMELY = LinearSegmentedColormap.from_list("", BAND_COLOURS["bands"][:2])
_UNTIMELY = LinearSegmentedColormap.from_list("", BAND_COLOURS["bands"][2:])
_OFTEN = 0.75  # a chance under which one trip in four is late
_DOTS = 60_000  # buildings that a map marks in one colour
_CURVE = 2000  # trips that stand for all in the chart
_SAME_PLACE = 1.0  # metres


def sheet(study: StationCoverage) -> Map:
    """An empty map that holds the town and all stations, the baseline's too."""
    others = [study.baseline.stations.points] if study.baseline else []
    return Map.sheet(study.measure.town, study.given.units, study.stations.points, *others)


def _base(on: Map, study: StationCoverage, names: list[str] | None = None) -> None:
    """Draws the roads and the named stations."""
    if study.measure.routes:
        on.ways(study.measure.routes.segments, "#c4c0b8")
    style = {"marker": "s", "s": 45, "color": INK, "edgecolors": "white", "zorder": 6}
    on.dots(study.stations.points, tr("stations"), **style)
    on.names(study.stations.points, names or study.stations.names)


def _marked(on: Map, study: StationCoverage, chosen: Mask, label: str, colour: str) -> None:
    """Draws buildings that must catch the eye: the fewer they are, the larger."""
    if chosen.any():
        size = np.clip(400 / np.sqrt(chosen.sum()), 3, 22)
        shown = sample(study.measure.town.points[chosen], _DOTS)
        label = label if len(shown) == chosen.sum() else tr("{label} (a sample)", label=label)
        on.dots(shown, label, s=size, color=colour, linewidths=0, zorder=4)


def draw_map(on: Map, study: StationCoverage) -> None:
    """The bands, the first-due areas, and the buildings that are late."""
    bands = study.bands()
    names = band_names(study.limits, study.given.units)
    names.append(tr("over {end}", end=amount(study.limits[-1], study.given.units)))
    timely = int((study.limits <= study.measure.standard.usual + TIE).sum())
    colours = [
        *_TIMELY(np.linspace(0, 1, timely)),
        *_UNTIMELY(np.linspace(0, 1, len(names) - timely)),
    ]
    for band in np.unique(bands.owner):
        on.area(bands.take(bands.owner == band), names[band], colours[band])
    borders = study.areas().moved(on.place(study.areas().xy)).paths
    lines = LineCollection(borders, colors="#5f6368", linewidths=0.6, zorder=4.5)
    on.axes.add_collection(lines, autolim=False)
    on.axes.plot([], [], color="#5f6368", linewidth=0.6, label=tr("each station's area"))
    is_late = ~study.meets(study.service.cost)
    label = tr("beyond the standard")
    if study.score.has_scatter:
        is_often = ~is_late & (study.chances < _OFTEN)
        label = tr("late more often than not")
        _marked(on, study, is_often, tr("late over one time in four"), _OFTEN_LATE)
    _marked(on, study, is_late, label, _LATE)
    if study.pockets():
        ring = {"s": 90, "facecolors": "none", "edgecolors": INK, "zorder": 5}
        on.dots(study.pocket_middles, tr("largest late pockets"), **ring)
        on.names(study.pocket_middles, LETTERS)
    _base(on, study)
    legend(on.axes)


def draw_change(on: Map, study: StationCoverage) -> None:
    """Who gains and who loses against the baseline."""
    points = study.measure.town.points
    now = study.stations.points
    on.buildings(points[study.change == 0], tr("no change"), "#d5d8dc")
    _marked(on, study, study.change < 0, tr("shorter trip"), _GAIN)
    _marked(on, study, study.change > 0, tr("longer trip"), _LATE)
    _base(on, study)
    if study.baseline:
        old = study.baseline.stations
        gaps = np.array([np.abs(now - each).sum(axis=1).min() for each in old.points])
        is_gone = gaps > _SAME_PLACE
        if is_gone.any():
            style = {"marker": "X", "s": 110, "edgecolors": "white", "zorder": 6}
            on.dots(old.points[is_gone], tr("closed"), color=STATUS_COLOURS["kept"], **style)
            on.names(old.points[is_gone], old.names[is_gone])
    legend(on.axes)


def draw_alarm(on: Map, study: StationCoverage, staff: Floats) -> None:
    """Where the full alarm is late, and each station's people."""
    on.buildings(study.measure.town.points[study.is_full == 1], tr("in time"), _CALM)
    _marked(on, study, study.is_full == 0, tr("the full alarm is late"), _LATE)
    _base(on, study, [f"({people:g}) {name}" for name, people in zip(study.stations.names, staff)])
    legend(on.axes)


def _typical(study: StationCoverage, costs: Floats, turnouts: Floats) -> tuple[Floats, Floats]:
    """Trips in rising order that each stand for as much weight, and their turnouts."""
    order = np.argsort(costs)
    shown = order[np.cumsum(study.shares[order]).searchsorted((np.arange(_CURVE) + 0.5) / _CURVE)]
    return costs[shown], turnouts[shown]


def draw_reached(axes: Axes, study: StationCoverage) -> None:
    """The share of the town that is reached within each trip."""
    standard = study.measure.standard
    spread = study.measure.spread
    old = study.baseline
    now = _typical(study, study.service.cost, study.turnouts)
    curves = [(now, INK, tr("after") if old else "")]
    if old:
        curves.insert(0, (_typical(study, old.costs, old.turnouts), GREY, tr("before")))
    end = max(1.5 * standard.usual, *(1.05 * costs[-10] for (costs, _), *_ in curves), TIE)
    for (costs, turnouts), colour, label in curves:
        if spread:
            times = np.linspace(0, end, 200)
            expected = chance(costs - turnouts, times[:, None] - turnouts, spread).mean(axis=1)
            axes.plot(times, 100 * expected, color=colour, label=label or tr("expected"))
        if not (spread and old):
            axes.step(
                np.r_[0, costs, end],
                np.r_[np.linspace(0, 100, _CURVE + 1), 100],
                where="post",
                color=GREY if spread else colour,
                label=tr("if every trip were typical") if spread else label or tr("reached"),
            )
    label = tr("the usual standard") if standard.varies else tr("the standard")
    axes.axvline(standard.usual, color=_LATE, linestyle="--", label=label)
    goal = 100 * standard.goal
    axes.axhline(goal, color=_GAIN, linestyle=":", label=f"{goal:g}%")
    unit = scale(axes.xaxis, study.given.units)
    axes.set(ylim=(0, 102), xlim=(0, end))
    axes.set_xlabel(tr("Trip from the nearest station ({unit})", unit=unit))
    axes.set_ylabel(tr("% of the {of}", of=as_label(standard.of)))
    axes.grid(color="#eeeeee")
    axes.legend(loc="lower right", fontsize=9)


def overview(study: StationCoverage) -> Figure:
    figure, ((left, right),) = side_by_side()
    draw_map(Map(left, study.measure.town, study.given.units, study.stations.points), study)
    draw_reached(right, study)
    return figure
