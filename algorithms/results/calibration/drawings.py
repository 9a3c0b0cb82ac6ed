"""The charts and the map of a calibration. No run is modelled by a fit that saw it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from ...arrays import Floats, Indices, sample
from ...declared.schema import ROLE_COLOURS, STATUS_COLOURS
from ...inputs.buildings import Town
from ...messages import tr
from ...solvers.calibration.check import LEAST_BIAS, Bias, medians
from ...units import Units
from ..calls.words import SECONDS
from ..report.canvas import GREY, INK, Map, legend, scale, side_by_side
from .answer import Calibration

_SIDES = {
    -1: (ROLE_COLOURS["median"], tr("real runs are quicker")),
    0: (GREY, tr("no clear difference")),
    1: (STATUS_COLOURS["closed"], tr("real runs are slower")),
}
_MODEL = ROLE_COLOURS["ontime"]
_DOTS = 3000  # runs that a figure shows
_IN_A_SQUARE = 15  # runs, on average
_MOST_SQUARES = 400
_LEAST_SIDE = 100.0  # metres of a square
_GROWTH = 1.2  # of that side, from one try to the next


def _longest(answer: Calibration) -> float:
    """The seconds at which the charts end, so that nearly all runs are on them."""
    check = answer.check
    real = float(np.quantile(check.real, 0.97))
    modelled = float(np.quantile(check.unseen, 0.99))
    return 1.25 * max(real, modelled, answer.standard)


def _label_axes(axes: Axes, x: str, y: str) -> None:
    axes.set(xlabel=x, ylabel=y)
    axes.grid(color="#eeeeee")
    axes.set_axisbelow(True)


def draw_reached(axes: Axes, answer: Calibration) -> None:
    """The share of runs that have arrived by each time: real, and by the old and the new roads."""
    limits = np.linspace(0, _longest(answer), 120)
    for shares, label, colour, width in [
        (answer.expected_before, tr("the roads before"), GREY, 1.5),
        (answer.real, tr("the real runs"), INK, 2.5),
        (answer.expected, tr("the calibrated roads"), _MODEL, 1.5),
    ]:
        arrived = [100 * shares(limit).mean() for limit in limits]
        axes.plot(limits, arrived, label=label, color=colour, linewidth=width)
    axes.axvline(answer.standard, color=_SIDES[1][0], linestyle="--", label=tr("the standard"))
    unit = scale(axes.xaxis, SECONDS)
    _label_axes(axes, tr("Travel time ({unit})", unit=unit), tr("Runs that have arrived (%)"))
    axes.set(xlim=(0, limits[-1]), ylim=(0, 102))
    axes.legend(loc="lower right", fontsize=9)


def draw_times(axes: Axes, answer: Calibration) -> None:
    """Each run's real time against its modelled one."""
    check = answer.check
    longest = _longest(answer)
    pairs = np.minimum(np.column_stack([check.unseen, check.real]), 0.995 * longest)
    shown = sample(np.column_stack([pairs, answer.is_sound]), _DOTS)
    runs = tr("a run") if len(shown) == len(pairs) else tr("a run (of a sample)")
    for is_sound, label, colour in [(1, runs, GREY), (0, tr("a run set aside"), _SIDES[1][0])]:
        if len(dots := shown[shown[:, 2] == is_sound, :2]):
            axes.scatter(dots[:, 0], dots[:, 1], s=7, color=colour, linewidths=0, label=label)
    axes.plot([0, longest], [0, longest], color=_MODEL, label=tr("real equals modelled"))
    groups = min(10, len(pairs) // _IN_A_SQUARE)
    group = np.argsort(np.argsort(check.unseen)) * groups // len(pairs)
    middles = medians(group, check.unseen), medians(group, check.real)
    axes.scatter(*middles, s=30, color=INK, zorder=3, label=tr("the middle of similar runs"))
    unit = scale(axes.xaxis, SECONDS)
    scale(axes.yaxis, SECONDS)
    _label_axes(axes, tr("Modelled time ({unit})", unit=unit), tr("Real time ({unit})", unit=unit))
    axes.set(xlim=(0, longest), ylim=(0, longest))
    legend(axes)


def draw_hours(axes: Axes, hours: Bias) -> None:
    """The median real less modelled time in each hour of the day."""
    known = np.flatnonzero(hours.is_known)
    margin = hours.margin[known]
    axes.bar(
        known + 0.5, 2 * margin, 1, -margin, color="#eceff1", label=tr("what luck could explain")
    )
    for side, (colour, label) in _SIDES.items():
        if len(shown := known[hours.side[known] == side]):
            axes.bar(shown + 0.5, hours.miss[shown], 0.6, color=colour, label=label)
    axes.axhline(0, color=INK, linewidth=0.8)
    _label_axes(axes, tr("Hour of the day"), tr("Real less modelled (s)"))
    axes.use_sticky_edges = False
    axes.set(xlim=(0, 24), xticks=range(0, 25, 3))
    legend(axes)


def map_extent(answer: Calibration) -> Town:
    """What the map must show: the counted runs, as a failed geocode would shrink it to a dot."""
    return replace(answer.runs.town, rows=answer.counted, points=answer.points)


def _squares(points: Floats) -> tuple[float, Floats, Indices]:
    """The side and the corners of the smallest squares that hold enough runs; each run's square."""
    most = min(max(len(points) // _IN_A_SQUARE, 1), _MOST_SQUARES)
    side = _LEAST_SIDE
    offsets = points - points.min(axis=0)
    while True:
        cells, square = np.unique(offsets // side @ [1, 1j], return_inverse=True)
        if len(cells) <= most:
            corners = np.column_stack([cells.real, cells.imag]) * side + points.min(axis=0)
            return side, corners, square
        side *= _GROWTH


def draw_map(on: Map, answer: Calibration) -> None:
    """The squares in which real runs are slower or quicker than the model."""
    side, corners, square = _squares(answer.points)
    bias = Bias.of(square, answer.misses)
    outlines = corners[:, None] + side * np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    on.ways(np.stack(answer.router.network.segments(), axis=1), "#d5d1c8")
    sign = np.sign(bias.miss) * (np.abs(bias.miss) > LEAST_BIAS)
    is_clear = bias.side != 0
    for chosen, which, alpha, label in [
        (is_clear, 1, 0.6, tr("real runs are clearly slower")),
        (~is_clear, 1, 0.16, tr("perhaps slower")),
        (is_clear, -1, 0.6, tr("real runs are clearly quicker")),
        (~is_clear, -1, 0.16, tr("perhaps quicker")),
        (~is_clear, 0, 0.16, tr("within {seconds:g} s of the model", seconds=LEAST_BIAS)),
    ]:
        shown = outlines[bias.is_known & chosen & (sign == which)]
        colour = _SIDES[which][0]
        tiles = PolyCollection(list(on.place(shown)), facecolors=colour, linewidths=0, alpha=alpha)
        on.axes.add_collection(tiles, autolim=False)
        on.axes.fill([], [], color=colour, alpha=alpha, label=label)
    on.buildings(sample(answer.points, _DOTS), tr("runs"), "#5f6368")
    stations = answer.stations
    by_station = answer.by_station
    used = np.flatnonzero(by_station.count)
    on.stations(stations.points[used])
    on.show(stations.points[used])
    used = used[np.argsort(by_station.side[used] == 0, kind="stable")]
    on.names(stations.points[used], stations.names[used])
    legend(on.axes)


def overview(answer: Calibration) -> Figure:
    figure, ((left, right),) = side_by_side()
    draw_map(Map(left, map_extent(answer), Units(miles=answer.miles)), answer)
    draw_reached(right, answer)
    return figure
